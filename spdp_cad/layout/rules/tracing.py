"""Which edges of the boundary graph the lines of a drawn path follow."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from spdp_cad.errors import Finding
from spdp_cad.layout.rules.overlap import gaps, length_of, merged, overlaps, point_along
from spdp_cad.model import Edge, Point, Polyline, Solution
from spdp_cad.text import number, place

_MOST_OF_A_KIND = 5


@dataclass(frozen=True)
class Tracing:
    lines: tuple[Solution, ...]
    """For each drawn line that follows any, its whole edges; or its node, if it is one point."""
    faults: tuple[Finding, ...]
    sources: tuple[int, ...]
    """For each of `lines`, the index of the drawn line."""


def trace(
    polylines: Sequence[Polyline], nodes: Sequence[Point], edges: Sequence[Edge], tolerance: float
) -> Tracing:
    """Direction, extra vertices and the way that the path is cut into lines do not matter."""
    courses = [edge.points for edge in edges]
    followed: list[list[int]] = [[] for _ in polylines]
    in_part, doubled = [], []
    for index, spans in enumerate(overlaps(courses, polylines, tolerance)):
        edge = edges[index]
        slack = min(2 * tolerance, edge.length / 3)
        covered = math.fsum(end - start for start, end in merged(spans, 0.0))
        if missing := gaps(spans, edge.length, slack):
            if any(end - start > 2 * tolerance for start, end in merged(spans, slack)):
                in_part.append(_in_part(edge, missing[0]))
            continue
        followed[max(spans, key=lambda span: span[1] - span[0])[2]].append(index)
        if any(min(a[1], b[1]) - b[0] > max(slack, covered / 100) for a, b in pairwise(spans)):
            doubled.append(_doubled(edge))
    astray = list(_off_boundary(polylines, courses, tolerance))
    lines = {}
    for source, (polyline, indices) in enumerate(zip(polylines, followed, strict=True)):
        if indices:
            lines[source] = Solution("feasible", tuple(indices))
        elif length_of(polyline) <= tolerance:
            distance, node = min((math.dist(at, polyline[0]), n) for n, at in enumerate(nodes))
            if distance <= tolerance:
                lines[source] = Solution("feasible", node=node)
            else:
                message = f"The path is a single point, {place(polyline[0])}, which is no node."
                astray.append(Finding("path-off-boundary", message, "error", polyline[0]))
    return Tracing(
        tuple(lines.values()), (*few(astray), *few(in_part), *few(doubled)), tuple(lines)
    )


def few(faults: Sequence[Finding]) -> list[Finding]:
    """The first faults of one kind, the last of which counts the others."""
    shown = list(faults[:_MOST_OF_A_KIND])
    if len(faults) > len(shown):
        more = f"{shown[-1].message} And {len(faults) - len(shown)} more like this."
        shown[-1] = dataclasses.replace(shown[-1], message=more)
    return shown


def _off_boundary(
    polylines: Sequence[Polyline], courses: Sequence[Polyline], tolerance: float
) -> Iterator[Finding]:
    for line, spans in zip(polylines, overlaps(polylines, courses, tolerance), strict=True):
        for start, end in gaps(spans, length_of(line), 2 * tolerance):
            message = (
                f"The path leaves the departments' boundaries for a length of "
                f"{number(end - start)}, from {place(point_along(line, start))} to "
                f"{place(point_along(line, end))}. Snap it to their corners."
            )
            yield Finding(
                "path-off-boundary", message, "error", point_along(line, (start + end) / 2)
            )


def _in_part(edge: Edge, missing: tuple[float, float]) -> Finding:
    start, end = (point_along(edge.points, distance) for distance in missing)
    message = (
        f"The path follows only part of the edge from {place(edge.points[0])} to "
        f"{place(edge.points[-1])}: it lacks {place(start)} to {place(end)}. Draw all of the edge, "
        "or none."
    )
    return Finding("path-part-of-edge", message, "error", start if missing[0] else end)


def _doubled(edge: Edge) -> Finding:
    message = (
        f"The path runs twice along the edge from {place(edge.points[0])} to "
        f"{place(edge.points[-1])}. Delete one of the two lines."
    )
    return Finding("path-doubled", message, "error", point_along(edge.points, edge.length / 2))

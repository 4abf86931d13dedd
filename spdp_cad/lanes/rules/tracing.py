"""Which edges of the boundary graph the lines of a drawn path follow."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import shapely

from spdp_cad.errors import Finding
from spdp_cad.lanes.rules.overlap import gaps, length_of, merged, overlaps, point_along
from spdp_cad.model import Edge, Point, Polyline, Solution
from spdp_cad.text import number, place

_MOST_OF_A_KIND = 5
_EXACT = 1e-3
"""Of the tolerance."""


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
    # A path as it was solved lies on its edges exactly, even where others run close beside them.
    exact = _trace(polylines, nodes, edges, _EXACT * tolerance)
    return _trace(polylines, nodes, edges, tolerance) if exact.faults else exact


def _trace(
    polylines: Sequence[Polyline], nodes: Sequence[Point], edges: Sequence[Edge], tolerance: float
) -> Tracing:
    courses = [edge.points for edge in edges]
    followed: list[list[int]] = [[] for _ in polylines]
    along = overlaps(courses, polylines, tolerance)
    slacks = [min(2 * tolerance, edge.length / 3) for edge in edges]
    missing = list(map(gaps, along, (edge.length for edge in edges), slacks))
    whole = [index for index in range(len(edges)) if not missing[index]]
    tree = shapely.STRtree([shapely.LineString(courses[index]) for index in whole])

    def is_its_own(index: int, start: float, end: float) -> bool:
        """An edge that branches off at a tangent stays beside the path for a while."""
        for distance in (start, (start + end) / 2, end):
            point = shapely.Point(point_along(courses[index], distance))
            if all(whole[near] == index for near in tree.query(point, "dwithin", 2 * tolerance)):
                return True
        return False

    in_part, doubled = [], []
    for index, (edge, spans, slack) in enumerate(zip(edges, along, slacks, strict=True)):
        if missing[index]:
            parts = (part for part in merged(spans, slack) if part[1] - part[0] > 2 * tolerance)
            if any(is_its_own(index, *part) for part in parts):
                in_part.append(_in_part(edge, missing[index][0]))
            continue
        followed[max(spans, key=lambda span: span[1] - span[0])[2]].append(index)
        twice = ((b[0], min(a[1], b[1])) for a, b in pairwise(spans))
        least = max(slack, edge.length / 100)
        if any(end - start > least and is_its_own(index, start, end) for start, end in twice):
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


def few(faults: Sequence[Finding], most: int = _MOST_OF_A_KIND) -> list[Finding]:
    """The first faults of one kind, the last of which counts the others."""
    shown = list(faults[:most])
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

"""Which vertices of a boundary are nodes: corners and the ends of arcs, but none in between."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from spdp_cad.lanes.boundaries.mesh import Mesh, Segment
from spdp_cad.model.drawing import Point, Polyline

# Two arcs are one where their centres differ by less than this share of the radius.
_SAME_CIRCLE = 0.01


def chains(segments: Iterable[Segment]) -> Iterator[list[int]]:
    """The runs of vertices from junction to junction, and then the rings that have no junction."""
    around: dict[int, list[int]] = defaultdict(list)
    for a, b in sorted(segments):
        around[a].append(b)
        around[b].append(a)
    walked: set[Segment] = set()
    for start in sorted(around, key=lambda vertex: (len(around[vertex]) == 2, vertex)):
        for step in around[start]:
            if (start, step) in walked:
                continue
            chain = [start, step]
            while chain[-1] != start and len(around[chain[-1]]) == 2:
                a, b = around[chain[-1]]
                chain.append(b if a == chain[-2] else a)
            walked.update(pairwise(chain), pairwise(reversed(chain)))
            yield chain


def curved_segments(mesh: Mesh, arcs: Sequence[Polyline], reach: float) -> dict[Segment, int]:
    """For each segment that follows an arc, the first such arc."""
    ordered = sorted(min(arc, arc[::-1]) for arc in arcs if len(arc) > 2)
    if not ordered:
        return {}
    segments = list(mesh.owners)
    lines = np.array([shapely.LineString(arc) for arc in ordered])
    ends = mesh.points[np.array(segments)]
    segment, arc = shapely.STRtree(lines).query(shapely.points(ends.mean(axis=1)), "dwithin", reach)
    follows = np.ones(len(segment), dtype=bool)
    for end in (0, 1):
        follows &= shapely.dwithin(lines[arc], shapely.points(ends[segment, end]), reach)
    pairs = sorted(zip(arc[follows].tolist(), segment[follows].tolist(), strict=True), reverse=True)
    return {segments[index]: number for number, index in pairs}


def node_positions(line: list[Point], arcs: list[int | None], tolerance: float) -> list[int]:
    """Where the nodes lie in a chain, whose segments follow `arcs`. Both ends are among them."""
    nodes = _true_nodes(line, arcs, tolerance)
    if len(nodes) == 2 and line[0] == line[-1]:
        # An edge joins two different nodes, so a ring is split across its width.
        nodes.insert(1, _furthest(line, 0, len(line) - 1)[0])
    return nodes


def ring_start(line: list[Point], arcs: list[int | None], tolerance: float) -> int:
    """A true node of a ring without junctions, at which to begin it; 0 if it has none."""
    # Over three laps, the nodes of the middle one owe nothing to where the first began.
    lap = len(arcs)
    nodes = _true_nodes(line[:-1] * 2 + line, arcs * 3, tolerance)
    return next((position - lap for position in nodes if lap <= position < 2 * lap), 0)


def _true_nodes(line: list[Point], arcs: list[int | None], tolerance: float) -> list[int]:
    breaks = [
        position
        for position in range(1, len(line) - 1)
        if arcs[position - 1] != arcs[position] and not _same_circle(line, arcs, position)
    ]
    nodes = [0]
    for start, end in pairwise([0, *breaks, len(line) - 1]):
        if arcs[start] is None:
            nodes.extend(start + corner for corner in corners(line[start : end + 1], tolerance)[1:])
        else:
            nodes.append(end)
    return nodes


def corners(line: Sequence[Point], tolerance: float) -> list[int]:
    """The vertices between which the line is straight within the tolerance (Douglas-Peucker)."""
    kept, pending = [0], [len(line) - 1]
    while pending:
        position, distance = _furthest(line, kept[-1], pending[-1])
        if distance > tolerance:
            pending.append(position)
            continue
        end = pending.pop()
        # The furthest vertex may lie in the middle of a side that is parallel to the chord.
        while len(kept) > 1 and _furthest(line, kept[-2], end)[1] <= tolerance:
            kept.pop()
        kept.append(end)
    return kept


def _furthest(line: Sequence[Point], start: int, end: int) -> tuple[int, float]:
    """The vertex between two others that is furthest from their chord, and how far."""
    x0, y0 = line[start]
    dx, dy = line[end][0] - x0, line[end][1] - y0
    squared = dx * dx + dy * dy
    best, most = start, 0.0
    for position in range(start + 1, end):
        x, y = line[position][0] - x0, line[position][1] - y0
        share = min(1.0, max(0.0, (x * dx + y * dy) / squared)) if squared else 0.0
        distance = math.hypot(x - share * dx, y - share * dy)
        if distance > most:
            best, most = position, distance
    return best, most


def _same_circle(line: list[Point], arcs: list[int | None], position: int) -> bool:
    """Whether two arcs that meet at this vertex are one arc drawn in two pieces."""
    if position < 2 or position > len(line) - 3 or None in arcs[position - 2 : position + 2]:
        return False
    here = complex(*line[position])
    a, b, _, c, d = (complex(*point) - here for point in line[position - 2 : position + 3])
    before, after = _centre(a, b), _centre(c, d)
    if before is None or after is None:
        return False
    return abs(before - after) < _SAME_CIRCLE * abs(before)


def _centre(a: complex, b: complex) -> complex | None:
    """The centre of the circle through two points and the origin."""
    cross = (a.conjugate() * b).imag
    return (abs(a) ** 2 * b - abs(b) ** 2 * a) / (2j * cross) if cross else None

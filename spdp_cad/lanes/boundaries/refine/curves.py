"""Grown lanes that follow a drawn curve, which are one edge each just as the curve would be."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from itertools import groupby

import shapely
from shapely import Polygon

from spdp_cad.lanes.boundaries.clearance import distances_to
from spdp_cad.lanes.boundaries.corners import chains, corners
from spdp_cad.lanes.boundaries.mesh import fitted_mesh, marks_at, noise_of
from spdp_cad.lanes.boundaries.refine.bends import find_bends
from spdp_cad.model.drawing import Polyline

# A curve turns by less than this at each vertex, between facets of much the same length.
_GENTLE = math.radians(32)
_UNEVEN = 4.0
# It follows a drawn curve that is at most this much further away than the nearest room.
_FURTHER = 1.5


def curved_lanes(
    cells: Sequence[Polygon], rooms: Sequence[Polygon], arcs: Sequence[Polyline], tolerance: float
) -> tuple[Polyline, ...]:
    # A curved aisle that was drawn in short pieces has no arcs to show for it.
    aisles = [line for line, _ in find_bends(rooms, tolerance)]
    curves = shapely.STRtree([*aisles, *(shapely.LineString(arc) for arc in arcs if len(arc) > 2)])
    if not len(curves):
        return ()
    mesh, noise = fitted_mesh(cells, 0.0), noise_of(cells)
    marks = marks_at(mesh.points)
    to_rooms = distances_to(shapely.STRtree(rooms), marks)
    follows = distances_to(curves, marks) <= _FURTHER * to_rooms + tolerance
    points = [(x, y) for x, y in mesh.points.tolist()]
    lanes: list[Polyline] = []
    for chain in chains(mesh.owners):
        bends = [chain[position] for position in corners([points[v] for v in chain], noise)]
        line = [points[vertex] for vertex in bends]
        smooth = {
            position
            for position in range(1, len(line) - 1)
            if follows[bends[position]] and _is_gentle(line[position - 1 : position + 2])
        }
        for is_curve, group in groupby(range(len(line)), smooth.__contains__):
            if is_curve:
                run = list(group)
                lanes.append(tuple(line[run[0] - 1 : run[-1] + 2]))
    return tuple(lanes)


def _is_gentle(points: Sequence[tuple[float, float]]) -> bool:
    a, b, c = (complex(*point) for point in points)
    turn = (c - b) / (b - a)
    return abs(cmath.phase(turn)) < _GENTLE and 1 / _UNEVEN < abs(turn) < _UNEVEN

"""The boundary loops of HATCH and MPOLYGON."""

from __future__ import annotations

import math
from typing import Any

from ezdxf.entities.boundary_paths import ArcEdge, EllipseEdge, LineEdge, PolylinePath
from ezdxf.entities.polygon import DXFPolygon
from ezdxf.math import Matrix44, Vec3

from spdp_cad.dxf.curves import plane_of, stated
from spdp_cad.dxf.faults import NonsenseError
from spdp_cad.dxf.shapes import EllipticalArc, PointRun, Smooth, sweep_between
from spdp_cad.dxf.splines import spline_of_controls, spline_of_fit_points

_TEXT_BOX = 8
# Shares of a boundary's length: ends this close are one point, or were meant to meet.
_SAME_POINT, _MEETING = 1e-9, 1e-5
_FARTHEST_LOOK = 300
"""How many edges are searched for the one that comes next."""


def hatch_loops(hatch: DXFPolygon) -> list[PointRun]:
    loops: list[PointRun] = []
    path: Any
    for path in hatch.paths:
        # The box that keeps the pattern off a label is no hole in the floor.
        if path.path_type_flags & _TEXT_BOX:
            continue
        if isinstance(path, PolylinePath):
            points = [Vec3(x, y) for x, y, _ in path.vertices]
            loops.append(PointRun.of(points, True, [bulge for *_, bulge in path.vertices]))
        elif path.edges:
            loops += _chained([_edge(edge) for edge in path.edges])
        else:
            raise NonsenseError("its boundary has no known kind of edge")
    shift = Vec3(stated(hatch).get("offset_vector", (0, 0))) + Vec3(
        0, 0, Vec3(hatch.dxf.elevation).z
    )
    lift = Matrix44.translate(*shift) if shift else None
    return [loop.moved(lift).moved(plane_of(hatch)) for loop in loops if loop.points]


def _chained(edges: list[PointRun]) -> list[PointRun]:
    """Programs list the edges in any order and direction, and even several loops as one."""
    length = sum(edge.points[0].distance(edge.points[-1]) for edge in edges)
    loops = [edge for edge in edges if edge.closed]
    left = [edge for edge in reversed(edges) if not edge.closed]
    while left:
        chain = [left.pop()]
        while left:
            end = chain[-1].points[-1]
            gap, index, backwards = _nearest(end, left, _SAME_POINT * length)
            home = end.distance(chain[0].points[0])
            if home < gap and home <= _MEETING * length and (chain[1:] or chain[0].bends):
                break
            edge = left.pop(index)
            chain.append(_reversed(edge) if backwards else edge)
        loops.append(_loop(chain, _SAME_POINT * length))
    return loops


def _nearest(end: Vec3, edges: list[PointRun], near_enough: float) -> tuple[float, int, bool]:
    best = math.inf, -1, False
    for index in range(-1, -1 - min(len(edges), _FARTHEST_LOOK), -1):
        for backwards in (False, True):
            if (gap := end.distance(edges[index].points[-backwards])) < best[0]:
                best = gap, index, backwards
        if best[0] <= near_enough:
            break
    return best


def _reversed(edge: PointRun) -> PointRun:
    last = len(edge.points) - 2
    bends = {last - index: bend.reversed() for index, bend in (edge.bends or {}).items()}
    return PointRun(edge.points[::-1], False, bends)


def _loop(chain: list[PointRun], reach: float) -> PointRun:
    points: list[Vec3] = []
    bends: dict[int, EllipticalArc | Smooth] = {}
    for edge in chain:
        if points and points[-1].distance(edge.points[0]) <= reach:
            points.pop()
        bends |= {len(points) + start: bend for start, bend in (edge.bends or {}).items()}
        points += edge.points
    if len(points) > 1 and points[-1].distance(points[0]) <= reach:
        points.pop()
    return PointRun(tuple(points), True, bends or None)


def _edge(edge: Any) -> PointRun:
    if isinstance(edge, LineEdge):
        return PointRun((Vec3(edge.start), Vec3(edge.end)))
    if isinstance(edge, ArcEdge | EllipseEdge):
        return PointRun.of_arc(_arc(edge))
    if controls := Vec3.list(edge.control_points):
        return spline_of_controls(controls, edge.degree, edge.knot_values, edge.weights)
    tangents = [edge.start_tangent, edge.end_tangent]
    return spline_of_fit_points(Vec3.list(edge.fit_points), tangents, closed=False)


def _arc(edge: ArcEdge | EllipseEdge) -> EllipticalArc:
    start = math.radians(edge.start_angle)
    sweep = sweep_between(start, math.radians(edge.end_angle)) or math.tau
    if isinstance(edge, ArcEdge):
        arc = EllipticalArc.of_circle(Vec3(edge.center), edge.radius, start, sweep)
    else:
        major, start = Vec3(edge.major_axis), edge.start_param
        sweep = sweep if sweep == math.tau else (edge.end_param - start) % math.tau
        arc = EllipticalArc(Vec3(edge.center), major, major.orthogonal() * edge.ratio, start, sweep)
    return arc if edge.ccw else arc.reversed()

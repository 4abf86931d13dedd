"""The boundary loops of HATCH and MPOLYGON."""

from __future__ import annotations

import math
from itertools import takewhile

from spdp_cad.dxf import numbers
from spdp_cad.dxf.curves import Shapes, bulges_of
from spdp_cad.dxf.numbers import Fields, point, real, reals
from spdp_cad.dxf.shapes import Arc, Shape, sweep_between
from spdp_cad.dxf.splines import SplineRun, spline_of_controls, spline_of_fit_points
from spdp_cad.dxf.tags import Record, Tag, whole
from spdp_cad.dxf.transform import Transform
from spdp_cad.model import Point

_POLYLINE_LOOP, _TEXT_BOX = 2, 8
_AFTER_THE_LOOPS = frozenset({75, 76, 78, 98})
_LINE, _CIRCLE, _ELLIPSE, _SPLINE = 1, 2, 3, 4


def hatch_loops(record: Record, fields: Fields) -> Shapes:
    tags = record.tags()
    frame = numbers.frame(fields)
    if record.kind == "MPOLYGON" and 11 in fields:
        offset = numbers.paired(record.every(11)[-1:], record.every(21)[-1:])[0]
        frame = frame.after(Transform(origin=(*offset, 0.0)))
    boundary = tags[record.codes.index(92) :] if 92 in fields else []
    loops = []
    for loop in _split(list(takewhile(lambda tag: tag[0] not in _AFTER_THE_LOOPS, boundary)), 92):
        flags = whole(loop[0][1])
        # The box that keeps the pattern off a label is no hole in the floor.
        if not flags & _TEXT_BOX:
            shape = _polyline_loop(loop) if flags & _POLYLINE_LOOP else _edge_loop(loop)
            shape.z, shape.frame = real(fields.get(30, 0.0)), frame
            loops.append(shape)
    return tuple(loop for loop in loops if loop.points)


def _split(tags: list[Tag], opening: int) -> list[list[Tag]]:
    starts = [index for index, (code, _) in enumerate(tags) if code == opening]
    return [tags[start:end] for start, end in zip(starts, [*starts[1:], len(tags)], strict=False)]


def _polyline_loop(tags: list[Tag]) -> Shape:
    record = Record.of("LOOP", tags)
    points = numbers.paired(record.every(10), record.every(20))
    return Shape.of_bulges(points, bulges_of(tags), closed=True)


def _edge_loop(tags: list[Tag]) -> Shape:
    edges = [_edge(Record.of("EDGE", edge)) for edge in _split(tags, 72)]
    points: list[Point] = []
    bends: dict[int, Arc | SplineRun] = {}
    ends = [edge.points[0 if edge.closed else -1] for edge in edges]
    reach = 1e-9 * sum(map(math.dist, (edge.points[0] for edge in edges), ends))
    for index, edge in enumerate(edges):
        if _runs_backwards(edge, points, edges[(index + 1) % len(edges)]):
            edge = _reversed(edge)
        if points and math.dist(points[-1], edge.points[0]) <= reach:
            points.pop()
        bends |= {len(points) + start: bend for start, bend in (edge.bends or {}).items()}
        points += edge.points + edge.points[: edge.closed]
    if len(points) > 1 and math.dist(points[-1], points[0]) <= reach:
        points.pop()
    return Shape(tuple(points), True, bends or None)


def _runs_backwards(edge: Shape, so_far: list[Point], following: Shape) -> bool:
    """Some programs list a loop's edges in order, but each in the direction it was drawn in."""
    if edge.closed or not all(isinstance(bend, Arc) for bend in (edge.bends or {}).values()):
        return False
    first, last = edge.points[0], edge.points[-1]
    if so_far:
        return math.dist(so_far[-1], last) < math.dist(so_far[-1], first) / 2
    others = following.points[0], following.points[-1]
    gaps = [min(math.dist(end, other) for other in others) for end in (first, last)]
    return gaps[0] < gaps[1] / 2 and gaps[1] > 1e-6 * math.dist(first, last)


def _reversed(edge: Shape) -> Shape:
    arc = (edge.bends or {}).get(0)
    if isinstance(arc, Arc):
        return Shape.of_arc(arc._replace(start=arc.start + arc.sweep, sweep=-arc.sweep))
    return Shape(edge.points[::-1])


def _edge(record: Record) -> Shape:
    fields = record.fields()
    kind = whole(fields[72])
    if kind == _LINE:
        return Shape((point(fields, 10), point(fields, 11)))
    if kind == _SPLINE:
        return _spline_edge(record, fields)
    if kind not in (_CIRCLE, _ELLIPSE):
        raise ValueError("its boundary has an unknown kind of edge")
    x, y = (real(fields.get(40)), 0.0) if kind == _CIRCLE else point(fields, 11)
    ratio = 1.0 if kind == _CIRCLE else real(fields.get(40))
    start, end = (math.radians(real(fields.get(code))) for code in (50, 51))
    sweep = sweep_between(start, end) or math.tau
    # The file gives true angles, which on an ellipse differ from its parameter.
    start, end = (math.atan2(math.sin(angle), math.cos(angle) * ratio) for angle in (start, end))
    sweep = sweep if sweep == math.tau else (end - start) % math.tau
    # A clockwise edge measures its angles clockwise too.
    sign = 1 if whole(fields.get(73, 1)) else -1
    axes = (x, y), (-y * ratio, x * ratio)
    return Shape.of_arc(Arc(point(fields, 10), *axes, sign * start, sign * sweep))


def _spline_edge(record: Record, fields: Fields) -> Shape:
    controls, fits, *tangents = (
        [(x, y, 0.0) for x, y in numbers.paired(record.every(code), record.every(code + 10))]
        for code in (10, 11, 12, 13)
    )
    if not controls:
        return spline_of_fit_points(fits, tangents[0] + tangents[1], closed=False)
    knots, weights = reals(record.every(40)), reals(record.every(42))
    return spline_of_controls(controls, whole(fields.get(94, 3)), knots, weights)

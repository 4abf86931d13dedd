"""The shapes of the entities that draw lines."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from spdp_cad.dxf import numbers
from spdp_cad.dxf.numbers import Fields, point, real, reals, vector
from spdp_cad.dxf.shapes import Arc, Shape, sweep_between
from spdp_cad.dxf.splines import spline_of_controls, spline_of_fit_points
from spdp_cad.dxf.tags import Record, Tag, whole
from spdp_cad.dxf.transform import Transform, Vector, cross, unit

Shapes = tuple[Shape, ...]

_CLOSED, _IN_SPACE, _MESH = 1, 8, 16 | 64
_SPLINE_FRAME_VERTEX = 16


def _line(_: Record, fields: Fields) -> Shapes:
    first, last = real(fields.get(30, 0.0)), real(fields.get(31, 0.0))
    heights = (first, last) if first or last else 0.0
    return (Shape((point(fields, 10), point(fields, 11)), z=heights),)


def _point(_: Record, fields: Fields) -> Shapes:
    return (_in_space([vector(fields, 10)], closed=False),)


def _arc(record: Record, fields: Fields) -> Shapes:
    radius, start, sweep = abs(real(fields.get(40))), 0.0, math.tau
    if record.kind == "ARC":
        start, end = (math.radians(real(fields.get(code))) for code in (50, 51))
        sweep = sweep_between(start, end)
    shape = Shape.of_arc(Arc(point(fields, 10), (radius, 0.0), (0.0, radius), start, sweep))
    return (_in_plane(shape, fields, 30),) if radius and sweep else ()


def _ellipse(_: Record, fields: Fields) -> Shapes:
    major, normal = vector(fields, 11), unit(numbers.extrusion(fields))
    start, end = real(fields.get(41, 0.0)), real(fields.get(42, math.tau))
    minor = (0.0, real(fields.get(40, 1.0)))
    sweep = sweep_between(start, end) or math.tau
    shape = Shape.of_arc(Arc((0.0, 0.0), (1.0, 0.0), minor, start, sweep))
    shape.frame = Transform(major, cross(normal, major), normal, vector(fields, 10))
    return (shape,) if any(major) else ()


def _light_polyline(record: Record, fields: Fields) -> Shapes:
    points = numbers.paired(record.every(10), record.every(20))
    bulges = bulges_of(record.tags()) if 42 in fields else {}
    shape = Shape.of_bulges(points, bulges, bool(whole(fields.get(70, 0)) & _CLOSED))
    return (_in_plane(shape, fields, 38),) if points else ()


def bulges_of(tags: Sequence[Tag]) -> dict[int, float]:
    """Each bulge, by the index of the vertex that it follows."""
    bulges, index = {}, -1
    for code, value in tags:
        if code == 10:
            index += 1
        elif code == 42:
            bulges[index] = real(value)
    return bulges


def polyline(fields: Fields, members: Sequence[Record]) -> Shapes | None:
    """An old-style polyline of VERTEX records. None for a mesh."""
    flags = whole(fields.get(70, 0))
    if flags & _MESH:
        return None
    vertices = [member.fields() for member in members]
    vertices = [each for each in vertices if not whole(each.get(70, 0)) & _SPLINE_FRAME_VERTEX]
    if not vertices:
        return ()
    if flags & _IN_SPACE:
        return (_in_space([vector(each, 10) for each in vertices], bool(flags & _CLOSED)),)
    bulges = {index: real(each[42]) for index, each in enumerate(vertices) if 42 in each}
    shape = Shape.of_bulges([point(each, 10) for each in vertices], bulges, bool(flags & _CLOSED))
    return (_in_plane(shape, fields, 30),)


def _face(record: Record, fields: Fields) -> Shapes:
    corners = [vector(fields, code) for code in (10, 11, 12, 13) if code < 13 or code in fields]
    if record.kind == "3DFACE":
        return (_in_space(list(dict.fromkeys(corners)), closed=True),)
    # A SOLID lists its corners in a zigzag.
    points = dict.fromkeys(corner[:2] for corner in corners[:2] + corners[:1:-1])
    return (_in_plane(Shape(tuple(points), closed=True), fields, 30),)


def _spline(record: Record, fields: Fields) -> Shapes:
    if controls := _vectors(record, 10):
        knots, weights = reals(record.every(40)), reals(record.every(41))
        return (spline_of_controls(controls, whole(fields.get(71, 3)), knots, weights),)
    closed = bool(whole(fields.get(70, 0)) & _CLOSED)
    tangents = _vectors(record, 12) + _vectors(record, 13)
    return (spline_of_fit_points(_vectors(record, 11), tangents, closed),)


def _multiline(record: Record, fields: Fields) -> Shapes:
    """Each of its parallel lines lies at a distance along the mitre of every vertex."""
    vertices, mitres = _vectors(record, 11), _vectors(record, 13)
    tags = record.tags()
    distances = [
        real(value) if code == 41 else 0.0
        for (before, _), (code, value) in zip(tags, [*tags[1:], (0, 0)], strict=True)
        if before == 74
    ]
    if not vertices or len(mitres) != len(vertices) or len(distances) % len(vertices):
        raise ValueError("its vertices are incomplete")
    count, closed = len(distances) // len(vertices), bool(whole(fields.get(71, 0)) & 2)
    lines = []
    for line in range(count):
        along = zip(vertices, mitres, distances[line::count], strict=True)
        points = [(x + a * d, y + b * d, z + c * d) for (x, y, z), (a, b, c), d in along]
        lines.append(_in_space(points, closed))
    return tuple(lines)


def _vectors(record: Record, code: int) -> list[Vector]:
    points = numbers.paired(record.every(code), record.every(code + 10))
    heights = reals(record.every(code + 20))
    heights = heights if len(heights) == len(points) else [0.0] * len(points)
    return [(x, y, z) for (x, y), z in zip(points, heights, strict=True)]


def _in_space(vertices: list[Vector], closed: bool) -> Shape:
    if closed and len(vertices) > 1 and vertices[0] == vertices[-1]:
        vertices = vertices[:-1]
    return Shape(tuple(each[:2] for each in vertices), closed, z=tuple(z for *_, z in vertices))


def _in_plane(shape: Shape, fields: Fields, elevation_code: int) -> Shape:
    shape.z, shape.frame = real(fields.get(elevation_code, 0.0)), numbers.frame(fields)
    return shape


CURVE_READERS: dict[str, Callable[[Record, Fields], Shapes]] = {
    "3DFACE": _face,
    "3DLINE": _line,
    "ARC": _arc,
    "CIRCLE": _arc,
    "ELLIPSE": _ellipse,
    "LINE": _line,
    "LWPOLYLINE": _light_polyline,
    "MLINE": _multiline,
    "POINT": _point,
    "SOLID": _face,
    "SPLINE": _spline,
    "TRACE": _face,
}

"""Affine maps from an entity's or a block's own coordinates to its parent's."""

from __future__ import annotations

import math
from typing import NamedTuple

from spdp_cad.model import Point

Vector = tuple[float, float, float]


class Transform(NamedTuple):
    """The images of the three axes, and of the origin."""

    x: Vector = (1.0, 0.0, 0.0)
    y: Vector = (0.0, 1.0, 0.0)
    z: Vector = (0.0, 0.0, 1.0)
    origin: Vector = (0.0, 0.0, 0.0)

    def direction(self, vector: Vector) -> Vector:
        (a, b, c), x, y, z = vector, self.x, self.y, self.z
        return (
            a * x[0] + b * y[0] + c * z[0],
            a * x[1] + b * y[1] + c * z[1],
            a * x[2] + b * y[2] + c * z[2],
        )

    def position(self, vector: Vector) -> Vector:
        (a, b, c), origin = self.direction(vector), self.origin
        return a + origin[0], b + origin[1], c + origin[2]

    def after(self, inner: Transform) -> Transform:
        if inner is IDENTITY:
            return self
        if self is IDENTITY:
            return inner
        x, y, z = map(self.direction, inner[:3])
        return Transform(x, y, z, self.position(inner.origin))

    def plan(self, points: tuple[Point, ...], z: float | tuple[float, ...]) -> tuple[Point, ...]:
        """Points at one height, or each at its own, as seen from above."""
        if self is IDENTITY:
            return points
        (xx, xy, _), (yx, yy, _), (zx, zy, _), (dx, dy, _) = self
        if not isinstance(z, tuple):
            dx, dy = dx + z * zx, dy + z * zy
        elif zx or zy:
            return tuple(self.position((*at, up))[:2] for at, up in zip(points, z, strict=True))
        return tuple([(x * xx + y * yx + dx, x * xy + y * yy + dy) for x, y in points])


IDENTITY = Transform()


def object_coordinates(extrusion: Vector) -> Transform:
    """DXF's arbitrary axis algorithm."""
    if extrusion[0] == extrusion[1] == 0 and extrusion[2] >= 0:
        return IDENTITY
    z = unit(extrusion)
    upright = abs(z[0]) < 1 / 64 and abs(z[1]) < 1 / 64
    x = unit(cross((0.0, 1.0, 0.0) if upright else (0.0, 0.0, 1.0), z))
    return Transform(x, cross(z, x), z)


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def unit(vector: Vector) -> Vector:
    length = math.hypot(*vector)
    return vector[0] / length, vector[1] / length, vector[2] / length


def heading(degrees: float) -> Point:
    """Cosine and sine, exact at right angles so that square plans stay square."""
    if degrees % 90 == 0:
        return ((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))[int(degrees // 90) % 4]
    return math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

"""What an entity draws, in its own coordinates and with its curves still exact."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from spdp_cad.dxf.transform import IDENTITY, Transform, Vector
from spdp_cad.model import Point

if TYPE_CHECKING:
    from spdp_cad.dxf.marks import Mark
    from spdp_cad.dxf.splines import SplineRun

_LEAST_BULGE = 1e-7


class Arc(NamedTuple):
    """centre + u cos t + v sin t, from t = start on. A circle's arc, or an ellipse's."""

    centre: Point
    u: Point
    v: Point
    start: float
    sweep: float

    @classmethod
    def of_bulge(cls, first: Point, last: Point, bulge: float) -> Arc:
        dx, dy, lean = last[0] - first[0], last[1] - first[1], (1 / bulge - bulge) / 4
        to_x, to_y = dx / 2 - dy * lean, dy / 2 + dx * lean
        radius, start = math.hypot(to_x, to_y), math.atan2(-to_y, -to_x)
        centre = first[0] + to_x, first[1] + to_y
        return cls(centre, (radius, 0.0), (0.0, radius), start, 4 * math.atan(bulge))

    def at(self, angle: float) -> Point:
        (x, y), u, v, cos, sin = self.centre, self.u, self.v, math.cos(angle), math.sin(angle)
        return x + u[0] * cos + v[0] * sin, y + u[1] * cos + v[1] * sin

    @property
    def full(self) -> bool:
        return abs(self.sweep) == math.tau


@dataclass(slots=True)
class Shape:
    """A run of points. `bends[i]` leads from point i to the next, where no straight line does."""

    points: tuple[Point, ...]
    closed: bool = False
    bends: Mapping[int, Arc | SplineRun] | None = None
    z: float | tuple[float, ...] = 0.0
    frame: Transform = IDENTITY

    @classmethod
    def of_bulges(cls, points: Sequence[Point], bulges: Mapping[int, float], closed: bool) -> Shape:
        if closed and len(points) > 1 and points[0] == points[-1]:
            points = points[:-1]
        bends: dict[int, Arc | SplineRun] = {}
        for index, bulge in bulges.items():
            if abs(bulge) > _LEAST_BULGE and 0 <= index < len(points) - (not closed):
                first, last = points[index], points[(index + 1) % len(points)]
                if first != last:
                    bends[index] = Arc.of_bulge(first, last, bulge)
        return cls(tuple(points), closed, bends or None)

    @classmethod
    def of_arc(cls, arc: Arc) -> Shape:
        ends = (arc.start,) if arc.full else (arc.start, arc.start + arc.sweep)
        return cls(tuple(map(arc.at, ends)), arc.full, {0: arc})


@dataclass(slots=True)
class Text:
    text: str
    middle: Vector
    anchor: Vector
    along: Vector
    up: Vector
    """As long as the letters are high."""
    tag: str | None = None
    invisible: bool = False


@dataclass(slots=True)
class Insert:
    """`transform` places the block's base point at the origin of the first copy."""

    block: str
    transform: Transform
    columns: int = 1
    rows: int = 1
    column_step: Vector = (0.0, 0.0, 0.0)
    row_step: Vector = (0.0, 0.0, 0.0)
    attributes: list[Entity] = field(default_factory=list)


@dataclass(slots=True)
class Fault:
    """Why an entity cannot be read."""

    cause: str
    not_finite: bool = False


class Look(NamedTuple):
    """How lines are drawn, in DXF's terms."""

    linetype: str = "BYLAYER"
    lineweight: int = -1
    color: int = 256

    def within(self, layer: Look, block: Look) -> Look:
        return Look(
            {"BYLAYER": layer, "BYBLOCK": block}.get(self.linetype, self).linetype,
            {-1: layer, -2: block}.get(self.lineweight, self).lineweight,
            {256: layer, 0: block}.get(self.color, self).color,
        )


PLAIN = Look("CONTINUOUS", -3, 7)


@dataclass(slots=True)
class Measure:
    """A linear dimension, and the block that holds its text."""

    span: Vector
    block: str


@dataclass(slots=True)
class Entity:
    """`content` is None in a proxy, or in another entity whose geometry DXF does not spell out."""

    kind: str
    layer: str
    handle: str | None
    content: tuple[Shape, ...] | Text | Insert | Measure | Fault | None
    mark: Mark | None = None
    look: Look = PLAIN
    filled: bool = False


def sweep_between(start: float, end: float) -> float:
    """The anticlockwise turn between two angles. Angles a whole turn apart give a whole turn."""
    sweep = (end - start) % math.tau
    # Many programs write two pi with six decimals.
    if min(sweep, math.tau - sweep) < 2e-6 and abs(end - start) > math.pi:
        return math.tau
    return sweep

"""What an entity draws, in the space of its block and with its curves still exact."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from ezdxf.math import Matrix44, Vec3

if TYPE_CHECKING:
    from spdp_cad.dxf.marks import Mark
    from spdp_cad.dxf.splines import SplineRun

_LEAST_BULGE = 1e-7


class EllipticalArc(NamedTuple):
    """centre + u cos t + v sin t, from t = start on. A circle's arc, or an ellipse's."""

    centre: Vec3
    u: Vec3
    v: Vec3
    start: float
    sweep: float

    @classmethod
    def of_circle(cls, centre: Vec3, radius: float, start: float, sweep: float) -> EllipticalArc:
        return cls(centre, Vec3(radius, 0, 0), Vec3(0, radius, 0), start, sweep)

    @classmethod
    def of_bulge(cls, first: Vec3, last: Vec3, bulge: float) -> EllipticalArc:
        chord = last - first
        inward = chord / 2 + Vec3(-chord.y, chord.x) * ((1 / bulge - bulge) / 4)
        start, sweep = (-inward).angle, 4 * math.atan(bulge)
        return cls.of_circle(first + inward, inward.magnitude, start, sweep)

    def at(self, angle: float) -> Vec3:
        return self.centre + self.u * math.cos(angle) + self.v * math.sin(angle)

    def moved(self, matrix: Matrix44) -> EllipticalArc:
        u, v = matrix.transform_direction(self.u), matrix.transform_direction(self.v)
        return EllipticalArc(matrix.transform(self.centre), u, v, self.start, self.sweep)

    def reversed(self) -> EllipticalArc:
        return self._replace(start=self.start + self.sweep, sweep=-self.sweep)


class Smooth(NamedTuple):
    """A run of a spline, and where it has been moved to."""

    run: SplineRun
    matrix: Matrix44
    backwards: bool = False

    def moved(self, matrix: Matrix44) -> Smooth:
        return self._replace(matrix=self.matrix @ matrix)

    def reversed(self) -> Smooth:
        return self._replace(backwards=not self.backwards)


class PointRun(NamedTuple):
    """A run of points. `bends[i]` leads from point i to the next, where no straight line does."""

    points: tuple[Vec3, ...]
    closed: bool = False
    bends: Mapping[int, EllipticalArc | Smooth] | None = None

    @classmethod
    def of(cls, points: Sequence[Vec3], closed: bool, bulges: Iterable[float] = ()) -> PointRun:
        """A polyline. With bulges, it lies in a level plane."""
        if closed and len(points) > 1 and points[0] == points[-1]:
            points = points[:-1]
        bends: dict[int, EllipticalArc | Smooth] = {}
        for index, bulge in zip(range(len(points) - (not closed)), bulges, strict=False):
            if not abs(bulge) <= _LEAST_BULGE:
                first, last = points[index], points[(index + 1) % len(points)]
                if first != last:
                    bends[index] = EllipticalArc.of_bulge(first, last, bulge)
        return cls(tuple(points), closed, bends or None)

    @classmethod
    def of_arc(cls, arc: EllipticalArc) -> PointRun:
        full = abs(arc.sweep) == math.tau
        first = arc.at(arc.start)
        return cls((first,) if full else (first, arc.at(arc.start + arc.sweep)), full, {0: arc})

    def moved(self, matrix: Matrix44 | None) -> PointRun:
        if matrix is None:
            return self
        bends = self.bends and {index: bend.moved(matrix) for index, bend in self.bends.items()}
        return PointRun(tuple(matrix.transform_vertices(self.points)), self.closed, bends)


@dataclass(slots=True)
class DrawnText:
    text: str
    middle: Vec3
    anchor: Vec3
    along: Vec3
    """As long as the letters are high, times their width factor."""
    up: Vec3
    """As long as the letters are high."""
    tag: str | None = None
    invisible: bool = False
    may_be_piece: bool = False
    """A left-aligned TEXT, such as an import makes of each word or letter."""


class Leader(NamedTuple):
    tip: Vec3
    tail: Vec3
    text_handle: str | None


class Measure(NamedTuple):
    """A linear dimension, and the block that holds its text."""

    span: Vec3
    block: str


class Clip(NamedTuple):
    """A boundary in the space of the block. An inverted one hides what is inside."""

    boundary: tuple[Vec3, ...]
    inverted: bool


@dataclass(slots=True)
class Insert:
    """`matrix` places the first copy."""

    block: str
    matrix: Matrix44
    columns: int = 1
    rows: int = 1
    column_step: Vec3 = field(default_factory=Vec3)
    row_step: Vec3 = field(default_factory=Vec3)
    attributes: Sequence[Entity] = ()
    clip: Clip | None = None


class Fault(NamedTuple):
    """Why an entity cannot be read."""

    cause: str
    not_finite: bool = False


class Look(NamedTuple):
    """How lines are drawn, in DXF's terms."""

    linetype: str = "BYLAYER"
    lineweight: int = -1
    color: int = 256
    true_color: int | None = None

    def within(self, layer: Look, block: Look) -> Look:
        """With what it leaves to its layer or its block filled in."""
        return Look(
            {"BYLAYER": layer, "BYBLOCK": block}.get(self.linetype, self).linetype,
            {-1: layer, -2: block}.get(self.lineweight, self).lineweight,
            {256: layer, 0: block}.get(self.color, self).color,
        )


PLAIN = Look("CONTINUOUS", -3, 7)

Content = list[PointRun] | DrawnText | Leader | Measure | Insert | Fault | None


@dataclass(slots=True)
class Entity:
    """`content` is None where the file does not spell out the geometry, as in a proxy."""

    kind: str
    layer: str
    handle: str | None
    content: Content
    look: Look = PLAIN
    mark: Mark | None = None
    filled: bool = False


def sweep_between(start: float, end: float) -> float:
    """The anticlockwise turn between two angles. Angles a whole turn apart give a whole turn."""
    sweep = (end - start) % math.tau
    # Many programs write two pi with six decimals.
    if min(sweep, math.tau - sweep) < 2e-6 and abs(end - start) > math.pi:
        return math.tau
    return sweep

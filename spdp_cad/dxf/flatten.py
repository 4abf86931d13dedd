"""Turning arcs and splines into points, alike for all who share them.

An arc's points lie at fixed compass angles around its centre, and at the ends of the other arcs
of its circle. So neither its direction, nor its entity type, nor where it starts has any say.
"""

from __future__ import annotations

import bisect
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from spdp_cad.dxf.shapes import EllipticalArc, PointRun, Smooth
from spdp_cad.model import Point, Polyline

# One degree keeps a circle's area within 5e-5, and its length within 1.3e-5.
_FINE = math.radians(1)
# Curves this small beside the drawing are doors and furniture.
_SMALL_SHARE = 1 / 50
# Each step is taken while the curves so far, the largest first, have no more points than this.
_SMALL_STEPS, _LARGE_STEPS = (
    [(math.radians(degrees), most) for degrees, most in steps]
    for steps in (
        ((1, 6_000), (5, 30_000), (15, 60_000), (30, math.inf)),
        ((1, 400_000), (5, 800_000), (30, math.inf)),
    )
)
_POINTS_FOR_FLAT, _MOST_HALVINGS = 50_000, 10
# How far the chords of a very flat arc may stray from it, as a share of the drawing.
_SAG_SHARE = 2e-5
_SAME_ANGLE = 1e-7

_EDGE_ON = 1e-9

_Key = tuple[int, ...]


class PlanArc(NamedTuple):
    """An arc seen from above. u is the major axis (east, in a circle), and v lies to its left."""

    centre: Point
    u: Point
    v: Point
    start: float
    sweep: float

    def at(self, angle: float) -> Point:
        (x, y), u, v, cos, sin = self.centre, self.u, self.v, math.cos(angle), math.sin(angle)
        return x + u[0] * cos + v[0] * sin, y + u[1] * cos + v[1] * sin

    @property
    def full(self) -> bool:
        return abs(self.sweep) == math.tau

    @property
    def circular(self) -> bool:
        return self.u[1] == 0 and self.v == (0.0, self.u[0])


class PlanShape(NamedTuple):
    """A Shape seen from above."""

    points: Polyline
    closed: bool
    bends: Mapping[int, PlanArc | Smooth] | None = None


@dataclass(slots=True)
class _Conic:
    """A whole circle or ellipse, with the ends of the arcs that lie on it."""

    whole: PlanArc
    ends: list[tuple[float, Point]] = field(default_factory=list)
    ordered: bool = False


class Flattener:
    """Call `settle` with all that is curved, and then flatten each."""

    def __init__(self) -> None:
        self._turns: dict[int, float] = defaultdict(float)
        self._steps: dict[int, float] = {}
        self._conics: dict[_Key, _Conic] = {}

    def settle(self, drawing_size: float, flats: Sequence[PlanShape]) -> None:
        """Give the largest curves the finest steps, and join the fine arcs of each circle."""
        for flat in flats:
            for bend in (flat.bends or {}).values():
                if isinstance(bend, PlanArc):
                    self._turns[_size_class(math.hypot(*bend.u))] += abs(bend.sweep)
                else:
                    self._turns[_spline_class(bend)] += bend.run.turn
        # Large curves and small ones each have their own share of points.
        spent = {True: 0.0, False: 0.0}
        for size_class in sorted(self._turns, reverse=True):
            radius, turn = _radius(size_class), self._turns[size_class]
            large = radius >= _SMALL_SHARE * drawing_size
            steps = _steps_for_large(radius / (drawing_size or radius)) if large else _SMALL_STEPS
            step = next(step for step, most in steps if spent[large] + turn / step <= most)
            self._steps[size_class] = step
            spent[large] += turn / step
        for flat in flats:
            self._note_ends(flat)

    def is_drawn(self, arc: PlanArc) -> bool:
        """Whether a large arc of the drawing lies on the same circle."""
        return _key(arc) in self._conics

    def flatten(self, flat: PlanShape) -> tuple[Polyline, tuple[tuple[int, int], ...]]:
        """The points, and the first and last index of each run that stands for a curve."""
        points: list[Point] = []
        runs = []
        for index, corner in enumerate(flat.points):
            points.append(corner)
            bend = flat.bends.get(index) if flat.bends else None
            if bend is None:
                continue
            first = len(points) - 1
            if isinstance(bend, PlanArc):
                if bend.full and len(flat.points) == 1:
                    bend = PlanArc(*bend[:3], 0.0, bend.sweep)
                    points[0] = bend.at(0.0)
                points += self.inner_points(bend)
            else:
                inner = bend.run.inner_points(self._steps.get(_spline_class(bend), _FINE))
                inner = inner[::-1] if bend.backwards else inner
                points += ((at.x, at.y) for at in bend.matrix.transform_vertices(inner))
            runs.append((first, len(points)))
        return tuple(points), tuple(runs)

    def inner_points(self, arc: PlanArc) -> list[Point]:
        step = self._step(arc)
        low, high = sorted((arc.start, arc.start + arc.sweep))
        conic = self._conics.get(_key(arc)) if step <= _FINE else None
        whole, count = conic.whole if conic else arc, round(math.tau / step)
        grid = range(math.floor(low / step + 1e-3) + 1, math.ceil(high / step - 1e-3))
        points = [whole.at(index % count * step) for index in grid]
        if conic:
            # From the last end back, so that each insertion leaves the earlier indices true.
            for angle, end in reversed(_ends_between(conic, low, high)):
                index = round(angle / step)
                if abs(angle / step - index) <= 1e-3 and index in grid:
                    points[index - grid.start] = end
                else:
                    points.insert(max(0, math.ceil(angle / step) - grid.start), end)
        points = points or [whole.at((low + high) / 2)] * (step > _FINE)
        return points if arc.sweep > 0 else points[::-1]

    def _step(self, arc: PlanArc) -> float:
        return self._steps.get(_size_class(math.hypot(*arc.u)), _FINE)

    def _note_ends(self, flat: PlanShape) -> None:
        for index, arc in (flat.bends or {}).items():
            if isinstance(arc, PlanArc) and self._step(arc) <= _FINE:
                conic = self._conics.setdefault(_key(arc), _Conic(arc))
                if not arc.full:
                    conic.ends.append((arc.start % math.tau, flat.points[index]))
                    last = flat.points[(index + 1) % len(flat.points)]
                    conic.ends.append(((arc.start + arc.sweep) % math.tau, last))


def seen_from_above(shape: PointRun) -> PlanShape:
    points = tuple([(at.x, at.y) for at in shape.points])
    if shape.bends:
        bends = shape.bends.items()
        seen = {
            i: _plan_arc(bend) if isinstance(bend, EllipticalArc) else bend for i, bend in bends
        }
        return PlanShape(points, shape.closed, seen)
    if shape.closed and len({at.z for at in shape.points}) > 1:
        return _face_from_above(points)
    return PlanShape(points, shape.closed)


def _face_from_above(points: Polyline) -> PlanShape:
    """An upright face shows as a single line."""
    first = max(points, key=lambda point: math.dist(point, points[0]))
    last = max(points, key=lambda point: math.dist(point, first))
    (x, y), dx, dy = first, last[0] - first[0], last[1] - first[1]
    if all(abs((u - x) * dy - (v - y) * dx) <= _EDGE_ON * (dx * dx + dy * dy) for u, v in points):
        return PlanShape(tuple(sorted({first, last})), closed=False)
    return PlanShape(points, closed=True)


def _plan_arc(arc: EllipticalArc) -> PlanArc:
    centre, start, sweep = (arc.centre.x, arc.centre.y), arc.start, arc.sweep
    ux, uy, vx, vy = arc.u.x, arc.u.y, arc.v.x, arc.v.y
    if ux == vy > 0 and uy == vx == 0:
        return PlanArc(centre, (ux, 0.0), (0.0, ux), start, sweep)
    if ux * vy < uy * vx:
        vx, vy, start, sweep = -vx, -vy, -start, -sweep
    u2, v2, dot = ux * ux + uy * uy, vx * vx + vy * vy, ux * vx + uy * vy
    if abs(u2 - v2) + abs(dot) <= 1e-9 * u2:
        radius = math.sqrt(u2)
        return PlanArc(centre, (radius, 0.0), (0.0, radius), start + math.atan2(uy, ux), sweep)
    shift = math.atan2(2 * dot, u2 - v2) / 2
    cos, sin = math.cos(shift), math.sin(shift)
    # Either end of the major axis would do: take the one on a fixed, unremarkable side.
    if (ux * cos + vx * sin) + 0.137 * (uy * cos + vy * sin) < 0:
        shift, cos, sin = shift + math.pi, -cos, -sin
    u, v = (ux * cos + vx * sin, uy * cos + vy * sin), (vx * cos - ux * sin, vy * cos - uy * sin)
    return PlanArc(centre, u, v, start - shift, sweep)


def _steps_for_large(relative_radius: float) -> list[tuple[float, float]]:
    """A wall that is only slightly curved needs steps below one degree."""
    halvings = math.ceil(math.log2(_FINE / math.sqrt(8 * _SAG_SHARE / relative_radius)))
    finer = range(min(halvings, _MOST_HALVINGS), 0, -1)
    return [*((_FINE / 2**times, _POINTS_FOR_FLAT) for times in finer), *_LARGE_STEPS]


def _ends_between(conic: _Conic, low: float, high: float) -> list[tuple[float, Point]]:
    if not conic.ordered:
        conic.ends.sort()
        conic.ordered = True
    found: list[tuple[float, Point]] = []
    for lap in range(math.floor(low / math.tau), math.floor(high / math.tau) + 1):
        first = bisect.bisect(conic.ends, (low - lap * math.tau + _SAME_ANGLE,))
        last = bisect.bisect(conic.ends, (high - lap * math.tau - _SAME_ANGLE,))
        for angle, end in conic.ends[first:last]:
            if not found or angle + lap * math.tau - found[-1][0] > _SAME_ANGLE:
                found.append((angle + lap * math.tau, end))
    return found


def _size_class(radius: float) -> int:
    # The offset keeps round radii away from the borders between classes.
    return math.floor(2 * math.log2(max(radius, 1e-30)) + 0.2371)


def _radius(size_class: int) -> float:
    return math.pow(2, size_class / 2)


def _spline_class(bend: Smooth) -> int:
    scale = max(bend.matrix.ux.magnitude, bend.matrix.uy.magnitude)
    return _size_class(bend.run.size / 2 * scale)


def _key(arc: PlanArc) -> _Key:
    size_class = _size_class(math.hypot(*arc.u))
    grain = 1.0137e-7 * _radius(size_class)
    return size_class, *(round(value / grain) for value in (*arc.centre, *arc.u, *arc.v))

"""Turning arcs and splines into points, alike for all who share them.

An arc's points lie at fixed compass angles around its centre, and at the ends of the other arcs
of its circle. So neither its direction, nor its entity type, nor where it starts has any say.
"""

from __future__ import annotations

import bisect
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from spdp_cad.dxf.shapes import Arc, Shape
from spdp_cad.dxf.splines import SplineRun
from spdp_cad.dxf.transform import IDENTITY, Transform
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

_Key = tuple[int, ...]


@dataclass(slots=True)
class _Conic:
    """A whole circle or ellipse, with the ends of the arcs that lie on it."""

    whole: Arc
    ends: list[tuple[float, Point]] = field(default_factory=list)
    ordered: bool = False


class Flattener:
    """Add every shape, call `settle`, and then flatten each."""

    def __init__(self) -> None:
        self._turns: dict[int, float] = defaultdict(float)
        self._steps: dict[int, float] = {}
        self._conics: dict[_Key, _Conic] = {}

    def add(self, shape: Shape, transform: Transform) -> None:
        for bend in (shape.bends or {}).values():
            if isinstance(bend, Arc):
                arc = seen_from_above(bend, shape, transform)
                self._turns[_size_class(math.hypot(*arc.u))] += abs(arc.sweep)
            else:
                self._turns[_spline_class(bend, transform)] += bend.turn

    def settle(self, drawing_size: float, shapes: Sequence[tuple[Shape, Transform]]) -> None:
        """Give the largest curves the finest steps, and join the fine arcs of each circle."""
        # Large curves and small ones each have their own share of points.
        spent = {True: 0.0, False: 0.0}
        for size_class in sorted(self._turns, reverse=True):
            radius, turn = _radius(size_class), self._turns[size_class]
            large = radius >= _SMALL_SHARE * drawing_size
            steps = _steps_for_large(radius / (drawing_size or radius)) if large else _SMALL_STEPS
            step = next(step for step, most in steps if spent[large] + turn / step <= most)
            self._steps[size_class] = step
            spent[large] += turn / step
        for shape, transform in shapes:
            self._note_ends(shape, transform)

    def is_drawn(self, arc: Arc) -> bool:
        """Whether a large arc of the drawing lies on the same circle."""
        return _key(arc) in self._conics

    def flatten(
        self, shape: Shape, transform: Transform
    ) -> tuple[Polyline, tuple[tuple[int, int], ...]]:
        """The points, and the first and last index of each run that stands for a curve."""
        points: list[Point] = []
        runs = []
        for index, corner in enumerate(transform.plan(shape.points, shape.z)):
            points.append(corner)
            bend = shape.bends.get(index) if shape.bends else None
            if bend is None:
                continue
            first = len(points) - 1
            if isinstance(bend, Arc):
                arc = seen_from_above(bend, shape, transform)
                if arc.full and len(shape.points) == 1:
                    arc = arc._replace(start=0.0)
                    points[0] = arc.at(0.0)
                points += self.inner_points(arc)
            else:
                inner = bend.inner_points(self._steps.get(_spline_class(bend, transform), _FINE))
                lift = 0.0 if isinstance(shape.z, tuple) else shape.z
                points += (transform.position((x, y, z + lift))[:2] for x, y, z in inner)
            runs.append((first, len(points)))
        return tuple(points), tuple(runs)

    def inner_points(self, arc: Arc) -> list[Point]:
        """Of an arc that `seen_from_above` gave."""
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

    def _step(self, arc: Arc) -> float:
        return self._steps.get(_size_class(math.hypot(*arc.u)), _FINE)

    def _note_ends(self, shape: Shape, transform: Transform) -> None:
        corners = None
        for index, bend in (shape.bends or {}).items():
            if not isinstance(bend, Arc):
                continue
            arc = seen_from_above(bend, shape, transform)
            if self._step(arc) > _FINE:
                continue
            conic = self._conics.setdefault(_key(arc), _Conic(arc))
            if not arc.full:
                corners = corners or transform.plan(shape.points, shape.z)
                conic.ends.append((arc.start % math.tau, corners[index]))
                last = corners[(index + 1) % len(corners)]
                conic.ends.append(((arc.start + arc.sweep) % math.tau, last))


def seen_from_above(arc: Arc, shape: Shape, transform: Transform) -> Arc:
    """The arc in the plan, in one form: u is the major axis (east, in a circle), v to its left."""
    centre, (ux, uy), (vx, vy), start, sweep = arc
    if transform is not IDENTITY:
        (centre,) = transform.plan((centre,), 0.0 if isinstance(shape.z, tuple) else shape.z)
        (xx, xy, _), (yx, yy, _) = transform.x, transform.y
        ux, uy, vx, vy = ux * xx + uy * yx, ux * xy + uy * yy, vx * xx + vy * yx, vx * xy + vy * yy
    elif ux == vy > 0 and uy == vx == 0:
        return arc
    if ux * vy < uy * vx:
        vx, vy, start, sweep = -vx, -vy, -start, -sweep
    u2, v2, dot = ux * ux + uy * uy, vx * vx + vy * vy, ux * vx + uy * vy
    if abs(u2 - v2) + abs(dot) <= 1e-9 * u2:
        radius = math.sqrt(u2)
        return Arc(centre, (radius, 0.0), (0.0, radius), start + math.atan2(uy, ux), sweep)
    shift = math.atan2(2 * dot, u2 - v2) / 2
    cos, sin = math.cos(shift), math.sin(shift)
    # Either end of the major axis would do: take the one on a fixed, unremarkable side.
    if (ux * cos + vx * sin) + 0.137 * (uy * cos + vy * sin) < 0:
        shift, cos, sin = shift + math.pi, -cos, -sin
    u, v = (ux * cos + vx * sin, uy * cos + vy * sin), (vx * cos - ux * sin, vy * cos - uy * sin)
    return Arc(centre, u, v, start - shift, sweep)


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


def _spline_class(run: SplineRun, transform: Transform) -> int:
    return _size_class(run.size / 2 * max(math.hypot(*transform.x), math.hypot(*transform.y)))


def _key(arc: Arc) -> _Key:
    size_class = _size_class(math.hypot(*arc.u))
    grain = 1.0137e-7 * _radius(size_class)
    return size_class, *(round(value / grain) for value in (*arc.centre, *arc.u, *arc.v))

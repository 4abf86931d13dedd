"""The places that a lane should pass through, and in which direction."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields

import numpy as np
from scipy.spatial import Delaunay

from spdp_cad.lanes.roadmap.plane import (
    Flags,
    Indices,
    Nearest,
    Points,
    Values,
    between_axes,
    distinct,
    unit,
    xy,
)
from spdp_cad.lanes.roadmap.space import SNUG, FreeFloor
from spdp_cad.lanes.roadmap.wings import Wings

_STEP = 0.4
_FACING, _PARALLEL = math.radians(25), math.radians(12)
"""Two sides make an aisle if each is this near to square to the gap, and they are this parallel."""
_SHORTEST_SIDE = 0.25
"""A shorter one is a piece of something round, and tells no direction."""
_SQUARE = math.radians(30)
_OFF_CENTRE, _LEAST_OFF_CENTRE = 0.3, 0.06
"""How far a lane may pass from a gap's middle: a share of its half width, and at least this."""
_BEFORE_AN_OPENING = 1.6
"""The distance from an opening at which a lane passes it, where the floor is wide."""
_FAR_AHEAD = 6.0


@dataclass(frozen=True)
class Passages:
    """A lane takes a passage if it runs in its direction, within `slack` of its middle."""

    middles: Points
    directions: Points
    slack: Values

    @classmethod
    def of(cls, middles: Points, directions: Points, slack: Values | float) -> Passages:
        return cls(middles, directions, np.broadcast_to(slack, len(middles)).astype(float))

    @property
    def axes(self) -> Points:
        """Opposite directions as one. The seam is off the upright, which noise would straddle."""
        return np.asarray(np.sqrt(self.directions**2 * np.exp(0.01j)) * np.exp(-0.005j))

    def __len__(self) -> int:
        return len(self.middles)

    def __getitem__(self, chosen: Flags | Indices) -> Passages:
        return Passages(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def __add__(self, other: Passages) -> Passages:
        names = [field.name for field in fields(self)]
        return Passages(*(np.r_[getattr(self, name), getattr(other, name)] for name in names))


def triangulated(points: Points) -> Delaunay:
    """Points in rows and on circles are the rule here, and Qhull is slow on them unless shaken."""
    shake = np.random.default_rng(0).uniform(-1e-4, 1e-4, (len(points), 2))
    return Delaunay(xy(points) + shake)


def gaps(
    space: FreeFloor, wings: Wings, painted: Points, along: Points
) -> tuple[Passages, Passages]:
    """Every gap that the vehicle fits: for a lane square to its sides or wing, and for any lane.

    A gap lies between two points of the floor's sides if the circle that they span is empty. Its
    middle is on the medial axis. The `painted` points, on lines that run `along`, count as sides.
    """
    points, side = space.samples(_STEP)
    steps = (space.ends - space.starts)[side]
    points, steps = np.r_[points, painted], np.r_[steps, along]
    starts, neighbours = triangulated(points).vertex_neighbor_vertices
    a, b = np.repeat(np.arange(len(points)), np.diff(starts)), neighbours
    wide = (a < b) & (np.abs(points[a] - points[b]) >= 2 * space.half_width)
    a, b = a[wide], b[wide]
    middles, half = (points[a] + points[b]) / 2, np.abs(points[a] - points[b]) / 2
    empty = (Nearest(points)(middles)[0] > half - 0.002) & space.contains(middles)
    a, b, middles, half = a[empty], b[empty], middles[empty], half[empty]

    through = 1j * unit(points[a] - points[b])
    aisle = between_axes(steps[a], steps[b]) <= _PARALLEL
    for each in (steps[a], steps[b]):
        aisle &= (between_axes(each, through) <= _FACING) & (np.abs(each) >= _SHORTEST_SIDE)
    mean = np.sqrt(unit(unit(steps[a]) ** 2 + unit(steps[b]) ** 2))
    directions = np.where(aisle, wings.snapped(mean), wings.squared(middles, through))
    square = Passages(middles, directions, _slack(space, half))
    square = square[between_axes(directions, through) <= _SQUARE]
    return _thinned(square), _thinned(Passages(middles, through, half))


def doorways(space: FreeFloor, wings: Wings, left: Points, right: Points) -> Passages:
    """Through each door at a right angle."""
    half = np.abs(right - left) / 2
    found = Passages(
        (left + right) / 2, wings.snapped(1j * unit(right - left)), _slack(space, half)
    )
    return found[half >= space.half_width]


def frontages(
    space: FreeFloor, wings: Wings, openings: Points, out: Points, reach: float
) -> Passages:
    """Past each opening, near enough to serve it. In an aisle, the lane down its middle will do."""
    wide = space.ahead(openings, out, 0.01, 3 * _BEFORE_AN_OPENING) > 2 * _BEFORE_AN_OPENING
    openings, out = openings[wide], out[wide]
    along = wings.snapped(1j * out, _PARALLEL)
    farthest = 0.92 * reach
    nearest = min(space.comfortable, farthest)
    usual = min(max(_BEFORE_AN_OPENING, nearest), farthest)
    # Where a column stands at the usual distance, the lane passes on one side of it.
    offsets = np.array([usual, farthest, nearest])
    middles = (openings + out * offsets[:, None]).ravel()
    back, forth = (
        space.ahead(middles, np.tile(sign * along, 3), space.comfortable - SNUG, _FAR_AHEAD)
        for sign in (-1, 1)
    )
    best = np.round(back + forth).reshape(3, -1).argmax(axis=0)
    slack = np.where(best == 0, min(usual - nearest, farthest - usual), 0)
    found = Passages(openings + out * offsets[best], along, np.maximum(slack, _LEAST_OFF_CENTRE))
    return _thinned(found)


def approaches(wings: Wings, points: Points, axes: Points, before: float) -> Passages:
    """Across the lane through each stop, this far before and behind it, to turn off from."""
    middles = np.r_[points - axes * before, points + axes * before]
    return Passages.of(middles, wings.squared(middles, 1j * np.r_[axes, axes]), _OFF_CENTRE)


def _slack(space: FreeFloor, half: Values) -> Values:
    return np.maximum(np.minimum(_OFF_CENTRE * half, half - space.comfortable), _LEAST_OFF_CENTRE)


def _thinned(passages: Passages) -> Passages:
    """About one to the metre along an aisle."""
    axes = passages.axes
    turned = passages.middles * np.conj(axes)
    return passages[distinct(np.angle(axes) * 20, turned.real, turned.imag * 20)]

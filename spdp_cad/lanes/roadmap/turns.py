"""The ways from one straight onto another that the vehicle can take."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from spdp_cad.lanes.roadmap.plane import Flags, Indices, Points, Values, xy
from spdp_cad.lanes.roadmap.space import SAMPLING_ERROR, SNUG, FreeFloor
from spdp_cad.lanes.roadmap.straights import Straights

_GENTLEST = math.radians(0.3)
_SHARPEST_ARC = math.radians(125)
_ARC_POINTS = np.linspace(0, 1, 17)
_TIGHT_RADII = (0.75, 1.25)
"""In vehicle widths. A corner that is too tight to spin in may still be taken in such an arc."""


@dataclass(frozen=True)
class Turns:
    """Leave `straights[0]` at `t[0]` and join `straights[1]` at `t[1]`, or the other way round.

    `signs` says for each of the two whether t rises as it is driven. `angles` are to the left.
    """

    straights: Indices
    t: Values
    signs: Indices
    angles: Values
    radii: Values

    def __len__(self) -> int:
        return len(self.angles)

    def __getitem__(self, chosen: Flags | Indices) -> Turns:
        return Turns(*(getattr(self, each.name)[..., chosen] for each in fields(self)))

    def __add__(self, other: Turns) -> Turns:
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return Turns(*(np.concatenate(pair, axis=-1) for pair in pairs))


def turns(straights: Straights, space: FreeFloor) -> Turns:
    corners = _corners(straights)
    if space.vehicle.turn_radius:
        return _arcs(corners, space.vehicle.turn_radius, straights, space)[1]
    spinning = _within(corners, straights, space)
    one = corners[spinning]
    # The vehicle can go on in reverse, so the smaller of a crossing's two angles decides.
    angles = np.angle(np.exp(2j * one.angles)) / 2
    at = straights.at(one.straights[0], one.t[0])
    spinning[spinning] = spins_fit(space, at, straights.directions[one.straights[0]], angles)
    found, left = corners[spinning], corners[~spinning]
    for widths in _TIGHT_RADII:
        fitting, arcs = _arcs(left, widths * space.vehicle.width, straights, space)
        found, left = found + arcs, left[~fitting]
    return found


def spins_fit(space: FreeFloor, points: Points, directions: Points, angles: Values) -> Flags:
    """Between two poses that fit, only the corners sweep new floor: each a sector."""
    vehicle, room = space.vehicle, space.clearance(points, 2 * space.vehicle.spin_radius)
    fits = room >= vehicle.spin_radius + SAMPLING_ERROR
    doubtful = np.flatnonzero(~fits & (room >= space.half_width))
    spokes = directions[doubtful, None] * np.exp(1j * angles[doubtful, None] * _ARC_POINTS)
    middles, fits[doubtful] = points[doubtful, None], True
    for x, y in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        rim = middles + spokes * complex(x * vehicle.length, y * vehicle.width) / 2
        fits[doubtful] &= _clear(space, np.c_[middles, rim])
    return fits


def arcs_fit(
    space: FreeFloor, starts: Points, directions: Points, angles: Values, radii: Values
) -> Flags:
    """Between two poses that fit, a ring: from the inner side's middle to the outer corners."""
    vehicle = space.vehicle
    centres = starts + 1j * np.sign(angles) * directions * radii
    spokes, inner = (starts - centres) / radii, np.maximum(radii - vehicle.width / 2, 0)
    outer = radii + vehicle.width / 2 + 0.5j * vehicle.length

    def arc(radius: Values, overshoot: Values | float = 0.0) -> Points:
        extra = np.sign(angles) * overshoot
        sweep = (angles + 2 * extra)[:, None] * _ARC_POINTS - extra[:, None]
        return np.asarray(centres[:, None] + (spokes * radius)[:, None] * np.exp(1j * sweep))

    course = arc(radii)
    room = (
        space.clearance(course.ravel(), 2 * vehicle.spin_radius)
        .reshape(course.shape)
        .min(axis=1, initial=np.inf)
    )
    step = np.abs(angles) * radii * _ARC_POINTS[1]
    fits = room >= vehicle.spin_radius + SAMPLING_ERROR + step / 2
    doubtful = ~fits & (room >= space.half_width)
    # The rim's chords must not cut inside the circle that the corners draw.
    chord_angles = (np.abs(angles) + 2 * np.angle(outer)) * _ARC_POINTS[1]
    rim = arc(np.abs(outer) / np.cos(chord_angles / 2), np.asarray(np.angle(outer), dtype=float))
    fits[doubtful] = _clear(space, np.c_[rim, arc(inner)[:, ::-1]][doubtful])
    return np.asarray(fits)


def _clear(space: FreeFloor, outlines: Points) -> Flags:
    shapes: NDArray[Any] = np.asarray(shapely.polygons(xy(outlines)))
    return space.clear(shapes, space.vehicle.clearance - SNUG)


def _corners(straights: Straights) -> Turns:
    """The four sharp turns at each crossing."""
    shapes = straights.shapes
    a, b = shapely.STRtree(shapes).query(shapes, "intersects")
    skew = (straights.directions[b] * np.conj(straights.directions[a])).imag
    crossing = (a < b) & (np.abs(skew) > _GENTLEST)
    a, b, skew = a[crossing], b[crossing], skew[crossing]
    t = np.stack(
        [
            straights.local(b, straights.origins[a]).imag / skew,
            -straights.local(a, straights.origins[b]).imag / skew,
        ]
    )
    pairs, t = np.repeat(np.stack([a, b]), 4, axis=1), np.repeat(t, 4, axis=1)
    signs = np.tile([[1, 1, -1, -1], [1, -1, 1, -1]], len(a))
    arriving, leaving = straights.directions[pairs] * signs
    return Turns(pairs, t, signs, np.angle(leaving * np.conj(arriving)), np.zeros(4 * len(a)))


def _arcs(
    corners: Turns, radius: float, straights: Straights, space: FreeFloor
) -> tuple[Flags, Turns]:
    """Which of the corners can be rounded to this radius, and those arcs."""
    tangent = radius * np.tan(np.abs(corners.angles) / 2)
    t = corners.t + corners.signs * tangent * [[-1], [1]]
    arcs = Turns(corners.straights, t, corners.signs, corners.angles, np.full(len(corners), radius))
    fitting = _within(arcs, straights, space) & (np.abs(arcs.angles) <= _SHARPEST_ARC)
    one = arcs[fitting]
    starts = straights.at(one.straights[0], one.t[0])
    arriving = straights.directions[one.straights[0]] * one.signs[0]
    fitting[fitting] = arcs_fit(space, starts, arriving, one.angles, one.radii)
    return fitting, arcs[fitting]


def _within(turns: Turns, straights: Straights, space: FreeFloor) -> Flags:
    """Whether the vehicle fits on both straights where the turn touches them."""
    low, high = straights.low[turns.straights], straights.high[turns.straights]
    inside = (turns.t >= low + space.half_length) & (turns.t <= high - space.half_length)
    return np.asarray(inside.all(axis=0))

"""The aisles of a floor that names nothing to serve: the middle between each two facing sides."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from spdp_cad.lanes.roadmap.passages import Passages, gaps
from spdp_cad.lanes.roadmap.plane import (
    Indices,
    Nearest,
    Points,
    between_axes,
    lines,
    points_of,
    unit,
    xy,
)
from spdp_cad.lanes.roadmap.space import FreeFloor
from spdp_cad.lanes.roadmap.straights import ASKEW, Straights, taking
from spdp_cad.lanes.roadmap.wings import Wings
from spdp_cad.lanes.service.stretches import WantedLine
from spdp_cad.model.occupancy import SPECK

_SHORTEST = 2.0
"""The middle of an aisle is at least this long, and as long as the aisle is wide."""
_FEWEST_PASSAGES = 3
_BAY, _BREAK = 3.2, 1.3
"""A break in its sides ends no aisle if it is as short as a rack's bay, or so many widths."""
_LEG, _DEEPEST_RACK = 0.25, 1.5
_IN_A_ROW = 0.12
_CENTRED = 0.12
_SIDESTEP = 0.05


def every_aisle(space: FreeFloor, wings: Wings) -> list[WantedLine]:
    """They are found as if there were no specks, and then moved aside of those."""
    plain = FreeFloor(_plain_floor(space, wings), space.vehicle)
    nothing = np.zeros(0, complex)
    passages, _ = gaps(plain, wings, nothing, nothing)
    middles = _middles(passages, taking(passages, Straights(), plain), plain)
    return [_past_specks(start, end, half, space) for start, end, half in middles]


def _middles(
    passages: Passages, straights: Straights, space: FreeFloor
) -> Iterator[tuple[complex, complex, float]]:
    """The ends and half the width of each long row of passages. A passage is in only one."""
    halves, left = space.clearance(passages.middles), np.ones(len(passages), dtype=bool)
    for index in range(len(straights)):
        origin, direction = straights.origins[index], straights.directions[index]
        local = (passages.middles - origin) / direction
        first = straights.low[index] + space.vehicle.spin_radius + space.vehicle.turn_radius
        last = straights.high[index] - space.vehicle.spin_radius - space.vehicle.turn_radius
        taken = left & (np.abs(local.imag) <= passages.slack)
        taken &= between_axes(passages.directions, direction) <= ASKEW
        own = np.flatnonzero(taken & (first <= local.real) & (local.real <= last))
        own = own[np.argsort(local.real[own])]
        bridged = np.maximum(_BAY, _BREAK * 2 * np.minimum(halves[own[1:]], halves[own[:-1]]))
        for row in np.split(own, np.flatnonzero(np.diff(local.real[own]) > bridged) + 1):
            if len(row) < _FEWEST_PASSAGES:
                continue
            start, end = (origin + direction * local.real[row[[0, -1]]]).tolist()
            if abs(end - start) >= max(_SHORTEST, 2 * np.median(halves[row])):
                left[row] = False
                yield start, end, float(halves[row].min())


def _past_specks(start: complex, end: complex, half: float, space: FreeFloor) -> WantedLine:
    """The clear line that is nearest to the middle. If there is none, the lane may weave."""
    along, room = (end - start) / abs(end - start), max(half - space.half_width, _CENTRED)
    asides = 1j * along * np.outer(np.arange(0, room, _SIDESTEP), [1, -1]).ravel()
    length = abs(end - start) + 2 * space.half_length
    behind = start + asides - along * space.half_length
    clear = space.ahead(behind, np.full(len(asides), along), space.half_width, length) >= length
    aside = complex(asides[clear.argmax()])
    return WantedLine("the aisle", start + aside, end + aside, _CENTRED if clear.any() else room)


def _plain_floor(space: FreeFloor, wings: Wings) -> shapely.Geometry:
    """Without its specks, and without the racks of which a laser sees only the legs."""
    rings = shapely.get_rings(shapely.get_parts(space.free))
    spots = np.asarray(shapely.polygons(rings[shapely.length(rings) <= 4 * _LEG]))
    if not len(spots):
        return space.free
    whole = shapely.union_all([space.free, *spots[shapely.length(spots) <= 4 * SPECK]])
    return whole - shapely.union_all(_bays(points_of(shapely.centroid(spots)), wings))


def _bays(legs: Points, wings: Wings) -> NDArray[Any]:
    """A frame is two legs, square to the building. A bay is two like frames, face to face."""
    one, other = legs[_pairs(legs, _DEEPEST_RACK)]
    across = np.abs(xy((other - one) / wings.at(one)))
    square = across.min(axis=1) <= _IN_A_ROW
    middles, halves = ((one + other) / 2)[square], ((other - one) / 2)[square]
    a, b = _pairs(middles, _BAY)
    alike = np.abs(halves[a][:, None] - halves[b][:, None] * [1, -1]).min(axis=1) <= _IN_A_ROW
    facing = np.abs(((middles[b] - middles[a]) / unit(halves[a])).real) <= _IN_A_ROW
    a, b = a[alike & facing], b[alike & facing]
    depth = np.abs(halves[a]) + _LEG / 2
    return np.asarray(shapely.buffer(lines(middles[a], middles[b]), depth, cap_style="flat"))


def _pairs(points: Points, within: float) -> Indices:
    return np.asarray(Nearest(points).tree.query_pairs(within, output_type="ndarray").T)

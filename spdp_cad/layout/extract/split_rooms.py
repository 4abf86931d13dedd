"""Doubting the gates that were closed where there may be no wall at all."""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import NDArray

from spdp_cad.errors import Finding
from spdp_cad.layout.extract.shapes import Geometries, point_of, spots
from spdp_cad.layout.extract.sheet import Floats
from spdp_cad.text import place

_MOSTLY = 0.7
_THICKEST_METRES = 1.0


def split_rooms(
    rooms: Geometries, named: NDArray[np.bool_], spans: Floats, middles: Floats, metre: float
) -> tuple[Finding, ...]:
    """Among named rooms, a nameless one that is all gate on one side is a bay, or half a room."""
    if not len(spans) or not len(rooms) or named.mean() < _MOSTLY:
        return ()
    reach = _THICKEST_METRES * metre
    gate, room = shapely.STRtree(rooms).query(spots(middles), "dwithin", reach)
    for index in np.unique(gate[~named[room]]):
        sides = room[gate == index]
        if len(sides) != 2:
            continue
        first, second = rooms[sides]
        frontage = first.exterior.intersection(second.buffer(1.1 * first.distance(second))).length
        if _MOSTLY * frontage < spans[index] < frontage / _MOSTLY:
            location = point_of(middles[index])
            message = (
                f"A room with no name is parted from its neighbour only by an opening, at "
                f"{place(location)}. If the two are one room, lower --door-width."
            )
            return (Finding("reading-ambiguous", message, "warning", location),)
    return ()

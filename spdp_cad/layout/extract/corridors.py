"""Corridors between walls: rooms like any other, until a vehicle needs them to drive in."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from spdp_cad.layout.extract.candidate import Candidate
from spdp_cad.layout.extract.shapes import Shape, as_array, polygons_of, room_side, widths
from spdp_cad.layout.extract.sheet import Sheet
from spdp_cad.layout.extract.vocabulary import Wording, is_corridor

_REASON = "a corridor, left free for the vehicle"


def without_corridors(sheet: Sheet, candidate: Candidate) -> Candidate:
    """With them as departments, every boundary is a wall, and no vehicle fits anywhere."""
    corridors = [shape for plan in candidate.plans for shape in _corridors(sheet, plan)]
    return replace(
        candidate,
        plans=tuple(tuple(x for x in plan if x not in corridors) for plan in candidate.plans),
        dropped=(*candidate.dropped, *((shape, _REASON) for shape in corridors)),
    )


def _corridors(sheet: Sheet, rooms: tuple[Shape, ...]) -> list[Shape]:
    """Long rooms that are called corridors, or are nameless, narrow and lead past several."""
    polygons = as_array(polygons_of(rooms))
    side, width = room_side(polygons), widths(polygons)
    near, _ = shapely.STRtree(polygons).query(polygons, "dwithin", 0.1 * side)
    neighbours = np.bincount(near) - 1
    slenderness = shapely.area(polygons) / width**2
    found = []
    for index, own in enumerate(sheet.labels.within(list(polygons))):
        words = [label.text for label in own if sheet.labels.wording(label) == Wording.WORDS]
        if any(map(is_corridor, words)):
            corridor = slenderness[index] > 5 and neighbours[index] >= 2
        else:
            narrow = slenderness[index] > 8 and width[index] < 0.6 * side
            corridor = not words and narrow and neighbours[index] >= 4
        if corridor:
            found.append(rooms[index])
    return found if len(found) < len(rooms) / 2 else []

"""The floor that serves only to get about on."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.departments import tuning
from spdp_cad.departments.nesting import FRAME
from spdp_cad.departments.shapes import Candidate, room_side
from spdp_cad.departments.sheet import Sheet
from spdp_cad.departments.sifting import AISLE
from spdp_cad.departments.texts import Wording, wording
from spdp_cad.departments.uses import is_open_plan, use_of
from spdp_cad.floor.plane import polygons_in
from spdp_cad.geometry.polygons import Geometries, Mask, as_array, widths
from spdp_cad.model import Department, Floor


def corridors_of(
    sheet: Sheet, candidate: Candidate, rooms: Geometries, names: Sequence[str]
) -> tuple[Polygon, ...]:
    """Those among the rooms, and those that were never taken for departments."""
    found = []
    # In a block layout, a lane may run on any boundary, and so needs no corridor.
    if candidate.ways == ["walls"] or sheet.settings.on_floor:
        found += list(rooms[_are_corridors(rooms, names, sheet.floor.metre, candidate.drawn)])
    for shape, reason in candidate.dropped.items():
        if reason == AISLE or (reason == FRAME and shape.entered):
            inside = rooms[shapely.intersects(shape.polygon, rooms)]
            found += list(polygons_in(shape.polygon - shapely.union_all(inside)))
    return tuple(found)


def is_thoroughfare(room: Department, floor: Floor | None) -> bool:
    """Whether others are reached through it: it is called so, or many doors open onto it."""
    if floor is None or is_open_plan(room.name):
        return is_open_plan(room.name)
    doors = as_array(shapely.LineString(door.jambs) for door in floor.doors)
    onto = shapely.dwithin(room.polygon.exterior, doors, tuning.THICKEST_WALL * floor.metre)
    return bool(onto.sum() >= tuning.THOROUGHFARE)


def _are_corridors(rooms: Geometries, names: Sequence[str], metre: float, drawn: bool) -> Mask:
    """Long rooms that are called corridors, or are nameless, narrow and lead past several."""
    width = widths(rooms)
    near, _ = shapely.STRtree(rooms).query(rooms, "dwithin", tuning.THICKEST_WALL * metre)
    neighbours, slenderness = np.bincount(near) - 1, shapely.area(rooms) / width**2
    called = np.array([use_of(name) == "corridor" for name in names])
    corridors = called & (slenderness > tuning.NAMED_CORRIDOR) & (neighbours > 1)
    if not drawn:
        narrow = (slenderness > tuning.CORRIDOR) & (width < tuning.APART * room_side(rooms))
        nameless = [wording(name) < Wording.WORDS for name in names]
        corridors |= narrow & (neighbours > tuning.FEW) & nameless
    return np.asarray(corridors & (corridors.mean() < 1 / 2))

"""Doors that are added to the surveyed floor, or closed in it."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.edits.misfits import MisfitError, Report, fitting
from spdp_cad.model import Floor
from spdp_cad.model.floor import Door
from spdp_cad.settings.edit import Edit
from spdp_cad.units import THICKEST_WALL_METRES

_SLIT = 0.001
_SPARE = 0.02
"""Metres by which a new opening reaches past the faces of its wall."""
_AT_THE_DOOR = 0.5
"""Metres by which a door may have moved, and still be the one that was closed."""
_PARALLEL = 0.2
"""The sine of the largest angle between a door and the wall that it is in."""


def with_doors_added(floor: Floor, edits: Sequence[Edit], report: Report) -> Floor:
    for edit in (edit for edit in edits if edit.do == "door"):
        with fitting(edit, report):
            floor = _opened(floor, edit)
    return floor


def with_doors_closed(floor: Floor, edits: Sequence[Edit], report: Report) -> Floor:
    """A door that is added later in the same place stays open."""
    for index, edit in enumerate(edits):
        if edit.do == "close-door":
            later = [shapely.LineString(each.points) for each in edits[index:] if each.do == "door"]
            at = shapely.Point(edit.points[0])
            if not shapely.dwithin(later, at, _AT_THE_DOOR * floor.metre).any():
                with fitting(edit, report):
                    floor = _closed(floor, edit)
    return floor


def _opened(floor: Floor, edit: Edit) -> Floor:
    one, other = (complex(*point) for point in edit.points)
    reach, spare = THICKEST_WALL_METRES * floor.metre, _SPARE * floor.metre
    solids = _parts(floor.walls), _parts(floor.obstacles)
    if not any(shapely.dwithin(s, shapely.LineString(edit.points), reach).any() for s in solids):
        raise MisfitError("no wall or fence is there")
    low, high = (
        _faces(solids[0], one, other, reach) or _faces(solids[1], one, other, reach) or (0, 0)
    )
    slot = _strip(one, other, low - spare, high + spare)
    aside = _across(one, other)
    left, right = (end + aside * (low + high) / 2 for end in (one, other))
    beyond = [(left + right) / 2 + aside * side * (high - low + reach) for side in (-1, 1)]
    indoors = [floor.building.contains(shapely.Point(_xy(point))) for point in beyond]
    door = Door((_xy(left), _xy(right)), high - low, outer=sum(indoors) == 1)
    jambs = [
        shapely.LineString([_xy(end + aside * low), _xy(end + aside * high)])
        for end in (one, other)
        if high > low
    ]
    opening = slot.intersection(floor.building)
    return dataclasses.replace(
        floor,
        walls=shapely.MultiLineString([*_less(solids[0], slot), *jambs]),
        obstacles=shapely.GeometryCollection(list(_less(solids[1], slot))),
        free=_areas(floor.free.union(opening)),
        doors=(*(each for each in floor.doors if not _line(each).intersects(slot)), door),
    )


def _closed(floor: Floor, edit: Edit) -> Floor:
    at = shapely.Point(edit.points[0])
    door = min(floor.doors, key=lambda each: _line(each).distance(at), default=None)
    if door is None or _line(door).distance(at) > _AT_THE_DOOR * floor.metre + door.depth:
        raise MisfitError("no door is there")
    half = max(door.depth, _SLIT * floor.metre) / 2
    leaf = _strip(complex(*door.jambs[0]), complex(*door.jambs[1]), -half, half)
    lines = leaf.exterior if door.depth else _line(door)
    # A jamb is only as exact as the survey, and no crack may be left beside it.
    plug = leaf.union(_line(door).buffer(_SPARE * floor.metre, cap_style="square"))
    return dataclasses.replace(
        floor,
        walls=shapely.MultiLineString([*_parts(floor.walls), shapely.LineString(lines.coords)]),
        free=_areas(floor.free.difference(plug)),
        doors=tuple(each for each in floor.doors if each is not door),
    )


def _faces(
    solids: np.ndarray, one: complex, other: complex, reach: float
) -> tuple[float, float] | None:
    """How far to either side of the door's line the faces of its wall lie."""
    inset = (other - one) / 10
    strip = _strip(one + inset, other - inset, -reach, reach)
    near = solids[shapely.intersects(solids, strip)]
    lines = np.where(shapely.get_dimensions(near) == 2, shapely.boundary(near), near)
    xy, line = shapely.get_coordinates(
        _parts(shapely.intersection(lines, strip)), return_index=True
    )
    offsets = ((xy[:, 0] + 1j * xy[:, 1] - one) / _across(one, other)).real
    steps = np.hypot(*np.diff(xy, axis=0).T)
    along = (np.diff(line) == 0) & (np.abs(np.diff(offsets)) < _PARALLEL * steps)
    found = np.append(offsets[:-1][along], offsets[1:][along])
    return (float(found.min()), float(found.max())) if len(found) else None


def _less(shapes: np.ndarray, slot: BaseGeometry) -> np.ndarray:
    shapes = shapes.copy()
    hit = shapely.intersects(shapes, slot)
    shapes[hit] = shapely.difference(shapes[hit], slot)
    return _parts(shapes)


def _parts(shapes: BaseGeometry | np.ndarray) -> np.ndarray:
    parts = shapely.get_parts(shapely.get_parts(shapes))
    return np.asarray(parts[~shapely.is_empty(parts)])


def _areas(shape: BaseGeometry) -> shapely.MultiPolygon:
    return shapely.MultiPolygon([part for part in _parts(shape) if part.area])


def _strip(one: complex, other: complex, low: float, high: float) -> shapely.Polygon:
    aside = _across(one, other)
    corners = one + aside * low, other + aside * low, other + aside * high, one + aside * high
    return shapely.Polygon(map(_xy, corners))


def _across(one: complex, other: complex) -> complex:
    return 1j * (other - one) / abs(other - one)


def _line(door: Door) -> shapely.LineString:
    return shapely.LineString(door.jambs)


def _xy(point: complex) -> tuple[float, float]:
    return point.real, point.imag

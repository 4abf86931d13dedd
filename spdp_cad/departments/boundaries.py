"""Lines that bound departments, though the floor does not take them for walls."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Collection
from typing import Any

import shapely

from spdp_cad.departments import tuning
from spdp_cad.departments.sheet import Sheet
from spdp_cad.floor.survey import survey
from spdp_cad.geometry.polygons import as_array, hull
from spdp_cad.model import Drawing, Floor, Point
from spdp_cad.model.floor import Door
from spdp_cad.settings import Settings
from spdp_cad.units import Length


def is_miniature(sheet: Sheet, layers: Collection[str]) -> bool:
    """Whether these lines are too small for a building in any unit, as a mere sketch may be."""
    return 0 < _span(sheet, layers) < tuning.SMALLEST_PLAN


def floor_between(sheet: Sheet, layers: Collection[str]) -> Floor:
    """The floor that there would be if these layers were called walls, and nothing else drawn."""
    curves = tuple(
        dataclasses.replace(x, layer="walls", dashed=x.dashed and sheet.role(x) != "marking")
        for x in sheet.on(layers)
        if sheet.role(x) != "annotation"
    )
    units, door_width = sheet.settings.units, sheet.settings.door_width
    if not is_miniature(sheet, layers):
        drawing = dataclasses.replace(sheet.drawing, curves=curves, hidden_curves=())
        return survey(drawing, Settings(units=units, door_width=door_width))
    # A power of two, so that the coordinates come back exactly as they were drawn.
    metre = 2.0 ** round(math.log2(sheet.floor.metre * _span(sheet, layers) / tuning.USUAL_PLAN))
    curves = tuple(
        dataclasses.replace(curve, points=tuple(_times(point, 1 / metre) for point in curve.points))
        for curve in curves
    )
    widest = door_width and Length(door_width.in_units(units or sheet.drawing.units) / metre, "m")
    floor = survey(Drawing(curves=curves), Settings(units="m", door_width=widest))

    def back(shape: Any) -> Any:
        return shapely.transform(shape, lambda points: points * metre)

    return Floor(
        units=None,
        metre=metre,
        roles=floor.roles,
        walls=back(floor.walls),
        obstacles=shapely.GeometryCollection(),
        markings=back(floor.markings),
        building=back(floor.building),
        plans=tuple(map(back, floor.plans)),
        free=back(floor.building),
        doors=tuple(
            Door((_times(x.jambs[0], metre), _times(x.jambs[1], metre)), x.depth * metre, x.outer)
            for x in floor.doors
        ),
    )


def _span(sheet: Sheet, layers: Collection[str]) -> float:
    """In metres."""
    radius = shapely.minimum_bounding_radius(
        hull(as_array(sheet.extent(name)[0] for name in layers))
    )
    return float(2 * radius / sheet.floor.metre)


def _times(point: Point, factor: float) -> Point:
    return point[0] * factor, point[1] * factor

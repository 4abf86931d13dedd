"""What a drawing unit is, judged by the size of the building."""

from __future__ import annotations

import math
from collections.abc import Sequence

import shapely
from shapely import Polygon

from spdp_cad.errors import Finding
from spdp_cad.geometry.polygons import typical_side
from spdp_cad.stages import Context
from spdp_cad.text import number
from spdp_cad.units import METRES_PER_UNIT

_BUILDING_METRES = (4.0, 3000.0)
_DEPARTMENT_METRES = (1.0, 300.0)
_USUAL_DEPARTMENT_METRES = 7.0
_VAST_DEPARTMENT_METRES = 60.0
_COMMON_UNITS = ("m", "cm", "mm")


def plausible(units: str, extent: float, side: float) -> bool:
    """Whether a building and its typical department could be that many units across."""
    metres = METRES_PER_UNIT[units]
    return (
        _BUILDING_METRES[0] <= extent * metres <= _BUILDING_METRES[1]
        and _DEPARTMENT_METRES[0] <= side * metres <= _DEPARTMENT_METRES[1]
    )


def likely_units(extent: float, side: float) -> str | None:
    """The metric unit that makes the departments most like real ones."""
    return min(
        (units for units in _COMMON_UNITS if plausible(units, extent, side)),
        key=lambda units: abs(math.log(side * METRES_PER_UNIT[units] / _USUAL_DEPARTMENT_METRES)),
        default=None,
    )


def doubt_units(units: str | None, polygons: Sequence[Polygon], context: Context) -> None:
    """Say so where a drawing's header names no unit, or one that cannot be right."""
    left, bottom, right, top = shapely.total_bounds(polygons)
    extent, side = max(right - left, top - bottom), typical_side(polygons)
    # CAD's default template says inches, and many draw millimetres in it.
    templated = units == "in" and side * METRES_PER_UNIT["in"] > _VAST_DEPARTMENT_METRES
    # Doors and walls tell feet from metres, which the size of a building cannot.
    surveyed = context.floor.units if context.floor and context.floor.doors else None
    if surveyed is not None and not plausible(surveyed, extent, side):
        surveyed = None
    unscaled = context.floor and context.floor.doors and context.floor.units is None
    agreed = surveyed in (None, units) and not (templated or unscaled)
    if units and agreed and plausible(units, extent, side):
        return
    likely = "mm" if templated and plausible("mm", extent, side) else likely_units(extent, side)
    if surveyed not in (None, units) or (unscaled and likely == units):
        likely = surveyed
    advice = "State the right unit with --units" + (
        f", probably --units {likely}." if likely else "."
    )
    if units is None:
        message = f"The drawing declares no unit, so lengths are in drawing units. {advice}"
        context.report(Finding("units-unknown", message, "info"))
        return
    metres = METRES_PER_UNIT[units]
    message = (
        f"The drawing declares {units}, which makes the building {number(extent * metres)} m long "
        f"and a typical department {number(side * metres)} m across. {advice}"
    )
    context.report(Finding("units-doubtful", message))

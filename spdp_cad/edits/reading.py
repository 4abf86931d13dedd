"""The edits that amount to options: the scale, the plan, and what a whole layer holds."""

from __future__ import annotations

import math
from collections.abc import Iterable

import shapely

from spdp_cad.edits.misfits import MisfitError, Report, fitting
from spdp_cad.floor.layers import layer_names
from spdp_cad.model import Drawing
from spdp_cad.model.occupancy import is_map
from spdp_cad.settings import Settings
from spdp_cad.settings.edit import LAYER_ROLES, Edit
from spdp_cad.units import METRES_PER_UNIT, Length, parse_unit

_MEASURING_ERROR = 0.03
"""A scale this near to a common unit is that unit."""
_COMMON_UNITS = ("mm", "cm", "dm", "m", "in", "ft")


def reading_settings(settings: Settings, drawing: Drawing, report: Report) -> Settings:
    """Of two edits about one thing the later holds. An option that is given holds over both."""
    last = {(edit.do, edit.layer): edit for edit in settings.edit_list}
    for edit in last.values():
        with fitting(edit, report):
            if edit.do == "scale" and settings.units is None:
                if is_map(drawing) and drawing.units:
                    raise MisfitError("a map has its scale from 'resolution' in its YAML file")
                settings = settings.replace(units=_measured_unit(edit))
            elif edit.do == "plan" and settings.window is None and settings.plan is None:
                settings = settings.replace(window=_window(edit, drawing))
            elif edit.do == "layer" and edit.role in LAYER_ROLES:
                _check_layer(edit, drawing)
                settings = with_more(settings, LAYER_ROLES[edit.role], [str(edit.layer)])
    return settings


def with_more(settings: Settings, option: str, names: Iterable[str]) -> Settings:
    """With these among the values of a repeatable option, each once."""
    return settings.replace(**{option: tuple(dict.fromkeys((*getattr(settings, option), *names)))})


def _measured_unit(edit: Edit) -> str:
    metres = Length.parse(str(edit.length)).in_units("m") / math.dist(*edit.points)
    for unit in _COMMON_UNITS:
        if math.isclose(metres, METRES_PER_UNIT[unit], rel_tol=_MEASURING_ERROR):
            return unit
    try:
        return parse_unit(f"{metres:.6g}m")
    except ValueError as error:
        raise MisfitError("no drawing has such a scale") from error


def _window(edit: Edit, drawing: Drawing) -> tuple[float, ...]:
    left, bottom, right, top = window = shapely.MultiPoint(edit.points).bounds
    points = (point for curve in drawing.curves for point in curve.points)
    if not any(left <= x <= right and bottom <= y <= top for x, y in points):
        raise MisfitError("nothing is drawn there")
    return window


def _check_layer(edit: Edit, drawing: Drawing) -> None:
    if edit.layer not in layer_names(drawing) or not any(
        curve.layer == edit.layer for curve in (*drawing.curves, *drawing.hidden_curves)
    ):
        raise MisfitError("nothing is drawn on that layer")

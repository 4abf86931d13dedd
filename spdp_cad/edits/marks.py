"""Keep-outs and required lanes, as shapes on layers of our own that the site's rules then name."""

from __future__ import annotations

import dataclasses

import shapely

from spdp_cad.edits.misfits import MisfitError, Report, fitting
from spdp_cad.edits.reading import with_more
from spdp_cad.model import Curve, Drawing, Floor
from spdp_cad.settings import Settings
from spdp_cad.settings.edit import Edit

OURS = "<edits> "
"""No layer of a drawing starts so: CAD allows no angle brackets in a name."""
_LAYERS = {"keep-out": "keep-out", "forbid": "keep-out", "require": "lanes"}
_OPTIONS = {"keep-out": "keep_out_layer", "lanes": "existing_layer"}


def own_layer(what: str) -> str:
    return OURS + what


def without_marks(drawing: Drawing) -> Drawing:
    """A drawing may go through the stages twice."""
    if not drawing.hidden_curves or not drawing.hidden_curves[-1].layer.startswith(OURS):
        return drawing
    kept = tuple(curve for curve in drawing.hidden_curves if not curve.layer.startswith(OURS))
    return dataclasses.replace(drawing, hidden_curves=kept)


def unmarked(settings: Settings) -> Settings:
    """The options that are stored with a path name our layers, before those are there again."""
    own = {
        option: tuple(name for name in getattr(settings, option) if not name.startswith(OURS))
        for option in _OPTIONS.values()
    }
    if settings.existing_layer and not own["existing_layer"]:
        settings = settings.replace(keep_existing=None, existing_cost=None)
    return settings.replace(**own)


def with_marks(
    drawing: Drawing, floor: Floor, settings: Settings, report: Report
) -> tuple[Drawing, Settings]:
    """They are hidden curves, which only the option that names their layer sees."""
    marks = []
    for edit in (edit for edit in settings.edit_list if edit.do in _LAYERS):
        with fitting(edit, report):
            if settings.on_floor:
                _check(edit, floor)
            marks.append(Curve(edit.points, edit.do == "keep-out", own_layer(_LAYERS[edit.do])))
    layers = {mark.layer for mark in marks}
    if own_layer("lanes") in layers:
        # A lane that is only wanted is not built yet, and costs what any other does.
        cost = settings.existing_cost if settings.existing_layer else 1.0
        settings = settings.replace(keep_existing=True, existing_cost=cost)
    for what, option in _OPTIONS.items():
        settings = with_more(settings, option, layers & {own_layer(what)})
    if marks:
        drawing = dataclasses.replace(drawing, hidden_curves=(*drawing.hidden_curves, *marks))
    return drawing, settings


def _check(edit: Edit, floor: Floor) -> None:
    line = shapely.LineString(edit.points)
    if edit.do == "require" and not floor.free.covers(line):
        raise MisfitError("it leaves the free floor")
    if not floor.building.intersects(line.convex_hull):
        raise MisfitError("it lies outside the building")

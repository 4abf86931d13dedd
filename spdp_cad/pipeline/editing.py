"""Where the user's edits come in, between the stages. Without edits, nothing here changes a run."""

from __future__ import annotations

import dataclasses
import os
from typing import TYPE_CHECKING

from spdp_cad.errors import Finding, InputError
from spdp_cad.model import Drawing, Floor, Layout, Plan, Problem, Stop
from spdp_cad.pipeline.memory import understanding
from spdp_cad.pipeline.record import RunRecord
from spdp_cad.settings import Settings
from spdp_cad.settings.edit import LAYER_ROLES
from spdp_cad.settings.edits_file import usual_place
from spdp_cad.stages import Context

if TYPE_CHECKING:
    from spdp_cad.edits.roles import Survey
    from spdp_cad.pipeline.laying_out import Polygons

    Source = Drawing | Polygons

_SET_BY_EDITS = (
    *LAYER_ROLES.values(),
    *("units", "window", "skip", "keep_out_layer"),
    *("existing_layer", "existing_cost", "keep_existing"),
)


def begin_edits(record: RunRecord, source: Source) -> Source:
    """Says whether edits are used, and turns those that amount to options into them."""
    settings = record.settings
    if not settings.edit_list:
        if isinstance(source, Drawing) and settings.edits is None:
            _mention_unused(record, source)
        return source
    if not isinstance(source, Drawing):
        raise InputError("drawing-needed", "--edits corrects a drawing, and none is given.")
    from spdp_cad.edits.marks import unmarked, without_marks
    from spdp_cad.edits.reading import reading_settings

    whence = f"'{os.path.basename(settings.edits)}'" if settings.edits else "its lanes' record"  # noqa: PTH119
    message = f"The drawing is read under the edits in {whence} ({len(settings.edit_list)})."
    record.report([Finding("edits-used", message, "info")])
    record.settle(reading_settings(unmarked(settings), source, record.context.report))
    return without_marks(source)


def surveyed(record: RunRecord, drawing: Drawing, survey: Survey) -> Floor:
    from spdp_cad.edits.doors import with_doors_added
    from spdp_cad.edits.roles import OF_THE_SURVEY, edited_survey

    settings, report = record.settings, record.context.report
    floor = record.recall(
        "survey",
        understanding(settings, *OF_THE_SURVEY),
        lambda: edited_survey(drawing, settings, survey, report),
    )
    return record.recall(
        "doors",
        (floor, understanding(settings, "door")),
        lambda: with_doors_added(floor, settings.edit_list, report),
    )


def edited_layout(record: RunRecord, layout: Layout) -> Layout:
    floor, settings = record.plan.floor, record.settings
    if not settings.edit_list or floor is None:
        return layout
    from spdp_cad.departments.tolerance import default_tolerance
    from spdp_cad.edits.departments import edited_departments
    from spdp_cad.edits.reading import with_more

    departments, skipped = edited_departments(
        layout.departments, settings.edit_list, floor.metre, record.context.report
    )
    record.settle(with_more(settings, "skip", skipped))
    if departments and not layout.departments:
        tolerance = default_tolerance([each.polygon for each in departments])
        layout = dataclasses.replace(layout, tolerance=tolerance)
    return dataclasses.replace(layout, departments=departments)


def add_rules(record: RunRecord) -> None:
    """Only now are doors closed: a room with no way in would not be found."""
    drawing, found, settings = record.plan.drawing, record.plan.floor, record.settings
    if not settings.edit_list or drawing is None or found is None:
        return
    from spdp_cad.edits.doors import with_doors_closed
    from spdp_cad.edits.marks import with_marks

    edits, report = settings.edit_list, record.context.report
    key = found, understanding(settings, "door", "close-door")
    floor = record.recall("closing", key, lambda: with_doors_closed(found, edits, report))
    drawing, settings = with_marks(drawing, floor, settings, report)
    record.settle(settings)
    record.update(drawing=drawing, floor=floor)


def edited_stops(record: RunRecord) -> tuple[Stop, ...]:
    """A placed stop replaces the table's of that name."""
    if not record.settings.edit_list:
        return record.plan.stops
    from spdp_cad.edits.stops import placed_stops

    stops = (*record.plan.stops, *placed_stops(record.plan, record.context.report))
    return tuple({stop.name: stop for stop in stops}.values())


def edited_problem(problem: Problem, plan: Plan, context: Context) -> Problem:
    if not plan.settings.edit_list or plan.floor is None:
        return problem
    from spdp_cad.edits.directions import with_directions

    return with_directions(problem, plan.settings.edit_list, plan.floor.metre, context.report)


def as_edited(settings: Settings, earlier: Settings) -> Settings:
    """With what the same edits made of an earlier run's options."""
    if not settings.edit_list or settings.edit_list != earlier.edit_list:
        return settings
    return settings.replace(**{name: getattr(earlier, name) for name in _SET_BY_EDITS})


def _mention_unused(record: RunRecord, drawing: Drawing) -> None:
    if drawing.source and os.path.isfile(beside := usual_place(drawing.source)):  # noqa: PTH113
        message = (
            f"'{beside.name}' lies beside the drawing, and is not used. To get what the studio "
            "shows, give it to --edits."
        )
        record.report([Finding("edits-unused", message, "info")])

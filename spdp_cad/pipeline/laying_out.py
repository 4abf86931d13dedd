"""From a drawing to all that lanes are laid for: floor, departments, vehicle, stops and flows."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from spdp_cad import plugins
from spdp_cad.errors import Finding, InputError
from spdp_cad.model import Drawing, Floor, Layout, Stop
from spdp_cad.model.occupancy import is_map
from spdp_cad.pipeline import editing
from spdp_cad.pipeline.contracts import checked_layout
from spdp_cad.pipeline.memory import understanding
from spdp_cad.pipeline.record import RunRecord
from spdp_cad.settings import Settings
from spdp_cad.settings.contradictions import idle_without_drawing
from spdp_cad.stages import Context

if TYPE_CHECKING:
    from shapely import Polygon

    Polygons = Mapping[str, Polygon] | Iterable[Polygon]

_MAKING_THEM_MEET = ("repair", "grow")


def survey_floor(record: RunRecord, source: Drawing | Polygons) -> None:
    """The floor of a drawing. Lanes on it need its scale, and a vehicle."""
    settings = record.settings
    with record.stage("survey", "Surveying the floor"):
        if not isinstance(source, Drawing):
            if settings.on_floor:
                raise InputError(
                    "drawing-needed",
                    "Lanes on the floor keep clear of a drawing's walls, and plain polygons have "
                    "none. Give a drawing, or use solve.",
                )
            return
        if settings.keep_out_mask and (source.content is not None or not is_map(source)):
            message = (
                "--keep-out-mask does nothing here: it is for a map's YAML file. In a drawing, "
                "name the layer of the keep-outs with --keep-out-layer."
            )
            record.report([Finding("option-unused", message)])
        record.update(drawing=source)
        floor = editing.surveyed(record, source, _floor_of)
        record.update(floor=floor)
        if settings.on_floor:
            from spdp_cad.lanes.vehicles import read_vehicle

            record.report(floor.findings)
            if floor.units is None:
                raise InputError(
                    "units-needed",
                    "A vehicle has a size, and nothing tells this drawing's scale: its header "
                    "names no unit, and neither doors, walls nor dimensions settle one. State it "
                    "with --units, such as --units mm.",
                )
            record.update(vehicle=read_vehicle(floor.units, record.context))


def _floor_of(drawing: Drawing, settings: Settings) -> Floor:
    if is_map(drawing):
        from spdp_cad.maps.floor import map_floor

        return map_floor(drawing, settings)
    from spdp_cad.floor.survey import survey

    return survey(drawing, settings)


def find_departments(record: RunRecord, source: Drawing | Polygons, settings: Settings) -> None:
    """For lanes on their boundaries, they are made to meet. On the floor they stay as drawn."""
    floor = record.plan.floor
    if settings.on_floor and floor is not None:
        settings = settings.replace(units=floor.units)
    context = dataclasses.replace(record.context, settings=settings)
    if is_map(record.plan.drawing) and not settings.layer:
        if not settings.on_floor:
            raise InputError(
                "no-departments",
                "A map shows free floor, and no departments whose boundaries a path could follow. "
                "Use spdp-cad route, or add --lanes floor --shape tree.",
            )
        record.update(layout=editing.edited_layout(record, Layout((), settings.units)))
        return
    with record.stage("extract", "Finding the departments"):
        try:
            if isinstance(source, Drawing):
                key = floor, understanding(settings)
                layout = record.recall("extract", key, lambda: _extracted(record, source, context))
            else:
                from spdp_cad.departments.intake import layout_of_polygons

                record.report(idle_without_drawing(settings))
                layout = checked_layout(layout_of_polygons(source), None, context, None)
        except InputError as error:
            # Stops and racks need no departments, and edits may draw them.
            is_drawn = any(edit.do == "department" for edit in settings.edit_list)
            is_spared = is_drawn or (settings.on_floor and not settings.layer)
            if error.finding.code != "no-departments" or not is_spared:
                raise
            layout = Layout((), settings.units or (floor.units if floor else None))
        layout = editing.edited_layout(record, layout)
        record.update(layout=layout)
        if not layout.departments:
            if settings.on_floor:
                return
            raise InputError("no-departments", "The edits leave no department. Draw one.")
    with record.stage("refine", "Making the departments meet"):
        for name in (*settings.refiner, *(() if settings.on_floor else _MAKING_THEM_MEET)):
            refiner = plugins.find("refiner", name)
            layout = record.call(refiner, "refine", layout, context, returns=Layout)
            if not refiner.built_in:
                layout = checked_layout(layout, None, context, refiner)
            record.update(layout=layout)


def _extracted(record: RunRecord, drawing: Drawing, context: Context) -> Layout:
    extractor = plugins.find("extractor", context.settings.extractor)
    layout = record.call(extractor, "extract", drawing, context, returns=Layout)
    return checked_layout(layout, drawing, context, extractor)


def read_tables(record: RunRecord, known_stops: tuple[Stop, ...]) -> None:
    """A mistake in a table or its units should not have to wait for the search."""
    settings = record.settings
    record.update(stops=known_stops)
    if settings.stops is not None or settings.stop_layer:
        with record.stage("stops", "Reading the stops"):
            from spdp_cad.flow.stops import read_stops

            stops = (*known_stops, *read_stops(record.plan, record.context))
            record.update(stops=tuple({stop.name: stop for stop in stops}.values()))
    record.update(stops=editing.edited_stops(record))
    if settings.on_floor and (record.plan.stops or settings.face_layer):
        record.withdraw("single-department")
    if settings.flows is not None:
        with record.stage("flows", "Reading the flows"):
            from spdp_cad.flow.fleet import check_units
            from spdp_cad.flow.table import read_flows

            record.update(flows=read_flows(record.plan, record.context))
            if settings.speed is not None:
                check_units(record.plan)

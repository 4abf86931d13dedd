"""The built-in extractors: from the best reading of a drawing to its layout."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from spdp_cad.departments import doubts, findings, surroundings
from spdp_cad.departments.candidates import readings, rooms_beside
from spdp_cad.departments.corridors import corridors_of
from spdp_cad.departments.missing import no_departments
from spdp_cad.departments.names import department_names, titles_in
from spdp_cad.departments.order import reading_order
from spdp_cad.departments.scoring import Scored
from spdp_cad.departments.shapes import WAYS, Candidate, FoundShape, Way, polygons_of
from spdp_cad.departments.sheet import Sheet
from spdp_cad.departments.sifting import OUTSIDE_WINDOW
from spdp_cad.errors import InputError
from spdp_cad.floor.survey import survey
from spdp_cad.model import Department, Drawing, Dropped, Layout, Reading
from spdp_cad.stages import Context
from spdp_cad.text import listing

_MOST_READINGS = 8
_MOST_DROPPED = 5000


class AutoExtractor:
    """Weighs every way of drawing on every likely set of layers, and takes the best."""

    ways: tuple[Way, ...] = tuple(WAYS)

    def extract(self, drawing: Drawing, context: Context, /) -> Layout:
        settings = context.settings
        sheet = Sheet(drawing, settings, context.floor or survey(drawing, settings))
        # GEOS trips the processor's flags on some mitres, and yet gives the right result.
        with np.errstate(divide="ignore", invalid="ignore"):
            ranking = readings(sheet, self.ways)
        if not ranking:
            raise _nothing_found(sheet, context)
        return _layout(sheet, ranking, context)


class OutlineExtractor(AutoExtractor):
    """Closed polylines, circles, ellipses and splines."""

    ways = ("outlines",)


class HatchExtractor(AutoExtractor):
    """Each separate region of a hatch."""

    ways = ("hatches",)


class RoomExtractor(AutoExtractor):
    """The floor that walls enclose once their doors are closed, be they single lines or double."""

    ways = ("faces", "walls")


def _layout(sheet: Sheet, ranking: Sequence[Scored], context: Context) -> Layout:
    candidate, settings = ranking[0].candidate, sheet.settings
    shapes = _chosen_plan(candidate, settings.plan)
    if settings.on_floor and candidate.drawn and not sheet.given_layers:
        shapes = [*shapes, *rooms_beside(sheet, shapes, ranking)]
    shapes = [shapes[index] for index in reading_order(polygons_of(shapes))]
    polygons, titles = polygons_of(shapes), titles_in(sheet, shapes)
    names = department_names(shapes, titles)
    walled = candidate.ways == ["walls"]
    every = polygons_of(itertools.chain(shapes, *candidate.plans))
    for finding in itertools.chain(
        findings.assumptions(sheet, ranking, shapes),
        doubts.misplaced_names(sheet, candidate, polygons, titles),
        doubts.unreadable(sheet, candidate.layers),
        doubts.open_outlines(sheet, candidate.layers, every) if candidate.drawn else (),
        doubts.loose_walls(candidate, polygons),
        doubts.odd_rooms(candidate, polygons, titles),
        doubts.view_frames(sheet, polygons, titles),
        doubts.courtyards(sheet, candidate),
    ):
        context.report(finding)
    wall_layers = surroundings.wall_layers(sheet, candidate)
    walls = surroundings.walls_around(sheet, wall_layers, polygons)
    guessed = walls is not None and candidate.drawn and not sheet.given_walls
    return Layout(
        tuple(
            Department(name, shape.polygon, layer=shape.layer, handle=shape.handle)
            for name, shape in zip(names, shapes, strict=True)
        ),
        arcs=surroundings.arcs_along(sheet, candidate.layers, polygons),
        walls=walls,
        building=surroundings.building_around(sheet, polygons, walls, walled),
        dropped=_dropped(candidate, settings.plan or 1),
        readings=tuple(_reading(each, ranking[0]) for each in ranking[:_MOST_READINGS]),
        pinned=_pinned(sheet, candidate),
        guessed_wall_layers=tuple(sorted(wall_layers)) if guessed else (),
        corridors=corridors_of(sheet, candidate, polygons, names),
    )


def _nothing_found(sheet: Sheet, context: Context) -> InputError:
    named, settings = sheet.given_layers | sheet.given_walls, sheet.settings
    layers = named or {layer.name for layer in sheet.drawing.layers}
    nothing = polygons_of(())
    for finding in (
        *doubts.unreadable(sheet, layers),
        *doubts.open_outlines(sheet, layers, nothing),
    ):
        context.report(finding)
    where = f" on {listing(sorted(named))}" if named else ""
    if settings.extractor != "auto":
        where += f" with --extractor {settings.extractor}"
    return no_departments(sheet.drawing, where + " in the window" * bool(settings.window))


def _chosen_plan(candidate: Candidate, plan: int | None) -> Sequence[FoundShape]:
    count = len(candidate.plans)
    if plan is not None and plan > count:
        raise InputError(
            "unknown-plan",
            f"There is no plan {plan}: the drawing holds {count}. {findings.plan_list(candidate)} "
            "Give one of these numbers, or --window.",
        )
    return candidate.plans[(plan or 1) - 1]


def _dropped(candidate: Candidate, chosen: int) -> tuple[Dropped, ...]:
    other_plans = {
        shape: f"part of plan {number}"
        for number, plan in enumerate(candidate.plans, 1)
        for shape in plan
        if number != chosen
    }
    reasons = dict(candidate.dropped) | other_plans
    largest = sorted(reasons, key=lambda shape: -shape.polygon.area)[:_MOST_DROPPED]
    return tuple(
        Dropped(
            shape.polygon,
            reasons[shape],
            shape.layer,
            out_of_scope=shape in other_plans or reasons[shape] == OUTSIDE_WINDOW,
        )
        for shape in largest
    )


def _reading(each: Scored, best: Scored) -> Reading:
    candidate = each.candidate
    extractor = candidate.ways[0] if len(candidate.ways) == 1 else "auto"
    layers, score = tuple(sorted(candidate.layers)), round(float(each.score / best.score), 3)
    return Reading(extractor, layers, len(candidate.shapes), score, each.reasons)


def _pinned(sheet: Sheet, candidate: Candidate) -> dict[str, Any]:
    settings = sheet.settings
    layers, walls = set(candidate.layers), sheet.given_walls
    if candidate.ways == ["walls"] and not sheet.given_layers:
        # Where walls share a layer with other things, the option would make walls of those.
        pure = layers.intersection(sheet.floor.pinned.get("wall-layer", ()))
        layers, walls = set(), walls | pure if pure and candidate.floor is sheet.floor else layers
    elif not candidate.drawn:
        layers -= walls
    pinned = {
        "extractor": len(candidate.ways) == 1 and candidate.ways[0],
        "layer": sorted(layers),
        "wall-layer": sorted(walls),
        "label-layer": list(settings.label_layer),
        "door-width": settings.door_width and str(settings.door_width),
        "tolerance": settings.tolerance and str(settings.tolerance),
        "units": settings.units,
        "window": settings.window and ",".join(map(repr, settings.window)),
        "plan": len(candidate.plans) > 1 and (settings.plan or 1),
    }
    return {key: value for key, value in pinned.items() if value}

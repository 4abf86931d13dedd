"""From the ranked readings to a layout, saying what was assumed."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import shapely

from spdp_cad.errors import InputError
from spdp_cad.layout.extract import remarks
from spdp_cad.layout.extract.building import building_around, wall_layers, walls_around
from spdp_cad.layout.extract.candidate import Candidate
from spdp_cad.layout.extract.corridors import without_corridors
from spdp_cad.layout.extract.names import department_names, titles_in
from spdp_cad.layout.extract.scoring import Rated
from spdp_cad.layout.extract.search import Search
from spdp_cad.layout.extract.shapes import (
    FROM_LINES,
    Geometries,
    Shape,
    Way,
    as_array,
    polygons_of,
    room_side,
)
from spdp_cad.layout.extract.sheet import Sheet
from spdp_cad.layout.intake import no_departments, reading_order
from spdp_cad.layout.tolerance import TOLERANCE_SHARE
from spdp_cad.model import Department, Drawing, Dropped, Layout, Polyline, Reading
from spdp_cad.stages import Context
from spdp_cad.text import listing

_MOST_READINGS = 8
_MOST_DROPPED = 5000


def extract(drawing: Drawing, context: Context, ways: Collection[Way]) -> Layout:
    """The best reading of the drawing in any of these ways."""
    sheet = Sheet(drawing, context.settings)
    ranking = Search(sheet, ways).ranking()
    if not ranking:
        raise _nothing_found(sheet, context)
    candidate = ranking[0].candidate
    if candidate.way == "walls" and context.settings.vehicle_width:
        candidate = without_corridors(sheet, candidate)
        ranking[0] = replace(ranking[0], candidate=candidate)
    shapes = _chosen_plan(candidate, context.settings.plan)
    shapes = [shapes[index] for index in reading_order(polygons_of(shapes))]
    polygons = as_array(polygons_of(shapes))
    titles = titles_in(sheet, shapes)
    names = department_names(shapes, titles)
    walls = _wall_layers(sheet, candidate)
    wall_lines = walls_around(sheet, walls, polygons)
    guessed = wall_lines is not None and not sheet.given_walls and candidate.way not in FROM_LINES
    remarks.report_reading(sheet, ranking, shapes, titles, context)
    return Layout(
        tuple(
            Department(name, shape.polygon, layer=shape.layer, handle=shape.handle)
            for name, shape in zip(names, shapes, strict=True)
        ),
        arcs=_arcs(sheet, candidate.layers, polygons),
        walls=wall_lines,
        building=building_around(
            sheet, polygons, walls, candidate.layers, candidate.found.outlines
        ),
        dropped=_dropped(candidate, context.settings.plan or 1),
        readings=_readings(ranking),
        pinned=_pinned(sheet, candidate),
        guessed_wall_layers=tuple(sorted(walls)) if guessed else (),
    )


def _nothing_found(sheet: Sheet, context: Context) -> InputError:
    named = sheet.given_layers | sheet.given_walls
    remarks.report_blind_spots(sheet, named or {x.name for x in sheet.drawing.layers}, (), context)
    where = f" on {listing(sorted(named))}" if named else ""
    if context.settings.extractor != "auto":
        where += f" with --extractor {context.settings.extractor}"
    return no_departments(sheet.drawing, where + " in the window" * bool(context.settings.window))


def _chosen_plan(candidate: Candidate, plan: int | None) -> Sequence[Shape]:
    count = len(candidate.plans)
    if plan is not None and plan > count:
        raise InputError(
            "unknown-plan",
            f"There is no plan {plan}: the drawing holds {count}. {remarks.plan_list(candidate)} "
            "Give one of these numbers, or --window.",
        )
    return candidate.plans[(plan or 1) - 1]


def _wall_layers(sheet: Sheet, candidate: Candidate) -> set[str]:
    if candidate.way == "walls":
        return set(candidate.layers)
    # Single lines are mere boundaries, which a lane may follow, unless they are called walls.
    return wall_layers(sheet, () if candidate.way == "faces" else candidate.layers)


def _arcs(sheet: Sheet, layers: Collection[str], polygons: Geometries) -> tuple[Polyline, ...]:
    """The arcs of these layers that bound a department."""
    arcs = [
        (*curve.points, curve.points[0])[first : last + 1]
        for curve in map(sheet.curves.__getitem__, sheet.on(layers))
        for first, last in curve.arcs
        if last - first > 1
    ]
    if not arcs:
        return ()
    probes = [shapely.MultiPoint(arc[1 : -1 : max(1, len(arc) // 8)]) for arc in arcs]
    reach = TOLERANCE_SHARE * room_side(polygons)
    bounding, _ = shapely.STRtree(shapely.boundary(polygons)).query(probes, "dwithin", reach)
    return tuple(arcs[index] for index in sorted(set(bounding.tolist())))


def _dropped(candidate: Candidate, chosen: int) -> tuple[Dropped, ...]:
    others = [
        (shape, f"part of plan {number}")
        for number, plan in enumerate(candidate.plans, 1)
        if number != chosen
        for shape in plan
    ]
    largest = sorted([*candidate.dropped, *others], key=lambda item: -item[0].polygon.area)
    return tuple(
        Dropped(shape.polygon, reason, shape.layer) for shape, reason in largest[:_MOST_DROPPED]
    )


def _readings(ranking: Sequence[Rated]) -> tuple[Reading, ...]:
    return tuple(
        Reading(
            "auto" if rated.candidate.way == "mixed" else rated.candidate.way,
            rated.candidate.layers,
            len(rated.candidate.shapes),
            round(rated.score / ranking[0].score, 3),
            rated.reasons,
        )
        for rated in ranking[:_MOST_READINGS]
    )


def _pinned(sheet: Sheet, candidate: Candidate) -> dict[str, Any]:
    settings = sheet.settings
    pinned: dict[str, Any] = {} if candidate.way == "mixed" else {"extractor": candidate.way}
    layers, walls = set(candidate.layers), sheet.given_walls
    if candidate.way == "walls" and not sheet.given_layers:
        layers, walls = set(), layers
    elif candidate.way in FROM_LINES:
        layers -= walls
    for key, names in (("layer", layers), ("wall-layer", walls)):
        if names:
            pinned[key] = sorted(names)
    if settings.label_layer:
        pinned["label-layer"] = list(settings.label_layer)
    for key, length in (("door-width", settings.door_width), ("tolerance", settings.tolerance)):
        if length is not None:
            pinned[key] = str(length)
    if settings.units:
        pinned["units"] = settings.units
    if settings.window:
        pinned["window"] = ",".join(map(repr, settings.window))
    if len(candidate.plans) > 1:
        pinned["plan"] = settings.plan or 1
    return pinned

"""Checking a reading against the drawing: each name in a department of its own, and none open."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterator

import numpy as np
import shapely

from spdp_cad.departments import tuning
from spdp_cad.departments.labels import Owned, font, rank
from spdp_cad.departments.outlines import gap_in, rings_of
from spdp_cad.departments.shapes import Candidate, polygons_of, room_side
from spdp_cad.departments.sheet import Sheet
from spdp_cad.departments.texts import name_in
from spdp_cad.departments.uses import is_open_plan, use_of
from spdp_cad.errors import Finding
from spdp_cad.floor import plane
from spdp_cad.floor.vocabulary import is_caption, is_outdoors
from spdp_cad.geometry.polygons import Geometries, hull
from spdp_cad.model import Label
from spdp_cad.text import listing, number, place, places


def misplaced_names(
    sheet: Sheet, candidate: Candidate, polygons: Geometries, titles: Owned
) -> Iterator[Finding]:
    """Judged by the lettering that gives most departments their one name."""
    single = [own[0] for own in titles if len(own) == 1]
    if len(single) < 2:
        return
    wording = Counter(map(rank, single)).most_common(1)[0][0]
    layers = Counter(label.layer for label in single)
    heights = [font(label)[0] for label in single]
    low, high = tuning.AS_TALL * np.quantile(heights, 1 / 4), max(heights)
    names = [
        label
        for label in sheet.labels.all
        if layers[label.layer] >= len(single) / 4 and low <= font(label)[0] <= high
        if rank(label) == wording and use_of(name_in(label.text)) != "corridor"
        if not is_outdoors(label.text)
    ]
    known = set(names)
    every = sheet.labels.within(polygons)
    own = [[x for x in labels if x in known] for labels in every]
    if not candidate.drawn and len(single) >= sum(map(bool, titles)) / 2:
        # Where a corridor or a lobby opens into other spaces, no wall is missing.
        walled = [
            names
            if 2 * len(names) >= len(texts) and not any(is_open_plan(x.text) for x in texts)
            else []
            for texts, names in zip(every, own, strict=True)
        ]
        yield from _merged(walled, titles, room_side(polygons))
    corridors = polygons_of(shape for shape in candidate.dropped if shape.entered)
    housed = set(itertools.chain(*own, *titles, *sheet.labels.within(corridors)))
    buildings = sheet.built[plane.near(sheet.built, shapely.point_on_surface(polygons))]
    floor = shapely.union_all([hull(polygons).minimum_rotated_rectangle, *buildings])
    lost = [x for x in names if x not in housed and shapely.contains_xy(floor, *x.position)]
    if lost:
        message = (
            f"Some names lie in no department: {listing((name_in(x.text) for x in lost), 5)}, the "
            f"first at {place(lost[0].position)}. If departments are missing there, close their "
            "outlines, or name all their layers with --layer."
        )
        yield Finding("names-unplaced", message, "warning", lost[0].position, lost[0].layer)


def _merged(own: Owned, titles: Owned, side: float) -> Iterator[Finding]:
    """A room with two names has probably lost a wall."""
    merged: list[tuple[Label, Label]] = []
    for names, equals in zip(own, titles, strict=True):
        # Bare figures are as often coordinates or marks as they are names.
        if len(names) > 1 and any(map(str.isalpha, names[0].text + names[1].text)):
            first = equals[0] if equals and equals[0] in names else names[0]
            last = max(names, key=lambda label: math.dist(label.position, first.position))
            if math.dist(first.position, last.position) > tuning.AISLE * side:
                merged.append((first, last))
    if merged:
        first, last = merged[0]
        others = listing((name_in(name.text) for name, _ in merged[1:]), 5)
        message = (
            f"The names '{name_in(first.text)}' at {place(first.position)} and "
            f"'{name_in(last.text)}' at {place(last.position)} lie in one department. "
            + f"Others with two names: {others}. " * bool(others)
            + "If these are separate rooms, close the wall between them or raise --door-width."
        )
        yield Finding("rooms-merged", message, "warning", first.position)


def loose_walls(candidate: Candidate, rooms: Geometries) -> Iterator[Finding]:
    """Even with no names to go by, walls that bound no room tell that rooms were lost or merged."""
    if (floor := candidate.floor) is None:
        return
    walls = plane.lines(plane.segments_of(shapely.get_parts(floor.walls))[0])
    middles = shapely.centroid(walls)
    ours = shapely.intersects(hull(rooms), middles)
    known = shapely.boundary(np.append(rooms, polygons_of(candidate.dropped)))
    loose = ours & ~plane.near(middles, known, tuning.THICKEST_WALL * floor.metre)
    lengths = shapely.length(walls)
    if lengths[loose].sum() > (1 - tuning.MOST) * lengths[ours].sum():
        at = middles[loose][lengths[loose].argmax()]
        message = (
            f"{lengths[loose].sum() / lengths[ours].sum():.0%} of the lines that were taken for "
            f"walls bound no department, such as at {place((at.x, at.y))}. If rooms are merged or "
            "missing, raise --door-width, or name the walls with --wall-layer."
        )
        yield Finding("reading-ambiguous", message, "warning", (at.x, at.y))


def odd_rooms(candidate: Candidate, rooms: Geometries, titles: Owned) -> Iterator[Finding]:
    """Many rooms with a waist as narrow as a door, or far more rooms than the plan has names."""
    if (floor := candidate.floor) is None:
        return
    cores, room = shapely.get_parts(
        plane.grown(rooms, -tuning.WAIST * floor.metre / 2), return_index=True
    )
    parts = np.bincount(
        room, shapely.area(cores) > tuning.SMALLEST_ROOM * floor.metre**2, len(rooms)
    )
    nameless = np.array([not own for own in titles])
    waisted, named = nameless & (parts > 1), np.count_nonzero(~nameless)
    if (parts[waisted] - 1).sum() > max(tuning.FEW, len(rooms) / 4):
        odd, fault = waisted, "narrow to a door's width, and may be several rooms each"
    elif named > tuning.FEW**2 and named < len(rooms) * tuning.CLASH:
        odd, fault = nameless, "have no name, and may be a floor pattern or furniture"
    else:
        return
    at = rooms[odd][0].point_on_surface()
    message = (
        f"{odd.sum()} of {len(rooms)} rooms {fault}, such as at {place((at.x, at.y))}. Check the "
        "picture and --units, and name the walls with --wall-layer."
    )
    yield Finding("reading-ambiguous", message, "warning", (at.x, at.y))


def view_frames(sheet: Sheet, polygons: Geometries, titles: Owned) -> Iterator[Finding]:
    """Nameless rectangles that stand apart, each of which would hold the rest of the plan."""
    areas = shapely.area(polygons)
    blank = np.array([all(is_caption(x.text) for x in own) for own in titles])
    blank &= areas > tuning.SAME * shapely.area(shapely.oriented_envelope(polygons))
    blank &= areas > areas.max() / 2
    rest = polygons[~blank]
    if sheet.given_layers or len(rest) <= tuning.FEW:
        return
    blank &= areas > tuning.INSIDE * shapely.area(rest).sum()
    blank &= ~plane.near(polygons, rest, tuning.THICKEST_WALL * sheet.floor.metre)
    if middles := [(at.x, at.y) for at in shapely.centroid(polygons[blank])]:
        message = (
            f"Nameless rectangles as large as the rest of the plan were taken as departments, at "
            f"{places(middles)}. If they are the frames of views, leave them out with --window."
        )
        yield Finding("reading-ambiguous", message, "warning", middles[0])


def courtyards(sheet: Sheet, candidate: Candidate) -> Iterator[Finding]:
    """The survey's doubts of which spaces are rooms. A run on the floor has had them already."""
    if not candidate.drawn and not sheet.settings.on_floor:
        yield from (each for each in sheet.floor.findings if each.code == "reading-ambiguous")


def unreadable(sheet: Sheet, layers: Collection[str]) -> Iterator[Finding]:
    if found := [x for x in sheet.drawing.layers if x.unreadable and x.name in layers]:
        message = (
            f"{sum(layer.unreadable for layer in found)} proxy or AEC entities on "
            f"{listing(layer.name for layer in found)} cannot be read, and look like free "
            "floor. Explode them in CAD (EXPORTTOAUTOCAD), and save again."
        )
        yield Finding("proxy-entities", message, layer=found[0].name)


def open_outlines(sheet: Sheet, layers: Collection[str], taken: Geometries) -> Iterator[Finding]:
    """Polylines that all but go round a piece of floor which no department has."""
    curves = [curve for curve in sheet.loose(layers) if len(curve.points) > tuning.FEW]
    rings = rings_of(curves)
    sides = np.sqrt(shapely.area(rings))
    gaps = np.array(list(map(gap_in, curves)))
    likely = (
        (gaps > 0) & (gaps < shapely.length(rings) * tuning.AISLE) & (gaps < tuning.FEW * sides)
    )
    if sheet.settings.window:
        likely &= shapely.intersects(shapely.envelope(rings), shapely.box(*sheet.settings.window))
    if len(taken):
        likely &= sides > tuning.FITTING * room_side(taken)
        likely[likely] = ~plane.near(
            shapely.point_on_surface(shapely.make_valid(rings[likely])), taken
        )
    if likely.any():
        first, *rest = (curves[i] for i in np.argsort(-sides, kind="stable") if likely[i])
        end = first.points[-1]
        message = (
            f"An outline on '{first.layer}' is no department, because it has a gap of "
            f"{number(gap_in(first))} from {place(end)} to {place(first.points[0])}."
            + f" Others are open at {places([curve.points[-1] for curve in rest])}." * bool(rest)
            + " Close it in CAD (PEDIT, Close)."
        )
        yield Finding("outline-open", message, "warning", end, first.layer, first.handle)

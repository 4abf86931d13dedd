"""From a drawing to its floor."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.floor import annotation, names, patterns, plane, report, things, tuning
from spdp_cad.floor.building import View, find_views, in_window
from spdp_cad.floor.doubts import reconsider
from spdp_cad.floor.enclosure import Enclosure, enclose
from spdp_cad.floor.frames import mark_view_frames
from spdp_cad.floor.kinds import ROLES, WALLS, Kind
from spdp_cad.floor.leaves import mark_leaves
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.panels import mark_panels
from spdp_cad.floor.plane import Mask
from spdp_cad.floor.scale import Scale, find_scale
from spdp_cad.floor.solids import Solids
from spdp_cad.floor.swings import mark_swings
from spdp_cad.floor.tangles import mark_tangles
from spdp_cad.floor.yards import find_courtyards, with_yard
from spdp_cad.floor.zones import mark_zones
from spdp_cad.model import Drawing, Floor
from spdp_cad.model.floor import Door
from spdp_cad.settings import Settings
from spdp_cad.units import METRES_PER_UNIT


def survey(drawing: Drawing, settings: Settings) -> Floor:
    """Decide what each line is, the scale, the doors and the building.

    Raises:
        InputError: An option names a layer that the drawing lacks.
    """
    given = names.given_kinds(drawing, settings)
    curves = (*drawing.curves, *(c for c in drawing.hidden_curves if c.layer in given))
    work = Linework(curves, drawing.labels)
    guessed, fixed = names.by_layer(work, given)
    if settings.units:
        scale = Scale(settings.units, METRES_PER_UNIT[settings.units])
    else:
        scale = find_scale(work, drawing.units, drawing.dimensions)
    work.rescale(scale.metres)
    names.by_block(work, guessed)
    names.levellers_among_doors(work)
    names.by_linetype(work, guessed)
    nameless = work.of(Kind.UNKNOWN)
    enclosure = _by_shape(work, guessed, settings)

    yards, suspects = find_courtyards(work, enclosure)
    views = find_views(work, enclosure, yards)
    doors = _doors(work, enclosure, views)
    if settings.window:
        views = in_window(views, work.from_drawing(shapely.box(*settings.window)))
    number = (settings.plan or 1) - 1
    view = views[number] if number < len(views) else View(shapely.Polygon())
    building = with_yard(view.area) if settings.yard else view.area
    findings = (
        *report.scale_findings(scale, drawing.units),
        *report.role_findings(work, nameless, view),
        *report.plan_findings(work, view),
        *(() if settings.yard else report.yard_findings(work, view, suspects)),
    )
    pinned = report.pinned(work, scale, fixed)
    walls = _wall_lines(work, enclosure)
    markings = work.shapes(work.of(Kind.MARKING), as_drawn=True)
    if settings.ignore_walls:
        work.kind[work.of(*WALLS)] = Kind.MARKING
        markings, walls = np.append(markings, shapely.get_parts(walls)), shapely.MultiLineString()
    solids = Solids(work, enclosure, walls, building)
    return Floor(
        units=scale.units,
        metre=1 / scale.metres,
        roles=tuple(
            ROLES[kind] for kind in work.kind[work.original[: len(drawing.curves)]].tolist()
        ),
        walls=walls,
        obstacles=solids.obstacles,
        markings=plane.as_one(markings),
        building=work.to_drawing(building),
        plans=tuple(work.to_drawing(each.area) for each in views),
        free=solids.free,
        doors=doors,
        levellers=solids.levellers,
        pinned=pinned,
        findings=findings,
    )


def _by_shape(work: Linework, guessed: Mask, settings: Settings) -> Enclosure:
    """Sorts out what names have left open, from the surest evidence to the least sure."""
    may_cut, nameless = ~work.of(Kind.WINDOW), work.of(Kind.UNKNOWN)
    swings = mark_swings(work)
    things.mark_blocks(work)
    mark_tangles(work)
    annotation.mark_annotation(work, guessed)
    patterns.mark_hatches(work)
    patterns.mark_series(work)
    mark_zones(work)
    things.mark_things(work)
    leaves, slight = mark_leaves(work)
    swings += leaves
    may_cut &= ~slight & ~mark_panels(work)
    guessed_walls = things.mark_walls(work)
    work.kind[things.columns_in_walls(work)] = Kind.WALL

    widest = None
    if (width := settings.door_width) is not None:
        widest = width.value * (METRES_PER_UNIT[width.unit] if width.unit else work.metres)
    enclosure = enclose(work, swings, may_cut, widest)
    if reconsider(work, enclosure, guessed_walls):
        enclosure = enclose(work, swings, may_cut, widest)
    if mark_view_frames(work, enclosure, nameless):
        enclosure = enclose(work, swings, may_cut, widest)
    return enclosure


def _wall_lines(work: Linework, enclosure: Enclosure) -> shapely.MultiLineString:
    """As drawn, but cut open at the doors, and with a line across each jamb."""
    lines = work.shapes(work.of(*WALLS), as_drawn=True)
    slots = work.to_drawing(enclosure.cuts.slots(tuning.TOUCHING))
    slot, line = shapely.STRtree(lines).query(slots, "intersects")
    for hits in plane.members(line):
        lines[line[hits[0]]] = lines[line[hits[0]]].difference(shapely.union_all(slots[slot[hits]]))
    thick = enclosure.doors.only(enclosure.doors.depth > 0)
    across = np.repeat(0.5j * thick.depth * plane.headings(thick.jambs), 2)
    jambs = plane.lines(thick.jambs.reshape(-1, 1) + across[:, None] * [-1, 1])
    parts = shapely.get_parts(np.append(lines, work.to_drawing(jambs)))
    parts = parts[shapely.length(parts) > 0]
    return plane.as_one(parts)


def _doors(work: Linework, enclosure: Enclosure, views: list[View]) -> tuple[Door, ...]:
    doors, areas = enclosure.doors, np.array([view.area for view in views], dtype=object)
    aside = 1j * plane.headings(doors.jambs) * (doors.depth / 2 + tuning.WIDEST_PIER)
    sides = plane.spots(doors.jambs.mean(axis=1)[:, None] + aside[:, None] * [-1, 1])
    outer = plane.inside(sides.ravel(), areas).reshape(-1, 2).sum(axis=1) == 1
    return tuple(
        Door((work.place(one), work.place(other)), float(depth / work.metres), bool(out))
        for (one, other), depth, out in zip(doors.jambs, doors.depth, outer, strict=True)
    )

"""From a drawing to its floor."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Geometry

from spdp_cad.floor import names, plane, shapes, tuning
from spdp_cad.floor.building import Enclosure, find_plans
from spdp_cad.floor.doors import find_doors
from spdp_cad.floor.gaps import Openings, find_gaps
from spdp_cad.floor.kinds import OBSTACLES, ROLES, WALLS, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.scale import Scale, find_scale
from spdp_cad.floor.solids import Solids
from spdp_cad.floor.swings import mark_swings
from spdp_cad.floor.walls import Walls
from spdp_cad.model import Drawing, Floor
from spdp_cad.model.floor import Door
from spdp_cad.settings import Settings
from spdp_cad.units import METRES_PER_UNIT


def survey(drawing: Drawing, settings: Settings) -> Floor:
    """Decide what each line is, the scale, the doors and the building."""
    given = names.given_kinds(drawing, settings)
    curves = (*drawing.curves, *(c for c in drawing.hidden_curves if c.layer in given))
    work = Linework(curves, drawing.labels)
    guessed = names.by_layer(work, given)
    if settings.units:
        scale = Scale(settings.units, METRES_PER_UNIT[settings.units])
    else:
        scale = find_scale(work, drawing.units, drawing.dimensions)
    work.rescale(scale.metres)

    names.by_block(work, guessed)
    names.levellers_among_doors(work)
    names.by_linetype(work, guessed)
    may_cut = ~work.of(Kind.WINDOW)
    swings = mark_swings(work)
    shapes.mark_zones(work)
    shapes.mark_things(work)
    shapes.mark_walls(work)
    work.kind[shapes.columns_in_walls(work)] = Kind.WALL

    walls = Walls(work.segments(work.of(*WALLS))[0])
    width = settings.door_width
    widest = width and width.value * (METRES_PER_UNIT[width.unit] if width.unit else scale.metres)
    gaps = find_gaps(walls, widest)
    opened, cuts = find_doors(work, walls, gaps, swings, may_cut)
    enclosure = Enclosure(walls, opened + cuts)
    if len(breaches := enclosure.breaches(gaps)):
        enclosure = Enclosure(walls, opened + cuts + breaches)
    things = work.of(*OBSTACLES)
    plans = find_plans(
        enclosure,
        plane.polygons_in(work.areas(work.of(Kind.MARKING) & work.closed)),
        work.hulls(things, np.arange(things.sum())),
    )
    number = (settings.plan or 1) - 1
    building = plans.areas[number] if number < len(plans.areas) else shapely.Polygon()
    wall_lines = _wall_lines(work, enclosure.doors, cuts)
    solids = Solids(work, enclosure, wall_lines, building)
    return Floor(
        units=scale.units,
        metre=1 / scale.metres,
        roles=tuple(ROLES[kind] for kind in work.kind[: len(drawing.curves)].tolist()),
        walls=wall_lines,
        obstacles=solids.obstacles,
        markings=shapely.MultiLineString(list(work.shapes(work.of(Kind.MARKING), as_drawn=True))),
        building=work.to_drawing(building),
        plans=tuple(work.to_drawing(area) for area in plans.areas),
        free=solids.free,
        doors=_doors(work, enclosure),
        levellers=solids.levellers,
    )


def _wall_lines(work: Linework, doors: Openings, cuts: Openings) -> Geometry:
    """As drawn, but cut open at the doors, and with a line across each jamb."""
    lines = work.shapes(work.of(*WALLS), as_drawn=True)
    slots = work.to_drawing(cuts.slots(tuning.TOUCHING))
    slot, line = shapely.STRtree(lines).query(slots, "intersects")
    for hits in plane.members(line):
        lines[line[hits[0]]] = lines[line[hits[0]]].difference(shapely.union_all(slots[slot[hits]]))
    thick = doors.only(doors.depth > 0)
    across = np.repeat(0.5j * thick.depth * plane.headings(thick.jambs), 2)
    jambs = plane.lines(thick.jambs.reshape(-1, 1) + across[:, None] * [-1, 1])
    parts = shapely.get_parts(np.append(lines, work.to_drawing(jambs)))
    return shapely.MultiLineString(list(parts[~shapely.is_empty(parts)]))


def _doors(work: Linework, enclosure: Enclosure) -> tuple[Door, ...]:
    doors = enclosure.doors
    aside = 1j * plane.headings(doors.jambs) * (doors.depth / 2 + tuning.WIDEST_PIER)
    middle = doors.jambs.mean(axis=1)
    outer = enclosure.indoors(middle + aside) != enclosure.indoors(middle - aside)
    return tuple(
        Door((work.place(one), work.place(other)), float(depth / work.metres), bool(out))
        for (one, other), depth, out in zip(doors.jambs, doors.depth, outer, strict=True)
    )

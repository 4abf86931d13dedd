"""Outlines of rooms and zones on layers whose names do not give them away."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.kinds import WALLS, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Floats, Mask, Shapes
from spdp_cad.floor.tuning import SWELL
from spdp_cad.floor.vocabulary import names_place


def mark_zones(work: Linework) -> None:
    """Closed outlines that follow walls, tile the floor, or are large and have a name in them."""
    unknown = work.of(Kind.UNKNOWN)
    closed = work.closed | work.nearly_closed(tuning.TOUCHING)
    rings = unknown & closed & ~work.hatch & (work.length > 4 * tuning.SHORTEST_WALL)
    curves, areas = np.flatnonzero(rings), work.areas(rings)
    size = shapely.area(areas)
    wide = (size > SWELL * work.length[curves]) & (
        size > tuning.SPRAWLING * shapely.area(shapely.convex_hull(areas))
    )
    curves, areas, size = curves[wide], areas[wide], size[wide]
    if not len(curves):
        return
    rings, outlines = work.mask(curves), work.shapes(work.mask(curves))
    others = work.of(*WALLS) | (unknown & ~rings & (work.pen_share(rings, unknown) < 0.5))
    walls = shapely.STRtree(
        plane.lines(work.segments(others & (work.length > tuning.SHORTEST_WALL))[0])
    )
    lined = plane.share_near(outlines, walls, SWELL) > tuning.LINED
    roomy = size > tuning.NARROWEST_ZONE * work.length[curves] / 4
    names = work.spots_of(names_place)
    large = roomy & plane.near(areas, names) & (size > tuning.SMALLEST_ZONE)
    # An outline called 'Racks' is a block of them, unless it is vast and they are drawn in it.
    vast = np.flatnonzero(roomy & ~large & (size > tuning.LARGEST_MACHINE))
    drawn = plane.spots(work.middles()[work.of(Kind.UNKNOWN, Kind.OBSTACLE)] if len(vast) else [])
    held = np.bincount(
        shapely.STRtree(drawn).query(areas[vast], "contains")[0], minlength=len(vast)
    )
    large[vast] = (held > tuning.MANY_THINGS) & plane.near(areas[vast], plane.spots(work.texts))
    tiled = roomy & (_shared(plane.probes(outlines), work, rings) > tuning.TILED)
    free = ~plane.near(outlines, work.shapes(work.of(Kind.DOOR)), SWELL) & ~_is_shell(areas, large)
    # The curves of one pen are of one mind, so that small departments go with the large.
    likely = work.mask(curves[lined | ((large | tiled) & free)])
    apart = work.pen_share(rings, unknown) > tuning.PEN_OF_RINGS
    work.kind[rings & apart & (work.pen_share(likely, unknown) > tuning.PEN_OF_ZONES)] = (
        Kind.MARKING
    )
    # The inner face of a closed room has the outer one all round it.
    beyond = shapely.get_exterior_ring(plane.grown(shapely.convex_hull(areas), SWELL))
    walled = plane.share_near(beyond, walls, SWELL) > tuning.ROOM_LINED
    plain = shapely.get_num_coordinates(areas) <= tuning.PLAIN_CORNERS + 1
    plain &= ~work.in_block[curves] & ~work.heavy[curves]
    work.kind[curves[large & free & plain & ~walled]] = Kind.MARKING


def _shared(probes: Shapes, work: Linework, rings: Mask) -> Floats:
    """How much of each ring lies on another."""
    segments, owner = work.segments(rings)
    each = probes.shape[1]
    tree = shapely.STRtree(plane.lines(segments))
    probe, segment = tree.query(probes.ravel(), "dwithin", tuning.TOUCHING)
    probe = np.unique(probe[owner[segment] != np.flatnonzero(rings)[probe // each]])
    return np.asarray(np.bincount(probe // each, minlength=len(probes)) / each)


def _is_shell(areas: Shapes, large: Mask) -> Mask:
    """The faces of an outer wall: they hold other zones, or lie just within one another."""
    at = np.flatnonzero(large)
    outer, inner = at[shapely.STRtree(areas[at]).query(areas[at], "contains_properly")]
    between = shapely.area(areas[outer]) - shapely.area(areas[inner])
    twins = between < tuning.WIDEST_PIER * shapely.length(areas[outer])
    held = np.bincount(outer, shapely.area(areas[inner]), len(areas))
    shell = held > tuning.MUCH_OF_A_PLAN * shapely.area(areas)
    shell[inner[twins]] = True
    return np.asarray(shell)

"""Open air within the outer wall, and floor outside of it."""

from __future__ import annotations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.enclosure import Enclosure
from spdp_cad.floor.kinds import Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.patterns import parallels
from spdp_cad.floor.plane import Mask, Shapes
from spdp_cad.floor.tuning import SWELL
from spdp_cad.floor.vocabulary import is_outdoors, names_place


def courtyards(work: Linework, enclosure: Enclosure) -> BaseGeometry:
    """Spaces that are labelled so, and nameless ones onto which the rooms around have windows."""
    rooms = enclosure.rooms
    if not len(rooms):
        return shapely.Polygon()
    named = _hold(rooms, work.spots_of(lambda text: names_place(text) and not is_outdoors(text)))
    found = _hold(rooms, work.spots_of(is_outdoors)) & ~named
    size, around = shapely.area(rooms), shapely.length(rooms)
    doubtful = np.flatnonzero(~named & (size > tuning.NARROWEST_COURT * around / 4))
    if len(doubtful) and named.sum() > 0.5 * len(rooms):
        panes = _panes(work)
        aside = 1j * plane.headings(panes) * tuning.WIDEST_PIER
        sides = plane.spots(panes.mean(axis=1)[:, None] + aside[:, None] * [-1, 1])
        inner = plane.inside(sides.ravel(), rooms).reshape(-1, 2).all(axis=1)
        room, side = shapely.STRtree(sides[inner].ravel()).query(rooms[doubtful], "intersects")
        glazed = np.bincount(room, plane.lengths(panes[inner])[side // 2], len(doubtful))
        found[doubtful] |= glazed > tuning.GLAZED_SHARE * around[doubtful]
    yards = shapely.union_all(plane.grown(rooms[found], SWELL))
    islands = enclosure.outlines[(enclosure.floor > 0) & shapely.within(enclosure.outlines, yards)]
    return yards.difference(shapely.union_all(plane.grown(islands, -SWELL)))


def _panes(work: Linework) -> plane.Segments:
    """The lines of windows. Where no name tells them, a line within a wall stands for three."""
    if work.of(Kind.WINDOW).any():
        return work.segments(work.of(Kind.WINDOW))[0]
    segments = work.segments(work.of(Kind.WALL) & (work.length < 2 * tuning.WIDEST_GATE))[0]
    segments = segments[plane.lengths(segments) > tuning.THICKEST_WALL]
    line = parallels(plane.Targets(segments), tuning.THICKEST_PARTITION)[0]
    return np.repeat(segments[np.bincount(line, minlength=len(segments)) == 2], 3, axis=0)


def _hold(rooms: Shapes, labels: Shapes) -> Mask:
    """Which rooms hold a label. One room may stand in another, and the innermost counts."""
    room, label = shapely.STRtree(labels).query(rooms, "intersects")
    return np.isin(np.arange(len(rooms)), room[plane.least(label, shapely.area(rooms)[room])])


def inlets(
    work: Linework, walled: BaseGeometry, zones: Shapes, loose: Shapes, doors: Shapes
) -> Shapes:
    """Corridors and rooms that lack a piece of outer wall: recesses with doors or outlines."""
    reach = tuning.WIDEST_MOUTH / 2
    if len(zones):
        # The outline of a room follows its walls, where that of a parking bay does not.
        lined = plane.share_near(shapely.boundary(zones), np.append(loose, [walled]), 2 * SWELL)
        zones = zones[lined > 0.45]
    swollen = shapely.union_all(plane.grown(np.concatenate([loose, zones, [walled]]), reach))
    closed = plane.grown(shapely.union_all(plane.filled(plane.polygons_in(swollen))), -reach)
    pockets = plane.polygons_in(plane.grown(closed.difference(walled), -tuning.THICKEST_WALL))
    pockets = plane.grown(pockets, tuning.THICKEST_WALL + tuning.SLIT)
    pocket = shapely.STRtree(doors).query(pockets, "dwithin", SWELL)[0]
    indoors = np.bincount(pocket, minlength=len(pockets)) >= tuning.FEWEST_DOORS
    indoors |= plane.near(pockets, shapely.point_on_surface(zones))
    return np.asarray(pockets[indoors & ~plane.near(pockets, work.spots_of(is_outdoors))])


def with_yard(building: BaseGeometry) -> BaseGeometry:
    """The building, its courtyards and the ground around it."""
    return building.convex_hull.buffer(tuning.YARD, join_style="mitre", mitre_limit=1.5)

"""Open air within the outer wall, and floor outside of it."""

from __future__ import annotations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.enclosure import Enclosure
from spdp_cad.floor.kinds import OBSTACLES
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Mask, Shapes
from spdp_cad.floor.tuning import SWELL
from spdp_cad.floor.vocabulary import is_outdoors, names_place


def find_courtyards(work: Linework, enclosure: Enclosure) -> tuple[BaseGeometry, Shapes]:
    """The spaces that are labelled so; and the nameless that look so, but count as floor."""
    rooms = enclosure.rooms
    named = _hold(rooms, work.spots_of(lambda text: names_place(text) and not is_outdoors(text)))
    labelled = _hold(rooms, work.spots_of(is_outdoors)) & ~named
    doubtful = shapely.area(rooms) > tuning.NARROWEST_COURT * shapely.length(rooms) / 4
    doubtful &= ~_hold(rooms, work.spots_of(lambda text: any(map(str.isalpha, text))))
    if doubtful.any():
        doubtful &= _look_open(work, enclosure, names_tell=2 * named.sum() >= len(rooms))
    yards = shapely.union_all(plane.grown(rooms[labelled], SWELL))
    islands = enclosure.outlines[(enclosure.floor > 0) & shapely.within(enclosure.outlines, yards)]
    return yards.difference(shapely.union_all(plane.grown(islands, -SWELL))), rooms[doubtful]


def _look_open(work: Linework, enclosure: Enclosure, names_tell: bool) -> Mask:
    """The rooms with others all round that have outer walls, or are large, bare and seldom entered.

    `names_tell` is whether a room would have a name, so that the lack of one says something.
    """
    rooms = enclosure.rooms
    thickness, outer = _walls_round(enclosure)
    inner = np.isfinite(thickness) & ~outer
    enclosed = (inner.mean(axis=1) > tuning.SURROUNDED) & ~outer.any(axis=1)
    if not enclosed.any() or not outer.any():
        return np.zeros(len(rooms), dtype=bool)
    shell, own = np.median(thickness[outer]), np.median(thickness, axis=1)
    partition = max(np.quantile(thickness[inner], 0.25), tuning.TOUCHING)
    walled = (shell > tuning.OUTER_WALL * partition) & (own > (shell + partition) / 2)
    doors = shapely.STRtree(enclosure.doors.swollen()).query(rooms, "dwithin", tuning.TOUCHING)[0]
    bare = names_tell & (np.bincount(doors, minlength=len(rooms)) <= tuning.FEWEST_DOORS)
    bare &= ~_hold(rooms, plane.spots(work.middles()[work.of(*OBSTACLES)]))
    return np.asarray(enclosed & (walled | bare & (shapely.area(rooms) > tuning.SMALLEST_ZONE)))


def _walls_round(enclosure: Enclosure) -> tuple[plane.Floats, Mask]:
    """At points round each room: the thickness of its wall, and whether open air lies beyond."""
    rooms, shells = enclosure.rooms, enclosure.outlines[enclosure.floor > 0]
    faces = shapely.boundary(np.append(rooms, shells))
    is_outside = np.append(np.zeros(len(rooms), bool), ~plane.near(shapely.boundary(shells), rooms))
    probes = plane.probes(faces[: len(rooms)])
    reach = 2 * SWELL + tuning.WIDEST_PIER
    probe, face = shapely.STRtree(faces).query(probes.ravel(), "dwithin", reach)
    probe, face = (each[face != probe // probes.shape[1]] for each in (probe, face))
    apart = shapely.distance(probes.ravel()[probe], faces[face]) - 2 * SWELL
    first = plane.least(probe, apart)
    thickness, outer = np.full(probes.shape, np.inf), np.zeros(probes.shape, dtype=bool)
    thickness.flat[probe[first]], outer.flat[probe[first]] = apart[first], is_outside[face[first]]
    return thickness, outer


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
        zones = zones[lined > tuning.OPEN_ROOM_LINED]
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

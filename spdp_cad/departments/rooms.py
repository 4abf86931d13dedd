"""The rooms of a floor: what its walls enclose once the doors are closed, cut at its markings."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from spdp_cad.departments import tuning
from spdp_cad.departments.alcoves import with_alcoves
from spdp_cad.departments.enclosure import annexed, apart, enclose, welded
from spdp_cad.departments.labels import Labels, foremost, rank
from spdp_cad.departments.shapes import FoundShape, Way
from spdp_cad.departments.texts import Wording, name_in
from spdp_cad.departments.uses import use_of
from spdp_cad.departments.zones import zoned
from spdp_cad.floor import plane
from spdp_cad.floor.vocabulary import is_outdoors
from spdp_cad.geometry.polygons import Geometries, Mask, as_array, lines_along
from spdp_cad.model.floor import Door, Floor


def rooms_of(floor: Floor, labels: Labels, layer: str | None) -> list[FoundShape]:
    """`layer` is that of the walls, if they have but one."""
    walls, metre = shapely.get_parts(floor.walls), floor.metre
    if not len(walls):
        return []
    walls = _without_columns(walls, metre)
    shut = shut_doors(floor.doors, tuning.TOUCHING * metre)
    # A line just outside each plan closes the rooms that the outer wall leaves open.
    rims = shapely.boundary(plane.grown(as_array(floor.plans), tuning.NARROWEST_ROOM * metre / 4))
    enclosure = enclose(np.concatenate([walls, shut, rims]), metre)
    rooms = enclosure.rooms()
    named, entered = _named(labels, rooms), plane.near(rooms, shut, enclosure.touching)
    outdoors = plane.near(enclosure.cores, rims, tuning.NARROWEST_ROOM * metre * tuning.APART)
    outdoors |= ~plane.near(shapely.point_on_surface(enclosure.cores), as_array(floor.plans))
    slight = shapely.area(rooms) < tuning.SMALLEST_ROOM * metre**2
    narrow = shapely.is_empty(plane.grown(rooms, -tuning.DEEPEST_BENCH * metre / 2))
    if enclosure.doubled:
        slight |= narrow | _are_voids(rooms, entered, outdoors, metre)
        named &= ~(outdoors & ~entered & _are_terraces(floor, labels, rooms))
    else:
        slight |= narrow & ~entered
        outdoors |= _undrawn(rooms, walls, enclosure.touching)
    kept = (named | ~(slight | outdoors)) & ~_are_courtyards(floor, enclosure.cores)
    for index in np.flatnonzero(kept & outdoors):
        inside = plane.polygons_in(shapely.intersection(rooms[index], floor.plans))
        rooms[index] = max(plane.filled(inside), key=shapely.area, default=rooms[index])
    scraps, rooms = rooms[slight & ~kept], rooms[kept]
    if not enclosure.doubled and len(rooms):
        scraps = np.concatenate([scraps, enclosure.scraps()])
        scraps = scraps[~plane.near(scraps, rims, enclosure.touching)]
        own = _named(labels, scraps) & ~plane.near(shapely.point_on_surface(scraps), rooms)
        rooms = annexed(np.append(rooms, scraps[own]), scraps[~own], enclosure.touching)
    rooms = shapely.normalize(apart(welded(rooms, enclosure.touching), enclosure.touching))
    rooms = rooms[~_are_stalls(rooms, shut, labels, metre)]
    rooms, zones = zoned(rooms, shapely.get_parts(floor.markings), labels, metre)
    rooms = with_alcoves(rooms, labels, metre)
    way: Way = "walls" if enclosure.doubled else "faces"
    every = np.append(rooms, zones)
    entered = plane.near(shapely.boundary(every), shut, enclosure.touching).tolist()
    return [
        FoundShape(polygon, way, layer, entered=entered[index], zone=index >= len(rooms))
        for index, polygon in enumerate(every)
        if polygon.area > 0
    ]


def shut_doors(doors: Sequence[Door], beyond: float) -> Geometries:
    """The outline of the piece of wall that would fill each, reaching a little into its jambs."""
    if not doors:
        return as_array(())
    jambs = np.array([door.jambs for door in doors]) @ np.array([1, 1j])
    jambs += plane.headings(jambs)[:, None] * [-beyond, beyond]
    depth = np.array([door.depth for door in doors])
    return np.where(depth > 0, shapely.boundary(plane.strips(jambs, depth)), plane.lines(jambs))


def _without_columns(lines: Geometries, metre: float) -> Geometries:
    """They take no bite out of a room. One that stands in a gap is a line across that gap."""
    lengths = shapely.length(lines)
    squat = shapely.area(shapely.convex_hull(lines)) > tuning.INSIDE * (lengths / 4) ** 2
    column = shapely.is_closed(lines) & squat & (lengths < 4 * tuning.THICKEST_WALL * metre)
    columns, lines = lines[column], lines[~column]
    free = shapely.centroid(columns[~plane.near(columns, lines, tuning.TOUCHING * metre)])
    middle, line = shapely.STRtree(lines).query(free, "dwithin", tuning.NARROWEST_ROOM * metre)
    return np.append(lines, shapely.shortest_line(free[middle], lines[line]))


def _named(labels: Labels, rooms: Geometries) -> Mask:
    own = labels.within(rooms)
    return np.array([any(rank(x) > Wording.FIGURE or len(y) == 1 for x in y) for y in own], bool)


def _are_courtyards(floor: Floor, cores: Geometries) -> Mask:
    """Those in the holes of a plan, whatever they are called, unless --yard has added them."""
    holes = plane.holes_in(plane.polygons_in(as_array(floor.plans)))[0]
    middles = shapely.point_on_surface(cores)
    indoors = plane.inside(middles, as_array([floor.building, *floor.plans]))
    return plane.inside(middles, holes) & ~indoors


def _are_terraces(floor: Floor, labels: Labels, rooms: Geometries) -> Mask:
    """Those that are labelled as open air, unless --yard has added them."""
    open_air = np.array(
        [any(is_outdoors(x.text) for x in own) for own in labels.within(rooms)], bool
    )
    indoors = plane.inside(shapely.point_on_surface(rooms), as_array([floor.building]))
    return np.asarray(open_air & ~indoors)


def _are_voids(rooms: Geometries, entered: Mask, outdoors: Mask, metre: float) -> Mask:
    """Where rooms have doors, the spaces without that are shafts, piers or the mass of the walls.

    That mass, however wide, shares its outline with the rooms, where they have a wall between them.
    """
    small = shapely.area(rooms) < tuning.LARGEST_STALL * metre**2
    shared = lines_along(rooms, shapely.boundary(rooms[entered]), tuning.TOUCHING * metre)
    doubtful = ~entered & (small | (shared.astype(bool).mean(axis=1) > 1 / 2))
    others = entered[~(small | doubtful | outdoors)]
    return np.asarray(doubtful & (others.sum() > tuning.MOST * len(others)))


def _are_stalls(rooms: Geometries, doors: Geometries, labels: Labels, metre: float) -> Mask:
    """Small nameless rooms whose doors lead only to one another, and to a toilet."""
    titles = list(map(foremost, labels.within(rooms)))
    toilet = np.array([bool(x and use_of(name_in(x.text)) == "toilet") for x in titles], dtype=bool)
    small = ~_named(labels, rooms) & (shapely.area(rooms) < tuning.LARGEST_STALL * metre**2)
    outlines = shapely.STRtree(shapely.boundary(rooms))
    door, room = outlines.query(
        shapely.centroid(doors), "dwithin", tuning.THICKEST_WALL * metre / 2
    )
    pairs = np.column_stack([room[:-1], room[1:]])[door[:-1] == door[1:]]
    one, other = np.vstack([pairs, pairs[:, ::-1]]).T
    inner = small[one] & small[other]
    suite = plane.components(len(rooms), one[inner], other[inner])
    elsewhere = suite[one[~small[other] & ~toilet[other]]]
    return np.asarray(
        small & np.isin(suite, suite[one[toilet[other]]]) & ~np.isin(suite, elsewhere)
    )


def _undrawn(rooms: Geometries, lines: Geometries, reach: float) -> Mask:
    """Where each department has sides of its own, the holes that they leave between them."""
    shared = lines_along(rooms, shapely.boundary(rooms), reach)
    once = lines_along(rooms, lines, reach) < shared
    holes = once.mean(axis=1) > tuning.FILLED
    each_its_own = once[~holes].sum() < (1 - tuning.MOST) * np.count_nonzero(shared[~holes] > 1)
    return np.asarray(holes & each_its_own)

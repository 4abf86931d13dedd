"""Second thoughts on the lines that were taken for walls, once it is known what they enclose."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.enclosure import Enclosure
from spdp_cad.floor.kinds import OBSTACLES, WALLS, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.patterns import parallels
from spdp_cad.floor.plane import Floats, Mask
from spdp_cad.floor.vocabulary import is_title, names_place


def reconsider(work: Linework, enclosure: Enclosure, guessed: Mask) -> bool:
    """Gives other kinds to the guessed walls that are none. Returns whether there were any."""
    if not guessed.any():
        return False
    segments, owner = work.segments(work.of(*WALLS))
    part = enclosure.part_at(segments.mean(axis=1))
    segments, owner, part = segments[part >= 0], owner[part >= 0], part[part >= 0]
    count, length = len(enclosure.parts), plane.lengths(segments)

    def share(some: Mask, of: Mask) -> Floats:
        total = np.bincount(part, length * of, count)
        return np.asarray(np.bincount(part, length * (some & of), count) / total.clip(1e-9))

    twinned = np.zeros(len(segments), dtype=bool)
    line, _, apart = parallels(plane.Targets(segments), tuning.THICKEST_WALL)
    twinned[line[np.abs(apart) > tuning.TOUCHING]] = True
    named = share(~guessed[owner], length > 0)
    single = (share(twinned, guessed[owner]) < tuning.TWINNED) & (named < 1)
    hinged = plane.near(enclosure.parts, work.shapes(work.of(Kind.DOOR)))
    empty = (enclosure.door_count == 0) & (enclosure.floor == 0)

    kind = np.full(count, Kind.WALL.value)
    kind[empty & (shapely.length(enclosure.outlines) < tuning.LONGEST_THING)] = Kind.UNKNOWN
    kind[single & ~hinged & _is_sealed(work, enclosure, guessed)] = Kind.MARKING
    if stands_in_the_open(work, enclosure.outlines):
        kind[single & ~hinged] = Kind.UNKNOWN
    kind[~hinged & _surrounds(work, enclosure, single, named)] = Kind.UNKNOWN
    kind[~hinged & _is_sheet(work, enclosure)] = Kind.ANNOTATION
    changed = (kind != Kind.WALL)[part] & guessed[owner]
    work.kind[owner[changed]] = kind[part[changed]]
    return bool(changed.any())


def _is_sealed(work: Linework, enclosure: Enclosure, guessed: Mask) -> Mask:
    """Nobody builds rooms with no way in: these are the departments of a block layout."""
    count, doors = len(enclosure.parts), enclosure.doors
    rooms = np.bincount(enclosure.part_of_room, minlength=count)
    # Gates in a named outer wall do not count.
    lines = plane.lines(work.segments(guessed)[0])
    jambs = doors.jambs[:, 0]
    in_lines = enclosure.part_at(jambs[plane.near(plane.spots(jambs), lines, tuning.SWELL)])
    sealed = np.bincount(in_lines + 1, minlength=count + 1)[1:] < tuning.SEALED * rooms
    names = work.spots_of(names_place)
    alone = (rooms == 1) & (enclosure.floor > tuning.SMALLEST_ZONE)
    alone &= plane.near(enclosure.outlines, names)
    holder = shapely.STRtree(enclosure.outlines[alone]).query(
        enclosure.outlines, "contains_properly"
    )[0]
    alone[holder] = False
    return np.asarray(sealed & ((rooms > 1) | (alone & (alone.sum() > 1))))


def _surrounds(work: Linework, enclosure: Enclosure, single: Mask, named: Floats) -> Mask:
    """Frames and the bounds of sites: flimsier than the building in them, and empty but for it."""
    outlines, doors = enclosure.outlines, enclosure.door_count
    outer, inner = shapely.STRtree(outlines).query(outlines, "contains_properly")
    size = shapely.area(outlines)
    large = enclosure.floor[inner] > tuning.SMALLEST_PLAN * size[outer]
    flimsy = (doors[outer] <= tuning.FRAME_DOORS * doors[inner]) | (single[outer] & ~single[inner])
    building = large & flimsy & (doors[inner] > 0)
    things = plane.spots(work.points[work.first[work.of(*OBSTACLES)]])
    found = np.zeros(len(outlines), dtype=bool)
    unnamed = (named[outer] < tuning.FRAME_NAMED) & (named[inner] > tuning.BUILDING_NAMED)
    found[outer[unnamed & large]] = True
    for around in np.unique(outer[building]):
        housed = plane.inside(things, outlines[inner[building & (outer == around)]]).sum()
        found[around] |= (
            plane.inside(things, outlines[[around]]).sum() <= 2 * housed + tuning.MANY_THINGS
        )
    return found


def _is_sheet(work: Linework, enclosure: Enclosure) -> Mask:
    """Parts with a title block: a field with a text such as 'Scale 1:100', and few others."""
    titles = work.spots_of(is_title)
    fields = plane.near(enclosure.rooms, titles, tuning.SWELL)
    count = len(enclosure.parts)
    titled = np.bincount(enclosure.part_of_room, fields, count)
    return np.asarray(
        titled > tuning.TITLE_FIELDS * np.bincount(enclosure.part_of_room, minlength=count)
    )


def stands_in_the_open(work: Linework, areas: plane.Shapes) -> bool:
    """Whether columns and machines spread far beyond these areas."""
    things = plane.spots(np.unique(work.points[work.first[work.of(*OBSTACLES)]]))
    outside = things[~plane.inside(things, areas)]
    spread = shapely.convex_hull(shapely.multipoints(outside))
    many = len(outside) > max(tuning.MANY_THINGS, 0.5 * len(things))
    return bool(many and shapely.area(spread) > 3 * shapely.area(areas).sum())

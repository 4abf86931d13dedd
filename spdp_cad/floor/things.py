"""Telling walls from the things that stand on the floor, where names do not."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.kinds import WALLS, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Indices, Mask, Shapes
from spdp_cad.floor.tuning import SWELL, TOUCHING
from spdp_cad.floor.vocabulary import names_place


def mark_blocks(work: Linework) -> None:
    """A block of unknown role is a thing, unless it is as thin as a window or plan-sized."""
    blocks = work.in_block & work.of(Kind.UNKNOWN)
    group = np.unique(work.insert[blocks], return_inverse=True)[1]
    hulls = work.hulls(blocks, group)
    things = _is_wide(hulls) & (shapely.length(hulls) < 2 * tuning.LARGEST_SYMBOL)
    work.kind[np.flatnonzero(blocks)[things[group]]] = Kind.OBSTACLE


def mark_things(work: Linework) -> None:
    """Compact closed shapes that are no rooms, and all that is drawn within them."""
    loose = work.of(Kind.UNKNOWN, Kind.WALL) & ~(work.of(Kind.WALL) & (work.filled | work.hatch))
    curves, group = np.flatnonzero(loose), work.pieces(loose)
    hulls = work.hulls(loose, group)
    size, around = shapely.area(hulls), shapely.length(hulls)
    ringed = np.bincount(group, work.length[curves]) > tuning.WHOLE * around
    pieces = np.flatnonzero(
        ringed & (size > tuning.THICKEST_WALL**2) & (size < tuning.LARGEST_FIXTURE)
    )
    areas = _enclosed(work, curves, group, pieces)
    solid = _is_wide(areas) & (shapely.area(areas) > tuning.COMPACT * size[pieces])
    # On a layer of walls, what is long and slender is a thick wall and no bench.
    slender = shapely.area(areas) < tuning.WIDEST_PIER * (around[pieces] / 2 - tuning.WIDEST_PIER)
    named = np.bincount(group, work.kind[curves] == Kind.WALL)[pieces] > 0
    solid &= ~(named & slender & (around[pieces] > 2 * (tuning.LONG_WALL + tuning.WIDEST_PIER)))
    small = around[pieces] < 3 * tuning.LARGEST_COLUMN
    room = plane.near(areas, work.spots_of(names_place))
    room |= plane.near(shapely.boundary(areas), work.shapes(work.of(Kind.DOOR)), TOUCHING)
    # The inner face of a closed room has the other face of its walls all round it.
    doubtful = np.flatnonzero(solid & ~room & (size[pieces] > tuning.SMALLEST_CLOSET))
    walls = work.of(Kind.WALL if work.of(Kind.WALL).any() else Kind.UNKNOWN)
    walls &= ~work.mask(curves[np.isin(group, pieces[solid])]) & bool(len(doubtful))
    beyond = shapely.get_exterior_ring(plane.grown(hulls[pieces[doubtful]], SWELL))
    room[doubtful] = (
        plane.share_near(beyond, plane.lines(work.segments(walls)[0]), SWELL) > tuning.CLOSET_LINED
    )
    bodies = plane.grown(areas[solid & (small | ~room)], TOUCHING)
    inside = shapely.STRtree(hulls).query(bodies, "contains")[1]
    work.kind[curves[np.isin(group, inside)]] = Kind.OBSTACLE


def mark_walls(work: Linework) -> Mask:
    """Lines of unknown role are the walls, unless other layers are called so and draw more."""
    unknown = work.of(Kind.UNKNOWN)
    segments, owner = work.segments(unknown | work.of(*WALLS))
    length = plane.lengths(segments)
    length[length < tuning.SHORTEST_WALL] = 0
    unknown &= length[unknown[owner]].sum() > length[~unknown[owner]].sum()
    curves, group = np.flatnonzero(unknown), work.pieces(unknown)
    specks = curves[(np.bincount(group, work.length[curves]) < tuning.SHORTEST_WALL)[group]]
    unknown[specks] = len(specks) < tuning.MOST_SPECKS
    work.kind[unknown] = Kind.WALL
    return unknown


def columns_in_walls(work: Linework) -> Mask:
    """The columns at which walls stop. Without them, rooms would not be closed."""
    among_walls = work.pen_share(work.of(*WALLS), work.length > 0) > 0
    chosen = work.of(Kind.COLUMN) | (work.of(Kind.OBSTACLE) & among_walls) | work.of(Kind.UNKNOWN)
    chosen &= work.length > SWELL
    group = work.pieces(chosen)
    hulls = work.hulls(chosen, group)
    around = shapely.length(hulls)
    stout = shapely.area(hulls) > around**2 / tuning.SQUAT
    small = np.flatnonzero(stout & (around < 3 * tuning.LARGEST_COLUMN))
    corners = plane.spots(work.segments(work.of(*WALLS))[0].ravel() if len(small) else [])
    small = small[plane.near(hulls[small], corners, TOUCHING)]
    return work.mask(np.flatnonzero(chosen)[np.isin(group, small)])


def _enclosed(work: Linework, curves: Indices, group: Indices, pieces: Indices) -> Shapes:
    """The area that each of these pieces encloses."""
    chosen = np.isin(group, pieces)
    order = np.argsort(group[chosen], kind="stable")
    strokes = work.shapes(work.mask(curves[chosen]))[order]
    if not len(strokes):
        return strokes
    drawn = shapely.multilinestrings(strokes, indices=np.searchsorted(pieces, group[chosen][order]))
    return np.asarray(shapely.build_area(shapely.node(drawn)))


def _is_wide(areas: Shapes) -> Mask:
    """Whether each is too thick for a wall."""
    wide = shapely.area(areas) > tuning.THICKEST_WALL**2
    doubtful = wide & (shapely.area(areas) < 2 * SWELL * shapely.length(areas))
    wide[doubtful] = ~shapely.is_empty(plane.grown(areas[doubtful], -SWELL))
    return np.asarray(wide)

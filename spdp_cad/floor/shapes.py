"""Telling walls from things and zones by their shape, where names do not."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.kinds import WALLS, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Mask, Shapes
from spdp_cad.floor.tuning import SWELL


def mark_zones(work: Linework) -> None:
    """Closed outlines on an unknown layer that are rooms or departments, and not machines."""
    unknown = work.of(Kind.UNKNOWN)
    rings = unknown & work.closed & ~work.in_block & (work.length > 4 * tuning.SHORTEST_WALL)
    curves, areas = np.flatnonzero(rings), work.areas(rings)
    wide = _is_wide(areas) & (shapely.area(areas) > 0.4 * shapely.area(shapely.convex_hull(areas)))
    curves, areas = curves[wide], areas[wide]
    if not len(curves):
        return
    rings = work.mask(curves)
    outlines = shapely.boundary(areas)
    walls = work.of(*WALLS) | (unknown & (work.layer_share(rings, unknown) < 0.5) & ~rings)
    lined = _share_beside(outlines, work.segments(walls & (work.length > 1))[0], SWELL) > 0.55
    named = plane.near(areas, plane.spots(work.texts))
    large = named & (shapely.area(areas) > tuning.SMALLEST_ZONE)
    hinged = plane.near(outlines, work.shapes(work.of(Kind.DOOR)), SWELL)
    # A layer is of one mind, so that the small departments go with the large.
    zoned = work.layer_share(work.mask(curves[lined | (large & ~hinged)]), unknown) > 0.55
    work.kind[rings & zoned] = Kind.MARKING


def mark_things(work: Linework) -> None:
    """Compact closed shapes and small blocks, and all that is drawn within them."""
    loose = work.of(Kind.UNKNOWN, Kind.WALL)
    blocks = loose & work.in_block & work.of(Kind.UNKNOWN)
    group = np.unique(work.insert[blocks], return_inverse=True)[1]
    hulls = work.hulls(blocks, group)
    things = _is_wide(hulls) & (shapely.length(hulls) < 2 * tuning.LARGEST_SYMBOL)
    work.kind[np.flatnonzero(blocks)[things[group]]] = Kind.OBSTACLE

    loose = work.of(Kind.UNKNOWN, Kind.WALL) & ~(work.of(Kind.WALL) & (work.filled | work.hatch))
    curves, group = np.flatnonzero(loose), work.pieces(loose)
    hulls = work.hulls(loose, group)
    size = shapely.area(hulls)
    pieces = np.flatnonzero((size < tuning.LARGEST_FIXTURE) & (size > tuning.THICKEST_WALL**2))
    pieces = pieces[
        np.bincount(group, work.length[curves])[pieces] > 0.99 * shapely.length(hulls[pieces])
    ]
    chosen = np.isin(group, pieces)
    order = np.argsort(group[chosen], kind="stable")
    if not len(order):
        return
    strokes = work.shapes(work.mask(curves[chosen]))[order]
    number = np.searchsorted(pieces, group[chosen][order])
    areas = shapely.build_area(shapely.node(shapely.multilinestrings(strokes, indices=number)))
    solid = _is_wide(areas) & (shapely.area(areas) > 0.6 * size[pieces])
    small = shapely.length(hulls[pieces]) < 3 * tuning.LARGEST_COLUMN
    room = plane.near(areas, plane.spots(work.texts))
    room |= plane.near(shapely.boundary(areas), work.shapes(work.of(Kind.DOOR)), tuning.TOUCHING)
    solid &= small | ~room
    around = plane.grown(areas[solid], tuning.TOUCHING)
    inside = shapely.STRtree(hulls).query(around, "contains")[1]
    work.kind[curves[np.isin(group, inside)]] = Kind.OBSTACLE


def mark_walls(work: Linework) -> None:
    """Lines of unknown role are the walls, unless other layers are called so and draw more."""
    unknown = work.of(Kind.UNKNOWN)
    segments, owner = work.segments(unknown | work.of(*WALLS))
    length = plane.lengths(segments)
    length[length < tuning.SHORTEST_WALL] = 0
    if length[unknown[owner]].sum() > length[~unknown[owner]].sum():
        work.kind[unknown] = Kind.WALL


def columns_in_walls(work: Linework) -> Mask:
    """The columns at which walls stop. Without them, rooms would not be closed."""
    chosen = work.of(Kind.COLUMN, Kind.OBSTACLE, Kind.UNKNOWN) & (work.length > SWELL)
    chosen &= work.of(Kind.COLUMN) | (work.layer_share(work.of(*WALLS), work.length > 0) > 0)
    group = work.pieces(chosen)
    hulls = work.hulls(chosen, group)
    small = np.flatnonzero(shapely.length(hulls) < 3 * tuning.LARGEST_COLUMN)
    corners = plane.spots(work.segments(work.of(*WALLS))[0].ravel() if len(small) else [])
    small = small[plane.near(hulls[small], corners, tuning.TOUCHING)]
    return work.mask(np.flatnonzero(chosen)[np.isin(group, small)])


def _is_wide(areas: Shapes) -> Mask:
    """Whether each is too thick for a wall."""
    wide = shapely.area(areas) > tuning.THICKEST_WALL**2
    doubtful = wide & (shapely.area(areas) < 2 * SWELL * shapely.length(areas))
    wide[doubtful] = ~shapely.is_empty(plane.grown(areas[doubtful], -SWELL))
    return np.asarray(wide)


def _share_beside(outlines: Shapes, segments: plane.Segments, reach: float) -> plane.Floats:
    """How much of each outline runs within reach of the segments."""
    if not len(segments):
        return np.zeros(len(outlines))
    steps = np.linspace(0.02, 0.98, 17)
    probes = shapely.line_interpolate_point(outlines[:, None], steps, normalized=True)
    close = plane.near(probes.ravel(), plane.lines(segments), reach)
    return np.asarray(close.reshape(probes.shape).mean(axis=1))

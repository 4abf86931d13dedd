"""The frames of a sheet's views, which enclose more than the plan does and are no part of it."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.enclosure import Enclosure
from spdp_cad.floor.kinds import WALLS, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Indices, Mask, Shapes
from spdp_cad.floor.vocabulary import is_caption, is_title


def mark_view_frames(work: Linework, enclosure: Enclosure, nameless: Mask) -> bool:
    """Empty rectangles that would hold the building, and their like round it. Whether any are."""
    built = enclosure.outlines[enclosure.door_count >= tuning.FEWEST_DOORS]
    size = shapely.area(built).max(initial=0)
    if size < tuning.SMALLEST_ZONE:
        return False
    drawn = work.of(*WALLS, Kind.UNKNOWN, Kind.MARKING) & nameless & ~work.hatch
    boxes, curves, box = _rectangles(work, drawn, tuning.SMALLEST_VIEW * size)
    if not len(boxes):
        return False
    others = ~work.of(Kind.ANNOTATION) & ~work.mask(curves) & (work.length > 0)
    lines = shapely.STRtree(work.shapes(others))
    empty = ~plane.near(boxes, lines)
    empty &= ~plane.near(boxes, enclosure.outlines[enclosure.door_count > 0])
    area, length = shapely.area(boxes), shapely.length(boxes)
    around = shapely.contains_properly(boxes[:, None], built).any(axis=1)
    around &= ~plane.near(shapely.boundary(boxes), lines, tuning.THICKEST_WALL)
    around &= size > tuning.MUCH_OF_A_PLAN * area
    alike = np.isclose(area[:, None], area, rtol=0.01) & np.isclose(length[:, None], length, 0.01)
    named = plane.near(boxes, work.spots_of(lambda x: not (is_caption(x) or is_title(x))))
    frames = empty & (~named | alike[:, around].any(axis=1))
    if empty.sum() > frames.sum():
        return False  # Beside departments with names, those without are departments too.
    frames |= around & alike[:, frames].any(axis=1)
    work.kind[curves[frames[box]]] = Kind.ANNOTATION
    return bool(frames.any())


def _rectangles(work: Linework, chosen: Mask, least: float) -> tuple[Shapes, Indices, Indices]:
    """Those above an area, be they loose lines; their curves; and which each curve is part of."""
    group = work.pieces(chosen)
    hulls = work.hulls(chosen, group)
    length = np.bincount(group, work.length[chosen])
    area = shapely.area(hulls)
    found = (area > least) & (np.abs(length - shapely.length(hulls)) < tuning.TOUCHING)
    found[found] = area[found] > 0.99 * shapely.area(shapely.oriented_envelope(hulls[found]))
    theirs = found[group]
    return hulls[found], np.flatnonzero(chosen)[theirs], (np.cumsum(found) - 1)[group[theirs]]

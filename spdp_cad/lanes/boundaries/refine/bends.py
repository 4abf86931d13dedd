"""The centre lines of curved aisles, whose sides are too short to face each other in pairs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import LineString, Polygon

from spdp_cad.floor.plane import Targets
from spdp_cad.geometry.polygons import typical_side
from spdp_cad.lanes.boundaries.clearance import distances_to
from spdp_cad.lanes.boundaries.mesh import Floats, Indices, marks_at, segment_lines
from spdp_cad.lanes.boundaries.refine.frame import coordinates, vectors
from spdp_cad.lanes.boundaries.refine.ridges import Ridge, Sides

# A curve turns by less than this at each vertex, and the far side of its aisle is as parallel.
_GENTLE = math.radians(15)
# As shares of the aisle's width: how much it may vary, and how far a lane may cut the curve.
_UNEVEN, _CHORD = 0.1, 0.01


def with_bends(ridges: list[Ridge], rooms: Sequence[Polygon], tolerance: float) -> list[Ridge]:
    """The ridges, with one chain down each curved aisle in place of the stubs that lay there."""
    bends = list(find_bends(rooms, tolerance))
    if not bends:
        return ridges
    aisles = shapely.union_all([line.buffer(gap / 4, cap_style="square") for line, gap in bends])
    kept = [r for r in ridges if r.length > 2 * r.gap or not aisles.intersects(r.line.centroid)]
    for line, gap in bends:
        points = vectors(shapely.get_coordinates(line.simplify(_CHORD * gap))).tolist()
        for a, b in pairwise(points):
            kept.append(Ridge(a, b, gap, joints=(a != points[0], b != points[-1])))
    return kept


def find_bends(rooms: Sequence[Polygon], tolerance: float) -> Iterator[tuple[LineString, float]]:
    """Centre lines and widths, measured from the outside of each bend, where a room is hollow."""
    sides, reach = Sides.of(rooms, tolerance / 4), typical_side(rooms)
    along = sides.end - sides.start
    turn = np.angle(along[sides.following] / along)
    hollow = (turn < 0) & (turn > -_GENTLE)
    facets = np.flatnonzero(hollow | hollow[np.argsort(sides.following)])
    if not len(facets):
        return
    ends = np.stack([sides.start, sides.end], axis=1)
    middles, outward = sides.start + along / 2, -1j * along / np.abs(along)
    gap, struck = np.full(len(along), np.inf), np.zeros(len(along), np.intp)
    clear = reach / 1e4  # Of the facet itself.
    struck[facets], far = Targets(ends).first_hits(
        middles[facets] + clear * outward[facets], outward[facets], reach
    )
    gap[facets] = far + clear
    good = (np.abs(along) < gap) & (gap < reach) & (sides.room[struck] != sides.room)
    good &= np.abs(np.angle(-along[struck] / along)) < _GENTLE
    gap[~good] = 0.0
    centres = coordinates(middles + outward * gap / 2)
    free = distances_to(shapely.STRtree(segment_lines(coordinates(ends))), marks_at(centres[good]))
    good[good] = 2 * free > (1 - _UNEVEN) * gap[good]
    for run in _runs(good, gap, sides.following):
        yield LineString(centres[run]), float(gap[run].min())


def _runs(good: NDArray[np.bool_], gap: Floats, following: Indices) -> Iterator[list[int]]:
    """Two or more sides in a row, across an aisle of much the same width."""
    linked = good & good[following] & (np.abs(gap[following] - gap) <= _UNEVEN * gap)
    for first in np.flatnonzero(linked & ~linked[np.argsort(following)]).tolist():
        run = [first]
        while linked[run[-1]]:
            run.append(int(following[run[-1]]))
        yield run

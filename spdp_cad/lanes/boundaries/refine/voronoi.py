"""Lines midway between rooms of any shape, for where no straight centre line parts them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from spdp_cad.lanes.boundaries.mesh import polygons_in

_MOST_SAMPLES_PER_ROOM = 120
_FEWEST_SAMPLES_PER_ROOM = 40


def dividing_lines(face: Polygon, rooms: Sequence[Polygon], grid: float) -> list[BaseGeometry]:
    """Lines that part the face so that no piece holds two rooms, and that cross no room."""
    outlines = np.array(rooms)
    gaps = [
        room.distance(shapely.MultiPolygon([r for r in rooms if r is not room])) for room in rooms
    ]
    lengths = shapely.length(outlines)
    steps = np.clip(gaps, lengths / _MOST_SAMPLES_PER_ROOM, lengths / _FEWEST_SAMPLES_PER_ROOM)
    inner = shapely.buffer(outlines, -4 * grid, join_style="mitre")
    points, room_of = shapely.get_coordinates(shapely.segmentize(inner, steps), return_index=True)
    points, first = np.unique(points, axis=0, return_index=True)
    diagram = shapely.voronoi_polygons(shapely.multipoints(points), extend_to=face, ordered=True)
    regions = shapely.make_valid(shapely.get_parts(diagram), method="structure")
    drawn = shapely.union_all(outlines, grid_size=grid)
    # A little past the face's boundary, so that rounding cannot leave a line short of it.
    within = face.buffer(2 * grid, join_style="mitre")
    lines: list[BaseGeometry] = []
    for index, room in enumerate(rooms):
        region = shapely.union_all(regions[room_of[first] == index], grid_size=grid)
        free = polygons_in(shapely.difference(_area(region), drawn, grid_size=grid))
        cell = _area(shapely.union_all([*free, room], grid_size=grid))
        lines.append(shapely.set_precision(cell, 0).boundary & within)
    return lines


def _area(shape: BaseGeometry) -> BaseGeometry:
    return shapely.MultiPolygon(polygons_in(shape))

"""The point of a grown cell's boundary that a door on its drawn outline opens onto."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry
from shapely.geometry.polygon import orient

from spdp_cad.model import Department


def faced_point(mark: BaseGeometry, cell: Department, tolerance: float) -> BaseGeometry:
    """Straight out from the drawn side at the mark. The mark itself, where that leads nowhere.

    The nearest boundary will not do: near a corner, a party wall is nearer than mid-aisle.
    """
    if cell.drawn is None:
        return mark
    sides = list(_sides(cell.drawn, tolerance))
    middle = mark.convex_hull.centroid
    for target in (mark, middle):
        distances = shapely.distance(sides, target)
        nearest = distances <= distances.min() + tolerance
        sides = [side for side, near in zip(sides, nearest, strict=True) if near]
    inside = cell.drawn.buffer(-3 * tolerance)
    ways = [
        way
        for side in sides
        if (way := _way_out(side, middle, cell.polygon, tolerance)) and not way.intersects(inside)
    ]
    if not ways:
        return mark
    # At a corner, the side that the mark stands before, or else the one with more floor before it.
    aside = min(way.distance(middle) for way in ways) + 3 * tolerance
    way = max((way for way in ways if way.distance(middle) <= aside), key=lambda way: way.length)
    return shapely.Point(way.coords[-1])


def _sides(room: shapely.Polygon, tolerance: float) -> Iterator[shapely.LineString]:
    """Each with the room on its left."""
    plain = room.simplify(tolerance)
    assert isinstance(plain, shapely.Polygon)
    for ring in shapely.get_rings(orient(plain)):
        yield from (shapely.LineString([a, b]) for a, b in pairwise(ring.coords) if a != b)


def _way_out(
    side: shapely.LineString, middle: shapely.Point, cell: shapely.Polygon, tolerance: float
) -> shapely.LineString | None:
    # Kept off the corner, or the way would run along a boundary that the next side lies on.
    margin = min(2 * tolerance, side.length / 2)
    along = min(max(side.project(middle), margin), side.length - margin)
    first, last = (complex(*point) for point in side.coords)
    heading = (last - first) / side.length
    foot, outwards = first + along * heading, heading * -1j
    start, end = foot - 2 * tolerance * outwards, foot + cell.length * outwards
    ray = shapely.LineString([(start.real, start.imag), (end.real, end.imag)])
    hits = ray.intersection(cell.boundary)
    return None if hits.is_empty else shapely.shortest_line(shapely.Point(ray.coords[0]), hits)

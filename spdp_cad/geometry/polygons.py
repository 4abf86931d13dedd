"""Arrays of polygons, and how they lie to one another."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import cast

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry, Polygon
from shapely.geometry.base import BaseGeometry

Geometries = NDArray[np.object_]
Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_PROBES = 16
# The golden section keeps evenly spaced probes off the corners of a regular shape.
_OFF_CORNER = 0.382


def as_array(geometries: Iterable[Geometry]) -> Geometries:
    return np.fromiter(geometries, dtype=object)


def filled(polygons: Geometries) -> Geometries:
    """Without their holes."""
    return np.asarray(shapely.polygons(shapely.get_exterior_ring(polygons)), dtype=object)


def hull(geometries: Geometries) -> BaseGeometry:
    whole = shapely.geometrycollections(geometries) if len(geometries) else Polygon()
    return cast("BaseGeometry", whole).convex_hull


def typical_side(polygons: Sequence[Polygon] | Geometries) -> float:
    """The side of a square as large as the median polygon."""
    return float(np.sqrt(np.median(shapely.area(polygons))))


def widths(polygons: Geometries) -> Floats:
    """The width of a strip; half the side of a square."""
    return np.asarray(2 * shapely.area(polygons) / shapely.length(polygons))


def shared_areas(first: Geometries, second: Geometries) -> Floats:
    """Of each pair. What their bounds show to be under 1% of the smaller counts as none."""
    ours, theirs = shapely.bounds(first), shapely.bounds(second)
    common = np.minimum(ours[:, 2:], theirs[:, 2:]) - np.maximum(ours[:, :2], theirs[:, :2])
    smaller = np.minimum(shapely.area(first), shapely.area(second))
    areas = np.zeros(len(first))
    pairs = np.flatnonzero(common.clip(0).prod(axis=1) > smaller / 100)
    shapely.prepare(first[pairs])
    pairs = pairs[shapely.intersects(first[pairs], second[pairs])]
    covered = shapely.covers(first[pairs], second[pairs])
    areas[pairs[covered]] = smaller[pairs[covered]]
    pairs = pairs[~covered]
    shared = shapely.intersection(first[pairs], second[pairs])
    areas[pairs] = shapely.area(shared)
    # Of two shapes that only touch along a slanted side, GEOS now and then returns one whole.
    whole = areas[pairs] > smaller[pairs] / 2
    inner, pairs = shapely.point_on_surface(shared[whole]), pairs[whole]
    real = shapely.intersects(first[pairs], inner) & shapely.intersects(second[pairs], inner)
    areas[pairs[~real]] = 0.0
    return areas


def overlaps(polygons: Geometries) -> tuple[Indices, Indices, Floats]:
    """Overlapping pairs: the larger, the smaller, and how much of the smaller is covered."""
    areas = shapely.area(polygons)
    large, small = shapely.STRtree(polygons).query(polygons)
    once = (areas[large] > areas[small]) | ((areas[large] == areas[small]) & (large < small))
    large, small = large[once], small[once]
    share = shared_areas(polygons[large], polygons[small]) / areas[small]
    return large[share > 0], small[share > 0], share[share > 0]


def rim_points(polygons: Geometries) -> Geometries:
    """A row of evenly spaced points on each polygon's outline."""
    steps = (np.arange(_PROBES) + _OFF_CORNER) / _PROBES
    rings = shapely.get_exterior_ring(polygons)
    return np.asarray(shapely.line_interpolate_point(rings[:, None], steps, normalized=True))


def lines_along(polygons: Geometries, lines: Geometries, reach: float) -> Indices:
    """For each of the `rim_points`, how many of the lines pass within `reach`."""
    probes = rim_points(polygons)
    probe, _ = shapely.STRtree(lines).query(probes.ravel(), "dwithin", reach)
    return np.bincount(probe, minlength=probes.size).reshape(probes.shape)


def clusters(geometries: Geometries, reach: float | Floats) -> list[Indices]:
    """The groups of geometries that lie within `reach` of one another."""
    first, second = shapely.STRtree(geometries).query(geometries, "dwithin", reach)
    root = components(len(geometries), first, second)
    order = np.argsort(root, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(root[order])) + 1)


def components(count: int, first: Indices, second: Indices) -> Indices:
    """For each of `count` items, the lowest item that a chain of these pairs links it to."""
    root = np.arange(count)
    while (root[first] != root[second]).any():
        lower = np.minimum(root[first], root[second])
        np.minimum.at(root, np.maximum(root[first], root[second]), lower)
        while (root[root] != root).any():
            root = root[root]
    return root

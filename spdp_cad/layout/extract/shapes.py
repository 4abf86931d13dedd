"""Shapes that may be departments, and how they lie to one another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry, GeometryCollection, Polygon
from shapely.geometry.base import BaseGeometry

from spdp_cad.errors import Finding
from spdp_cad.layout.extract.sheet import Floats, Indices
from spdp_cad.model import Point

Way = Literal["outlines", "hatches", "mixed", "faces", "walls"]
FROM_LINES: tuple[Way, ...] = ("faces", "walls")
Geometries = NDArray[np.object_]

INSIDE = 0.9
"""With this share of its area in another, a shape lies inside it."""
_PROBES = 16


@dataclass(frozen=True, slots=True)
class Shape:
    polygon: Polygon
    layer: str | None = None
    handle: str | None = None
    closed_at: Point | None = None
    """Where its outline had a gap."""
    crossed_at: Point | None = None
    """Where its outline crossed itself."""


@dataclass(frozen=True)
class Found:
    """What one way of drawing yields on some layers, before any judgement."""

    shapes: Sequence[Shape]
    findings: tuple[Finding, ...] = ()
    outlines: Sequence[Polygon] = ()
    """Of the buildings that the walls form."""
    grid: bool = False
    """The lines cross as those of a column grid do."""
    doubled: float = 0.0
    """The share of the line that has a parallel at a wall's thickness."""


def polygons_of(shapes: Sequence[Shape]) -> list[Polygon]:
    return [shape.polygon for shape in shapes]


def as_array(geometries: Sequence[Geometry]) -> Geometries:
    array = np.empty(len(geometries), dtype=object)
    array[:] = geometries
    return array


def filled(polygons: Geometries) -> Geometries:
    """Without their holes."""
    return np.asarray(shapely.polygons(shapely.get_exterior_ring(polygons)), dtype=object)


def widths(polygons: Geometries) -> Floats:
    """The width of a strip; half the side of a square."""
    return np.asarray(2 * shapely.area(polygons) / shapely.length(polygons))


def weighted_quantile(values: Floats, weights: Floats, share: float = 0.5) -> float:
    order = np.argsort(values)
    total = np.cumsum(weights[order])
    return float(values[order][np.searchsorted(total, share * total[-1])])


def room_side(polygons: Geometries) -> float:
    """The side of a typical room, swayed neither by many columns nor by one great hall."""
    sides = np.sqrt(shapely.area(polygons))
    largest = np.sort(sides)[-3:]
    cap = max(largest[0], 0.5 * largest[-min(2, len(largest))])
    return weighted_quantile(sides, np.minimum(sides, cap))


def shared_areas(first: Geometries, second: Geometries) -> Floats:
    """Of each pair. What their bounds show to be under 1% of the smaller counts as none."""
    ours, theirs = shapely.bounds(first), shapely.bounds(second)
    common = np.minimum(ours[:, 2:], theirs[:, 2:]) - np.maximum(ours[:, :2], theirs[:, :2])
    smaller = np.minimum(shapely.area(first), shapely.area(second))
    areas = np.zeros(len(first))
    open_ = np.flatnonzero(common.clip(0).prod(axis=1) > 0.01 * smaller)
    shapely.prepare(first[open_])
    covered = shapely.covers(first[open_], second[open_])
    areas[open_[covered]] = smaller[open_[covered]]
    open_ = open_[~covered]
    shared = shapely.intersection(first[open_], second[open_])
    areas[open_] = shapely.area(shared)
    # Of two shapes that only touch along a slanted side, GEOS now and then returns one whole.
    whole = areas[open_] > INSIDE * smaller[open_]
    inner, open_ = shapely.point_on_surface(shared[whole]), open_[whole]
    real = shapely.intersects(first[open_], inner) & shapely.intersects(second[open_], inner)
    areas[open_[~real]] = 0.0
    return areas


def overlaps(polygons: Geometries) -> tuple[Indices, Indices, Floats]:
    """Overlapping pairs: the larger, the smaller, and how much of the smaller is covered."""
    areas = shapely.area(polygons)
    large, small = shapely.STRtree(polygons).query(polygons)
    once = (areas[large] > areas[small]) | ((areas[large] == areas[small]) & (large < small))
    large, small = large[once], small[once]
    share = shared_areas(polygons[large], polygons[small]) / areas[small]
    real = share > 0.01
    return large[real], small[real], share[real]


def matched(shapes: Sequence[Shape], others: Sequence[Shape]) -> int:
    """How many of the shapes have nearly their double among the others."""
    ours, theirs = as_array(polygons_of(shapes)), as_array(polygons_of(others))
    one, other = shapely.STRtree(theirs).query(shapely.point_on_surface(ours), "within")
    larger = np.maximum(shapely.area(ours[one]), shapely.area(theirs[other]))
    return len(np.unique(one[shared_areas(ours[one], theirs[other]) > 0.7 * larger]))


def rim_points(polygons: Geometries) -> Geometries:
    """A row of evenly spaced points on each polygon's outline, off its corners."""
    steps = (np.arange(_PROBES) + 0.382) / _PROBES
    rings = shapely.get_exterior_ring(polygons)
    return np.asarray(shapely.line_interpolate_point(rings[:, None], steps, normalized=True))


def contact(polygons: Geometries, others: Geometries, reach: float) -> Floats:
    """The share of each polygon's outline that runs along the outline of one of the others."""
    probes = rim_points(polygons).ravel()
    probe, other = shapely.STRtree(shapely.boundary(others)).query(probes, "dwithin", reach)
    foreign = [polygons[p // _PROBES] is not others[o] for p, o in zip(probe, other, strict=True)]
    touching = np.zeros(len(probes), dtype=bool)
    touching[probe[np.array(foreign, dtype=bool)]] = True
    return np.asarray(touching.reshape(-1, _PROBES).mean(axis=1))


def components(count: int, first: Indices, second: Indices) -> Indices:
    """For each of `count` items, the lowest item that a chain of these pairs links it to."""
    root = np.arange(count)
    while (root[first] != root[second]).any():
        lower = np.minimum(root[first], root[second])
        np.minimum.at(root, np.maximum(root[first], root[second]), lower)
        while (root[root] != root).any():
            root = root[root]
    return root


def clusters(geometries: Geometries, reach: float) -> Indices:
    """Components of geometries that lie within `reach` of one another."""
    first, second = shapely.STRtree(geometries).query(geometries, "dwithin", reach)
    return components(len(geometries), first, second)


def groups(root: Indices) -> list[Indices]:
    """The members of each component."""
    order = np.argsort(root, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(root[order])) + 1)


def hull(polygons: Geometries) -> BaseGeometry:
    return GeometryCollection(list(polygons)).convex_hull


def spots(points: Floats) -> Geometries:
    return np.asarray(shapely.points(points), dtype=object)


def point_of(coordinates: Floats) -> Point:
    return float(coordinates[0]), float(coordinates[1])

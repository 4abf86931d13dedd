"""Points as complex numbers, and segments as pairs of them, in arrays."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from spdp_cad.geometry import polygons
from spdp_cad.geometry.points import points_of as points_of
from spdp_cad.geometry.points import xy as xy

Points = NDArray[np.complex128]
Segments = NDArray[np.complex128]
"""One row for each: its start and its end."""
Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Shapes = NDArray[Any]

filled = polygons.filled

NO_SEGMENTS: Segments = np.empty((0, 2), dtype=complex)


def spots(points: Any) -> Shapes:
    return np.asarray(shapely.points(xy(points)))


def lines(segments: Segments) -> Shapes:
    return np.asarray(shapely.linestrings(xy(segments)))


def as_one(parts: Shapes) -> shapely.MultiLineString:
    joined = shapely.multilinestrings(parts)
    return joined if isinstance(joined, shapely.MultiLineString) else shapely.MultiLineString()


def segments_of(shapes: Any) -> tuple[Segments, Indices]:
    """The segments of lines or rings, and which of them each is from."""
    coordinates, owner = shapely.get_coordinates(shapes, return_index=True)
    points, same = coordinates @ np.array([1, 1j]), owner[1:] == owner[:-1]
    return np.column_stack([points[:-1], points[1:]])[same], owner[1:][same]


def lengths(segments: Segments) -> Floats:
    return np.abs(segments[:, 1] - segments[:, 0])


def headings(segments: Segments) -> Points:
    """Directions of unit length."""
    return np.asarray(np.exp(1j * np.angle(segments[:, 1] - segments[:, 0])))


def strips(segments: Segments, widths: Any) -> Shapes:
    """A rectangle along each segment."""
    aside = (0.5j * widths * headings(segments))[:, None]
    corners = np.hstack([segments - aside, (segments + aside)[:, ::-1]])
    return np.asarray(shapely.polygons(xy(corners)))


def polygons_in(shapes: Any) -> Shapes:
    parts = shapely.get_parts(shapely.get_parts(shapes))
    polygonal = shapely.get_type_id(parts) == shapely.GeometryType.POLYGON
    return np.asarray(parts[polygonal & ~shapely.is_empty(parts)])


def holes_in(areas: Shapes) -> tuple[Shapes, Indices]:
    """The holes as polygons, and which of the given ones each is in."""
    rings, owner = shapely.get_rings(areas, return_index=True)
    inner = np.diff(owner, prepend=-1) == 0
    return np.asarray(shapely.polygons(rings[inner])), owner[inner]


def grown(shapes: Any, distance: Any) -> Any:
    """Grown or shrunk, with corners kept square."""
    # GEOS divides by zero at a line that doubles back, and copes with that.
    with np.errstate(all="ignore"):
        return shapely.buffer(
            shapes, distance, cap_style="square", join_style="mitre", mitre_limit=2.1
        )


def covered(area: BaseGeometry, points: Points) -> Mask:
    shapely.prepare(area)
    return np.asarray(shapely.intersects_xy(area, points.real, points.imag))


def inside(shapes: Shapes, areas: Shapes) -> Mask:
    """Which of the shapes meet any of the areas. Quicker than `near` where the areas are large."""
    found = np.zeros(len(shapes), dtype=bool)
    found[shapely.STRtree(shapes).query(areas, "intersects")[1]] = True
    return found


def near(shapes: Shapes, others: Shapes | shapely.STRtree, reach: Any = None) -> Mask:
    """Which of the shapes meet any of the others, or come within reach of one."""
    tree = others if isinstance(others, shapely.STRtree) else shapely.STRtree(others)
    found = np.zeros(len(shapes), dtype=bool)
    found[tree.query(shapes, "intersects" if reach is None else "dwithin", reach)[0]] = True
    return found


def probes(outlines: Shapes) -> Shapes:
    """A row of points along each line."""
    steps = np.linspace(0.03, 0.97, 12)
    return np.asarray(shapely.line_interpolate_point(outlines[:, None], steps, normalized=True))


def share_near(outlines: Shapes, others: Shapes | shapely.STRtree, reach: float) -> Floats:
    """How much of each line runs within reach of the others."""
    along = probes(outlines)
    return np.asarray(near(along.ravel(), others, reach).reshape(along.shape).mean(axis=1))


def spot_numbers(points: Points, within: float) -> Indices:
    """A number for each point, which those at the same spot share."""
    # The cells lie off the round coordinates that people draw at.
    return np.unique(np.round(points / within + (0.37 + 0.37j)), return_inverse=True)[1]


def least(owner: Indices, values: Any) -> Indices:
    """For each owner that occurs, the index of its lowest value."""
    order = np.lexsort((values, owner))
    return np.asarray(order[np.diff(owner[order], prepend=-1) != 0])


def components(count: int, first: Indices, second: Indices) -> Indices:
    """For each of `count` items, the number of the group that these pairs link it into."""
    return np.unique(polygons.components(count, first, second), return_inverse=True)[1]


def members(group: Indices) -> list[Indices]:
    """The indices in each group."""
    order = np.argsort(group, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(group) else []


def merged(areas: Shapes) -> Shapes:
    """The polygons of their union. Cluster by cluster, so that scattered things cost little."""
    first, second = shapely.STRtree(areas).query(areas)
    clusters = members(components(len(areas), first, second))
    parts = [
        areas[each[0]] if len(each) == 1 else shapely.union_all(areas[each]) for each in clusters
    ]
    return polygons_in(np.array(parts, dtype=object))


class Targets:
    """Segments at which rays are shot."""

    def __init__(self, segments: Segments) -> None:
        self.segments = segments
        self.headings = headings(segments)
        self.tree = shapely.STRtree(lines(segments))

    def hits(self, start: Points, heading: Points, reach: Any) -> tuple[Indices, Indices, Floats]:
        """Every crossing: the ray, the segment, and how far along the ray it is."""
        ray, hit = self.tree.query(lines(np.column_stack([start, start + heading * reach])))
        a, b = ((self.segments[hit] - start[ray, None]) / heading[ray, None]).T
        across = (a.imag * b.imag <= 0) & (np.abs(a.imag - b.imag) > 1e-6 * np.abs(a - b))
        ray, hit, a, b = ray[across], hit[across], a[across], b[across]
        far = a.real + (b.real - a.real) * a.imag / (a.imag - b.imag)
        within = (far >= 0) & (far <= np.broadcast_to(reach, start.shape)[ray])
        return ray[within], hit[within], far[within]

    def first_hits(self, start: Points, heading: Points, reach: Any) -> tuple[Indices, Floats]:
        """For each ray, the first segment that it meets and how far off; or -1 and infinity."""
        ray, hit, far = self.hits(start, heading, reach)
        first = least(ray, far)
        segment, distance = np.full(len(start), -1), np.full(len(start), np.inf)
        segment[ray[first]], distance[ray[first]] = hit[first], far[first]
        return segment, distance

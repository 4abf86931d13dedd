"""The floor that loose lines enclose, or all but enclose."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

# An outline that lacks more than this share of its length is an open fence, and meant so.
_WIDEST_GAP = 0.1


def faces(lines: Sequence[BaseGeometry]) -> list[BaseGeometry]:
    """The floor that the lines enclose exactly."""
    if not lines:
        return []
    return list(shapely.polygonize(shapely.get_parts(shapely.union_all(lines)).tolist()).geoms)


def enclosed(lines: Sequence[BaseGeometry], tolerance: float) -> list[BaseGeometry]:
    """The floor inside lines that meet within the tolerance. Exploded arcs never meet exactly."""
    return [*faces(lines), *_pockets(lines, tolerance)]


def open_gaps(lines: Sequence[BaseGeometry], tolerance: float) -> Iterator[LineString]:
    """The short pieces without which the lines fail to enclose some floor."""
    links = list(_links(lines, tolerance))
    if not links:
        return
    inside = shapely.STRtree(enclosed(lines, tolerance))
    tree = shapely.STRtree(links)
    for pocket in _pockets([*lines, *links], tolerance):
        missing = tree.geometries[tree.query(pocket.exterior, "dwithin", tolerance)]
        narrow = 0 < shapely.union_all(missing).length <= _WIDEST_GAP * pocket.length
        if narrow and not len(inside.query(pocket.representative_point(), "intersects")):
            yield max(missing, key=lambda link: link.length)


def _pockets(lines: Sequence[BaseGeometry], tolerance: float) -> list[Polygon]:
    """The holes that are left between the lines once they are as thick as the tolerance."""
    thick = shapely.union_all([line.buffer(tolerance / 2, quad_segs=2) for line in lines])
    return [Polygon(ring) for part in shapely.get_parts(thick) for ring in part.interiors]


def _links(lines: Sequence[BaseGeometry], tolerance: float) -> Iterator[LineString]:
    """From each loose end to the nearest other line, or to its own line's other end."""
    tree = shapely.STRtree(lines)
    for index, line in enumerate(lines):
        ends = np.asarray(shapely.get_point(line, [0, -1]))
        for end, other_end in (ends, ends[::-1]):
            near = tree.query(end, "dwithin", line.length)
            others = np.append(tree.geometries[near[near != index]], other_end)
            distances = shapely.distance(end, others)
            if tolerance < distances.min() < line.length - tolerance:
                yield shapely.shortest_line(end, others[distances.argmin()])

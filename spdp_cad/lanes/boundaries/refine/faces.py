"""The faces into which lines cut the plane, and the borders between them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.lanes.boundaries.clearance import segments_of
from spdp_cad.lanes.boundaries.mesh import Indices, Shapes, segment_lines
from spdp_cad.lanes.boundaries.refine.frame import (
    Vectors,
    are_square,
    coordinates,
    on_grid,
    vectors,
)


def faces_between(segments: Vectors, lines: Sequence[BaseGeometry], grid: float) -> Shapes:
    """Between segments and any other lines, with a vertex on the grid where one ends or meets."""
    ends = on_grid(np.concatenate([coordinates(segments), segments_of(lines)]), grid)
    if are_square(ends):
        noded = _noded_square(vectors(ends))
    else:
        linework = shapely.GeometryCollection([*segment_lines(coordinates(segments)), *lines])
        snapped = shapely.union_all([linework], grid_size=grid)
        noded = shapely.get_parts(shapely.set_precision(snapped, 0))
    return shapely.get_parts(shapely.polygonize(noded))


def _noded_square(ends: Vectors) -> Shapes:
    """Level and upright segments cut at every node, by sorting instead of the far slower snapping.

    The pieces come in the same order either way, which decides ties between slivers.
    """
    is_level = ends[:, 0].imag == ends[:, 1].imag
    # Points sort by x and then y, so the two are swapped to sort them along level lines.
    ends = np.where(is_level[:, None], _swapped(ends), ends)
    upright, level = _joined(ends[~is_level]), _swapped(_joined(ends[is_level]))
    tree = shapely.STRtree(segment_lines(coordinates(upright)))
    across, up = tree.query(segment_lines(coordinates(level)))
    crossings = upright[up, 0].real + 1j * level[across, 0].imag
    columns = np.unique(np.append(crossings, ends[~is_level]))
    rows = np.unique(np.append(_swapped(crossings), ends[is_level]))
    points = np.append(columns, _swapped(rows))
    first, last = np.where(
        is_level, len(columns) + np.searchsorted(rows, ends.T), np.searchsorted(columns, ends.T)
    )
    sizes = np.abs(last - first)
    step = np.repeat(np.sign(last - first), sizes)
    rank = np.arange(len(step)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    start = np.repeat(first, sizes) + step * rank
    _, once = np.unique(np.minimum(start, start + step), return_index=True)
    pieces = points[np.column_stack([start, start + step])[np.sort(once)]]
    return segment_lines(coordinates(pieces))


def _joined(ends: Vectors) -> Vectors:
    """Upright segments, with those that overlap or touch made one."""
    starts, stops = np.sort(np.sort(ends, axis=1), axis=0).T
    apart = starts[1:] > stops[:-1]
    return np.column_stack([starts[np.append(True, apart)], stops[np.append(apart, True)]])


def _swapped(points: Vectors) -> Vectors:
    return points.imag + 1j * points.real


def borders_of(faces: Shapes) -> tuple[Vectors, Indices, Indices]:
    """Each segment's ends, and the faces on its two sides; the second is -1 at the floor's edge."""
    rings, face_of = shapely.get_rings(faces, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    distinct, vertex = np.unique(vectors(points), return_inverse=True)
    joined = ring[1:] == ring[:-1]
    pairs = np.sort([vertex[:-1][joined], vertex[1:][joined]], axis=0)
    keys = pairs[0] * len(distinct) + pairs[1]
    order = np.argsort(keys, kind="stable")
    face = face_of[ring[1:][joined]][order]
    _, first, counts = np.unique(keys[order], return_index=True, return_counts=True)
    right = np.where(counts > 1, face[first + counts - 1], -1)
    return distinct[pairs[:, order[first]].T], face[first], right

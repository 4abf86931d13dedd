"""From polygons to cells. Coordinates are in cells here, from the outer corner of the first."""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import NDArray

from spdp_cad.geometry.polygons import Floats, Indices
from spdp_cad.maps.grid import Cells

Size = tuple[int, int]
"""Rows and columns."""


def inside(area: shapely.Geometry, size: Size) -> Cells:
    """The cells whose middle lies in the area."""
    starts, ends = _sides(area)
    row, x = _crossings(starts - 0.5, ends - 0.5)
    flips: NDArray[np.uint8] = np.zeros(size, np.uint8)
    np.bitwise_xor.at(flips, (row, np.ceil(x).astype(np.intp)), 1)
    return np.bitwise_xor.accumulate(flips, axis=1).view(bool)


def crossed(area: shapely.Geometry, size: Size) -> Cells:
    """The cells that the area's outlines pass through."""
    cells, (starts, ends) = np.zeros(size, dtype=bool), _sides(area)
    cells[starts[:, 1].astype(np.intp), starts[:, 0].astype(np.intp)] = True
    for view, order in ((cells, [0, 1]), (cells.T, [1, 0])):
        row, x = _crossings(starts[:, order], ends[:, order])
        view[row, x.astype(np.intp)] = view[row - 1, x.astype(np.intp)] = True
    return cells


def _sides(area: shapely.Geometry) -> tuple[Floats, Floats]:
    rings = shapely.get_rings(shapely.get_parts(shapely.get_parts(area)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    joined = ring[:-1] == ring[1:]
    return points[:-1][joined], points[1:][joined]


def _crossings(starts: Floats, ends: Floats) -> tuple[Indices, Floats]:
    """Each whole y that a side reaches, its upper end excepted, and the x there."""
    low, high = np.ceil(np.sort([starts[:, 1], ends[:, 1]], axis=0)).astype(np.intp)
    side = np.repeat(np.arange(len(starts)), high - low)
    y = np.arange(len(side)) + (high - np.cumsum(high - low))[side]
    (x0, y0), (x1, y1) = starts[side].T, ends[side].T
    return y, x0 + (x1 - x0) * (y - y0) / (y1 - y0)

"""From cells to the polygons that they fill exactly."""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import ndimage

from spdp_cad.errors import InputError
from spdp_cad.geometry.polygons import Geometries
from spdp_cad.maps.grid import Cells, Grid

MOST_CORNERS = 1_000_000


def without_cracks(cells: Cells, side: int) -> Cells:
    """Those that lie in a full square of so many a side, which a stray laser ray does not."""
    odd = side // 2 * 2 + 1
    cores = ndimage.minimum_filter(cells, odd, mode="constant")
    return np.asarray(ndimage.maximum_filter(cores, odd, mode="constant"))


def traced(cells: Cells, grid: Grid) -> Geometries:
    """In the map's frame."""
    padded = np.pad(cells, 1).view(np.int8)
    sides = np.concatenate([_level_sides(padded), _level_sides(padded.T)[..., ::-1]])
    faces = shapely.get_parts(shapely.polygonize(np.asarray(shapely.linestrings(sides))))
    column, row = shapely.get_coordinates(shapely.point_on_surface(faces)).astype(int).T

    def placed(corners: NDArray[np.float64]) -> NDArray[np.float64]:
        points = grid.placed(corners[:, 0] + 1j * corners[:, 1])
        return np.stack([points.real, points.imag], axis=1)

    return np.asarray(shapely.transform(faces[cells[row, column]], placed))


def _level_sides(padded: NDArray[np.int8]) -> NDArray[np.float64]:
    """The two ends of each run of cells that have their like only above, or only below."""
    facing = np.diff(padded, axis=0)
    changes = facing[:, 1:] != facing[:, :-1]
    if np.count_nonzero(changes) > MOST_CORNERS:
        raise InputError(
            "map-too-large",
            f"The map's outlines have more than {MOST_CORNERS:,} corners. Check its thresholds, "
            "clean or crop the image, or save the map at a coarser resolution.",
        )
    row, column = np.nonzero(changes)
    starts = np.flatnonzero(facing[row, column + 1])
    corners = np.c_[column, row].astype(float)
    return np.stack([corners[starts], corners[starts + 1]], axis=1)

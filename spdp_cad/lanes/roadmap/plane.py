"""Points as complex numbers, and their way to and from a drawing's coordinates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from spdp_cad.geometry.points import points_of as points_of
from spdp_cad.geometry.points import xy as xy
from spdp_cad.model import Point

Points = NDArray[np.complex128]
Values = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Shape = TypeVar("Shape", bound=shapely.Geometry)


@dataclass(frozen=True)
class MetreFrame:
    """Small numbers in metres keep tolerances meaningful, also at survey coordinates."""

    origin: Point
    metres_per_unit: float

    def local(self, shape: Shape) -> Shape:
        return shapely.transform(shape, lambda xy: (xy - self.origin) * self.metres_per_unit)

    def local_point(self, point: Point) -> complex:
        return (complex(*point) - complex(*self.origin)) * self.metres_per_unit

    def drawn(self, point: complex) -> Point:
        drawn = complex(point) / self.metres_per_unit + complex(*self.origin)
        # To the nanometre, which spares the files such noise as 3999.9999999999995.
        digits = 9 + round(np.log10(self.metres_per_unit))
        return round(drawn.real, digits), round(drawn.imag, digits)


def lines(starts: Points, ends: Points) -> NDArray[Any]:
    return np.asarray(shapely.linestrings(xy(np.stack([starts, ends], axis=-1))))


def dots(points: Points) -> NDArray[Any]:
    return np.asarray(shapely.points(xy(points)))


def unit(vectors: Points) -> Points:
    return np.asarray(np.exp(1j * np.angle(vectors)))


def between_axes(first: Points | complex, second: Points | complex) -> Values:
    """The angle between two lines, from 0 to a right angle."""
    return np.asarray(np.abs(np.angle((first * np.conj(second)) ** 2)) / 2)


def spread(counts: Indices) -> tuple[Indices, Indices]:
    """For so many items of each owner, each item's owner and its rank there."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def distinct(*keys: NDArray[Any]) -> Indices:
    """The first index of each combination of the keys, rounded to whole numbers."""
    table = np.round(np.stack(keys)).astype(np.int64)
    order = np.lexsort(table)
    changes = np.diff(table[:, order], prepend=table[:, order[:1]] - 1).any(axis=0)
    return np.sort(order[changes])


class Nearest:
    """The nearest of many points."""

    def __init__(self, points: Points) -> None:
        self.tree = KDTree(xy(points), balanced_tree=False)

    def __call__(self, points: Points, within: float = np.inf) -> tuple[Values, Indices]:
        distances, indices = self.tree.query(xy(points), distance_upper_bound=within)
        return np.minimum(distances, within), np.asarray(indices)

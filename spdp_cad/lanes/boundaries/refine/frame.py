"""The directions that a building is square to, and a frame of coordinates that follows them."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from spdp_cad.geometry.medians import weighted_median
from spdp_cad.geometry.polygons import typical_side
from spdp_cad.lanes.boundaries.clearance import segments_of
from spdp_cad.lanes.boundaries.mesh import Floats, noise_of

# Points and directions are complex numbers here: turning is multiplying.
Vectors = NDArray[np.complex128]

QUARTER = math.pi / 2
# A side this near to an axis was meant to be square.
SQUARE = math.radians(1.5)
# A wing's axis is that of at least this share of all sides, or of several rooms' worth.
_WING_SHARE = 0.15
_WING_SIDES = 6


def vectors(points: Floats) -> Vectors:
    return np.asarray(points[..., 0] + 1j * points[..., 1], dtype=np.complex128)


def coordinates(points: Vectors) -> Floats:
    return np.array(points, dtype=np.complex128, order="C")[..., None].view(np.float64)


def off_axis(angles: Any, axis: float) -> Floats:
    """The turn from an axis, or its perpendicular, to each angle."""
    return np.asarray((angles - axis + QUARTER / 2) % QUARTER - QUARTER / 2)


def on_grid(points: Floats, grid: float) -> Floats:
    """Halves go up, as they do when shapely snaps. The middle of a wall is often one."""
    scale = 10.0 ** -round(math.log10(grid))
    return np.floor(points * scale + 0.5) / scale


def are_square(ends: Floats) -> bool:
    """Whether all segments are level or upright. From the grid, such lines cross on the grid."""
    return bool((ends[:, 0] == ends[:, 1]).any(axis=1).all())


def axes_of(polygons: Sequence[Polygon]) -> list[float]:
    """The angles that the sides are mostly square to: the main building's, then each wing's."""
    ends = vectors(segments_of(polygons))
    sides = ends[:, 1] - ends[:, 0]
    angles, lengths = off_axis(np.angle(sides), 0.0), np.abs(sides)
    least = min(_WING_SHARE * lengths.sum(), _WING_SIDES * typical_side(polygons))
    trials = np.radians(np.arange(-45, 45))
    axes: list[float] = []
    while len(angles):
        # The many short facets of a curve say less about an axis than one long side.
        votes = [(lengths**2)[np.abs(off_axis(angles, trial)) < SQUARE].sum() for trial in trials]
        trial = float(trials[np.argmax(votes)])
        near = np.abs(off_axis(angles, trial)) < SQUARE
        if axes and lengths[near].sum() < least:
            break
        axis = trial + weighted_median(off_axis(angles[near], trial), lengths[near] ** 2)
        axes.append(0.0 if abs(axis) < 1e-12 else axis)
        rest = ~near & (np.abs(off_axis(angles, axis)) > 2 * SQUARE)
        angles, lengths = angles[rest], lengths[rest]
    return axes


def turned(shape: Any, angle: float) -> Any:
    """A geometry, or an array of them, turned about the origin."""
    turn = cmath.exp(1j * angle)
    return shapely.transform(shape, lambda points: coordinates(vectors(points) * turn))


@dataclass(frozen=True)
class SquareFrame:
    """Coordinates near the origin and square to the building, on a grid far below any tolerance.

    The grid makes overlay robust. It is decimal, so that round numbers stay round.
    """

    origin: complex
    angle: float
    decimals: int

    @classmethod
    def around(cls, polygons: Sequence[Polygon], tolerance: float) -> SquareFrame:
        x0, y0, x1, y1 = shapely.total_bounds(polygons).tolist()
        size = typical_side(polygons)
        decimals = -math.ceil(math.log10(max(1e-9 * size, 4 * noise_of(polygons))))
        angle = axes_of(polygons)[0]
        if abs(angle) * max(x1 - x0, y1 - y0) < tolerance:
            angle = 0.0
        coarse = -math.floor(math.log10(size))
        return cls(complex(round(x0, coarse), round(y0, coarse)), angle, decimals)

    @property
    def grid(self) -> float:
        return float(10.0**-self.decimals)

    def local(self, points: Floats) -> Floats:
        return coordinates((vectors(points) - self.origin) * cmath.exp(-1j * self.angle))

    def rounded(self, shape: Any) -> Any:
        """A polygon, or a list of them, in the frame and on its grid."""
        moved = shapely.make_valid(shapely.transform(shape, self.local), method="structure")
        return shapely.set_precision(shapely.set_precision(moved, self.grid), 0)

    def world(self, points: Floats) -> Floats:
        moved = coordinates(vectors(points) * cmath.exp(1j * self.angle) + self.origin)
        return moved if self.angle else moved.round(self.decimals)

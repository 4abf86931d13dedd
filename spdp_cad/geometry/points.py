"""Points as complex numbers, to and from pairs of coordinates."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray


def xy(points: Any) -> NDArray[np.float64]:
    return np.stack([np.real(points), np.imag(points)], axis=-1)


def points_of(shapes: Any) -> NDArray[np.complex128]:
    return np.asarray(shapely.get_coordinates(shapes) @ np.array([1, 1j]))

"""The cells that a floor is exported on, in the frame of the Nav2 graph."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.errors import InputError
from spdp_cad.export.nav2 import graph_origin
from spdp_cad.export.origin import NEAR
from spdp_cad.maps.grid import MOST_CELLS
from spdp_cad.maps.raster import Size
from spdp_cad.model import Floor, Plan
from spdp_cad.model.occupancy import is_map
from spdp_cad.text import number
from spdp_cad.units import metres_per_unit

RESOLUTIONS = (0.05, 0.1, 0.2)
"""The first at which the image is not too large is taken."""
_MARGIN = 1.0


@dataclass(frozen=True)
class MapExtent:
    floor: Floor
    size: Size
    resolution: float
    corner: tuple[float, float]
    """In metres from the graph's origin."""
    origin: tuple[float, float]
    """The graph's, in the drawing's coordinates."""
    metres_per_unit: float

    def in_cells(self, shape: BaseGeometry) -> BaseGeometry:
        """As much of it as lies on the sheet, short of the outermost cells."""
        shape = shapely.transform(
            shape,
            lambda xy: ((xy - self.origin) * self.metres_per_unit - self.corner) / self.resolution,
        )
        rows, columns = self.size
        return shapely.intersection(shape, shapely.box(1, 1, columns - 2, rows - 2))


def sheet_of(plan: Plan) -> MapExtent:
    if plan.floor is None or plan.floor.building.is_empty:
        raise InputError(
            "drawing-needed", "A map shows the floor of a building, and this result has none."
        )
    metres = metres_per_unit(plan.units, needed_for="A map")
    origin = graph_origin(plan).point
    bounds = (np.reshape(plan.floor.building.bounds, (2, 2)) - origin) * metres
    placed = plan.routes or plan.settings.origin is not None or is_map(plan.drawing)
    if not placed and np.abs(bounds).max() >= NEAR:
        x, y = (number(math.floor(each)) for each in plan.floor.building.bounds[:2])
        raise InputError(
            "origin-too-far",
            f"The floor reaches more than {number(NEAR)} m from the origin, so a graph of its "
            "lanes may be given another. Export the map with the lanes, or pass "
            f"--origin {x},{y} to both.",
        )
    low, high = np.floor(bounds[0] - _MARGIN), np.ceil(bounds[1] + _MARGIN)
    for resolution in RESOLUTIONS:
        columns, rows = (round(side / resolution) for side in (high - low).tolist())
        if rows * columns <= MOST_CELLS:
            corner = float(low[0]), float(low[1])
            return MapExtent(plan.floor, (rows, columns), resolution, corner, origin, metres)
    raise InputError(
        "export-too-large",
        f"A map of this floor needs more than {MOST_CELLS:,} cells of {number(RESOLUTIONS[-1])} m. "
        "Check --units, or export a part of the plan with --window.",
    )

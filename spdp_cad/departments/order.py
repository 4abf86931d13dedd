"""The order in which departments are listed and numbered."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.geometry.polygons import Geometries, typical_side


def reading_order(polygons: Sequence[Polygon] | Geometries) -> list[int]:
    """Indices from top left to bottom right, whatever order the shapes were drawn in."""
    bounds = shapely.bounds(polygons)
    step = typical_side(polygons) / 10
    # Rounded, so that jitter does not reorder a row.
    row = np.round((bounds[:, 3].max() - bounds[:, 3]) / step)
    column = np.round((bounds[:, 0] - bounds[:, 0].min()) / step)
    order = np.lexsort((bounds[:, 0], -bounds[:, 3], -shapely.area(polygons), column, row))
    return [int(index) for index in order]

"""How close two points must be to count as one, where the user has not said."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.geometry.polygons import typical_side

TOLERANCE_SHARE = 2e-3
"""Of a typical department's side: 2 cm among departments of 10 m."""
_ROUNDING_SHARE = 1e-5
_SAFETY = 4


def default_tolerance(polygons: Sequence[Polygon]) -> float:
    """Wide enough to heal a draughtsman's jitter, yet well under any detail that is meant."""
    side = typical_side(polygons)
    thinnest = float(np.min(2 * shapely.area(polygons) / shapely.length(polygons)))
    tolerance = min(TOLERANCE_SHARE * side, thinnest / _SAFETY)
    rounding = min(_ROUNDING_SHARE * side, tolerance)
    closest = _closest_corners(polygons, rounding, _SAFETY * tolerance)
    if closest is not None and _meet_exactly(polygons, rounding, tolerance):
        return max(closest / _SAFETY, rounding)
    return tolerance


def _closest_corners(polygons: Sequence[Polygon], least: float, most: float) -> float | None:
    """The shortest distance between two corners, among those from `least` to `most`."""
    corners = shapely.get_coordinates(shapely.simplify(polygons, most / _SAFETY))
    points = np.asarray(shapely.points(np.unique(corners, axis=0)))
    first, second = shapely.STRtree(points).query(points, "dwithin", most)
    distances = shapely.distance(points[first], points[second])
    distances = distances[distances > least]
    return float(distances.min()) if len(distances) else None


def _meet_exactly(polygons: Sequence[Polygon], rounding: float, tolerance: float) -> bool:
    """Whether no two sides run along each other with a sliver between them."""
    outlines = shapely.boundary(polygons)
    points, ring = shapely.get_coordinates(shapely.get_parts(outlines), return_index=True)
    starts, ends = points[:-1][ring[:-1] == ring[1:]], points[1:][ring[:-1] == ring[1:]]
    long = np.hypot(*(ends - starts).T) > 10 * tolerance
    # Probes keep off the corners, where a short edge looks just like a near miss.
    probes = shapely.points(starts[long] + 0.382 * (ends - starts)[long])
    probe, outline = shapely.STRtree(outlines).query(probes, "dwithin", tolerance)
    misses = shapely.distance(probes[probe], outlines[outline]) > rounding
    return bool(misses.sum() <= len(probes) // 100)

"""Aisles with rooms on one side, and the building's outer wall on the other."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from spdp_cad.lanes.boundaries.clearance import distances_to
from spdp_cad.lanes.boundaries.mesh import polygons_in, segment_lines
from spdp_cad.lanes.boundaries.refine.frame import coordinates, vectors
from spdp_cad.lanes.boundaries.refine.ground import GrowingGround
from spdp_cad.lanes.boundaries.refine.ridges import Ridge

_PROBES = 400
_SNUG = 0.999


def outer_aisles(area: BaseGeometry, building: Polygon | None, vehicle: float) -> list[float]:
    """The margins that put a lane where the vehicle fits between the area and the outer wall."""
    if building is None or not vehicle:
        return []
    rim = shapely.multilinestrings([part.exterior for part in polygons_in(area)])
    probes = shapely.line_interpolate_point(rim, np.arange(_PROBES) / _PROBES, normalized=True)
    widths = shapely.distance(probes, building.boundary)
    wide = widths[widths >= _SNUG * vehicle]
    if not len(wide):
        return []
    # Mid-aisle for the usual widths, and just room enough in any other.
    return [vehicle / 2, *np.minimum(np.quantile(wide, [0.25, 0.75]) / 2, vehicle).tolist()]


def elbows(floor: BaseGeometry, ground: GrowingGround) -> list[Ridge]:
    """The outer lane where it turns round the outer wall, so that the room there gets a front."""
    if ground.gaps.margin >= ground.gaps.vehicle / 2:
        return []
    ridges = []
    for part in polygons_in(shapely.orient_polygons(floor)):
        ring = vectors(shapely.get_coordinates(part.exterior))
        lines = segment_lines(coordinates(np.stack([ring[:-1], ring[1:]], axis=1)))
        free, along = distances_to(ground.room_sides, lines).tolist(), np.diff(ring)
        for corner in np.flatnonzero(np.angle(along / np.roll(along, 1)) < 0).tolist():
            sides = ((free[corner - 1], ring[:-1][corner - 1]), (free[corner], ring[corner + 1]))
            if all(ground.gaps.vehicle_needs(half) for half, _ in sides):
                ridges += [Ridge(far, ring[corner], 2 * half, (True, False)) for half, far in sides]
    return ridges

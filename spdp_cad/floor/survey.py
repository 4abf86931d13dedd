"""From a drawing to its floor."""

from __future__ import annotations

import shapely

from spdp_cad.model import Drawing, Floor
from spdp_cad.settings import Settings
from spdp_cad.units import METRES_PER_UNIT


def survey(drawing: Drawing, settings: Settings) -> Floor:
    """Every line is a wall, and the building is their convex hull."""
    units = settings.units or drawing.units
    lines = [c.points + c.points[: c.closed] for c in drawing.curves if len(c.points) > 1]
    walls, nothing = shapely.MultiLineString(lines), shapely.GeometryCollection()
    slit = 0.0005 / METRES_PER_UNIT[units or "m"]
    return Floor(
        units=units,
        roles=("wall",) * len(drawing.curves),
        walls=walls,
        obstacles=nothing,
        markings=nothing,
        building=walls.convex_hull,
        free=walls.convex_hull.difference(walls.buffer(slit, quad_segs=1)),
    )

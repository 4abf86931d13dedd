"""The walls, obstacles and doors that a fleet file shows round lanes on the floor."""

from __future__ import annotations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.model import Floor, Plan
from spdp_cad.model.floor import Door
from spdp_cad.model.occupancy import FLOOR_LAYER, is_map

GRAIN = 0.02
"""Walls and floors are drawn to so many metres."""
_BY_THE_BUILDING = 1.0
"""Walls and doors within so many metres of the building are its own."""
_BY_THE_DOOR = 0.3
"""An opening has a door if one is drawn this near, in metres, beyond its wall."""


def solid_lines(plan: Plan) -> list[shapely.LineString]:
    """What a robot's laser would see. A path from solve runs on the walls, and so gets none."""
    floor, drawing = plan.floor, plan.drawing
    if not (floor and drawing and plan.vehicle):
        return []
    if is_map(drawing):
        # Its obstacles include the keep-out mask, which nobody can see.
        rings = (each.points for each in drawing.curves if each.layer == FLOOR_LAYER)
        lines: BaseGeometry = shapely.MultiLineString([(*ring, ring[0]) for ring in rings])
    else:
        lines = shapely.GeometryCollection([floor.walls, _faces_of_obstacles(floor, plan)])
    own = shapely.get_parts(lines) & floor.building.buffer(_BY_THE_BUILDING * floor.metre)
    merged = shapely.line_merge(shapely.GeometryCollection([*own]))
    return list(shapely.get_parts(merged.simplify(GRAIN * floor.metre)))


def drawn_doors(plan: Plan) -> list[Door]:
    """A robot waits until a door has been opened for it, so a bare gap must not become one."""
    floor, drawing = plan.floor, plan.drawing
    if not (floor and drawing and plan.vehicle):
        return []
    curves = zip(drawing.curves, floor.roles, strict=True)
    drawn = shapely.STRtree(
        [shapely.LineString(c.points) for c, role in curves if role == "door" and c.points[1:]]
    )

    def is_drawn(door: Door) -> bool:
        opening = shapely.LineString(door.jambs)
        near = drawn.query(opening, "dwithin", door.depth + _BY_THE_DOOR * floor.metre)
        return len(near) > 0 and floor.building.dwithin(opening, _BY_THE_BUILDING * floor.metre)

    return [door for door in floor.doors if is_drawn(door)]


def _faces_of_obstacles(floor: Floor, plan: Plan) -> BaseGeometry:
    """Those that border on the floor with the lanes, and not what is drawn inside a rack."""
    parts = shapely.get_parts(shapely.get_parts(floor.obstacles))
    lines = np.where(shapely.get_dimensions(parts) == 2, shapely.boundary(parts), parts)
    points, owners = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    sides = np.stack([points[:-1], points[1:]], axis=1)[np.diff(owners) == 0]
    middles, near = shapely.points(sides.mean(axis=1)), GRAIN * floor.metre
    areas = shapely.get_parts(floor.free)
    starts = shapely.MultiPoint([line[0] for line in plan.path])
    driven = shapely.MultiPolygon([*areas[shapely.dwithin(areas, starts, near)]])
    shapely.prepare(driven)
    flat = shapely.GeometryCollection(floor.levellers)
    seen = shapely.dwithin(driven, middles, near) & ~shapely.dwithin(flat, middles, near)
    return shapely.MultiLineString(sides[seen].tolist())

"""From where on the floor a department is served."""

from __future__ import annotations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.lanes.check.collisions import SLACK
from spdp_cad.lanes.check.course import one_metre
from spdp_cad.lanes.check.solids import OBSTACLE, WALL, SolidIndex
from spdp_cad.lanes.docks import docks_by_department
from spdp_cad.model import Plan, Point

_SKIN = 0.02
"""A sight line ends this many metres inside an outline, since a wall may lie right on it."""
_OWN_EDGE = 0.1
"""What stands out this few metres from a solid department's outline is a part of it."""
_SIGHT_STEPS = (0.25, 0.02)
"""Sight lines go to points this many metres apart: a few first, and many if none is clear."""
_SOLID_SHARE = 0.5
"""A department is itself solid, as a machine is, if this much of it is."""


class Reach:
    def __init__(self, plan: Plan, solids: SolidIndex) -> None:
        self._solids, self._metre = solids, one_metre(plan)
        self.distance = plan.settings.reach.in_units(plan.units) + SLACK * self._metre
        self.areas = {each.name: each.drawn or each.polygon for each in plan.departments}
        self.docks = docks_by_department(plan)
        """The marks of each department that has any, and the levellers before them."""

    def serves(self, name: str, point: Point, *, at_a_glance: bool = False) -> bool:
        """A glance is quick, and may overlook a narrow line of sight."""
        spot = shapely.Point(point)
        if name in self.docks:
            return bool(shapely.dwithin(self.docks[name], spot, self.distance).any())
        area = self.areas[name]
        if area.intersects(spot):
            return True
        steps = _SIGHT_STEPS[:1] if at_a_glance else _SIGHT_STEPS
        return area.dwithin(spot, self.distance) and any(
            self._in_sight(area, spot, step * self._metre) for step in steps
        )

    def _in_sight(self, area: BaseGeometry, spot: shapely.Point, step: float) -> bool:
        skin = _SKIN * self._metre
        near = area.boundary & spot.buffer(self.distance, quad_segs=32)
        outline = shapely.get_coordinates([shapely.shortest_line(area, spot)])[:1]
        targets = np.vstack([outline, shapely.get_coordinates(shapely.segmentize(near, step))])
        origin = shapely.get_coordinates(spot)
        lengths = np.hypot(*(targets - origin).T)[:, None]

        def sight_lines(beyond: float) -> np.ndarray:
            ends = origin + (targets - origin) * np.maximum(lengths + beyond, skin) / lengths
            starts = np.broadcast_to(origin, ends.shape)
            return np.asarray(shapely.linestrings(np.stack([starts, ends], axis=1)))

        is_solid = self._solids.filled_share(area) >= _SOLID_SHARE
        to_obstacles = sight_lines(-_OWN_EDGE * self._metre if is_solid else skin)
        blocked = self._solids.crossed(sight_lines(skin), WALL)
        return not (blocked | self._solids.crossed(to_obstacles, OBSTACLE)).all()

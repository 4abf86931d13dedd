"""Whose dock each mark on --dock-layer is, where lanes lie on the floor."""

from __future__ import annotations

from collections import defaultdict

import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.lanes.rules.marks import dock_shapes, marked_curves
from spdp_cad.model import Plan
from spdp_cad.units import METRES_PER_UNIT

_TOUCHING = 0.005
_LEVELLER_GAP = 1.0
"""A leveller this near to a dock's mark, in metres, is the one before it."""


def docks_by_department(plan: Plan) -> dict[str, list[BaseGeometry]]:
    """Each dock with its leveller, for the nearest department within reach that is no mere hall."""
    assert plan.floor is not None and plan.units is not None
    metre, reach = 1 / METRES_PER_UNIT[plan.units], plan.settings.reach.in_units(plan.units)
    curves = marked_curves(plan.drawing, plan.settings.dock_layer, "--dock-layer")
    docks = defaultdict(list)
    for mark in dock_shapes(curves, _TOUCHING * metre):
        before = (
            each for each in plan.floor.levellers if each.dwithin(mark, _LEVELLER_GAP * metre)
        )
        dock = shapely.union_all([mark.convex_hull, *before])
        near = [each for each in plan.departments if each.polygon.dwithin(dock, reach)]
        middles = {each.name: each.polygon.representative_point() for each in near}
        inner = [
            each
            for each in near
            if not any(
                each.polygon.contains(middles[o.name]) and o.polygon.area < each.polygon.area
                for o in near
            )
        ]
        if inner:
            docks[min(inner, key=lambda each: each.polygon.distance(dock.centroid)).name].append(
                dock
            )
    return dict(docks)

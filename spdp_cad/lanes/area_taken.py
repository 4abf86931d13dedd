"""The floor that an aisle takes from each department."""

from __future__ import annotations

import shapely

from spdp_cad.model import Plan


def area_taken(plan: Plan, aisle: shapely.Geometry) -> dict[str, float]:
    """From the floor as drawn: an aisle between two departments that fits there takes none."""
    taken = {}
    for department in plan.departments:
        floor = shapely.make_valid(department.drawn or department.polygon)
        area = floor.intersection(aisle).area
        if area > 1e-9 * floor.area:
            taken[department.name] = area
    return taken

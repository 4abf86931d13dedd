"""From what the page points at to an edit that outlasts this reading of the drawing."""

from __future__ import annotations

from collections.abc import Mapping

import shapely

from spdp_cad.edits.roles import entity_edit
from spdp_cad.model import Plan
from spdp_cad.settings.edit import Edit, parse_edit

_LONGEST_BAR = 6.0
"""Metres to either side of the lane."""
_SHORTEST_BAR = 0.2


def pointed_edit(given: object, plan: Plan) -> Edit:
    """A whole edit, or one that names a `curve` by its number, or a lane to bar `across`."""
    match given:
        case {"do": "entity", "curve": int(index), "role": str(role)}:
            curves = plan.drawing.curves if plan.drawing else ()
            if not 0 <= index < len(curves):
                raise ValueError("the drawing has no such line")
            assert isinstance(given, Mapping)
            given = entity_edit(curves, index, role, placing=bool(given.get("placing"))).plain()
        case {"do": "forbid", "across": points}:
            return _bar(parse_edit({"do": "forbid", "points": points}), plan)
    return parse_edit(given)


def _bar(lane: Edit, plan: Plan) -> Edit:
    """Across the aisle at the lane's first point. Barring the lane alone would only shift it."""
    if plan.floor is None:
        raise ValueError("the drawing has not been read yet")
    at, ahead = (complex(*point) for point in list(dict.fromkeys(lane.points))[:2])
    aside = 1j * (ahead - at) / abs(ahead - at) * plan.floor.metre

    def bar(half: float) -> shapely.LineString:
        return shapely.LineString(
            [(p.real, p.imag) for p in (at - aside * half, at + aside * half)]
        )

    middle = shapely.Point(at.real, at.imag)
    free = bar(_LONGEST_BAR if plan.settings.on_floor else _SHORTEST_BAR) & plan.floor.free
    others = [each.polygon for each in plan.departments if not each.polygon.intersects(middle)]
    pieces = shapely.get_parts(free.difference(shapely.union_all(others)))
    own = [each for each in pieces if each.length and each.distance(middle) < abs(aside) / 100]
    ends = shapely.get_coordinates(own[0] if own else bar(_SHORTEST_BAR))[[0, -1]]
    return parse_edit({"do": "forbid", "points": ends.round(6).tolist()})

"""Which departments need service, and which are no thoroughfare."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import shapely

from spdp_cad.departments.uses import use_of
from spdp_cad.errors import Finding
from spdp_cad.lanes.rules.site import named_department
from spdp_cad.model import Department, Plan
from spdp_cad.stages import Context
from spdp_cad.text import listing
from spdp_cad.units import METRES_PER_UNIT

_HALL_AREA = 200.0
"""Square metres. A walled department this large has aisles of its own."""
_CUBICLE_AREA, _ANTEROOM_AREA = 4.0, 15.0
_WALLED_SHARE, _AT_A_WALL = 0.7, 0.4


def names_to_serve(plan: Plan, context: Context) -> list[str]:
    """Departments and stops, each name once. What is left out unasked is reported."""
    settings = context.settings
    stops = [stop.name for stop in plan.stops]
    names = list(dict.fromkeys((*(each.name for each in plan.departments), *stops)))
    skipped = {named(name, plan, "--skip") for name in settings.skip}
    ends = {end.casefold() for end in (settings.start, settings.end) if end}
    asked = {name for name in names if name.casefold() in ends}
    if plan.flows is not None:
        # A charger has no trips, and was given a stop all the same.
        asked.update(stops, (name for pair in plan.flows for name in pair))
        if idle := [name for name in names if name not in asked | skipped]:
            message = (
                f"The flow table has no trips for {listing(idle)}, so no lane is laid for that."
            )
            context.report(Finding("not-in-flows", message, "info"))
        return [name for name in names if name in asked - skipped]
    by_use = defaultdict(list)
    for name, use in rooms_without_station(plan).items():
        if name not in {*stops, *asked, *skipped}:
            by_use[use].append(name)
    if by_use:
        kinds = "; ".join(f"{use}s: {listing(own, most=6)}" for use, own in by_use.items())
        message = (
            f"These are taken to need no station, and are left out: {kinds}. To serve one, give "
            "it a stop or name it in --flows."
        )
        context.report(Finding("rooms-left-out", message, "info"))
    left_out = skipped.union(*by_use.values())
    return [name for name in names if name not in left_out]


def rooms_without_station(plan: Plan) -> dict[str, str]:
    """Each with its use. Of the nameless: cubicles, and the hall round the others."""
    assert plan.units is not None
    if is_one_hall(plan) and (plan.stops or plan.settings.face_layer):
        return {plan.departments[0].name: "hall"}
    metre = 1 / METRES_PER_UNIT[plan.units]
    uses: dict[str, str] = {
        d.name: use for d in plan.departments if (use := use_of(d.name, d.layer))
    }
    toilets = [each.polygon for each in plan.departments if uses.get(each.name) == "toilet"]
    walls = _walls(plan)
    for each in plan.departments:
        area = each.polygon.area / metre**2
        if each.numbered and area < _ANTEROOM_AREA and _is_walled(each.polygon, walls, metre):
            at_a_toilet = shapely.dwithin(toilets, each.polygon, _AT_A_WALL * metre).any()
            uses |= {each.name: "cubicle"} if area < _CUBICLE_AREA or at_a_toilet else {}
    wanted = [each.polygon for each in plan.departments if each.name not in uses]
    middles = shapely.STRtree(shapely.point_on_surface(wanted))
    for each in plan.departments:
        if each.numbered and _holds_others(each.polygon, wanted, middles):
            uses[each.name] = "hall"
    return uses


def is_one_hall(plan: Plan) -> bool:
    """Its only department has no name: that is the floor itself, and no place to drive to."""
    return len(plan.departments) == 1 and plan.departments[0].numbered


def named(name: str, plan: Plan, flag: str) -> str:
    """The stop or department that an option names."""
    assert plan.layout is not None
    stops = (stop.name for stop in plan.stops if stop.name.casefold() == name.casefold())
    return next(stops, None) or named_department(name, plan.layout, flag).name


def private_departments(plan: Plan) -> list[Department]:
    """All but corridors and halls. A hall is large and walled, or holds other departments."""
    assert plan.units is not None
    metre = 1 / METRES_PER_UNIT[plan.units]
    departments = [each for each in plan.departments if use_of(each.name, each.layer) != "corridor"]
    polygons = [each.polygon for each in departments]
    middles = shapely.STRtree(shapely.point_on_surface(polygons))

    def is_hall(polygon: shapely.Polygon) -> bool:
        whole = shapely.Polygon(polygon.exterior)
        if whole.area < _HALL_AREA * metre**2:
            return False
        return _holds_others(polygon, polygons, middles) or _is_walled(whole, walls, metre)

    walls = _walls(plan)
    return [each for each in departments if not is_hall(each.polygon)]


def _holds_others(
    polygon: shapely.Polygon, others: list[shapely.Polygon], middles: shapely.STRtree
) -> bool:
    whole = shapely.Polygon(polygon.exterior)
    guests = (others[index] for index in middles.query(whole, "contains"))
    return any(each.area < whole.area / 2 and each is not polygon for each in guests)


def _walls(plan: Plan) -> shapely.STRtree:
    assert plan.floor is not None
    return shapely.STRtree(shapely.get_parts(shapely.get_parts(plan.floor.walls)))


def _is_walled(polygon: shapely.Polygon, walls: shapely.STRtree, metre: float) -> bool:
    rim = shapely.line_interpolate_point(polygon.exterior, np.arange(50) / 50, normalized=True)
    walled = np.unique(walls.query(rim, "dwithin", _AT_A_WALL * metre)[0])
    return len(walled) >= _WALLED_SHARE * len(rim)

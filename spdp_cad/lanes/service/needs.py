"""Which departments need service, and which are no thoroughfare."""

from __future__ import annotations

from collections import defaultdict

import shapely

from spdp_cad.departments.uses import use_of
from spdp_cad.errors import Finding
from spdp_cad.layout.rules.site import named_department
from spdp_cad.model import Department, Plan
from spdp_cad.stages import Context
from spdp_cad.text import listing
from spdp_cad.units import METRES_PER_UNIT

_HALL_AREA = 200.0
"""Square metres. A walled department this large has aisles of its own."""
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
        asked.update(name for pair in plan.flows for name in pair)
        if idle := [name for name in names if name not in asked | skipped]:
            message = (
                f"The flow table has no trips for {listing(idle)}, so no lane is laid for that."
            )
            context.report(Finding("not-in-flows", message, "info"))
        return [name for name in names if name in asked - skipped]
    by_use = defaultdict(list)
    for each in plan.departments:
        if (use := use_of(each.name, each.layer)) and each.name not in {*stops, *asked, *skipped}:
            by_use[use].append(each.name)
    if by_use:
        kinds = "; ".join(f"{use}s: {listing(own, most=6)}" for use, own in by_use.items())
        message = (
            f"These are taken to need no vehicle, and are left out: {kinds}. To serve one, give "
            "it a stop or name it in --flows."
        )
        context.report(Finding("rooms-left-out", message, "info"))
    left_out = skipped.union(*by_use.values())
    return [name for name in names if name not in left_out]


def named(name: str, plan: Plan, flag: str) -> str:
    """The stop or department that an option names."""
    assert plan.layout is not None
    stops = (stop.name for stop in plan.stops if stop.name.casefold() == name.casefold())
    return next(stops, None) or named_department(name, plan.layout, flag).name


def private_departments(plan: Plan) -> list[Department]:
    """All but corridors and halls. A hall is large and walled, or holds other departments."""
    assert plan.floor is not None and plan.units is not None
    metre = 1 / METRES_PER_UNIT[plan.units]
    departments = [each for each in plan.departments if use_of(each.name, each.layer) != "corridor"]
    polygons = [each.polygon for each in departments]
    middles = shapely.STRtree(shapely.point_on_surface(polygons))
    walls = shapely.STRtree(shapely.get_parts(shapely.get_parts(plan.floor.walls)))

    def is_hall(polygon: shapely.Polygon) -> bool:
        whole = shapely.Polygon(polygon.exterior)
        if whole.area < _HALL_AREA * metre**2:
            return False
        if any(
            polygons[i].area < whole.area / 2 and polygons[i] is not polygon
            for i in middles.query(whole, "contains")
        ):
            return True
        rim = shapely.line_interpolate_point(
            whole.exterior, [i / 50 for i in range(50)], normalized=True
        )
        walled = set(walls.query(rim, "dwithin", _AT_A_WALL * metre)[0].tolist())
        return len(walled) >= _WALLED_SHARE * len(rim)

    return [each for each in departments if not is_hall(each.polygon)]

"""What the chosen lanes mean for the departments."""

from __future__ import annotations

from collections.abc import Iterator

import shapely

from spdp_cad.errors import Finding
from spdp_cad.lanes.service.needs import private_departments
from spdp_cad.model import Plan
from spdp_cad.stages import Context
from spdp_cad.text import listing, place


class ServiceAnalyser:
    """Names the departments that lanes on the floor cut through, or that their shape leaves out."""

    def analyse(self, plan: Plan, context: Context, /) -> Plan:
        if plan.routes and plan.settings.on_floor:
            for finding in (*_cut_through(plan), *_left_out(plan)):
                context.report(finding)
        return plan


def _cut_through(plan: Plan) -> Iterator[Finding]:
    lanes = shapely.STRtree([shapely.LineString(line) for line in plan.path])
    stations, stops = plan.stations, {each.name for each in plan.stops}
    places = shapely.STRtree([shapely.Point(each.position) for each in stations])
    crossings = {}
    for each in private_departments(plan):
        near = lanes.geometries[lanes.query(each.polygon.boundary, "intersects")]
        points = shapely.get_coordinates(shapely.intersection(near, each.polygon.boundary))
        guests = (stations[i] for i in places.query(each.polygon, "contains"))
        hosts = any(guest.name != each.name and guest.name not in stops for guest in guests)
        if len(distinct := sorted(set(map(tuple, points.tolist())))) > (0 if hosts else 1):
            crossings[each.name] = distinct[0]
    if crossings:
        at = next(iter(crossings.values()))
        reason = ", since nothing else reaches what lies beyond" if plan.solver else ""
        message = (
            f"Lanes cut through {listing(crossings, most=20)}, first at {place(at)}{reason}. To "
            "forbid that, draw the floor on a --keep-out-layer."
        )
        yield Finding("lane-through-department", message, "info", at, departments=tuple(crossings))


def _left_out(plan: Plan) -> Iterator[Finding]:
    """Those that the roadmap does not reach have their pinch named already."""
    assert plan.problem is not None
    unserved = set(plan.unserved)
    missed = [each for each in plan.problem.demands if each.name in unserved and each.nodes]
    if missed:
        names, shape = tuple(each.name for each in missed), plan.settings.shape
        proof = f" No {shape} on the roadmap serves more." if plan.status == "optimal" else ""
        way_out = "Use --shape tree." if shape != "tree" else "Raise --time-limit."
        message = (
            f"The vehicle can reach {listing(names, most=50)}, but this {shape} does not.{proof} "
            f"{way_out}"
        )
        at = plan.problem.nodes[min(missed[0].nodes)]
        yield Finding("departments-left-out", message, location=at, departments=names)

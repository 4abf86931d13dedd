"""A plan as the page shows it. static/types.d.ts has the same fields."""

from __future__ import annotations

from typing import Any

from spdp_cad.errors import Finding
from spdp_cad.export import wording
from spdp_cad.export.report.facts import key_figures
from spdp_cad.model import Department, Plan
from spdp_cad.model.occupancy import is_map
from spdp_cad.studio.linework import rings

_GRAVITY = ("error", "warning", "info")
_ELSEWHERE_ON_THE_PAGE = ("Departments", "Floor area", "Vehicle", "Warnings")
_NEEDLESS = ("edits-used", "edits-unused")


def scene_of(plan: Plan) -> dict[str, Any]:
    findings = [each for each in plan.findings if each.code not in _NEEDLESS]
    findings.sort(key=lambda each: _GRAVITY.index(each.severity))
    states = _states(plan)
    return {
        "status": plan.status,
        "headline": wording.headline(plan),
        "verdict": wording.verdict(plan),
        "figures": [each for each in key_figures(plan) if each[0] not in _ELSEWHERE_ON_THE_PAGE],
        "isMap": is_map(plan.drawing),
        "units": plan.floor.units if plan.floor else None,
        "metre": plan.floor.metre if plan.floor else 1.0,
        "vehicle": plan.vehicle and vars(plan.vehicle),
        "departments": [_department(each, plan, states) for each in plan.departments],
        "stops": [
            {"name": s.name, "at": s.position, "heading": s.heading, "state": states.get(s.name)}
            for s in plan.stops
        ],
        "stations": [
            {"name": each.name, "at": each.position, "heading": each.heading}
            for each in plan.stations
        ],
        "lanes": [
            {"points": points, "oneWay": one_way}
            for route in plan.routes
            for points, one_way in zip(route.polylines, route.one_way, strict=True)
        ],
        "findings": list(map(_finding, findings)),
    }


def _states(plan: Plan) -> dict[str, str]:
    if plan.problem is None:
        return {}
    needed = (demand.name for demand in plan.problem.demands if demand.department)
    return (
        dict.fromkeys(needed, "unserved")
        | {name: "served" for route in plan.routes for name in route.served}
        | dict.fromkeys(plan.problem.skipped, "skipped")
    )


def _department(department: Department, plan: Plan, states: dict[str, str]) -> dict[str, Any]:
    polygon = department.drawn or department.polygon
    middle = polygon.centroid if polygon.contains(polygon.centroid) else polygon.point_on_surface()
    return {
        "name": department.name,
        "rings": rings(polygon),
        "at": middle.coords[0],
        "bounds": polygon.bounds,
        "area": wording.area_text(polygon.area, plan.units),
        "state": states.get(department.served_with or department.name),
    }


def _finding(finding: Finding) -> dict[str, Any]:
    return {
        "code": finding.code,
        "message": finding.message,
        "severity": finding.severity,
        "at": finding.location,
        "layer": finding.layer,
        "departments": finding.departments,
    }

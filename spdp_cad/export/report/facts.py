"""The report's figures and tables, as text."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import shapely

from spdp_cad.export.report import driving
from spdp_cad.export.report.table import ReportTable
from spdp_cad.export.scene.driven import vehicle_size
from spdp_cad.export.scene.floor import zone_of
from spdp_cad.export.wording import area_text, figure, length_text, percent
from spdp_cad.model import Department, Plan
from spdp_cad.settings.inputs import input_files
from spdp_cad.text import number

_BUSIEST_SHOWN = 6
_OPTION_UNITS = {"speed": " m/s", "time-limit": " s", "handling-time": " s", "memory-limit": " B"}


def key_figures(plan: Plan) -> list[tuple[str, str]]:
    """The few that stand above the plan."""
    units = plan.units
    area = sum(d.polygon.area for d in plan.departments if d.served_with is None)
    warnings = sum(finding.severity == "warning" for finding in plan.findings)
    figures = {
        "Length": plan.length is not None and length_text(plan.length, units),
        "Departments": bool(plan.departments) and f"{len(plan.departments):,}",
        "Vehicle": plan.vehicle is not None and vehicle_size(plan.vehicle),
        "Floor area": bool(area) and area_text(area, units),
        "Stations": bool(plan.stations) and f"{len(plan.stations):,}",
        "Loaded travel an hour": plan.travel is not None and length_text(plan.travel, units),
        "Vehicles, at least": plan.fleet is not None and f"{plan.fleet.vehicles:,}",
        "Warnings": bool(warnings) and f"{warnings:,}",
    }
    return [(name, value) for name, value in figures.items() if value]


def department_table(plan: Plan) -> ReportTable:
    """A row for each department, in the layout's order, without the columns that say nothing."""
    frontages: dict[str, float] = defaultdict(float)
    for route in plan.routes:
        for edge in (route.problem.edges[index] for index in route.solution.edges):
            for name in edge.departments:
                frontages[name] += edge.length
    has_frontage = bool(plan.routes) and not plan.settings.on_floor
    zones = zone_of(plan) if len(plan.routes) > 1 else {}
    stations = {s.name: s for s in plan.stations if plan.flows and s.transfer_to is None}
    taken = plan.lane.area_taken if plan.lane else {}
    unserved = set(plan.unserved)
    skipped = set(plan.problem.skipped if plan.problem else ())

    def note(department: Department) -> str:
        if department.served_with:
            return f"Served with {department.served_with}"
        if department.name in unserved:
            return "Not served"
        return "Needs no service" if department.name in skipped else ""

    def cells(department: Department) -> dict[str, str]:
        name, drawn, station = department.name, department.drawn, stations.get(department.name)
        area = area_text(department.polygon.area, plan.units)
        drawn_area = area if drawn is None else area_text(drawn.area, plan.units)
        return {
            "Area": drawn_area,
            "Area up to the lanes": area if area != drawn_area else "",
            "Frontage": length_text(frontages[name], plan.units) if has_frontage else "",
            "Zone": str(zones[name] + 1) if name in zones else "",
            "Pick-ups an hour": figure(station.pickups) if station else "",
            "Deliveries an hour": figure(station.deliveries) if station else "",
            "Lost to the aisle": area_text(taken[name], plan.units) if name in taken else "",
            "Note": note(department),
        }

    rows = [cells(department) for department in plan.departments]
    heads = [head for head in (rows[0] if rows else ()) if any(row[head] for row in rows)]
    return ReportTable(
        "Departments",
        ["Name", *heads],
        [
            [d.name, *map(row.__getitem__, heads)]
            for d, row in zip(plan.departments, rows, strict=True)
        ],
        "Frontage is the length of guide path along a department." if has_frontage else "",
    )


def tables(plan: Plan) -> list[ReportTable]:
    """The other tables that have something to say."""
    on_floor = (driving.vehicle, driving.narrows, driving.stations)
    candidates = (_fleet, _zones, _busiest, *on_floor, _result, _pinned, _options, _readings)
    return [table for candidate in candidates if (table := candidate(plan)) and table.rows]


def _result(plan: Plan) -> ReportTable:
    units, lane, problem = plan.units, plan.lane, plan.problem
    facts = {}
    if plan.length is not None:
        facts["Length in drawing units"] = f"{number(plan.length)} {units or ''}"
    if plan.cost is not None and plan.cost != plan.length:
        facts["Cost, with built lanes for less"] = length_text(plan.cost, units)
    if plan.objective is not None and plan.bound_for == "objective":
        facts["Objective, with weighted travel"] = length_text(plan.objective, units)
    if plan.lower_bound is not None:
        facts[f"Lower bound on the {plan.bound_for}"] = length_text(plan.lower_bound, units)
    if plan.gap:
        facts["Gap to the bound"] = percent(plan.gap)
    if plan.travel is not None and plan.mid_frontage_travel:
        saved = 1 - plan.travel / plan.mid_frontage_travel
        facts["Travel saved by station placement"] = f"{saved:z.1%}"
    if lane and lane.rounded_length is not None:
        facts["Length with rounded corners"] = length_text(lane.rounded_length, units)
    if lane and lane.aisle is not None:
        facts["Floor under the aisle"] = area_text(shapely.area(lane.aisle), units)
    if lane and lane.swept is not None:
        facts["Floor that the vehicle sweeps"] = area_text(shapely.area(lane.swept), units)
    if plan.layout:
        facts["Drawing units"] = units or "unknown"
    if problem:
        facts["Graph nodes"] = f"{len(problem.nodes):,}"
        facts["Edges open to lanes"] = f"{len(problem.edges):,}"
    if plan.solver:
        facts["Solver"] = plan.solver
    return ReportTable("In detail", (), list(facts.items()))


def _fleet(plan: Plan) -> ReportTable | None:
    if (fleet := plan.fleet) is None or plan.simulation:
        return None
    times = {
        "Driving loaded": fleet.loaded_seconds,
        "Driving empty": fleet.empty_seconds,
        "Handling": fleet.handling_seconds,
    }
    rounding = "Before rounding up each zone" if len(plan.routes) > 1 else "Before rounding up"
    rows = [
        ("Vehicles, at least", f"{fleet.vehicles:,}"),
        (rounding, figure(fleet.exact_vehicles)),
        *((name, f"{seconds / 60:,.1f} min an hour") for name, seconds in times.items()),
    ]
    note = (
        "Minutes are summed over all vehicles. More vehicles may be needed, since they block "
        "each other on a single two-way lane."
    )
    return ReportTable("Fleet", (), rows, note)


def _zones(plan: Plan) -> ReportTable | None:
    if len(plan.routes) < 2:
        return None
    columns = {
        "Zone": [f"Zone {zone + 1}" for zone in range(len(plan.routes))],
        "Departments": [f"{len(route.served):,}" for route in plan.routes],
        "Length": [length_text(route.length, plan.units) for route in plan.routes],
        "Loads an hour": [figure(load) for load in plan.workloads if plan.flows],
        "Vehicles": [str(count) for count in plan.fleet.by_zone] if plan.fleet else [],
    }
    filled = {head: cells for head, cells in columns.items() if cells}
    return ReportTable("Zones", list(filled), list(zip(*filled.values(), strict=True)))


def _busiest(plan: Plan) -> ReportTable:
    stretches = sorted(plan.traffic, key=lambda stretch: -stretch.trips)[:_BUSIEST_SHOWN]
    rows = [
        (
            " – ".join(end or "a junction" for end in stretch.ends),
            length_text(stretch.length, plan.units),
            figure(stretch.trips),
        )
        for stretch in stretches
        if stretch.trips
    ]
    return ReportTable("Busiest stretches", ("Stretch", "Length", "Trips an hour"), rows)


def _readings(plan: Plan) -> ReportTable | None:
    if plan.layout is None or plan.status is not None:
        return None
    rows = [
        (f"{r.extractor}: {', '.join(r.layers)}", f"{r.departments:,}", "; ".join(r.reasons))
        for r in plan.layout.readings
    ]
    return ReportTable("Ways to read the drawing", ("Best first", "Departments", "Note"), rows)


def _pinned(plan: Plan) -> ReportTable | None:
    if plan.layout is None or plan.status is not None:
        return None
    return ReportTable("Options that pin this reading", (), _flags(plan.layout.pinned))


def _options(plan: Plan) -> ReportTable:
    settings = plan.settings
    form: dict[str, Any] = {"shape": settings.shape}
    if not settings.on_floor:
        form |= {"serve": settings.serve, "edges": settings.edges}
    options = form | settings.changed()
    # The report is sent to others, who have no use for the sender's folders.
    files = input_files(vars(settings))
    options |= {key.replace("_", "-"): PurePath(name).name for key, name in files.items()}
    return ReportTable("Options used", (), _flags(options), "All others are at their defaults.")


def _flags(options: Mapping[str, Any]) -> list[tuple[str, str]]:
    def shown(value: object) -> str:
        if isinstance(value, list | tuple):
            return ", ".join(map(shown, value))
        if isinstance(value, bool):
            return "on" if value else "off"
        return number(value) if isinstance(value, float) else str(value)

    return [
        (f"--{key}", shown(value) + _OPTION_UNITS.get(key, "")) for key, value in options.items()
    ]

"""Checking the lanes on the floor that a drawing already holds, by their geometry alone."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from spdp_cad.dxf.floor_record import FloorRecord, read_record
from spdp_cad.errors import Finding
from spdp_cad.lanes.check import check_lanes
from spdp_cad.lanes.check.course import one_metre
from spdp_cad.lanes.check.drawn import DrawnLanes
from spdp_cad.lanes.check.listing import listed
from spdp_cad.lanes.check.zoning import breaks, drawn_zones
from spdp_cad.model import DrawnPath, Plan, Route
from spdp_cad.pipeline.drawn_directions import with_directions
from spdp_cad.pipeline.drawn_zones import too_few
from spdp_cad.pipeline.floor_duties import Duties
from spdp_cad.pipeline.floor_graph import drawn_problem
from spdp_cad.pipeline.run import Run
from spdp_cad.pipeline.stored import floor_settings, known_stops, relevant
from spdp_cad.solve.verify import check_line


def audit_floor(source: Path, path: DrawnPath, overrides: Mapping[str, Any]) -> Plan:
    """Status "feasible" with the routes if the lanes are valid, or else "error" and why."""
    record = read_record(path)
    plan = _laid_out(source, path, record, overrides)
    zones = drawn_zones(path, plan.settings.zones, one_metre(plan))
    duties = Duties(plan, path, record, zones)
    plan = _with_routes(plan, zones, duties, "shape" in relevant(overrides) or path.has_options)
    directed = (Route(r.problem, with_directions(r.problem, r.solution, path)) for r in plan.routes)
    plan = dataclasses.replace(plan, routes=tuple(directed))
    found = [*_form_faults(plan, zones), *duties.findings(), *check_lanes(plan)]
    plan = dataclasses.replace(plan, findings=(*plan.findings, *found))
    if any(finding.severity == "error" for finding in found):
        return dataclasses.replace(plan, status="error", routes=())
    notes = too_few(len(plan.routes), plan.settings.zones)
    plan = dataclasses.replace(plan, findings=(*plan.findings, *notes))
    if len(plan.routes) > 1:
        from spdp_cad.flow.zones.drawn import with_own_departments

        plan = with_own_departments(plan, {name: s.zone for name, s in duties.sites.items()})
    return Run(plan.settings).take_over(plan).describe()


def _laid_out(
    source: Path, path: DrawnPath, record: FloorRecord, overrides: Mapping[str, Any]
) -> Plan:
    settings, notes = floor_settings(path, record.vehicle, overrides)
    run = Run(settings)
    drawing = run.read(source)
    # Lanes on a layer of the user's are read as any other line, and would stand in their own way.
    curves = tuple(c for c in drawing.curves if c.layer.casefold() != path.layer.casefold())
    if not path.has_options or all(data is None for data in path.driven_data):
        drawing = dataclasses.replace(drawing, curves=curves)
    plan = run.lay_out(drawing, known_stops=known_stops(path, settings))
    assert plan.vehicle is not None
    vehicle = plan.vehicle
    if record.vehicle and "vehicle" not in relevant(overrides):
        vehicle = dataclasses.replace(vehicle, name=record.vehicle.name)
    return dataclasses.replace(plan, vehicle=vehicle, findings=(*notes, *plan.findings))


def _with_routes(plan: Plan, zones: Sequence[DrawnLanes], duties: Duties, has_shape: bool) -> Plan:
    """A route for each island of each zone. Lanes with no shape to keep to may be a loop too."""
    problem, lines = drawn_problem(plan, zones, duties)
    loop = dataclasses.replace(problem, shape="loop")
    if not has_shape and not any(any(check_line(loop, line)) for line in lines):
        problem, plan = (
            loop,
            dataclasses.replace(plan, settings=plan.settings.replace(shape="loop")),
        )
    routes = tuple(Route(problem, line) for line in lines)
    return dataclasses.replace(plan, status="feasible", problem=problem, routes=routes)


def _form_faults(plan: Plan, zones: Sequence[DrawnLanes]) -> list[Finding]:
    broken = [fault for lanes in zones for fault in breaks(lanes.islands(), one_metre(plan))]
    shapes = (fault for route in plan.routes for fault in check_line(route.problem, route.solution))
    return listed(broken) or list(shapes)

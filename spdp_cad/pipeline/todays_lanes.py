"""Checking the lanes that --todays-lanes names, and measuring them beside ours."""

from __future__ import annotations

import dataclasses
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from spdp_cad import plugins
from spdp_cad.dxf.floor_record import read_record
from spdp_cad.errors import Finding, InputError
from spdp_cad.lanes.check.course import pieces
from spdp_cad.lanes.service.needs import is_one_hall
from spdp_cad.model import Drawing, DrawnPath, Floor, Plan, Route, Solution
from spdp_cad.pipeline.drawn_directions import with_directions
from spdp_cad.pipeline.floor_audit import audit_floor
from spdp_cad.pipeline.laying_out import survey_floor
from spdp_cad.pipeline.record import RunRecord
from spdp_cad.pipeline.run import Run
from spdp_cad.pipeline.stored import relevant
from spdp_cad.settings import Settings
from spdp_cad.settings.inputs import input_files
from spdp_cad.text import listing, suggestion
from spdp_cad.todays.drawn import check_on_floor, drawn_ways, path_of
from spdp_cad.todays.faults import Joints, unlinked
from spdp_cad.todays.graph import TodaysLanes
from spdp_cad.todays.reading import read_graph
from spdp_cad.units import metres_per_unit

_OF_A_DESIGN = ("todays_lanes", "start", "end", "zones")
"""Today's lanes are taken as they are, whatever form ours are to have."""
_OF_THE_VEHICLE = ("vehicle", "vehicle_length", "vehicle_width", "turn_radius", "clearance")
_OF_THE_FIT = (
    "lane-collides",
    "no-room-to-turn",
    "curve-too-tight",
    "lane-kinked",
    "lane-outdoors",
)
"""Lanes with these faults still have a length, and ways between their stations."""


def audit_todays(source: Path, overrides: Mapping[str, Any]) -> Plan:
    """Status "feasible" with the routes if the lanes are valid, or else "error" and why."""
    options = relevant(overrides) | {"lanes": "floor"}
    given = plugins.make_settings(options)
    options = {name: options[name] for name in options if name not in _OF_A_DESIGN}
    is_file = "todays_lanes" in input_files(vars(given))
    path, graph, metre = (_from_file if is_file else _from_layer)(source, given)
    plan = audit_floor(source, path, options | {"shape": "network"})
    assert plan.drawing is not None
    plan = dataclasses.replace(
        plan,
        settings=plan.settings.replace(todays_lanes=given.todays_lanes),
        drawing=dataclasses.replace(plan.drawing, drawn_path=path),
        findings=tuple(_on_departments(plan)),
    )
    return _with_faults(plan, graph, metre)


def measured_for(source: object, settings: Settings) -> tuple[Plan, Settings]:
    """Today's lanes for a comparison, and the settings that lay ours for the same vehicle."""
    if not isinstance(source, Path) or not settings.on_floor:
        raise InputError(
            "bad-option",
            "--todays-lanes are compared with lanes on the floor of a drawing. Give a drawing, "
            "and no --lanes boundaries.",
        )
    today = _despite_the_fit(audit_todays(source, settings.changed()))
    vehicle = {name: getattr(today.settings, name) for name in _OF_THE_VEHICLE}
    return today, settings.replace(todays_lanes=None, **vehicle)


def _despite_the_fit(plan: Plan) -> Plan:
    """Lanes that are only too tight for the vehicle, described as if they were not."""
    faults = {finding.code for finding in plan.findings if finding.severity == "error"}
    if not faults or not faults.issubset(_OF_THE_FIT):
        return plan
    assert plan.problem and plan.drawing and plan.drawing.drawn_path
    whole = Solution("feasible", tuple(range(len(plan.problem.edges))))
    route = Route(plan.problem, with_directions(plan.problem, whole, plan.drawing.drawn_path))
    findings = tuple(
        dataclasses.replace(each, severity="warning") if each.severity == "error" else each
        for each in plan.findings
    )
    plan = dataclasses.replace(plan, status="feasible", routes=(route,), findings=findings)
    return Run(plan.settings).take_over(plan).describe()


def _from_file(source: Path, settings: Settings) -> tuple[DrawnPath, TodaysLanes, float]:
    file = Path(settings.todays_lanes or "")
    graph = read_graph(file)
    floor, metre = _floor(Run(settings).read(source), settings)
    graph = graph.placed(settings.origin or graph.origin or (0.0, 0.0), metre)
    way_out = (
        "If they are only shifted, give the point of the drawing that is the file's (0, 0) as "
        "--origin X,Y. If their size is wrong, check the file's unit and --units."
    )
    check_on_floor((way.line for way in graph.ways), file.name, floor, way_out)
    return path_of(graph, file.name, metre), graph, metre


def _from_layer(source: Path, settings: Settings) -> tuple[DrawnPath, TodaysLanes, float]:
    layer = settings.todays_lanes or ""
    drawing = Run(settings.replace(path_layer=layer)).read(source)
    path = drawing.drawn_path
    if not (path and path.layer.casefold() == layer.casefold() and any(map(pieces, path.driven))):
        hint = suggestion(layer, (each.name for each in drawing.layers))
        raise InputError(
            "no-path-layer",
            f"'{source.name}' has no lines on the layer '{layer}'.{hint} To --todays-lanes, a "
            "file is what ends in .json, .geojson, .xml or .yaml.",
            layer=layer,
        )
    others = tuple(each for each in drawing.curves if each.layer.casefold() != layer.casefold())
    floor, metre = _floor(dataclasses.replace(drawing, curves=others), settings)
    way_out = "If the sheet has several plans, choose theirs with --plan."
    check_on_floor(path.driven, path.layer, floor, way_out)
    graph = TodaysLanes(tuple(drawn_ways(path, metre)), tuple(read_record(path).stops.values()))
    # A draughtsman's lines run any way, unless they were drawn as a network.
    if "network" not in (settings.shape, path.options.get("shape")):
        path = path_of(graph, path.layer, metre)
    return path, graph, metre


def _floor(drawing: Drawing, settings: Settings) -> tuple[Floor, float]:
    """With the length of a metre on it."""
    record = RunRecord(settings)
    survey_floor(record, drawing)
    assert record.plan.floor is not None
    return record.plan.floor, 1 / metres_per_unit(record.plan.floor.units, needed_for="A lane")


def _on_departments(plan: Plan) -> Iterator[Finding]:
    """Lanes that have stops of their own were not laid to serve every department."""
    needed = {name for pair in plan.flows or () for name in pair}
    for each in plan.findings:
        if each.code == "left-unserved" and plan.stops and needed.isdisjoint(each.departments):
            message = f"Today's lanes do not serve {listing(each.departments)}."
            yield dataclasses.replace(each, message=message, severity="info")
        elif not (each.code == "single-department" and is_one_hall(plan)):
            yield each


def _with_faults(plan: Plan, graph: TodaysLanes, metre: float) -> Plan:
    """The check of lanes goes by geometry alone, and a fleet goes by the nodes of its file."""
    assert plan.problem is not None
    nodes, joints = plan.problem.nodes, Joints(graph.ways, metre)
    stations = {each.name: nodes[min(each.nodes)] for each in plan.problem.demands if each.nodes}
    stranded = list(joints.stranded(stations))
    known = (
        each
        for each in plan.findings
        if not (stranded and each.code == "network-not-round") and not _of_twins(each, plan)
    )
    doubts = (*map(unlinked, graph.unlinked), *joints.near_misses(), *joints.crossings())
    findings = (*known, *stranded, *doubts)
    if stranded:
        return dataclasses.replace(plan, status="error", routes=(), findings=findings)
    return dataclasses.replace(plan, findings=findings)


def _of_twins(finding: Finding, plan: Plan) -> bool:
    """Stations that share one node, as on both sides of a transfer, are meant to be so close."""
    if finding.code != "stations-too-close":
        return False
    counts = Counter(stop.position for stop in plan.stops)
    twins = {stop.name for stop in plan.stops if counts[stop.position] > 1}
    return twins.issuperset(finding.departments)

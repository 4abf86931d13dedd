"""Checking the guide path that a drawing already holds."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from spdp_cad.edits.record import with_recorded_edits
from spdp_cad.errors import Finding, InputError
from spdp_cad.lanes.boundaries.drawn_arcs import obstructed_arcs, with_radius_hint
from spdp_cad.lanes.rules.overlap import point_along
from spdp_cad.lanes.rules.recheck import check_site
from spdp_cad.lanes.rules.site import read_site
from spdp_cad.lanes.rules.tracing import few, trace
from spdp_cad.model import Plan, Problem, Route, Solution
from spdp_cad.pipeline.drawn_directions import with_directions
from spdp_cad.pipeline.drawn_zones import guide_lines, too_few
from spdp_cad.pipeline.other_release import as_it_was_laid
from spdp_cad.pipeline.run import Run
from spdp_cad.pipeline.stored import (
    audit_settings,
    known_stops,
    laid_out_under,
    relevant,
    without_replaced_lanes,
)
from spdp_cad.settings.edits_file import named_edits
from spdp_cad.solve.verify import check_line, check_service
from spdp_cad.text import number, place


def audit(source: Path, overrides: Mapping[str, Any]) -> Plan:
    """Status "feasible" with the routes if the drawn path is valid, or else "error" and why.

    The options are those stored with the path, under `overrides`.
    """
    return as_it_was_laid(
        _audit(source, overrides), lambda more: _audit(source, {**overrides, **more})
    )


def _audit(source: Path, overrides: Mapping[str, Any]) -> Plan:
    overrides = {**named_edits(overrides)[0], **overrides}
    if relevant(overrides).get("todays_lanes"):
        from spdp_cad.pipeline.todays_lanes import audit_todays

        return audit_todays(source, overrides)
    given, _ = audit_settings({}, overrides)
    run = Run(given)
    drawing = run.read(source)
    if drawing.drawn_path is None:
        raise InputError(
            "no-path-layer",
            f"'{source}' holds no guide path on the layer '{given.path_layer}'. Give the file "
            "that solve or route wrote, or name the path's layer with --path-layer.",
            layer=given.path_layer,
        )
    path = drawing.drawn_path
    _refuse_overlay(source, run.plan)
    settings, notes = audit_settings(path.options, overrides)
    if settings.on_floor:
        from spdp_cad.pipeline.floor_audit import audit_floor

        return audit_floor(source, path, overrides)
    settings, more = without_replaced_lanes(settings, path.layer, overrides)
    settings, notes = with_recorded_edits(settings, path), notes + more
    laying_out, stops = laid_out_under(settings, path), known_stops(path, settings)
    # Options bear on the reading too, so stored ones call for a second.
    if settings == given:
        plan = run.inspect(drawing, laying_out, stops)
    else:
        plan = Run(settings).inspect(source, laying_out, stops)
    assert plan.layout is not None and plan.problem is not None
    problem = plan.problem

    whole = dataclasses.replace(problem, edges=(*problem.edges, *(e for e, _ in problem.barred)))
    site = read_site(plan.layout, plan.drawing, settings)
    tracing = trace(path.polylines, whole.nodes, whole.edges, site.tolerance)
    marked = [path.zones[index] if path.zones else None for index in tracing.sources]
    lines = guide_lines(whole, tracing.lines, marked, settings.zones)
    lines = [with_directions(whole, line, path) for line in lines]
    faults = [
        *(with_radius_hint(fault, path.arcs) for fault in tracing.faults),
        *few(list(obstructed_arcs(path.arcs, site))),
        *few(list(_on_barred_edges(problem, lines))),
        *(fault for line in lines for fault in check_line(whole, line)),
        *_too_many(whole, lines, settings.zones),
        *check_service(_but_for_bars(whole, problem, lines), lines),
    ]
    if not lines and not faults:
        faults.append(Finding("path-off-boundary", "The path follows no whole edge.", "error"))
    routes = () if faults else tuple(Route(problem, line) for line in lines)
    valid = dataclasses.replace(plan, status="feasible", routes=routes)
    faults = faults or check_site(valid)
    if faults:
        return dataclasses.replace(plan, status="error", findings=(*notes, *plan.findings, *faults))
    findings = (*notes, *plan.findings, *too_few(len(lines), settings.zones))
    valid = dataclasses.replace(valid, findings=findings)
    if len(lines) > 1:
        from spdp_cad.flow.zones.drawn import with_own_departments

        valid = with_own_departments(valid, path.station_zones)
    return Run(settings).take_over(valid).describe()


def _refuse_overlay(source: Path, read: Plan) -> None:
    assert read.drawing is not None
    unread = any(each.unreadable for each in read.drawing.layers)
    lacking = any(each.code == "xref-missing" for each in read.findings)
    if not (read.drawing.curves or read.drawing.hidden_curves or unread or lacking):
        raise InputError(
            "no-departments",
            f"'{source}' holds a guide path and no departments, as the overlay for a DWG does, and "
            "cannot be verified by itself. In CAD, copy the path into the drawing at the same "
            "coordinates, save that as DXF and verify it. Or save the drawing as DXF and solve it.",
        )


def _on_barred_edges(problem: Problem, lines: Sequence[Solution]) -> Iterator[Finding]:
    for index in (index for line in lines for index in line.edges):
        if index >= len(problem.edges):
            edge, flag = problem.barred[index - len(problem.edges)]
            narrow = flag == "--vehicle-width"
            width = f": its clear width is {number(edge.clear_width or 0.0)}" if narrow else ""
            message = (
                f"The path uses the edge from {place(edge.points[0])} to "
                f"{place(edge.points[-1])}, which {flag} bars{width}."
            )
            middle = point_along(edge.points, edge.length / 2)
            yield Finding("edge-barred", message, "error", middle, departments=edge.departments)


def _but_for_bars(whole: Problem, problem: Problem, lines: Sequence[Solution]) -> Problem:
    """Without the departments along a barred edge of the path: that edge is their fault."""
    barred = (index for line in lines for index in line.edges if index >= len(problem.edges))
    passed = {name for index in barred for name in whole.edges[index].departments}
    demands = tuple(each for each in whole.demands if each.name not in passed)
    return dataclasses.replace(whole, demands=demands)


def _too_many(problem: Problem, lines: Sequence[Solution], zones: int) -> Iterator[Finding]:
    if len(lines) > zones:
        smallest = min(lines, key=lambda line: len(line.edges))
        at = Route(problem, smallest).polylines[0][0]
        message = (
            f"The path falls into {len(lines)} separate lines, with --zones {zones}. The smallest "
            f"starts at {place(at)}."
        )
        yield Finding("path-broken", message, "error", at)

"""Checking the guide path that a drawing already holds."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import networkx as nx

from spdp_cad.errors import Finding, InputError
from spdp_cad.layout.rules.overlap import point_along
from spdp_cad.layout.rules.recheck import check_site
from spdp_cad.layout.rules.site import read_site
from spdp_cad.layout.rules.tracing import few, trace
from spdp_cad.model import Plan, Problem, Route, Solution
from spdp_cad.pipeline.run import Run
from spdp_cad.pipeline.stored import audit_settings
from spdp_cad.solve.verify import check_line, check_service
from spdp_cad.text import number, place


def audit(source: Path, overrides: Mapping[str, Any]) -> Plan:
    """Status "feasible" with the routes if the drawn path is valid, or else "error" and why.

    The options are those stored with the path, under `overrides`.
    """
    given, _ = audit_settings({}, overrides)
    run = Run(given)
    drawing = run.read(source)
    if drawing.drawn_path is None:
        raise InputError(
            "no-path-layer",
            f"'{source}' holds no guide path on the layer '{given.path_layer}'. Verify the file "
            "that solve wrote, or name the path's layer with --path-layer.",
            layer=given.path_layer,
        )
    polylines = drawing.drawn_path.polylines
    settings, notes = audit_settings(drawing.drawn_path.options, overrides)
    # Options bear on the reading too, so stored ones call for a second.
    plan = run.inspect(drawing) if settings == given else Run(settings).inspect(source)
    assert plan.layout is not None and plan.problem is not None
    problem = plan.problem

    whole = dataclasses.replace(problem, edges=(*problem.edges, *(e for e, _ in problem.barred)))
    tolerance = read_site(plan.layout, plan.drawing, settings).tolerance
    tracing = trace(polylines, whole.nodes, whole.edges, tolerance)
    lines = _zones(whole, tracing.lines, settings.zones)
    faults = [
        *tracing.faults,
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
    valid = dataclasses.replace(valid, findings=(*notes, *plan.findings))
    return Run(settings).take_over(valid).describe()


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


def _zones(problem: Problem, drawn: Sequence[Solution], zones: int) -> list[Solution]:
    """The drawn lines put together as guide lines. Zones that touch are told apart by order."""
    if zones == 1 and any(line.edges for line in drawn):
        return [_together(drawn)]
    if len(drawn) == zones and not any(any(check_line(problem, line)) for line in drawn):
        return list(drawn)
    touching: nx.Graph[tuple[str, int]] = nx.Graph()
    for index, line in enumerate(drawn):
        touching.add_edges_from((("line", index), ("node", n)) for n in Route(problem, line).nodes)
    groups = (
        [drawn[index] for kind, index in sorted(group) if kind == "line"]
        for group in nx.connected_components(touching)
    )
    return [line for group in groups for line in _fewest_valid(problem, group)]


def _fewest_valid(problem: Problem, drawn: Sequence[Solution]) -> list[Solution]:
    """Successive lines grouped into as few valid ones as can be; failing that, all as one."""
    best: dict[int, list[Solution]] = {0: []}
    for end in range(1, len(drawn) + 1):
        for start in sorted(best, key=lambda start: len(best[start])):
            line = _together(drawn[start:end])
            if not any(check_line(problem, line)):
                best[end] = [*best[start], line]
                break
    return best.get(len(drawn), [_together(drawn)])


def _together(lines: Sequence[Solution]) -> Solution:
    edges = tuple(sorted(index for line in lines for index in line.edges))
    return Solution("feasible", edges) if edges else lines[0]

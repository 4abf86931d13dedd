"""Stops, for lanes on boundaries: each becomes a dock at the nearest point that a lane can pass."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

import shapely

from spdp_cad.errors import Finding
from spdp_cad.lanes.rules.sight import Sight
from spdp_cad.lanes.rules.site import SiteRules
from spdp_cad.lanes.rules.working_graph import WorkingGraph, lines_of, nearest_point, node_near
from spdp_cad.model import Demand, Dock, Stop
from spdp_cad.stages import Context
from spdp_cad.text import listing, number, place

_NOTICEABLE = 0.01
"""A stop that moves by this share of a typical department's side has moved noticeably."""


def place_stops(
    stops: Sequence[Stop], graph: WorkingGraph, site: SiteRules, context: Context
) -> dict[str, list[Dock]]:
    """For each stop its one dock, or none if no usable edge could take it."""
    if not stops:
        return {}
    if skipped := tuple(stop.name for stop in stops if stop.name in site.skipped):
        message = f"--skip names {listing(skipped)}, so the stop of that name is left out too."
        context.report(Finding("option-unused", message, departments=skipped))
    stops = [stop for stop in stops if stop.name not in skipped]
    cell_of = {each.name: each.served_with or each.name for each in site.layout.departments}
    own, lines = graph.edges_by_department(), lines_of(graph.edges)
    sight = Sight(site) if site.vehicle_width else None

    def nearest_first(stop: Stop) -> Iterator[Dock]:
        sides: Sequence[int] = range(len(lines))
        if stop.name in cell_of:
            lengths = ((i, graph.edges[i].length) for i in own[cell_of[stop.name]])
            sides = [i for i, length in lengths if site.at_least(length, site.min_frontage)]
        gaps = shapely.distance([lines[i] for i in sides], shapely.Point(stop.position))
        for _, index in sorted(zip(gaps.tolist(), sides, strict=True)):
            dock = _dock_on(index, stop, graph, site.tolerance)
            if sight is None or sight.sees(stop.name, dock.position):
                yield dock

    docks = {stop.name: next(nearest_first(stop), None) for stop in stops}
    _report_moves(stops, docks, site, context)
    return {name: [dock] if dock else [] for name, dock in docks.items()}


def stop_demands(
    docks: Mapping[str, Sequence[Dock]], graph: WorkingGraph, site: SiteRules
) -> list[Demand]:
    """For the stops that are not named like a cell, whose own demand would cover them."""
    cells = {cell.name for cell in site.cells}
    node_at = {point: node for node, point in enumerate(graph.nodes)}
    return [
        Demand(
            name,
            frozenset(dock.edge for dock in own if dock.edge is not None),
            frozenset(node_at[dock.position] for dock in own if dock.edge is None),
        )
        for name, own in docks.items()
        if name not in cells
    ]


def _dock_on(index: int, stop: Stop, graph: WorkingGraph, tolerance: float) -> Dock:
    edge = graph.edges[index]
    point = nearest_point(edge.points, stop.position)
    node = node_near(edge, point, tolerance)
    return Dock(stop.name, point, index) if node is None else Dock(stop.name, graph.nodes[node])


def _report_moves(
    stops: Sequence[Stop], docks: Mapping[str, Dock | None], site: SiteRules, context: Context
) -> None:
    moves = [
        (math.dist(stop.position, dock.position), stop, dock)
        for stop in stops
        if (dock := docks[stop.name])
    ]
    moves = [
        move for move in moves if move[0] > max(_NOTICEABLE * site.typical_side, site.tolerance)
    ]
    if not moves:
        return
    distance, stop, dock = max(moves, key=lambda move: move[0])
    names = tuple(each.name for _, each, _ in moves if each is not stop)
    others = f" Moved no further than that: {listing(names)}." if names else ""
    message = (
        f"The stop '{stop.name}' at {place(stop.position)} lies on no boundary that can serve it. "
        f"Its station is the nearest point that does: {place(dock.position)}, {number(distance)} "
        f"away.{others} To reach stops where they are, use spdp-cad route."
    )
    context.report(
        Finding("stops-moved", message, location=dock.position, departments=(stop.name, *names))
    )

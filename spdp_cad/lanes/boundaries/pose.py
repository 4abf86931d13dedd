"""From a layout and the site's rules to the problem that a solver sees."""

from __future__ import annotations

from collections.abc import Sequence

from spdp_cad.errors import InputError
from spdp_cad.lanes.boundaries.graph import boundary_graph
from spdp_cad.lanes.rules.bars import with_bars
from spdp_cad.lanes.rules.chains import chained
from spdp_cad.lanes.rules.docks import place_docks
from spdp_cad.lanes.rules.doubts import doubts
from spdp_cad.lanes.rules.ends import node_at
from spdp_cad.lanes.rules.lanes import price_built_lanes
from spdp_cad.lanes.rules.service import corners, department_demands, not_through_walls
from spdp_cad.lanes.rules.site import SiteRules, read_site
from spdp_cad.lanes.rules.stops import place_stops, stop_demands
from spdp_cad.lanes.rules.working_graph import WorkingGraph
from spdp_cad.model import Drawing, Layout, Problem, Stop
from spdp_cad.settings.contradictions import check_settings
from spdp_cad.stages import Context
from spdp_cad.text import place


def pose_problem(
    layout: Layout, drawing: Drawing | None, context: Context, stops: Sequence[Stop] = ()
) -> Problem:
    settings = context.settings
    check_settings(settings)
    site = read_site(layout, drawing, settings)
    for finding in doubts(site, drawing) if drawing else ():
        context.report(finding)
    graph = WorkingGraph(*boundary_graph(layout, context))
    if settings.edges == "chain":
        graph = chained(graph)
    graph = with_bars(graph, site, context)
    # Before an end cuts an edge, since the node that it makes is no department's corner.
    touching = corners(graph, site, site.min_frontage)
    start, end = _ends(graph, site, context)
    kept = price_built_lanes(graph, site, context)
    of_stops = place_stops(stops, graph, site, context)
    # A department's stop is its station, whatever docks it has.
    docks = place_docks(graph, site, context) | of_stops
    demands = department_demands(graph, site, docks, touching)
    demands += stop_demands(of_stops, graph, site)
    if site.vehicle_width:
        demands, docks = not_through_walls(demands, docks, graph, site, context)
    if not demands and not kept and (start is None or end is None):
        raise InputError(
            "contradictory-rules",
            "--skip names every department, so there is nothing to serve. Skip fewer.",
        )
    return Problem(
        nodes=tuple(graph.nodes),
        edges=tuple(graph.edges),
        demands=(*demands, *kept),
        shape=settings.shape,
        start=start,
        end=end,
        # Where nothing at all can be served, there is no path to offer.
        partial=settings.partial and any(each.edges or each.nodes for each in demands),
        barred=tuple(graph.barred),
        docks=tuple(dock for each in docks.values() for dock in each),
        skipped=site.skipped,
    )


def _ends(graph: WorkingGraph, site: SiteRules, context: Context) -> list[frozenset[int] | None]:
    of_cell = corners(graph, site) if site.start or site.end else {}
    ends: list[frozenset[int] | None] = []
    for flag, given in (("--start", site.start), ("--end", site.end)):
        if isinstance(given, tuple):
            ends.append(node_at(given, flag, graph, site, context))
        else:
            ends.append(None if given is None else of_cell[given])
    if isinstance(site.start, tuple) and isinstance(site.end, tuple) and ends[0] == ends[1]:
        for node in ends[0] or ():
            raise InputError(
                "contradictory-rules",
                f"--start and --end are the same point, {place(graph.nodes[node])}, and a path "
                "cannot meet itself. Use --shape loop in their place.",
                location=graph.nodes[node],
            )
    return ends

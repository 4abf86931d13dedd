"""What serves each department: --serve, --min-frontage, --skip, docks and walls."""

from __future__ import annotations

import dataclasses
from collections import defaultdict
from collections.abc import Mapping, Sequence

from spdp_cad.errors import Finding
from spdp_cad.lanes.rules.sight import Sight
from spdp_cad.lanes.rules.site import SiteRules
from spdp_cad.lanes.rules.working_graph import WorkingGraph
from spdp_cad.model import Demand, Dock
from spdp_cad.stages import Context
from spdp_cad.text import listing


def corners(
    graph: WorkingGraph, site: SiteRules, min_frontage: float = 0.0
) -> dict[str, frozenset[int]]:
    """The nodes of each cell that a usable edge reaches, on those of its sides that are so long."""
    reached = {node for edge in graph.edges for node in (edge.u, edge.v)}
    nodes: dict[str, set[int]] = defaultdict(set)
    for edge in (*graph.edges, *(edge for edge, _ in graph.barred)):
        if site.at_least(edge.length, min_frontage):
            for name in edge.departments:
                nodes[name] |= {edge.u, edge.v}
    return {cell.name: frozenset(nodes[cell.name] & reached) for cell in site.cells}


def department_demands(
    graph: WorkingGraph,
    site: SiteRules,
    docks: Mapping[str, Sequence[Dock]],
    touching: Mapping[str, frozenset[int]],
) -> list[Demand]:
    """`touching` holds the nodes that serve each cell under --serve node."""
    own = graph.edges_by_department()
    node_at = {point: node for node, point in enumerate(graph.nodes)}
    demands = []
    for name in site.needing_service:
        long = {i for i in own[name] if site.at_least(graph.edges[i].length, site.min_frontage)}
        if name in docks:
            edges = {dock.edge for dock in docks[name] if dock.edge is not None} & long
            nodes = {node_at[dock.position] for dock in docks[name] if dock.edge is None}
            if site.settings.serve == "edge":
                edges |= {i for i in long if nodes & {graph.edges[i].u, graph.edges[i].v}}
                nodes = set()
            elif site.min_frontage:
                nodes &= touching[name]
        elif site.settings.serve == "node":
            edges, nodes = set(), set(touching[name])
        else:
            # Part of a side is no service, or fixing an end could make the path shorter.
            edges, nodes = set(filter(graph.is_whole, long)) or long, set()
        demands.append(Demand(name, frozenset(edges), frozenset(nodes)))
    return demands


def not_through_walls(
    demands: Sequence[Demand],
    docks: Mapping[str, Sequence[Dock]],
    graph: WorkingGraph,
    site: SiteRules,
    context: Context,
) -> tuple[list[Demand], dict[str, list[Dock]]]:
    """Without the edges, nodes and docks that a wall parts from their department."""
    sight = Sight(site)
    open_docks = {
        name: [dock for dock in own if sight.sees(name, dock.position)]
        for name, own in docks.items()
    }

    def serves(name: str, index: int) -> bool:
        edge = graph.edges[index]
        if name not in docks:
            return sight.opening(name, edge.points) is not None
        ends = (graph.nodes[edge.u], graph.nodes[edge.v])
        return any(dock.edge == index or dock.position in ends for dock in open_docks[name])

    kept = [
        dataclasses.replace(
            each,
            edges=frozenset(index for index in each.edges if serves(each.name, index)),
            nodes=frozenset(n for n in each.nodes if sight.sees(each.name, graph.nodes[n])),
        )
        for each in demands
    ]
    if names := tuple(new.name for new, old in zip(kept, demands, strict=True) if new != old):
        message = f"A wall parts {listing(names)} from some lanes, which therefore do not serve."
        context.report(Finding("behind-wall", message, "info", departments=names))
    return kept, open_docks

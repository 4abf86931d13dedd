"""What serves each department: --serve, --min-frontage, --skip and docks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from spdp_cad.layout.rules.network import Network
from spdp_cad.layout.rules.site import Site
from spdp_cad.model import Demand, Dock


def corners(network: Network, site: Site, min_frontage: float = 0.0) -> dict[str, frozenset[int]]:
    """The nodes of each cell that a usable edge reaches, on those of its sides that are so long."""
    reached = {node for edge in network.edges for node in (edge.u, edge.v)}
    nodes: dict[str, set[int]] = defaultdict(set)
    for edge in (*network.edges, *(edge for edge, _ in network.barred)):
        if site.at_least(edge.length, min_frontage):
            for name in edge.departments:
                nodes[name] |= {edge.u, edge.v}
    return {cell.name: frozenset(nodes[cell.name] & reached) for cell in site.cells}


def department_demands(
    network: Network,
    site: Site,
    docks: Mapping[str, Sequence[Dock]],
    touching: Mapping[str, frozenset[int]],
) -> list[Demand]:
    """`touching` holds the nodes that serve each cell under --serve node."""
    own = network.edges_by_department()
    node_at = {point: node for node, point in enumerate(network.nodes)}
    demands = []
    for name in site.needing_service:
        long = {i for i in own[name] if site.at_least(network.edges[i].length, site.min_frontage)}
        if name in docks:
            edges = {dock.edge for dock in docks[name] if dock.edge is not None} & long
            nodes = {node_at[dock.position] for dock in docks[name] if dock.edge is None}
            if site.settings.serve == "edge":
                edges |= {i for i in long if nodes & {network.edges[i].u, network.edges[i].v}}
                nodes = set()
            elif site.min_frontage:
                nodes &= touching[name]
        elif site.settings.serve == "node":
            edges, nodes = set(), set(touching[name])
        else:
            # Part of a side is no service, or fixing an end could make the path shorter.
            edges, nodes = set(filter(network.is_whole, long)) or long, set()
        demands.append(Demand(name, frozenset(edges), frozenset(nodes)))
    return demands

"""Whether there is a network at all, and a first one.

Lanes can be given directions by which every node reaches every other just when none of them is a
bridge, and a depth-first search gives such directions (Robbins, 1939).
"""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, NamedTuple

import networkx as nx
import numpy as np

from spdp_cad.flow.network.graph import ANY_LANE, BACKWARD, BOTH, FORWARD, Design, Graph, graph_of
from spdp_cad.layout.rules.sight import Sight
from spdp_cad.model import Problem
from spdp_cad.solve.sweep.compiled import Ints

if TYPE_CHECKING:
    Lanes = nx.MultiGraph[int]


class First(NamedTuple):
    graph: Graph
    design: Design
    has_rival: bool
    """Whether another part meets as many demands, but other ones."""


def first_design(problem: Problem, sight: Sight | None = None) -> First | None:
    """For the demands of the part that meets the most. None if that is not enough."""
    lanes: Lanes = nx.MultiGraph()
    lanes.add_nodes_from(range(len(problem.nodes)))
    lanes.add_edges_from((edge.u, edge.v, index) for index, edge in enumerate(problem.edges))
    bridges = [(u, v, next(iter(lanes[u][v]))) for u, v in nx.bridges(lanes)]
    if not problem.two_way:
        lanes.remove_edges_from(bridges)
    graph = graph_of(problem, problem.demands, sight)
    needed = {
        d for d, each in enumerate(graph.demands) if not (each.department and problem.partial)
    }
    parts = [lanes.subgraph(nodes) for nodes in nx.connected_components(lanes)]
    enough = [(met, part) for part in parts if needed <= set(met := _seats(graph, part)) and met]
    if not enough:
        return None
    met, part = max(enough, key=lambda each: len(each[0]))
    if len(met) < len(problem.demands):
        graph = graph_of(problem, [problem.demands[demand] for demand in met], sight)
    ways = _directed(problem, part, {lane for _, _, lane in bridges})
    seats = np.array(list(_seats(graph, part).values()), dtype=np.int64)
    has_rival = any(len(other) == len(met) and other.keys() != met.keys() for other, _ in enough)
    return First(graph, Design(ways, seats), has_rival)


def _seats(graph: Graph, part: Lanes) -> dict[int, int]:
    """A site within the part, for each demand that has one."""
    arcs, sites = graph.arcs, graph.sites
    lanes = [lane for _, _, lane in part.edges(keys=True)]
    nodes = np.r_[list(part), arcs.head[np.isin(arcs.lane, lanes)] // graph.headings]
    within = np.isin(sites.place // graph.headings, nodes) & np.isin(sites.lane, [ANY_LANE, *lanes])
    found = np.flatnonzero(within)
    demands = np.searchsorted(sites.starts, found, side="right") - 1
    return dict(zip(demands.tolist(), found.tolist(), strict=True))


def _directed(problem: Problem, part: Lanes, bridges: Collection[int]) -> Ints:
    """Down the search's tree, and up every other lane. A steered vehicle starts with two-way."""
    ways = np.zeros(len(problem.edges), dtype=np.int64)
    order = {node: rank for rank, node in enumerate(nx.dfs_preorder_nodes(part, min(part)))}
    tree = {next(iter(part[u][v])) for u, v in nx.dfs_edges(part, min(part))}
    for _, _, lane in part.edges(keys=True):
        downward = order[problem.edges[lane].u] < order[problem.edges[lane].v]
        one_way = FORWARD if downward == (lane in tree) else BACKWARD
        ways[lane] = BOTH if problem.steered or lane in bridges else one_way
    return ways

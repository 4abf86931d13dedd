"""Whether there is a network at all, and a first one.

Where every node reaches every other, a two-way lane that is no bridge has a direction that keeps
it so (Robbins, 1939; Boesch and Tindell, 1980).
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np

from spdp_cad.flow.network.graph import (
    ANY_LANE,
    BACKWARD,
    BOTH,
    CLOSED,
    FORWARD,
    Graph,
    NetworkDesign,
    allowed_ways,
    graph_of,
)
from spdp_cad.flow.network.seats import first_seats, owners, parts_of, trimmed
from spdp_cad.lanes.rules.sight import Sight
from spdp_cad.model import Problem
from spdp_cad.solve.sweep.compiled import Flags, Ints


class First(NamedTuple):
    graph: Graph
    design: NetworkDesign
    has_rival: bool
    """Whether another part meets as many demands, but other ones."""


def first_design(problem: Problem, sight: Sight | None = None) -> First | None:
    """For the demands of the part that meets the most. None if that is not enough."""
    # A steered vehicle starts with two-way lanes: whether it can do without is a hard question.
    ways = allowed_ways(problem) if problem.steered else _directed(problem)
    graph = graph_of(problem, problem.demands, sight)
    needed = {d for d, one in enumerate(graph.demands) if not (one.department and problem.partial)}
    owner = owners(graph.sites)
    enough = [
        (met, sites)
        for sites in _sites_by_part(graph, ways)
        if needed <= (met := set(owner[sites].tolist()))
    ]
    if not enough:
        return None
    met, sites = max(enough, key=lambda each: len(each[0]))
    has_rival = any(len(other) == len(met) and other != met for other, _ in enough)
    if len(met) < len(problem.demands):
        graph, sites = graph.with_only(met), sites[np.isin(owner, list(met))]
    seats = first_seats(graph, sites)
    return First(graph, NetworkDesign(trimmed(graph, NetworkDesign(ways, seats)), seats), has_rival)


def _sites_by_part(graph: Graph, ways: Ints) -> Iterator[Flags]:
    """For each set of places that all reach each other, its sites."""
    arcs, sites, part = graph.arcs, graph.sites, parts_of(graph, ways)
    round_trip = graph.open_arcs(ways) & (part[arcs.tail] == part[arcs.head])
    for each in np.unique(part[sites.place]):
        lanes = np.append(arcs.lane[round_trip & (part[arcs.tail] == each)], ANY_LANE)
        own = (part[sites.place] == each) & np.isin(sites.lane, lanes)
        if own.any():
            yield own


def _directed(problem: Problem) -> Ints:
    """One lane after another gets a direction, or is a bridge."""
    ways = allowed_ways(problem)
    moves: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    for lane, edge in enumerate(problem.edges):
        both = ((edge.u, edge.v, FORWARD), (edge.v, edge.u, BACKWARD))
        moves.add_edges_from((u, v) for u, v, way in both if ways[lane] & way)
    for lane in np.flatnonzero(ways == BOTH).tolist():
        u, v = problem.edges[lane].u, problem.edges[lane].v
        moves.remove_edges_from([(u, v), (v, u)])
        if nx.has_path(moves, v, u):
            ways[lane] = FORWARD
            moves.add_edge(u, v)
        elif nx.has_path(moves, u, v):
            ways[lane] = BACKWARD
            moves.add_edge(v, u)
        elif problem.two_way:
            moves.add_edges_from([(u, v), (v, u)])
        else:
            ways[lane] = CLOSED
    return ways

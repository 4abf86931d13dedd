"""How loads pass from one zone to the next."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from spdp_cad.model import Flows, Problem, Route

Border = tuple[int, int]
"""A zone, and a neighbour that it hands loads to."""


@dataclass(frozen=True)
class Transfer:
    """One zone's side of a transfer station."""

    node: int
    gap: float
    """The straight distance to the other side, which a conveyor must bridge."""


def transfers(routes: Sequence[Route]) -> dict[Border, Transfer]:
    """Both sides of a transfer for each pair of neighbouring zones, where their lines are nearest.

    Zones that border on none of the rest, as on islands, are joined to the nearest.
    """
    problem = routes[0].problem
    points = np.array([complex(*point) for point in problem.nodes])
    zone_of = {name: zone for zone, route in enumerate(routes) for name in route.served}
    pairs = adjacent_departments(problem)
    neighbours = {(zone_of[a], zone_of[b]) for a, b in pairs if a in zone_of and b in zone_of}
    found: dict[Border, Transfer] = {}
    import networkx as nx

    gaps: nx.Graph[int] = nx.Graph()
    for a, b in itertools.combinations(range(len(routes)), 2):
        own, other = sorted(routes[a].nodes), sorted(routes[b].nodes)
        distance = np.abs(points[own][:, None] - points[other])
        i, j = divmod(int(distance.argmin()), len(other))
        gap = float(distance[i, j])
        found[a, b], found[b, a] = Transfer(own[i], gap), Transfer(other[j], gap)
        if gap == 0:
            neighbours.add((a, b))
        gaps.add_edge(a, b, weight=0.0 if (a, b) in neighbours else gap)
    neighbours.update(nx.minimum_spanning_tree(gaps).edges)
    return {(a, b): found[a, b] for a, b in sorted(found) if {(a, b), (b, a)} & neighbours}


def adjacent_departments(problem: Problem) -> list[tuple[str, str]]:
    """The pairs that share a boundary, whether or not it may carry a lane, both ways round."""
    edges = itertools.chain(problem.edges, (edge for edge, _ in problem.barred))
    return sorted({pair for edge in edges for pair in itertools.permutations(edge.departments, 2)})


def itineraries(zones: int, gaps: Mapping[Border, float]) -> dict[int, dict[int, list[int]]]:
    """The zones that a load passes, by origin and destination: fewest transfers, then least gap."""
    import networkx as nx

    graph: nx.Graph[int] = nx.empty_graph(zones)
    transfer = math.fsum(gaps.values()) or 1.0
    graph.add_weighted_edges_from((a, b, transfer + gap) for (a, b), gap in sorted(gaps.items()))
    return dict(nx.all_pairs_dijkstra_path(graph))


def legs(
    flows: Flows,
    zone_of: Mapping[str, int],
    links: Mapping[Border, Transfer],
    names: Mapping[Border, str],
) -> list[Flows]:
    """The trips that each zone's vehicles make, between departments and transfer stations."""
    zones = max(zone for border in links for zone in border) + 1
    ways = itineraries(zones, {border: link.gap for border, link in links.items()})
    trips: list[dict[tuple[str, str], float]] = [defaultdict(float) for _ in range(zones)]
    for (origin, destination), rate in flows.items():
        here = origin
        for a, b in itertools.pairwise(ways[zone_of[origin]][zone_of[destination]]):
            trips[a][here, names[a, b]] += rate
            here = names[b, a]
        trips[zone_of[destination]][here, destination] += rate
    return [dict(each) for each in trips]


def transfer_names(links: Mapping[Border, Transfer], taken: set[str]) -> dict[Border, str]:
    """'Transfer 1-2' lies in zone 1 and faces zone 2. No department has the same name."""
    names = {}
    for a, b in links:
        name = f"Transfer {a + 1}-{b + 1}"
        while name in taken:
            name += "'"
        names[a, b] = name
    return names

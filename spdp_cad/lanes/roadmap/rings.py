"""For a one-way network: the lanes that close a ring, so that a two-way stretch need not be one."""

from __future__ import annotations

from collections.abc import Iterable
from typing import cast

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from spdp_cad.lanes.roadmap.plane import Flags, Nearest
from spdp_cad.lanes.roadmap.shortcuts import WayRound, ways_round
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.trees import Selection
from spdp_cad.lanes.roadmap.ways import TrackMoves

LONGEST_BAY = 12.0
"""A shorter dead end stays two-way: a vehicle at its station stands out of the others' way."""
_MOST_PER_METRE = 3.0
"""So many metres of new lane, turns included, may do away with a metre of two-way lane."""


def add_rings(chosen: Selection, tracks: Tracks, moves: TrackMoves, paired: Flags) -> None:
    """Those that gain the most first. The `paired` vertices have an opposite lane already."""
    two_way = bridges(chosen, tracks, paired)

    def gain(way: WayRound) -> float:
        return float(dijkstra(two_way, directed=False, indices=[way.one])[0, way.other])

    for way in sorted(ways_round(chosen, tracks, moves), key=lambda way: -gain(way) / way.cost):
        if gain(way) >= max(way.cost / _MOST_PER_METRE, LONGEST_BAY):
            states, edges = way.course()
            if _keeps_apart(edges, chosen, tracks):
                chosen.add(tracks, states, edges)
                two_way = bridges(chosen, tracks, paired)


def _keeps_apart(edges: list[int], chosen: Selection, tracks: Tracks) -> bool:
    """Whether the straight steps are near the chosen lanes only to leave them and to join them."""
    steps, width = (
        [each for each in edges if each < tracks.steps],
        tracks.site.space.vehicle.width_needed,
    )
    apart, _ = Nearest(tracks.points[list(chosen.vertices)])(tracks.points[tracks.ends[0, steps]])
    return bool(tracks.lengths[steps] @ (apart < width) <= 4 * width)


def bridges(chosen: Selection, tracks: Tracks, paired: Flags) -> csr_array:
    """The chosen tracks, weighted by the length of those that lie on no ring."""
    edges = np.flatnonzero(np.isin(tracks.ends, list(chosen.vertices)).all(axis=0))
    lengths = tracks.lengths[edges] * ~paired[tracks.ends[:, edges]].all(axis=0)
    graph: nx.Graph[int] = nx.Graph()
    graph.add_weighted_edges_from(zip(*tracks.ends[:, edges].tolist(), lengths, strict=True))
    # The stubs of networkx take a bridge for a node.
    alone = set(map(frozenset, cast("Iterable[tuple[int, int]]", nx.bridges(graph))))
    rows = [(u, v, graph[u][v]["weight"] * (frozenset((u, v)) in alone)) for u, v in graph.edges]
    u, v, lengths = np.array(rows).reshape(-1, 3).T
    return csr_array((lengths, (u.astype(int), v.astype(int))), (len(tracks.points),) * 2)

"""What the searches share: the value of a line, and the best line so far."""

from __future__ import annotations

import dataclasses
import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import cached_property

import numpy as np

from spdp_cad.flow.access import access
from spdp_cad.flow.siting import best_sites, good_sites
from spdp_cad.flow.track import Indices, Track, Values
from spdp_cad.flow.trips import Trips
from spdp_cad.model import Flows, Route, Solution
from spdp_cad.stages import AnalysisContext, Progress

_ROUNDING = 1e-9
_QUICK_ROUNDS = 3


class JointDesign:
    """Lines are sets of posed edges. Every demand counts as a station, though some have no trips.

    The searches `offer` it lines, and prune by `is_beaten`.
    """

    def __init__(
        self, shortest: Route, flows: Flows, hosts: Mapping[str, str], context: AnalysisContext
    ) -> None:
        served = set(shortest.served)
        demands = [d for d in shortest.problem.demands if not d.department or d.name in served]
        self.problem = dataclasses.replace(shortest.problem, demands=tuple(demands), partial=False)
        self.access = access(self.problem)
        self.weight = context.settings.travel_weight
        self.context = context
        rank = {demand.name: index for index, demand in enumerate(demands) if demand.department}
        self.trips = Trips(flows, {name: rank[host] for name, host in hosts.items()}, len(demands))

        self.exits: list[list[tuple[int, int]]] = [[] for _ in self.problem.nodes]
        """For each node, its edges with their other ends."""
        for index, edge in enumerate(self.problem.edges):
            self.exits[edge.u].append((index, edge.v))
            self.exits[edge.v].append((index, edge.u))
        self.at_node: dict[int, list[int]] = defaultdict(list)
        self.on_piece: dict[int, list[int]] = defaultdict(list)
        """The stations that may stand at each node and on each edge of `access.problem`."""
        for station, demand in enumerate(self.access.problem.demands):
            for node in demand.nodes:
                self.at_node[node].append(station)
            for piece in demand.edges:
                self.on_piece[piece].append(station)
        self._sites = [self._sites_of(pieces) for pieces in self.access.pieces]

        self.best = Solution("feasible", shortest.solution.edges, shortest.solution.node)
        self.best_value = self.value(self.best.edges) if self.best.edges else 0.0

    @property
    def time_is_up(self) -> bool:
        return self.context.seconds_left <= 0

    def is_beaten(self, bound: float) -> bool:
        """Whether nothing of this value or more can improve on the best line."""
        return bound >= self.best_value * (1 - _ROUNDING)

    def offer(self, edges: Collection[int], value: float, node: int | None = None) -> None:
        if not self.is_beaten(value):
            self.best = Solution("feasible", tuple(sorted(edges)), None if edges else node)
            self.best_value = value
            self.context.progress(Progress("Weighing length against travel", value))

    def cost(self, edges: Collection[int]) -> float:
        return math.fsum(self.problem.edges[index].cost for index in edges)

    def served_by(self, edge: int) -> set[int]:
        """The stations that have a site on a posed edge, its ends included."""
        return {station for station, _ in self._sites[edge]}

    def laid_out(self, edges: Collection[int]) -> tuple[Track, Indices, Indices]:
        """A line that serves all: its track, the stations' sites end to end, and their counts."""
        finer = self.access.problem.edges
        pieces = [finer[piece] for index in edges for piece in self.access.pieces[index]]
        track = Track(pieces, pieces[0].u)
        spot, size = track.spot, len(track.spot)
        keys = {station * size + spot[node] for i in edges for station, node in self._sites[i]}
        owner, sites = np.divmod(np.sort(np.fromiter(keys, np.intp, len(keys))), size)
        return track, sites, np.bincount(owner)

    def value(self, edges: Collection[int]) -> float:
        """With the best stations, unless time runs out."""
        track, sites, sizes = self.laid_out(edges)
        own = np.split(sites, np.cumsum(sizes)[:-1])
        spots, _ = best_sites(track, own, self.trips, lambda: self.context.seconds_left)
        return self.cost(edges) + self.weight * self.trips.travel(track, spots)

    def quick_value(self, edges: Collection[int]) -> float:
        """With good stations, so never below `value`."""
        _, travel = good_sites(*self.laid_out(edges), self.trips, _QUICK_ROUNDS)
        return self.cost(edges) + self.weight * travel

    @cached_property
    def rates(self) -> Values:
        """The trips between every two stations, both ways together."""
        rates = np.zeros((self.trips.stations,) * 2)
        rates[self.trips.station, self.trips.partner] = self.trips.rate
        return rates

    @cached_property
    def least_travel(self) -> float:
        """No line has less: every trip takes the shortest way between the two frontages."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        finer = self.access.problem
        # The shortest of parallel edges comes last, and so stays.
        by_length = sorted(finer.edges, key=lambda edge: -edge.length)
        lengths = {(min(e.u, e.v), max(e.u, e.v)): e.length for e in by_length}
        if not lengths or not len(self.trips.rate):
            return 0.0
        ends = np.array(list(lengths), dtype=np.int32).T
        graph = csr_array((list(lengths.values()), (ends[0], ends[1])), (len(finer.nodes),) * 2)
        reach = [
            [
                *demand.nodes,
                *(n for i in demand.edges for n in (finer.edges[i].u, finer.edges[i].v)),
            ]
            for demand in finer.demands
        ]
        nodes, starts = np.concatenate(reach), np.cumsum([0, *map(len, reach[:-1])])
        travel = 0.0
        for station, own in enumerate(reach):
            partners, rates = self.trips.of(station)
            if len(partners) and not self.time_is_up:
                distance = dijkstra(graph, directed=False, indices=own, min_only=True)
                travel += float(np.minimum.reduceat(distance[nodes], starts)[partners] @ rates)
        return travel / 2

    def _sites_of(self, pieces: range) -> set[tuple[int, int]]:
        finer = self.access.problem.edges
        return {
            (station, node)
            for piece in pieces
            for node in (finer[piece].u, finer[piece].v)
            for station in (*self.on_piece[piece], *self.at_node[node])
        }

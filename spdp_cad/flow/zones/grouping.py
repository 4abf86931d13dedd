"""Proposing groups of neighbouring departments with even workloads."""

from __future__ import annotations

import random
from collections.abc import Iterator

import networkx as nx
import numpy as np

from spdp_cad.flow.track import Indices, Values
from spdp_cad.flow.zones.workload import NO_ZONE, Workload
from spdp_cad.model import Problem


class Grouper:
    """Grows zones from seeds that lie far apart, then moves departments across their borders."""

    def __init__(self, problem: Problem, workload: Workload) -> None:
        self._workload = workload
        lanes: nx.Graph[int] = nx.empty_graph(len(problem.nodes))
        lanes.add_edges_from((edge.u, edge.v) for edge in problem.edges)
        island_of = {n: i for i, nodes in enumerate(nx.connected_components(lanes)) for n in nodes}
        corners = [
            sorted(
                each.nodes.union(*((problem.edges[i].u, problem.edges[i].v) for i in each.edges))
            )
            for each in workload.demands
        ]
        points = np.array([complex(*point) for point in problem.nodes])
        self._reachable = np.array([bool(own) for own in corners])
        self._middles = np.array([points[own or [0]].mean() for own in corners])
        self._islands = np.array([island_of[own[0]] if own else -1 for own in corners])
        self._far = 10 * float(np.abs(points - points[0]).max())
        self._neighbours: nx.Graph[int] = nx.empty_graph(len(corners))
        self._neighbours.add_edges_from(
            (a, b) for a, b in workload.adjacent.tolist() if self._islands[a] == self._islands[b]
        )

    def propose(self, rng: random.Random) -> Indices:
        grown = self._grown(self._seeds(rng))
        return self._workload.balanced(grown, self._border_moves, self._may_leave)

    def _distances(self, department: int) -> Values:
        """No line leads to another island, so that counts as further than anything on this one."""
        straight = np.abs(self._middles - self._middles[department])
        return np.asarray(straight + self._far * (self._islands != self._islands[department]))

    def _seeds(self, rng: random.Random) -> list[int]:
        free = np.flatnonzero(self._reachable).tolist()
        seeds = [free.pop(rng.randrange(len(free)))]
        nearest = self._distances(seeds[0])
        while len(seeds) < self._workload.zones:
            seeds.append(max(free, key=lambda each: nearest[each] * rng.uniform(0.4, 1)))
            free.remove(seeds[-1])
            nearest = np.minimum(nearest, self._distances(seeds[-1]))
        return seeds

    def _grown(self, seeds: list[int]) -> Indices:
        """The zone with the least work so far takes the neighbour nearest to its seed."""
        weights = self._workload.weights + self._workload.weights.mean() / 10
        distances = np.array([self._distances(seed) for seed in seeds])
        zone_of = np.full(len(weights), NO_ZONE)
        zone_of[seeds] = range(len(seeds))
        work = weights[seeds]
        fronts = [set(self._neighbours[seed]).difference(seeds) for seed in seeds]
        while growing := [zone for zone, front in enumerate(fronts) if front]:
            zone = min(growing, key=work.__getitem__)
            taken = min(fronts[zone], key=distances[zone].__getitem__)
            zone_of[taken] = zone
            work[zone] += weights[taken]
            for front in fronts:
                front.discard(taken)
            fronts[zone].update(n for n in self._neighbours[taken] if zone_of[n] == NO_ZONE)
        cut_off = (zone_of == NO_ZONE) & self._reachable
        return np.where(cut_off, distances.argmin(axis=0), zone_of)

    def _border_moves(self, zone_of: Indices) -> Iterator[tuple[int, int]]:
        for a, b in self._neighbours.edges:
            for department, neighbour in ((a, b), (b, a)):
                if zone_of[department] != zone_of[neighbour]:
                    yield department, int(zone_of[neighbour])

    def _may_leave(self, zone_of: Indices, department: int) -> bool:
        """Whether its neighbours in its zone stay joined without it."""
        rest = set(np.flatnonzero(zone_of == zone_of[department]).tolist()) - {department}
        beside = rest.intersection(self._neighbours[department])
        zone = self._neighbours.subgraph(rest)
        return not beside or beside <= nx.node_connected_component(zone, min(beside))

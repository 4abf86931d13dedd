"""The best tree: Dreyfus and Wagner's recursion over sets of stations, inside branch and bound.

The recursion lets branches run into each other. Where that closes a ring, a true tree lacks one
of the ring's edges, so each is barred in turn.
"""

from __future__ import annotations

import heapq
from collections import deque

import networkx as nx
import numpy as np

from spdp_cad.flow.joint.design import JointDesign
from spdp_cad.flow.joint.subsets import Subsets
from spdp_cad.flow.track import Indices

_ROUNDING = 1e-12
_MERGED = -1


def prove_tree(design: JointDesign) -> bool:
    """Offer the best tree. False if time ran out first."""
    subsets = Subsets(design)
    splits = _splits(design.trips.stations)
    waiting: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    seen = set()
    while waiting and not design.is_beaten(waiting[0][0]):
        if design.time_is_up:
            return False
        _, barred = heapq.heappop(waiting)
        recursion = _Recursion(design, subsets, splits, barred)
        root = int(recursion.tables[:, -1].argmin())
        bound = float(recursion.tables[root, -1])
        if design.is_beaten(bound):
            continue
        edges = recursion.edges(root, subsets.size - 1)
        ring = _shortest_ring(design, edges)
        if not ring:
            design.offer(edges, bound, root)
        for index in ring:
            if (more := tuple(sorted((*barred, index)))) not in seen:
                seen.add(more)
                heapq.heappush(waiting, (bound, more))
    return True


class _Recursion:
    """`tables[v, S]` is the best tree that hangs from node v and holds the stations S."""

    def __init__(
        self,
        design: JointDesign,
        subsets: Subsets,
        splits: list[tuple[Indices, Indices, Indices]],
        barred: tuple[int, ...],
    ) -> None:
        self._design, self._subsets = design, subsets
        self._exits = [[way for way in exits if way[0] not in barred] for exits in design.exits]
        self.tables = np.array([subsets.at(node) for node in range(len(design.exits))])
        self._via = np.full(self.tables.shape, _MERGED)
        for size, (sets, parts, rests) in enumerate(splits, start=1):
            for table, via in zip(self.tables, self._via, strict=True):
                merged = (table.take(parts) + table.take(rests)).min(axis=1)
                better = merged < table[sets]
                table[sets[better]], via[sets[better]] = merged[better], _MERGED
            # Seen from a tree's centroid, no edge has more than half of the stations beyond it.
            if size == 1 or 2 * size <= len(splits):
                self._spread(sets)

    def edges(self, node: int, stations: int) -> set[int]:
        """The edges of the tree behind an entry of the tables."""
        table, index = self.tables[node], int(self._via[node, stations])
        if index != _MERGED:
            edge = self._design.problem.edges[index]
            below = edge.u + edge.v - node
            above = self._subsets.only(self._subsets.size - 1 - stations)
            totals = self.tables[below] + self._subsets.cross(above, index, node)[::-1]
            smallest = int((totals <= totals.min() * (1 + _ROUNDING)).argmax())
            return {index} | self.edges(below, smallest)
        if self._subsets.at(node)[stations] == 0:
            return set()
        parts = np.array([part for part in range(1, stations) if part & stations == part])
        part = int(parts[(table[parts] + table[stations - parts]).argmin()])
        return self.edges(node, part) | self.edges(node, stations - part)

    def _spread(self, sets: Indices) -> None:
        """Carry the tables along the edges until these sets improve no more."""
        waiting = deque(range(len(self._exits)))
        while waiting:
            node = waiting.popleft()
            for index, onward in self._exits[node]:
                table = self._subsets.cross(self.tables[node], index, node)
                better = table < self.tables[onward]
                np.copyto(self.tables[onward], table, where=better)
                self._via[onward, better] = index
                if onward not in waiting and better[sets].any():
                    waiting.append(onward)


def _splits(stations: int) -> list[tuple[Indices, Indices, Indices]]:
    """For each size from 1: the sets of that size, and in their rows every split into two."""
    every = np.arange(1 << stations)
    splits = []
    for size in range(1, stations + 1):
        sets = every[np.bitwise_count(every) == size]
        members = np.nonzero(sets[:, None] >> np.arange(stations) & 1)[1].reshape(-1, size)
        choices = np.arange(1 << (size - 1)) >> np.arange(size)[:, None] & 1
        parts = (1 << members) @ choices
        splits.append((sets, parts, sets[:, None] - parts))
    return splits


def _shortest_ring(design: JointDesign, edges: set[int]) -> list[int]:
    # Each edge is a node too, which tells parallel edges apart.
    graph: nx.Graph[int] = nx.Graph()
    for index in sorted(edges):
        edge = design.problem.edges[index]
        graph.add_edges_from([(edge.u, ~index), (~index, edge.v)])
    ring: list[int] = min(nx.cycle_basis(graph), key=len, default=[])
    return [~node for node in ring if node < 0]

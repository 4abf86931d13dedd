"""The best path: A* search over simple paths and their stations, guided by the best walks."""

from __future__ import annotations

import functools
import heapq
import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from spdp_cad.flow.joint.design import JointDesign
from spdp_cad.flow.joint.positions import Positions, members
from spdp_cad.flow.joint.walks import GaveUpError, bounds_ahead

# Each takes some 300 bytes.
_MOST_BEGINNINGS = 2 * 10**6


class _Beginning(NamedTuple):
    """Of a path. Its sets are bit masks."""

    value: float
    position: int
    placed: int
    open_nodes: int
    """Those that it can still reach without meeting itself."""
    pieces: int


def prove_path(design: JointDesign) -> bool:
    """Offer the best path. False if time or memory ran out first."""
    problem = design.problem
    everywhere = range(len(problem.nodes))
    starts = everywhere if problem.start is None else sorted(problem.start)
    ends = everywhere if problem.end is None else sorted(problem.end)
    for node in starts:
        if node in ends and len(design.at_node[node]) == design.trips.stations:
            design.offer((), 0.0, node)
            return True
    try:
        _PathSearch(design, starts, ends).run()
    except GaveUpError:
        return False
    return True


class _PathSearch:
    def __init__(self, design: JointDesign, starts: Collection[int], ends: Collection[int]) -> None:
        self._design, self._starts, self._ends = design, starts, ends
        self._positions = Positions(design)
        self._ahead = bounds_ahead(design, self._positions, starts, ends)
        self._everyone = (1 << design.trips.stations) - 1
        self._reach = functools.cache(self._positions.reach)
        self._carried = functools.cache(self._weighted_trips)
        self._waiting: list[tuple[float, _Beginning]] = []
        self._least: dict[tuple[int, int, int], float] = {}

    def run(self) -> None:
        design, positions = self._design, self._positions
        every_node = (1 << len(positions.leaving)) - 1
        for node in self._starts:
            for position in positions.leaving[node]:
                self._keep(_Beginning(0.0, position, 0, every_node ^ 1 << node, 0))
        while self._waiting:
            if design.time_is_up or len(self._least) > _MOST_BEGINNINGS:
                raise GaveUpError
            _, path = heapq.heappop(self._waiting)
            arrived = path.position % 2 and positions.node[path.position] in self._ends
            if arrived and path.placed == self._everyone:
                spans = enumerate(design.access.pieces)
                design.offer([i for i, own in spans if path.pieces >> own[0] & 1], path.value)
                return
            for longer in self._next(path):
                self._keep(longer)

    def _keep(self, path: _Beginning) -> None:
        """Of those that can go on in the same ways, only the best so far."""
        bound = path.value + self._ahead[path.position].get(path.placed, math.inf)
        future = path.position, path.placed, path.open_nodes
        if not self._design.is_beaten(bound) and path.value < self._least.get(future, math.inf):
            self._least[future] = path.value
            heapq.heappush(self._waiting, (bound, path))

    def _next(self, path: _Beginning) -> Iterator[_Beginning]:
        """With one more station, or a step further on."""
        positions, here = self._positions, path.position
        for station in members(positions.sites[here] & ~path.placed):
            yield path._replace(placed=path.placed | 1 << station)
        if here % 2:
            for onward in positions.onward[here]:
                if path.open_nodes >> positions.node[onward + 1] & 1:
                    yield path._replace(position=onward)
            return
        open_nodes, sites = self._reach(positions.node[here + 1], path.open_nodes)
        if path.placed | sites == self._everyone:
            step = positions.cost[here] + positions.length[here] * self._carried(path.placed)
            pieces = path.pieces | 1 << here // 4
            yield _Beginning(path.value + step, here + 1, path.placed, open_nodes, pieces)

    def _weighted_trips(self, placed: int) -> float:
        """Between these stations and the rest."""
        behind = placed >> np.arange(self._design.trips.stations) & 1
        return self._design.weight * float(behind @ self._design.rates @ (1 - behind))

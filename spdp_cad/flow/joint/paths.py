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
                if self._may_win(0.0, position, 0):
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
        value, position, placed, open_nodes, _ = path
        if value < self._least.get((position, placed, open_nodes), math.inf):
            self._least[position, placed, open_nodes] = value
            heapq.heappush(self._waiting, (value + self._ahead[position][placed], path))

    def _may_win(self, value: float, position: int, placed: int) -> bool:
        ahead = self._ahead[position].get(placed)
        return ahead is not None and not self._design.is_beaten(value + ahead)

    def _next(self, path: _Beginning) -> Iterator[_Beginning]:
        """With one more station, or a step further on."""
        positions, (value, here, placed, open_nodes, pieces) = self._positions, path
        for station in members(positions.sites[here] & ~placed):
            if self._may_win(value, here, more := placed | 1 << station):
                yield _Beginning(value, here, more, open_nodes, pieces)
        if here % 2:
            for onward in positions.onward[here]:
                is_open = open_nodes >> positions.node[onward + 1] & 1
                if is_open and self._may_win(value, onward, placed):
                    yield _Beginning(value, onward, placed, open_nodes, pieces)
            return
        value += positions.cost[here] + positions.length[here] * self._carried(placed)
        if self._may_win(value, here + 1, placed):
            open_nodes, sites = self._reach(positions.node[here + 1], open_nodes)
            if placed | sites == self._everyone:
                yield _Beginning(value, here + 1, placed, open_nodes, pieces | 1 << here // 4)

    def _weighted_trips(self, placed: int) -> float:
        """Between these stations and the rest."""
        behind = placed >> np.arange(self._design.trips.stations) & 1
        return self._design.weight * float(behind @ self._design.rates @ (1 - behind))

"""Laying neighbouring zones' lines again, so that both reach their transfer station.

Lines that share no edge meet at a T-junction only if one of them ends there. So a path can meet
only so many others, and two loops need a crossing. Lines that cannot meet are brought close.
"""

from __future__ import annotations

import dataclasses
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from spdp_cad.flow.track import Values
from spdp_cad.flow.transfer import transfers
from spdp_cad.flow.zones.lines import LineLayer, lanes, visit
from spdp_cad.model import Demand, Route

# What a unit of gap at a transfer station counts for, in units of lane.
_CONVEYOR = 4.0
# So many junctions are tried as the meeting point of two lines, and so many widths of a gap.
_TRIES = 5
_NARROWER = 0.9
_ROUNDING = 1e-9


def joined(routes: Sequence[Route], layer: LineLayer) -> list[Route]:
    """The zones with the same departments, and with no transfer wider than it was."""
    lines = list(routes)
    joiner = _Joiner(lines, layer)
    links = transfers(lines)
    borders = sorted((link.gap, a, b) for (a, b), link in links.items() if a < b)
    for _, a, b in borders:
        if joiner.gap(lines, a, b):
            lines = min(joiner.meetings(lines, a, b), key=joiner.size, default=lines)
    for _, a, b in borders:
        if joiner.gap(lines, a, b):
            lines = min([lines, *joiner.approaches(lines, a, b)], key=joiner.size)
    for zone in range(len(lines)):
        lines = min(lines, joiner.relaid(lines, zone, zone) or lines, key=joiner.size)
    return lines


class _Joiner:
    def __init__(self, lines: Sequence[Route], layer: LineLayer) -> None:
        problem = lines[0].problem
        self._layer, self._borders = layer, list(transfers(lines))
        self._points = np.array([complex(*point) for point in problem.nodes])
        self._floors = [set(layer.territory(line.problem.demands)) for line in lines]
        self._corners = [
            {node for i in floor for node in (problem.edges[i].u, problem.edges[i].v)}
            for floor in self._floors
        ]
        degrees = Counter(node for edge in problem.edges for node in (edge.u, edge.v))
        least = 4 if problem.shape == "loop" else 2
        self._junctions = {node for node, degree in degrees.items() if degree >= least}

    def gap(self, lines: Sequence[Route], a: int, b: int) -> float:
        return float(self._distances(lines[a].nodes, lines[b]).min())

    def size(self, lines: Sequence[Route]) -> tuple[int, float]:
        gaps = [self.gap(lines, a, b) for a, b in self._borders if a < b]
        return sum(map(bool, gaps)), lanes(lines) + _CONVEYOR * sum(gaps)

    def meetings(self, lines: list[Route], a: int, b: int) -> Iterator[list[Route]]:
        """One line goes to the other, or both go to a junction on their border."""
        shared = sorted(self._corners[a] & self._corners[b] & self._junctions)
        detours = self._distances(shared, lines[a]) + self._distances(shared, lines[b])
        nearest = [shared[rank] for rank in np.argsort(detours, kind="stable")[:_TRIES]]
        for first, second in ((a, b), (b, a)):
            starts = (self.relaid(lines, first, second, visit([node])) for node in nearest)
            tried = {moved[first].nodes: moved for moved in (lines, *starts) if moved}
            for moved in tried.values():
                meeting = visit(moved[first].nodes & self._junctions)
                if meeting.nodes and (met := self.relaid(moved, second, first, meeting)):
                    yield met

    def approaches(self, lines: list[Route], a: int, b: int) -> Iterator[list[Route]]:
        """One line comes nearer to the other, and then the other nearer to it."""
        for first, second in ((a, b), (b, a)):
            for nearer in self._nearer(lines, first, second):
                yield nearer
                yield from self._nearer(nearer, second, first)

    def relaid(
        self, lines: list[Route], zone: int, towards: int, *more: Demand
    ) -> list[Route] | None:
        """With one line laid again on the floor of two zones, no further from any neighbour."""
        own, others = lines[zone], lines[:zone] + lines[zone + 1 :]
        demands = [*own.problem.demands, *self._layer.lanes_to_keep(others), *more]
        for a, b in self._borders:
            if a == zone:
                demands.append(self._within(self.gap(lines, a, b), lines[b]))
        floor = self._floors[zone].union(self._floors[towards], own.solution.edges)
        line = self._layer.solve(demands, floor, others)
        if line is None:
            return None
        return [*lines[:zone], dataclasses.replace(own, solution=line.solution), *lines[zone + 1 :]]

    def _nearer(self, lines: list[Route], zone: int, towards: int) -> Iterator[list[Route]]:
        """Ever nearer, for as long as that is possible."""
        for _ in range(_TRIES):
            gap = self.gap(lines, zone, towards)
            closer = self._within(gap * _NARROWER, lines[towards])
            moved = self.relaid(lines, zone, towards, closer) if gap else None
            if moved is None:
                return
            yield (lines := moved)

    def _within(self, gap: float, line: Route) -> Demand:
        distances = self._distances(range(len(self._points)), line)
        return visit(np.flatnonzero(distances <= gap * (1 + _ROUNDING)).tolist())

    def _distances(self, nodes: Iterable[int], line: Route) -> Values:
        apart = self._points[list(nodes)][:, None] - self._points[list(line.nodes)]
        return np.asarray(np.abs(apart).min(axis=1))

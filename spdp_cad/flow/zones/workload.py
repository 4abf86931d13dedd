"""What each zone has to carry, and how evenly that is shared."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from spdp_cad.flow.track import Indices, Values
from spdp_cad.flow.transfer import Border, adjacent_departments, itineraries
from spdp_cad.model import Flows, Problem

# How much a workload's typical distance from the mean counts, beside the mean itself.
_UNEVENNESS = 3.0
_ROUNDING = 1e-9
NO_ZONE = -1


def strain(workloads: Values) -> float:
    """Low where the zones have equal work, and where few loads are handled twice."""
    return float(workloads.mean() + _UNEVENNESS * workloads.std())


class Workload:
    """A grouping is an array with the zone of each of `demands`, the departments to serve."""

    def __init__(
        self, problem: Problem, zones: int, flows: Flows | None, hosts: Mapping[str, str]
    ) -> None:
        self.zones = zones
        self.demands = [demand for demand in problem.demands if demand.department]
        rank = {demand.name: index for index, demand in enumerate(self.demands)}
        pairs = [(a, b) for a, b in adjacent_departments(problem) if a in rank and b in rank]
        self.adjacent = np.array([(rank[a], rank[b]) for a, b in pairs], np.intp).reshape(-1, 2)
        trips = {pair: rate for pair, rate in (flows or {}).items() if hosts.keys() >= set(pair)}
        ends = [(rank[hosts[a]], rank[hosts[b]]) for a, b in trips]
        # Without flows, each department counts as one load that stays in its zone.
        self._ends: Indices = np.array(ends or [(index, index) for index in rank.values()])
        self._rates: Values = np.array(list(trips.values()) or [1.0] * len(rank))
        self.weights = np.bincount(self._ends.ravel(), self._rates.repeat(2), len(rank))
        """A first guess at the work that each department brings."""
        self._passes = functools.lru_cache(self._zones_passed)

    def of(self, zone_of: Indices, gaps: Mapping[Border, float] | None = None) -> Values:
        """The loads that start in, end in or cross each zone. `gaps` are those of transfers."""
        ends = zone_of[self._ends]
        carried = (ends != NO_ZONE).all(axis=1)
        between = np.bincount(ends[carried] @ [self.zones, 1], self._rates[carried], self.zones**2)
        if gaps is None:
            sides = zone_of[self.adjacent]
            sides = sides[(sides[:, 0] != sides[:, 1]) & (sides != NO_ZONE).all(axis=1)]
            gaps = dict.fromkeys(map(tuple, sides.tolist()), 0.0)
        return between @ self._passes(frozenset(gaps.items()))

    def balanced(
        self,
        zone_of: Indices,
        moves: Callable[[Indices], Iterable[tuple[int, int]]],
        allowed: Callable[[Indices, int], bool],
        gaps: Mapping[Border, float] | None = None,
    ) -> Indices:
        """The grouping after each (department, zone) move that helps, while any does."""
        zone_of, least, before = zone_of.copy(), strain(self.of(zone_of, gaps)), np.inf
        while least < before:
            before = least
            for department, zone in moves(zone_of):
                moved = zone_of.copy()
                moved[department] = zone
                then = strain(self.of(moved, gaps))
                emptied = zone_of[department] not in moved
                if then < least * (1 - _ROUNDING) and not emptied and allowed(zone_of, department):
                    zone_of[department], least = zone, then
        return zone_of

    def _zones_passed(self, gaps: frozenset[tuple[Border, float]]) -> Values:
        """A row for each origin and destination zone, which marks the zones on the way."""
        ways = itineraries(self.zones, dict(gaps))
        passed = np.zeros((self.zones, self.zones, self.zones))
        for a, b in np.ndindex(self.zones, self.zones):
            passed[a, b, ways[a].get(b, [a, b])] = 1
        return passed.reshape(-1, self.zones)

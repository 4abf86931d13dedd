"""What a design is judged by: the price of its lanes, and the travel on them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import eye_array, kron, vstack
from scipy.sparse.csgraph import dijkstra

from spdp_cad.flow.network.graph import Graph, NetworkDesign
from spdp_cad.model import Flows
from spdp_cad.solve.sweep.compiled import Floats, Ints, totals

_ROUNDING = 1e-9


class OneWayTrips(NamedTuple):
    """Between the stations of demands, by their numbers."""

    origin: Ints
    destination: Ints
    rate: Floats

    @classmethod
    def of(cls, flows: Flows, number: Mapping[str, int]) -> OneWayTrips:
        """Names may share a number. Flows of names that have none are left out."""
        rates: dict[tuple[int, int], float] = defaultdict(float)
        for (a, b), rate in flows.items():
            if rate and a in number and b in number and number[a] != number[b]:
                rates[number[a], number[b]] += rate
        pairs = sorted(rates, key=lambda pair: (-rates[pair], pair))
        origin, destination = np.array(pairs, dtype=np.int64).reshape(-1, 2).T.copy()
        return cls(origin, destination, np.array([rates[each] for each in pairs], np.float64))

    def joined(self, other: OneWayTrips) -> OneWayTrips:
        return OneWayTrips(*(np.r_[mine, theirs] for mine, theirs in zip(self, other, strict=True)))

    def travel(self, distances: Floats) -> float:
        return float(self.rate @ distances[self.origin, self.destination])

    def surplus(self, demands: int) -> Floats:
        """The vehicles that each station sets free, less those that it needs."""
        freed, needed = (totals(end, self.rate, demands) for end in (self.destination, self.origin))
        return np.where(np.abs(freed - needed) > _ROUNDING * self.rate.sum(), freed - needed, 0.0)

    def empty(self, distances: Floats) -> OneWayTrips:
        """The empty trips that these call for, with the least travel: a transportation problem."""
        surplus = self.surplus(len(distances))
        givers, takers = np.flatnonzero(surplus > 0), np.flatnonzero(surplus < 0)
        if not (len(givers) and len(takers)):
            return NO_TRIPS
        costs, whole = distances[np.ix_(givers, takers)], surplus[givers].sum()
        gives = kron(eye_array(len(givers)), np.ones((1, len(takers))))
        takes = kron(np.ones((1, len(givers))), eye_array(len(takers)))
        shares = np.r_[surplus[givers] / whole, surplus[takers] / surplus[takers].sum()]
        sums: Any = vstack([gives, takes])  # scipy's stubs do not know that it may be sparse.
        plan = linprog(costs.ravel() / (costs.max() or 1), A_eq=sums, b_eq=shares)
        sent = np.reshape(np.asarray(plan.x), costs.shape)
        giver, taker = np.nonzero(sent > _ROUNDING)
        return OneWayTrips(givers[giver], takers[taker], sent[giver, taker] * whole)


NO_TRIPS = OneWayTrips.of({}, {})


@dataclass(frozen=True)
class Task:
    graph: Graph
    least: Floats
    """The distance from each place to each, which no design beats."""
    prices: Floats
    """For each lane and each of its ways. Infinite for those that it may not have."""
    loaded: OneWayTrips = NO_TRIPS
    """Their rates are weighted: trips times distance is in the unit of the prices."""
    count_empty: bool = False

    def price(self, design: NetworkDesign) -> float:
        return float(self.prices[np.arange(len(design.ways)), design.ways].sum())

    def trips(self, design: NetworkDesign) -> OneWayTrips:
        if not self.count_empty:
            return self.loaded
        return self.loaded.joined(self.loaded.empty(distances(self.graph, design)))

    def nearest(self) -> Floats:
        """From each demand's nearest site to each place."""
        places = np.split(self.graph.sites.place, self.graph.sites.starts[1:-1])
        return np.array([self.least[own].min(axis=0) for own in places])

    def least_travel(self) -> tuple[float, float]:
        """Loaded and empty, were every lane two-way and each station at all its sites."""
        sites = self.graph.sites
        between = np.minimum.reduceat(self.nearest()[:, sites.place], sites.starts[:-1], axis=1)
        empty = self.loaded.empty(between) if self.count_empty else NO_TRIPS
        return self.loaded.travel(between), empty.travel(between)

    def value(self, design: NetworkDesign) -> float:
        return self.price(design) + self.trips(design).travel(distances(self.graph, design))


def distances(graph: Graph, design: NetworkDesign) -> Floats:
    """From each demand's seat to each."""
    places = graph.sites.place[design.seats]
    return np.asarray(dijkstra(graph.matrix(design.ways), indices=places)[:, places])

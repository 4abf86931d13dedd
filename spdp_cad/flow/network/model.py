"""The exact model: Gaskins and Tanchoco's (1987), as a multicommodity flow.

    x[e, d]   1 if lane e may be driven in the direction d
    y[s]      1 if the station stands at the site s
    f[k, a]   the share of the trips k that take the arc a

    minimise  the price of the lanes + sum of rate[k] * length[a] * f[k, a]
    so that   x[e, forward] + x[e, backward] <= 1, unless the lane may be two-way
              each station stands at one site, and its frontage there is a lane
              f[k] leads from k's origin to its destination, and f[k, a] <= x[a]

Where the trips leave it open whether one station reaches another, a trip of no rate demands it.
Empty vehicles are one more commodity, from all stations that have too many to all that lack them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import networkx as nx
import numpy as np
import pulp

from spdp_cad.flow.network.graph import ANY_LANE, BACKWARD, BOTH, FORWARD, NetworkDesign
from spdp_cad.flow.network.task import Task
from spdp_cad.solve.backend import Values, cost_scale
from spdp_cad.solve.sweep.compiled import Flags


class NetworkModel:
    def __init__(self, task: Task, usable: Flags | None = None) -> None:
        """`usable` says for each loaded trip which arcs it may take, if not all."""
        self._task, self._graph = task, task.graph
        self.lp = pulp.LpProblem("guide_network", pulp.LpMinimize)
        self._costs: list[tuple[Any, float]] = []
        self.x = [self._lane(e) for e in range(len(task.prices))]
        self.y = [
            self._variable(f"y_{s}", pulp.LpInteger) for s in range(len(task.graph.sites.lane))
        ]
        self._state_sites()
        if (task.graph.sites.lane != ANY_LANE).any():
            self._state_circulation()
        every = np.ones(len(task.graph.arcs.lane), dtype=bool)
        for k, (origin, destination, rate) in enumerate(zip(*task.loaded, strict=True)):
            arcs = every if usable is None else usable[k]
            self._state_flow(f"f_{k}", {origin: 1.0, destination: -1.0}, rate, arcs)
        for k, (origin, destination) in enumerate(links(task)):
            self._state_flow(f"link_{k}", {origin: 1.0, destination: -1.0}, 0.0, every)
        surplus = task.loaded.surplus(len(task.graph.demands))
        if task.count_empty and (rate := surplus[surplus > 0].sum()):
            self._state_flow("empty", dict(enumerate(surplus / rate)), rate, every)
        self.scale = cost_scale(cost for _, cost in self._costs)
        self.lp += pulp.LpAffineExpression((v, cost * self.scale) for v, cost in self._costs)

    def design(self, values: Values) -> NetworkDesign:
        ways = [sum(way for way, x in own.items() if values[x.name] > 0.5) for own in self.x]
        seats = [site for site, y in enumerate(self.y) if values[y.name] > 0.5]
        return NetworkDesign(np.array(ways, dtype=np.int64), np.array(seats, dtype=np.int64))

    def _variable(self, name: str, kind: str = pulp.LpContinuous) -> Any:
        return self.lp.add_variable(name, 0, 1, kind)

    def _lane(self, e: int) -> dict[int, Any]:
        """A variable for each way that the lane may be used, of which at most one is chosen."""
        prices = self._task.prices[e]
        ways = [way for way in (FORWARD, BACKWARD, BOTH) if np.isfinite(prices[way])]
        x = {way: self._variable(f"x_{e}_{way}", pulp.LpInteger) for way in ways}
        self._costs += [(x[way], float(prices[way])) for way in ways]
        if ways:
            self.lp += pulp.lpSum(x.values()) <= 1
        return x

    def _state_sites(self) -> None:
        for demand in range(len(self._graph.demands)):
            sites, fronting = self._graph.sites_of(demand), defaultdict(list)
            self.lp += pulp.lpSum(self.y[site] for site in sites) == 1
            for site in sites:
                fronting[int(self._graph.sites.lane[site])].append(self.y[site])
            fronting.pop(ANY_LANE, None)
            for lane, own in fronting.items():
                self.lp += pulp.lpSum(own) <= pulp.lpSum(self.x[lane].values())

    def _state_circulation(self) -> None:
        """A frontage that no trip uses must still lie on a ring, so something circles on all."""
        arcs, most = self._graph.arcs, len(self.x)
        balance = defaultdict(list)
        for lane, own in enumerate(self.x):
            circling = []
            for a in arcs.of_lane.of(lane).tolist():
                if opening := self._opening(lane, int(arcs.needs[a])):
                    circling.append(g := self.lp.add_variable(f"circling_{a}", 0))
                    self.lp += g <= most * pulp.lpSum(opening)
                    balance[arcs.tail[a]].append((g, 1.0))
                    balance[arcs.head[a]].append((g, -1.0))
            self.lp += pulp.lpSum(circling) >= pulp.lpSum(own.values())
        for terms in balance.values():
            self.lp += pulp.LpAffineExpression(terms) == 0

    def _opening(self, lane: int, needs: int) -> list[Any]:
        """The variables of which one must be 1 for an arc to be open."""
        return [x for way, x in self.x[lane].items() if way & needs == needs]

    def _state_flow(
        self, name: str, supply: Mapping[int, float], rate: float, usable: Flags
    ) -> None:
        arcs, place = self._graph.arcs, self._graph.sites.place
        balance, along = defaultdict(list), defaultdict(list)
        for a in np.flatnonzero(usable).tolist():
            lane, needs = int(arcs.lane[a]), int(arcs.needs[a])
            if self._opening(lane, needs):
                f = self._variable(f"{name}_{a}")
                self._costs.append((f, float(rate * arcs.length[a])))
                balance[arcs.tail[a]].append((f, 1.0))
                balance[arcs.head[a]].append((f, -1.0))
                along[lane, needs, arcs.step[a]].append((f, 1.0))
        for demand, amount in supply.items():
            for site in self._graph.sites_of(demand):
                balance[place[site]].append((self.y[site], -float(amount)))
        for terms in balance.values():
            self.lp += pulp.LpAffineExpression(terms) == 0
        for (lane, needs, _), terms in along.items():
            opening = [(x, -1.0) for x in self._opening(lane, needs)]
            self.lp += pulp.LpAffineExpression(terms + opening) <= 0


def links(task: Task) -> Iterator[tuple[int, int]]:
    """Pairs of demands. If the trips and these can be driven, every station reaches every other."""
    trips: nx.DiGraph[int] = nx.DiGraph()
    trips.add_nodes_from(range(len(task.graph.demands)))
    trips.add_edges_from(
        zip(task.loaded.origin.tolist(), task.loaded.destination.tolist(), strict=True)
    )
    groups = sorted(nx.strongly_connected_components(trips), key=lambda g: (-len(g), min(g)))
    root = min(groups[0])
    for group in groups[1:]:
        one = min(group)
        if not any(a not in group for b in group for a in trips.predecessors(b)):
            yield root, one
        if not any(b not in group for a in group for b in trips.successors(a)):
            yield one, root

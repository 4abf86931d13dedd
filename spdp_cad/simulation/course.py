"""The lanes with their bays, and the places that vehicles are sent to."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from spdp_cad.errors import InputError
from spdp_cad.simulation.bays import Placed
from spdp_cad.simulation.lanes import Lanes
from spdp_cad.simulation.moves import LaneMoves
from spdp_cad.simulation.site import Scenario
from spdp_cad.text import place


class TrafficCourse:
    """A *refuge* is a dead end in which a vehicle can stay for ever, and block no other place.

    A *goal* is a row of `to_go`: each used station by its number, then PARKING and REFUGE.
    """

    PARKING, REFUGE = -2, -1

    def __init__(
        self, site: Scenario, lanes: Lanes, used: Sequence[str], bays: Sequence[Placed], fleet: int
    ) -> None:
        self.site, self.lanes, self.used, self.bays = site, lanes.copy(), used, bays
        ends = {bay: self.lanes.branch(bay.spur.foot, bay.spur.points.tolist()) for bay in bays}
        moved = {bay.station: end for bay, end in ends.items()}
        self.stations = [moved.get(name, lanes.stations[name]) for name in used]
        """The node at which each is served."""
        self.parking = [end for bay, end in ends.items() if bay.use == "parking"]
        places = {*self.stations, *ends.values()}
        self.moves = LaneMoves(site, self.lanes, places)
        if fleet == 1:
            self.parking = self.parking or self.stations
            self.refuges = {*self.stations, *self.parking}
        else:
            self.refuges = {n for n in (*self.stations, *self.parking) if self._aside(n, places)}
            assert self.refuges.issuperset(self.parking), "parking is in the way of traffic"
        sequels = self.moves.sequels
        size = len(self.moves.all)
        backwards = csr_array(
            (self.moves.seconds[sequels.items], (sequels.items, sequels.owners())), (size, size)
        )
        goals = [*([node] for node in self.stations), self.parking, sorted(self.refuges)]
        self.to_go = np.array(
            [dijkstra(backwards, indices=self._halts(nodes), min_only=True) for nodes in goals]
        )
        """Seconds from the end of each move to a halt at each goal, with nobody in the way."""
        self._refuse_traps(connected_components(backwards, connection="strong")[1])

    def halt_at(self, node: int) -> int:
        return self.moves.halts[node][0]

    def _halts(self, nodes: Collection[int]) -> list[int]:
        return [halt for node in nodes for halt in self.moves.halts[node]]

    def _aside(self, node: int, places: Collection[int]) -> bool:
        """Whether a vehicle here excludes only moves on a dead end that leads nowhere else."""
        graph, own = self.lanes.graph, [node]
        if len(graph[node]) != 1:
            return False
        onward = next(iter(graph[node]))
        while len(graph[onward]) == 2 and onward not in places:
            own.append(onward)
            onward = sum(graph[onward]) - own[-2]
        excluded = self.moves.conflicts.of(self.halt_at(node))
        return not any(set(own).isdisjoint(self.moves.all[move].nodes) for move in excluded)

    def _refuse_traps(self, component: np.ndarray) -> None:
        """From each place of a zone, a vehicle must be able to reach every other."""
        names = dict.fromkeys(self.parking, "the parking")
        names |= {n: f"the station '{s}'" for n, s in zip(self.stations, self.used, strict=True)}
        zones: dict[int, list[int]] = {}
        for node in (*self.stations, *self.parking):
            zones.setdefault(self.lanes.zone[node], []).append(node)
        for nodes in zones.values():
            main = np.bincount(component[self._halts(nodes)]).argmax()
            for node in nodes:
                if main not in component[self.moves.halts[node]]:
                    at = self.site.drawn(self.lanes.at[node])
                    raise InputError(
                        "station-trapped",
                        f"A vehicle cannot both reach and leave {names[node]} at {place(at)}: the "
                        "lanes there break off, are one-way, or meet at an angle that it cannot "
                        "turn. Mend them in CAD, or lay them again for this vehicle.",
                        location=at,
                    )

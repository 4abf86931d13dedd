"""Choosing bays: one for each station that has room, and parking for the fleet."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import networkx as nx
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.model.simulation import Bay, BayUse
from spdp_cad.simulation import body
from spdp_cad.simulation.lanes import Lanes
from spdp_cad.simulation.room import FreeRoom, Spur
from spdp_cad.simulation.site import Scenario

_NEAR = 2.5
"""On the floor, a station's bay leaves the lane within this many metres of the station."""


@dataclass(frozen=True)
class Placed:
    use: BayUse
    spur: Spur
    station: str | None = None

    def drawn(self, site: Scenario) -> Bay:
        return Bay(self.use, tuple(map(site.drawn, self.spur.points)), self.station)


class Bays:
    """Bays of which none is in the way of another."""

    def __init__(self, room: FreeRoom, placed: Iterable[Placed] = ()) -> None:
        self._room = room
        self.placed = list(placed)
        self._kept_clear: list[BaseGeometry] = []

    def copy(self) -> Bays:
        twin = Bays(self._room, self.placed)
        twin._kept_clear = list(self._kept_clear)
        return twin

    def keep_clear(self, site: Scenario, lanes: Lanes, ends: Iterable[int]) -> None:
        """Let the stations at these ends of lanes remain as good as bays."""
        for end in ends:
            self._kept_clear += [*body.standing(site.vehicle, lanes.at[end], lanes.directions(end))]

    def take(self, spurs: Iterable[Spur], use: BayUse, station: str | None = None) -> bool:
        """Build the first of these that fits, if any does."""
        others = [each.spur for each in self.placed]
        stands = shapely.STRtree([*(each.stand for each in others), *self._kept_clear])
        ways_in, gap = shapely.STRtree([each.swept for each in others]), self._room.gap
        for spur in spurs:
            if not (
                len(stands.query(spur.swept, "dwithin", gap))
                or len(ways_in.query(spur.stand, "dwithin", gap))
            ):
                self.placed.append(Placed(use, spur, station))
                return True
        return False


class BaySiting:
    def __init__(self, site: Scenario, lanes: Lanes, visits: Mapping[str, float]) -> None:
        """`visits` has the stations that are used, each with its pick-ups and deliveries."""
        self._site, self._lanes, self.room = site, lanes, FreeRoom(site, lanes)
        self._visits = dict(sorted(visits.items(), key=lambda item: -item[1]))
        self._at_stations: dict[bool, Bays] = {}
        self._distances: dict[int, dict[int, float]] = {}

    def for_fleet(self, by_zone: Sequence[int]) -> tuple[list[Placed], list[int]]:
        """The bays, and for each zone the vehicles that find no parking."""
        alone = sum(by_zone) == 1
        if alone not in self._at_stations:
            self._at_stations[alone] = Bays(self.room)
            self._serve_stations(self._at_stations[alone], alone=alone)
        bays = self._at_stations[alone].copy()
        lacking = self._park(bays, by_zone)
        if any(lacking) and not alone:
            # A station can do without a bay, and a vehicle cannot.
            bays = Bays(self.room)
            lacking = self._park(bays, by_zone)
            self._serve_stations(bays, alone=False)
        return bays.placed, lacking

    def _serve_stations(self, bays: Bays, *, alone: bool) -> None:
        """A lone vehicle is in nobody's way, so it needs bays only to keep stations apart."""
        lanes, vehicle, wanting = self._lanes, self._site.vehicle, []
        on_lane: list[complex] = []
        for name in self._visits:
            node = lanes.stations[name]
            at, dead_end = lanes.at[node], self.room.is_aside(node)
            apart = all(abs(at - other) >= vehicle.length for other in on_lane)
            if self._site.posts[name].pinned or (apart and (alone or dead_end)):
                on_lane.append(at)
                bays.keep_clear(self._site, lanes, [node] if dead_end else [])
            else:
                wanting.append(name)
        for name in wanting:
            bays.take(self._for_station(name), "station", name)

    def _for_station(self, name: str) -> Iterator[Spur]:
        """Near the station and in its department, then near it, and in a block layout anywhere."""
        room = self._site.posts[name].room

        def inside(spur: Spur) -> bool:
            return room is not None and room.intersects(spur.stand.centroid)

        yield from filter(inside, self._around(name, self.room.at, _NEAR))
        yield from self._around(name, self.room.at, np.inf if self._site.free is None else _NEAR)
        yield from filter(inside, self._around(name, self.room.deep_at, _NEAR))

    def _park(self, bays: Bays, by_zone: Sequence[int]) -> list[int]:
        """Among the stations in proportion to their visits, and behind doors only if need be."""
        lacking = list(by_zone)
        for kind in (self.room.at, self.room.deep_at):
            spurs = {name: self._around(name, kind) for name in self._visits}
            turns = [(1 / visits, name) for name, visits in self._visits.items()]
            while turns:
                turn, name = heapq.heappop(turns)
                zone = self._site.posts[name].zone
                if lacking[zone] and bays.take(spurs[name], "parking"):
                    lacking[zone] -= 1
                    heapq.heappush(turns, (turn + 1 / self._visits[name], name))
        return lacking

    def _around(
        self, name: str, kind: Callable[[int], list[Spur]], farthest: float = np.inf
    ) -> Iterator[Spur]:
        """The nearest along the lanes first."""
        start = self._lanes.stations[name]
        if start not in self._distances:
            self._distances[start] = nx.single_source_dijkstra_path_length(
                self._lanes.graph, start, weight="length"
            )
        for node, distance in self._distances[start].items():
            if distance > farthest:
                return
            yield from kind(node)

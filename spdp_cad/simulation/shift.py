"""One run. Timetables say when each vehicle is free, so the only events are that and orders."""

from __future__ import annotations

import heapq
import itertools
from array import array
from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from spdp_cad.model.simulation import Handling
from spdp_cad.simulation.control import Control
from spdp_cad.simulation.course import TrafficCourse
from spdp_cad.simulation.ledger import Ledger
from spdp_cad.simulation.orders import Load, Orders
from spdp_cad.simulation.windows import ENTER, READY

WARM_UP = 0.1
"""The share of a run that is left out of its figures."""
_CHOICE = 8
"""A free vehicle takes the nearest of this many loads that have waited longest."""
_PATIENCE = 10.0
"""A load that has waited this many seconds longer counts as one second nearer."""
_LOADS_BETWEEN_REPORTS = 500


class Shift:
    def __init__(
        self,
        course: TrafficCourse,
        orders: Orders,
        by_zone: Sequence[int],
        seed: Sequence[int],
        traced: float = 0.0,
    ) -> None:
        self.course, self._traced = course, traced
        for_orders, for_batteries = np.random.default_rng(seed).spawn(2)
        self._arriving = orders.arriving(for_orders)
        self._zone = [zone for zone, count in enumerate(by_zone) for _ in range(count)]
        homes = [
            home
            for zone, count in enumerate(by_zone)
            for home in [node for node in course.parking if course.lanes.zone[node] == zone][:count]
        ]
        self.ledger = Ledger(len(course.moves.all), len(homes), traced)
        self._control = Control(course, homes, self.ledger.enter)
        self._idle: list[list[int]] = [[] for _ in by_zone]
        for vehicle, zone in enumerate(self._zone):
            self._idle[zone].append(vehicle)
        self._queues: list[deque[Load]] = [deque() for _ in by_zone]
        self._busy: list[tuple[float, int, Load | None]] = []
        # Batteries start unevenly drained, as they are in a fleet that has long been at work.
        self._worked = for_batteries.uniform(0, course.site.battery or 0, len(homes)).tolist()
        self.ordered = self.delivered = 0
        self.waits = array("f")
        """Of the loads that were delivered after the warm-up."""
        self.handlings: list[Handling] = []

    @property
    def waiting(self) -> int:
        return sum(map(len, self._queues))

    @property
    def under_way(self) -> int:
        return sum(load is not None for _, _, load in self._busy)

    def run(self, end: float, report: Callable[[float], None] = lambda share: None) -> None:
        """Orders arrive as the flow table has them."""
        self.ledger.opens, self.ledger.closes = WARM_UP * end, end
        for load in self._arriving:
            arrival = load.since
            while self._busy and self._busy[0][0] <= min(arrival, end):
                self._next_free()
            if arrival > end:
                break
            self.ordered += 1
            self._offer(load, arrival)
            if not self.ordered % _LOADS_BETWEEN_REPORTS:
                report(arrival / end)
        self._close()

    def run_flat_out(self, batch: int, batches: int) -> list[float]:
        """A new order follows each delivery. Gives the seconds that each batch of loads took.

        One more batch comes first, to warm up.
        """
        backlog, now, marks = len(self._zone) + _CHOICE * len(self._queues), 0.0, [0.0]
        while len(marks) < batches + 2:
            while self.ordered < self.delivered + backlog:
                self.ordered += 1
                self._offer(next(self._arriving), now)
            now = self._next_free()
            if self.delivered == batch * len(marks):
                marks.append(now)
                self.ledger.opens = marks[1]
        self.ledger.closes = now
        self._close()
        return [end - start for start, end in itertools.pairwise(marks[1:])]

    def _close(self) -> None:
        self._control.finish()
        self.ledger.add_up()

    def _offer(self, load: Load, now: float) -> None:
        zone, origin, _ = load.legs[0]
        load.since, idle = now, self._idle[zone]
        if idle:
            to_go, rest = self.course.to_go[origin], self._control.rest
            vehicle = min(idle, key=lambda each: to_go[rest[each]])
            idle.remove(vehicle)
            self._carry(vehicle, load, now)
        else:
            self._queues[zone].append(load)

    def _next_free(self) -> float:
        now, vehicle, load = heapq.heappop(self._busy)
        if load is None:
            self._employ(vehicle, self._control.rest[vehicle], now)
            return now
        self._employ(vehicle, self.course.halt_at(self.course.stations[load.legs[0][2]]), now)
        load.legs = load.legs[1:]
        if load.legs:
            self._offer(load, now)
        else:
            self.delivered += 1
            if now > self.ledger.opens:
                self.waits.append(load.waited)
        return now

    def _employ(self, vehicle: int, halt: int, now: float) -> None:
        site, zone, to_go = self.course.site, self._zone[vehicle], self.course.to_go
        if site.battery is not None and self._worked[vehicle] >= site.battery:
            seconds = site.charge_time * self._worked[vehicle] / site.battery
            self._worked[vehicle] = 0.0
            heapq.heappush(self._busy, (self._control.charge(vehicle, now, seconds), vehicle, None))
        elif queue := self._queues[zone]:
            oldest = itertools.islice(queue, _CHOICE)
            scores = [to_go.item(load.legs[0][1], halt) + load.since / _PATIENCE for load in oldest]
            chosen = scores.index(min(scores))
            load = queue[chosen]
            del queue[chosen]
            self._carry(vehicle, load, now)
        else:
            self._idle[zone].append(vehicle)

    def _carry(self, vehicle: int, load: Load, now: float) -> None:
        _, origin, destination = load.legs[0]
        fetch, bring = self._control.carry(vehicle, now, origin, destination).tolist()
        load.waited += fetch[ENTER] - load.since
        self._worked[vehicle] += bring[READY] - now
        heapq.heappush(self._busy, (bring[READY], vehicle, load))
        for station, step in ((origin, fetch), (destination, bring)):
            if step[READY] <= self._traced:
                name, times = self.course.used[station], (step[ENTER], step[READY])
                self.handlings.append(Handling(load.number, vehicle, name, step is fetch, *times))

"""Traffic control by timetable.

Each vehicle has a timetable, and two things hold of them at all times:

1. No two book conflicting moves at once. A booking lasts one braking time beyond the move.
2. Each ends in a refuge, for ever.

So if no timetable changed, all vehicles would come to rest, and every lane be free. A vehicle can
therefore always be given another errand: at worst it drives on to its refuge, waits there until
all others rest, and has the lanes to itself. Only a vehicle that rests at the errand's own station
could stand in its way, and that one is first sent on in the same manner. There is parking for
every vehicle, so a free refuge exists.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import IntEnum

import numpy as np

from spdp_cad.simulation.course import TrafficCourse
from spdp_cad.simulation.windows import AWAITS, DOING, ENTER, LEAVE, MOVE, READY, quickest
from spdp_cad.solve.sweep.compiled import Floats, Ints

START = 1.0
"""No vehicle sets out before this second."""


class Doing(IntEnum):
    LOADED, EMPTY, HANDLING, CHARGING, BLOCKED, IDLE = range(6)


_Errand = tuple[int, float, int, int]
_REST: _Errand = (TrafficCourse.REFUGE, 0.0, Doing.EMPTY, Doing.IDLE)
_DETOUR_METRES, _DETOUR_STOPS = 30.0, 8
"""Unless it must, a vehicle goes no further out of its way on one errand than this takes."""
_NOWHERE = np.empty(0, dtype=np.int64)


class Control:
    def __init__(
        self, course: TrafficCourse, homes: Sequence[int], retire: Callable[[int, Floats], None]
    ) -> None:
        """Each vehicle starts at a node of `homes`. `retire` is given the steps that are over."""
        self._course, self._retire = course, retire
        site = course.site
        self._most_detour = _DETOUR_METRES / site.speed + _DETOUR_STOPS * site.braking_time
        self._timetables = [
            np.array([[course.halt_at(home), 0, START, np.inf, Doing.IDLE, -1]]) for home in homes
        ]
        self._committed = [0] * len(homes)
        """For each vehicle, the last step that may not be changed."""
        self.rest = [course.halt_at(home) for home in homes]
        """The halt in which each timetable ends."""
        self._resting_at = {home: vehicle for vehicle, home in enumerate(homes)}

    def carry(self, vehicle: int, now: float, origin: int, destination: int) -> Floats:
        """Book a trip between two stations, and give the steps of its pick-up and its delivery."""
        course, handling = self._course, self._course.site.handling_time
        needed = course.stations[origin], course.stations[destination]
        for node in needed:
            if (other := self._resting_at.get(node, vehicle)) != vehicle:
                barred = np.array([halt for each in needed for halt in course.moves.halts[each]])
                self._book(other, now, [_REST], barred)
        fetch = origin, handling, Doing.EMPTY, Doing.HANDLING
        bring = destination, handling, Doing.LOADED, Doing.HANDLING
        return self._book(vehicle, now, [fetch, bring, _REST])

    def charge(self, vehicle: int, now: float, seconds: float) -> float:
        """Book a stay in any parking bay, and give its end."""
        errand = TrafficCourse.PARKING, seconds, Doing.EMPTY, Doing.CHARGING
        return float(self._book(vehicle, now, [errand, _REST])[0, READY])

    def finish(self) -> None:
        for vehicle, steps in enumerate(self._timetables):
            self._retire(vehicle, steps)

    def _book(
        self, vehicle: int, now: float, errands: list[_Errand], barred: Ints = _NOWHERE
    ) -> Floats:
        """Replace what follows the vehicle's work, or the present, and give the steps of work."""
        course, moves, old = self._course, self._course.moves, self._timetables[vehicle]
        braking = course.site.braking_time
        last = max(self._committed[vehicle], int(old[:, ENTER].searchsorted(now)) - 1)
        since = max(now, float(old[last, READY]))
        self._timetables[vehicle] = old[:0]
        lanes = moves.seconds, moves.sequels, moves.conflicts, course.to_go, braking
        wish = int(old[last, MOVE]), since, np.array(errands, dtype=np.float64), barred
        booked = np.concatenate(self._timetables)
        new = quickest(*lanes, booked, *wish, self._most_detour)
        if not len(new):
            new = quickest(*lanes, booked, *wish, np.inf)
        assert len(new), "traffic control found no timetable"
        old[last, LEAVE], old[last, AWAITS] = since, -1
        over = int(old[: last + 1, LEAVE].searchsorted(now - braking))
        self._retire(vehicle, old[:over])
        self._timetables[vehicle] = np.concatenate((old[over : last + 1], new))
        work = (new[:, DOING] >= Doing.HANDLING.value).nonzero()[0]
        self._committed[vehicle] = last + 1 - over + (int(work[-1]) if len(work) else 0)
        del self._resting_at[moves.all[self.rest[vehicle]].nodes[0]]
        self.rest[vehicle] = int(new[-1, MOVE])
        self._resting_at[moves.all[self.rest[vehicle]].nodes[0]] = vehicle
        return new[work]

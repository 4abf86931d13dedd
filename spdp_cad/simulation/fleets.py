"""Fleets of each size on one site, and the search for the smallest that meets the demand."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spdp_cad.errors import InputError
from spdp_cad.model.simulation import Capacity, Estimate
from spdp_cad.settings.simulation import MOST_VEHICLES
from spdp_cad.simulation.bays import BaySiting, Placed
from spdp_cad.simulation.control import Doing
from spdp_cad.simulation.course import TrafficCourse
from spdp_cad.simulation.estimates import rate_estimate, surely_above
from spdp_cad.simulation.lanes import Lanes
from spdp_cad.simulation.ledger import Ledger
from spdp_cad.simulation.orders import HOUR, Orders
from spdp_cad.simulation.shift import Shift
from spdp_cad.simulation.site import Scenario
from spdp_cad.stages import Context, Progress

_BATCHES, _LEAST_BATCH, _BATCH_PER_VEHICLE = 10, 150, 8
"""Capacity is measured over this many batches of loads, each of that size."""
_GAIN = 1.03
"""A larger fleet that carries less than this many times as much has gained nothing."""
_JAMMED = 0.5
"""Once its vehicles are blocked for this share of their time, a fleet is not made larger."""
_NEARLY, _JAMMED_IF_NEARLY = 1.2, 0.7
"""But one that would meet the demand with this many times its capacity is, up to that share."""
_EMPTY_SHARE = 0.5
"""A first guess of empty travel, as a share of the loaded."""


@dataclass(frozen=True)
class Trial:
    """A fleet that has worked flat out."""

    by_zone: tuple[int, ...]
    course: TrafficCourse
    capacity: Capacity
    ledger: Ledger

    @property
    def vehicles(self) -> int:
        return self.capacity.vehicles

    @property
    def rate(self) -> float:
        return self.capacity.loads_per_hour.mean

    @property
    def blocked(self) -> float:
        """The share of the vehicles' time."""
        return float(self.ledger.seconds[Doing.BLOCKED] / self.ledger.seconds.sum())


class Fleets:
    def __init__(self, site: Scenario, context: Context) -> None:
        self.site, self.lanes, self.orders = site, Lanes.of(site), Orders(site)
        self.siting = BaySiting(site, self.lanes, self.orders.visits)
        self.tried: dict[int, Trial] = {}
        self.largest = MOST_VEHICLES
        """No larger fleet finds parking, as far as is known."""
        self._context = context
        self._work = self._guess_work()
        self._smallest = int(np.count_nonzero(self._work))

    def meets_demand(self, trial: Trial) -> bool:
        return surely_above(trial.capacity.loads_per_hour, Estimate(self.orders.per_hour, 0.0))

    def best(self) -> Trial:
        """The smallest of the tried fleets that carry about the most."""
        most = max(trial.rate for trial in self.tried.values())
        return next(t for _, t in sorted(self.tried.items()) if t.rate * _GAIN >= most)

    def search(self) -> Trial:
        """The smallest fleet that meets the demand, or else the best. It tries the best anyway."""
        trial = self.of_size(self._smallest)
        while not self.meets_demand(trial) and self._worth_growing(trial.vehicles):
            # No vehicle carries more in a larger fleet, so no smaller one can do.
            needed = math.floor(trial.vehicles * self.orders.per_hour / trial.rate)
            trial = self._up_to(min(max(needed, trial.vehicles + 1), 2 * trial.vehicles))
        while self._worth_growing(size := max(self.tried)):
            self._up_to(math.ceil(1.5 * size))
        enough = [size for size, each in self.tried.items() if self.meets_demand(each)]
        if not enough:
            return self.best()
        size = min(enough)
        while size > self._smallest and self.meets_demand(self.of_size(size - 1)):
            size -= 1
        return self.tried[size]

    def fill_in_below(self, vehicles: int) -> None:
        """Two more sizes give a plot its bend."""
        for size in (vehicles // 3, 2 * vehicles // 3):
            if size >= self._smallest and len(self.tried) < 3 and self._parked(size):
                self.of_size(size)

    def of_size(self, vehicles: int) -> Trial:
        if vehicles not in self.tried:
            by_zone, bays = self.lay_out(vehicles)
            self.tried[vehicles] = self.trial(by_zone, bays)
        return self.tried[vehicles]

    def lay_out(self, vehicles: int) -> tuple[tuple[int, ...], list[Placed]]:
        if vehicles < self._smallest:
            raise InputError(
                "too-few-vehicles",
                f"A vehicle stays in its zone, and {self._smallest} zones have loads. Give "
                f"--vehicles {self._smallest} or more.",
            )
        if found := self._parked(vehicles):
            return found
        most = self.most_parked(vehicles)
        fewer = f"Give --vehicles {most}{' or fewer' if most > 1 else ''}"
        room = "" if self.site.free is None else ", or clear some floor beside a lane"
        raise InputError(
            "too-many-vehicles",
            f"Each of {vehicles} vehicles needs a parking bay, and beside these lanes there is no "
            f"room for so many. {fewer if most else 'Use fewer zones'}{room}.",
        )

    def course(self, by_zone: Sequence[int], bays: Sequence[Placed]) -> TrafficCourse:
        return TrafficCourse(self.site, self.lanes, self.orders.used, bays, sum(by_zone))

    def trial(self, by_zone: tuple[int, ...], bays: Sequence[Placed]) -> Trial:
        vehicles, course = sum(by_zone), self.course(by_zone, bays)
        self._context.progress(Progress(f"Finding what a fleet of {vehicles} can carry"))
        shift = Shift(course, self.orders, by_zone, (self._context.settings.seed, 0))
        batch = max(_LEAST_BATCH, _BATCH_PER_VEHICLE * vehicles)
        durations = shift.run_flat_out(batch, _BATCHES)
        if not any(durations):
            raise InputError(
                "nothing-to-carry",
                "Every trip ends where it begins, and handling takes no time, so nothing would "
                "move. Give a --handling-time above 0.",
            )
        capacity = Capacity(vehicles, rate_estimate(batch * HOUR, durations))
        return Trial(by_zone, course, capacity, shift.ledger)

    def _worth_growing(self, size: int) -> bool:
        best = self.best()
        met = any(map(self.meets_demand, self.tried.values()))
        nearly = not met and best.rate * _NEARLY > self.orders.per_hour
        jammed = self.tried[size].blocked > (_JAMMED_IF_NEARLY if nearly else _JAMMED)
        return size < min(self.largest, 1.5 * best.vehicles + self._smallest) and not jammed

    def _up_to(self, vehicles: int) -> Trial:
        vehicles = min(vehicles, self.largest)
        if not self._parked(vehicles):
            vehicles = self.largest = max(self.most_parked(vehicles), *self.tried)
        return self.of_size(vehicles)

    def most_parked(self, too_many: int) -> int:
        fits = self._smallest - 1
        while too_many - fits > 1:
            middle = (fits + too_many) // 2
            fits, too_many = (middle, too_many) if self._parked(middle) else (fits, middle)
        return fits if fits >= self._smallest else 0

    def _parked(self, vehicles: int) -> tuple[tuple[int, ...], list[Placed]] | None:
        """Each further vehicle goes to the zone whose vehicles have most to do."""
        counts = (self._work > 0).astype(int)
        for _ in range(vehicles - self._smallest):
            counts[np.argmax(self._work / counts.clip(1))] += 1
        bays, lacking = self.siting.for_fleet(counts.tolist())
        return None if any(lacking) and vehicles > 1 else (tuple(counts.tolist()), bays)

    def _guess_work(self) -> np.ndarray:
        """Vehicle-seconds an hour, in each zone."""
        site, orders = self.site, self.orders
        course, work = self.course([1], []), np.zeros(orders.zones)
        for legs, rate in zip(orders.journeys, orders.rates, strict=True):
            for zone, origin, destination in legs:
                drive = course.to_go[destination, course.moves.halts[course.stations[origin]]].min()
                stops = 2 * (site.handling_time + site.braking_time)
                work[zone] += rate * ((1 + _EMPTY_SHARE) * drive + stops)
        return work

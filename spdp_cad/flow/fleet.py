"""The least number of vehicles, after Maxwell and Muckstadt."""

from __future__ import annotations

import dataclasses
import math

from spdp_cad.errors import Finding
from spdp_cad.model import Fleet, Plan, Stretch
from spdp_cad.stages import Context
from spdp_cad.text import number, place
from spdp_cad.units import metres_per_unit

_HOUR = 3600.0
# Work for exactly three vehicles must not be rounded up to four.
_ROUNDING = 1e-9
# In metres a second. A higher speed was meant in another unit.
_FASTEST = 6.0


def check_units(plan: Plan) -> float:
    """Metres in a drawing unit. The error for unknown units need not wait for the search."""
    return metres_per_unit(plan.units, needed_for="The fleet size (--speed)")


class FleetAnalyser:
    """Counts the vehicles that loaded travel, empty travel and handling need at least."""

    def analyse(self, plan: Plan, context: Context, /) -> Plan:
        settings = context.settings
        if plan.travel is None or settings.speed is None:
            return plan
        seconds_per_unit = check_units(plan) / settings.speed
        if settings.speed > _FASTEST:
            message = (
                f"The speed was read as {number(settings.speed)} m/s, which no AGV drives, so the "
                "fleet is too small. Give --speed with its unit, such as 60m/min or 1200mm/s."
            )
            context.report(Finding("speed-too-high", message))
        loaded, empty, handling = ([0.0] * len(plan.routes) for _ in range(3))
        for stretch in plan.traffic:
            seconds = stretch.length * seconds_per_unit
            loaded[stretch.zone] += stretch.loaded_trips * seconds
            empty[stretch.zone] += stretch.empty_trips * seconds
        for each in plan.stations:
            handling[each.zone] += (each.pickups + each.deliveries) * settings.handling_time
        working = _HOUR * settings.utilisation
        exact = [sum(seconds) / working for seconds in zip(loaded, empty, handling, strict=True)]
        by_zone = tuple(math.ceil(vehicles * (1 - _ROUNDING)) for vehicles in exact)
        fleet = Fleet(sum(by_zone), sum(exact), sum(loaded), sum(empty), sum(handling), by_zone)
        busiest = plan.busiest
        where = (
            "at junctions and stations"
            if settings.shape == "network"
            else "on a single two-way lane"
        )
        message = (
            f"The fleet of {fleet.vehicles} is a lower bound: it ignores blocking {where}, and "
            "takes the least empty travel that any dispatching could reach."
        )
        location = None
        if busiest is not None:
            message += f" {_describe(busiest)}"
            location = _halfway(busiest)
        context.report(Finding("fleet-lower-bound", message, "info", location))
        return dataclasses.replace(plan, fleet=fleet)


def _describe(stretch: Stretch) -> str:
    start, end = (
        f"'{name}'" if name else f"the branch at {place(point)}"
        for name, point in zip(stretch.ends, (stretch.points[0], stretch.points[-1]), strict=True)
    )
    return (
        f"The busiest stretch, between {start} and {end}, carries {number(stretch.loaded_trips)} "
        f"loaded and {number(stretch.empty_trips)} empty trips an hour."
    )


def _halfway(stretch: Stretch) -> tuple[float, float]:
    middle = len(stretch.points) // 2
    (x0, y0), (x1, y1) = stretch.points[middle - 1 : middle + 1]
    return (x0 + x1) / 2, (y0 + y1) / 2

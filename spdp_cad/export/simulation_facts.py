"""A simulation's figures in words, for the terminal and the report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from spdp_cad.export.wording import counted, figure
from spdp_cad.model import Plan
from spdp_cad.model.simulation import Estimate, Simulation

_MINUTES_FROM = 300.0
"""Longer waits, in seconds, are told in minutes."""


def spread(value: Estimate, unit: str = "", factor: float = 1.0) -> str:
    decimals = 0 if value.mean * factor >= 100 else 1
    margin = "" if value.margin is None else f" ± {value.margin * factor:,.{decimals}f}"
    return f"{value.mean * factor:,.{decimals}f}{margin}{unit}"


def wait_text(wait: Estimate | None, minutes_from: float = _MINUTES_FROM) -> str:
    if wait is None:
        return "unknown"
    return spread(wait, " s") if wait.mean < minutes_from else spread(wait, " min", 1 / 60)


def simulation_headline(plan: Plan) -> str:
    result, searched = plan.simulation, plan.settings.vehicles is None
    assert result is not None
    demand = f"the demand of {figure(result.demand_per_hour)} loads an hour"
    if searched and not result.meets_demand:
        return f"No fleet meets {demand}"
    fleet = counted(result.vehicles, "vehicle")
    if searched:
        return f"{fleet}: the smallest fleet that meets {demand}"
    verbs = ("meets", "does not meet") if result.vehicles == 1 else ("meet", "do not meet")
    return f"{fleet} {verbs[not result.meets_demand]} {demand}"


def simulation_facts(plan: Plan) -> Iterator[tuple[str, str]]:
    result, settings = plan.simulation, plan.settings
    assert result is not None
    vehicle, zones = result.vehicle, " + ".join(map(str, result.by_zone))
    fleet = f"{result.vehicles} ({zones} by zone)" if len(result.by_zone) > 1 else result.vehicles
    size = f"{figure(vehicle.length)} by {figure(vehicle.width)} m"
    battery = f"{figure(settings.battery)} h on a charge" if settings.battery else "no charging"
    work = f"{figure(result.speed)} m/s, {figure(settings.handling_time)} s a handling"
    yield "Fleet", f"{fleet}, each {size}, {work}, {battery}"
    yield "Deliveries", spread(result.deliveries_per_hour, " an hour")
    yield "Capacity", spread(result.capacity, " an hour, if loads are always waiting")
    if result.wait_mean:
        yield (
            "Loads wait",
            f"{wait_text(result.wait_mean)}, 95% within {wait_text(result.wait_p95)}",
        )
    shares = (f"{spread(s, '%', 100)} {name}" for name, s in result.shares.items() if s.mean)
    yield "Vehicles' time", ", ".join(shares)
    for worst in result.blocking[:1]:
        minutes = figure(worst.seconds_per_hour / 60)
        yield "Most blocking", f"{minutes} vehicle-minutes an hour, {worst.where}"
    if result.most:
        fleet = counted(result.most.vehicles, "vehicle")
        yield "At most", spread(result.most.loads_per_hour, f" an hour, with {fleet}")
    if result.limit:
        yield "Limit", result.limit.description
    uses = Counter(bay.use for bay in result.bays)
    yield "Bays", f"{uses['station']} at stations, and {uses['parking']} for parking"
    yield from _passing(result)
    runs = f"{result.replications} of {figure(result.hours)} h, seed {settings.seed}"
    yield "Runs", f"{runs}; ± is the 95% confidence interval"


def design_figures(plan: Plan) -> dict[str, str]:
    """What sets a design apart from others."""
    if (result := plan.simulation) is None:
        return {}
    most = result.most.loads_per_hour if result.most else result.capacity
    met, given = result.meets_demand, result.most is None
    return {
        "Vehicles": str(result.vehicles) if met else "too few" if given else "none suffice",
        "Loads wait": wait_text(result.wait_mean, minutes_from=0) if met else "ever longer",
        "Carries at most": spread(most, " an hour"),
    }


def _passing(result: Simulation) -> Iterator[tuple[str, str]]:
    if passing := result.passing:
        gain = f"{passing.capacity.mean / result.capacity.mean - 1:+.0%}"
        capacity = f"the capacity to {spread(passing.capacity, ' an hour')} ({gain})"
        yield "Passing places", f"{counted(len(passing.bays), 'more bay')} would raise {capacity}"

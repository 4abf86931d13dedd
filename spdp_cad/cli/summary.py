"""A result in a plant engineer's words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from spdp_cad.cli import terminal
from spdp_cad.errors import Finding
from spdp_cad.model import Plan
from spdp_cad.text import listing, number
from spdp_cad.units import METRES_PER_UNIT

Fact = tuple[str, str]

_SMALL_UNITS = {"mm": "m", "cm": "m", "dm": "m", "in": "ft"}


def length(value: float, units: str | None) -> str:
    """In the drawing's units, and in those that people pace out where these are small."""
    if units is None:
        return f"{number(value)} drawing units"
    if units not in _SMALL_UNITS:
        return f"{number(value)} {units}"
    paced, unit = _paced(value, units, 1)
    return f"{number(value)} {units} ({number(round(paced, 2))} {unit})"


def area(value: float, units: str | None) -> str:
    if units is None:
        return number(value)
    paced, unit = _paced(value, units, 2)
    return f"{number(round(paced, 1) if paced >= 1 else paced)} sq {unit}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def show_summary(plan: Plan) -> None:
    terminal.say(_headline(plan), bold=True)
    parts = (_proof, service_facts, _zones, _transport, _lane, _search)
    terminal.facts([fact for part in parts for fact in part(plan)])


def show_notes(findings: Iterable[Finding]) -> None:
    """What was assumed or repaired without cause for concern."""
    notes = [finding for finding in findings if finding.severity == "info"]
    if notes:
        terminal.say("Notes", bold=True)
    for finding in notes:
        terminal.say(f"  {finding.message} [{finding.code}]")


def show_written(targets: Sequence[Path]) -> None:
    for target in targets:
        terminal.say(f"Wrote {target}")


def _paced(value: float, units: str, power: int) -> tuple[float, str]:
    unit = _SMALL_UNITS.get(units, units)
    return value * (METRES_PER_UNIT[units] / METRES_PER_UNIT[unit]) ** power, unit


def _headline(plan: Plan) -> str:
    shape = plan.settings.shape
    if plan.status == "infeasible":
        return f"No guide {shape} can serve every department (infeasible, proven)."
    if plan.length is None:
        return f"No guide {shape} was found before the search ended (stopped)."
    line = f"{len(plan.routes)} guide {shape}s" if len(plan.routes) > 1 else f"Guide {shape}"
    if plan.status != "optimal":
        verdict = "feasible: valid, but not proven the best"
    elif plan.settings.travel_weight:
        verdict = "optimal: proven the best for length and travel together"
    else:
        verdict = f"optimal: proven the {'cheapest' if _has_built_lanes(plan) else 'shortest'}"
    return f"{line} of {length(plan.length, plan.units)}, {verdict}."


def _has_built_lanes(plan: Plan) -> bool:
    return plan.problem is not None and any(e.cost != e.length for e in plan.problem.edges)


def _proof(plan: Plan) -> Iterator[Fact]:
    if plan.cost is not None and _has_built_lanes(plan):
        share = f"{plan.settings.existing_cost * 100:g}%"
        yield "Cost", f"{length(plan.cost, plan.units)}, with built lanes counted at {share}"
    if plan.lower_bound and (plan.status != "optimal" or _has_built_lanes(plan)):
        measure = "cost" if _has_built_lanes(plan) else "length"
        gap = "" if plan.gap is None else f"; the gap is {plan.gap:.2%}"
        yield "Lower bound", f"{length(plan.lower_bound, plan.units)} on the {measure}{gap}"


def service_facts(plan: Plan) -> Iterator[Fact]:
    parts = [str(len(plan.departments))]
    if plan.routes:
        served = {name for route in plan.routes for name in route.served}
        hosted = sum(department.served_with in served for department in plan.departments)
        count = len(served) + hosted
        parts.append("all served" if count == len(plan.departments) else f"{count} served")
        if hosted:
            parts.append(f"{hosted} of them through a department that they lie in")
    yield "Departments", ", ".join(parts)
    if plan.unserved:
        yield "Not served", listing(plan.unserved, most=30)
    if plan.settings.skip:
        yield "Skipped", listing(plan.settings.skip, most=30)


def _zones(plan: Plan) -> Iterator[Fact]:
    if len(plan.routes) > 1:
        for index, route in enumerate(plan.routes, start=1):
            yield f"Zone {index}", f"{length(route.length, plan.units)}: {listing(route.served)}"


def _transport(plan: Plan) -> Iterator[Fact]:
    if plan.stations:
        transfers = sum(station.transfer_to is not None for station in plan.stations)
        between = f", and {transfers} for transfers between zones" if transfers else ""
        yield "Stations", f"{len(plan.stations) - transfers}{between}"
    if plan.travel is not None:
        yield "Loaded travel", f"{length(plan.travel, plan.units)} an hour"
    if fleet := plan.fleet:
        yield (
            "Fleet",
            f"at least {counted(fleet.vehicles, 'vehicle')} ({fleet.exact_vehicles:.2f}), "
            "with no allowance for blocking",
        )


def _lane(plan: Plan) -> Iterator[Fact]:
    if plan.lane is None:
        return
    if plan.lane.rounded_length is not None:
        yield "Rounded", f"{length(plan.lane.rounded_length, plan.units)} with its corners rounded"
    if plan.lane.aisle is not None:
        taken = sum(plan.lane.area_taken.values())
        yield (
            "Aisle",
            f"{area(plan.lane.aisle.area, plan.units)} of floor, "
            f"{area(taken, plan.units)} of it taken from departments",
        )


def _search(plan: Plan) -> Iterator[Fact]:
    parts = [f"{plan.solver}", f"{plan.seconds.get('solve', 0.0):.2f} s"]
    if isinstance(rounds := plan.statistics.get("rounds"), int):
        parts.append(counted(rounds, "round"))
    yield "Solver", ", ".join(parts)

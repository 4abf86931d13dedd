"""A result in a plant engineer's words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from spdp_cad.cli import terminal
from spdp_cad.errors import Finding
from spdp_cad.export.wording import (
    area_text,
    counted,
    length_text,
    percent,
    places,
    scope,
    spoken_unit,
    travel_words,
    trusted_units,
    vehicle_text,
)
from spdp_cad.model import Plan
from spdp_cad.text import listing, number, place

Fact = tuple[str, str]

_BEST = {
    "length": "shortest",
    "cost": "cheapest",
    "objective": "best for length and travel",
    "travel": "best for travel",
}


def length(value: float, units: str | None) -> str:
    """In the drawing's units, and in those that people pace out where these differ."""
    exact = f"{number(value)} {units or 'drawing units'}"
    return (
        exact
        if units in (None, spoken_unit(units)[0])
        else f"{exact} ({length_text(value, units)})"
    )


def show_summary(plan: Plan) -> None:
    terminal.say(_headline(plan), bold=True)
    terminal.facts([*_proof(plan), *plan_facts(plan), *_search(plan)])


def plan_facts(plan: Plan) -> list[Fact]:
    """What holds of a path however it was found."""
    return [
        fact
        for part in (service_facts, _directions, _zones, _transport, _lane)
        for fact in part(plan)
    ]


def show_notes(findings: Iterable[Finding]) -> None:
    """What was assumed or repaired without cause for concern."""
    notes = [finding for finding in findings if finding.severity == "info"]
    if notes:
        terminal.say("Notes", bold=True)
    for finding in notes:
        terminal.paragraph(f"{finding.message} [{finding.code}]")


def show_written(targets: Sequence[Path]) -> None:
    for target in targets:
        terminal.say(f"Wrote {target}")


def _headline(plan: Plan) -> str:
    shape = plan.settings.shape
    if plan.status == "infeasible":
        return (
            f"No guide {shape}, infeasible: it is proven that none{scope(plan)} "
            "can do what is asked."
        )
    if plan.length is None:
        return f"No guide {shape}, stopped: none was found in time, but one may exist."
    line = f"{len(plan.routes)} guide {shape}s" if len(plan.routes) > 1 else f"Guide {shape}"
    if plan.status == "optimal":
        verdict = f"optimal: proven the {_BEST[plan.bound_for]}{scope(plan)}"
    else:
        verdict = f"feasible: valid, but not proven the {_BEST[plan.bound_for]}"
    if plan.unserved:
        verdict += f", leaving out {places(plan.unserved, plan)}"
    return f"{line} of {length(plan.length, trusted_units(plan))}, {verdict}."


def _proof(plan: Plan) -> Iterator[Fact]:
    settings = plan.settings
    if plan.cost is not None and (plan.cost != plan.length or plan.bound_for == "cost"):
        share = f"{settings.existing_cost * 100:g}%"
        yield "Cost", f"{length(plan.cost, plan.units)}, with built lanes counted at {share}"
    if plan.objective is not None and plan.bound_for == "objective":
        terms = "length" if plan.cost == plan.length else "cost"
        terms += f" + {settings.travel_weight:g} x {travel_words(plan)}"
        yield "Objective", f"{length(plan.objective, plan.units)} = {terms}"
    if plan.lower_bound and (plan.status, plan.bound_for) != ("optimal", "length"):
        gap = "" if plan.gap is None else f"; the gap is {percent(plan.gap)}"
        bound, measure = length(plan.lower_bound, plan.units), f"the {plan.bound_for}"
        if plan.bound_for == "travel":
            bound, measure = (
                f"{length_text(plan.lower_bound, plan.units)} an hour",
                travel_words(plan),
            )
        yield "Lower bound", f"{bound} on {measure}{gap}"


def service_facts(plan: Plan) -> Iterator[Fact]:
    served = {name for route in plan.routes for name in route.served}

    def share(count: int, of: int) -> list[str]:
        return [str(of), "all served" if count == of else f"{count} served"][
            : 1 + bool(plan.routes)
        ]

    if plan.vehicle:
        yield "Vehicle", vehicle_text(plan.vehicle)
    if plan.departments:
        hosted = sum(each.served_with in served for each in plan.departments)
        count = sum(each.name in served or each.served_with in served for each in plan.departments)
        through = [f"{hosted} of them through a department that they lie in"] * bool(hosted)
        yield "Departments", ", ".join([*share(count, len(plan.departments)), *through])
    if plan.stops:
        yield "Stops", ", ".join(share(sum(s.name in served for s in plan.stops), len(plan.stops)))
    if plan.unserved:
        yield "Not served", listing(plan.unserved, most=30)
    if plan.settings.skip:
        yield "Skipped", listing(plan.settings.skip, most=30)


def _directions(plan: Plan) -> Iterator[Fact]:
    if plan.settings.shape == "network" and plan.length:
        route = plan.routes[0]
        one_way = route.solution.forward | route.solution.backward
        both = sum(route.problem.edges[i].length for i in set(route.solution.edges) - one_way)
        if one_way and both:
            reason = ", where nothing else reaches" if plan.solver else ""
            yield "Directions", f"one-way but for {length_text(both, plan.units)}{reason}"
        else:
            yield "Directions", f"{'one-way' if one_way else 'two-way'} throughout"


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
        saved = 1 - plan.travel / plan.mid_frontage_travel if plan.mid_frontage_travel else 0
        gain = f", {saved:.0%} less than with stations in mid-frontage"
        gain *= saved >= 0.005 and not plan.settings.on_floor
        yield "Loaded travel", f"{length_text(plan.travel, plan.units)} an hour{gain}"
    if plan.travel is not None and plan.settings.shape == "network":
        yield "Empty travel", f"at least {length_text(plan.empty_travel, plan.units)} an hour"
    if stretch := plan.busiest:
        ends = zip(stretch.ends, (stretch.points[0], stretch.points[-1]), strict=True)
        start, end = (f"'{name}'" if name else place(point) for name, point in ends)
        yield "Busiest stretch", f"{number(stretch.trips)} trips an hour, {start} to {end}"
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
        import shapely

        taken = sum(plan.lane.area_taken.values())
        yield (
            "Aisle",
            f"{area_text(float(shapely.area(plan.lane.aisle)), plan.units)} of floor, "
            f"{area_text(taken, plan.units)} of it taken from departments",
        )


def _search(plan: Plan) -> Iterator[Fact]:
    parts = [f"{plan.solver}", f"{plan.seconds.get('solve', 0.0):.2f} s"]
    if isinstance(rounds := plan.statistics.get("rounds"), int):
        parts.append(counted(rounds, "round"))
    yield "Solver", ", ".join(parts)

"""The changes of options that give a path. None is named that has not been tried."""

from __future__ import annotations

import bisect
from collections.abc import Iterator
from decimal import ROUND_FLOOR, Context, Decimal
from typing import Any

from spdp_cad.errors import Finding, InputError
from spdp_cad.model import Plan, Problem, Route
from spdp_cad.settings import Settings
from spdp_cad.solve.diagnosis.trials import Trials
from spdp_cad.units import METRES_PER_UNIT, THICKEST_WALL_METRES

_NO_ENDS = {"start": None, "end": None}


def relaxations(plan: Plan, trials: Trials) -> Finding:
    settings = plan.settings
    working = list(_working(plan, settings, trials))
    if not working and settings.shape != "tree":
        tree = settings.replace(shape="tree", **_NO_ENDS)
        working = [
            f"{_shape('tree', settings)} and {each}" for each in _working(plan, tree, trials)
        ]
    partial = None if settings.partial else _line(settings.replace(partial=True), trials)
    if partial is not None and partial.served:
        count = sum(demand.department for demand in partial.problem.demands)
        at_least = "" if partial.solution.status == "optimal" else "at least "
        working.append(f"--partial, which serves {at_least}{len(partial.served)} of {count}")
    untried = " Time ran out before every other change was tried." if trials.undecided else ""
    if working:
        message = f"Tried, and each gives a path: {'; '.join(working)}.{untried}"
        return Finding("relaxation-works", message)
    if trials.undecided:
        message = "Time ran out before a change was found that gives a path. Raise --time-limit."
    else:
        message = "No other form, and no one rule dropped, gives a path. Ease several rules."
    return Finding("no-relaxation", message)


def _working(plan: Plan, settings: Settings, trials: Trials) -> Iterator[str]:
    for wording, changes in _changes(settings):
        if _line(settings.replace(**changes), trials) is not None:
            yield wording
    if settings.vehicle_width is not None and plan.problem is not None:
        widths = _narrower_widths(plan.problem, plan.units)

        def fits(width: str) -> bool:
            return _line(settings.replace(vehicle_width=width), trials) is not None

        # Bisection ends on a width only if it has tried that very width.
        widest = bisect.bisect_left(widths, True, key=fits)
        if widest < len(widths):
            thin = _wall_thin(widths[widest], plan.units)
            doubt = " (so narrow a gap may be a wall)" if thin else ""
            yield f"a narrower vehicle, --vehicle-width {widths[widest]}{doubt}"
        elif _line(settings.replace(vehicle_width=None), trials) is not None:
            yield "dropping --vehicle-width, so that lanes may run through walls"


def _changes(settings: Settings) -> Iterator[tuple[str, dict[str, Any]]]:
    candidates: tuple[tuple[str, dict[str, Any]], ...] = (
        (_shape("tree", settings), {"shape": "tree", **_NO_ENDS}),
        ("--shape path", {"shape": "path"} if settings.shape == "loop" else {}),
        ("--serve node", {"serve": "node"}),
        ("--edges segment", {"edges": "segment"}),
        ("dropping --no-perimeter", {"no_perimeter": False}),
        ("dropping --min-frontage", {"min_frontage": None}),
        ("dropping --keep-out-layer", {"keep_out_layer": ()}),
        ("dropping --dock-layer", {"dock_layer": ()}),
        ("dropping --keep-existing", {"keep_existing": False}),
        ("dropping --start", {"start": None}),
        ("dropping --end", {"end": None}),
    )
    for wording, changes in candidates:
        if any(getattr(settings, name) != value for name, value in changes.items()):
            yield wording, changes


def _shape(shape: str, settings: Settings) -> str:
    has_ends = settings.start is not None or settings.end is not None
    return f"--shape {shape}" + (" without --start and --end" if has_ends else "")


def _narrower_widths(problem: Problem, units: str | None) -> list[str]:
    """The widths at which more edges open, widest first, as the user would type them."""
    three_digits = Context(prec=3, rounding=ROUND_FLOOR)
    widths = {
        # Measured widths fall a hair short of round ones, which the rule itself forgives.
        three_digits.plus(Decimal(edge.clear_width * (1 + 1e-9))).normalize()
        for edge, flag in problem.barred
        if flag == "--vehicle-width" and edge.clear_width
    }
    return [f"{width:f}{units or ''}" for width in sorted(widths, reverse=True)]


def _wall_thin(width: str, units: str | None) -> bool:
    if units is None:
        return False
    return float(width.removesuffix(units)) * METRES_PER_UNIT[units] < THICKEST_WALL_METRES


def _line(settings: Settings, trials: Trials) -> Route | None:
    if trials.seconds_left == 0:
        trials.undecided = True
        return None
    try:
        problem = trials.context.pose(settings)
    except InputError:  # This change contradicts another rule.
        return None
    solution = trials.solve(problem)
    return Route(problem, solution) if solution.found else None

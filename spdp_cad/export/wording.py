"""A result in plain words, for pictures and the report."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

from spdp_cad.errors import Finding
from spdp_cad.model import Plan, Vehicle
from spdp_cad.text import number, printable
from spdp_cad.units import METRES_PER_UNIT

# Nobody gives a factory's size in millimetres or inches, though many draw in them.
_SPOKEN = {"mm": "m", "cm": "m", "dm": "m", "km": "m", "in": "ft"}

_BETTER = {
    "length": "shorter {}",
    "cost": "cheaper {}",
    "objective": "{} with a smaller sum of length and weighted travel",
    "travel": "{} with less travel",
}

STATUS_WORDS = {
    "optimal": "Proven optimal",
    "feasible": "Feasible, not proven best",
    "infeasible": "Proven infeasible",
    "stopped": "Stopped early",
    "error": "Failed",
    None: "Not solved yet",
}


def spoken_unit(units: str | None) -> tuple[str, float]:
    """The unit in which lengths are shown, and how many of it make a drawing unit."""
    if units is None:
        return "units", 1.0
    unit = _SPOKEN.get(units, units if units in METRES_PER_UNIT else "m")
    return unit, METRES_PER_UNIT[units] / METRES_PER_UNIT[unit]


def trusted_units(plan: Plan) -> str | None:
    """None where the drawing's unit is in doubt, so that a headline claims no metres."""
    doubted = any(finding.code == "units-doubtful" for finding in plan.findings)
    return None if doubted else plan.units


def figure(value: float) -> str:
    """A number to the few digits that a reader takes in."""
    if abs(value) < 1:
        return number(float(f"{value:.3g}"))
    return f"{value:,.2f}".rstrip("0").rstrip(".") if abs(value) < 10_000 else f"{value:,.0f}"


def length_text(length: float, units: str | None) -> str:
    unit, factor = spoken_unit(units)
    return f"{figure(length * factor)} {unit}"


def area_text(area: float, units: str | None) -> str:
    unit, factor = spoken_unit(units)
    area *= factor**2
    return f"{figure(round(area) if area >= 1000 else area)} {unit}²"


def percent(share: float) -> str:
    """Rounded up, so that a gap that is left never reads as 0%."""
    return f"{math.ceil(share * 1000 - 1e-9) / 10:g}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def travel_words(plan: Plan) -> str:
    """The travel that the plan was laid for."""
    with_empty = plan.settings.count_empty and plan.settings.shape == "network"
    return "loaded and empty travel" if with_empty else "loaded travel"


def places(names: Sequence[str], plan: Plan) -> str:
    """How many of these are departments, and how many mere stops."""
    departments = len({each.name for each in plan.departments}.intersection(names))
    kinds = (departments, "department"), (len(names) - departments, "stop")
    return " and ".join(counted(*kind) for kind in kinds if kind[0])


def vehicle_text(vehicle: Vehicle) -> str:
    turning = f"radius {figure(vehicle.turn_radius)} m" if vehicle.turn_radius else "on the spot"
    return (
        f"{printable(vehicle.name)}, {figure(vehicle.length)} x {figure(vehicle.width)} m, turning "
        f"{turning}, {figure(vehicle.clearance)} m of clearance"
    )


def scope(plan: Plan) -> str:
    """On the floor, a proof holds for the candidate lanes, not for every line that can be drawn."""
    return " on the roadmap" if plan.settings.on_floor else ""


def source_name(plan: Plan) -> str:
    """The drawing's file name, or nothing for a plan of plain polygons."""
    return printable(plan.drawing.source.name) if plan.drawing and plan.drawing.source else ""


def project_name(plan: Plan) -> str:
    return source_name(plan).rpartition(".")[0] or source_name(plan) or "Guide path"


def headline(plan: Plan) -> str:
    line = f"guide {plan.settings.shape}"
    if plan.status is None:
        return f"{counted(len(plan.departments), 'department')} found"
    if plan.status == "error":
        return "No valid result"
    if plan.length is None:
        return f"No {line} exists" if plan.status == "infeasible" else f"No {line} found yet"
    length = length_text(plan.length, trusted_units(plan))
    if len(plan.routes) > 1:
        return f"{len(plan.routes)} {line}s: {length} in all{_blocked(plan)}"
    shortest = plan.status == "optimal" and plan.bound_for == "length" and not scope(plan)
    return f"{'shortest ' * shortest}{line}: {length}".capitalize() + _blocked(plan)


def _blocked(plan: Plan) -> str:
    if not any(finding.code == "path-through-wall" for finding in plan.findings):
        return ""
    from spdp_cad.lanes.boundaries.collisions import (
        collision,  # --help imports this module, but no shapely.
    )

    found = collision(plan)
    return f", but {found.percent} of it hits walls or obstacles" if found else ""


def verdict(plan: Plan) -> str:
    """What the status means for this plan: what is known, and what is not."""
    shape = plan.settings.shape
    if plan.status is None:
        return "This is how the drawing was understood. No path has been searched for."
    if plan.status == "error":
        return "What is described below must be put right first."
    if plan.status == "infeasible":
        return (
            f"It is proven that no {shape}{scope(plan)} serves every department under these rules."
        )
    if not plan.routes:
        return f"The search ended before it found a {shape}. One may still exist."
    return f"{_service(plan)} {_quality(plan)}"


def explanation(plan: Plan) -> list[Finding]:
    """The errors, and the warnings that follow the first of them, such as a way out."""
    later = itertools.dropwhile(lambda finding: finding.severity != "error", plan.findings)
    return [finding for finding in later if finding.severity != "info"]


def _service(plan: Plan) -> str:
    served = {name for route in plan.routes for name in route.served}
    count = sum(d.name in served or d.served_with in served for d in plan.departments)
    subject = "The zones serve" if len(plan.routes) > 1 else "It serves"
    if plan.stops or not plan.departments:
        left_out = f", and leaves out {places(plan.unserved, plan)}" if plan.unserved else ""
        return f"{subject} {places(sorted(served), plan) or 'the aisles'}{left_out}."
    if count < len(plan.departments):
        share = f"{subject} {count:,} of {counted(len(plan.departments), 'department')}"
        return f"{share}." if plan.unserved else f"{share}: all that need service."
    return f"{subject} {f'all {count:,} departments' if count > 1 else 'the one department'}."


def _quality(plan: Plan) -> str:
    better = _BETTER[plan.bound_for].format(plan.settings.shape)
    if plan.solver is None:
        return f"It was checked as drawn, and is valid. No {better} was searched for."
    if len(plan.routes) > 1:
        return "Each line is checked; the grouping into zones is not proven to be the best."
    if plan.status == "optimal":
        better += scope(plan)
        return f"It is proven that no {better} {'serves as many' if plan.unserved else 'does'}."
    doubt = f"It is valid, but a {better} may exist"
    if not plan.lower_bound or not plan.gap:
        return f"{doubt}."
    return f"{doubt}, which could save {percent(plan.gap)} at most."

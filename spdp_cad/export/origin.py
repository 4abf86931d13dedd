"""The point of the drawing that is (0, 0), the same in every fleet format."""

from __future__ import annotations

import math
from dataclasses import dataclass

from spdp_cad.errors import Finding, InputError
from spdp_cad.model import Plan, Point
from spdp_cad.model.occupancy import is_map
from spdp_cad.text import number
from spdp_cad.units import metres_per_unit

NEAR = 512.0
"""Metres. Further out, the 32-bit steps that Nav2 adds up along a lane drift by millimetres."""


@dataclass(frozen=True)
class Origin:
    point: Point
    reach: float
    """Metres to the farthest point of the path, along either axis."""
    moved: bool = False
    """Whether it was chosen for the user."""

    def __str__(self) -> str:
        return f"{number(self.point[0])},{number(self.point[1])}"


def fleet_origin(plan: Plan) -> Origin:
    """That of --origin or of the drawing, but the building's corner for survey coordinates.

    A map's frame is already the robots' own.
    """
    given = _origin_at(plan.settings.origin or (0.0, 0.0), plan)
    if plan.settings.origin is not None or given.reach < NEAR or is_map(plan.drawing):
        return given
    corner = corner_origin(plan)
    # A large building that stands by the drawing's origin gains too little from another.
    return corner if corner.reach < max(NEAR, given.reach / 2) else given


def corner_origin(plan: Plan) -> Origin:
    """The lower left corner of the departments and the path, rounded down to about a metre."""
    step = 10.0 ** round(-math.log10(_metres(plan)))
    points = [each.polygon.bounds[:2] for each in plan.departments]
    points += (point for line in plan.path for point in line)
    x, y = (math.floor(min(point[axis] for point in points) / step) * step for axis in (0, 1))
    return _origin_at((x, y), plan, moved=True)


def origin_within(farthest: float, beyond: str, plan: Plan) -> Origin:
    """For a format that holds only so many metres. `beyond` says what happens further out."""
    origin = fleet_origin(plan)
    if origin.reach < farthest:
        return origin
    corner = corner_origin(plan)
    if corner.reach < farthest and plan.settings.origin is None:
        return corner
    way_out = f"Pass --origin {corner}" if corner.reach < farthest else "Check --units"
    raise InputError(
        "origin-too-far",
        f"The path lies more than {number(farthest)} m from the origin, where {beyond}. {way_out}.",
    )


def origin_remarks(origin: Origin) -> list[Finding]:
    if not origin.moved:
        return []
    message = (
        "The drawing's coordinates are too large for fleet software, so the fleet formats are "
        f"measured from {origin}. Pass --origin to choose that point: 0,0 keeps the drawing's."
    )
    return [Finding("origin-moved", message, location=origin.point)]


def _origin_at(point: Point, plan: Plan, *, moved: bool = False) -> Origin:
    offsets = (max(abs(x - point[0]), abs(y - point[1])) for line in plan.path for x, y in line)
    return Origin(point, max(offsets, default=0.0) * _metres(plan), moved)


def _metres(plan: Plan) -> float:
    return metres_per_unit(plan.units, needed_for="A fleet format")

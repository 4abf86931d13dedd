"""Walls that were only guessed narrow the lanes, but give way where they shut a department in."""

from __future__ import annotations

from spdp_cad.errors import Finding
from spdp_cad.model import Plan
from spdp_cad.settings import Settings
from spdp_cad.text import listing, place
from spdp_cad.units import THICKEST_WALL_METRES, Length

_NARROWEST_VEHICLE = Length(THICKEST_WALL_METRES, "m")


def rests_on_guessed_walls(plan: Plan) -> bool:
    guessed = plan.layout is not None and bool(plan.layout.guessed_wall_layers)
    guessed = guessed and not plan.settings.on_floor
    return guessed and plan.status == "infeasible" and plan.settings.vehicle_width is not None


def narrowest(plan: Plan) -> Settings:
    """A tree for the narrowest real vehicle. Walls that leave room for it are believed."""
    width = plan.settings.vehicle_width
    assert width is not None
    if plan.units is not None:
        width = min(width, _NARROWEST_VEHICLE, key=lambda length: length.in_units(plan.units))
    return plan.settings.replace(shape="tree", start=None, end=None, vehicle_width=width)


def walls_ignored(walled: Plan, free: Plan) -> Finding:
    """Says what the walls cut off, and where the path that ignores them runs into one."""
    import shapely

    assert walled.layout is not None
    layers = walled.layout.guessed_wall_layers
    causes = [finding for finding in walled.findings if finding.severity == "error"]
    cut_off = tuple(dict.fromkeys(name for cause in causes for name in cause.departments))
    crossings = shapely.get_coordinates(
        shapely.intersection(shapely.MultiLineString(free.path), walled.layout.walls)
    ).tolist()
    first = (crossings[0][0], crossings[0][1]) if crossings else None
    return Finding(
        "walls-ignored",
        f"The lines on {listing(layers)} look like walls, and between them the vehicle cannot "
        f"reach {listing(cut_off, most=4) or 'every department'}. So this result ignores them: "
        f"its lanes keep clear of the departments only"
        f"{f', and cross those lines, first at {place(first)}' if first else ''}. "
        "If they are walls, name them with --wall-layer, and add --partial to serve the rest.",
        location=first,
        layer=layers[0],
        departments=cut_off,
    )

"""Walls that were only guessed narrow the lanes, but give way where they shut a department in."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING

from spdp_cad.errors import Finding, InputError
from spdp_cad.model import Plan
from spdp_cad.settings import Settings
from spdp_cad.stages import AnalysisContext
from spdp_cad.text import listing, place
from spdp_cad.units import THICKEST_WALL_METRES, Length

if TYPE_CHECKING:
    from spdp_cad.pipeline.run import Run

_NARROWEST_VEHICLE = Length(THICKEST_WALL_METRES, "m")


def rests_on_guessed_walls(plan: Plan) -> bool:
    guessed = plan.layout is not None and bool(plan.layout.guessed_wall_layers)
    guessed = guessed and not plan.settings.on_floor
    return guessed and plan.status == "infeasible" and plan.settings.vehicle_width is not None


def retry_without_walls(
    walled: Plan, reading_findings: tuple[Finding, ...], context: AnalysisContext, run: type[Run]
) -> Plan:
    """A second run with --ignore-walls, if the walls leave room for no vehicle at all.

    Where they do leave room, or the second run finds no path either, `walled` stands.
    """
    assert walled.drawing is not None
    try:
        tree = context.pose(_narrowest(walled))
    except InputError:
        return walled  # The site's rules cannot be posed for a tree.
    if context.solve(tree, context.seconds_left).status != "infeasible":
        return walled
    again = run(context.settings.replace(ignore_walls=True), context.progress, context.stop)
    read = Plan(settings=context.settings, findings=reading_findings, seconds=walled.seconds)
    again.take_over(read).inspect(walled.drawing)
    free = again.solve(context.deadline)
    if not free.routes:
        return walled
    return dataclasses.replace(free, findings=(*free.findings, _walls_ignored(walled, free)))


def _narrowest(plan: Plan) -> Settings:
    """A tree for the narrowest real vehicle. Walls that leave room for it are believed."""
    width = plan.settings.vehicle_width
    assert width is not None
    if plan.units is not None:
        width = min(width, _NARROWEST_VEHICLE, key=lambda length: length.in_units(plan.units))
    return plan.settings.replace(shape="tree", start=None, end=None, vehicle_width=width)


def _walls_ignored(walled: Plan, free: Plan) -> Finding:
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

"""Warnings about a path that is valid, but may not be what its owner wants."""

from __future__ import annotations

import math
from collections.abc import Iterator

from spdp_cad.errors import Finding
from spdp_cad.geometry.polygons import typical_side
from spdp_cad.lanes.boundaries.collisions import collisions
from spdp_cad.lanes.boundaries.obstacles import obstructions
from spdp_cad.lanes.rules.overlap import point_along
from spdp_cad.lanes.rules.sight import Sight
from spdp_cad.lanes.rules.site import read_site
from spdp_cad.model import Edge, Layout, Plan, Point, Problem
from spdp_cad.stages import AnalysisContext
from spdp_cad.text import listing, number, place
from spdp_cad.units import METRES_PER_UNIT, THICKEST_WALL_METRES

# No vehicle fits a gap, or docks at a frontage, below these sizes. The shares of a typical
# department's side stand in where the units are unknown, or give no believable building.
_WALL_METRES, _WALL_SHARE = THICKEST_WALL_METRES, 0.06
_FRONTAGE_METRES, _FRONTAGE_SHARE = 0.5, 0.025
_BELIEVABLE_SIDE_METRES = (2.0, 300.0)


class CautionAnalyser:
    """Warns of lanes through walls or obstacles, tiny frontages and departments left out."""

    def analyse(self, plan: Plan, context: AnalysisContext, /) -> Plan:
        for finding in cautions(plan):
            context.report(finding)
        return plan


def cautions(plan: Plan) -> Iterator[Finding]:
    layout, problem, settings = plan.layout, plan.problem, plan.settings
    if layout is None or problem is None or not plan.routes:
        return
    used = [route.problem.edges[index] for route in plan.routes for index in route.solution.edges]
    side = typical_side([each.polygon for each in layout.departments if not each.served_with])
    metre = _metre(layout, side)
    if settings.lanes != "boundaries":
        yield from _left_out(plan, layout, problem)
        return
    hits = list(collisions(plan))
    yield from hits
    if settings.vehicle_width is None and not hits:
        wall = _WALL_METRES * metre if metre else _WALL_SHARE * side
        yield from _through_walls(layout, problem, used, wall)
        yield from _behind_walls(plan, layout)
    if settings.min_frontage is None and settings.serve == "edge":
        tiny = max(_FRONTAGE_METRES * (metre or 0.0), _FRONTAGE_SHARE * side)
        yield from _tiny_frontages(layout, problem, used, tiny)
    yield from obstructions(plan, layout)
    yield from _left_out(plan, layout, problem)


def _metre(layout: Layout, side: float) -> float | None:
    if layout.units is None:
        return None
    metre, (least, most) = 1 / METRES_PER_UNIT[layout.units], _BELIEVABLE_SIDE_METRES
    return metre if least <= side / metre <= most else None


def _through_walls(
    layout: Layout, problem: Problem, used: list[Edge], wall: float
) -> Iterator[Finding]:
    """Narrow gaps between departments are walls, even where none is drawn."""
    # Departments that tile the floor have no aisles, however far they are from a wall.
    standing = any(department.drawn is not None for department in layout.departments)
    aisles = any((edge.clear_width or 0.0) >= wall and not edge.perimeter for edge in problem.edges)
    walled = [edge for edge in used if edge.clear_width is not None and edge.clear_width < wall]
    if standing and aisles and walled:
        longest = max(walled, key=lambda edge: edge.length)
        total = _amount(math.fsum(edge.length for edge in walled), layout)
        where = "between" if len(longest.departments) > 1 else "along"
        names = " and ".join(f"'{name}'" for name in longest.departments)
        message = (
            f"{total} of the path runs through a wall or a gap under {_amount(wall, layout)}, "
            f"such as {where} {names} at {place(_middle(longest))}. If the walls are to stay, "
            "give --vehicle-width, which keeps the path to the aisles."
        )
        yield Finding(
            "path-through-wall", message, location=_middle(longest), departments=longest.departments
        )


def _behind_walls(plan: Plan, layout: Layout) -> Iterator[Finding]:
    if not layout.walls:
        return
    sight = Sight(read_site(layout, plan.drawing, plan.settings))
    if behind := [each for each in plan.stations if not sight.sees(each.name, each.position)]:
        names, first = tuple(each.name for each in behind), behind[0].position
        message = (
            f"A wall parts {listing(names)} from the station, such as at {place(first)}. If the "
            "walls are to stay, give --vehicle-width: then nothing is served through one."
        )
        yield Finding("behind-wall", message, location=first, departments=names)


def _tiny_frontages(
    layout: Layout, problem: Problem, used: list[Edge], tiny: float
) -> Iterator[Finding]:
    longest = {name: e for e in sorted(used, key=lambda e: e.length) for name in e.departments}
    docked = {dock.department for dock in problem.docks}
    needed = (each.name for each in problem.demands if each.name not in docked)
    names = [name for name in needed if name in longest and longest[name].length < tiny]
    if names:
        names.sort(key=lambda name: longest[name].length)
        edge = longest[names[0]]
        message = (
            f"The path serves {listing(names)} only along a frontage too short to dock at, the "
            f"shortest {_amount(edge.length, layout)} long at {place(_middle(edge))}. Give "
            "--min-frontage to rule that out."
        )
        yield Finding("tiny-frontage", message, location=_middle(edge), departments=tuple(names))


def _left_out(plan: Plan, layout: Layout, problem: Problem) -> Iterator[Finding]:
    hosts = set(plan.unserved)
    missed: dict[str, Point] = {}
    for each in layout.departments:
        if (each.served_with or each.name) in hosts and each.name not in problem.skipped:
            inside = each.polygon.representative_point()
            missed[each.name] = inside.x, inside.y
    missed |= {stop.name: stop.position for stop in plan.stops if stop.name in hosts}
    if names := tuple(missed):
        proof = " No line serves more." if plan.status == "optimal" else ""
        message = f"Under --partial, the path does not serve {listing(names, most=50)}.{proof}"
        yield Finding("departments-left-out", message, location=missed[names[0]], departments=names)


def _middle(edge: Edge) -> Point:
    return point_along(edge.points, edge.length / 2)


def _amount(length: float, layout: Layout) -> str:
    if layout.units in ("mm", "cm"):
        return f"{number(length * METRES_PER_UNIT[layout.units])} m"
    return f"{number(length)} {layout.units or ''}".rstrip()

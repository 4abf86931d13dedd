"""Where a path along the boundaries runs into what stands on the floor."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from spdp_cad.errors import Finding
from spdp_cad.lanes.boundaries.clearance import along, segments_of, thickest_wall
from spdp_cad.lanes.boundaries.mesh import Shapes, segment_lines
from spdp_cad.model import Floor, Plan, Point
from spdp_cad.text import place

# A lane that fits exactly touches nothing.
_SNUG = 0.99
# Repairs move an outline by a few times the tolerance.
_TOLERANCES = 3
_KEPT_FOR_ROUTE = (
    "layer",
    "wall_layer",
    "obstacle_layer",
    "door_layer",
    "drive_over_layer",
    "keep_out_layer",
    "units",
    "window",
    "plan",
    "vehicle_width",
    "flows",
)


@dataclass(frozen=True)
class Collision:
    share: float
    """Of the path's length."""
    first: Point

    @property
    def percent(self) -> str:
        return f"{round(100 * self.share)}%" if self.share >= 0.01 else "under 1%"


def collision(plan: Plan) -> Collision | None:
    """How much of the path touches a wall or an obstacle. Dock levellers are told of apart."""
    floor = _standing_floor(plan)
    if floor is None:
        return None
    reach, tree = _reach(plan), shapely.STRtree(_solids(plan, floor))
    touched, first = 0.0, None
    for step in _steps(plan, reach):
        near = tree.geometries[tree.query(step, "dwithin", reach)]
        hit = step.intersection(shapely.union_all(shapely.buffer(near, reach, quad_segs=4)))
        if hit.length:
            touched += hit.length
            x, y = shapely.shortest_line(hit, shapely.Point(step.coords[0])).coords[0]
            first = first or (x, y)
    return Collision(min(touched / plan.length, 1.0), first) if first and plan.length else None


def collisions(plan: Plan) -> Iterator[Finding]:
    if found := collision(plan):
        message = (
            f"The path cannot be driven as the building stands: {found.percent} of it touches a "
            f"wall or an obstacle, first at {place(found.first)}. It follows the departments' "
            f"boundaries. For lanes on the free floor, run: {route_command(plan)}"
        )
        yield Finding("path-through-wall", message, location=found.first)
    yield from _over_levellers(plan)


def route_command(plan: Plan) -> str:
    """The command that lays lanes on the same floor, read in the same way."""
    source = plan.drawing.source if plan.drawing else None
    # A report gets passed on, and should not tell where its author keeps their files.
    words = ["spdp-cad", "route", source.name if source else "DRAWING"]
    for name in _KEPT_FOR_ROUTE:
        value = getattr(plan.settings, name)
        if name in ("flows", "stops") and value:
            value = PureWindowsPath(value).name
        if name == "window" and value:
            value = ",".join(map(repr, value))
        for each in value if isinstance(value, tuple) else [value]:
            if each is not None and not hasattr(each, "items"):
                words += [f"--{name.replace('_', '-')}", str(each)]
    return shlex.join(words)


def _solids(plan: Plan, floor: Floor) -> Shapes:
    """The straight pieces of all that is solid, and the areas that are solid throughout."""
    assert plan.layout is not None
    slack = _TOLERANCES * plan.layout.tolerance
    solids = shapely.get_parts(shapely.get_parts([floor.walls, floor.obstacles]))
    if floor.levellers:
        levellers = shapely.union_all(shapely.buffer(floor.levellers, slack))
        solids = solids[~shapely.covers(levellers, solids)]
    sides, areas = segments_of(solids.tolist()), solids[shapely.get_dimensions(solids) == 2]
    if plan.layout.walls is None and len(sides) and not floor.doors:
        # With no door and nothing called a wall, this is a block layout, whose outlines are paint.
        rooms = np.array([each.drawn or each.polygon for each in plan.departments])
        sides = sides[~along(sides, shapely.boundary(rooms), slack)]
        holding, _ = shapely.STRtree(shapely.buffer(rooms, -slack)).query(areas, "covers")
        areas = np.delete(areas, holding)
    return np.concatenate([segment_lines(sides), areas])


def _over_levellers(plan: Plan) -> Iterator[Finding]:
    floor = _standing_floor(plan)
    if floor is None or not floor.levellers:
        return
    path, reach = shapely.MultiLineString(plan.path), _reach(plan)
    if crossed := [each for each in floor.levellers if path.distance(each) < reach]:
        x, y = shapely.shortest_line(path, crossed[0].centroid).coords[0]
        count = f"{len(crossed)} dock levellers, such as" if crossed[1:] else "a dock leveller"
        message = (
            f"The path runs over {count} at {place((x, y))}. For lanes that pass in front of the "
            f"docks, run: {route_command(plan)}"
        )
        yield Finding("lane-over-leveller", message, location=(x, y))


def _standing_floor(plan: Plan) -> Floor | None:
    """Lanes on the floor have a check of their own."""
    return plan.floor if plan.length and plan.settings.lanes == "boundaries" else None


def _reach(plan: Plan) -> float:
    """Half the vehicle. Without one, half a wall, so that a lane within a wall touches it."""
    width = plan.settings.vehicle_width
    return _SNUG * (width.in_units(plan.units) if width else _wall(plan)) / 2


def _wall(plan: Plan) -> float:
    """The thickest wall, at the scale that the floor has, whatever the header says."""
    assert plan.layout is not None and plan.floor is not None
    return thickest_wall(replace(plan.layout, units=plan.floor.units))


def _steps(plan: Plan, reach: float) -> Iterator[BaseGeometry]:
    """The path's straight pieces. A vehicle stops short of the wall that its aisle runs up to."""
    short = reach + _wall(plan)
    arms = Counter(end for line in plan.path for end in (line[0], line[-1]))
    for line in plan.path:
        lane = shapely.LineString(line)
        spared = min(short, lane.length / 4)
        start, end = (spared * (arms[tip] == 1) for tip in (line[0], line[-1]))
        if lane.length:
            yield from segment_lines(segments_of([substring(lane, start, lane.length - end)]))

"""The building file of Open-RMF's traffic editor."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import shapely
import yaml

from spdp_cad.errors import Finding, InputError
from spdp_cad.export.fleet import fleet_network
from spdp_cad.export.fleet.groups import with_groups
from spdp_cad.export.network import FleetGraph, Link, StationNode, group_name
from spdp_cad.export.origin import fleet_origin, origin_remarks
from spdp_cad.export.wording import project_name
from spdp_cad.model import Plan, Point

_TYPES = {str: 1, int: 2, float: 3, bool: 4}
_MOST_GRAPHS = 9
_GRAIN = 0.02
"""Walls and floors are drawn to so many metres."""
_BY_THE_BUILDING = 1.0
"""Walls and doors within so many metres of the building are its own."""
_BY_THE_DOOR = 0.3
"""An opening has a door if one is drawn this near, in metres, beyond its wall."""


class RmfWriter:
    """An Open-RMF building, with walls, doors, lanes and mutex groups."""

    needs_units = True
    uses_origin = True

    def write(self, plan: Plan, /) -> bytes:
        if len(plan.routes) > _MOST_GRAPHS:
            raise InputError(
                "export-too-large",
                f"Open-RMF builds {_MOST_GRAPHS} graphs, one for each zone, and this plan has "
                f"{len(plan.routes)}. Lower --zones, or use another format.",
            )
        origin = fleet_origin(plan)
        network = fleet_network(plan, origin.point)
        network = (network if plan.vehicle else with_groups(network, None)).in_straights()
        level = _Level(plan, network)
        moved = {"spdp_cad_origin": f"{origin} {plan.units}"} if origin.moved else {}
        building = {
            # The name becomes that of a folder of models.
            "name": re.sub(r"[^A-Za-z0-9_-]", "_", project_name(plan)),
            "coordinate_system": "cartesian_meters",
            "parameters": _typed(**moved),
            "graphs": {},
            "lifts": {},
            "levels": {
                "L1": {
                    "elevation": 0,
                    "lanes": list(level.lanes()),
                    "walls": list(level.walls()),
                    "doors": list(level.doors()),
                    "floors": list(level.floors()),
                    "vertices": level.vertices,
                }
            },
        }
        return yaml.safe_dump(building, default_flow_style=None, sort_keys=False).encode("ascii")

    def remarks(self, plan: Plan, /) -> list[Finding]:
        return origin_remarks(fleet_origin(plan))


class _Level:
    """The network's nodes are the first vertices. Walls, doors and floors add theirs."""

    def __init__(self, plan: Plan, network: FleetGraph) -> None:
        self._plan, self._network = plan, network
        # A path from solve runs on the walls themselves.
        self._floor = plan.floor if plan.vehicle else None
        self._corners: dict[Point, int] = {}
        self._stops = {stop.node: stop for stop in reversed(network.stops)}
        self._asked = {stop.name: stop.heading for stop in plan.stops}
        groups = network.inner_nodes()
        self.vertices: list[list[Any]] = []
        for node, at in enumerate(network.nodes):
            stop = self._stops.get(node)
            mutex = {"mutex": group_name(groups[node])} if node in groups else {}
            parameters = _typed(**_of_stop(stop), **mutex)
            self.vertices.append([*at, 0, stop.name if stop else "", parameters])

    def lanes(self) -> Iterator[list[Any]]:
        dead_ends = self._network.dead_ends()
        for link in self._network.links:
            speed = min(link.limit, self._plan.settings.speed or math.inf)
            parameters = _typed(
                bidirectional=not link.one_way,
                graph_idx=link.zone,
                orientation=self._orientation(link, dead_ends),
                speed_limit=0.0 if math.isinf(speed) else speed,
                mutex=group_name(link.group) if link.group else "",
            )
            yield [link.start, link.end, parameters]

    def walls(self) -> Iterator[list[Any]]:
        if floor := self._floor:
            own = floor.walls & floor.building.buffer(_BY_THE_BUILDING * floor.metre)
            lines = shapely.line_merge(own).simplify(_GRAIN * floor.metre)
            for line in shapely.get_parts(lines):
                for start, end in pairwise(map(self._vertex, line.coords)):
                    if start != end:
                        yield [start, end, _typed(alpha=1.0, texture_name="default")]

    def doors(self) -> Iterator[list[Any]]:
        """A robot waits until RMF has opened a door, so a bare gap must not become one."""
        floor, drawing = self._floor, self._plan.drawing
        if floor is None or drawing is None:
            return
        curves = zip(drawing.curves, floor.roles, strict=True)
        drawn = shapely.STRtree(
            [shapely.LineString(c.points) for c, role in curves if role == "door" and c.points[1:]]
        )
        count = 0
        for door in floor.doors:
            opening = shapely.LineString(door.jambs)
            own = shapely.dwithin(floor.building, opening, _BY_THE_BUILDING * floor.metre)
            if own and len(
                drawn.query(opening, "dwithin", door.depth + _BY_THE_DOOR * floor.metre)
            ):
                count += 1
                parameters = _typed(
                    name=f"door_{count}",
                    type="double_sliding",
                    plugin="normal",
                    motion_axis="start",
                    motion_degrees=90.0,
                    motion_direction=1,
                    right_left_ratio=1.0,
                )
                yield [*map(self._vertex, door.jambs), parameters]

    def floors(self) -> Iterator[dict[str, Any]]:
        rooms = [shapely.make_valid(each.polygon) for each in self._plan.departments]
        area = self._floor.building if self._floor else shapely.union_all(rooms)
        for part in shapely.get_parts(area.simplify(_GRAIN * self._network.metre)):
            if isinstance(part, shapely.Polygon) and not part.is_empty:
                corners = [self._vertex(point) for point in part.exterior.coords[:-1]]
                yield {"parameters": _typed(texture_name="blue_linoleum"), "vertices": corners}

    def _orientation(self, link: Link, dead_ends: set[int]) -> str:
        """RMF has no heading for a place, only for the lane that leads to it."""
        for node in dead_ends.intersection(link.ends, self._stops):
            if (heading := self._asked.get(self._stops[node].station.name)) is not None:
                turn = math.radians(heading) - self._network.piece(link).heading()
                return "forward" if math.cos(turn) > 0 else "backward"
        return ""

    def _vertex(self, drawn: tuple[float, ...]) -> int:
        x, y = (round(value, 3) for value in self._network.local((drawn[0], drawn[1])))
        if (x, y) not in self._corners:
            self._corners[x, y] = len(self.vertices)
            self.vertices.append([x, y, 0, ""])
        return self._corners[x, y]


def _of_stop(stop: StationNode | None) -> dict[str, Any]:
    if stop is None:
        return {}
    if stop.use == "loads":
        return {"pickup_dispenser": stop.name, "dropoff_ingestor": stop.name}
    charger = {"is_charger": True} if stop.use == "charging" else {}
    return {"is_parking_spot": True, "is_holding_point": True, **charger}


def _typed(**values: Any) -> dict[str, list[Any]]:
    return {name: [_TYPES[type(value)], value] for name, value in values.items()}

"""The building file of Open-RMF's traffic editor."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import shapely
import yaml

from spdp_cad.errors import Finding, InputError
from spdp_cad.export.fleet import fleet_network, parking_remarks
from spdp_cad.export.fleet.building import GRAIN, drawn_doors, solid_lines
from spdp_cad.export.fleet.doorways import clear_of_doors
from spdp_cad.export.fleet.groups import with_groups
from spdp_cad.export.network import FleetGraph, Link, StationNode, group_name
from spdp_cad.export.origin import fleet_origin, origin_remarks
from spdp_cad.export.wording import project_name
from spdp_cad.model import Plan, Point
from spdp_cad.model.floor import Door

_TYPES = {str: 1, int: 2, float: 3, bool: 4}
_MOST_GRAPHS = 9
MORE_STATIONS = "spdp_cad_station_"
"""A vertex has one name. Numbered parameters hold those of its other stations."""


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
        if doors := drawn_doors(plan):
            assert plan.vehicle is not None
            network = clear_of_doors(network, doors, plan.vehicle)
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
                    "doors": list(level.doors(doors)),
                    "floors": list(level.floors()),
                    "vertices": level.vertices,
                }
            },
        }
        return yaml.safe_dump(building, default_flow_style=None, sort_keys=False).encode("ascii")

    def remarks(self, plan: Plan, /) -> list[Finding]:
        return [*origin_remarks(fleet_origin(plan)), *parking_remarks(plan)]


class _Level:
    """The network's nodes are the first vertices. Walls, doors and floors add theirs."""

    def __init__(self, plan: Plan, network: FleetGraph) -> None:
        self._plan, self._network = plan, network
        # A path from solve runs on the walls themselves.
        self._floor = plan.floor if plan.vehicle else None
        self._corners: dict[Point, int] = {}
        self._stops: dict[int, list[StationNode]] = defaultdict(list)
        for stop in network.stops:
            self._stops[stop.node].append(stop)
        self._asked = {stop.name: stop.heading for stop in plan.stops}
        groups = network.inner_nodes()
        self.vertices: list[list[Any]] = []
        for node, at in enumerate(network.nodes):
            stops = self._stops.get(node, [])
            first = stops[0] if stops else None
            more = {f"{MORE_STATIONS}{n}": other.name for n, other in enumerate(stops[1:], 2)}
            mutex = {"mutex": group_name(groups[node])} if node in groups else {}
            parameters = _typed(**_of_stop(first), **more, **mutex)
            self.vertices.append([*at, 0, first.name if first else "", parameters])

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
        for line in solid_lines(self._plan):
            for start, end in pairwise(map(self._vertex, line.coords)):
                if start != end:
                    yield [start, end, _typed(alpha=1.0, texture_name="default")]

    def doors(self, doors: Iterable[Door]) -> Iterator[list[Any]]:
        for count, door in enumerate(doors, start=1):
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
        for part in shapely.get_parts(area.simplify(GRAIN * self._network.metre)):
            if isinstance(part, shapely.Polygon) and not part.is_empty:
                corners = [self._vertex(point) for point in part.exterior.coords[:-1]]
                yield {"parameters": _typed(texture_name="blue_linoleum"), "vertices": corners}

    def _orientation(self, link: Link, dead_ends: set[int]) -> str:
        """RMF has no heading for a place, only for the lane that leads to it."""
        for node in dead_ends.intersection(link.ends, self._stops):
            if (heading := self._asked.get(self._stops[node][0].station.name)) is not None:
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

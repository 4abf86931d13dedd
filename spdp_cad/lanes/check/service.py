"""Whether stops and stations lie on the lanes, and serve what they are said to."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from spdp_cad.errors import Finding
from spdp_cad.lanes.check.course import Line, off_axis, one_metre
from spdp_cad.lanes.check.index import PieceIndex
from spdp_cad.lanes.check.listing import listed
from spdp_cad.lanes.check.reach import Reach
from spdp_cad.lanes.check.solids import SolidIndex
from spdp_cad.model import Plan, Point, Stop
from spdp_cad.text import number, place

ON_LANE = 0.02
"""A stop or a station this near to a lane, in metres, lies on it."""
ALONG = math.radians(3)
"""A lane runs along a stop's heading if it differs by no more."""


class Service:
    def __init__(self, plan: Plan, solids: SolidIndex) -> None:
        self._plan, self._metre = plan, one_metre(plan)
        self._reach = Reach(plan, solids)
        self._stops = {stop.name: stop for stop in plan.stops}

    def faults(self, zones: Sequence[Sequence[Line]]) -> list[Finding]:
        lanes = [_Lanes(lines, self._metre) for lines in zones]
        served = {name: zone for zone, r in enumerate(self._plan.routes) for name in r.served}
        stops = [stop for name, stop in self._stops.items() if name in served]
        return [
            *listed([fault for stop in stops for fault in self._missed(stop, lanes)]),
            *listed(list(self._off_lanes(lanes))),
            *listed(list(self._out_of_reach(served))),
        ]

    def _missed(self, stop: Stop, lanes: Sequence[_Lanes]) -> Iterator[Finding]:
        axes = [axis for zone in lanes for axis in zone.axes(stop.position)]
        if not any(axis is None or runs_along(axis, stop) for axis in axes):
            yield stop_missed(stop, passed=bool(axes))

    def _off_lanes(self, lanes: Sequence[_Lanes]) -> Iterator[Finding]:
        for station in self._plan.stations:
            if not lanes[station.zone].axes(station.position):
                name, at = station.name, station.position
                message = f"The station of '{name}' at {place(at)} lies on no lane."
                yield Finding("station-off-lane", message, "error", at, departments=(name,))

    def _out_of_reach(self, served: dict[str, int]) -> Iterator[Finding]:
        """Without stations, any node of its demand that the lanes visit may serve a department."""
        stations = {each.name: each.position for each in self._plan.stations}
        demands = [{d.name: d for d in route.problem.demands} for route in self._plan.routes]
        for name, zone in served.items():
            route = self._plan.routes[zone]
            visited = sorted(demands[zone][name].nodes & route.nodes)
            points = [route.problem.nodes[node] for node in visited]
            points = [stations[name]] if name in stations else points
            if points and not any(self._serves(name, point) for point in points):
                yield self._unserved(name, points[0])

    def _serves(self, name: str, point: Point) -> bool:
        if name in self._stops:
            return math.dist(point, self._stops[name].position) <= ON_LANE * self._metre
        return name not in self._reach.areas or self._reach.serves(name, point)

    def _unserved(self, name: str, at: Point) -> Finding:
        reach = f"--reach {self._plan.settings.reach}"
        if name in self._stops:
            rule = f"stand on its stop at {place(self._stops[name].position)}"
        elif name in self._reach.docks:
            rule = f"stand within {reach} of one of its docks"
        else:
            rule = f"stand in it, or within {reach} of it with nothing solid between"
        message = f"The station of '{name}' at {place(at)} does not serve it. It has to {rule}."
        return Finding("station-out-of-reach", message, "error", at, departments=(name,))


class _Lanes:
    def __init__(self, lines: Sequence[Line], metre: float) -> None:
        self._lines, self._within = lines, ON_LANE * metre
        self._index = PieceIndex(lines, metre)

    def axes(self, point: Point) -> list[float | None]:
        """The direction of each lane that passes a point. A lane of one point has none."""
        if not self._index.pieces:
            return [None for line in self._lines if math.dist(line[0][:2], point) <= self._within]
        passing = self._index.passing(complex(*point), self._within)
        return [self._index.pieces[index].heading(share) for index, share in passing]


def runs_along(axis: float, stop: Stop) -> bool:
    return stop.heading is None or off_axis(axis - math.radians(stop.heading)) <= ALONG


def stop_missed(stop: Stop, *, passed: bool) -> Finding:
    where = f"the stop '{stop.name}' at {place(stop.position)}"
    message = f"No lane passes through {where}. Draw one through it."
    if passed:
        heading = number(stop.heading or 0.0)
        message = f"The lane through {where} does not run along its heading of {heading}°."
    return Finding("stop-missed", message, "error", stop.position, departments=(stop.name,))

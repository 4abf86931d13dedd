"""The path as points in driving order, and those as CSV."""

from __future__ import annotations

import csv
import io
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from spdp_cad.model import Plan, Point, Route, Station
from spdp_cad.text import printable

Segment = tuple[Point, Point]

_COLUMNS = ("line", "point", "x", "y", "distance", "station", "zone", "units")
_ON_THE_BEND = 1e-7
"""A station within this share of a segment's length from its end stands at that end."""


@dataclass(frozen=True)
class Waypoint:
    position: Point
    stations: tuple[Station, ...] = ()


class WaypointWriter:
    """The path's bends and stations in driving order, in drawing units."""

    uses_origin = True

    def write(self, plan: Plan, /) -> bytes:
        origin_x, origin_y = plan.settings.origin or (0.0, 0.0)
        stream = io.StringIO()
        table = csv.writer(stream)
        headed = any(station.heading is not None for station in plan.stations)
        directed = plan.settings.shape == "network"
        table.writerow((*_COLUMNS, *["heading"] * headed, *["direction"] * directed))
        for number, (zone, line, one_way) in enumerate(waypoint_lines(plan), start=1):
            direction = ["one-way" if one_way else "two-way"] * directed
            steps = (math.dist(a.position, b.position) for a, b in itertools.pairwise(line))
            distances = itertools.accumulate(steps, initial=0.0)
            for index, (waypoint, distance) in enumerate(zip(line, distances, strict=True), 1):
                x, y = waypoint.position
                figures = map(_decimal, (x - origin_x, y - origin_y, distance))
                names = _as_text("; ".join(station.name for station in waypoint.stations))
                row = (number, index, *figures, names, zone + 1, plan.units)
                table.writerow((*row, *[_heading(waypoint)] * headed, *direction))
        # Without the byte-order mark, Excel takes the names for the local code page.
        return stream.getvalue().encode("utf-8-sig")


def waypoint_lines(plan: Plan) -> Iterator[tuple[int, list[Waypoint], bool]]:
    """Each polyline with its zone, and whether it is one-way. A station is on one waypoint only."""
    for zone, route in enumerate(plan.routes):
        stations_at, spots_on = defaultdict(list), defaultdict(set)
        for station, segment, spot in _located(route, [s for s in plan.stations if s.zone == zone]):
            stations_at[spot].append(station)
            spots_on[segment].add(spot)
        for line, one_way in zip(route.polylines, route.one_way, strict=True):
            points = [line[0]]
            for start, end in itertools.pairwise(line):
                spots = sorted((math.dist(start, spot), spot) for spot in spots_on[start, end])
                points += [*(spot for _, spot in spots), end]
            distinct = (point for point, _ in itertools.groupby(points))
            waypoints = [Waypoint(point, tuple(stations_at.pop(point, ()))) for point in distinct]
            yield zone, waypoints, one_way


def _located(route: Route, stations: list[Station]) -> Iterator[tuple[Station, Segment, Point]]:
    segments = [segment for line in route.polylines for segment in itertools.pairwise(line)]
    tree = shapely.STRtree(shapely.linestrings(segments))
    for station in stations:
        segment = segments[int(tree.nearest(shapely.Point(station.position)))]
        distance, end = min((math.dist(station.position, end), end) for end in segment)
        on_the_bend = distance <= _ON_THE_BEND * math.dist(*segment) or segment[0] == segment[1]
        yield station, segment, end if on_the_bend else station.position


def _heading(waypoint: Waypoint) -> str:
    return next((_decimal(s.heading) for s in waypoint.stations if s.heading is not None), "")


def _decimal(value: float) -> str:
    return f"{value:z.9f}".rstrip("0").rstrip(".")


def _as_text(cell: str) -> str:
    """A cell that no spreadsheet takes for a formula."""
    cell = printable(cell)
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell

"""The guide path as fleet software wants it: straight lanes between numbered nodes."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from spdp_cad.export.waypoints import waypoint_lines
from spdp_cad.model import Plan, Point, Station
from spdp_cad.text import printable
from spdp_cad.units import metres_per_unit

# Metres. Ends this far apart stay apart when they are rounded to whole millimetres.
_SHORTEST_LANE = 0.0015


@dataclass(frozen=True)
class Link:
    """A straight lane between two nodes."""

    start: int
    end: int
    zone: int
    one_way: bool = False
    """Whether it is driven only from its start to its end."""


@dataclass(frozen=True)
class Stop:
    """A station, its node, and a printable name that no other stop has."""

    name: str
    node: int
    station: Station

    @property
    def heading(self) -> float | None:
        """In degrees, above -180 and up to 180."""
        heading = self.station.heading
        return None if heading is None else 180 - (180 - heading) % 360


@dataclass(frozen=True)
class Network:
    nodes: tuple[Point, ...]
    """Metres from the origin."""
    links: tuple[Link, ...]
    stops: tuple[Stop, ...]

    def headings(self) -> dict[int, float]:
        """Of the nodes with a station that has one."""
        return {stop.node: stop.heading for stop in self.stops if stop.heading is not None}

    def length(self, link: Link) -> float:
        return math.dist(self.nodes[link.start], self.nodes[link.end])

    def directed(self) -> Iterator[tuple[int, int, Link]]:
        """Each link there, and unless it is one-way, back."""
        for link in self.links:
            yield link.start, link.end, link
            if not link.one_way:
                yield link.end, link.start, link


def network_of(plan: Plan, origin: Point) -> Network:
    """Zones that meet at a point share its node."""
    metres = metres_per_unit(plan.units, needed_for="A fleet format")
    lines = list(waypoint_lines(plan))
    pieces = [
        (start.position, end.position, zone, one_way)
        for zone, line, one_way in lines
        for start, end in itertools.pairwise(line)
    ]
    kept = _merged([piece[:2] for piece in pieces], _SHORTEST_LANE / metres)
    waypoints = [waypoint for _, line, _ in lines for waypoint in line]
    points = dict.fromkeys(kept.get(w.position, w.position) for w in waypoints)
    numbers = {point: number for number, point in enumerate(points)}

    def node(point: Point) -> int:
        return numbers[kept.get(point, point)]

    links: dict[tuple[int, ...], Link] = {}
    for start, end, zone, one_way in pieces:
        ends = node(start), node(end)
        if ends[0] != ends[1]:
            links.setdefault(ends if one_way else tuple(sorted(ends)), Link(*ends, zone, one_way))
    placed = [(node(w.position), station) for w in waypoints for station in w.stations]
    names = distinct_names(printable(station.name) for _, station in placed)
    return Network(
        # To the nanometre, which spares the files such noise as 0.30000000000000004.
        tuple(
            (round((x - origin[0]) * metres, 9), round((y - origin[1]) * metres, 9))
            for x, y in points
        ),
        tuple(links.values()),
        tuple(Stop(name, *stop) for name, stop in zip(names, placed, strict=True)),
    )


def distinct_names(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """The names, numbered where one is empty or already in use."""
    used = {"", *taken}
    distinct = []
    for name in names:
        numbered = (f"{name} ({count})".lstrip() for count in itertools.count(2))
        distinct.append(next(n for n in itertools.chain([name], numbered) if n not in used))
        used.add(distinct[-1])
    return distinct


def _merged(pieces: list[tuple[Point, Point]], shortest: float) -> dict[Point, Point]:
    """The points that give way to a neighbour, so that no piece is left shorter than that."""
    gives_way_to: dict[Point, Point] = {}

    def kept(point: Point) -> Point:
        while point in gives_way_to:
            point = gives_way_to[point]
        return point

    settled = False
    while not settled:
        settled = True
        for start, end in pieces:
            if 0 < math.dist(kept(start), kept(end)) < shortest:
                gives_way_to[kept(end)] = kept(start)
                settled = False
    return {point: kept(point) for point in gives_way_to}

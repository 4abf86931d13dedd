"""A plan's lanes and stations as a network."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from spdp_cad.export.network import SHORTEST_LANE, FleetGraph, Link, StationNode, distinct_names
from spdp_cad.export.waypoints import waypoint_lines
from spdp_cad.lanes.check.course import Piece, pieces, route_lines, xy
from spdp_cad.model import Plan, Point
from spdp_cad.text import printable
from spdp_cad.units import metres_per_unit

_WIDEST_ARC = math.radians(91)
"""A wider one is cut up, so that its control point stays near it."""


def network_of(plan: Plan, origin: Point) -> FleetGraph:
    """Zones that meet at a point share its node."""
    metre = 1 / metres_per_unit(plan.units, needed_for="A fleet format")
    lines = list(waypoint_lines(plan))
    waypoints = [waypoint for _, line, _ in lines for waypoint in line]
    stations = [(each.position, station) for each in waypoints for station in each.stations]
    if curved := bool(plan.vehicle and all(route.length for route in plan.routes)):
        lanes = list(_as_driven(plan))
        points = [xy(end) for piece, *_ in lanes for end in (piece.start, piece.end)]
    else:
        lanes = [
            (Piece(complex(*start.position), complex(*end.position)), zone, one_way)
            for zone, line, one_way in lines
            for start, end in itertools.pairwise(line)
        ]
        points = [waypoint.position for waypoint in waypoints]
    kept = _merged([(xy(piece.start), xy(piece.end)) for piece, *_ in lanes], SHORTEST_LANE * metre)
    numbers = {at: n for n, at in enumerate(dict.fromkeys(kept.get(at, at) for at in points))}

    def node(point: Point) -> int:
        return numbers[kept.get(point, point)]

    links: dict[tuple[int, ...], Link] = {}
    for piece, zone, one_way in lanes:
        ends = node(xy(piece.start)), node(xy(piece.end))
        if ends[0] != ends[1]:
            link = Link(*ends, zone, one_way, piece.sweep)
            links.setdefault(ends if one_way else tuple(sorted(ends)), link)
    network = FleetGraph((), tuple(links.values()), (), origin, metre)
    network = replace(network, nodes=tuple(map(network.local, numbers)))
    if curved:
        places = network.nearest((network.local(at), station.zone) for at, station in stations)
        network, nodes = network.cut(places, SHORTEST_LANE)
    else:
        nodes = [node(at) for at, _ in stations]
    names = distinct_names(printable(station.name) for _, station in stations)
    return replace(
        network, stops=tuple(map(StationNode, names, nodes, (each for _, each in stations)))
    )


def _as_driven(plan: Plan) -> Iterator[tuple[Piece, int, bool]]:
    """Two nodes have one link between them, so an arc that shares both its ends is halved."""
    lanes = [
        (piece, zone, one_way)
        for zone, route in enumerate(plan.routes)
        for line, one_way in zip(route_lines(route), route.one_way, strict=True)
        for piece in pieces(line)
    ]
    twins = Counter(frozenset((piece.start, piece.end)) for piece, *_ in lanes)
    for piece, zone, one_way in lanes:
        count = math.ceil(abs(piece.sweep) / _WIDEST_ARC)
        count = count and max(count, min(2, twins[frozenset((piece.start, piece.end))]))
        ends = [piece.start, *(piece.point(each / count) for each in range(1, count)), piece.end]
        for start, end in itertools.pairwise(ends):
            yield Piece(start, end, piece.sweep / (len(ends) - 1)), zone, one_way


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

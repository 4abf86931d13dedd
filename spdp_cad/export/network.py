"""The guide path as fleet software wants it: straights and arcs between numbered nodes."""

from __future__ import annotations

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import shapely

from spdp_cad.geometry.arcs import flattened
from spdp_cad.lanes.check.course import Piece
from spdp_cad.model import Point, Station

Use = Literal["loads", "parking", "charging"]
Place = tuple[int, float]
"""A link's index, and a share of the way along it."""

SHORTEST_LANE = 0.0015
"""Metres. Ends this far apart stay apart when they are rounded to whole millimetres."""
USUAL_SPEED = 1.0
"""In metres a second, for a format that needs one when --speed gives none."""
_STEP, _SAG = math.radians(4), 0.002
"""How far straights that stand for an arc may turn, and in metres how far they may lie off it."""


@dataclass(frozen=True)
class Link:
    """A lane between two nodes."""

    start: int
    end: int
    zone: int
    one_way: bool = False
    """Whether it is driven only from its start to its end."""
    sweep: float = 0.0
    """How far it turns left from its start to its end, in radians."""
    limit: float = math.inf
    """In metres a second, where that is less than on the open floor."""
    group: int | None = None
    """Only one vehicle at a time may be on the links of a group."""
    in_bay: bool = False

    @property
    def ends(self) -> tuple[int, int]:
        return self.start, self.end


@dataclass(frozen=True)
class StationNode:
    """A station, its node, and a printable name that no other stop has."""

    name: str
    node: int
    station: Station
    use: Use = "loads"

    @property
    def heading(self) -> float | None:
        """In degrees, above -180 and up to 180."""
        heading = self.station.heading
        return None if heading is None else 180 - (180 - heading) % 360


@dataclass(frozen=True)
class FleetGraph:
    nodes: tuple[Point, ...]
    """Metres from the origin."""
    links: tuple[Link, ...]
    stops: tuple[StationNode, ...]
    origin: Point
    metre: float
    """Both in drawing units."""

    def local(self, drawn: Point) -> Point:
        return rounded((complex(*drawn) - complex(*self.origin)) / self.metre)

    def headings(self) -> dict[int, float]:
        """Of the nodes with a station that has one."""
        return {stop.node: stop.heading for stop in self.stops if stop.heading is not None}

    def degrees(self) -> Counter[int]:
        """How many links end at each node."""
        return Counter(node for link in self.links for node in link.ends)

    def piece(self, link: Link) -> Piece:
        return Piece(complex(*self.nodes[link.start]), complex(*self.nodes[link.end]), link.sweep)

    def length(self, link: Link) -> float:
        return self.piece(link).length

    def directed(self) -> Iterator[tuple[int, int, Link]]:
        """Each link there, and unless it is one-way, back."""
        for link in self.links:
            yield link.start, link.end, link
            if not link.one_way:
                yield link.end, link.start, link

    def dead_ends(self) -> set[int]:
        degrees = Counter(node for link in self.links for node in link.ends)
        return {node for node, degree in degrees.items() if degree == 1}

    def inner_nodes(self) -> dict[int, int]:
        """Those whose links are all of one group, bays apart, each with that group."""
        groups = defaultdict(set)
        for link in self.links:
            for node in () if link.in_bay else link.ends:
                groups[node].add(link.group)
        return {node: group for node, (group, *more) in groups.items() if group and not more}

    def nearest(self, points: Iterable[tuple[Point, int | None]]) -> list[Place]:
        """For each point, on the links of its zone, or of any."""
        pieces = [self.piece(link) for link in self.links]
        arcs = (
            [(*self.nodes[k.start], math.tan(k.sweep / 4)), (*self.nodes[k.end], 0.0)]
            for k in self.links
        )
        lines = [shapely.LineString(flattened(arc)) for arc in arcs]
        trees: dict[int | None, tuple[list[int], shapely.STRtree]] = {}
        places = []
        for point, zone in points:
            if zone not in trees:
                own = [index for index, link in enumerate(self.links) if link.zone == zone]
                own = own or list(range(len(lines)))
                trees[zone] = own, shapely.STRtree([lines[index] for index in own])
            own, tree = trees[zone]
            index = own[int(tree.nearest(shapely.Point(point)))]
            places.append((index, pieces[index].nearest(complex(*point))))
        return places

    def cut(self, places: Sequence[Place], within: float) -> tuple[FleetGraph, list[int]]:
        """With a node at each place, or within so many metres of it along its link; and those."""
        nodes, found = list(self.nodes), []
        cuts = [{0.0: link.start, 1.0: link.end} for link in self.links]
        for index, share in places:
            piece = self.piece(self.links[index])
            nearest = min(cuts[index], key=lambda other: abs(other - share))
            if abs(nearest - share) * piece.length >= within:
                nearest, cuts[index][share] = share, len(nodes)
                nodes.append(rounded(piece.point(share)))
            found.append(cuts[index][nearest])
        links = tuple(
            replace(link, start=start, end=end, sweep=(last - first) * link.sweep)
            for link, own in zip(self.links, cuts, strict=True)
            for (first, start), (last, end) in itertools.pairwise(sorted(own.items()))
        )
        return replace(self, nodes=tuple(nodes), links=links), found

    def in_straights(self) -> FleetGraph:
        """For the formats whose vehicles drive straight from node to node."""
        places: list[Place] = []
        for index, link in enumerate(self.links):
            if link.sweep:
                step = min(_STEP, math.sqrt(8 * _SAG / self.piece(link).radius))
                count = math.ceil(abs(link.sweep) / step)
                places += ((index, each / count) for each in range(1, count))
        network, _ = self.cut(places, SHORTEST_LANE)
        return replace(network, links=tuple(replace(link, sweep=0.0) for link in network.links))


def rounded(point: complex) -> Point:
    """To the nanometre, which spares the files such noise as 0.30000000000000004."""
    return round(float(point.real), 9), round(float(point.imag), 9)


def group_name(group: int) -> str:
    return f"Group-{group:04}"


def distinct_names(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """The names, numbered where one is empty or already in use."""
    used = {"", *taken}
    distinct = []
    for name in names:
        numbered = (f"{name} ({count})".lstrip() for count in itertools.count(2))
        distinct.append(next(n for n in itertools.chain([name], numbered) if n not in used))
        used.add(distinct[-1])
    return distinct

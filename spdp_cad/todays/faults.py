"""What is wrong with the way in which lanes hang together."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence

import networkx as nx
import shapely

from spdp_cad.errors import Finding
from spdp_cad.geometry.arcs import flattened
from spdp_cad.lanes.check.course import off_axis
from spdp_cad.lanes.check.service import ON_LANE
from spdp_cad.lanes.check.steering import COARSEST_STEP
from spdp_cad.model import Point, Stop
from spdp_cad.text import number, place
from spdp_cad.todays.graph import Way

_NEARLY = 0.3
"""A loose end this near to another lane, in metres, was probably meant to meet it."""
_ROUND_THE_CORNER = 1.0
"""Lanes that are joined within so many metres of driving do not miss each other."""


def unlinked(stop: Stop) -> Finding:
    message = (
        f"The location '{stop.name}' at {place(stop.position)} has no link to a point, so no "
        "vehicle can be sent there, and it is left out. Link it to one."
    )
    return Finding("station-stranded", message, location=stop.position)


class Joints:
    def __init__(self, ways: Sequence[Way], metre: float) -> None:
        self._ways, self._metre = ways, metre
        self._lines = [shapely.LineString(flattened(way.line)) for way in ways]
        self._tree = shapely.STRtree(self._lines)
        self._at: dict[Hashable, Point] = {}
        self._joined: nx.Graph[Hashable] = nx.Graph()
        self._driven: nx.DiGraph[Hashable] = nx.DiGraph()
        for way, line in zip(ways, self._lines, strict=True):
            self._at |= {way.start: way.line[0][:2], way.end: way.line[-1][:2]}
            self._joined.add_edge(way.start, way.end, weight=line.length)
            self._driven.add_edge(way.start, way.end)
            if way.two_way:
                self._driven.add_edge(way.end, way.start)

    def near_misses(self) -> Iterator[Finding]:
        named: set[Point] = set()
        for node, at in self._at.items():
            if len(self._joined[node]) > 1 or at in named:
                continue
            end = shapely.Point(at)
            own = nx.single_source_dijkstra_path_length(
                self._joined, node, _ROUND_THE_CORNER * self._metre
            )
            others = [
                self._lines[index]
                for index in self._tree.query(end, "dwithin", _NEARLY * self._metre)
                if own.keys().isdisjoint((self._ways[index].start, self._ways[index].end))
            ]
            if others:
                gap = shapely.shortest_line(end, min(others, key=end.distance))
                x, y = gap.coords[1]
                named.add((x, y))
                message = (
                    f"The lane that ends at {place(at)} misses the one at {place((x, y))} by "
                    f"{number(round(gap.length / self._metre, 3))} m. If they are meant to meet, "
                    "give them one node."
                )
                yield Finding("ends-nearly-meet", message, location=at)

    def crossings(self) -> Iterator[Finding]:
        """Outside any group. Lanes that part at a switch graze each other, and do not cross."""
        found: list[Point] = []
        for one, other in self._tree.query(self._lines, "intersects").T.tolist():
            if one >= other or self._ways[one].groups & self._ways[other].groups:
                continue
            for x, y in shapely.get_coordinates(self._lines[one] & self._lines[other]).tolist():
                angle = off_axis(self._heading(one, (x, y)) - self._heading(other, (x, y)))
                known = any(math.dist((x, y), each) < _NEARLY * self._metre for each in found)
                if (
                    angle > COARSEST_STEP
                    and not known
                    and (fault := self._unjoined(one, other, (x, y)))
                ):
                    found.append((x, y))
                    yield fault

    def stranded(self, stations: Mapping[str, Point]) -> Iterator[Finding]:
        """Stations off the round trip that passes the most, or else where a one-way lane ends."""
        ends = {name: self._around(at) for name, at in stations.items()}
        main = max(
            nx.strongly_connected_components(self._driven),
            key=lambda part: (len(part) > 1, sum(part >= {*e} for e in ends.values()), len(part)),
        )
        root = next(iter(main))
        reached = main | nx.descendants(self._driven, root)
        left = main | nx.ancestors(self._driven, root)
        lost = {name: own for name, own in ends.items() if not main >= {*own}}
        for name, (before, after) in lost.items():
            deeds = ["reached"] * (before not in reached) + ["left"] * (after not in left)
            breaks = "" if before in reached else self._last(before, "to it begin", backwards=True)
            breaks += "" if after in left else self._last(after, "from it end")
            message = (
                f"The station '{name}' at {place(stations[name])} cannot be {' or '.join(deeds)}. "
                f"{breaks}Look for a lane that is missing, locked or one-way in the wrong "
                "direction."
            )
            yield Finding("station-stranded", message, "error", stations[name], departments=(name,))
        if not lost:
            yield from self._dead_ends(reached - left, left - reached)

    def _last(self, node: Hashable, words: str, *, backwards: bool = False) -> str:
        """A sentence on the nearest place from there on where the lanes stop, if there is one."""
        driven = self._driven.reverse(copy=False) if backwards else self._driven
        ends = (end for end in nx.bfs_tree(driven, node) if not driven[end])
        return next((f"The lanes {words} at {place(self._at[end])}. " for end in ends), "")

    def _dead_ends(self, traps: set[Hashable], sources: set[Hashable]) -> Iterator[Finding]:
        for start, end in self._driven.edges:
            enters = end in traps and start not in traps
            if enters or (start in sources and end not in sources):
                at = self._at[start if enters else end]
                fault = f"leaves {place(at)} has no way back"
                fault = fault if enters else f"arrives at {place(at)} cannot be reached"
                message = (
                    f"The one-way lane that {fault}. Look for one that is missing or reversed."
                )
                yield Finding("network-not-round", message, "error", at)

    def _around(self, at: Point) -> tuple[Hashable, Hashable]:
        """The node from which a vehicle comes to a point, and the one to which it goes on."""
        way = self._ways[int(self._tree.nearest(shapely.Point(at)))]
        node = min(way.start, way.end, key=lambda end: math.dist(self._at[end], at))
        return (node, node) if self._is_at(node, at) else (way.start, way.end)

    def _unjoined(self, one: int, other: int, at: Point) -> Finding | None:
        """None if they have a node there, or if one just ends there, which is a near miss."""
        first, second = (
            {end for end in (way.start, way.end) if self._is_at(end, at)}
            for way in (self._ways[one], self._ways[other])
        )
        joined = any(a == b or self._joined.has_edge(a, b) for a in first for b in second)
        if joined or any(len(self._joined[end]) == 1 for end in first | second):
            return None
        if first and second:
            message = (
                f"Two nodes stand at {place(at)}, and no lane joins them. Traffic control may let "
                "a vehicle onto each. Make them one."
            )
            return Finding("nodes-coincide", message, location=at)
        message = (
            f"Lanes cross at {place(at)} with no node. No vehicle can turn there, and traffic "
            "control may let two in at once. Add a node, or a block."
        )
        return Finding("crossing-without-node", message, location=at)

    def _is_at(self, node: Hashable, at: Point) -> bool:
        return math.dist(self._at[node], at) <= ON_LANE * self._metre

    def _heading(self, index: int, at: Point) -> float:
        line, step = self._lines[index], ON_LANE * self._metre
        along = line.project(shapely.Point(at))
        before, after = line.interpolate(max(0.0, along - step)), line.interpolate(along + step)
        return math.atan2(after.y - before.y, after.x - before.x)

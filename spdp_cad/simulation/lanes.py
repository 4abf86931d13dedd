"""The lanes as a graph of short straight pieces, so that a bay can branch off almost anywhere."""

from __future__ import annotations

import cmath
import math
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, pairwise

import networkx as nx
import numpy as np

from spdp_cad.simulation.body import SMOOTH, off_axis
from spdp_cad.simulation.site import Scenario

_PIECE = 0.5
"""The longest piece, in metres."""
_SAME_POINT = 0.001


class Lanes:
    """Each piece has a `length`, the `radius` of its curve, the number of its `stretch`, and
    `only_from`, which is one of its nodes if it is one-way."""

    def __init__(self) -> None:
        self.graph: nx.Graph[int] = nx.Graph()
        self.at: list[complex] = []
        self.zone: list[int] = []
        self.stations: dict[str, int] = {}
        self.stretches: list[list[int]] = []
        """The nodes from each station or branch to the next."""

    @classmethod
    def of(cls, site: Scenario) -> Lanes:
        lanes = cls()
        same: nx.utils.UnionFind[tuple[int, int]] = nx.utils.UnionFind()
        lines = [_distinct(way.points) for way in site.ways]
        for way, line in zip(site.ways, lines, strict=True):
            if len(line) < 2:
                same.union((way.zone, way.start), (way.zone, way.end))
        nodes: dict[object, int] = {}
        for way, line in zip(site.ways, lines, strict=True):
            ends = same[way.zone, way.start], same[way.zone, way.end]
            for end, point in zip(ends, (line[0], line[-1]), strict=True):
                if end not in nodes:
                    nodes[end] = lanes._node(point, way.zone)
            if len(line) > 1:
                lanes._join(nodes[ends[0]], line[1:-1], nodes[ends[1]], way.one_way)
        for name, post in site.posts.items():
            lanes.stations[name] = lanes._cut(post.at, post.zone)
        lanes.stretches = list(lanes.chains(set(lanes.stations.values())))
        for number, chain in enumerate(lanes.stretches):
            for piece in pairwise(chain):
                lanes.graph.edges[piece]["stretch"] = number
        return lanes

    def copy(self) -> Lanes:
        twin = Lanes()
        twin.graph, twin.at, twin.zone = self.graph.copy(), list(self.at), list(self.zone)
        twin.stations, twin.stretches = dict(self.stations), self.stretches
        return twin

    def branch(self, foot: int, points: Sequence[complex]) -> int:
        """Add a dead end that starts at `foot`, and give its last node."""
        stretch = next((piece["stretch"] for piece in self.graph[foot].values()), -1)
        end = self._node(points[-1], self.zone[foot])
        self._join(foot, points[1:-1], end, one_way=False, stretch=stretch)
        return end

    def directions(self, node: int) -> list[complex]:
        """Of the pieces that leave a node."""
        steps = (self.at[other] - self.at[node] for other in self.graph[node])
        return [step / abs(step) for step in steps]

    def is_corner(self, node: int) -> bool:
        """Whether lanes meet here that do not lie on one axis."""
        return any(abs(off_axis(*pair)) > SMOOTH for pair in combinations(self.directions(node), 2))

    def chains(self, cuts: Collection[int]) -> Iterator[list[int]]:
        """The lanes, cut at their branches and at these nodes. Each ring must have one."""
        graph, done = self.graph, set()
        ends = {node for node in graph if len(graph[node]) != 2 or node in cuts}
        for start in sorted(ends):
            for second in graph[start]:
                if (start, second) not in done:
                    chain = [start, second]
                    while chain[-1] not in ends:
                        chain.append(sum(graph[chain[-1]]) - chain[-2])
                    done.add((chain[-1], chain[-2]))
                    yield chain

    def _node(self, point: complex, zone: int) -> int:
        self.graph.add_node(len(self.at))
        self.at.append(complex(point))
        self.zone.append(zone)
        return len(self.at) - 1

    def _join(
        self, start: int, between: Sequence[complex], end: int, one_way: bool, stretch: int = -1
    ) -> None:
        line = [self.at[start], *between, self.at[end]]
        steps = [b - a for a, b in pairwise(line)]
        bends = [0.0, *(abs(cmath.phase(b / a)) for a, b in pairwise(steps)), 0.0]
        node = start
        for index, step in enumerate(steps):
            bend = max((each for each in bends[index : index + 2] if each <= SMOOTH), default=0)
            # With a node in its middle, a straight cannot be taken for another with its ends.
            count = max(math.ceil(abs(step) / _PIECE), 1 if len(steps) > 1 else 2)
            for part in range(1, count + 1):
                last = part == count and index == len(steps) - 1
                point = line[index] + step * part / count
                onward = end if last else self._node(point, self.zone[start])
                self.graph.add_edge(
                    node,
                    onward,
                    length=abs(step) / count,
                    radius=abs(step) / bend if bend else math.inf,
                    only_from=node if one_way else None,
                    stretch=stretch,
                )
                node = onward

    def _cut(self, point: complex, zone: int) -> int:
        """A node at the point of the zone's lanes that is nearest."""
        pieces = [piece for piece in self.graph.edges if self.zone[piece[0]] == zone]
        if not pieces:
            return self.zone.index(zone) if zone in self.zone else self._node(point, zone)
        starts, ends = np.array(self.at)[np.array(pieces).T]
        nearest = starts + (ends - starts) * ((point - starts) / (ends - starts)).real.clip(0, 1)
        index = int(np.abs(nearest - point).argmin())
        for node in pieces[index]:
            if abs(self.at[node] - nearest[index]) < _SAME_POINT:
                return node
        node, whole = self._node(nearest[index], zone), self.graph.edges[pieces[index]]
        self.graph.remove_edge(*pieces[index])
        for end in pieces[index]:
            only_from = whole["only_from"] if whole["only_from"] in (None, end) else node
            length = abs(self.at[end] - self.at[node])
            self.graph.add_edge(end, node, **whole | {"length": length, "only_from": only_from})
        return node


def _distinct(points: Sequence[complex]) -> list[complex]:
    kept = [points[0]]
    for point in points[1:]:
        if abs(point - kept[-1]) > _SAME_POINT:
            kept.append(point)
    return kept

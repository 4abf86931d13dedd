"""The boundary graph as plain lists, while the rules work on it."""

from __future__ import annotations

import dataclasses
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import shapely

from spdp_cad.lanes.rules.overlap import length_of
from spdp_cad.model import Edge, Point


@dataclass
class WorkingGraph:
    nodes: list[Point]
    edges: list[Edge]
    barred: list[tuple[Edge, str]] = field(default_factory=list)
    cuts: set[int] = field(default_factory=set)
    """The nodes that were made within a side, where the path ends."""

    def edges_by_department(self) -> dict[str, list[int]]:
        own = defaultdict(list)
        for index, edge in enumerate(self.edges):
            for name in edge.departments:
                own[name].append(index)
        return own

    def is_whole(self, index: int) -> bool:
        return self.cuts.isdisjoint((self.edges[index].u, self.edges[index].v))

    def cut(self, index: int, near: Point) -> int:
        """Part an edge at its point nearest to another, and give the new node."""
        edge, node = self.edges[index], len(self.nodes)
        sides = shapely.linestrings(list(pairwise(edge.points)))
        side = int(shapely.distance(sides, shapely.Point(near)).argmin())
        point = nearest_point(edge.points[side : side + 2], near)
        before = tuple(dict.fromkeys((*edge.points[: side + 1], point)))
        after = tuple(dict.fromkeys((point, *edge.points[side + 1 :])))
        first, second = (
            dataclasses.replace(
                edge, u=u, v=v, points=line, length=length_of(line), cost=length_of(line)
            )
            for u, v, line in ((edge.u, node, before), (node, edge.v, after))
        )
        self.cuts.add(node)
        self.edges[index] = first
        self.edges.append(second)
        self.nodes.append(point)
        return node


def lines_of(edges: Sequence[Edge]) -> list[shapely.LineString]:
    return [shapely.LineString(edge.points) for edge in edges]


def nearest_point(line: Sequence[Point], to: Point) -> Point:
    x, y = shapely.shortest_line(shapely.LineString(line), shapely.Point(to)).coords[0]
    return x, y


def node_near(edge: Edge, point: Point, reach: float) -> int | None:
    """The end of the edge that lies within `reach` of the point."""
    ends = ((edge.points[0], edge.u), (edge.points[-1], edge.v))
    distance, node = min((math.dist(end, point), node) for end, node in ends)
    return node if distance <= reach else None

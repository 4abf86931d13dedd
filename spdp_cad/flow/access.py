"""The problem as stations see it: with a node at every dock, and frontage for demands."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import shapely

from spdp_cad.model import Demand, Edge, Point, Polyline, Problem, Route

# Shares of an edge that differ by less than this differ by rounding alone.
ROUNDING = 1e-9


@dataclass(frozen=True)
class Access:
    """In `problem`, a station may stand at its demand's nodes and anywhere on its edges."""

    problem: Problem
    pieces: tuple[range, ...]
    """For each edge as it was posed, the edges that it has become, from its u to its v."""

    def route(self, posed: Route) -> Route:
        edges = tuple(piece for index in posed.solution.edges for piece in self.pieces[index])
        return Route(self.problem, dataclasses.replace(posed.solution, edges=edges))


class Cuts:
    """New nodes within a problem's edges."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._cuts: dict[int, dict[float, int]] = defaultdict(dict)
        self.nodes = list(problem.nodes)

    def add(self, index: int, share: float) -> int:
        """The node at that share of the edge, from its u."""
        for at, node in self._stops(index):
            if abs(at - share) < ROUNDING:
                return node
        self._cuts[index][share] = len(self.nodes)
        self.nodes.append(_part(self.points(index), 0.0, share)[-1])
        return self._cuts[index][share]

    def points(self, index: int) -> Polyline:
        edge = self._problem.edges[index]
        return edge.points or (self.nodes[edge.u], self.nodes[edge.v])

    def pieces(self, index: int) -> Iterator[Edge]:
        edge, points = self._problem.edges[index], self.points(index)
        if index not in self._cuts and edge.points:
            yield edge
            return
        for (start, u), (end, v) in itertools.pairwise(self._stops(index)):
            length, cost = edge.length * (end - start), edge.cost * (end - start)
            yield Edge(u, v, length, cost, _part(points, start, end), edge.departments)

    def _stops(self, index: int) -> list[tuple[float, int]]:
        edge = self._problem.edges[index]
        return [(0.0, edge.u), *sorted(self._cuts.get(index, {}).items()), (1.0, edge.v)]


def access(problem: Problem) -> Access:
    cuts = Cuts(problem)
    docks = dock_nodes(problem, cuts)
    edges: list[Edge] = []
    pieces, alongside = [], defaultdict(list)
    for index, edge in enumerate(problem.edges):
        start = len(edges)
        edges += cuts.pieces(index)
        pieces.append(range(start, len(edges)))
        for name in edge.departments:
            alongside[name].append(index)

    def frontage(demand: Demand) -> Demand:
        if demand.department and demand.name in docks:
            return Demand(demand.name, nodes=frozenset(docks[demand.name]))
        if problem.headings:
            return demand
        # Where a corner is enough, an edge between two of them is frontage all the same.
        own = demand.edges.union(
            index
            for index in alongside[demand.name]
            if {problem.edges[index].u, problem.edges[index].v} <= demand.nodes
        )
        return dataclasses.replace(demand, edges=frozenset(p for i in own for p in pieces[i]))

    demands = tuple(frontage(demand) for demand in problem.demands)
    finer = Problem(nodes=tuple(cuts.nodes), edges=tuple(edges), demands=demands)
    return Access(finer, tuple(pieces))


def dock_nodes(problem: Problem, cuts: Cuts) -> Mapping[str, set[int]]:
    node_at = {point: node for node, point in enumerate(problem.nodes)}
    docks = defaultdict(set)
    for dock in problem.docks:
        if dock.edge is not None:
            line = shapely.LineString(cuts.points(dock.edge))
            share = line.project(shapely.Point(dock.position), normalized=True)
            docks[dock.department].add(cuts.add(dock.edge, share))
        elif dock.position in node_at:
            docks[dock.department].add(node_at[dock.position])
    return docks


def _part(points: Polyline, start: float, end: float) -> Polyline:
    """The polyline between two shares of its length."""
    steps = itertools.starmap(math.dist, itertools.pairwise(points))
    reach = list(itertools.accumulate(steps, initial=0.0))
    shares = [each / reach[-1] for each in reach]

    def at(share: float) -> Point:
        after = next(i for i, each in enumerate(shares) if each >= share)
        if shares[after] == share:
            return points[after]
        (x0, y0), (x1, y1) = points[after - 1], points[after]
        along = (share - shares[after - 1]) / (shares[after] - shares[after - 1])
        return x0 + along * (x1 - x0), y0 + along * (y1 - y0)

    inner = (point for point, share in zip(points, shares, strict=True) if start < share < end)
    return (at(start), *inner, at(end))

"""Where on a route each department's station may stand.

A department's frontage is the part of the route that serves it: perhaps several separate
stretches, or under --serve node a mere corner. Travel is concave in the position of any group of
stations that slides along one edge, so some best placement has every station at a node.
"""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from spdp_cad.model import Demand, Edge, Point, Polyline, Problem, Route, Solution

# Lengths that differ by less than this share differ by rounding alone.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Roadside:
    """A route's edges, cut so that the middle of each longest frontage is a node too."""

    nodes: tuple[Point, ...]
    edges: tuple[Edge, ...]
    sites: Mapping[str, tuple[int, ...]]
    """The nodes at which each served department's station may stand, that middle first."""


def station_demands(problem: Problem) -> list[Demand]:
    """Each department's demand, narrowed to its docks where it has any."""
    node_at = {point: node for node, point in enumerate(problem.nodes)} if problem.docks else {}
    docks = defaultdict(set)
    for dock in problem.docks:
        docks[dock.department].add(node_at[dock.position])
    return [
        Demand(demand.name, nodes=frozenset(docks[demand.name])) if demand.name in docks else demand
        for demand in problem.demands
        if demand.department
    ]


def roadside(route: Route) -> Roadside:
    problem, served = route.problem, set(route.served)
    nodes = list(problem.nodes)
    cuts: dict[int, dict[float, int]] = defaultdict(dict)
    sites = {}
    for demand, frontage in _frontages(route):
        if demand.name not in served:
            continue
        ends = {node for i in frontage for node in (problem.edges[i].u, problem.edges[i].v)}
        corners = sorted(ends | (demand.nodes & route.nodes))
        middle = corners[0]
        if frontage:
            index, share = _middle(problem, frontage)
            edge = problem.edges[index]
            if min(share, 1 - share) < _ROUNDING:
                middle = edge.u if share < 0.5 else edge.v
            else:
                twins = (n for at, n in cuts[index].items() if abs(at - share) < _ROUNDING)
                middle = next(twins, len(nodes))
                if middle == len(nodes):
                    cuts[index][share] = middle
                    nodes.append(_part(_points(problem, edge), 0.0, share)[-1])
        sites[demand.name] = tuple(dict.fromkeys((middle, *corners)))
    edges = [piece for i in route.solution.edges for piece in _cut(problem, i, cuts.get(i, {}))]
    return Roadside(tuple(nodes), tuple(edges), sites)


def _frontages(route: Route) -> Iterator[tuple[Demand, list[int]]]:
    edges, used = route.problem.edges, frozenset(route.solution.edges)
    docked = {dock.department for dock in route.problem.docks}
    alongside = defaultdict(list)
    for index in used:
        for name in edges[index].departments:
            alongside[name].append(index)
    for demand in station_demands(route.problem):
        # Where a corner is enough, an edge between two of them is frontage all the same.
        between_corners = {
            index
            for index in alongside[demand.name]
            if demand.name not in docked and {edges[index].u, edges[index].v} <= demand.nodes
        }
        yield demand, sorted((demand.edges & used) | between_corners)


def _middle(problem: Problem, frontage: list[int]) -> tuple[int, float]:
    """The middle of the longest unbroken stretch: an edge, and the share of it from its u."""
    runs = Route(problem, Solution("feasible", tuple(frontage))).runs
    lengths = [math.fsum(problem.edges[index].length for index, _ in run) for run in runs]
    longest = next(i for i, each in enumerate(lengths) if each >= max(lengths) * (1 - _ROUNDING))
    steps, left = list(runs[longest]), lengths[longest] / 2
    while len(steps) > 1 and left > problem.edges[steps[0][0]].length:
        left -= problem.edges[steps.pop(0)[0]].length
    index, forward = steps[0]
    share = left / problem.edges[index].length
    return index, share if forward else 1 - share


def _cut(problem: Problem, index: int, cuts: Mapping[float, int]) -> Iterator[Edge]:
    edge = problem.edges[index]
    stops = [(0.0, edge.u), *sorted(cuts.items()), (1.0, edge.v)]
    for (start, u), (end, v) in itertools.pairwise(stops):
        points = _part(_points(problem, edge), start, end)
        yield dataclasses.replace(edge, u=u, v=v, length=edge.length * (end - start), points=points)


def _points(problem: Problem, edge: Edge) -> Polyline:
    return edge.points or (problem.nodes[edge.u], problem.nodes[edge.v])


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

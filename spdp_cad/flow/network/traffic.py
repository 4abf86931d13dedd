"""Stations, travel and traffic on a network, by its directions."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from scipy.sparse.csgraph import dijkstra

from spdp_cad.flow.network.anneal import anneal
from spdp_cad.flow.network.graph import BACKWARD, BOTH, FORWARD, Graph, NetworkDesign, graph_of
from spdp_cad.flow.network.seats import facing, narrowed, ways_of
from spdp_cad.flow.network.task import OneWayTrips, Task, distances
from spdp_cad.lanes.rules.sight import Sight
from spdp_cad.model import Flows, Point, Problem, Route, Solution, Stop, Stretch
from spdp_cad.solve.sweep.compiled import Floats
from spdp_cad.stages import Context

_MOVES_PER_SITE = 200


def network_traffic(
    route: Route,
    flows: Flows,
    hosts: Mapping[str, str],
    sight: Sight | None,
    context: Context,
    stops: Iterable[Stop],
) -> tuple[dict[str, Point], float, tuple[Stretch, ...]]:
    """Each station's position, the loaded travel, and the stretches.

    Stations stand where the network was designed to have them. Others are placed for little travel.
    """
    problem, served = route.problem, set(route.served)
    ways = ways_of(route.solution, len(problem.edges))
    demands = [each for each in problem.demands if each.department and each.name in served]
    graph = narrowed(graph_of(problem, demands, sight), ways, route.solution.stations)
    number = graph.numbers(hosts)
    loaded, design = (
        OneWayTrips.of(flows, number),
        NetworkDesign(ways, graph.sites.starts[:-1].copy()),
    )
    if problem.steered:
        graph, design = facing(graph, design, stops)
    if choices := len(graph.sites.place) - len(demands):
        prices = np.zeros((len(ways), BOTH + 1))
        task = Task(graph, graph.least_distances(), prices, loaded, context.settings.count_empty)
        design = anneal(task, design, _MOVES_PER_SITE * choices, context, lanes_fixed=True)
    between = distances(graph, design)
    counts = [_on_pieces(graph, design, trips) for trips in (loaded, loaded.empty(between))]
    nodes = {name: graph.node_of(design.seats[demand]) for name, demand in number.items()}
    stretches = tuple(_stretches(graph, design, nodes, *counts))
    positions = {name: graph.points[node] for name, node in nodes.items()}
    return positions, loaded.travel(between), stretches


def _on_pieces(graph: Graph, design: NetworkDesign, trips: OneWayTrips) -> Floats:
    """The trips on each piece of lane, if all take a shortest way."""
    arcs, places = graph.arcs, graph.sites.place[design.seats]
    longest_first = sorted(
        np.flatnonzero(graph.open_arcs(design.ways)), key=lambda a: -arcs.length[a]
    )
    piece = {(arcs.tail[a], arcs.head[a]): arcs.step[a] // 2 for a in longest_first}
    _, before = dijkstra(graph.matrix(design.ways), indices=places, return_predecessors=True)
    counts = np.zeros(len(graph.pieces))
    for origin, destination, rate in zip(*trips, strict=True):
        place = places[destination]
        while place != places[origin]:
            counts[piece[before[origin, place], place]] += rate
            place = before[origin, place]
    return counts


def _stretches(
    graph: Graph, design: NetworkDesign, nodes: Mapping[str, int], loaded: Floats, empty: Floats
) -> Iterator[Stretch]:
    """The runs, cut at stations."""
    ways = np.zeros(len(graph.pieces), dtype=np.int64)
    ways[graph.arcs.step // 2] = design.ways[graph.arcs.lane]
    forward, backward = (frozenset(np.flatnonzero(ways == w).tolist()) for w in (FORWARD, BACKWARD))
    finer = Route(
        Problem(nodes=tuple(graph.points), edges=tuple(graph.pieces), demands=()),
        Solution(
            "feasible", tuple(np.flatnonzero(ways).tolist()), forward=forward, backward=backward
        ),
    )
    name_at = {node: name for name, node in reversed(list(nodes.items()))}
    for run, one_way in zip(finer.runs, finer.one_way, strict=False):
        stretches: list[Stretch] = []
        for index, onward in run:
            edge = graph.pieces[index]
            start, end = (edge.u, edge.v) if onward else (edge.v, edge.u)
            points = edge.points if onward else edge.points[::-1]
            trips = float(f"{loaded[index]:.12g}"), float(f"{empty[index]:.12g}")
            own = Stretch(points, *trips, 0, (name_at.get(start), name_at.get(end)), one_way)
            if stretches and start not in name_at and stretches[-1].trips == own.trips:
                own = _joined(stretches.pop(), own)
            stretches.append(own)
        # A lone ring starts anywhere.
        if len(finer.runs) == 1 and one_way and len(stretches) > 1 and end not in name_at:
            stretches[0] = _joined(stretches.pop(), stretches[0])
        yield from stretches


def _joined(first: Stretch, second: Stretch) -> Stretch:
    points, ends = first.points + second.points[1:], (first.ends[0], second.ends[1])
    return dataclasses.replace(second, points=points, ends=ends)


def along_the_lane(route: Route, position: Point, heading: float | None) -> float | None:
    """The heading or its opposite, whichever a vehicle on a one-way lane there has."""
    steps = (
        (start, end)
        for line, one_way in zip(route.polylines, route.one_way, strict=True)
        for start, end in itertools.pairwise(line if one_way else ())
        if position in (start, end)
    )
    if heading is None:
        return None
    leans = [
        math.cos(math.atan2(b[1] - a[1], b[0] - a[0]) - math.radians(heading)) for a, b in steps
    ]
    return (heading + 180) % 360 if max(leans, key=abs, default=0.0) < 0 else heading

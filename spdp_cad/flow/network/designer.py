"""From a plan's problem and flows to its network."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable

import numpy as np

from spdp_cad.errors import Finding
from spdp_cad.flow.network.anneal import anneal
from spdp_cad.flow.network.first import first_design
from spdp_cad.flow.network.graph import BACKWARD, BOTH, FORWARD, Graph, NetworkDesign, allowed_ways
from spdp_cad.flow.network.search import NetworkSearch, share_of
from spdp_cad.flow.network.seats import facing, first_seats, sites_on, trimmed
from spdp_cad.flow.network.task import NO_TRIPS, OneWayTrips, Task
from spdp_cad.flow.served import station_hosts
from spdp_cad.flow.stations import sight_of
from spdp_cad.model import Plan, Problem, Route, Solution
from spdp_cad.solve.sweep.compiled import Floats
from spdp_cad.stages import Context, Progress

Solve = Callable[[Problem, float], Solution]

_TIE = 1e-5
"""Where travel comes first, all lanes together weigh as much as this share of a lane a trip."""
_ONE_WAY = 0.01
"""While two-way lanes are done away with, what a one-way lane costs beside one."""
_MOVES_PER_LANE = 200
# Shares of the time that is left.
_FOR_TWO_WAY, _FOR_A_LINE = 0.25, 0.1
_WITHOUT_FLOWS = (
    "Without --flows no trip counts, so this is the shortest network on which every station "
    "reaches every other, and its detours may be long. Add --flows to lay it for least travel."
)


def any_network(problem: Problem) -> Solution:
    """One that is valid, and no more."""
    first = first_design(problem)
    return Solution("infeasible") if first is None else _solution(first.graph, first.design)


def design_network(plan: Plan, context: Context, solve: Solve) -> Solution:
    """The bound is on the plan's objective. `solve` is for lines of other shapes."""
    assert plan.problem is not None
    first = first_design(plan.problem, sight_of(plan))
    if first is None:
        return Solution("infeasible")
    graph, design, settings = first.graph, first.design, plan.settings
    if plan.problem.steered:
        graph, design = facing(graph, design, plan.stops)
    costs = np.array([edge.cost for edge in plan.problem.edges], dtype=np.float64)
    task = Task(graph, graph.least_distances(), _prices(graph, costs, np.inf))
    if (design.ways == BOTH).any():
        design = _least_two_way(task, design, share_of(context, _FOR_TWO_WAY))
        task = dataclasses.replace(
            task, prices=_prices(graph, costs, np.where(design.ways == BOTH, costs, np.inf))
        )
    hosts = station_hosts(plan, (each.name for each in graph.demands if each.department))
    trips = OneWayTrips.of(plan.flows, graph.numbers(hosts)) if plan.flows else NO_TRIPS
    travel_first = plan.bound_for == "travel"
    weight = _dominant_weight(graph, trips, costs) if travel_first else settings.travel_weight
    loaded = trips._replace(rate=trips.rate * weight)
    task = dataclasses.replace(task, loaded=loaded, count_empty=settings.count_empty)

    def figures(search: NetworkSearch) -> tuple[float, float]:
        if not travel_first:
            return search.value, search.bound
        travel = max(search.value - task.price(search.best), 0.0) / weight
        return travel, travel if search.is_proven else max(search.bound - costs.sum(), 0.0) / weight

    search = NetworkSearch(
        task, design, context, lambda s: context.progress(Progress("Searching", *figures(s)))
    )
    least_price = (
        0.0 if travel_first and len(trips.rate) else _learn_from_lines(search, context, solve)
    )
    try:
        search.run(least_price, travel_first=travel_first and bool(len(trips.rate)))
    except KeyboardInterrupt:
        context.stop.set()
    if plan.flows is None:
        context.report(Finding("network-without-flows", _WITHOUT_FLOWS, "info"))
    return dataclasses.replace(
        _solution(graph, search.best),
        status="optimal" if search.is_proven and not first.has_rival else "feasible",
        lower_bound=0.0 if first.has_rival else figures(search)[1],
        statistics=search.statistics,
    )


def _prices(graph: Graph, one_way: Floats, two_way: Floats | float) -> Floats:
    prices = np.c_[np.zeros_like(one_way), one_way, one_way, np.zeros_like(one_way) + two_way]
    return np.where(np.arange(BOTH + 1) & ~allowed_ways(graph.problem)[:, None], np.inf, prices)


def _dominant_weight(graph: Graph, trips: OneWayTrips, costs: Floats) -> float:
    if not (len(trips.rate) and costs.any()):
        return 1.0
    return float(costs.sum() / (_TIE * trips.rate.sum() * graph.arcs.length.mean()))


def _least_two_way(task: Task, design: NetworkDesign, context: Context) -> NetworkDesign:
    """Of the lanes that are two-way in the design, as little stays so as will do."""
    lengths = np.array([edge.length for edge in task.graph.problem.edges])
    two_way = np.where(design.ways == BOTH, lengths + lengths.mean(), np.inf)
    task = dataclasses.replace(task, prices=_prices(task.graph, _ONE_WAY * lengths, two_way))
    return anneal(task, design, _MOVES_PER_LANE * len(lengths), context)


def _learn_from_lines(search: NetworkSearch, context: Context, solve: Solve) -> float:
    """The shortest loop is a network. And each network holds a tree, whose bound is returned."""
    graph = search.task.graph
    tree, loop = (
        solve(
            dataclasses.replace(graph.problem, shape=shape, demands=graph.demands, partial=False),
            _FOR_A_LINE * context.seconds_left,
        )
        for shape in ("tree", "loop")
    )
    if loop.found:
        ways = np.zeros_like(search.best.ways)
        for lane, forward in Route(graph.problem, loop).runs[0]:
            ways[lane] = FORWARD if forward else BACKWARD
        seats = first_seats(graph, sites_on(graph, ways))
        if len(seats) == len(graph.demands) and not graph.problem.steered:
            search.offer(NetworkDesign(ways, seats))
    return tree.lower_bound or 0.0


def _solution(graph: Graph, design: NetworkDesign) -> Solution:
    ways = trimmed(graph, design)
    nodes = [graph.node_of(seat) for seat in design.seats]
    return Solution(
        "feasible",
        tuple(np.flatnonzero(ways).tolist()),
        node=None if ways.any() else nodes[0],
        forward=frozenset(np.flatnonzero(ways == FORWARD).tolist()),
        backward=frozenset(np.flatnonzero(ways == BACKWARD).tolist()),
        stations={
            demand.name: graph.points[node]
            for demand, node in zip(graph.demands, nodes, strict=True)
            if demand.department
        },
    )

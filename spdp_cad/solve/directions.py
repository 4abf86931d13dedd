"""The check of a network's directions and travel. It shares no code with the search."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

import networkx as nx

from spdp_cad.errors import Finding
from spdp_cad.model import Plan, Point, Polyline, Problem, Route, Solution
from spdp_cad.text import listing, number, place

if TYPE_CHECKING:
    Move = tuple[Point, Point]
    """Driving along a straight piece of lane, from one point to the next."""
    Moves = nx.DiGraph[Move]

_ROUNDING = 1e-6


def check_directions(problem: Problem, solution: Solution) -> Iterator[Finding]:
    """Whether a vehicle can get from every lane, and so every station, to every other."""
    route = Route(problem, solution)
    if solution.forward & solution.backward or not (
        solution.forward | solution.backward <= set(solution.edges)
    ):
        message = "The solution gives an edge two directions, or one to an edge that it lacks."
        yield Finding("solution-malformed", message, "error")
    elif solution.edges:
        lines = list(zip(route.polylines, route.one_way, strict=True))
        two_way = [line for line, one_way in lines if not one_way]
        if two_way and not problem.two_way:
            message = f"The lane at {place(two_way[0][0])} is two-way, which only route allows."
            yield Finding("lane-two-way", message, "error", two_way[0][0])
        against = (problem.forward - solution.forward) | (problem.backward - solution.backward)
        for index in sorted(against.intersection(solution.edges))[:1]:
            at = problem.nodes[problem.edges[index].u]
            message = f"The lane at {place(at)} may be driven against the direction fixed for it."
            yield Finding("lane-two-way", message, "error", at)
        yield from _stranded(route, _moves(lines, problem.steered))


def check_travel(plan: Plan) -> Iterator[Finding]:
    """Whether the loaded travel is that of the shortest ways between the stations as they stand."""
    if plan.travel is None or plan.flows is None or plan.objective is None or not plan.traffic:
        return
    lines = [(stretch.points, stretch.one_way) for stretch in plan.traffic]
    moves = _moves(lines, plan.routes[0].problem.steered)
    at = {station.name: station.position for station in plan.stations}
    arriving, leaving = defaultdict(list), defaultdict(list)
    for move in moves:
        leaving[move[0]].append(move)
        arriving[move[1]].append(move)
    driven = math.fsum(each.loaded_trips * each.length for each in plan.traffic)
    least = 0.0
    for origin in {a for a, _ in plan.flows} & at.keys():
        lengths = nx.multi_source_dijkstra_path_length(moves, set(leaving[at[origin]]))
        for name, goal in at.items():
            if (rate := plan.flows.get((origin, name))) and goal != at[origin]:
                least += rate * min(lengths[move] + math.dist(*move) for move in arriving[goal])
    # A steered vehicle may have to leave a station by the longer way, as it has arrived.
    most = math.inf if plan.routes[0].problem.steered else least
    slack = _ROUNDING * max(plan.travel, plan.routes[0].length)
    if not least - slack <= plan.travel <= most + slack or abs(driven - plan.travel) > slack:
        message = f"The travel is given as {number(plan.travel)}, but it is {number(least)}."
        yield Finding("bound-wrong", message, "error")
    bound, slack = plan.lower_bound or 0.0, _ROUNDING * plan.objective + slack
    if bound > plan.objective + slack or (
        plan.status == "optimal" and bound < plan.objective - slack
    ):
        message = f"A bound of {number(bound)} does not fit the {number(plan.objective)} reached."
        yield Finding("bound-wrong", message, "error")


def _moves(lines: Iterable[tuple[Polyline, bool]], steered: bool) -> Moves:
    """Each move with those that may follow it, weighted by its length."""
    one_way: dict[Move, bool] = {}
    for points, single in lines:
        for start, end in itertools.pairwise(points):
            one_way[start, end] = single
            if not single:
                one_way[end, start] = False
    leaving = defaultdict(list)
    for move in one_way:
        leaving[move[0]].append(move)
    moves: Moves = nx.DiGraph()
    moves.add_nodes_from(one_way)
    for move in one_way:
        for onward in leaving[move[1]]:
            if not (steered and one_way[move] and one_way[onward] and _is_cusp(move, onward)):
                moves.add_edge(move, onward, weight=math.dist(*move))
    return moves


def _is_cusp(move: Move, onward: Move) -> bool:
    before, at, after = (complex(*point) for point in (*move, onward[1]))
    return ((after - at) * (at - before).conjugate()).real < 0


def _stranded(route: Route, moves: Moves) -> Iterator[Finding]:
    """What lies off the round trip that passes the most stations."""
    parts = list(nx.strongly_connected_components(moves))
    if len(parts) == 1:
        return
    stations = _station_moves(route, moves)
    main = max(
        parts,
        key=lambda part: (
            len(part) > 1 and sum(bool(part & own) for own in stations.values()),
            len(part),
        ),
    )
    root = min(main)
    reached, left = (main | search(moves, root) for search in (nx.descendants, nx.ancestors))
    lost = tuple(name for name, own in stations.items() if not own & main)
    causes = [
        f"{listing(names)} can no longer be {deed}"
        for deed, possible in (("reached", reached), ("left", left))
        if (names := [name for name in lost if not stations[name] & possible])
    ]
    dead_ends = [move[1] for move in moves if not moves.out_degree(move)]
    dead_ends += [move[0] for move in moves if not moves.in_degree(move)]
    at = min(dead_ends or [move[0] for move in moves if move not in main])
    cause = ", and ".join(causes) or "a vehicle cannot get there, or cannot get back"
    message = (
        f"The one-way lanes do not go round at {place(at)}: {cause}. A lane is driven from its "
        "polyline's first point to its last, so look for one there that is reversed or missing."
    )
    yield Finding("network-not-round", message, "error", at, departments=lost)


def _station_moves(route: Route, moves: Moves) -> Mapping[str, set[Move]]:
    """For each department that is served, the moves that pass where its station may stand."""
    problem, used, touching = route.problem, set(route.solution.edges), defaultdict(set)
    for move in moves:
        for point in move:
            touching[point].add(move)
    stations, served = {}, set(route.served)
    for demand in problem.demands:
        if demand.department and demand.name in served:
            own = {move for node in demand.nodes for move in touching[problem.nodes[node]]}
            for edge in (problem.edges[index] for index in demand.edges & used):
                points = edge.points or (problem.nodes[edge.u], problem.nodes[edge.v])
                own |= touching[points[0]] & touching[points[1]]
            stations[demand.name] = own
    return stations

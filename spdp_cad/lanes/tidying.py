"""What the solvers cannot see of a line on the floor: lane past the last station, and cusps."""

from __future__ import annotations

import dataclasses
import math
from collections import Counter, defaultdict
from collections.abc import Callable

from spdp_cad.model import Edge, Problem, Route, Solution

_ROUNDS = 8
_DOUBLING_BACK = math.radians(10)


def tidied(problem: Problem, line: Solution, solve: Callable[[Problem], Solution]) -> Solution:
    """A line without cusps if one serves as many. The proof holds only if it costs no more."""
    first = other = _trimmed(problem, line)
    barred: set[int] = set()
    for _ in range(_ROUNDS):
        if not (arcs := _arcs_at_cusps(problem, other)):
            if Route(problem, other).cost <= Route(problem, first).cost * (1 + 1e-9):
                return dataclasses.replace(first, edges=other.edges, node=other.node)
            return dataclasses.replace(first, status="feasible", edges=other.edges, node=other.node)
        # Either side of a cusp may be the one to go.
        tries = (
            (side, _without(problem, barred | side, solve))
            for side in map(set, zip(*arcs, strict=True))
        )
        served = len(Route(problem, first).served)
        side, found = next(
            ((s, t) for s, t in tries if t.found and len(Route(problem, t).served) >= served),
            (set(), None),
        )
        if found is None:
            break
        barred, other = barred | side, _trimmed(problem, found)
    return first


def _without(problem: Problem, barred: set[int], solve: Callable[[Problem], Solution]) -> Solution:
    kept = [index for index in range(len(problem.edges)) if index not in barred]
    rank = {index: position for position, index in enumerate(kept)}
    demands = tuple(
        dataclasses.replace(each, edges=frozenset(rank[i] for i in each.edges if i in rank))
        for each in problem.demands
    )
    edges = tuple(problem.edges[index] for index in kept)
    line = solve(dataclasses.replace(problem, edges=edges, demands=demands))
    return dataclasses.replace(line, edges=tuple(kept[index] for index in line.edges))


def _arcs_at_cusps(problem: Problem, line: Solution) -> list[tuple[int, int]]:
    """The two edges at each node from which all edges leave the same way, the shorter first."""
    leaving = defaultdict(list)
    for index in sorted(line.edges, key=lambda index: problem.edges[index].length):
        edge = problem.edges[index]
        for node, heading in zip((edge.u, edge.v), _headings(edge), strict=True):
            leaving[node].append((index, heading))
    return [
        (own[0][0], own[1][0])
        for own in leaving.values()
        if len(own) > 1
        and all((h * own[0][1].conjugate()).real > math.cos(_DOUBLING_BACK) for _, h in own)
    ]


def _headings(edge: Edge) -> list[complex]:
    steps = (complex(*edge.points[b]) - complex(*edge.points[a]) for a, b in ((0, 1), (-1, -2)))
    return [step / abs(step) for step in steps]


def _trimmed(problem: Problem, line: Solution) -> Solution:
    """Without the ends that serve nothing, which cost nothing on a built lane."""
    edges, last = set(line.edges), line.node
    fixed = (problem.start or frozenset()) | (problem.end or frozenset())
    at_node, on_edge = defaultdict(list), defaultdict(list)
    for number, demand in enumerate(problem.demands):
        for node in demand.nodes:
            at_node[node].append(number)
        for index in demand.edges:
            on_edge[index].append(number)
    exits = defaultdict(set)
    for index in edges:
        exits[problem.edges[index].u].add(index)
        exits[problem.edges[index].v].add(index)
    met = Counter(d for node in exits for d in at_node[node]) + Counter(
        d for i in edges for d in on_edge[i]
    )
    waiting = sorted(exits)
    while waiting:
        node = waiting.pop()
        if len(exits[node]) == 1 and node not in fixed:
            (index,) = exits[node]
            lost = Counter(at_node[node] + on_edge[index])
            if all(met[demand] > count for demand, count in lost.items()):
                met -= lost
                last = problem.edges[index].u + problem.edges[index].v - node
                exits[node].clear()
                exits[last].remove(index)
                edges.remove(index)
                waiting.append(last)
    return dataclasses.replace(line, edges=tuple(sorted(edges)), node=None if edges else last)

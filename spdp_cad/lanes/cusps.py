"""Cusps: where two lanes leave a node the same way, a vehicle must reverse from one to the other.

The solvers cannot see them, so they are branched away: at a cusp, one of its two arms is not used,
or else a stem is, which makes it a switch.
"""

from __future__ import annotations

import cmath
import dataclasses
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from spdp_cad.lanes.trimming import trimmed
from spdp_cad.model import Demand, Problem, Route, Solution

Solve = Callable[[Problem], Solution]

_THOROUGH, _MOST = 25, 60
"""So many cusps are branched on best first. After that the search dives, up to the second count."""
_DOUBLING_BACK = math.radians(10)
_ROUNDING = 1e-9


@dataclass(frozen=True)
class _Branch:
    """The best line without the barred edges, and with one of each set of stems."""

    line: Solution
    value: tuple[int, float]
    barred: frozenset[int] = frozenset()
    stems: tuple[frozenset[int], ...] = ()


def without_cusps(problem: Problem, line: Solution, solve: Solve) -> Solution:
    """The best line with no cusp and no idle end.

    A tree keeps its cusps if it would serve fewer without: its vehicles reverse in any case.
    """
    first = _Branch(line, _value(problem, line))
    waiting, given_up, exact = [first], list[_Branch](), line.status == "optimal"
    for count in range(_MOST):
        if count < _THOROUGH:
            waiting.sort(key=lambda each: each.value, reverse=True)
        if not waiting or (problem.shape == "tree" and waiting[-1].value[0] > first.value[0]):
            break
        branch = waiting.pop()
        found = trimmed(problem, branch.line)
        cusp = next(_cusps(problem, found), None)
        if cusp is None:
            if branch is first:
                return found
            best = min(each.value for each in (branch, *waiting, *given_up))
            bound = best[1] if exact and best[0] == branch.value[0] else 0.0
            proven = (
                exact and best[0] == branch.value[0] and branch.value[1] <= bound * (1 + _ROUNDING)
            )
            return Solution(
                "optimal" if proven else "feasible", found.edges, found.node, bound, line.statistics
            )
        arms, stems = cusp
        options = [(branch.barred | {arm}, branch.stems) for arm in arms]
        if stems in branch.stems:
            given_up.append(branch)  # Its stem leads to no station.
        elif problem.shape == "tree" and stems:
            options.append((branch.barred, (*branch.stems, stems)))
        solved = [(_solved(problem, *option, solve), option) for option in options]
        exact &= all(each.status in ("optimal", "infeasible") for each, _ in solved)
        more = [
            _Branch(each, _value(problem, each), *option) for each, option in solved if each.found
        ]
        waiting += sorted(more, key=lambda each: each.value, reverse=True)
    return trimmed(problem, line)


def _value(problem: Problem, line: Solution) -> tuple[int, float]:
    route = Route(problem, line)
    return -len(route.served), route.cost


def _solved(
    problem: Problem, barred: frozenset[int], stems: tuple[frozenset[int], ...], solve: Solve
) -> Solution:
    kept = [index for index in range(len(problem.edges)) if index not in barred]
    rank = {index: position for position, index in enumerate(kept)}
    demands = tuple(
        dataclasses.replace(each, edges=frozenset(rank[i] for i in each.edges if i in rank))
        for each in (*problem.demands, *(Demand("a stem", own, department=False) for own in stems))
    )
    edges = tuple(problem.edges[index] for index in kept)
    line = solve(dataclasses.replace(problem, edges=edges, demands=demands))
    return dataclasses.replace(line, edges=tuple(kept[index] for index in line.edges))


def _cusps(problem: Problem, line: Solution) -> Iterator[tuple[list[int], frozenset[int]]]:
    """Two arms of each, and the problem's edges that leave it another way."""
    leaving: dict[int, dict[int, complex]] = defaultdict(dict)
    for index, edge in enumerate(problem.edges):
        points = edge.points or (problem.nodes[edge.u], problem.nodes[edge.v])
        leaving[edge.u][index] = complex(*points[1]) - complex(*points[0])
        leaving[edge.v][index] = complex(*points[-2]) - complex(*points[-1])
    used = set(line.edges)
    for ways in leaving.values():
        if len(arms := sorted(used.intersection(ways))) > 1:
            back = ways[arms[0]].conjugate()
            others = {i for i, way in ways.items() if abs(cmath.phase(way * back)) > _DOUBLING_BACK}
            if others.isdisjoint(arms):
                yield arms[:2], frozenset(others)

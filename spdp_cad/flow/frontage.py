"""Where on a route each department's station may stand.

A department's frontage is the part of the route that serves it: perhaps several separate
stretches, or under --serve node a mere corner. Travel is concave in the position of any group of
stations that slides between two nodes, so some best placement has every station at a node.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from spdp_cad.flow.access import ROUNDING, Cuts, access
from spdp_cad.lanes.rules.sight import Sight
from spdp_cad.model import Edge, Point, Problem, Route, Solution


@dataclass(frozen=True)
class Roadside:
    """A route's edges, cut so that each dock and the middle of each longest frontage is a node."""

    nodes: tuple[Point, ...]
    edges: tuple[Edge, ...]
    sites: Mapping[str, tuple[int, ...]]
    """The nodes at which each served department's station may stand, that middle first."""


def roadside(posed: Route, sight: Sight | None = None) -> Roadside:
    """With `sight`, no station stands where a wall parts it from its department."""
    route = access(posed.problem).route(posed)
    problem, used = route.problem, frozenset(route.solution.edges)
    served = set(posed.served)
    cuts = Cuts(problem)
    sites = {}
    for demand in problem.demands:
        if demand.department and demand.name in served:
            frontage = tuple(sorted(demand.edges & used))
            ends = {node for i in frontage for node in (problem.edges[i].u, problem.edges[i].v)}
            corners = sorted(ends | (demand.nodes & route.nodes))
            middle = cuts.add(*_middle(problem, frontage)) if frontage else corners[0]
            own = [middle, *corners]
            if sight is not None:
                own = _in_sight(demand.name, own, frontage, cuts, sight)
            sites[demand.name] = tuple(dict.fromkeys(own))
    edges = tuple(piece for index in route.solution.edges for piece in cuts.pieces(index))
    return Roadside(tuple(cuts.nodes), edges, sites)


def _in_sight(
    name: str, sites: list[int], frontage: tuple[int, ...], cuts: Cuts, sight: Sight
) -> list[int]:
    """The openings in the wall stand in for a middle that lies behind it."""
    seen = [node for node in sites if sight.sees(name, cuts.nodes[node])]
    if sites[0] in seen:
        return seen
    openings = ((index, sight.opening(name, cuts.points(index))) for index in frontage)
    before = [cuts.add(index, share) for index, share in openings if share is not None]
    return before + seen or sites


def _middle(problem: Problem, frontage: tuple[int, ...]) -> tuple[int, float]:
    """The middle of the longest unbroken stretch: an edge, and the share of it from its u."""
    runs = Route(problem, Solution("feasible", frontage)).runs
    lengths = [math.fsum(problem.edges[index].length for index, _ in run) for run in runs]
    longest = next(i for i, each in enumerate(lengths) if each >= max(lengths) * (1 - ROUNDING))
    steps, left = list(runs[longest]), lengths[longest] / 2
    while len(steps) > 1 and left > problem.edges[steps[0][0]].length:
        left -= problem.edges[steps.pop(0)[0]].length
    index, forward = steps[0]
    share = left / problem.edges[index].length
    return index, share if forward else 1 - share

"""Plans with flows, and brute force that shares no code with the product."""

import dataclasses
import itertools
import math
import random
import time

import networkx as nx
import numpy as np

from spdp_cad.model import Demand, Dock, Edge, Plan, Problem, Route, Solution
from spdp_cad.settings import Settings
from spdp_cad.stages import AnalysisContext
from tests.solve.brute import all_lines, random_problem, score


def context(findings=None, seconds=60.0, **options):
    return AnalysisContext(
        Settings(**options),
        (findings if findings is not None else []).append,
        deadline=time.monotonic() + seconds,
        pose=None,
        solve=None,
    )


def plan_of(problem, edges, flows=None, node=None, **options):
    solution = Solution("optimal", tuple(sorted(edges)), None if edges else node)
    route = Route(problem, solution)
    return Plan(
        settings=Settings(**options),
        status="optimal",
        problem=problem,
        routes=(route,),
        lower_bound=route.cost,
        flows=flows,
    )


def line_through(points, frontages, closed=False):
    """A problem that is one line. `frontages` gives each department's edges."""
    nodes = tuple((float(x), float(y)) for x, y in points)
    pairs = list(itertools.pairwise([*range(len(nodes)), *([0] if closed else [])]))
    lengths = [math.dist(nodes[u], nodes[v]) for u, v in pairs]
    return Problem(
        nodes=nodes,
        edges=tuple(Edge(*pair, size, size) for pair, size in zip(pairs, lengths, strict=True)),
        demands=tuple(Demand(name, frozenset(own)) for name, own in frontages.items()),
        shape="loop" if closed else "path",
    )


def random_flows(rng, names, density=0.6):
    pairs = itertools.permutations(names, 2)
    return {pair: float(rng.choice([1, 1, 2, 5, 9.5])) for pair in pairs if rng.random() < density}


def random_case(seed, shape):
    """A small problem, perhaps with a dock within an edge; its valid lines; and flows."""
    rng = random.Random(seed)
    while True:
        problem = dataclasses.replace(random_problem(rng, shape), partial=False)
        names = [demand.name for demand in problem.demands if demand.department]
        if len(names) < 2 or not 0 < len(problem.edges) <= 11:
            continue
        if rng.random() < 0.3:
            problem = _with_dock(problem, rng.randrange(len(problem.edges)), rng.random())
        lines = [line for line in all_lines(problem) if score(problem, *line) is not None]
        if lines:
            return problem, lines, random_flows(rng, names)


def _with_dock(problem, index, share):
    u, v = (np.array(problem.nodes[n]) for n in (problem.edges[index].u, problem.edges[index].v))
    name = problem.demands[0].name
    return dataclasses.replace(
        problem,
        demands=(Demand(name, frozenset({index})), *problem.demands[1:]),
        docks=(Dock(name, tuple((u + share * (v - u)).tolist()), index),),
    )


def least_travel(problem, edges, nodes, flows, inner=()):
    """Over every choice of sites. `inner` adds sites at those shares of each frontage edge."""
    docks = {}
    for dock in problem.docks:
        start, end = (problem.nodes[getattr(problem.edges[dock.edge], n)] for n in "uv")
        docks[dock.department] = dock.edge, math.dist(start, dock.position) / math.dist(start, end)
    graph = nx.MultiGraph()
    graph.add_nodes_from(nodes)
    points = {}
    for index in edges:
        edge = problem.edges[index]
        shares = sorted({*inner, *(share for i, share in docks.values() if i == index)})
        points[index] = [edge.u, *((index, share) for share in shares), edge.v]
        for pair, step in zip(itertools.pairwise(points[index]), np.diff([0, *shares, 1])):  # noqa: B905
            graph.add_edge(*pair, weight=edge.length * step)
    rank = {point: index for index, point in enumerate(graph)}
    distance = nx.floyd_warshall_numpy(graph)
    sites = {}
    for demand in problem.demands:
        own = {point for index in demand.edges & edges for point in points[index]}
        own = {docks[demand.name]} if demand.name in docks else own | (demand.nodes & nodes)
        if demand.department:
            sites[demand.name] = [rank[point] for point in own]
    axes = dict(zip(sites, np.ix_(*sites.values()), strict=True))
    return float(np.min(sum(rate * distance[axes[a], axes[b]] for (a, b), rate in flows.items())))

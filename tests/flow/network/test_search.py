"""The search for a network, held against trying every direction of every lane."""

import itertools
import math
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from spdp_cad.flow.network import search
from spdp_cad.flow.network.designer import any_network
from spdp_cad.flow.stations import StationAnalyser
from spdp_cad.model import Demand, Edge, Plan, Problem, Route
from spdp_cad.pipeline.solving import solve_network
from spdp_cad.settings import Settings
from spdp_cad.stages import Context


def small_plan(seed, pinned, **options):
    """Five nodes, six or seven lanes, and three or four stations."""
    chance = random.Random(seed)
    nodes = tuple((chance.uniform(0, 50), chance.uniform(0, 50)) for _ in range(5))
    pairs = chance.sample(list(itertools.combinations(range(5), 2)), chance.choice((6, 7)))
    lengths = [math.dist(nodes[u], nodes[v]) for u, v in pairs]
    edges = tuple(Edge(*pair, each, each) for pair, each in zip(pairs, lengths, strict=True))
    homes = chance.sample(range(5), chance.choice((3, 4)))
    demands = tuple(
        Demand(f"D{node}", nodes=frozenset({node}))
        if pinned or node % 2
        else Demand(f"D{node}", edges=frozenset(chance.sample(range(len(edges)), 2)))
        for node in homes
    )
    trips = chance.sample(list(itertools.permutations([each.name for each in demands], 2)), 4)
    settings = Settings(shape="network", flows="given.csv").replace(**options)
    problem = Problem(nodes=nodes, edges=edges, demands=demands, shape="network")
    flows = {pair: float(chance.randint(1, 9)) for pair in trips} if settings.flows else None
    return Plan(settings=settings, problem=problem, flows=flows)


def solved(plan):
    context = Context(plan.settings)
    solution = solve_network(plan, context)
    routes = (Route(plan.problem, solution),) if solution.found else ()
    plan = replace(plan, status=solution.status, routes=routes, lower_bound=solution.lower_bound)
    return StationAnalyser().analyse(plan, context)


def empty_travel(flows, at, far):
    graph = nx.DiGraph()
    for name in at:
        surplus = sum(rate * ((b == name) - (a == name)) for (a, b), rate in flows.items())
        graph.add_node(name, demand=-int(surplus))
    for a, b in itertools.permutations(at, 2):
        graph.add_edge(a, b, weight=round(far[at[a], at[b]] * 1e8))
    return nx.min_cost_flow_cost(graph) / 1e8


def every_design(plan):
    """The travel and the length of each."""
    problem, flows = plan.problem, plan.flows or {}
    every = np.array(list(itertools.product(range(3), repeat=len(problem.edges))))
    fars = np.tile(np.where(np.eye(5), 0.0, np.inf), (len(every), 1, 1))
    for index, edge in enumerate(problem.edges):
        fars[every[:, index] == 1, edge.u, edge.v] = edge.length
        fars[every[:, index] == 2, edge.v, edge.u] = edge.length
    for via in range(5):
        fars = np.minimum(fars, fars[:, :, via, None] + fars[:, None, via, :])
    for ways, far in zip(every, fars, strict=True):
        used = {i: edge for i, edge in enumerate(problem.edges) if ways[i]}
        nodes = sorted({node for edge in used.values() for node in (edge.u, edge.v)})
        if nodes and np.isfinite(far[nodes][:, nodes]).all():
            sites = [
                each.nodes.intersection(nodes)
                | {end for i in each.edges & used.keys() for end in (used[i].u, used[i].v)}
                for each in problem.demands
            ]
            for seats in itertools.product(*sites):
                at = {each.name: seat for each, seat in zip(problem.demands, seats, strict=True)}
                travel = sum(rate * far[at[a], at[b]] for (a, b), rate in flows.items())
                travel += empty_travel(flows, at, far) if plan.settings.count_empty else 0
                yield round(travel, 5), sum(edge.length for edge in used.values())


CASES = {
    "travel": {},
    "weighed": {"travel_weight": 0.1},
    "empty": {"count_empty": True},
    "no flows": {"flows": None},
    "model": {"solver": "milp"},
}


@pytest.mark.parametrize("pinned", [True, False])
@pytest.mark.parametrize("case", CASES)
def test_the_proven_network_is_the_best_of_all(case, pinned, monkeypatch):
    # With next to no annealing, the exact steps have to find the network as well as prove it.
    monkeypatch.setattr(search, "_MOVES_PER_CHOICE", 0)
    for seed in range(3):
        plan = small_plan(seed, pinned, **CASES[case])
        designs, result = list(every_design(plan)), solved(plan)
        assert result.status == ("optimal" if designs else "infeasible")
        assert any_network(plan.problem).found == bool(designs)
        if not designs:
            continue
        assert result.lower_bound == pytest.approx(result.objective)
        if result.bound_for == "travel":
            assert (result.objective, result.length) == pytest.approx(min(designs), abs=1e-4)
        else:
            weight = plan.settings.travel_weight
            best = min(length + weight * travel for travel, length in designs)
            assert result.objective == pytest.approx(best)


@pytest.mark.parametrize("case", ["travel", "weighed"])
def test_without_a_proof_the_annealing_finds_the_best_and_the_bound_holds(case, monkeypatch):
    monkeypatch.setattr(search, "_MOST_FLOWS", 0)
    monkeypatch.setattr(search, "_MOST_TOLLS_IN_BRANCHES", 0)
    for seed in range(3):
        plan = small_plan(seed, False, **CASES[case])
        weight = plan.settings.travel_weight
        values = [length + weight * t if weight else t for t, length in every_design(plan)]
        if values:
            result = solved(plan)
            assert result.objective == pytest.approx(min(values), abs=1e-4)
            assert result.lower_bound <= min(values) + 1e-4

import dataclasses
import random

import pytest

from spdp_cad.model import Demand, Edge, Problem, Route, Solution
from spdp_cad.solve.verify import check_routes, check_solution
from tests.solve.brute import all_lines, random_problem, score

# 3 -2- 2 -4- 4 -5- 5
# 3     1
# 0 -0- 1
NODES = ((0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (2.0, 1.0), (3.0, 1.0))
EDGES = tuple(Edge(u, v, 1, 1) for u, v in ((0, 1), (1, 2), (2, 3), (3, 0), (2, 4), (4, 5)))
FREE = Problem(nodes=NODES, edges=EDGES, demands=())
POSED = dataclasses.replace(
    FREE, demands=(Demand("West", frozenset({3})), Demand("East", nodes=frozenset({5})))
)


def line(*edges, **fields):
    return Solution(**{"status": "feasible", "edges": edges} | fields)


@pytest.mark.parametrize("seed", range(60))
def test_exactly_the_valid_lines_pass(seed):
    rng = random.Random(seed)
    problem = random_problem(rng)
    lines = list(all_lines(problem))
    valid = {each for each in lines if score(problem, *each) is not None}
    indices = range(len(problem.edges))
    subsets = [{i for i in indices if rng.random() < share} for share in (0.2, 0.4, 0.6) * 40]
    for edges in filter(None, subsets + [edges for edges, _ in lines[:300]]):
        nodes = frozenset(v for i in edges for v in (problem.edges[i].u, problem.edges[i].v))
        faults = check_solution(problem, line(*edges))
        assert (not faults) == ((frozenset(edges), nodes) in valid), (edges, faults)
    for node in range(len(problem.nodes)):
        faults = check_solution(problem, line(node=node))
        assert (not faults) == ((frozenset(), frozenset({node})) in valid)


@pytest.mark.parametrize(
    ("changes", "solution", "code", "words"),
    [
        ({}, line(6), "solution-malformed", "edge 6"),
        ({}, line(-1), "solution-malformed", "edge -1"),
        ({}, line(1.0), "solution-malformed", "edge 1.0"),
        ({}, line(1, 1), "solution-malformed", "twice"),
        ({}, line(), "solution-malformed", "no node"),
        ({}, line(edges=None), "solution-malformed", "NoneType"),
        ({}, line(0, lower_bound="1"), "solution-malformed", "no number"),
        ({}, line(0, 1, 5), "path-broken", "(2, 1) to (1, 1)"),
        ({}, line(1, 2, 4), "path-branches", "(1, 1)"),
        ({}, line(0, 1, 2, 3), "path-meets-itself", "(0, 1)"),
        ({"shape": "tree"}, line(0, 1, 2, 3, 4), "path-meets-itself", "(1, 1)"),
        ({"shape": "loop"}, line(0, 1, 2), "loop-open", "(0, 0)"),
        ({"start": frozenset({1})}, line(0, 1), "wrong-end", "--start"),
        ({"start": frozenset({0}), "end": frozenset({0})}, line(0), "wrong-end", "--end"),
        ({"demands": POSED.demands}, line(3), "not-served", "'East'"),
        (
            {"demands": (Demand("a lane", frozenset({4}), department=False),), "partial": True},
            line(3),
            "lane-not-kept",
            "a lane",
        ),
        ({}, line(0, lower_bound=1.01), "bound-wrong", "above"),
        ({}, line(0, lower_bound=float("nan")), "bound-wrong", "above"),
        ({}, line(0, status="optimal", lower_bound=0.99), "bound-wrong", "called optimal"),
    ],
)
def test_a_fault_is_named_and_placed(changes, solution, code, words):
    [fault] = check_solution(dataclasses.replace(FREE, **changes), solution)
    assert (fault.code, fault.severity) == (code, "error")
    assert words in fault.message


def faults_of(*routes):
    return [fault.code for fault in check_routes(POSED, routes)]


def test_zones_may_meet_but_share_no_lane_and_miss_nothing():
    west = Route(FREE, line(3, 2))
    assert faults_of(west, Route(FREE, line(4, 5))) == []
    assert faults_of(west, Route(FREE, line(node=5))) == []
    assert faults_of(west, Route(FREE, line(2, 4, 5))) == ["zones-share-lane"]
    assert faults_of(west, Route(FREE, line(4))) == ["not-served"]


def test_a_route_cannot_pass_by_bringing_an_easier_problem():
    shortcut = dataclasses.replace(FREE, edges=(*EDGES, Edge(3, 5, 1, 1)))
    assert faults_of(Route(shortcut, line(3, 6))) == ["path-off-boundary"]
    tree = dataclasses.replace(FREE, shape="tree")
    assert faults_of(Route(tree, line(1, 2, 3, 4, 5))) == ["path-branches"]


def test_a_route_may_number_and_price_the_edges_its_own_way():
    edges = (dataclasses.replace(e, u=e.v, v=e.u, cost=7) for e in reversed(EDGES))
    own = dataclasses.replace(FREE, edges=tuple(edges))
    assert faults_of(Route(own, line(0, 1, 2, 3))) == []

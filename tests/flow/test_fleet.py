import dataclasses
import random

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

from spdp_cad.errors import InputError
from spdp_cad.flow.fleet import FleetAnalyser
from spdp_cad.flow.stations import StationAnalyser
from spdp_cad.model import Demand, Edge, Layout, Problem
from tests.flow.cases import context, line_through, plan_of, random_flows
from tests.solve.brute import SHAPES


def sized(problem, flows, units="m", findings=None, **options):
    plan = plan_of(problem, range(len(problem.edges)), flows)
    plan = dataclasses.replace(plan, layout=Layout((), units))
    run = context(findings, **options)
    return FleetAnalyser().analyse(StationAnalyser().analyse(plan, run), run)


def stations_at_corners(points, closed=False):
    demands = tuple(Demand("ABCD"[node], nodes=frozenset({node})) for node in range(len(points)))
    return dataclasses.replace(line_through(points, {}, closed), demands=demands)


@pytest.mark.parametrize(("units", "scale"), [("m", 1), ("mm", 1000), ("ft", 1 / 0.3048)])
def test_a_worked_example(units, scale):
    line = stations_at_corners([(0, 0), (30 * scale, 0), (100 * scale, 0)])
    flows = {("A", "B"): 10, ("A", "C"): 20, ("C", "B"): 5}
    findings = []
    plan = sized(line, flows, units, findings, speed=0.5, handling_time=20, utilisation=0.75)
    # Loaded: 10 x 30 + 20 x 100 + 5 x 70 = 2650 m. Empty, to A: 15 x 30 + 15 x 100 = 1950 m.
    assert plan.fleet.loaded_seconds == pytest.approx(5300)
    assert plan.fleet.empty_seconds == pytest.approx(3900)
    assert plan.fleet.handling_seconds == 35 * 2 * 20
    assert plan.fleet.exact_vehicles == pytest.approx(10600 / 2700)
    assert plan.fleet.vehicles == 4
    trips = [(each.ends, each.loaded_trips, each.empty_trips) for each in plan.traffic]
    assert trips == [(("A", "B"), 30, 30), (("B", "C"), 25, 15)]
    (note,) = findings
    assert "lower bound" in note.message
    assert "blocking" in note.message
    assert "between 'A' and 'B', carries 30 loaded and 30 empty" in note.message


def test_work_for_a_whole_number_of_vehicles_is_not_rounded_up():
    line = stations_at_corners([(0, 0), (0.1 + 0.2, 0)])
    plan = sized(line, {("A", "B"): 1800}, speed=0.1, handling_time=0, utilisation=1)
    assert plan.fleet.vehicles == 3


def test_trips_to_the_far_side_of_a_loop_split_between_both_ways():
    loop = stations_at_corners([(0, 0), (5, 0), (5, 5), (0, 5)], closed=True)
    plan = sized(loop, {("A", "C"): 6, ("C", "A"): 6})
    assert [(each.loaded_trips, each.empty_trips) for each in plan.traffic] == [(6, 0)] * 4
    assert plan.fleet is None


def test_unknown_units_are_refused():
    with pytest.raises(InputError, match="--units"):
        sized(stations_at_corners([(0, 0), (9, 0)]), {("A", "B"): 1}, units=None, speed=1)


@pytest.mark.parametrize("shape", SHAPES)
def test_traffic_agrees_with_shortest_ways_and_the_transportation_problem(shape):
    for seed in range(20):
        rng = random.Random(seed)
        nodes = tuple((rng.uniform(0, 50), rng.uniform(0, 50)) for _ in range(11))
        pairs = [(rng.randrange(n) if shape == "tree" else n - 1, n) for n in range(1, 11)]
        pairs += [(10, 0)] if shape == "loop" else []
        graph = nx.Graph()
        for u, v in pairs:
            graph.add_edge(u, v, weight=float(np.hypot(*np.subtract(nodes[u], nodes[v]))), trips=0)
        at = {name: rng.randrange(11) for name in "ABCDEF"}
        problem = Problem(
            nodes=nodes,
            edges=tuple(Edge(u, v, graph[u][v]["weight"], 1) for u, v in pairs),
            demands=tuple(Demand(name, nodes=frozenset({node})) for name, node in at.items()),
        )
        flows = random_flows(rng, at, 0.3)
        plan = sized(problem, flows, speed=1)

        surplus = np.zeros(11)
        for (a, b), rate in flows.items():
            surplus[at[a]] -= rate
            surplus[at[b]] += rate
            for u, v in nx.utils.pairwise(nx.dijkstra_path(graph, at[a], at[b])):
                graph[u][v]["trips"] += rate
        for stretch in plan.traffic:
            for p, q in nx.utils.pairwise(stretch.points):
                trips = graph[nodes.index(p)][nodes.index(q)]["trips"]
                assert stretch.loaded_trips == pytest.approx(trips)
        assert sum(stretch.length for stretch in plan.traffic) == pytest.approx(plan.length)
        assert plan.fleet.loaded_seconds == pytest.approx(plan.travel)

        distance = nx.floyd_warshall_numpy(graph, range(11))
        sums = np.vstack([np.kron(np.eye(11), np.ones(11)), np.kron(np.ones(11), np.eye(11))])
        totals = np.concatenate([surplus.clip(0), (-surplus).clip(0)])
        least = linprog(distance.ravel(), A_eq=sums, b_eq=totals).fun
        assert plan.fleet.empty_seconds == pytest.approx(least)


@pytest.mark.parametrize(("speed", "doubted"), [(1200, True), (60, True), (2.5, False)])
def test_a_speed_in_the_wrong_unit_is_doubted(speed, doubted):
    findings = []
    sized(stations_at_corners([(0, 0), (30, 0)]), {("A", "B"): 1}, findings=findings, speed=speed)
    assert ("speed-too-high" in [finding.code for finding in findings]) == doubted

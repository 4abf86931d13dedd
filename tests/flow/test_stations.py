import dataclasses
import math
import random

import numpy as np
import pytest
from shapely import LineString, MultiLineString, Point, box

import spdp_cad
from spdp_cad.flow import labelling
from spdp_cad.flow.stations import StationAnalyser
from spdp_cad.model import Demand, Dock, Edge, Problem
from tests.flow.cases import context, least_travel, line_through, plan_of, random_case, random_flows
from tests.solve.brute import SHAPES
from tests.support import PAPER_EXAMPLE


def placed(problem, flows=None, findings=None):
    plan = plan_of(problem, range(len(problem.edges)), flows)
    return StationAnalyser().analyse(plan, context(findings))


def positions(plan):
    return {station.name: station.position for station in plan.stations}


def test_without_flows_a_station_is_in_the_middle_of_the_longest_frontage():
    # A has 4 in one edge, then 3 + 2 round a corner.
    line = line_through([(0, 0), (4, 0), (5, 0), (8, 0), (8, 2)], {"A": [0, 2, 3], "B": [1]})
    plan = placed(line)
    assert positions(plan) == {"A": (7.5, 0), "B": (4.5, 0)}
    assert (plan.travel, plan.traffic) == (None, ())


def test_the_middle_of_an_arc_lies_on_the_arc():
    arc = ((0.0, 0.0), (0.0, 3.0), (4.0, 6.0))
    demands = (Demand("A", frozenset({0})),)
    problem = Problem(nodes=(arc[0], arc[-1]), edges=(Edge(0, 1, 8, 8, arc),), demands=demands)
    assert positions(placed(problem))["A"] == pytest.approx((0.8, 3.6))


def test_stations_pick_among_separate_stretches_and_idle_ones_stay_in_the_middle():
    frontages = {"A": [0, 3], "B": [1], "C": [4], "Idle": [2]}
    line = line_through([(0, 0), (10, 0), (12, 0), (20, 0), (21, 0), (30, 0)], frontages)
    plan = placed(line, {("A", "B"): 1, ("C", "A"): 3})
    assert positions(plan) == {"A": (21, 0), "B": (12, 0), "C": (21, 0), "Idle": (16, 0)}
    assert plan.travel == 9
    assert plan.mid_frontage_travel == 1 * 6 + 3 * 20.5


def test_a_neighbour_comes_to_a_dock_within_an_edge():
    line = line_through([(0, 0), (10, 0)], {"A": [0], "B": [0]})
    plan = placed(dataclasses.replace(line, docks=(Dock("A", (3.0, 0.0), 0),)), {("A", "B"): 2})
    assert positions(plan) == {"A": (3, 0), "B": (3, 0)}


@pytest.mark.parametrize("shape", SHAPES)
def test_travel_agrees_with_brute_force(shape):
    for seed in range(25):
        problem, lines, flows = random_case(seed, shape)
        edges, nodes = random.Random(seed).choice(lines)
        plan = StationAnalyser().analyse(plan_of(problem, edges, flows, min(nodes)), context())
        inner = (0.4,) if len(problem.demands) < 6 else ()
        assert plan.travel == pytest.approx(least_travel(problem, edges, nodes, flows, inner), 1e-9)
        assert plan.travel <= plan.mid_frontage_travel * (1 + 1e-9)


def scattered(seed, shape):
    """Departments whose sites are strewn over the whole line, which is the hard case."""
    rng = random.Random(seed)
    pairs = [(rng.randrange(node) if shape == "tree" else node - 1, node) for node in range(1, 14)]
    pairs += [(13, 0)] if shape == "loop" else []
    problem = Problem(
        nodes=tuple((rng.random(), rng.random()) for _ in range(14)),
        edges=tuple(Edge(u, v, rng.uniform(1, 3), 1) for u, v in pairs),
        demands=tuple(
            Demand(name, nodes=frozenset(rng.sample(range(14), 3))) for name in "ABCDEFGH"
        ),
        shape=shape,
    )
    return problem, random_flows(rng, "ABCDEFGH", 0.3)


@pytest.mark.parametrize("shape", SHAPES)
def test_scattered_frontage_agrees_with_brute_force(shape):
    for seed in range(10):
        problem, flows = scattered(seed, shape)
        best = least_travel(problem, set(range(len(problem.edges))), set(range(14)), flows)
        assert placed(problem, flows).travel == pytest.approx(best, rel=1e-9)


def test_the_integer_programme_closes_a_gap_that_its_relaxation_leaves():
    # Three variables in a ring each want to differ from the next, and only two pairs can.
    alone = {0: np.array([0, 0.1]), 1: np.array([0.2, 0]), 2: np.array([0, 0.3])}
    together = dict.fromkeys([(0, 1), (1, 2), (0, 2)], np.eye(2))
    assert labelling.cheapest_labels(alone, together, lambda: 10) == ({0: 0, 1: 1, 2: 0}, True)


def test_with_no_time_left_stations_are_good_and_said_to_be_unproven():
    problem, flows = scattered(1, "loop")
    findings = []
    plan = plan_of(problem, range(14), flows, travel_weight=1)
    plan = StationAnalyser().analyse(plan, context(findings, seconds=0, time_limit=1e-9))
    assert "stations-not-proven" in [finding.code for finding in findings]
    assert plan.status == "feasible"
    assert placed(problem, flows).travel <= plan.travel < plan.mid_frontage_travel


def test_a_plan_with_no_route_is_left_alone():
    plan = dataclasses.replace(placed(line_through([(0, 0), (1, 0)], {})), routes=())
    assert StationAnalyser().analyse(plan, context()) is plan


@pytest.mark.parametrize(
    "options",
    [{}, {"shape": "loop"}, {"shape": "tree"}, {"serve": "node"}, {"edges": "chain"}],
    ids=str,
)
def test_every_form_gives_stations_on_the_path_and_on_their_own_boundary(options, tmp_path):
    (tmp_path / "flows.csv").write_text("1,4,3\n3,2,1\n", encoding="utf-8")
    for flows in (None, tmp_path / "flows.csv"):
        plan = spdp_cad.solve(PAPER_EXAMPLE, flows=flows, **options)
        assert sorted(positions(plan)) == sorted(PAPER_EXAMPLE)
        for name, position in positions(plan).items():
            assert Point(position).distance(MultiLineString(plan.path)) < 1e-9
            assert Point(position).distance(PAPER_EXAMPLE[name].boundary) < 1e-9
    if options.get("shape") != "loop":
        line = LineString(plan.path[0])
        at = {name: line.project(Point(position)) for name, position in positions(plan).items()}
        assert math.isclose(plan.travel, 3 * abs(at["1"] - at["4"]) + abs(at["3"] - at["2"]))


def test_a_path_of_length_zero_has_its_stations_and_a_fleet(tmp_path):
    (tmp_path / "flows.csv").write_text("A,B,60\n", encoding="utf-8")
    cells = {"A": box(0, 0, 5, 5), "B": box(5, 0, 9, 5)}
    options = {"flows": tmp_path / "flows.csv", "speed": 1, "units": "m", "travel_weight": 1}
    plan = spdp_cad.solve(cells, serve="node", **options)
    assert set(positions(plan).values()) == {plan.path[0][0]}
    assert (plan.status, plan.travel, plan.busiest, plan.fleet.vehicles) == ("optimal", 0, None, 2)


def test_a_guest_shares_its_hosts_station_and_a_skipped_department_has_none(tmp_path):
    cells = {name: box(10 * i, 0, 10 * i + 10, 10) for i, name in enumerate("ABCDE")}
    cells["Crib"] = box(2, 2, 5, 5)
    (tmp_path / "flows.csv").write_text("Crib,D,2\nE,A,7\n", encoding="utf-8")
    plan = spdp_cad.solve(cells, skip="E", flows=tmp_path / "flows.csv")
    assert sorted(positions(plan)) == ["A", "B", "C", "Crib", "D"]
    assert positions(plan)["Crib"] == positions(plan)["A"]
    assert plan.travel == 2 * 20
    (lost,) = (finding for finding in plan.findings if finding.code == "flows-unserved")
    assert lost.departments == ("E",)
    assert "7 trips an hour" in lost.message

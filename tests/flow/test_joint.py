import dataclasses
import random

import pytest

import spdp_cad
from spdp_cad.departments.generate import generate_layout
from spdp_cad.flow.joint import JointAnalyser, analyser, anneal, paths, trade_off_weights, walks
from spdp_cad.flow.joint.design import JointDesign
from spdp_cad.flow.joint.moves import DraftLine
from spdp_cad.flow.stations import StationAnalyser
from spdp_cad.model import Demand, Edge, Problem, Solution
from spdp_cad.solve.verify import check_routes, check_solution
from tests.flow.cases import context, least_travel, plan_of, random_case, random_flows
from tests.solve.brute import SHAPES, score


def designed(problem, line, flows, weight, **options):
    run = context(travel_weight=weight, **options)
    plan = plan_of(problem, line[0], flows, min(line[1]), travel_weight=weight)
    return StationAnalyser().analyse(JointAnalyser().analyse(plan, run), run)


@pytest.fixture
def proof_alone(monkeypatch):
    """Annealing finds most small optima, and would hide a proof that prunes too much."""
    monkeypatch.setattr(analyser, "anneal", lambda design, thorough: None)


@pytest.mark.usefixtures("proof_alone")
@pytest.mark.parametrize("shape", SHAPES)
def test_the_optimum_agrees_with_brute_force(shape):
    improved = 0
    for seed in range(40):
        problem, lines, flows = random_case(seed, shape)
        weight = random.Random(seed).choice([0.05, 0.5, 5])
        values = {
            line: score(problem, *line)[1] + weight * least_travel(problem, *line, flows)
            for line in lines
        }
        shortest = min(lines, key=lambda line: score(problem, *line))
        plan = designed(problem, shortest, flows, weight)
        assert (plan.status, plan.bound_for) == ("optimal", "objective")
        assert plan.objective == pytest.approx(min(values.values()), rel=1e-8)
        assert plan.lower_bound == pytest.approx(plan.objective, rel=1e-8)
        assert not check_routes(problem, plan.routes)
        improved += min(values.values()) < 0.999 * values[shortest]
    assert improved


@pytest.mark.usefixtures("proof_alone")
@pytest.mark.parametrize("shape", ["path", "loop"])
def test_from_the_worst_line_ties_and_stations_without_trips_lose_no_optimum(shape, monkeypatch):
    monkeypatch.setattr(walks, "_BLOCK", 100)
    for seed in range(100, 150):
        problem, lines, flows = random_case(seed, shape)
        rng = random.Random(seed)
        rate, weight = rng.choice([1, 0.1, 1 / 3]), rng.choice([0.07, 1, 1000 / 7])
        flows = {pair: rate for pair in flows if rng.random() < 0.6}
        flows = flows or {tuple(d.name for d in problem.demands if d.department)[:2]: rate}
        values = {
            line: score(problem, *line)[1] + weight * least_travel(problem, *line, flows)
            for line in lines
        }
        run = context(travel_weight=weight)
        worst = max(lines, key=values.get)
        plan = plan_of(problem, worst[0], flows, min(worst[1]), travel_weight=weight)
        plan = dataclasses.replace(plan, status="feasible", lower_bound=0.0)
        plan = StationAnalyser().analyse(JointAnalyser().analyse(plan, run), run)
        assert plan.status == "optimal"
        assert plan.objective == pytest.approx(min(values.values()), rel=1e-8)
        assert not check_routes(problem, plan.routes)


@pytest.mark.usefixtures("proof_alone")
@pytest.mark.parametrize(
    ("module", "limit"), [(walks, "_MOST_LABELS"), (paths, "_MOST_BEGINNINGS")]
)
def test_a_proof_that_outgrows_its_memory_is_given_up(module, limit, tmp_path, monkeypatch):
    monkeypatch.setattr(module, limit, 3)
    cells = generate_layout("merged", 12, 1)
    plan = spdp_cad.solve(cells, flows=flow_file(tmp_path / "flows.csv", cells), travel_weight=1)
    assert plan.status == "feasible"
    assert "too much memory" in {f.code: f.message for f in plan.findings}["joint-not-proven"]


@pytest.mark.usefixtures("proof_alone")
def test_a_tree_may_not_close_a_ring_to_reach_every_frontage():
    # All three sides would put each pair of stations together. A tree must use the long spur.
    sides = [(0, 1, 1), (1, 2, 1), (2, 0, 1), (2, 3, 9), (3, 4, 1)]
    frontage = {"A": {0}, "B": {1}, "C": {2, 4}}
    problem = Problem(
        nodes=((0, 0), (1, 0), (0, 1), (0, 10), (0, 11)),
        edges=tuple(Edge(u, v, size, size) for u, v, size in sides),
        demands=tuple(Demand(name, frozenset(own)) for name, own in frontage.items()),
        shape="tree",
    )
    plan = designed(problem, ({0, 1, 3, 4}, {0}), {("A", "C"): 1}, 1)
    assert (plan.status, plan.length, plan.travel) == ("optimal", 12, 10)


@pytest.mark.parametrize("shape", SHAPES)
def test_every_move_of_the_annealer_gives_a_valid_line(shape):
    moved = 0
    for seed in range(30):
        problem, lines, flows = random_case(seed, shape)
        rng, edges = random.Random(seed), max((edges for edges, _ in lines), key=len)
        if not edges:
            continue
        route = plan_of(problem, edges).routes[0]
        hosts = {name: name for name in route.served}
        line = DraftLine(JointDesign(route, flows, hosts, context(travel_weight=1)), edges)
        for _ in range(40):
            line.become(edges)
            if line.change(rng):
                moved += line.edges != edges
                edges = frozenset(line.edges)
                assert not check_solution(problem, Solution("feasible", tuple(edges)))
    assert moved > 50


@pytest.mark.parametrize("shape", SHAPES)
def test_out_of_time_nothing_is_called_optimal_and_the_bound_holds(shape):
    for seed in range(15):
        problem, lines, flows = random_case(seed, shape)
        shortest = min(lines, key=lambda line: score(problem, *line))
        best = designed(problem, shortest, flows, 1)
        hurried = designed(problem, shortest, flows, 1, seconds=0)
        assert hurried.lower_bound <= best.objective * (1 + 1e-9)
        assert hurried.status == "feasible" or hurried.objective == pytest.approx(best.objective)


def flow_file(path, cells):
    flows = random_flows(random.Random(1), sorted(cells), 0.15)
    path.write_text("".join(f"{a},{b},{n}\n" for (a, b), n in flows.items()), encoding="utf-8")
    return path


def test_twelve_departments_are_proven_and_rising_weights_trade_length_for_travel(tmp_path):
    cells = generate_layout("merged", 12, 1)
    flows = flow_file(tmp_path / "flows.csv", cells)
    weights = trade_off_weights(spdp_cad.solve(cells, flows=flows))
    plans = [spdp_cad.solve(cells, flows=flows, travel_weight=weight) for weight in weights]
    assert {plan.status for plan in plans} == {"optimal"}
    lengths, travels = ([round(getattr(p, key), 6) for p in plans] for key in ("length", "travel"))
    assert lengths == sorted(lengths)
    assert travels == sorted(travels, reverse=True)
    assert travels[-1] < travels[0]
    assert trade_off_weights(dataclasses.replace(plans[0], travel=0.0)) == (0,)


def test_a_large_layout_that_runs_out_of_time_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(analyser, "_LEFT_FOR_STATIONS", 1)
    cells = generate_layout("slicing", 21, 1)
    plan = spdp_cad.solve(cells, flows=flow_file(tmp_path / "flows.csv", cells), travel_weight=1)
    assert "--time-limit" in {f.code: f.message for f in plan.findings}["joint-not-proven"]


def test_a_large_layout_is_improved_repeatably_and_said_to_be_unproven(tmp_path, monkeypatch):
    monkeypatch.setattr(anneal, "_LONG_ROUNDS", (50,))
    cells = generate_layout("slicing", 21, 1)
    flows = flow_file(tmp_path / "flows.csv", cells)
    shortest = spdp_cad.solve(cells, flows=flows)
    plan, again = (spdp_cad.solve(cells, flows=flows, travel_weight=1) for _ in range(2))
    assert plan.status == "feasible"
    assert "joint-not-proven" in [finding.code for finding in plan.findings]
    assert shortest.length < plan.lower_bound < plan.objective < shortest.length + shortest.travel
    assert plan.path == again.path

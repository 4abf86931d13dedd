"""The two solvers that go through PuLP, and the model files."""

import dataclasses
import random
import threading
import time

import highspy
import pulp
import pytest
from shapely import box

import spdp_cad
from spdp_cad.departments.generate import generate_layout
from spdp_cad.errors import InputError
from spdp_cad.model import Plan, Route
from spdp_cad.settings import Settings
from spdp_cad.solve.backend import Backend
from spdp_cad.solve.milp import MilpSolver
from spdp_cad.solve.model_file import LpWriter, MpsWriter
from spdp_cad.solve.paper import PaperSolver, paper_model
from spdp_cad.solve.verify import check_solution
from spdp_cad.stages import Context
from tests.lanes.rules.sites import posed
from tests.solve.brute import assert_best, best_score, random_problem
from tests.support import PAPER_EXAMPLE

pytestmark = [pytest.mark.pulp, pytest.mark.filterwarnings("error::DeprecationWarning")]

both = pytest.mark.parametrize("solver", [MilpSolver(), PaperSolver()], ids=["milp", "paper"])


def generated(departments, seed=1, **options):
    return posed(generate_layout("slicing", departments, seed), **options).problem


@pytest.mark.parametrize("seed", range(120))
def test_milp_agrees_with_brute_force(seed):
    problem = random_problem(random.Random(seed))
    solution = MilpSolver().solve(problem, Context())
    assert_best(problem, solution)
    assert not solution.found or check_solution(problem, solution) == []


@pytest.mark.parametrize("seed", range(60))
def test_paper_agrees_with_brute_force(seed):
    problem = random_problem(random.Random(seed), plain=True)
    assert_best(problem, PaperSolver().solve(problem, Context()))


@both
def test_the_papers_example(solver):
    problem = posed(PAPER_EXAMPLE).problem
    solution = solver.solve(problem, Context())
    assert (solution.status, Route(problem, solution).length) == ("optimal", 25)
    assert solution.statistics["rounds"] >= 1


def test_the_paper_forbids_cycles_round_by_round():
    # A ring round the small cell at each far end costs less than the way there.
    row = {"A": box(0, 0, 1, 1), "B": box(1, 0, 50, 1), "C": box(50, 0, 51, 1)}
    problem = posed(row).problem
    solution = PaperSolver().solve(problem, Context())
    assert solution.statistics["rounds"] > 1
    assert_best(problem, solution)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"shape": "loop"}, "--shape loop"),
        ({"serve": "node"}, "--serve node"),
        ({"end": "1"}, "--end"),
        ({"partial": True}, "--partial"),
    ],
)
def test_the_paper_refuses_what_its_model_lacks(options, words):
    assert words in PaperSolver().refusal(posed(PAPER_EXAMPLE, **options).problem)


@both
def test_any_other_solver_that_pulp_finds_will_do(solver):
    others = [name for name in pulp.listSolvers(onlyAvailable=True) if name != "HiGHS"]
    if not others:
        pytest.skip("PuLP finds no solver but HiGHS")
    context = Context(Settings(milp_backend=others[0].lower()))
    for seed in range(8):
        problem = random_problem(random.Random(seed), plain=isinstance(solver, PaperSolver))
        assert_best(problem, solver.solve(problem, context))


def test_a_solver_that_pulp_does_not_find_is_refused():
    with pytest.raises(InputError, match="Did you mean 'HiGHS'"):
        MilpSolver().prepare(Context(Settings(milp_backend="high")))


@both
def test_nothing_is_claimed_once_the_time_is_up(solver):
    assert solver.solve(generated(10), Context(deadline=time.monotonic())).status == "stopped"


def test_a_search_cut_short_inside_highs_is_not_optimal():
    model, _ = paper_model(generated(150))
    assert Backend(Context(deadline=time.monotonic() + 0.05)).run(model).status == "stopped"


@both
@pytest.mark.parametrize("how", ["event", "interrupt"])
def test_a_stop_keeps_what_is_proven(solver, how):
    problem, stop = generated(14), threading.Event()
    optimum = MilpSolver().solve(problem, Context()).lower_bound

    def stop_at_first_bound(progress):
        if progress.lower_bound and not stop.is_set():
            if how == "interrupt":
                raise KeyboardInterrupt
            stop.set()

    solution = solver.solve(problem, Context(progress=stop_at_first_bound, stop=stop))
    assert stop.is_set()
    assert solution.status in ("stopped", "feasible")
    assert 0 < solution.lower_bound <= optimum + 1e-6


@both
def test_a_gap_ends_the_search_without_a_claim_of_optimality(solver):
    for seed in range(20):
        problem = generated(8 if isinstance(solver, PaperSolver) else 20, seed)
        solution = solver.solve(problem, Context(Settings(gap=0.9)))
        assert check_solution(problem, solution) == []
        assert solution.lower_bound >= 0.1 * Route(problem, solution).cost
        if solution.status == "feasible":
            return
    pytest.fail("every search ran to its end")


@both
def test_a_difference_of_a_millionth_counts(solver):
    rng = random.Random(1)
    for _ in range(15):
        problem = random_problem(rng, plain=True)
        edges = (dataclasses.replace(e, cost=1 + rng.randrange(9) * 1e-6) for e in problem.edges)
        problem = dataclasses.replace(problem, edges=tuple(edges))
        assert_best(problem, solver.solve(problem, Context()))


@pytest.mark.parametrize(("writer", "name"), [(LpWriter(), "m.lp"), (MpsWriter(), "m.mps")])
def test_a_model_file_gives_the_true_optimum(writer, name, tmp_path):
    for seed in range(50):
        problem = random_problem(random.Random(seed))
        if max((edge.length for edge in problem.edges), default=0) < 0.01:
            continue
        (tmp_path / name).write_bytes(writer.write(Plan(settings=Settings(), problem=problem)))
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("mip_rel_gap", 0.0)
        assert highs.readModel(str(tmp_path / name)) == highspy.HighsStatus.kOk
        highs.run()
        best = best_score(problem)
        if best is None:
            assert highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible, seed
            continue
        value = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
        cost = sum(edge.cost * round(value[f"x_{e}"]) for e, edge in enumerate(problem.edges))
        assert (round(value["left_out"]), cost) == pytest.approx(best), seed


@pytest.mark.parametrize(
    ("options", "flag"), [({"zones": 2}, "--zones"), ({"travel_weight": 1}, "--travel-weight")]
)
def test_a_model_file_says_what_it_leaves_out(options, flag):
    [remark] = MpsWriter().remarks(Plan(settings=Settings(**options)))
    assert flag in remark.message
    assert list(MpsWriter().remarks(Plan(settings=Settings()))) == []


def test_the_scheduler_of_highs_is_reset_in_the_thread_that_ran_it(monkeypatch):
    calls, run = [], highspy.Highs.run

    def noted(name, call):
        return lambda *arguments: (calls.append((name, threading.get_ident())), call(*arguments))[1]

    monkeypatch.setattr(highspy.Highs, "run", noted("run", run))
    monkeypatch.setattr(
        highspy.Highs, "resetThreadScheduler", noted("reset", lambda *_: None), raising=False
    )
    assert spdp_cad.solve(PAPER_EXAMPLE, solver="milp").length == 25
    threads = [thread for name, thread in calls if name == "run"]
    assert threads and calls == [(name, each) for each in threads for name in ("run", "reset")]

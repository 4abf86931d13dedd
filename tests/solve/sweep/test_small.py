"""The small sweep is exact, and nobody can tell from the line which of the two sweeps ran."""

import dataclasses
import math
import random
import time

import pytest

from spdp_cad.model import Demand, Edge, Problem
from spdp_cad.pipeline.solving import choose_solver, solve_aside
from spdp_cad.settings import Settings
from spdp_cad.solve.sweep import SweepSolver, solver, warm_up
from spdp_cad.solve.sweep.small import sweep as small
from spdp_cad.solve.sweep.small.sweep import SmallSweep
from spdp_cad.stages import Context, Progress
from tests.solve.brute import assert_best, random_problem
from tests.solve.sweep.floors import FAMILIES, floor, repriced, sweep


def answer(solution):
    return dataclasses.replace(solution, statistics={})


def solved(problem, context):
    return choose_solver(problem, context)[1].solve(problem, context)


@pytest.fixture
def loads(monkeypatch):
    """As in a new process. Lists the times that the kernels are asked for."""
    asked = []

    def load(progress):
        asked.append(progress)
        progress(Progress("Compiling", notice=True))

    monkeypatch.setattr(SweepSolver, "_loaded", False)
    monkeypatch.setattr(SweepSolver, "_small_effort", 0)
    monkeypatch.setattr(warm_up, "warm_up", load)
    return asked


def test_it_agrees_with_brute_force_and_with_the_compiled_sweep():
    for seed in range(200):
        problem = random_problem(random.Random(seed))
        solution = SmallSweep.of(problem).run()
        assert_best(problem, solution)
        assert answer(solution) == answer(sweep(problem))


@pytest.mark.parametrize("costs", [[1.0], [0.0], [0.1, 0.2, 1 / 3], [1e-3, 0.7, 2718.28]], ids=str)
@pytest.mark.parametrize("shape", ["path", "loop", "tree"])
def test_both_sweeps_choose_the_same_of_many_equal_lines(shape, costs):
    rng = random.Random(f"{shape}{costs}")
    for family in FAMILIES:
        problem = floor(family, 22, shape=shape, serve=rng.choice(["edge", "node"]))
        problem = dataclasses.replace(repriced(problem, rng, costs), partial=rng.random() < 0.3)
        assert answer(SmallSweep.of(problem).run()) == answer(sweep(problem))


def test_many_small_problems_come_to_load_the_kernels(loads, monkeypatch):
    problem = floor("slicing", 22)
    first = solved(problem, Context())
    assert not loads
    monkeypatch.setattr(solver, "_EFFORT_BEFORE_LOADING", SweepSolver._small_effort - 1)
    assert solve_aside(problem, 60, Context()) == first
    assert not loads
    assert answer(solved(problem, Context())) == answer(first)
    assert loads


def test_a_problem_that_outgrows_it_is_handed_on_with_its_time_whole(loads, monkeypatch):
    problem, now, notices = floor("slicing", 22), time.monotonic, []
    expected = answer(sweep(problem))
    monkeypatch.setattr(small, "_MOST_EFFORT", 10_000)
    monkeypatch.setattr(time, "monotonic", lambda: now() + 1000 * len(loads))
    assert answer(solve_aside(problem, 60, Context(progress=notices.append))) == expected
    assert [notice.activity for notice in notices] == ["Compiling"]


def test_a_large_problem_loads_the_kernels_before_the_clock_starts(loads):
    choose_solver(floor("slicing", 110), Context())
    assert loads


def test_so_does_a_run_that_will_solve_many_side_problems(loads):
    choose_solver(floor("slicing", 12), Context(Settings(zones=2)))
    assert not loads
    choose_solver(floor("slicing", 30), Context(Settings(zones=2)))
    assert loads


def test_no_time_gives_no_verdict(loads):
    assert solved(floor("slicing", 22), Context(deadline=0)).status == "stopped"


@pytest.mark.parametrize("demands", [57, 58])
def test_open_demands_fill_the_key_to_its_last_bit_and_no_further(demands):
    row = Problem(
        nodes=tuple((x, 0) for x in range(4)),
        edges=tuple(Edge(x, x + 1, 1, math.pi - x) for x in range(3)),
        demands=tuple(Demand(str(k), frozenset({0, 2})) for k in range(demands)),
    )
    fitting = SmallSweep.of(row)
    assert (fitting and fitting.run().edges) == ((2,) if demands == 57 else None)

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from spdp_cad.model import Solution
from spdp_cad.solve.sweep import local
from spdp_cad.solve.sweep.network import ProblemArrays
from spdp_cad.solve.verify import check_solution
from tests.solve.brute import random_problem
from tests.solve.sweep.floors import floor, running, sweep


def lines_found(problem, passes):
    """Every line that growing and improving come up with, each checked by the verifier."""
    network = ProblemArrays.of(problem)
    with ThreadPoolExecutor(2) as pool:
        search = local.LocalSearch(network, 10**8, pool, running())
        lines = [line for line in [search.grow()] if line is not None]
        for _ in range(passes if lines else 0):
            search.improve(lines[-1], lines.append)
    for line in lines:
        node = None if len(line.edges) else line.node
        assert check_solution(problem, Solution("feasible", tuple(line.edges.tolist()), node)) == []
    return lines


def test_small_windows_keep_any_line_valid(monkeypatch):
    monkeypatch.setattr(local, "_FIRST_SIZE", 5)
    problems = [random_problem(random.Random(seed)) for seed in range(150)]
    assert sum(bool(lines_found(problem, 2)) for problem in problems if problem.nodes) > 50


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"shape": "loop"},
        {"shape": "tree"},
        {"serve": "node"},
        {"partial": True, "no_perimeter": True},
        {"start": "D3", "end": "D70"},
    ],
    ids=str,
)
def test_windows_come_near_the_optimum(options, monkeypatch):
    monkeypatch.setattr(local, "_FIRST_SIZE", 60)
    problem = floor("slicing", 90, **options)
    values = [line.value for line in lines_found(problem, 3)]
    optimum = ProblemArrays.of(problem).line(np.array(sweep(problem).edges), 0).value
    assert values == sorted(values, reverse=True)
    assert optimum <= values[-1] <= 1.15 * optimum

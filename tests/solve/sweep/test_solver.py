import dataclasses
import math
import os
import subprocess
import sys

import numpy as np
import pytest
from shapely import Polygon, box

import spdp_cad
from spdp_cad.model import Demand, Edge, Problem, Route
from spdp_cad.settings import Settings
from spdp_cad.solve.sweep import SweepSolver, schedule, search, step
from spdp_cad.solve.sweep.frontier import Sweep
from spdp_cad.solve.sweep.moves import list_moves
from spdp_cad.solve.sweep.network import ProblemArrays
from spdp_cad.solve.sweep.relaxation import no_prices
from spdp_cad.solve.verify import check_solution
from spdp_cad.stages import Context
from tests.solve.sweep.floors import floor, running, sweep
from tests.support import SHARED, needs_shared, reference_layout


def wheel(slices):
    """Departments round one hub, so that the frontier is at least half as wide as their number."""
    rim = [
        (math.cos(2 * math.pi * k / slices), math.sin(2 * math.pi * k / slices))
        for k in range(slices)
    ]
    return [Polygon([(0, 0), rim[k - 1], rim[k]]) for k in range(slices)]


@needs_shared
@pytest.mark.parametrize(
    "name", ["slicing-0150-1", "merged-0150-1", "bays-0150-1", "FloorSet-Prime-120"]
)
def test_large_references_are_proven_within_their_bounds(name):
    polygons, reference = reference_layout(next(SHARED.glob(f"layouts/*/{name}.json")))
    result = spdp_cad.solve(polygons, gaps="off", tolerance=1e-5, time_limit=300)
    assert result.status == "optimal"
    assert reference["path"]["lower_bound"] <= result.length <= reference["path"]["length"]


def test_the_gap_ends_the_search_on_the_same_line_whatever_the_threads():
    problem = floor("slicing", 400)
    one, two = (sweep(problem, gap=0.06, threads=threads) for threads in (1, 2))
    assert one.edges == two.edges
    assert one.status == "feasible"
    assert one.statistics["windows"] > 0
    assert check_solution(problem, one) == []
    assert one.lower_bound >= 0.94 * Route(problem, one).cost


def test_little_memory_narrows_the_search_and_claims_no_proof(monkeypatch):
    monkeypatch.setattr(search, "_FRUITLESS_ROUNDS", 1)
    problem, findings = floor("slicing", 200), []
    narrow = SweepSolver().solve(problem, Context(Settings(memory_limit="1MB"), findings.append))
    assert narrow.status == "feasible"
    assert [finding.code for finding in findings] == ["memory-limit"]
    assert narrow.lower_bound <= sweep(problem).lower_bound <= Route(problem, narrow).cost


def test_ctrl_c_gives_the_best_line_so_far():
    def interrupt_once_found(progress):
        if progress.cost is not None:
            raise KeyboardInterrupt

    problem, context = floor("bays", 480), Context(progress=interrupt_once_found)
    solution = SweepSolver().solve(problem, context)
    assert solution.status == "feasible"
    assert context.stop.is_set()
    assert check_solution(problem, solution) == []


def test_no_time_gives_no_verdict():
    solution = SweepSolver().solve(floor("bays", 480), Context(deadline=0))
    assert (solution.status, solution.edges) == ("stopped", ())


def test_a_frontier_of_several_words_is_exact():
    results = [spdp_cad.solve(wheel(40), solver=solver) for solver in ("sweep", "milp")]
    assert results[0].statistics["frontier_width"] >= 20
    assert results[0].status == "optimal"
    assert results[0].length == pytest.approx(results[1].length)


def test_a_frontier_too_wide_for_a_state_is_not_swept():
    network = ProblemArrays.of(spdp_cad.inspect(wheel(260), tolerance=1e-9).problem)
    moves = list_moves(network)
    hub_first = np.argsort(-network.incident.sizes(), kind="stable")
    too_wide = Sweep(network, moves, hub_first, no_prices(network, moves))
    assert too_wide.width > schedule.WIDEST_FRONTIER
    assert too_wide.run(network.ceiling, 1000, running())[:3] == (None, 0.0, 0)


def test_a_tree_at_a_hub_goes_to_another_solver():
    result = spdp_cad.solve(wheel(12), shape="tree")
    assert (result.solver, result.status) == ("milp", "optimal")


def test_a_long_corridor_is_proven():
    rooms = [box(3 * k, y, 3 * k + 3, y + 5) for k in range(600) for y in (0, 5)]
    result = spdp_cad.solve(rooms)
    assert (result.status, result.length) == ("optimal", 1800)


def test_three_kept_lanes_at_a_node_are_no_path():
    star = Problem(
        nodes=((0, 0), (1, 0), (0, 1), (-1, 0)),
        edges=tuple(Edge(0, tip, 1, 1) for tip in (1, 2, 3)),
        demands=tuple(Demand(f"lane {k}", frozenset({k}), department=False) for k in range(3)),
    )
    assert sweep(star).status == "infeasible"
    assert sweep(dataclasses.replace(star, shape="tree")).edges == (0, 1, 2)


def test_no_problem_compiles_a_kernel_a_second_time():
    SweepSolver().prepare(Context())
    kernels = [
        kernel
        for name, module in sys.modules.items()
        if name.startswith("spdp_cad.solve.sweep.")
        for kernel in vars(module).values()
        if hasattr(kernel, "py_func")
    ]
    warm = [len(kernel.signatures) for kernel in kernels]
    for shape in ("path", "loop", "tree"):
        sweep(floor("merged", 60, shape=shape))
    sweep(floor("slicing", 200))
    assert len(step.sweep.signatures) == 1
    assert [len(kernel.signatures) for kernel in kernels] == warm


def test_a_compile_is_announced(tmp_path):
    script = (
        "import sys; from spdp_cad.solve.sweep.warm_up import warm_up; "
        "warm_up(lambda progress: sys.exit(f'{progress.notice} {progress.activity}'))"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True
    )
    assert done.stderr.startswith("True Compiling for")


def test_a_partial_loop_that_leaves_nothing_out_is_proven_like_a_whole_one():
    whole = floor("merged", 110, shape="loop")
    partial = dataclasses.replace(whole, partial=True, demands=(*whole.demands, Demand("no edge")))
    expected, found = sweep(whole), sweep(partial)
    assert (found.status, found.lower_bound) == ("optimal", expected.lower_bound)
    assert found.statistics["states"] <= 2 * expected.statistics["states"]

"""The check for solvers: small problems of every form, whose optima are known."""

from __future__ import annotations

import dataclasses
import math
import time
from collections.abc import Iterator
from typing import Any

from spdp_cad.api import inspect
from spdp_cad.model import Problem, Route, Solution
from spdp_cad.solve.verify import check_solution
from spdp_cad.stages import Solver
from spdp_cad.testing.cases import CROSSING, ISLANDS, PAPER_EXAMPLE, case, context_of, require

_NO_LINE = math.inf
_SECONDS_FOR_A_CASE = 30
_ROUNDING = 1e-6


def check_solver(solver: Solver, /, **options: Any) -> None:
    """Each line that it gives is valid, and each claim and bound true, also with no time left.

    It may refuse any problem, but must find a line for at least one.

    Args:
        solver: An instance of the plugin.
        **options: The settings that it runs under, as for `spdp_cad.solve`.

    Raises:
        AssertionError: It breaks the rule that the message names.
    """
    context = context_of(options)
    if hasattr(solver, "prepare"):
        solver.prepare(context)
    found = False
    for name, problem, optimum in _problems():
        with case(name):
            refusal = solver.refusal(problem)
            if refusal is not None:
                require(isinstance(refusal, str) and refusal, "a refusal is None or says of what")
                continue
            timed = dataclasses.replace(context, deadline=time.monotonic() + _SECONDS_FOR_A_CASE)
            solution = solver.solve(problem, timed)
            _check_claims(problem, solution, optimum)
            if solution.status == "optimal":
                again = solver.solve(problem, timed)
                require(
                    (set(again.edges), again.node) == (set(solution.edges), solution.node),
                    "the same problem gives the same line",
                )
            found = found or solution.found
        with case(f"{name}, with no time left"):
            late = dataclasses.replace(context, deadline=time.monotonic())
            _check_claims(problem, solver.solve(problem, late), optimum)
    require(found, "The solver found a line for none of the problems.")


def _problems() -> Iterator[tuple[str, Problem, float]]:
    cases: list[tuple[str, Any, dict[str, Any], float]] = [
        ("the paper's example", PAPER_EXAMPLE, {}, 25),
        ("a loop", PAPER_EXAMPLE, {"shape": "loop"}, 60),
        ("a tree", PAPER_EXAMPLE, {"shape": "tree"}, 25),
        ("service at nodes", PAPER_EXAMPLE, {"serve": "node"}, 15),
        ("edges that are chains", PAPER_EXAMPLE, {"edges": "chain"}, 30),
        ("a given start", PAPER_EXAMPLE, {"start": "20,0"}, 35),
        ("a given end", PAPER_EXAMPLE, {"end": "20,0"}, 35),
        ("a path of one node", CROSSING, {"serve": "node"}, 0),
        ("islands", ISLANDS, {}, _NO_LINE),
        ("a partial path on islands", ISLANDS, {"partial": True}, 25),
    ]
    for name, polygons, options, optimum in cases:
        problem = inspect(polygons, gaps="off", **options).problem
        assert problem is not None
        yield name, problem, optimum
        if polygons is PAPER_EXAMPLE and not options:
            built = [dataclasses.replace(e, cost=0.0) if e.perimeter else e for e in problem.edges]
            yield "edges that cost nothing", dataclasses.replace(problem, edges=tuple(built)), 0


def _check_claims(problem: Problem, solution: Solution, optimum: float) -> None:
    require(
        isinstance(solution, Solution)
        and solution.status in ("optimal", "feasible", "infeasible", "stopped"),
        "a solver returns a Solution that is optimal, feasible, infeasible or stopped",
    )
    if solution.status == "infeasible":
        require(optimum == _NO_LINE, "'infeasible' is a proof, but a line exists")
        return
    if solution.found:
        faults = check_solution(problem, solution)
        require(not faults, "the line is not valid: " + " ".join(fault.message for fault in faults))
    if solution.status == "optimal":
        cost = Route(problem, solution).cost
        require(
            abs(cost - optimum) <= _ROUNDING,
            f"'optimal' is a proof, but the line costs {cost:g} and the best {optimum:g}",
        )
    bound = solution.lower_bound or 0.0
    require(bound <= optimum + _ROUNDING, f"the bound {bound:g} exceeds the optimum {optimum:g}")

"""Choosing a solver, and believing nothing that it says unchecked."""

from __future__ import annotations

import dataclasses
import time

from spdp_cad import plugins
from spdp_cad.errors import Finding, InputError, VerificationError
from spdp_cad.model import Plan, Problem, Route, Solution
from spdp_cad.pipeline.contracts import breach
from spdp_cad.solve.verify import check_routes, check_solution
from spdp_cad.stages import Context, Progress, Solver

_FASTEST_FIRST = ("sweep", "milp")
_SECONDS_TO_REFUTE = 2.0


def choose_solver(
    problem: Problem, context: Context, *, aside: bool = False
) -> tuple[plugins.Plugin, Solver]:
    """The solver that was asked for, or the fastest that supports the problem, ready to run."""
    asked = context.settings.solver
    for name in _FASTEST_FIRST if asked.lower() == "auto" else (asked,):
        plugin = plugins.find("solver", name)
        solver = plugin.create(context.settings)
        with plugin.blamed():
            refusal = solver.refusal(problem)
            if refusal is None:
                if plugin.built_in and hasattr(solver, "prepare_for"):
                    solver.prepare_for(problem, context, aside=aside)
                elif hasattr(solver, "prepare"):
                    solver.prepare(context)
                return plugin, solver
    raise InputError(
        "solver-unsupported", f"The solver '{asked}' does not support {refusal}. Use --solver auto."
    )


def checked_solution(problem: Problem, solution: object, solver: plugins.Plugin) -> Solution:
    """The solution once it has passed the verifier, its bound tidied of rounding."""
    statuses = ("optimal", "feasible", "infeasible", "stopped")
    if not isinstance(solution, Solution) or solution.status not in statuses:
        raise breach(solver, f"returned no Solution with a status of {', '.join(statuses)}")
    if solution.status == "infeasible":
        return Solution("infeasible", statistics=solution.statistics)
    if solution.status == "stopped":
        return dataclasses.replace(solution, edges=(), node=None)
    _refuse(check_solution(problem, solution), solver)
    cost = Route(problem, solution).cost
    bound = cost if solution.status == "optimal" else min(solution.lower_bound or 0.0, cost)
    return dataclasses.replace(solution, lower_bound=bound)


def solve_aside(problem: Problem, seconds: float, run: Context) -> Solution:
    """Solve a side problem in silence, with whichever of our solvers supports it."""
    if problem.shape == "network":
        from spdp_cad.flow.network.designer import any_network

        return any_network(problem)

    def notices_only(progress: Progress) -> None:
        if progress.notice:
            run.progress(progress)

    quiet = Context(run.settings.replace(solver="auto"), progress=notices_only, stop=run.stop)
    plugin, solver = choose_solver(problem, quiet, aside=True)
    with plugin.blamed():
        context = dataclasses.replace(quiet, deadline=time.monotonic() + seconds)
        solution = solver.solve(problem, context)
    return checked_solution(problem, solution, plugin)


def solve_network(plan: Plan, context: Context) -> Solution:
    """A network is for flows, which no solver plugin knows of, so it has a search of its own."""
    from spdp_cad.flow.network.designer import design_network

    assert plan.problem is not None
    asked = context.settings.solver
    if asked.lower() not in ("auto", "milp"):
        message = f"The solver '{asked}' does not support --shape network. Use --solver auto."
        raise InputError("solver-unsupported", message)
    solution = design_network(plan, context, lambda line, s: solve_aside(line, s, context))
    if solution.found:
        _refuse(check_solution(plan.problem, solution), "search for a network")
    return solution


def doubt_infeasible(problem: Problem, solver: plugins.Plugin, context: Context) -> None:
    """Another's proof that there is no line cannot be checked, but any line refutes it."""
    free = tuple(dataclasses.replace(edge, cost=0.0) for edge in problem.edges)
    seconds = min(_SECONDS_TO_REFUTE, context.seconds_left)
    if solve_aside(dataclasses.replace(problem, edges=free), seconds, context).found:
        raise VerificationError(
            "verification-failed",
            f"The {solver} says that there is no {problem.shape}, but there is one. Use "
            "--solver auto, and report this to its authors.",
        )


def verify_routes(before: Plan, after: Plan, analyser: plugins.Plugin) -> None:
    """Check an analyser's routes against the problem as it was posed."""
    if after.routes is not before.routes and after.routes:
        assert before.problem is not None
        _refuse(check_routes(before.problem, after.routes), analyser)


def verify_site(plan: Plan) -> list[Finding]:
    """Check the lines once more on the geometry, apart from how they were posed.

    A fault is raised. What is valid but worth a warning comes back.
    """
    if plan.settings.on_floor:
        from spdp_cad.lanes.check import check_lanes as check
    else:
        from spdp_cad.lanes.rules.recheck import check_site as check

    findings = check(plan)
    if plan.settings.shape == "network":
        from spdp_cad.solve.directions import check_travel

        findings = [*findings, *check_travel(plan)]
    _refuse([each for each in findings if each.severity == "error"], f"solver '{plan.solver}'")
    return findings


def _refuse(faults: list[Finding], author: plugins.Plugin | str) -> None:
    if faults:
        raise VerificationError(
            "verification-failed",
            f"The path from the {author} failed the check, so nothing was written. "
            + " ".join(fault.message for fault in faults[:3]),
            location=faults[0].location,
            departments=faults[0].departments,
        )

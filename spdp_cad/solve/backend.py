"""Running a PuLP model, alike under PuLP 3 and 4, and believing only what was proven."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any, Literal

import highspy
import pulp

from spdp_cad.errors import InputError
from spdp_cad.stages import Context
from spdp_cad.text import listing, suggestion

Values = Mapping[str, float]
"""The value of each variable, by its name."""

_LARGEST_COST = 2**10
_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class ModelOutcome:
    """`bound` is proven, and is the objective where the status is optimal."""

    status: Literal["optimal", "infeasible", "stopped"]
    values: Values | None = None
    bound: float = 0.0


@dataclass(frozen=True)
class Watcher:
    """Follows an integer search. Only HiGHS calls it, from a thread of its own."""

    found: Callable[[Values], None]
    enough: Callable[[float], bool]
    """Is told the bound so far, and says whether to stop."""


def cost_scale(costs: Iterable[float]) -> float:
    """A factor that suits costs to the solvers' absolute tolerances. A power of two is exact."""
    _, exponent = math.frexp(max(costs, default=0.0))
    return math.ldexp(_LARGEST_COST, -exponent)


def backend_name(asked: str) -> str:
    """PuLP's name for the solver that --milp-backend asks for, in any letter case."""
    if asked.casefold() == "highs":
        return "HiGHS"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        installed: list[str] = pulp.listSolvers(onlyAvailable=True)
    for name in installed:
        if name.casefold() == asked.casefold():
            return name
    raise InputError(
        "unknown-backend",
        f"PuLP finds no solver '{asked}' for --milp-backend. It finds {listing(installed)}."
        + suggestion(asked, installed),
    )


class Backend:
    """Minimises models whose objective is never negative, within the run's time limit."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self.name = backend_name(context.settings.milp_backend)

    def run(
        self, model: pulp.LpProblem, *, relaxed: bool = False, watcher: Watcher | None = None
    ) -> ModelOutcome:
        """Solve to a gap of zero. `relaxed` drops integrality."""
        seconds = self._context.seconds_left
        if seconds == 0:
            return ModelOutcome("stopped")
        options: dict[str, Any] = {"msg": False, "mip": not relaxed}
        if self.name == "HiGHS":
            solver = _Highs(self._context, watcher, **options)
            model.solve(solver)
            return solver.outcome
        if math.isfinite(seconds):
            options["timeLimit"] = math.ceil(seconds)
        with warnings.catch_warnings():
            # Some backends cannot relax, and warn of it. Their optimum is a bound all the same.
            warnings.simplefilter("ignore")
            return self._outcome(model, model.solve(self._exact_solver(options)))

    def _exact_solver(self, options: dict[str, Any]) -> Any:
        try:
            return pulp.getSolver(self.name, gapRel=0.0, **options)
        except TypeError:  # Those that take no gap, such as GLPK, have a gap of zero.
            return pulp.getSolver(self.name, **options)

    def _outcome(self, model: pulp.LpProblem, answer: Any) -> ModelOutcome:
        # PuLP 3 returns a status, and calls a search that hit its limit "optimal" or even
        # "infeasible". PuLP 4 returns statistics. Neither is believed once the time is up.
        if hasattr(answer, "has_solution"):
            found = answer.has_solution
            optimal, infeasible = (answer.status.name == name for name in ("Optimal", "Infeasible"))
        else:
            optimal = model.sol_status == pulp.LpSolutionOptimal
            found = optimal or model.sol_status == pulp.LpSolutionIntegerFeasible
            infeasible = answer == pulp.LpStatusInfeasible
        values = {variable.name: variable.varValue or 0.0 for variable in model.variables()}
        in_time = self._context.seconds_left > 0
        if optimal and in_time:
            objective = sum(cost * values[each.name] for each, cost in model.objective.items())
            return ModelOutcome("optimal", values, objective)
        if infeasible and in_time:
            return ModelOutcome("infeasible")
        return ModelOutcome("stopped", values if found else None)


class _Highs(pulp.HiGHS):  # type: ignore[misc]
    """PuLP's interface to HiGHS, made to stop on request and to tell its true status."""

    def __init__(self, context: Context, watcher: Watcher | None, **options: Any) -> None:
        threads = context.settings.threads or 1
        super().__init__(gapRel=0.0, gapAbs=0.0, threads=threads, **options)
        self._context, self._watcher = context, watcher
        self._names: list[str] = []
        self._raised: BaseException | None = None
        self.outcome = ModelOutcome("stopped")

    def callSolver(self, lp: pulp.LpProblem, **_: Any) -> None:  # noqa: N802
        highs = lp.solverModel
        self._names = [variable.name for variable in lp.variables()]
        highs.setOptionValue("time_limit", self._context.seconds_left)
        highs.cbSimplexInterrupt.subscribe(self._check_stop)
        highs.cbMipInterrupt.subscribe(self._guarded(self._check_search))
        highs.cbMipSolution.subscribe(self._guarded(self._pass_solution))
        # In a thread, so that Ctrl-C reaches Python while HiGHS is at work.
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(_run_and_release, highs)
            while not running.done():
                try:
                    wait([running], _POLL_SECONDS)
                except KeyboardInterrupt:
                    self._context.stop.set()
            running.result()
        if self._raised is not None:
            raise self._raised
        self.outcome = self._outcome(highs)

    def _guarded(self, callback: Callable[[Any], None]) -> Callable[[Any], None]:
        """Keep what a callback raises, which HiGHS would swallow."""

        def call(event: Any) -> None:
            try:
                callback(event)
            except BaseException as error:
                self._raised = error

        return call

    def _pass_solution(self, event: Any) -> None:
        if self._watcher is not None:
            self._watcher.found(self._named(event.data_out.mip_solution))

    def _check_stop(self, event: Any) -> None:
        if self._context.stop.is_set():
            event.interrupt()

    def _check_search(self, event: Any) -> None:
        bound = event.data_out.mip_dual_bound
        enough = self._watcher is not None and self._watcher.enough(_proven(bound))
        if enough or self._raised is not None or self._context.seconds_left == 0:
            event.interrupt()

    def _named(self, values: Iterable[float]) -> Values:
        return dict(zip(self._names, map(float, values), strict=True))

    def _outcome(self, highs: Any) -> ModelOutcome:
        status, info = highs.getModelStatus(), highs.getInfo()
        statuses = highspy.HighsModelStatus
        if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
            return ModelOutcome("infeasible")
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        values = self._named(highs.getSolution().col_value) if found else None
        if status == statuses.kOptimal and found:
            return ModelOutcome("optimal", values, info.objective_function_value)
        if status not in (statuses.kTimeLimit, statuses.kInterrupt):
            raise RuntimeError(f"HiGHS ended with: {highs.modelStatusToString(status)}")
        return ModelOutcome("stopped", values, _proven(info.mip_dual_bound) if self.mip else 0.0)


def _run_and_release(highs: Any) -> None:
    """As highspy's own threads do, against a deadlock on Windows when the thread ends."""
    try:
        highs.run()
    finally:
        # The older name, which later releases of highspy keep beside the new.
        reset = getattr(highs, "resetThreadScheduler", None) or highs.resetGlobalScheduler
        reset(False)


def _proven(bound: float) -> float:
    return max(bound, 0.0) if math.isfinite(bound) else 0.0

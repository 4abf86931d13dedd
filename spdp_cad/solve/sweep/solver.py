"""The plugin, which chooses between the small sweep and the compiled search."""

from __future__ import annotations

import collections
import dataclasses
import time

from spdp_cad.model import Problem, Solution
from spdp_cad.solve.sweep.small.sweep import SmallSweep
from spdp_cad.stages import Context

# A tree has a move for every subset of a node's edges.
WIDEST_BRANCHING = 10
# The small sweep's effort in about twice the time that the compiled search takes to load.
_EFFORT_BEFORE_LOADING = 25_000_000
# Up to here, zones and joint design lose less without the compiled search than it takes to compile.
_FEW_DEMANDS = 24


class SweepSolver:
    """The frontier sweep: exact and fastest, with a good line early on any size."""

    # Of the whole process, since the kernels are loaded once: many small problems repay that too.
    _loaded = False
    _small_effort = 0

    def __init__(self) -> None:
        self._small: SmallSweep | None = None

    def refusal(self, problem: Problem) -> str | None:
        if problem.shape == "tree":
            degrees = collections.Counter(
                node for edge in problem.edges for node in (edge.u, edge.v)
            )
            if max(degrees.values(), default=0) > WIDEST_BRANCHING:
                return f"trees where more than {WIDEST_BRANCHING} edges meet in a node"
        return None

    def prepare(self, context: Context) -> None:
        from spdp_cad.solve.sweep import supervisor  # noqa: F401 (loaded before the clock starts)
        from spdp_cad.solve.sweep.warm_up import warm_up

        warm_up(context.progress)
        SweepSolver._loaded = True

    def prepare_for(self, problem: Problem, context: Context, *, aside: bool) -> None:
        """Like `prepare`, but spares a small problem the kernels. It gets the same line either way.

        A side problem does not load them just to be faster, since the run's clock is ticking.
        """
        settings = context.settings
        redesigned = settings.zones > 1 or settings.travel_weight
        many_to_come = redesigned and len(problem.demands) > _FEW_DEMANDS
        many_solved = SweepSolver._small_effort > _EFFORT_BEFORE_LOADING
        repaid = (many_to_come or many_solved) and not aside
        # With --gap the compiled search may end on a longer line, so it has to be that one always.
        if not (SweepSolver._loaded or repaid or settings.gap):
            self._small = SmallSweep.of(problem)
        if self._small is None:
            self.prepare(context)

    def solve(self, problem: Problem, context: Context) -> Solution:
        small, self._small = self._small, None
        if small is not None:
            if context.seconds_left == 0:
                return Solution("stopped", lower_bound=0.0)
            started = time.monotonic()
            solution = small.run()
            SweepSolver._small_effort += small.effort
            if solution is not None:
                return solution
            self.prepare(context)
            deadline = context.deadline + time.monotonic() - started
            context = dataclasses.replace(context, deadline=deadline)
        from spdp_cad.solve.sweep.supervisor import search_compiled

        return search_compiled(problem, context)

"""The strong integer model, solved through PuLP."""

from __future__ import annotations

from spdp_cad.model import Problem, Solution
from spdp_cad.solve.backend import backend_name
from spdp_cad.solve.milp.search import CutSearch
from spdp_cad.stages import Context


class MilpSolver:
    """The strong integer model with connectivity cuts, on HiGHS or any solver that PuLP finds."""

    def refusal(self, problem: Problem, /) -> str | None:
        return None

    def prepare(self, context: Context, /) -> None:
        backend_name(context.settings.milp_backend)

    def solve(self, problem: Problem, context: Context, /) -> Solution:
        if not problem.nodes:
            return Solution("infeasible")
        return CutSearch(problem, context).run()

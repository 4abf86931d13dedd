"""Asking whether a problem has any line at all, within a budget of time."""

from __future__ import annotations

import dataclasses
import time

from spdp_cad.model import Problem, Solution
from spdp_cad.stages import AnalysisContext

# One hard question must leave time for the others.
_SHARE_FOR_ONE = 1 / 3


class Trials:
    def __init__(self, context: AnalysisContext, seconds: float) -> None:
        self.context = context
        self.undecided = False
        """Whether any trial has run out of time."""
        self._deadline = time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return max(0.0, min(self._deadline - time.monotonic(), self.context.seconds_left))

    def solve(self, problem: Problem) -> Solution:
        """With every edge free, the first line found is the best, and ends the search."""
        solution = Solution("stopped")
        if self.seconds_left > 0:
            free = tuple(dataclasses.replace(edge, cost=0.0) for edge in problem.edges)
            question = dataclasses.replace(problem, edges=free)
            solution = self.context.solve(question, _SHARE_FOR_ONE * self.seconds_left)
        self.undecided |= solution.status == "stopped"
        return solution

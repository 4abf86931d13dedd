"""The anytime search: a line early, then better lines and higher bounds until they meet."""

from __future__ import annotations

from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from spdp_cad.solve.sweep.local import LocalSearch
from spdp_cad.solve.sweep.network import Line, ProblemArrays
from spdp_cad.solve.sweep.prover import Prover
from spdp_cad.solve.sweep.seed import reachable

# Up to this many nodes, the prover's first rounds beat windows, and usually end the search.
_SMALL = 700
_ROUNDS_ALONE = 4
_QUICK_ROUNDS = 3
# In a turn, the windows stop after so many passes without a gain.
_IDLE_PASSES = 2
# Past the memory limit no proof is in sight: give up after this many rounds that gain nothing.
_FRUITLESS_ROUNDS = 4


class SweepSearch:
    """Another thread may read `line` and `bound` at any time, and set `halt[0]` to end the search.

    Every decision rests on counts and never on the clock, so a search that ends by itself always
    ends on the same line.
    """

    def __init__(
        self,
        network: ProblemArrays,
        gap: float,
        memory: int,
        threads: int,
        line: Line | None = None,
    ) -> None:
        self.halt = np.zeros(1, np.int64)
        self.line = line
        self._network, self._gap, self._memory, self._threads = network, gap, memory, threads
        self._prover: Prover | None = None
        self._local: LocalSearch | None = None
        self._hopeless = False

    @property
    def value(self) -> float:
        return self._network.ceiling if self.line is None else self.line.value

    @property
    def bound(self) -> float:
        if self._hopeless:
            return self._network.ceiling
        return self._prover.bound if self._prover else 0.0

    @property
    def proven(self) -> bool:
        """The line is optimal or, if there is none, none exists."""
        return self._network.unbeatable(self.value, self.bound)

    @property
    def cost(self) -> float | None:
        return None if self.line is None else float(self._network.cost[self.line.edges].sum())

    @property
    def cost_bound(self) -> float:
        """The bound on the cost of lines that meet as many demands as this one."""
        line = self.line
        penalties = 0.0 if line is None else line.value - self._network.cost[line.edges].sum()
        return max(0.0, float(self._network.rounded_up(self.bound) - penalties))

    @property
    def out_of_memory(self) -> bool:
        return self._prover is not None and self._prover.out_of_memory

    def statistics(self) -> dict[str, int]:
        return {
            "frontier_width": self._prover.width if self._prover else 0,
            "states": self._prover.states if self._prover else 0,
            "windows": self._local.windows if self._local else 0,
        }

    def sequel(self) -> SweepSearch | None:
        """Once a partial line leaves nothing out, the same search with no penalties.

        Its optimum is the same, and its relaxation far stronger.
        """
        if self.line is None or self.proven or not self._network.can_harden(self.line):
            return None
        hard = self._network.hardened()
        line = hard.line(self.line.edges, self.line.node)
        return SweepSearch(hard, self._gap, self._memory, self._threads, line)

    def run(self) -> None:
        network = self._network
        if not network.size:
            self._hopeless = True
            return
        prover = self._prover = Prover(network, 3 * self._memory // 4, self.halt)
        alone = _ROUNDS_ALONE if network.size <= _SMALL else 0
        while not self._done(self.bound):
            if prover.rounds == min(alone, 1) and self.line is None:
                self._hopeless = not reachable(network).any()
            if prover.rounds == alone or self._hopeless:
                break
            self._offer(prover.round(self.value))
        if self._done(self.bound):
            return
        with ThreadPoolExecutor(self._threads, "spdp-sweep") as pool:
            try:
                self._alternate(prover, pool)
            finally:
                self.halt[0] = 1

    def _alternate(self, prover: Prover, pool: Executor) -> None:
        """Each turn, the prover works beside the windows, from the turn's first line."""
        local = self._local = LocalSearch(self._network, self._memory // 32, pool, self.halt)
        fruitless = 0
        while not self._done(self.bound) and fruitless < _FRUITLESS_ROUNDS:
            if self.line is None:
                self._offer(local.grow())
            value, bound = self.value, self.bound
            # Windows that still gain get as much work as the prover's round will take.
            enough, idle = local.effort + prover.next_effort, 0
            proving = pool.submit(self._prove, prover, value)
            while self.line is not None and idle < _IDLE_PASSES:
                before = self.line
                local.improve(before, self._offer)
                if self._done(bound):
                    return
                if local.effort >= enough:
                    break
                idle = idle + 1 if self.line is before else 0
            self._offer(proving.result())
            fruitless = fruitless + 1 if prover.out_of_memory and self.value == value else 0

    def _prove(self, prover: Prover, to_beat: float) -> Line | None:
        """The next round, or all of the quick first ones."""
        best = prover.round(to_beat)
        while prover.rounds < _QUICK_ROUNDS:
            best = prover.round(best.value if best else to_beat) or best
        if self._network.unbeatable(to_beat, prover.bound):
            # The windows have nothing left to find.
            self.halt[0] = 1
        return best

    def _offer(self, line: Line | None) -> None:
        if line is not None and line.value < self.value:
            self.line = line

    def _done(self, bound: float) -> bool:
        if self.halt[0] or self._network.unbeatable(self.value, bound):
            return True
        if self.line is not None and self._network.can_harden(self.line):
            return True
        cost = self.cost
        return cost is not None and self._gap > 0 and self.value - bound <= self._gap * cost

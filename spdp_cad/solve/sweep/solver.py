"""The plugin: runs the search in a thread, and keeps the clock, the display and Ctrl-C."""

from __future__ import annotations

import collections
import os
from concurrent.futures import ThreadPoolExecutor, wait

from spdp_cad.errors import Finding
from spdp_cad.model import Problem, Solution
from spdp_cad.solve.sweep.moves import WIDEST_BRANCHING
from spdp_cad.solve.sweep.network import ProblemArrays
from spdp_cad.solve.sweep.search import SweepSearch
from spdp_cad.solve.sweep.warm_up import warm_up
from spdp_cad.stages import Context, Progress

_POLL_SECONDS = 0.05
# The interpreter, the libraries and the compiled code, which the memory limit has to cover too.
_BASE_MEMORY = 300 * 10**6
_MEMORY_A_NODE = 20_000


class SweepSolver:
    """The frontier sweep: exact and fastest, with a good line early on any size."""

    def refusal(self, problem: Problem) -> str | None:
        if problem.shape == "tree":
            degrees = collections.Counter(
                node for edge in problem.edges for node in (edge.u, edge.v)
            )
            if max(degrees.values(), default=0) > WIDEST_BRANCHING:
                return f"trees where more than {WIDEST_BRANCHING} edges meet in a node"
        return None

    def prepare(self, context: Context) -> None:
        warm_up(context.progress)

    def solve(self, problem: Problem, context: Context) -> Solution:
        settings = context.settings
        taken = _BASE_MEMORY + _MEMORY_A_NODE * len(problem.nodes)
        memory = max(settings.memory_limit - taken, settings.memory_limit // 10)
        threads = settings.threads or min(2, os.cpu_count() or 1)
        search = SweepSearch(ProblemArrays.of(problem), settings.gap, memory, threads)
        _supervise(search, context)
        if context.seconds_left > 0 and (sequel := search.sequel()):
            search = sequel
            _supervise(search, context)
        if search.out_of_memory and not search.proven:
            message = "The search was narrowed to fit --memory-limit. More memory may give a proof."
            context.report(Finding("memory-limit", message, "info"))
        return _solution(search)


def _supervise(search: SweepSearch, context: Context) -> None:
    with ThreadPoolExecutor(1, "spdp-search") as pool:
        running = pool.submit(search.run)
        try:
            while (left := context.seconds_left) > 0:
                if wait([running], min(_POLL_SECONDS, left)).done:
                    break
                context.progress(Progress("Searching", search.cost, search.cost_bound))
        except KeyboardInterrupt:
            context.stop.set()
        finally:
            search.halt[0] = 1
        running.result()


def _solution(search: SweepSearch) -> Solution:
    line, statistics = search.line, search.statistics()
    if line is None:
        if search.proven:
            return Solution("infeasible", statistics=statistics)
        return Solution("stopped", lower_bound=search.cost_bound, statistics=statistics)
    return Solution(
        "optimal" if search.proven else "feasible",
        tuple(line.edges.tolist()),
        None if len(line.edges) else line.node,
        search.cost if search.proven else search.cost_bound,
        statistics,
    )

"""Running the compiled search in a thread, while keeping the clock, the display and Ctrl-C."""

from __future__ import annotations

import dataclasses
import os
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from spdp_cad.errors import Finding
from spdp_cad.model import Problem, Route, Solution
from spdp_cad.solve.sweep.network import ProblemArrays, prohibitive
from spdp_cad.solve.sweep.search import SweepSearch
from spdp_cad.solve.sweep.small.ties import best_node, is_small, nudged_costs
from spdp_cad.stages import Context, Progress

_POLL_SECONDS = 0.05
# The interpreter, the libraries and the compiled code, which the memory limit has to cover too.
_BASE_MEMORY = 300 * 10**6
_MEMORY_A_NODE = 20_000
_ROUNDING = 1e-14


class _NudgedArrays(ProblemArrays):
    """Fine enough to tell apart lines that differ only by their nudges."""

    @property
    def tolerance(self) -> float:
        return _ROUNDING * self.ceiling


def search_compiled(problem: Problem, context: Context) -> Solution:
    """A small problem ends on the line that the small sweep would find."""
    if not is_small(problem):
        return _search(ProblemArrays.of(problem), context)
    arrays, costs = _NudgedArrays.of(problem), np.array(nudged_costs(problem))
    penalty = np.where(np.isinf(arrays.penalty), np.inf, prohibitive(costs))
    found = _search(dataclasses.replace(arrays, cost=costs, penalty=penalty), context)
    if found.status == "optimal":
        node = None if found.edges else best_node(problem)
        return dataclasses.replace(found, node=node, lower_bound=Route(problem, found).cost)
    if found.lower_bound is None:
        return found
    nudges = float((costs - arrays.cost).sum())
    return dataclasses.replace(found, lower_bound=max(0.0, found.lower_bound - nudges))


def _search(arrays: ProblemArrays, context: Context) -> Solution:
    settings = context.settings
    taken = _BASE_MEMORY + _MEMORY_A_NODE * arrays.size
    memory = max(settings.memory_limit - taken, settings.memory_limit // 10)
    threads = settings.threads or min(2, os.cpu_count() or 1)
    search = SweepSearch(arrays, settings.gap, memory, threads)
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

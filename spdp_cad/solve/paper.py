"""The published model, with its cycles forbidden as they turn up.

Zanjirani Farahani and Hamzeei, "An Optimal Algorithm for Finding Bidirectional Shortest Path
Design Problem in a Block Layout". A virtual node is joined to every node at no cost, and its two
chosen edges mark the ends of the path. With a binary x(e) for each real and virtual edge:

    minimise    sum of length(e) x(e)                                                     (1)
    such that   sum of x(e) over the edges of d  >= 1        for each department d        (2)
                sum of x(e) over the edges at v  <= 2        for each node v              (3)
                sum of x(f) over the others at v >= x(e)     for each edge e at a node v  (4)
                sum of x(e) over virtual edges   == 2                                     (5)
                sum of x(e) over the edges of C  <= |C| - 1  for each cycle C             (6)

Rows (1) to (5) give one path and perhaps some cycles. Solve, add (6) for those, and solve again.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import networkx as nx
import pulp

from spdp_cad.model import Problem, Solution, Status
from spdp_cad.solve.backend import Backend, Values, Watcher, backend_name, cost_scale
from spdp_cad.stages import Context, Progress


class PaperSolver:
    """The published integer model and its lazy cycle cuts. Slow, and there to be read."""

    def refusal(self, problem: Problem, /) -> str | None:
        unsupported = {
            f"--shape {problem.shape}": problem.shape != "path",
            "--serve node": any(demand.nodes for demand in problem.demands),
            "--start or --end": problem.start is not None or problem.end is not None,
            "--partial": problem.partial,
            "a problem with nothing to serve": not problem.demands,
        }
        return ", ".join(what for what, asked in unsupported.items() if asked) or None

    def prepare(self, context: Context, /) -> None:
        backend_name(context.settings.milp_backend)

    def solve(self, problem: Problem, context: Context, /) -> Solution:
        if not all(demand.edges for demand in problem.demands):
            return Solution("infeasible", statistics={"rounds": 0})
        rounds = _Rounds(problem, context)
        try:
            return rounds.run()
        except KeyboardInterrupt:
            context.stop.set()
            return rounds.so_far()


def paper_model(problem: Problem, scale: float = 1.0) -> tuple[pulp.LpProblem, list[Any]]:
    """Rows (1) to (5), and the variable of each real edge."""
    model = pulp.LpProblem("paper", pulp.LpMinimize)
    x = [model.add_variable(f"x_{e}", cat=pulp.LpBinary) for e in range(len(problem.edges))]
    virtual = [model.add_variable(f"end_{v}", cat=pulp.LpBinary) for v in range(len(problem.nodes))]
    at_node = [[end] for end in virtual]
    for e, edge in enumerate(problem.edges):
        at_node[edge.u].append(x[e])
        at_node[edge.v].append(x[e])

    model += pulp.lpSum(edge.cost * scale * x[e] for e, edge in enumerate(problem.edges))  # (1)
    for department in problem.demands:
        model += pulp.lpSum(x[e] for e in sorted(department.edges)) >= 1  # (2)
    for edges in at_node:
        model += pulp.lpSum(edges) <= 2  # (3)
        for edge in edges:
            model += pulp.lpSum(other for other in edges if other is not edge) >= edge  # (4)
    model += pulp.lpSum(virtual) == 2  # (5)
    return model, x


class _Rounds:
    """The paper's loop. On the way it keeps any path that serves every department by itself."""

    def __init__(self, problem: Problem, context: Context) -> None:
        self._problem, self._context = problem, context
        self._scale = cost_scale(edge.cost for edge in problem.edges)
        self._model, self._x = paper_model(problem, self._scale)
        self._best: list[int] | None = None
        self._bound = 0.0
        self._statistics = {"rounds": 0, "cuts": 0}

    def run(self) -> Solution:
        backend, watcher = Backend(self._context), Watcher(self._keep, self._close_enough)
        while True:
            outcome = backend.run(self._model, watcher=watcher)
            self._statistics["rounds"] += 1
            if outcome.status == "infeasible":
                return Solution("infeasible", statistics=self._statistics)
            path, cycles = self._path_and_cycles(outcome.values or {})
            if outcome.status == "optimal" and self._serves_all(path):
                return self._solution("optimal", path, self._cost(path))
            self._keep(outcome.values or {})
            if self._close_enough(outcome.bound) or outcome.status == "stopped":
                return self.so_far()
            for cycle in cycles:
                self._model += pulp.lpSum(self._x[e] for e in cycle) <= len(cycle) - 1  # (6)
            self._statistics["cuts"] += len(cycles)

    def so_far(self) -> Solution:
        if self._best is None:
            return self._solution("stopped", [], self._bound)
        return self._solution("feasible", self._best, min(self._bound, self._cost(self._best)))

    def _keep(self, values: Values) -> None:
        path, _ = self._path_and_cycles(values)
        if self._serves_all(path):
            self._best = min(self._best or path, path, key=self._cost)

    def _close_enough(self, bound: float) -> bool:
        """Show the progress, and say whether it meets --gap."""
        self._bound = max(self._bound, bound / self._scale)
        cost = None if self._best is None else self._cost(self._best)
        activity = f"Searching, {self._statistics['cuts']} cycles forbidden"
        self._context.progress(Progress(activity, cost, self._bound))
        gap = self._context.settings.gap
        return gap > 0 and cost is not None and self._bound >= (1 - gap) * cost

    def _serves_all(self, path: Sequence[int]) -> bool:
        return not any(demand.edges.isdisjoint(path) for demand in self._problem.demands)

    def _path_and_cycles(self, values: Values) -> tuple[list[int], list[list[int]]]:
        graph: nx.MultiGraph[int] = nx.MultiGraph()
        for e, edge in enumerate(self._problem.edges):
            if values.get(self._x[e].name, 0.0) > 0.5:
                graph.add_edge(edge.u, edge.v, key=e)
        path, cycles = [], []
        for nodes in nx.connected_components(graph):
            edges = sorted(e for _, _, e in graph.edges(nodes, keys=True))
            if len(edges) < len(nodes):
                path = edges
            else:
                cycles.append(edges)
        return path, cycles

    def _cost(self, edges: Sequence[int]) -> float:
        return math.fsum(self._problem.edges[e].cost for e in edges)

    def _solution(self, status: Status, edges: Sequence[int], bound: float) -> Solution:
        return Solution(status, tuple(edges), lower_bound=bound, statistics=self._statistics)

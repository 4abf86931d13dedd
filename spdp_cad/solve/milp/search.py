"""Cutting planes on the relaxation, then one integer round, or two if that is in pieces."""

from __future__ import annotations

import math
from dataclasses import dataclass

import networkx as nx

from spdp_cad.model import Problem, Solution, Status
from spdp_cad.solve.backend import Backend, ModelOutcome, Values, Watcher, cost_scale
from spdp_cad.solve.milp.cuts import broken_cuts
from spdp_cad.solve.milp.model import Cut, StrongModel
from spdp_cad.stages import Context, Progress

# Cutting ends when this many rounds together raise the bound by less than this share.
_STALL_ROUNDS, _STALL_SHARE = 4, 1e-4
_ROUNDING = 1e-10


@dataclass(frozen=True)
class _Line:
    edges: tuple[int, ...]
    node: int
    cost: float
    left_out: int


class CutSearch:
    """One run of the strong model. It keeps the best line and bound, wherever it is stopped."""

    def __init__(self, problem: Problem, context: Context) -> None:
        self._problem, self._context = problem, context
        self._backend = Backend(context)
        self._scale = cost_scale(edge.cost for edge in problem.edges)
        self._model = StrongModel(problem, self._scale)
        self._best: _Line | None = None
        self._bound = 0.0
        """On the model's objective: scaled, and with the penalties of a partial line."""
        self._disconnected: list[Values] = []
        self._statistics = {"relaxations": 0, "rounds": 0, "cuts": 0}
        self._shown = Progress("Searching")

    def run(self) -> Solution:
        try:
            infeasible = not (self._cut_relaxation() and self._solve_rounds())
        except KeyboardInterrupt:
            self._context.stop.set()
            infeasible = False
        statistics = {"backend": self._backend.name} | self._statistics
        line = self._best
        if line is None:
            bound = None if infeasible or self._problem.partial else self._bound / self._scale
            status: Status = "infeasible" if infeasible else "stopped"
            return Solution(status, lower_bound=bound, statistics=statistics)
        status = "optimal" if self._within(0.0) else "feasible"
        bound = line.cost if status == "optimal" else self._cost_bound()
        return Solution(status, line.edges, None if line.edges else line.node, bound, statistics)

    def _cut_relaxation(self) -> bool:
        """False if there proves to be no line."""
        bounds: list[float] = []
        # Only the integer rounds find lines, so they get half of the time at least.
        reserve = self._context.seconds_left / 2
        while True:
            outcome = self._backend.run(self._model.lp, relaxed=True)
            self._statistics["relaxations"] += 1
            if outcome.status != "optimal" or outcome.values is None:
                return outcome.status != "infeasible"
            self._raise_bound(outcome.bound)
            bounds.append(outcome.bound)
            earlier = bounds[-1 - _STALL_ROUNDS] if len(bounds) > _STALL_ROUNDS else -math.inf
            if outcome.bound - earlier <= _STALL_SHARE * (outcome.bound % self._model.penalty):
                return True
            if self._context.seconds_left < reserve or not self._add_cuts(outcome.values):
                return True

    def _solve_rounds(self) -> bool:
        """False if there proves to be no line."""
        outcome = self._solve_round()
        if outcome.status == "optimal" and not self._within(self._context.settings.gap):
            # The cuts mostly suffice. Where they do not, cutting round after round has a long
            # tail, and a flow settles it in one.
            for values in self._disconnected:
                self._add_cuts(values)
            self._model.add_flow()
            outcome = self._solve_round()
        return outcome.status != "infeasible"

    def _solve_round(self) -> ModelOutcome:
        watcher = Watcher(self._consider, self._raise_bound)
        outcome = self._backend.run(self._model.lp, watcher=watcher)
        self._statistics["rounds"] += 1
        if outcome.values is not None:
            self._consider(outcome.values)
        self._raise_bound(self._exact_bound(outcome))
        return outcome

    def _exact_bound(self, outcome: ModelOutcome) -> float:
        """An optimum's objective, without the noise of variables that are only nearly whole."""
        if outcome.status != "optimal" or outcome.values is None:
            return outcome.bound
        terms = self._model.lp.objective.items()
        return math.fsum(cost * round(outcome.values[variable.name]) for variable, cost in terms)

    def _add_cuts(self, values: Values) -> int:
        cuts: list[Cut] = []
        for cut in broken_cuts(self._model, values):
            if self._context.seconds_left == 0:
                break
            cuts.append(cut)
        added = self._model.add_cuts(cuts)
        self._statistics["cuts"] += added
        return added

    def _consider(self, values: Values) -> None:
        """Take from a whole-numbered solution any piece that is a line by itself."""
        model = self._model
        graph: nx.MultiGraph[int] = nx.MultiGraph()
        graph.add_nodes_from(v for v, y in enumerate(model.y) if values[y.name] > 0.5)
        for e, edge in enumerate(self._problem.edges):
            if values[model.x[e].name] > 0.5:
                graph.add_edge(edge.u, edge.v, key=e)
        pieces = list(nx.connected_components(graph))
        if len(pieces) > 1:
            self._disconnected.append(values)
        for nodes in pieces:
            edges = {e for _, _, e in graph.edges(nodes, keys=True)}
            if (len(edges) == len(nodes)) == (self._problem.shape == "loop"):
                self._offer(nodes, edges)

    def _offer(self, nodes: set[int], edges: set[int]) -> None:
        problem = self._problem
        unmet = [each for each in problem.demands if not (each.edges & edges or each.nodes & nodes)]
        if all(problem.partial and demand.department for demand in unmet):
            cost = math.fsum(problem.edges[e].cost for e in edges)
            if self._best is None or (len(unmet), cost) < (self._best.left_out, self._best.cost):
                self._best = _Line(tuple(sorted(edges)), min(nodes), cost, len(unmet))

    def _raise_bound(self, bound: float) -> bool:
        """Show the progress, and say whether the best line is now good enough."""
        self._bound = max(self._bound, bound)
        known = self._best is not None or not self._problem.partial
        cost = None if self._best is None else self._best.cost
        progress = Progress("Searching", cost, self._cost_bound() if known else None)
        if progress != self._shown:
            self._shown = progress
            self._context.progress(progress)
        return self._within(self._context.settings.gap)

    def _bound_less_penalties(self) -> float:
        """Negative while a line may yet serve more departments than the best one."""
        left_out = self._best.left_out if self._best else 0
        return (self._bound - left_out * self._model.penalty) / self._scale

    def _cost_bound(self) -> float:
        return min(
            max(0.0, self._bound_less_penalties()), self._best.cost if self._best else math.inf
        )

    def _within(self, gap: float) -> bool:
        if self._best is None:
            return False
        rounding = _ROUNDING * (self._best.cost + 1e-4 * self._bound / self._scale)
        return self._bound_less_penalties() >= (1 - gap) * self._best.cost - rounding

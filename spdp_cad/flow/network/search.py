"""From a first design to the best that the time allows, and a bound on any other."""

from __future__ import annotations

import dataclasses
import math
import time
from collections.abc import Callable

from spdp_cad.flow.network.anneal import anneal
from spdp_cad.flow.network.branching import Branching
from spdp_cad.flow.network.graph import NetworkDesign
from spdp_cad.flow.network.model import NetworkModel, links
from spdp_cad.flow.network.seats import sites_on, trimmed
from spdp_cad.flow.network.task import Task, distances
from spdp_cad.solve.backend import Backend, Watcher
from spdp_cad.solve.sweep.compiled import Flags
from spdp_cad.stages import Context

_STARTS = 4
_MOVES_PER_CHOICE = 150
"""In each start of the annealing, for each lane and each station that can move."""
# The share of the time that is left which each step may take.
_FOR_ANNEALING, _FOR_RELAXING, _FOR_BRANCHING = 0.3, 0.6, 0.9
_MOST_TOLLS = 2_000_000
"""Trips times arcs. Beyond it the relaxation needs too much memory, and gets nowhere in time."""
_MOST_TOLLS_IN_BRANCHES = 200_000
_MOST_FLOWS = 12_000
"""Commodities times arcs. A larger model is solved only if it is asked for."""
_HOPELESS_GAP, _FEW_LANES = 0.15, 40
"""With a wider gap on more lanes than that, no proof is tried."""
_DEEPEST_PROOF = 7.0
"""The gap times the lanes. Beyond it, branching will not end, and serves to raise the bound."""
_MOST_BRANCHES_FOR_A_BOUND = 150
_ROUNDING = 1e-9


class NetworkSearch:
    """`best` has the `value`, and no design has less than `bound`."""

    def __init__(
        self,
        task: Task,
        first: NetworkDesign,
        context: Context,
        show: Callable[[NetworkSearch], None],
    ) -> None:
        self.task, self._context, self._show = task, context, show
        self.best, self.value = first, task.value(first)
        self.bound, self.is_proven = 0.0, False
        self.statistics: dict[str, int] = {}

    def offer(self, design: NetworkDesign) -> None:
        if (value := self.task.value(design)) < self.value:
            self.best, self.value = design, value
            self._show(self)

    def run(self, least_price: float, *, travel_first: bool) -> None:
        """`least_price` is a bound on the price of the lanes."""
        task, asked = self.task, self._context.settings.solver.lower() == "milp"
        loaded, empty = task.least_travel()
        self._raise_bound(least_price + loaded + empty)
        self._anneal(travel_first)
        usable, tolls = None, len(task.loaded.rate) * len(task.graph.arcs.lane)
        if 0 < tolls <= _MOST_TOLLS and not self._is_done():
            branching = Branching(task)
            branching.relax(self.value - least_price - empty, self._part(_FOR_RELAXING))
            self._raise_bound(least_price + empty + branching.bound(math.inf))
            may_branch = travel_first and not task.count_empty and not asked
            if may_branch and tolls <= _MOST_TOLLS_IN_BRANCHES and self._is_in_reach():
                usable = self._branch(branching)
        flows = tolls + len(list(links(task))) * len(task.graph.arcs.lane)
        in_reach = flows <= _MOST_FLOWS and (not tolls or not travel_first or self._is_in_reach())
        if (usable is not None or asked or in_reach) and not self._is_done():
            bound = self._solve(usable)
            self._raise_bound(bound)
        if not self._is_done():
            self.offer(
                anneal(
                    task,
                    self.best,
                    _STARTS * self._moves(),
                    self._part(_FOR_BRANCHING),
                    seed=_STARTS,
                )
            )
        if travel_first and not self.is_proven:
            self._shorten()

    def _anneal(self, travel_first: bool) -> None:
        first, whole = self.best, self._part(_FOR_ANNEALING)
        for start in range(_STARTS):
            if not self._is_done():
                context = share_of(whole, 1 / (_STARTS - start))
                self.offer(anneal(self.task, first, self._moves(), context, seed=start))
        if travel_first:
            self._shorten()

    def _shorten(self) -> None:
        """Beside travel, length is too slight to be felt until the walk is this cold."""
        context = self._part(_FOR_ANNEALING)
        self.offer(anneal(self.task, self.best, self._moves() // 4, context, scale=self.task.price))

    def _branch(self, branching: Branching) -> Flags | None:
        """The arcs that each trip may take in a best design. None if the time is too short."""
        context = self._part(_FOR_BRANCHING)
        for_the_bound = (1 - self.bound / self.value) * len(self.task.prices) > _DEEPEST_PROOF
        while context.seconds_left and not (branching.is_finished or self._is_done()):
            if for_the_bound:
                if branching.branches == _MOST_BRANCHES_FOR_A_BOUND:
                    break
                branching.take_weakest_next()
            travel = self.task.loaded.travel(distances(self.task.graph, self.best))
            branching.branch(travel, self.value, self._solve)
            self._raise_bound(branching.bound(self.value - self.task.price(self.best)))
        self.statistics["branches"] = branching.branches
        return branching.usable if branching.is_finished else None

    def _solve(self, usable: Flags | None) -> float:
        """Take what the model finds. Gives a bound on the designs that keep to `usable`."""
        model = NetworkModel(self.task, usable)
        enough = self.value * (1 - self._context.settings.gap) * model.scale
        watcher = Watcher(lambda _: None, lambda bound: bound >= enough)
        outcome = Backend(self._context).run(model.lp, watcher=watcher)
        if outcome.values is not None:
            design = model.design(outcome.values)
            # A steered vehicle may circle on a frontage that it cannot get to from the others.
            if sites_on(self.task.graph, trimmed(self.task.graph, design))[design.seats].all():
                self.offer(design)
                if outcome.status == "optimal":
                    return self.value
        return outcome.bound / model.scale

    def _raise_bound(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = min(bound, self.value)
            self._show(self)
        self.is_proven = self.bound >= self.value * (1 - _ROUNDING)

    def _is_done(self) -> bool:
        self._raise_bound(self.bound)
        close = self.bound >= self.value * (1 - self._context.settings.gap)
        return self.is_proven or close or not self._context.seconds_left

    def _is_in_reach(self) -> bool:
        return len(self.task.prices) <= _FEW_LANES or self.bound >= self.value * (1 - _HOPELESS_GAP)

    def _moves(self) -> int:
        graph = self.task.graph
        movable = sum(len(graph.sites_of(demand)) > 1 for demand in range(len(graph.demands)))
        return _MOVES_PER_CHOICE * (len(self.task.prices) + movable)

    def _part(self, share: float) -> Context:
        return share_of(self._context, share)


def share_of(context: Context, share: float) -> Context:
    """With a deadline after that share of the time that is left."""
    return dataclasses.replace(context, deadline=time.monotonic() + share * context.seconds_left)

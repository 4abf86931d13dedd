"""Branch and bound on directions and sites, until few ways are left for each trip."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from spdp_cad.flow.network.anneal import progress
from spdp_cad.flow.network.graph import BACKWARD, BOTH, FORWARD, allowed_ways
from spdp_cad.flow.network.junctions import junctions_of
from spdp_cad.flow.network.relaxation import Choices, Relaxed, Tolls, Wishes, ascend
from spdp_cad.flow.network.seats import owners
from spdp_cad.flow.network.task import Task
from spdp_cad.solve.sweep.compiled import Flags, Floats
from spdp_cad.stages import Context

# How far the tolls move at each step, in lanes of average length.
_ROOT_STEPS = (0.3, 0.004, 800)
"""The first, the last, and how many."""
_BRANCH_STEPS = np.geomspace(0.06, 0.008, 60)
_STEPS_AT_ONCE = 10
_ROUNDING = 1e-9


class Branch(NamedTuple):
    bound: float
    choices: Choices
    tolls: Tolls


class Branching:
    """Speaks of weighted loaded travel alone. Lane length and connection are left to the model."""

    def __init__(self, task: Task) -> None:
        graph, trips = task.graph, task.loaded
        self._task, self._one_way = task, ~np.isfinite(task.prices[:, BOTH])
        self._relaxed = Relaxed(
            graph.arcs, graph.sites, junctions_of(graph, ~self._one_way), trips, task.nearest()
        )
        # Sites that differ only in their frontage are one for travel.
        firsts = np.unique(
            np.c_[owners(graph.sites), graph.sites.place], return_index=True, axis=0
        )[1]
        distinct = np.isin(np.arange(len(graph.sites.place)), firsts)
        everything = Choices(allowed_ways(graph.problem), distinct)
        self._free = self._no_tolls()
        self._waiting = [Branch(0.0, everything, self._no_tolls())]
        self.usable: Flags = np.zeros((len(trips.rate), len(graph.arcs.lane)), dtype=bool)
        """For each trip, the arcs that it may take in the branches that are finished."""
        self._least_finished = np.inf
        self.branches = 0

    @property
    def is_finished(self) -> bool:
        return not self._waiting

    def bound(self, ceiling: float) -> float:
        return min(ceiling, self._least_finished, *(each.bound for each in self._waiting))

    def relax(self, ceiling: float, context: Context) -> None:
        """Bound the whole, before any branching. The steps shrink faster if time is short."""
        root, (first, last, count) = self._waiting.pop(), _ROOT_STEPS
        bound = max(root.bound, self._ascend(root.choices, self._free, np.zeros(1), ceiling)[0])
        for done in progress(count // _STEPS_AT_ONCE, context):
            if bound < ceiling:
                steps = np.full(_STEPS_AT_ONCE, first * (last / first) ** done)
                bound = max(bound, self._ascend(root.choices, root.tolls, steps, ceiling)[0])
        self._waiting.append(root._replace(bound=bound))

    def take_weakest_next(self) -> None:
        """Depth first finds designs and saves memory, but leaves the bound where it is."""
        self._waiting.sort(key=lambda branch: -branch.bound)

    def branch(self, travel: float, ceiling: float, promising: Callable[[Flags], object]) -> None:
        """Finish or split one branch. `travel` is the best known, and above `ceiling` none matters.

        `promising` is given the trips' ways if they agree with each other and beat `travel`.
        """
        self.branches += 1
        known, choices, tolls = self._waiting.pop()
        plain, _, plain_wishes = self._ascend(choices, self._free, np.zeros(1), ceiling)
        if max(known, plain) > ceiling:
            return
        halves = self._halves(choices, plain_wishes)
        if not halves or plain >= travel * (1 - _ROUNDING):
            if plain < travel * (1 - _ROUNDING):
                promising(self._within(choices, 0.0))
            self.usable |= self._within(choices, ceiling - plain)
            self._least_finished = min(self._least_finished, max(known, plain))
            return
        bound, last, wishes = self._ascend(choices, tolls, _BRANCH_STEPS, ceiling)
        if bound > ceiling:
            return
        ways = choices.ways.copy()
        for way in (FORWARD, BACKWARD):
            ways[last + wishes.regrets[:, way] > ceiling] &= ~way
        if ways.all():
            choices = choices._replace(ways=ways)
            halves = self._halves(choices, wishes) or self._halves(choices, plain_wishes)
            for half in halves or [choices]:
                self._waiting.append(Branch(max(known, bound), half, copy.deepcopy(tolls)))

    def _halves(self, choices: Choices, wishes: Wishes) -> list[Choices]:
        """Split what the trips disagree on most. The likelier half comes last."""
        graph, undecided = self._task.graph, self._one_way & (choices.ways == BOTH)
        against = np.minimum(wishes.ways[:, FORWARD], wishes.ways[:, BACKWARD]) * undecided
        starts = graph.sites.starts[:-1]
        dissent = np.add.reduceat(wishes.sites, starts) - np.maximum.reduceat(wishes.sites, starts)
        if max(against.max(), dissent.max()) <= _ROUNDING * wishes.sites.sum():
            return []
        halves = [Choices(choices.ways.copy(), choices.sites.copy()) for _ in range(2)]
        if against.max() >= dissent.max():
            lane = against.argmax()
            ways = sorted((FORWARD, BACKWARD), key=lambda way: wishes.ways[lane, way])
            halves[0].ways[lane], halves[1].ways[lane] = ways
        else:
            own = owners(graph.sites) == dissent.argmax()
            there = np.arange(len(own)) == (wishes.sites * own).argmax()
            halves[0].sites[there] = halves[1].sites[own & ~there] = False
        return halves

    def _within(self, choices: Choices, slack: float) -> Flags:
        """For each trip, the arcs of those ways that cost it no more than this above its least."""
        graph, trips = self._task.graph, self._task.loaded
        arcs, matrix = graph.arcs, graph.matrix(choices.ways)
        open_sites = np.where(choices.sites, owners(graph.sites), -1)
        places = [graph.sites.place[open_sites == each] for each in range(len(graph.demands))]
        away, towards = (
            np.array([dijkstra(each, indices=own, min_only=True) for own in places])
            for each in (matrix, matrix.T)
        )
        away, towards = away[trips.origin], towards[trips.destination]
        longest = (away + towards).min(axis=1) * (1 + _ROUNDING) + slack / trips.rate
        through = away[:, arcs.tail] + arcs.length + towards[:, arcs.head]
        return np.asarray((through <= longest[:, None]) & graph.open_arcs(choices.ways))

    def _ascend(
        self, choices: Choices, tolls: Tolls, steps: Floats, ceiling: float
    ) -> tuple[float, float, Wishes]:
        shape, lengths = self._task.prices.shape, self._task.graph.arcs.length
        wishes = Wishes(np.zeros(shape), np.zeros(len(choices.sites)), np.zeros(shape))
        bounds = ascend(self._relaxed, choices, tolls, wishes, steps * lengths.mean(), ceiling)
        return *bounds, wishes

    def _no_tolls(self) -> Tolls:
        graph, junctions = self._task.graph, self._relaxed.junctions
        trips = len(self._task.loaded.rate)
        return Tolls(
            np.zeros((trips, len(junctions.arriving))),
            np.zeros((trips, 2, np.diff(graph.sites.starts).max())),
            np.zeros(len(junctions.arm_lane)),
            np.zeros((trips, graph.places), dtype=bool),
        )

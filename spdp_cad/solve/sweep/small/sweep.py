"""The sweep itself: at each node, all states are extended by all moves at once.

A frontier edge's label is 0 if it is unused. Otherwise it is 1 + the lowest slot of the edges that
the visited part connects it to, so equal connections always have equal labels.
"""

from __future__ import annotations

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from spdp_cad.model import Problem, Route, Solution
from spdp_cad.solve.sweep.small.order import greedy_order
from spdp_cad.solve.sweep.small.steps import LABEL_BITS, KeyMove, Step, Steps
from spdp_cad.solve.sweep.small.ties import best_node, is_small

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

_WHOLE_LABEL = 2**LABEL_BITS - 1
# Sweeping this many states takes about as long as loading the compiled sweep from its cache.
_MOST_ESTIMATED_STATES = 3_000_000
# Effort counts pairs of a state and a move. A step costs this much besides.
_EFFORT_A_STEP = 3_000
_MOST_EFFORT = 25_000_000


class States(NamedTuple):
    keys: Ints
    costs: Floats
    parents: Ints
    moves: Ints
    """Each came from that state of the step before, by that move."""

    def at(self, places: NDArray[np.intp]) -> States:
        keys, costs, parents, moves = self
        return States(keys[places], costs[places], parents[places], moves[places])


class SmallSweep:
    def __init__(self, steps: Steps) -> None:
        self._steps, self._problem = steps, steps.problem
        self._all_slots = sum(1 << LABEL_BITS * slot for slot in range(steps.width))
        self.effort = 0

    @classmethod
    def of(cls, problem: Problem) -> Self | None:
        """None if the problem looks too large."""
        if not is_small(problem):
            return None
        order, states = greedy_order(problem)
        if states > _MOST_ESTIMATED_STATES:
            return None
        steps = Steps(problem, order)
        return cls(steps) if steps.fit_a_key else None

    def run(self) -> Solution | None:
        """None if the problem turns out too large. That is within a second, so no clock is kept."""
        if self._steps.hopeless:
            return self._solution(None, None, 0)
        node = best_node(self._problem)
        least, edges = math.inf if node is None else self._steps.penalty_at(node), None
        keys, costs = np.zeros(1, np.int64), np.zeros(1)
        trail: list[tuple[list[KeyMove], Ints, Ints]] = []
        for step in self._steps:
            self.effort += _EFFORT_A_STEP + len(keys) * len(step.moves)
            if self.effort > _MOST_EFFORT:
                return None
            states, whole = self._extended(keys, costs, step)
            if len(whole.keys) and whole.costs.min() < least:
                best = whole.costs.argmin()
                least = whole.costs[best]
                edges = _traced([*trail, (step.moves, whole.parents, whole.moves)], int(best))
            keys, costs, parents, moves = _cheapest(states)
            trail.append((step.moves, parents, moves))
        return self._solution(edges, node, sum(len(parents) for _, parents, _ in trail))

    def _extended(self, keys: Ints, costs: Floats, step: Step) -> tuple[States, States]:
        """The states that go on after this step, and those that are a whole line."""
        _, move_costs, *masks = zip(*step.moves, strict=True)
        tested, expected, leaving, marks = np.array(masks, np.int64)
        in_use = self._in_use(keys)
        # The slots that are connected to this node. Two arrivals of one piece close a cycle.
        piece, cycle = np.zeros_like(keys), np.zeros(len(keys), np.bool_)
        for slot in step.arriving:
            label = keys >> slot.bit_length() - 1 & _WHOLE_LABEL
            alike = in_use & ~self._in_use(keys ^ label * self._all_slots)
            cycle |= piece & alike != 0
            piece |= alike
        fits = (in_use | keys & self._steps.ends) & tested[:, None] == expected[:, None]
        if self._problem.shape != "loop":
            fits &= ~cycle
        moves, parents = np.divmod(np.flatnonzero(fits), len(keys))

        keys = (keys & ~(piece * _WHOLE_LABEL))[parents] | marks[moves]
        piece = (piece & ~sum(step.arriving))[parents] | leaving[moves]
        _, lowest_bit = np.frexp(piece & -piece)
        keys |= piece * ((lowest_bit + LABEL_BITS - 1) // LABEL_BITS)
        costs = _charged(costs[parents] + np.array(move_costs)[moves], keys, step.closing)
        states = States(keys & ~sum(step.closing), costs, parents, moves)

        # If nothing leads on from this node's piece, it has to be the whole line.
        ended, valid = (moves > 0) & (piece == 0), costs < math.inf
        alone = keys & self._all_slots * _WHOLE_LABEL == 0
        whole = states.at(np.flatnonzero(ended & alone & valid))
        whole_costs = _charged(whole.costs + step.unopened, whole.keys, step.still_open)
        return states.at(np.flatnonzero(~ended & valid)), whole._replace(costs=whole_costs)

    def _in_use(self, keys: Ints) -> Ints:
        """The slots whose label is not 0."""
        halves = keys | keys >> 2
        return (halves | halves >> 1) & self._all_slots

    def _solution(self, edges: tuple[int, ...] | None, node: int | None, states: int) -> Solution:
        statistics = {"frontier_width": self._steps.width, "states": states, "windows": 0}
        if edges is None and node is None:
            return Solution("infeasible", statistics=statistics)
        line = Solution("optimal", edges) if edges else Solution("optimal", node=node)
        cost = Route(self._problem, line).cost
        return Solution("optimal", line.edges, line.node, cost, statistics)


def _charged(costs: Floats, keys: Ints, penalties: dict[int, float]) -> Floats:
    """With the penalty of each of these demands that a state has not met."""
    for bit, penalty in penalties.items() if len(keys) else ():
        costs = np.where(keys & bit, costs, costs + penalty)
    return costs


def _cheapest(states: States) -> States:
    """One state for each key."""
    order = np.argsort(states.keys)
    keys, costs = states.keys[order], states.costs[order]
    first = np.ones(len(keys), np.bool_)
    first[1:] = keys[1:] != keys[:-1]
    least = np.minimum.reduceat(costs, np.flatnonzero(first))
    return states.at(order[costs == least[np.cumsum(first) - 1]])


def _traced(trail: list[tuple[list[KeyMove], Ints, Ints]], state: int) -> tuple[int, ...]:
    edges: set[int] = set()
    for choices, parents, moves in reversed(trail):
        edges.update(choices[moves[state]].edges)
        state = int(parents[state])
    return tuple(sorted(edges))

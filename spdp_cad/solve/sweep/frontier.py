"""One pass of the sweep over a network, with room for so many states."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spdp_cad.solve.sweep import step
from spdp_cad.solve.sweep.compiled import Floats, Ints, kernel
from spdp_cad.solve.sweep.moves import NodeMoves
from spdp_cad.solve.sweep.network import Line, ProblemArrays, marked
from spdp_cad.solve.sweep.relaxation import Prices
from spdp_cad.solve.sweep.schedule import WIDEST_FRONTIER, plan_keys, plan_tallies

LEAST_ROOM = 16


class Outcome(NamedTuple):
    line: Line | None
    """A line better than the value to beat, if one was found."""
    bound: float
    """No line has a lower value. It equals the best known value when that is proven."""
    states: int
    behind: Floats | None = None
    """For each step of the opposite sweep at these prices, an excess that lies ahead of it."""


class Sweep:
    def __init__(
        self, network: ProblemArrays, moves: NodeMoves, order: Ints, prices: Prices
    ) -> None:
        self._network, self._moves, self._order, self._prices = network, moves, order, prices
        steps = order.argsort()
        self._keys = plan_keys(network, moves, steps)
        self._tallies = plan_tallies(moves, prices, steps)
        self._words = step.KEY + len(self._keys.labels) + 2 * len(self._tallies.regions)
        self._first_move, self._last_move = moves.starts[order], moves.starts[order + 1]
        self._bits = np.frexp(np.maximum(self._last_move - self._first_move - 1, 1))[1].astype(int)
        self._shifts, self._stages = _history_shifts(self._bits)

    @property
    def width(self) -> int:
        return self._keys.width

    def most_room(self, memory: int) -> int:
        """The most states that fit in so many bytes: two layers, the hash table and the trail."""
        return max(LEAST_ROOM, memory // (16 * self._words + 16 + 12 * self._stages))

    def run(self, to_beat: float, room: int, halt: Ints, ahead: Floats | None = None) -> Outcome:
        """Look for a line better than `to_beat`. A full layer drops the states of most excess."""
        network, moves, prices = self._network, self._moves, self._prices
        if self.width > WIDEST_FRONTIER or halt[0]:
            return Outcome(None, prices.bound, 0)
        ahead = np.zeros(network.size) if ahead is None else ahead
        course = step.Course(
            self._first_move, self._last_move, self._shifts, network.shape == "loop",
            moves.visits, moves.ends, moves.cost, prices.move_excess,
            network.penalty, prices.skip_excess, prices.piece_excess, ahead,
        )  # fmt: skip
        space = self._room(room)
        least, cuts = np.full((2, network.size), np.inf)
        floor = prices.bound + network.least_gain
        states, last, history, parent = step.sweep(
            course, self._keys, self._tallies, space, to_beat, floor, least, cuts, halt
        )
        line = self._traced(space, last, history, parent) if last >= 0 else None
        if line is not None and network.unbeatable(to_beat, line.value):
            line = None
        if states < 0:
            return Outcome(line, prices.bound, 0)
        best = to_beat if line is None else line.value
        unseen = prices.bound + (cuts + ahead).min()
        if network.unbeatable(best, unseen):
            return Outcome(line, float(best), states)
        behind = np.minimum(least, np.minimum.accumulate(cuts))
        return Outcome(line, float(unseen), states, np.append(behind[-2::-1], 0.0))

    def _room(self, room: int) -> step.Room:
        words = np.empty((2 * room, self._words), np.int64)
        words[0] = 0
        return step.Room(
            words,
            words.view(np.float64),
            words.view(np.uint8),
            np.empty(1 << (2 * room + 2).bit_length(), np.int32),
            np.empty((self._stages, room), np.int64),
            np.empty((self._stages, room), np.int32),
        )

    def _traced(self, room: step.Room, last: int, history: int, parent: int) -> Line:
        """Read the best line's moves back from its history words."""
        shifts, legs = self._shifts[: last + 1], self._moves.legs
        stage = (shifts == 0).cumsum() - 1
        words = [history]
        for earlier in range(stage[-1], 0, -1):
            words.append(room.histories[earlier, parent])
            parent = room.parents[earlier, parent]
        choices = np.array(words[::-1])[stage] >> shifts & (1 << self._bits[: last + 1]) - 1
        chosen = marked(self._first_move[: last + 1] + choices, len(self._moves.node))
        used = marked(legs.items[chosen[self._moves.leg_moves]], len(self._network.cost))
        return self._network.line(used.nonzero()[0], int(self._order[last]))


@kernel
def _history_shifts(bits: Ints) -> tuple[Ints, int]:
    """Where each step notes its move, and how many words that takes: one in twenty steps or so."""
    shifts, used, words = np.zeros(len(bits), np.int64), 0, 0
    for at in range(len(bits)):
        shifts[at] = used = used if used + bits[at] < 64 else 0
        words += used == 0
        used += bits[at]
    return shifts, words

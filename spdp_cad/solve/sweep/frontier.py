"""One pass of the sweep over a network, with room for so many states."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from spdp_cad.solve.sweep import step
from spdp_cad.solve.sweep.compiled import Ints
from spdp_cad.solve.sweep.moves import NodeMoves
from spdp_cad.solve.sweep.network import Line, ProblemArrays
from spdp_cad.solve.sweep.relaxation import Prices
from spdp_cad.solve.sweep.schedule import WIDEST_FRONTIER, Schedule, history_bits, make_schedule

LEAST_ROOM = 16


class Outcome(NamedTuple):
    line: Line | None
    """A line better than the value to beat, if one was found."""
    bound: float
    """No line has a lower value. It equals the best known value when that is proven."""
    states: int


class Sweep:
    def __init__(
        self, network: ProblemArrays, moves: NodeMoves, order: Ints, prices: Prices
    ) -> None:
        self._network, self._moves, self._prices = network, moves, prices
        self._plan: Schedule = make_schedule(network, moves, order, prices)
        self._words = self._plan.key_words + self._plan.tally_words + 4
        self._stages = [*np.flatnonzero(self._plan.history_shift == 0).tolist(), network.size]

    @property
    def width(self) -> int:
        return self._plan.slots

    def most_room(self, memory: int) -> int:
        """The most states that fit in so many bytes: two layers, the hash table and the trail."""
        return max(LEAST_ROOM, memory // (16 * self._words + 16 + 12 * len(self._stages)))

    def run(self, to_beat: float, room: int, halt: Ints) -> Outcome:
        """Look for a line better than `to_beat`. A full layer drops the states of most excess."""
        network, prices = self._network, self._prices
        if self.width > WIDEST_FRONTIER:
            return Outcome(None, prices.bound, 0)
        here, there = self._layer(room), self._layer(room)
        table = np.empty(1 << (2 * room + 2).bit_length(), np.int32)
        here.words[0] = 0
        record = step.Record(np.array([to_beat, np.inf]), np.array([-1, 0, 0, 0], np.int64))
        floor = prices.bound + network.least_gain
        # A state's history word fills up after some twenty steps, and then moves to the trail.
        trail: list[tuple[Ints, Ints]] = []
        history, parent, count = self._words - 4 + step.HISTORY, self._words - 4 + step.PARENT, 1
        for first, last in itertools.pairwise(self._stages):
            count = step.extend(
                self._plan, self._moves, first, last, here, there, count, table, floor, record, halt
            )
            if count <= 0:
                break
            if (last - first) % 2:
                here, there = there, here
            states = here.words[:count]
            trail.append((states[:, history].copy(), states[:, parent].astype(np.int32)))
            states[:, history], states[:, parent] = 0, np.arange(count)

        line = self._traced(record, trail) if record.counts[step.BEST_STEP] >= 0 else None
        if line is not None and network.unbeatable(to_beat, line.value):
            line = None
        best = to_beat if line is None else line.value
        unseen = prices.bound + (0.0 if count < 0 else record.values[step.DROPPED])
        bound = best if network.unbeatable(best, unseen) else unseen
        return Outcome(line, float(bound), int(record.counts[step.STATES]))

    def _layer(self, room: int) -> step.StateTable:
        words = np.empty((room + 1, self._words), np.int64)
        return step.StateTable(words, words.view(np.float64), words.view(np.uint8))

    def _traced(self, record: step.Record, trail: list[tuple[Ints, Ints]]) -> Line:
        """Read the best line's moves back from its history words."""
        moves, shifts = self._moves, self._plan.history_shift.tolist()
        order, starts = self._plan.order.tolist(), moves.starts.tolist()
        last, history, parent = record.counts[: step.STATES].tolist()
        stage = sum(first <= last for first in self._stages) - 1
        chosen = np.zeros(len(moves.node), np.bool_)
        for at in range(last, -1, -1):
            first_move, end = starts[order[at]], starts[order[at] + 1]
            chosen[first_move + (history >> shifts[at]) % 2 ** history_bits(end - first_move)] = (
                True
            )
            if shifts[at] == 0 and at:
                stage -= 1
                history, parent = (int(column[parent]) for column in trail[stage])
        edges = np.unique(moves.legs.items[chosen[moves.legs.owners()]])
        return self._network.line(edges, order[last])

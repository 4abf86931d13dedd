"""Adding up how the vehicles spent their time, in memory that does not grow with the run."""

from __future__ import annotations

import numpy as np

from spdp_cad.simulation.control import Doing
from spdp_cad.simulation.windows import AWAITS, DOING, ENTER, LEAVE, MOVE, READY
from spdp_cad.solve.sweep.compiled import Floats

_ADDED_AT_ONCE = 256


class Ledger:
    def __init__(self, moves: int, vehicles: int, traced: float) -> None:
        """Steps that begin before the second `traced` are kept."""
        self.opens, self.closes = np.inf, np.inf
        """Only the time between these counts. Each must be set before it has passed."""
        self.seconds = np.zeros(len(Doing))
        self.awaited = np.zeros(moves)
        """For each move, the seconds for which vehicles were blocked before it."""
        self.passes = np.zeros(moves)
        self.kept: list[list[Floats]] = [[] for _ in range(vehicles)]
        self._traced = traced
        self._pending: list[Floats] = []

    def enter(self, vehicle: int, steps: Floats) -> None:
        self._pending.append(steps)
        if len(steps) and steps[0, ENTER] < self._traced:
            self.kept[vehicle].append(steps)
        if len(self._pending) == _ADDED_AT_ONCE:
            self.add_up()

    def add_up(self) -> None:
        pending, self._pending = self._pending, []
        if not pending or self.opens == np.inf:
            return
        steps = np.concatenate(pending)
        enter, ready, leave = steps[:, [ENTER, READY, LEAVE]].T.clip(self.opens, self.closes)
        move, doing, awaits = steps[:, [MOVE, DOING, AWAITS]].T.astype(int)
        blocked, standing = awaits >= 0, np.maximum(leave - ready, 0)
        np.add.at(self.seconds, doing, ready - enter)
        np.add.at(self.seconds, np.where(blocked, Doing.BLOCKED, Doing.IDLE), standing)
        np.add.at(self.awaited, awaits[blocked], standing[blocked])
        np.add.at(self.passes, move[ready > enter], 1)

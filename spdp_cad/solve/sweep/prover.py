"""Rounds of ordering, pricing and sweeping, each about four times the work of the last."""

from __future__ import annotations

from typing import NamedTuple

from spdp_cad.solve.sweep.compiled import Floats, Ints
from spdp_cad.solve.sweep.frontier import Outcome, Sweep
from spdp_cad.solve.sweep.moves import list_moves
from spdp_cad.solve.sweep.network import Line, ProblemArrays
from spdp_cad.solve.sweep.order import Order, narrow_order
from spdp_cad.solve.sweep.relaxation import Prices, Relaxation, no_prices


class _Round(NamedTuple):
    directions: int
    beam: int
    """Of the search for an order."""
    turns: int
    iterations: int
    """Each turn adds rows to the relaxation, and iterates so many times."""
    cuts: bool
    rooms: tuple[int, ...]
    """One for each sweep. Each goes the opposite way to the last."""


_FIRST_ITERATIONS = 80
_ROUNDS = (
    _Round(2, 4, 0, 0, False, (48, 1024)),
    _Round(2, 8, 1, 100, False, (2048,)),
    _Round(6, 8, 4, 150, True, (2048, 4096)),
    _Round(12, 32, 16, 300, True, (4096, 8192)),
    _Round(24, 64, 40, 450, True, (16384, 32768)),
    _Round(24, 128, 40, 600, True, (65536, 131072)),
)
# Later rounds are like the last, with this many times the room of the one before.
_GROWTH = 4
# Below this many states for each node, sweeping them all is quicker than pricing them.
_UNPRICED_STATES = 1200
_UNPRICED_ROOM = 2**15
# Past this many nodes and this much work, a beam is too thin a sample to find anything.
_MOST_NODES, _MOST_WORK = 1500, 3.0**36
_ORDERING_STEPS = 10**9
_REACH = 5
_NODES_A_PATCH = 10


class Prover:
    """Finds better lines than it is given, and raises a bound until the two meet."""

    def __init__(self, network: ProblemArrays, memory: int, halt: Ints) -> None:
        self._network, self._memory, self._halt = network, memory, halt
        self._moves = list_moves(network)
        self._order: Order | None = None
        self._relaxation: Relaxation | None = None
        # Kept lanes may leave some node no move at all.
        stuck = (self._moves.starts[1:] == self._moves.starts[:-1]).any()
        self._swept = network.ceiling if stuck else 0.0
        self._sweeps = 0
        self.rounds = 0
        self.states = 0
        self.effort = 0
        """States made, plus nodes times iterations of the relaxation: they take about as long."""
        self.width = 0
        self.out_of_memory = False
        """The last sweep was as wide as the memory allows."""

    @property
    def bound(self) -> float:
        return max(self._swept, self._relaxation.bound if self._relaxation else 0.0)

    def round(self, to_beat: float) -> Line | None:
        """Work one round. Returns a line better than `to_beat`, if it finds one."""
        network, level = self._network, self.rounds
        self.rounds += 1
        if self._settled(to_beat):
            return None
        plan = _ROUNDS[min(level, len(_ROUNDS) - 1)]
        order = self._ordered(plan, again=level < len(_ROUNDS))
        if level == 0 and order.work < _UNPRICED_STATES * network.size:
            return self._sweep(order, no_prices(network, self._moves), to_beat, _UNPRICED_ROOM).line
        prices, growth = self._priced(plan, to_beat), _GROWTH ** max(0, level + 1 - len(_ROUNDS))
        best, ahead = None, None
        for room in plan.rooms:
            if self._settled(to_beat) or self._too_wide():
                break
            line, _, _, ahead = self._sweep(order, prices, to_beat, growth * room, ahead)
            if line is not None:
                best, to_beat = line, line.value
        return best

    def _settled(self, to_beat: float) -> bool:
        return bool(self._halt[0]) or self._network.unbeatable(to_beat, self.bound)

    def _too_wide(self) -> bool:
        assert self._order is not None
        return self._network.size > _MOST_NODES and self._order.work > _MOST_WORK

    def _ordered(self, plan: _Round, again: bool) -> Order:
        if self._order is None or (again and not self._too_wide()):
            affordable = max(1, _ORDERING_STEPS * self.rounds // self._network.size**2)
            directions = min(plan.directions, affordable)
            beam = min(plan.beam, affordable // directions)
            order = narrow_order(self._network, directions, beam, self._halt)
            if self._order is None or order.work < self._order.work:
                self._order = order
        return self._order

    def _priced(self, plan: _Round, to_beat: float) -> Prices:
        if self._relaxation is None:
            self._relaxation = Relaxation(self._network, self._moves, self._halt)
            self._relaxation.improve(_FIRST_ITERATIONS)
        patches = self._network.size // _NODES_A_PATCH if plan.cuts else 0
        for turn in range(plan.turns):
            if self._settled(to_beat):
                break
            # New rows unsettle the prices, so the last turn gives them longer.
            iterations = plan.iterations * (1 + plan.turns // 8 * (turn == plan.turns - 1))
            self._relaxation.tighten(_REACH, patches)
            self._relaxation.improve(iterations)
            self.effort += iterations * self._network.size
        return self._relaxation.prices

    def _sweep(
        self, order: Order, prices: Prices, to_beat: float, room: int, ahead: Floats | None = None
    ) -> Outcome:
        # A beam that fails from one side often succeeds from the other.
        nodes = (order.reversed() if self._sweeps % 2 else order).nodes
        self._sweeps += 1
        sweep = Sweep(self._network, self._moves, nodes, prices)
        most = sweep.most_room(self._memory)
        outcome = sweep.run(to_beat, min(room, most), self._halt, ahead)
        self.out_of_memory = room >= most and outcome.states > 0
        self._swept = max(self._swept, outcome.bound)
        self.states += outcome.states
        self.effort += outcome.states
        self.width = sweep.width
        return outcome

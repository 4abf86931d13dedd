"""Rounds of ordering, pricing and sweeping, each about four times the work of the last."""

from __future__ import annotations

from spdp_cad.solve.sweep.compiled import Ints
from spdp_cad.solve.sweep.frontier import Sweep
from spdp_cad.solve.sweep.moves import list_moves
from spdp_cad.solve.sweep.network import Line, ProblemArrays
from spdp_cad.solve.sweep.order import Order, narrow_order
from spdp_cad.solve.sweep.relaxation import Prices, Relaxation, no_prices

GROWTH = 4
_FIRST_ROOM = 256
# Below this many states for each node, sweeping them all is quicker than pricing them.
_UNPRICED_STATES = 1200
_UNPRICED_ROOM = 2**15
# Past this many nodes and this much work, a beam is too thin a sample to find anything.
_MOST_NODES, _MOST_WORK = 1500, 3.0**36
_ORDERING_STEPS = 10**8
_ITERATIONS = 60
_REACH = 15
_DEEPEST_PRICING = 9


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
        self.rounds = 0
        self.states = 0
        self.effort = 0
        """States made, plus nodes times iterations of the relaxation: they take about as long."""
        self.width = 0
        self.out_of_memory = False
        """The last sweep was as wide as the memory allows."""

    @property
    def bound(self) -> float:
        return max(self._swept, self._relaxation.prices.bound if self._relaxation else 0.0)

    def round(self, to_beat: float) -> Line | None:
        """Work one round. Returns a line better than `to_beat`, if it finds one."""
        network, level = self._network, self.rounds
        self.rounds += 1
        if self._settled(to_beat):
            return None
        order = self._ordered(level)
        if level == 0 and order.work < _UNPRICED_STATES * network.size:
            prices, room = no_prices(network, self._moves), _UNPRICED_ROOM
        else:
            prices, room = self._priced(level, to_beat), _FIRST_ROOM * GROWTH**level
        if self._settled(to_beat) or self._too_wide():
            return None
        # A beam that fails from one side often succeeds from the other.
        nodes = (order.reversed() if level % 2 else order).nodes
        sweep = Sweep(network, self._moves, nodes, prices)
        most = sweep.most_room(self._memory)
        outcome = sweep.run(to_beat, min(room, most), self._halt)
        self.out_of_memory = room >= most and outcome.states > 0
        self._swept = max(self._swept, outcome.bound)
        self.states += outcome.states
        self.effort += outcome.states
        self.width = sweep.width
        return outcome.line

    def _settled(self, to_beat: float) -> bool:
        return bool(self._halt[0]) or self._network.unbeatable(to_beat, self.bound)

    def _too_wide(self) -> bool:
        assert self._order is not None
        return self._network.size > _MOST_NODES and self._order.work > _MOST_WORK

    def _ordered(self, level: int) -> Order:
        if self._order is not None and (level % 2 or self._too_wide()):
            return self._order
        affordable = max(1, _ORDERING_STEPS * min(level + 1, 10) // self._network.size**2)
        directions = min(3 + 3 * level, 24, affordable)
        beam = min(2 * 2**level, 256, affordable // directions)
        order = narrow_order(self._network, directions, beam, self._halt)
        if self._order is None or order.work < self._order.work:
            self._order = order
        return self._order

    def _priced(self, level: int, to_beat: float) -> Prices:
        if self._relaxation is None:
            self._relaxation = Relaxation(self._network, self._moves, self._halt)
            self._relaxation.improve(_ITERATIONS)
        depth = 1 + min(level, _DEEPEST_PRICING)
        for _ in range(depth):
            if self._settled(to_beat):
                break
            self._relaxation.tighten(reach=_REACH * depth)
            self._relaxation.improve(_ITERATIONS * depth)
            self.effort += _ITERATIONS * depth * self._network.size
        return self._relaxation.prices

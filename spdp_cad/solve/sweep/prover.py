"""Rounds of pricing, ordering and sweeping, each about four times the work of the last."""

from __future__ import annotations

from spdp_cad.solve.sweep.compiled import Ints
from spdp_cad.solve.sweep.frontier import Sweep
from spdp_cad.solve.sweep.moves import list_moves
from spdp_cad.solve.sweep.network import Line, Network
from spdp_cad.solve.sweep.order import Order, narrow_order
from spdp_cad.solve.sweep.relaxation import Relaxation, no_prices

# Below this many states for each node, sweeping them all is quicker than pricing them.
_UNPRICED_STATES = 600
_FIRST_ROOM = 128
# With a wider frontier a beam is too thin a sample to find anything, and only the bound is worked on.
_WIDEST_USEFUL = 3.0**36
_MOST_ORDERING_STEPS = 10**9


class Prover:
    """Finds better lines than it is given, and raises a bound until the two meet."""

    def __init__(self, network: Network, memory: int, halt: Ints) -> None:
        self._network, self._memory, self._halt = network, memory, halt
        self._moves = list_moves(network)
        self._order: Order | None = None
        self._relaxation: Relaxation | None = None
        self._swept = 0.0
        self.rounds = 0
        self.states = 0
        self.width = 0
        self.out_of_memory = False
        """The last sweep was as wide as the memory allows."""
        if (self._moves.starts[1:] == self._moves.starts[:-1]).any():
            # Kept lanes leave some node no move at all.
            self._swept = network.ceiling

    @property
    def bound(self) -> float:
        return max(self._swept, self._relaxation.prices.bound if self._relaxation else 0.0)

    def round(self, to_beat: float) -> Line | None:
        """Work one round. Returns a line better than `to_beat`, if it finds one."""
        network, level = self._network, self.rounds
        self.rounds += 1
        if self.bound > to_beat - network.least_gain:
            return None
        order = self._ordered(level)
        if level == 0 and order.work < _UNPRICED_STATES * network.size:
            prices, room = no_prices(network, self._moves), 64 * _UNPRICED_STATES
        else:
            prices, room = self._priced(level, to_beat).prices, _FIRST_ROOM * 4**level
        if order.work > _WIDEST_USEFUL or self.bound > to_beat - network.least_gain or self._halt[0]:
            return None
        # A beam that fails from one side often succeeds from the other.
        sweep = Sweep(network, self._moves, (order.reversed() if level % 2 else order).nodes, prices)
        most = sweep.most_room(self._memory)
        outcome = sweep.run(to_beat, min(room, most), self._halt)
        self.out_of_memory = room >= most
        self._swept = max(self._swept, outcome.bound)
        self.states += outcome.states
        self.width = sweep.width
        return outcome.line

    def _ordered(self, level: int) -> Order:
        if self._order is not None and (level % 2 or self._order.work > _WIDEST_USEFUL**1.3):
            return self._order
        directions, beam = min(3 + 3 * level, 24), min(2 * 2**level, 256)
        affordable = max(1, _MOST_ORDERING_STEPS * (level + 1) // 10 // self._network.size**2)
        directions = min(directions, affordable)
        order = narrow_order(self._network, directions, min(beam, affordable // directions), self._halt)
        if self._order is None or order.work < self._order.work:
            self._order = order
        return self._order

    def _priced(self, level: int, to_beat: float) -> Relaxation:
        if self._relaxation is None:
            self._relaxation = Relaxation(self._network, self._moves, self._halt)
            self._relaxation.improve(60)
        relaxation, level = self._relaxation, min(level, 7)
        for _ in range(1 + level):
            if self._halt[0] or self.bound > to_beat - self._network.least_gain:
                break
            relaxation.tighten(reach=20 + 20 * level)
            relaxation.improve(60 * (1 + level))
        return relaxation

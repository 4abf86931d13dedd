"""Rounds of ordering, pricing and sweeping, each about four times the work of the last."""

from __future__ import annotations

from typing import NamedTuple

from spdp_cad.solve.sweep.compiled import Floats, Ints
from spdp_cad.solve.sweep.frontier import Sweep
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
    _Round(2, 4, 0, 0, False, (96, 768)),
    _Round(2, 8, 1, 120, False, (512, 4096)),
    _Round(6, 8, 4, 150, True, (2048, 4096)),
    _Round(12, 32, 16, 300, True, (4096, 8192)),
    _Round(16, 64, 32, 450, True, (16384, 32768)),
)
# Later rounds keep the order and the prices, and so what each sweep learns of the floor. They have
# this many times the room of the one before.
_GROWTH = 4
# Below this many states for each node, sweeping them all is quicker than pricing them.
_UNPRICED_STATES = 500
_UNPRICED_ROOM = 2**15
# Past this many nodes and this much work, a beam is too thin a sample to find anything.
_MOST_NODES, _MOST_WORK = 1500, 3.0**48
_ORDERING_STEPS = 10**9
# Most regions grow by about this many nodes at once.
_REACH = 5
_NODES_A_PATCH = 10
# With the search for cuts, an iteration takes this many times as long.
_CUT_EFFORT = 3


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
        self._ahead: Floats | None = None
        """What the last sweep left for the next, which holds while order and prices stay."""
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

    @property
    def next_effort(self) -> int:
        """A guess at the effort of the next round, made from counts alone."""
        plan = self._plan(self.rounds)
        rooms = 0 if self._too_wide() else sum(plan.rooms)
        return self._network.size * (_CUT_EFFORT * plan.turns * plan.iterations + rooms // 2)

    def round(self, to_beat: float) -> Line | None:
        """Work one round. Returns a line better than `to_beat`, if it finds one."""
        network, level = self._network, self.rounds
        self.rounds += 1
        if self._settled(to_beat):
            return None
        plan, late = self._plan(level), level >= len(_ROUNDS)
        if self._order is None or not (late or self._too_wide()):
            self._order = self._ordered(plan)
        if level == 0 and self._order.work < _UNPRICED_STATES * network.size:
            return self._sweep(no_prices(network, self._moves), to_beat, _UNPRICED_ROOM)
        if self._relaxation is None:
            self._relaxation = Relaxation(network, self._moves, self._halt)
            self._relaxation.improve(_FIRST_ITERATIONS)
        if not late or self._too_wide() or self.out_of_memory or self._ahead is None:
            self._ahead = None
            self._price(self._relaxation, plan, to_beat)
        best = None
        for room in plan.rooms:
            if self._settled(to_beat) or self._too_wide():
                break
            if line := self._sweep(self._relaxation.prices, to_beat, room):
                best, to_beat = line, line.value
        return best

    @staticmethod
    def _plan(level: int) -> _Round:
        if level < len(_ROUNDS):
            return _ROUNDS[level]
        growth = _GROWTH ** (level + 1 - len(_ROUNDS))
        return _ROUNDS[-1]._replace(rooms=tuple(growth * room for room in _ROUNDS[-1].rooms))

    def _settled(self, to_beat: float) -> bool:
        return bool(self._halt[0]) or self._network.unbeatable(to_beat, self.bound)

    def _too_wide(self) -> bool:
        work = self._order.work if self._order else 0.0
        return self._network.size > _MOST_NODES and work > _MOST_WORK

    def _ordered(self, plan: _Round) -> Order:
        affordable = max(1, _ORDERING_STEPS * self.rounds // self._network.size**2)
        directions = min(plan.directions, affordable)
        beam = min(plan.beam, affordable // directions)
        order = narrow_order(self._network, directions, beam, self._halt)
        return order if self._order is None or order.work < self._order.work else self._order

    def _price(self, relaxation: Relaxation, plan: _Round, to_beat: float) -> None:
        patches = self._network.size // _NODES_A_PATCH if plan.cuts else 0
        for turn in range(plan.turns):
            if self._settled(to_beat):
                break
            # New rows unsettle the prices, so the last turn gives them longer.
            iterations = plan.iterations * (1 + plan.turns // 8 * (turn == plan.turns - 1))
            relaxation.tighten(_REACH, patches)
            relaxation.improve(iterations)
            self.effort += iterations * self._network.size * (_CUT_EFFORT if plan.cuts else 1)

    def _sweep(self, prices: Prices, to_beat: float, room: int) -> Line | None:
        assert self._order is not None
        nodes = (self._order.reversed() if self._sweeps % 2 else self._order).nodes
        self._sweeps += 1
        sweep = Sweep(self._network, self._moves, nodes, prices)
        most = sweep.most_room(self._memory)
        outcome = sweep.run(to_beat, min(room, most), self._halt, self._ahead)
        self._ahead = outcome.behind
        self.out_of_memory = room >= most and outcome.states > 0
        self._swept = max(self._swept, outcome.bound)
        self.states += outcome.states
        self.effort += outcome.states
        self.width = sweep.width
        return outcome.line

"""The linear relaxation over moves, solved by a first-order method.

Any prices on the rows give a true lower bound, so the method need not converge, can stop at any
moment, and takes memory in proportion to the network.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from spdp_cad.solve.sweep.compiled import Floats, Ints, Lists, totals
from spdp_cad.solve.sweep.gradient import iterate
from spdp_cad.solve.sweep.moves import END, NodeMoves
from spdp_cad.solve.sweep.network import ProblemArrays, distinct
from spdp_cad.solve.sweep.parity import violated_cuts
from spdp_cad.solve.sweep.regions import demand_rows, violated_rows
from spdp_cad.solve.sweep.rows import Rows

# Steps from the sums of rows and columns always converge, and ones this much longer nearly always.
_FIRST_STRETCH = {"path": 2.2, "loop": 1.4, "tree": 1.4}
_SHRINK = 0.7
# A bound that falls to this share of the best shows steps that are too long.
_SETBACK = 0.97
# The steps of the mix against those of the prices. Cuts move the mix far, and the prices little.
_FIRST_BALANCE, _BALANCE_WITH_CUTS = 1.0, 4.0


class Prices(NamedTuple):
    """Splits the value of every line into `bound` and an excess made of parts that are all >= 0."""

    bound: float
    move_excess: Floats
    skip_excess: Floats
    """For each demand that is left unmet."""
    rows: Rows
    """The regions and cuts that have a price, with their entries on moves."""
    piece_excess: Floats
    """For each piece after the first in a region, and each two counts after the first in a cut."""
    cuts: Lists
    """For each row, the cuts that count its extra pieces."""


def no_prices(network: ProblemArrays, moves: NodeMoves) -> Prices:
    """A line's excess is then its cost."""
    none, nothing = np.zeros(0, np.int64), np.zeros(0)
    rows = Rows.plain(none, none, nothing, nothing)
    return Prices(0.0, moves.cost, network.penalty, rows, nothing, Lists.grouped(none, none, 0))


class Relaxation:
    """Each node mixes its moves. Rows: edges agree, the ends add up, regions hold a piece, cuts."""

    def __init__(self, network: ProblemArrays, moves: NodeMoves, halt: Ints) -> None:
        self._network, self._moves, self._halt = network, moves, halt
        paid = network.cost[network.cost > 0]
        # Costs of about a half balance the steps of the mix against those of the prices.
        self._scale = 2 * float(paid.sum()) / len(paid) if len(paid) else 1.0
        self._stretch = _FIRST_STRETCH[network.shape]
        equations = _equations(network, moves)
        self._equations = len(equations.targets)
        self._rows = equations.joined(demand_rows(network, moves))
        self._lasting = len(self._rows.targets)
        self._duals, self._extras = np.zeros((2, self._lasting))
        choices = moves.starts[1:] - moves.starts[:-1]
        self._mix, self._by_choice = 1 / choices[moves.node], (-choices).argsort(kind="stable")
        self._cutting = False
        self._best = self._rows, self._duals
        self._prices: Prices | None = None
        self.bound = 0.0

    @cached_property
    def _rng(self) -> np.random.Generator:
        return np.random.default_rng(0)

    @property
    def prices(self) -> Prices:
        """Those with the best bound so far."""
        if self._prices is None:
            self._prices = self._priced(*self._best)
        return self._prices

    def improve(self, iterations: int) -> None:
        rows, moves, count = self._rows, self._moves, len(self._moves.node)
        # A region whose extra pieces count in a cut must hold them too.
        counted = distinct(rows.columns[rows.columns >= count])
        owners = np.concatenate([rows.owners, counted - count])
        columns = np.concatenate([rows.columns, counted])
        weights = np.concatenate([rows.weights, np.full(len(counted), -2.0)])
        # A demand that may go unmet is never worth more than its penalty.
        caps = np.full(len(rows.targets), np.inf)
        caps[self._equations : self._lasting] = self._network.penalty / (2 * self._scale)
        balance = _BALANCE_WITH_CUTS if self._cutting else _FIRST_BALANCE
        while True:
            mix, extras, duals = self._mix.copy(), self._extras.copy(), self._duals.copy()
            iterate(
                moves.starts, self._by_choice, moves.cost / self._scale, owners, columns, weights,
                rows.targets, self._equations, caps, mix, extras, duals, self._stretch * balance,
                self._stretch / balance, iterations, self._halt,
            )  # fmt: skip
            bound = self._split(rows, duals)[0]
            if bound > _SETBACK * self.bound or self._stretch == 1 or self._halt[0]:
                break
            self._stretch = max(1.0, _SHRINK * self._stretch)
        self._mix, self._extras, self._duals = mix, extras, duals
        if bound >= self.bound:
            self.bound, self._best, self._prices = bound, (rows, duals), None

    def tighten(self, reach: int, patches: int = 0) -> None:
        """Swap the rows without a price for regions, and cuts, that the mix violates."""
        network, moves, count = self._network, self._moves, len(self._moves.node)
        rows, keep = self._rows, self._duals > 0
        keep[: self._lasting] = True
        if not keep.all():
            columns = rows.columns[keep[rows.owners]]
            keep[columns[columns >= count] - count] = True
            rows = rows.selected(keep)
            extra = rows.columns >= count
            rows.columns[extra] = count + (keep.cumsum() - 1)[rows.columns[extra] - count]
        if patches:
            self._cutting = True
            # Only a region that must hold a piece has a count of extra ones.
            sure = np.arange(len(rows.targets)) >= self._equations
            sure[self._equations : self._lasting] = np.isinf(network.penalty)
            rows = rows.joined(
                violated_cuts(network, moves, rows, sure, self._mix, patches, self._rng)
            )
        self._rows = rows.joined(violated_rows(network, moves, self._mix, reach, self._rng))
        new = np.zeros(len(self._rows.targets) - keep.sum())
        self._duals = np.concatenate([self._duals[keep], new])
        self._extras = np.concatenate([self._extras[keep], new])

    def _split(self, rows: Rows, duals: Floats) -> tuple[float, Floats, Floats]:
        """The bound, the excess of each move, and the prices that they rest on."""
        moves, count = self._moves, len(self._moves.node)
        prices = duals * self._scale
        earned = totals(rows.columns, rows.weights * prices[rows.owners], count + len(prices))
        # An extra piece must cost in its region no less than it earns in cuts.
        short = earned[count:] > 2 * np.abs(prices)
        if short.any():
            prices[short] = earned[count:][short] / 2
            earned = totals(rows.columns, rows.weights * prices[rows.owners], count)
        reduced = moves.cost - earned[:count]
        least = np.minimum.reduceat(reduced, moves.starts[:-1])
        return float(least.sum() + prices @ rows.targets), reduced - least[moves.node], prices

    def _priced(self, rows: Rows, duals: Floats) -> Prices:
        bound, move_excess, prices = self._split(rows, duals)
        count, priced = len(move_excess), prices > 0
        priced[: self._equations] = False
        # A row with negative weights can fall again, so its pieces cannot be charged as they come.
        priced[rows.owners[rows.weights < 0]] = False
        entries, extra = priced[rows.owners] & (rows.weights > 0), rows.columns >= count
        regions, cuts = rows.columns[entries & extra] - count, rows.owners[entries & extra]
        piece_excess = np.maximum(2 * prices - totals(regions, prices[cuts], len(prices)), 0)
        number, charged = priced.cumsum() - 1, priced[regions]
        return Prices(
            bound,
            move_excess,
            np.maximum(self._network.penalty - 2 * prices[self._equations : self._lasting], 0),
            rows.selected(priced, entries & ~extra),
            piece_excess[priced],
            Lists.grouped(number[regions[charged]], number[cuts[charged]], int(priced.sum())),
        )


def _equations(network: ProblemArrays, moves: NodeMoves) -> Rows:
    """Both nodes of an edge use it equally; a path has its two ends, a tree one node to spare."""
    edges = moves.legs.items
    signs = np.where(moves.node[moves.leg_moves] == network.tails[edges], 1.0, -1.0)
    rows = Rows.plain(edges, moves.leg_moves, signs, np.zeros(len(network.cost)))
    sums: list[tuple[Ints, float]] = []
    if network.shape == "tree":
        sums = [((2 - moves.legs.sizes()) * moves.visits, 2.0)]
    elif network.shape == "path" and network.terminals is None:
        sums = [(moves.ends, 2.0)]
    elif network.shape == "path":
        sums = [(moves.ends % END, 1.0), (moves.ends // END, 1.0)]
    for weights, target in sums:
        at = weights.nonzero()[0]
        rows = rows.joined(
            Rows.plain(0 * at, at, weights[at].astype(np.float64), np.array([target]))
        )
    return rows

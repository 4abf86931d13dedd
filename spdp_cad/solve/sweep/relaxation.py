"""The linear relaxation over moves, solved by a first-order method.

Any prices on the rows give a true lower bound, so the method need not converge, can stop at any
moment, and takes memory in proportion to the network.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spdp_cad.solve.sweep.compiled import Floats, Ints, Lists
from spdp_cad.solve.sweep.gradient import Programme, iterate
from spdp_cad.solve.sweep.moves import END, NodeMoves
from spdp_cad.solve.sweep.network import ProblemArrays
from spdp_cad.solve.sweep.regions import Rows, demand_rows, violated_rows

# Steps from the sums of rows and columns always converge, and ones this much longer nearly always.
_FIRST_STRETCH = {"path": 2.2, "loop": 1.4, "tree": 1.4}
_SHRINK = 0.7
# A bound that falls to this share of the best shows steps that are too long.
_SETBACK = 0.97


class Prices(NamedTuple):
    """Splits the value of every line into `bound` and an excess made of parts that are all >= 0."""

    bound: float
    move_excess: Floats
    skip_excess: Floats
    """For each demand that is left unmet."""
    regions: Rows
    piece_excess: Floats
    """For each piece after the first in each region."""


def no_prices(network: ProblemArrays, moves: NodeMoves) -> Prices:
    """A line's excess is then its cost."""
    none = Rows(np.zeros(1, np.int64), np.zeros(0, np.int64), np.zeros(0))
    return Prices(0.0, moves.cost, network.penalty, none, np.zeros(0))


class Relaxation:
    """Each node mixes its moves. Rows: edges agree, the ends add up, regions hold a piece."""

    def __init__(self, network: ProblemArrays, moves: NodeMoves, halt: Ints) -> None:
        self._network, self._moves, self._halt = network, moves, halt
        paid = network.cost[network.cost > 0]
        # Costs of about a half balance the steps of the mix against those of the prices.
        self._scale = 2 * float(np.mean(paid)) if len(paid) else 1.0
        self._stretch = _FIRST_STRETCH[network.shape]
        equations, targets = _equations(network, moves)
        self._equations = len(targets)
        self._rows = equations.joined(demand_rows(network, moves))
        self._targets = np.concatenate([targets, np.full(len(network.penalty), 2.0)])
        # A demand that may go unmet is never worth more than its penalty.
        self._caps = np.concatenate(
            [np.full(len(targets), np.inf), network.penalty / self._scale / 2]
        )
        self._duals = np.zeros(len(self._targets))
        self.mix = 1 / (moves.starts[1:] - moves.starts[:-1])[moves.node]
        self.prices = no_prices(network, moves)

    def improve(self, iterations: int) -> None:
        """Iterate, and keep the prices if their bound is the best so far."""
        rows, moves = self._rows, self._moves
        owners, sizes = rows.owners(), np.abs(rows.weights)
        row_sums = np.bincount(owners, sizes, len(self._targets))
        column_sums = np.bincount(rows.moves, sizes, len(moves.node))
        node_sums = np.maximum.reduceat(column_sums, moves.starts[:-1])
        floors = np.zeros(len(self._targets))
        floors[: self._equations] = -np.inf
        order = _interleaved(len(owners))
        programme = Programme(
            moves.starts, moves.cost / self._scale,
            owners[order].astype(np.uint32), rows.moves[order].astype(np.uint32),
            rows.weights[order], self._targets, floors, self._caps,
            1 / np.maximum(node_sums, 1)[moves.node], 1 / np.maximum(row_sums, 1),
        )  # fmt: skip
        while True:
            mix, duals = self.mix.copy(), self._duals.copy()
            best, bound = iterate(programme, mix, duals, self._stretch, iterations, self._halt)
            steady = bound * self._scale > _SETBACK * self.prices.bound
            if steady or self._stretch == 1 or self._halt[0]:
                break
            self._stretch = max(1.0, _SHRINK * self._stretch)
        self.mix, self._duals = mix, duals
        prices = self._priced(best * self._scale)
        if prices.bound >= self.prices.bound:
            self.prices = prices

    def tighten(self, reach: int) -> int:
        """Swap the grown regions that have no price for those that the mix violates."""
        keep = self._duals > 0
        keep[: self._equations + len(self._network.penalty)] = True
        new = violated_rows(self._network, self._moves, self.mix, reach)
        count = len(new.starts) - 1
        self._rows = self._rows.selected(keep).joined(new)
        self._targets = np.concatenate([self._targets[keep], np.full(count, 2.0)])
        self._caps = np.concatenate([self._caps[keep], np.full(count, np.inf)])
        self._duals = np.concatenate([self._duals[keep], np.zeros(count)])
        return count

    def _priced(self, duals: Floats) -> Prices:
        rows, moves, first = self._rows, self._moves, self._equations
        reduced = moves.cost - np.bincount(
            rows.moves, rows.weights * duals[rows.owners()], len(moves.node)
        )
        least = np.minimum.reduceat(reduced, moves.starts[:-1])
        priced = duals > 0
        priced[:first] = False
        # A row with negative weights can fall again, so its pieces cannot be charged as they come.
        priced[rows.owners()[rows.weights < 0]] = False
        penalty = self._network.penalty
        return Prices(
            float(least.sum() + duals @ self._targets),
            reduced - least[moves.node],
            np.maximum(penalty - 2 * duals[first : first + len(penalty)], 0),
            rows.selected(priced),
            2 * duals[priced],
        )


def _equations(network: ProblemArrays, moves: NodeMoves) -> tuple[Rows, Floats]:
    """Both nodes of an edge use it equally; a path has its two ends, a tree one node to spare."""
    count = len(network.cost)
    by_edge = Lists.grouped(moves.legs.items, moves.legs.owners(), count)
    signs = np.where(moves.node[by_edge.items] == network.tails[by_edge.owners()], 1.0, -1.0)
    rows, targets = Rows(*by_edge, signs), [0.0] * count
    totals: list[tuple[Ints, float]] = []
    if network.shape == "tree":
        totals = [((2 - moves.legs.sizes()) * moves.visits, 2.0)]
    elif network.shape == "path" and network.terminals is None:
        totals = [(moves.ends, 2.0)]
    elif network.shape == "path":
        totals = [(moves.ends % END, 1.0), (moves.ends // END, 1.0)]
    for weights, target in totals:
        entries = np.flatnonzero(weights)
        row = Rows(np.array([0, len(entries)]), entries, weights[entries].astype(np.float64))
        rows = rows.joined(row)
        targets.append(target)
    return rows, np.array(targets)


def _interleaved(count: int) -> Ints:
    """An order of the entries in which no sum has to wait for the addition just before."""
    order = np.arange(count + -count % 16).reshape(16, -1).T.ravel()
    return order[order < count]

"""The linear relaxation over moves, solved by a first-order method.

Any prices on the rows give a true lower bound, so the method need not converge, can stop at any
moment, and takes memory in proportion to the network.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spdp_cad.solve.sweep.compiled import Floats, Ints, Lists, kernel
from spdp_cad.solve.sweep.moves import END, Moves
from spdp_cad.solve.sweep.network import Network
from spdp_cad.solve.sweep.regions import Rows, demand_rows, violated_rows

_RESTART = 60


class Prices(NamedTuple):
    """Splits the value of every line into `bound` and an excess made of parts that are all >= 0."""

    bound: float
    move_excess: Floats
    skip_excess: Floats
    """For each demand that is left unmet."""
    regions: Rows
    piece_excess: Floats
    """For each piece after the first in each region."""


def no_prices(network: Network, moves: Moves) -> Prices:
    """A line's excess is then its cost."""
    none = Rows(np.zeros(1, np.int64), np.zeros(0, np.int64), np.zeros(0))
    return Prices(0.0, moves.cost, network.penalty, none, np.zeros(0))


class Relaxation:
    """Each node mixes its moves. Rows: edges agree, the ends add up, regions hold a piece."""

    def __init__(self, network: Network, moves: Moves, halt: Ints) -> None:
        self._network, self._moves, self._halt = network, moves, halt
        paid = network.cost[network.cost > 0]
        self._scale = float(np.mean(paid)) if len(paid) else 1.0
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
        sizes = np.abs(rows.weights)
        row_sums = np.bincount(rows.owners(), sizes, len(self._targets))
        column_sums = np.bincount(rows.moves, sizes, len(moves.node))
        node_steps = 1 / np.maximum(np.maximum.reduceat(column_sums, moves.starts[:-1]), 1)
        duals = _iterate(
            moves.starts, moves.cost / self._scale, rows, self._targets, self._equations,
            self._caps, node_steps, 1 / np.maximum(row_sums, 1), self.mix, self._duals,
            iterations, self._halt,
        )  # fmt: skip
        prices = self._priced(duals * self._scale)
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


def _equations(network: Network, moves: Moves) -> tuple[Rows, Floats]:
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


@kernel
def _iterate(
    move_starts: Ints, cost: Floats, rows: Rows, targets: Floats, equations: int, caps: Floats,
    node_steps: Floats, row_steps: Floats, mix: Floats, duals: Floats,
    iterations: int, halt: Ints,
) -> Floats:  # fmt: skip
    """Primal-dual hybrid gradient steps, reflected and anchored (Halpern), with restarts.

    Updates `mix` and `duals` in place, and returns the duals with the best bound on the way.
    """
    starts, columns, weights = rows
    point, anchor = np.zeros(len(mix)), np.zeros(len(mix))
    reduced, reflected = np.zeros(len(mix)), np.zeros(len(mix))
    dual_point, dual_anchor = np.zeros(len(duals)), np.zeros(len(duals))
    best, best_bound = np.zeros(len(duals)), -np.inf
    for iteration in range(iterations + 1):
        age = iteration % _RESTART
        # Only at a restart do the duals in use lie within their limits, and so give a bound.
        restarting = age == 0 or iteration == iterations
        for move in range(len(mix)):
            reduced[move] = cost[move]
            if restarting:
                point[move] = anchor[move] = mix[move]
        bound = 0.0
        for row in range(len(duals)):
            if restarting:
                dual_point[row] = dual_anchor[row] = duals[row]
            price = dual_point[row]
            if price != 0:
                bound += price * targets[row]
                for at in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
                    reduced[np.uint64(columns[at])] -= weights[at] * price
        pull = 1 / (age + 2)
        for node in range(len(node_steps)):
            moves = range(np.uint64(move_starts[node]), np.uint64(move_starts[node + 1]))
            least, top = np.inf, -np.inf
            for move in moves:
                least = min(least, reduced[move])
                reflected[move] = point[move] - node_steps[node] * reduced[move]
                top = max(top, reflected[move])
            bound += least
            # Project onto the simplex: raise a level until what lies above it sums to 1.
            level, above = top - 1, 0
            for _ in moves:
                total, count = 0.0, 0
                for move in moves:
                    total += reflected[move] if reflected[move] >= level else 0.0
                    count += 1 if reflected[move] >= level else 0
                level = (total - 1) / count
                if count == above or count == 1:
                    break
                above = count
            for move in moves:
                mix[move] = max(reflected[move] - level, 0.0)
                reflected[move] = 2 * mix[move] - point[move]
                point[move] = reflected[move] + pull * (anchor[move] - reflected[move])
        if restarting and bound > best_bound:
            best_bound = bound
            for row in range(len(duals)):
                best[row] = duals[row]
        if iteration == iterations or halt[0]:
            break
        for row in range(len(duals)):
            shortfall = targets[row]
            for at in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
                shortfall -= weights[at] * reflected[np.uint64(columns[at])]
            price = dual_point[row] + row_steps[row] * shortfall
            duals[row] = price if row < equations else min(max(price, 0.0), caps[row])
            mirrored = 2 * duals[row] - dual_point[row]
            dual_point[row] = mirrored + pull * (dual_anchor[row] - mirrored)
    return best

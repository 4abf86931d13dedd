"""Primal-dual hybrid gradient steps on the relaxation, reflected and anchored (Halpern)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spdp_cad.solve.sweep.compiled import Floats, Ints, kernel

_RESTART = 60


class Programme(NamedTuple):
    """Least `cost` for a mix of moves at each node whose rows reach their `targets`."""

    move_starts: Ints
    cost: Floats
    entry_rows: NDArray[np.uint32]
    entry_moves: NDArray[np.uint32]
    """Unsigned, which spares the compiled code a test at each look-up."""
    weights: Floats
    targets: Floats
    floors: Floats
    caps: Floats
    """The limits of each row's price."""
    move_steps: Floats
    row_steps: Floats


@kernel
def iterate(
    programme: Programme, mix: Floats, duals: Floats, stretch: float, iterations: int, halt: Ints
) -> tuple[Floats, float]:
    """Update `mix` and `duals` in place, by steps `stretch` times as long as the programme's.

    Returns the duals with the best bound on the way, and the bound at the end.
    """
    starts, cost, rows, moves, weights, targets, floors, caps, move_steps, row_steps = programme
    point, anchor = np.zeros(len(mix)), np.zeros(len(mix))
    reduced, reflected = np.zeros(len(mix)), np.zeros(len(mix))
    dual_point, dual_anchor = np.zeros(len(duals)), np.zeros(len(duals))
    lack = np.zeros(len(duals))
    best, best_bound, bound = np.zeros(len(duals)), -np.inf, -np.inf
    for iteration in range(iterations + 1):
        age = iteration % _RESTART
        last = iteration == iterations or halt[0] != 0
        restarting = age == 0 or last
        if restarting:
            for move in range(len(mix)):
                point[move] = anchor[move] = mix[move]
            for row in range(len(duals)):
                dual_point[row] = dual_anchor[row] = duals[row]
        _subtract(reduced, cost, moves, rows, weights, dual_point)
        # Only at a restart do the duals in use lie within their limits, and so give a bound.
        bound = _bound(starts, reduced, duals, targets) if restarting else -np.inf
        if bound > best_bound:
            best_bound = bound
            for row in range(len(duals)):
                best[row] = duals[row]
        if last:
            break

        for move in range(len(mix)):
            reflected[move] = point[move] - stretch * move_steps[move] * reduced[move]
        _project(starts, reflected, mix)
        for move in range(len(mix)):
            reflected[move] = 2 * mix[move] - point[move]
        _subtract(lack, targets, rows, moves, weights, reflected)
        for row in range(len(duals)):
            price = dual_point[row] + stretch * row_steps[row] * lack[row]
            duals[row] = min(max(price, floors[row]), caps[row])

        pull = 1 / (age + 2)
        for move in range(len(mix)):
            point[move] = reflected[move] + pull * (anchor[move] - reflected[move])
        for row in range(len(duals)):
            mirrored = 2 * duals[row] - dual_point[row]
            dual_point[row] = mirrored + pull * (dual_anchor[row] - mirrored)
    return best, bound


@kernel
def _subtract(
    result: Floats, start: Floats, into: NDArray[np.uint32], out_of: NDArray[np.uint32],
    weights: Floats, vector: Floats,
) -> None:  # fmt: skip
    """`start` less the matrix times `vector`. Rows are too short for a loop each to pay."""
    for at in range(len(result)):
        result[at] = start[at]
    for at in range(len(weights)):
        result[into[at]] -= weights[at] * vector[out_of[at]]


@kernel
def _bound(starts: Ints, reduced: Floats, duals: Floats, targets: Floats) -> float:
    bound = 0.0
    for row in range(len(duals)):
        bound += duals[row] * targets[row]
    for node in range(len(starts) - 1):
        least = np.inf
        for move in range(starts[node], starts[node + 1]):
            least = min(least, reduced[move])
        bound += least
    return bound


@kernel
def _project(starts: Ints, wanted: Floats, mix: Floats) -> None:
    """The nearest mix: at each node, raise a level until what lies above it sums to 1."""
    for node in range(len(starts) - 1):
        moves = range(np.uint64(starts[node]), np.uint64(starts[node + 1]))
        # The level for the moves of the last mix is never too high, and mostly right.
        total, count = 0.0, 0.0
        for move in moves:
            share = 1.0 if mix[move] > 0 else 0.0
            total, count = total + share * wanted[move], count + share
        level = (total - 1) / count
        for _ in moves:
            total, count = 0.0, 0.0
            for move in moves:
                mix[move] = max(wanted[move] - level, 0.0)
                total, count = total + mix[move], count + (1.0 if mix[move] > 0 else 0.0)
            if total < 1 + 1e-9:
                break
            level += (total - 1) / count

"""Primal-dual hybrid gradient steps on the relaxation, reflected and anchored (Halpern).

Single precision is enough, since the bound is worked out afresh from whatever prices come of it.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from spdp_cad.solve.sweep.compiled import Floats, Ints, kernel

# Unsigned, which spares the compiled code a test at each look-up.
Places = NDArray[np.uint32]
Singles = NDArray[np.float32]

_RESTART = 150
_LANES = 16
# Each pass of a projection drops the moves that fall below its level. Near the end, one is exact.
_PASSES = 2
_NOUGHT, _ONE = np.float32(0), np.float32(1)


@kernel
def iterate(
    starts: Ints, by_choice: Ints, cost: Floats, owners: Ints, columns: Ints, weights: Floats,
    targets: Floats, equations: int, caps: Floats, mix: Floats, extras: Floats, duals: Floats,
    mix_stretch: float, dual_stretch: float, iterations: int, halt: Ints,
) -> None:  # fmt: skip
    """Bring `mix`, `extras` and `duals` nearer to the least cost of reaching the rows' `targets`.

    The mix from starts[v] to starts[v + 1] adds up to 1. The extras are the columns after the mix,
    and are free of cost. The first rows are `equations`, and the others have prices from 0 to their
    `caps`. Steps are the stretches over the sums of columns and of rows.
    """
    moves, count = len(mix), len(duals)
    place, tiers = _tiered(starts, by_choice, moves + count)
    rows, places = np.zeros(len(owners), np.uint32), np.zeros(len(owners), np.uint32)
    entries, size, width = np.zeros(len(owners), np.float32), 0, moves
    primal, dual = np.zeros((7, moves + count), np.float32), np.zeros((8, count), np.float32)
    now, point, anchor, reflected = primal[0], primal[1], primal[2], primal[3]
    costs, steps, reduced = primal[4], primal[5], primal[6]
    prices, dual_point, dual_anchor, lack = dual[0], dual[1], dual[2], dual[3]
    wanted, dual_steps, floors, ceilings = dual[4], dual[5], dual[6], dual[7]
    # In this order no sum has to wait for the addition just before.
    stride = len(owners) // _LANES + 1
    for first in range(stride):
        for at in range(first, len(owners), stride):
            if weights[at]:
                rows[size], places[size] = owners[at], place[columns[at]]
                entries[size] = weights[at]
                steps[places[size]] += abs(weights[at])
                dual_steps[owners[at]] += abs(weights[at])
                size, width = size + 1, max(width, columns[at] + 1)
    for node in range(len(starts) - 1):
        most = 1.0
        for move in range(starts[node], starts[node + 1]):
            most = max(most, steps[place[move]])
        for move in range(starts[node], starts[node + 1]):
            at = place[move]
            now[at], costs[at], steps[at] = mix[move], cost[move], mix_stretch / most
    for row in range(count):
        now[moves + row], steps[moves + row] = extras[row], mix_stretch / max(steps[moves + row], 1)
        prices[row], wanted[row], ceilings[row] = duals[row], targets[row], caps[row]
        dual_steps[row] = dual_stretch / max(dual_steps[row], 1.0)
        floors[row] = -np.inf if row < equations else 0.0

    levels = np.zeros((3, len(starts)), np.float32)
    for iteration in range(iterations):
        if halt[0]:
            break
        if iteration % _RESTART == 0:
            for at in range(width):
                point[at] = anchor[at] = now[at]
            for row in range(count):
                dual_point[row] = dual_anchor[row] = prices[row]
        pull = np.float32(1 / (iteration % _RESTART + 2))

        _subtract(reduced, costs, places, rows, entries, size, dual_point)
        for at in range(width):
            reflected[at] = point[at] - steps[at] * reduced[at]
        _project(tiers, reflected, now, levels[0], levels[1], levels[2])
        for extra in range(np.uint64(moves), np.uint64(width)):
            now[extra] = max(reflected[extra], _NOUGHT)
        for at in range(width):
            reflected[at] = now[at] + now[at] - point[at]
        for at in range(width):
            point[at] = reflected[at] + pull * (anchor[at] - reflected[at])

        _subtract(lack, wanted, rows, places, entries, size, reflected)
        for row in range(count):
            price = dual_point[row] + dual_steps[row] * lack[row]
            prices[row] = min(max(price, floors[row]), ceilings[row])
        for row in range(count):
            mirrored = prices[row] + prices[row] - dual_point[row]
            dual_point[row] = mirrored + pull * (dual_anchor[row] - mirrored)

    for move in range(moves):
        mix[move] = now[place[move]]
    for row in range(count):
        # Rounding may have carried a price over its cap.
        extras[row], duals[row] = now[moves + row], min(prices[row], caps[row])


@kernel
def _tiered(starts: Ints, by_choice: Ints, columns: int) -> tuple[Ints, Ints]:
    """A place for each column, and where the tiers start. Tier k has every node's k-th move.

    Nodes come `by_choice`, those with most moves first, so each has one place in all of its tiers
    and the processor can work on many nodes at once.
    """
    place, used = np.zeros(columns, np.int64), 0
    for column in range(columns):
        place[column] = column
    tiers = np.zeros(starts[by_choice[0] + 1] - starts[by_choice[0]] + 1, np.int64)
    for tier in range(len(tiers) - 1):
        for node in by_choice:
            if starts[node] + tier >= starts[node + 1]:
                break
            place[starts[node] + tier] = used
            used += 1
        tiers[tier + 1] = used
    return place, tiers


@kernel
def _subtract(
    result: Singles, start: Singles, into: Places, out_of: Places, weights: Singles, size: int,
    vector: Singles,
) -> None:  # fmt: skip
    """`start` less the matrix times `vector`. Rows are too short for a loop each to pay."""
    for at in range(len(result)):
        result[at] = start[at]
    for at in range(size):
        result[into[at]] -= weights[at] * vector[out_of[at]]


@kernel
def _project(
    tiers: Ints, wanted: Singles, mix: Singles, level: Singles, total: Singles, count: Singles
) -> None:
    """The nearest mix: at each node, raise a level until what lies above it sums to 1."""
    nodes = tiers[1]
    # The first level is that for the moves of the last mix: never too high, and mostly right.
    for _ in range(_PASSES):
        for node in range(nodes):
            total[node] = count[node] = _NOUGHT
        for tier in range(len(tiers) - 1):
            first = np.uint64(tiers[tier])
            for node in range(np.uint64(tiers[tier + 1]) - first):
                share = _ONE if mix[first + node] > 0 else _NOUGHT
                total[node] += share * wanted[first + node]
                count[node] += share
        for node in range(nodes):
            level[node] = (total[node] - _ONE) / max(count[node], _ONE)
        for tier in range(len(tiers) - 1):
            first = np.uint64(tiers[tier])
            for node in range(np.uint64(tiers[tier + 1]) - first):
                mix[first + node] = max(wanted[first + node] - level[node], _NOUGHT)

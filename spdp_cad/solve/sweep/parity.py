"""Parity cuts: where a sum of equations has an odd right side, some odd term is in use.

The equations are those that every line satisfies in whole numbers: a node has one move, an edge is
used at both of its nodes or at neither, and a region has one piece plus its extra ones. Add some of
them up. If the right side is odd, then the line has an odd number of the terms with an odd factor,
and so at least one. A mixture of halves often has less. These are the {0, 1/2}-cuts.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from spdp_cad.solve.sweep.compiled import Flags, Floats, Ints, Lists, kernel, totals
from spdp_cad.solve.sweep.moves import NodeMoves
from spdp_cad.solve.sweep.network import ProblemArrays, distinct
from spdp_cad.solve.sweep.rows import Rows

# The terms of one patch of equations, and how many of its sums are taken.
_TERMS = 512
_SUMS = 4
# A term's weight is its value in these units, and a little more, as short cuts are the better.
_ONE = 4096
_LENGTH_WEIGHT = 0.001
_UNUSED = 0.01
_LEAST_VIOLATION = 0.05
# Shuffles terms of about equal value, so that a patch gives other sums the next time.
_NOISE = 0.2


def violated_cuts(
    network: ProblemArrays, moves: NodeMoves, rows: Rows, sure: Flags, mix: Floats, patches: int,
    rng: np.random.Generator,
) -> Rows:  # fmt: skip
    """Cuts that `mix` breaks, from so many random patches. `sure` rows must reach their target."""
    count, size = len(moves.node), len(rows.targets)
    halves = rows.halves & sure[rows.owners]
    regions = distinct(rows.owners[halves])
    on_moves = rows.columns < count
    ends = totals(rows.owners[on_moves], rows.weights[on_moves] * mix[rows.columns[on_moves]], size)
    values = np.concatenate([mix, np.clip(ends / 2 - 1, 0, 1)])

    terms = halves | (rows.owners < len(network.cost))
    owners = np.concatenate([rows.owners[terms], regions, size + moves.node])
    columns = np.concatenate([rows.columns[terms], count + regions, np.arange(count)])
    odd = np.arange(size + network.size) >= len(network.cost)
    used = values > _UNUSED
    mixed = distinct(owners[(used & (values < 1 - _UNUSED))[columns]])
    heaviest = np.argsort(-values - _NOISE * rng.random(len(values)))
    sums = Lists(
        *_odd_sums(
            *Lists.grouped(owners, columns, len(odd)), odd,
            *Lists.grouped(columns[used[columns]], owners[used[columns]], len(values)),
            rng.permutation(mixed)[:patches], heaviest[used[heaviest]],
            (_ONE * (values + _LENGTH_WEIGHT)).astype(np.int32),
        )
    )  # fmt: skip
    owners, found = sums.owners(), len(sums.starts) - 1
    names = totals(owners, rng.random(len(values))[sums.items], found)
    keep = np.zeros(found, np.bool_)
    keep[np.unique(names.round(9), return_index=True)[1]] = True
    keep &= totals(owners, values[sums.items], found) < 1 - _LEAST_VIOLATION
    return Rows.plain(owners, sums.items, np.ones(len(owners)), np.ones(found)).selected(keep)


@kernel
def _odd_sums(
    starts: Ints, terms: Ints, odd: Flags, user_starts: Ints, users: Ints, seeds: Ints,
    heaviest: Ints, weights: NDArray[np.int32],
) -> tuple[Ints, Ints]:  # fmt: skip
    """The lightest odd sums of the equations round each seed, as lists of their odd terms."""
    sum_starts = np.zeros(_SUMS * len(seeds) + 1, np.int64)
    sums, found = np.zeros(_SUMS * len(seeds) * _TERMS, np.int64), 0
    # The patch as a matrix of noughts and ones. Its column 0 is the right side.
    matrix, weight = np.zeros((_TERMS, _TERMS), np.uint8), np.zeros(_TERMS, np.int64)
    term_in, column_weights = np.zeros(_TERMS, np.int64), np.zeros(_TERMS, np.int32)
    column_of = np.zeros(len(weights), np.int64)
    queue, queued = np.zeros(len(odd), np.int64), np.zeros(len(odd), np.int64)
    for turn in range(1, len(seeds) + 1):
        queue[0], queued[seeds[turn - 1]] = seeds[turn - 1], turn
        head, tail, rows, columns = 0, 1, 0, 1
        while head < tail and rows < _TERMS:
            equation, head, new = queue[head], head + 1, 0
            for at in range(starts[equation], starts[equation + 1]):
                new += column_of[terms[at]] == 0
            if new > min(_TERMS - columns, _TERMS // 4):
                continue
            for column in range(_TERMS):
                matrix[rows, column] = 0
            matrix[rows, 0], weight[rows] = odd[equation], 0
            for at in range(starts[equation], starts[equation + 1]):
                term = terms[at]
                if not column_of[term]:
                    column_of[term], term_in[columns] = columns, term
                    column_weights[columns] = weights[term]
                    columns += 1
                    for user in range(user_starts[term], user_starts[term + 1]):
                        if queued[users[user]] != turn:
                            queued[users[user]], queue[tail] = turn, users[user]
                            tail += 1
                matrix[rows, column_of[term]] = 1
                weight[rows] += weights[term]
            rows += 1

        _eliminate(matrix, rows, weight, column_weights, heaviest, column_of)
        for _ in range(_SUMS):
            best, least = -1, 2 * _ONE
            for row in range(rows):
                if matrix[row, 0] and weight[row] < least:
                    best, least = row, weight[row]
            if best < 0:
                break
            size = sum_starts[found]
            for column in range(1, columns):
                if matrix[best, column]:
                    sums[size] = term_in[column]
                    size += 1
            found += 1
            sum_starts[found], matrix[best, 0] = size, 0
        for column in range(1, columns):
            column_of[term_in[column]] = 0
    return sum_starts[: found + 1], sums[: sum_starts[found]]


@kernel
def _eliminate(
    matrix: NDArray[np.uint8], rows: int, weight: Ints, column_weights: NDArray[np.int32],
    heaviest: Ints, column_of: Ints,
) -> None:  # fmt: skip
    """Gauss-Jordan modulo 2: each heavy term is left in one row, the lightest that can take it."""
    spent, having = np.zeros(rows, np.int64), np.zeros(rows, np.int64)
    for term in heaviest:
        column, count, pivot = column_of[term], 0, -1
        for row in range(rows if column else 0):
            having[count] = row
            count += matrix[row, column]
        for at in range(count):
            if not spent[having[at]] and (pivot < 0 or weight[having[at]] < weight[pivot]):
                pivot = having[at]
        if pivot < 0:
            continue
        spent[pivot] = 1
        for at in range(count):
            row, total = having[at], np.int32(0)
            if row != pivot:
                for other in range(matrix.shape[1]):
                    matrix[row, other] ^= matrix[pivot, other]
                for other in range(matrix.shape[1]):
                    total = np.int32(total + matrix[row, other] * column_weights[other])
                weight[row] = total

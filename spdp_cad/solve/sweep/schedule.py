"""Where each edge, demand and row is kept in a state, and what each move does to those bits."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spdp_cad.solve.sweep.compiled import Flags, Floats, Ints, Lists, kernel, totals
from spdp_cad.solve.sweep.moves import END, START, NodeMoves
from spdp_cad.solve.sweep.network import ProblemArrays
from spdp_cad.solve.sweep.relaxation import Prices

# A frontier edge's label is a byte, and 0 means unused.
WIDEST_FRONTIER = 255
_UNDIRECTED = sum(1 << ends for ends in (0, START, 2 * START))
_DIRECTED = sum(1 << ends for ends in (0, START, END, START + END))


class Keys(NamedTuple):
    """A state's key: a byte for the path's ends, one for each frontier edge, a bit for each demand.

    A table of masks has a column for each word of the key.
    """

    width: int
    fitting_ends: int
    """A bit for each count of ends that a line can have spent."""
    labels: Ints
    """The lowest bit of every edge's byte."""
    arriving: Lists
    """For each step, the bytes of the edges that end at its node."""
    arrival_codes: Ints
    """Beside `arriving`. A move fits a state if the codes of their used edges have the same sum."""
    move_codes: Ints
    onward: Ints
    """For each move, the lowest bit of each byte that it starts to use."""
    meets: Ints
    """For each move, the demands that it meets."""
    due: Ints
    """For each step, the demands that no later step can meet."""
    kept: Ints
    """For each step, the bits that outlive it."""
    demand_at: Ints
    """For each step, the demand in each bit from `first_demand` on, or -1."""
    first_demand: int
    unopened_penalty: Floats
    """For each step, the penalties of the demands that only later steps can meet."""


class Tallies(NamedTuple):
    """For each priced row, two bits in two words: its count is odd, and its region was entered.

    Cuts have lower bits than regions. A table of masks has a column for each pair of words.
    """

    once: Ints
    twice: Ints
    """For each move, the rows to which it adds one, and more than one."""
    kept: Ints
    """For each step, the bits that do not pass to a new row."""
    regions: Ints
    row_at: Ints
    """For each step, the row in each bit."""
    bit: Ints
    cuts: Lists
    """For each region, the cuts that count its extra pieces."""


def plan_keys(network: ProblemArrays, moves: NodeMoves, step: Ints) -> Keys:
    """`step` is each node's place in the order."""
    count, tails, heads = network.size, step[network.tails], step[network.heads]
    opened, closed = np.minimum(tails, heads), np.maximum(tails, heads)
    # A node's new edges may take the bytes of the edges that end there.
    byte = 1 + _slots(opened, closed - 1, count)
    width = int(byte.max(initial=0))

    by_edge, by_node = network.demand_edges, network.demand_nodes
    first, last = _spans(
        np.concatenate([by_edge.owners(), by_node.owners()]),
        np.concatenate([opened[by_edge.items], step[by_node.items]]),
        len(network.penalty),
        count,
    )
    slot, first_demand = _slots(first, last, count), 8 * (width + 1)
    bit = first_demand + slot
    words = int(bit.max(initial=8 * width)) // 64 + 1

    arriving = Lists.grouped(closed, np.arange(len(closed)), count)
    place = np.arange(len(closed)) - arriving.starts[closed[arriving.items]]
    codes = np.empty_like(place)
    # A tree's node has few edges. A path uses two at most, whose count, sum and squares tell which.
    codes[arriving.items] = (
        1 << place if network.shape == "tree" else (1 << 40) + (place * place << 16) + place
    )
    move_codes, onward, meets = _by_move(
        *moves.legs, moves.node, moves.visits, step, opened, codes, byte,
        _masks(by_edge.items, bit[by_edge.owners()], len(closed), words),
        _masks(by_node.items, bit[by_node.owners()], count, words),
    )  # fmt: skip
    due = _masks(last, bit, count + 1, words)
    return Keys(
        width=width,
        fitting_ends=_UNDIRECTED if network.terminals is None else _DIRECTED,
        labels=_masks(0 * byte, 8 * byte, 1, words)[0],
        arriving=Lists(arriving.starts, byte[arriving.items]),
        arrival_codes=codes[arriving.items],
        move_codes=move_codes,
        onward=onward,
        meets=meets,
        due=due,
        kept=~(due | 255 * _masks(closed, 8 * byte, count + 1, words)),
        demand_at=_holders(first, last, slot, count),
        first_demand=first_demand,
        unopened_penalty=totals(first, network.penalty, count + 1)[::-1].cumsum()[-2::-1].copy(),
    )


def plan_tallies(moves: NodeMoves, prices: Prices, step: Ints) -> Tallies:
    count, rows, cuts = len(step), prices.rows, prices.cuts
    first, last = _spans(rows.owners, step[moves.node[rows.columns]], len(rows.targets), count)
    is_cut = rows.targets == 1
    if is_cut.any():
        np.minimum.at(first, cuts.items, first[cuts.owners()])
        np.maximum.at(last, cuts.items, last[cuts.owners()])
        bit = _slots(np.where(is_cut, first, count), last, count)
        bit += (bit.max() + 1 + _slots(np.where(is_cut, count, first), last, count)) * ~is_cut
    else:
        bit = _slots(first, last, count)
    words = int(bit.max(initial=-1)) // 64 + 1
    # Each move has two rows of masks here, the second for weights above one.
    hits = _masks(
        rows.columns + len(moves.node) * (rows.weights > 1),
        bit[rows.owners],
        2 * len(moves.node),
        words,
    )
    return Tallies(
        once=hits[: len(moves.node)],
        twice=hits[len(moves.node) :],
        kept=~_masks(first, bit, count + 1, words),
        regions=_masks(is_cut.astype(np.int64), bit, 2, words)[0],
        row_at=_holders(first, last, bit, count),
        bit=bit,
        cuts=cuts,
    )


def _spans(owners: Ints, steps: Ints, count: int, never: int) -> tuple[Ints, Ints]:
    """Each owner's first and last step, both `never` if it has none."""
    first, last = np.full(count, never), np.full(count, -1)
    np.minimum.at(first, owners, steps)
    np.maximum.at(last, owners, steps)
    return first, np.maximum(first, last)


def _slots(first: Ints, last: Ints, never: int) -> Ints:
    return _colour(first.argsort(kind="stable"), first, last, never)


@kernel
def _colour(by_first: Ints, first: Ints, last: Ints, never: int) -> Ints:
    """The lowest slot for each span of steps that no overlapping span has."""
    slot, free_from = np.zeros(len(first), np.int64), np.zeros(len(first), np.int64)
    for span in by_first:
        if first[span] < never:
            while free_from[slot[span]] > first[span]:
                slot[span] += 1
            free_from[slot[span]] = last[span] + 1
    return slot


@kernel
def _holders(first: Ints, last: Ints, slot: Ints, steps: int) -> Ints:
    """For each step and slot, the span that is there, or -1."""
    slots = 0
    for span in range(len(slot)):
        slots = max(slots, slot[span] + 1)
    holders = np.zeros((steps, slots), np.int64)
    for step in range(steps):
        for place in range(slots):
            holders[step, place] = -1
    for span in range(len(slot)):
        for step in range(first[span], min(last[span] + 1, steps)):
            holders[step, slot[span]] = span
    return holders


@kernel
def _masks(owners: Ints, bits: Ints, count: int, words: int) -> Ints:
    """For each of `count` owners, so many words with its bits set."""
    masks = np.zeros((count, words), np.int64)
    for at in range(len(owners)):
        masks[owners[at], bits[at] >> 6] |= 1 << (bits[at] & 63)
    return masks


@kernel
def _by_move(
    leg_starts: Ints, legs: Ints, node: Ints, visits: Flags, step: Ints, opened: Ints, codes: Ints,
    byte: Ints, edge_meets: Ints, node_meets: Ints,
) -> tuple[Ints, Ints, Ints]:  # fmt: skip
    """Each move's code, onward bytes and demands. An edge counts at the earlier of its nodes."""
    count, words = len(node), node_meets.shape[1]
    move_codes = np.zeros(count, np.int64)
    onward, meets = np.zeros((count, words), np.int64), np.zeros((count, words), np.int64)
    for move in range(count):
        for word in range(words if visits[move] else 0):
            meets[move, word] = node_meets[node[move], word]
        for leg in range(leg_starts[move], leg_starts[move + 1]):
            edge = legs[leg]
            if opened[edge] < step[node[move]]:
                move_codes[move] += codes[edge]
                continue
            onward[move, byte[edge] >> 3] |= 1 << 8 * (byte[edge] & 7)
            for word in range(words):
                meets[move, word] |= edge_meets[edge, word]
    return move_codes, onward, meets

"""Where each edge, demand and region is kept in a state, and from which step to which."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from spdp_cad.solve.sweep.compiled import Floats, Ints, Lists, kernel, totals
from spdp_cad.solve.sweep.moves import END, START, NodeMoves
from spdp_cad.solve.sweep.network import ProblemArrays
from spdp_cad.solve.sweep.relaxation import Prices

# A frontier edge's label is a byte, and 0 means unused.
WIDEST_FRONTIER = 255


class Schedule(NamedTuple):
    """A state is a row of 64-bit words: its key, its tallies, then four words of bookkeeping.

    The key has a byte for each frontier slot, a byte that counts the path's ends, and a bit for
    each open demand. The tallies have two bits for each open region.
    """

    order: Ints
    slots: int
    key_words: int
    tally_words: int
    closes_cycle: bool
    all_ends: int
    incident: Lists
    edge_slot: Ints
    edge_step: Ints
    """An edge is decided at the earlier of its nodes."""
    edge_demands: Lists
    node_demands: Lists
    demand_bit: Ints
    demand_first: Ints
    demand_last: Ints
    closing_demands: Lists
    """For each step, the demands that no later step can meet."""
    penalty: Floats
    unopened_penalty: Floats
    """For each step, the penalties of the demands that only later steps can meet."""
    skip_excess: Floats
    move_excess: Floats
    move_regions: Lists
    move_weights: Ints
    """Beside `move_regions`: what the move adds to the region's tally."""
    region_bit: Ints
    closing_regions: Lists
    piece_excess: Floats
    history_shift: Ints
    """For each step, where its move is noted in the history word. 0 starts a new word."""


def make_schedule(
    network: ProblemArrays, moves: NodeMoves, order: Ints, prices: Prices
) -> Schedule:
    count, demands = network.size, len(network.penalty)
    step = np.argsort(order)
    edge_step = np.minimum(step[network.tails], step[network.heads])
    # A node's new edges may take the slots of the edges that end there.
    edge_slot = _slots(edge_step, np.maximum(step[network.tails], step[network.heads]) - 1, count)
    slots = int(edge_slot.max(initial=-1)) + 1

    demand_first, demand_last = _spans(
        np.concatenate([network.demand_edges.owners(), network.demand_nodes.owners()]),
        np.concatenate([edge_step[network.demand_edges.items], step[network.demand_nodes.items]]),
        demands,
        count,
    )
    demand_bit = 8 * (slots + 1) + _slots(demand_first, demand_last, count)
    key_words = int(demand_bit.max(initial=8 * slots)) // 64 + 1
    opening = totals(demand_first, network.penalty, count + 1)

    regions, owners = prices.regions, prices.regions.owners()
    first, last = _spans(owners, step[moves.node[regions.moves]], len(prices.piece_excess), count)
    region_slot = _slots(first, last, count)
    entries = Lists.grouped(regions.moves, np.arange(len(owners)), len(moves.node))

    return Schedule(
        order=order,
        slots=slots,
        key_words=key_words,
        tally_words=int(region_slot.max(initial=-1)) // 32 + 1,
        closes_cycle=network.shape == "loop",
        all_ends=2 * START if network.terminals is None else START + END,
        incident=network.incident,
        edge_slot=edge_slot,
        edge_step=edge_step,
        edge_demands=network.demand_edges.inverted(len(network.cost)),
        node_demands=network.demand_nodes.inverted(count),
        demand_bit=demand_bit,
        demand_first=demand_first,
        demand_last=demand_last,
        closing_demands=Lists.grouped(demand_last, np.arange(demands), count + 1),
        penalty=network.penalty,
        unopened_penalty=np.cumsum(opening[::-1])[::-1][1:].copy(),
        skip_excess=prices.skip_excess,
        move_excess=prices.move_excess,
        move_regions=Lists(entries.starts, owners[entries.items]),
        move_weights=regions.weights[entries.items].astype(np.int64),
        region_bit=64 * key_words + 2 * region_slot,
        closing_regions=Lists.grouped(last, np.arange(len(last)), count + 1),
        piece_excess=prices.piece_excess,
        history_shift=_history_shifts((moves.starts[1:] - moves.starts[:-1])[order]),
    )


@functools.cache
def history_bits(choices: int) -> int:
    return max(1, (choices - 1).bit_length())


def _history_shifts(choices: Ints) -> Ints:
    shifts, used = [], 0
    for bits in map(history_bits, choices.tolist()):
        used = used if used + bits < 64 else 0
        shifts.append(used)
        used += bits
    return np.array(shifts, np.int64)


def _spans(owners: Ints, steps: Ints, count: int, never: int) -> tuple[Ints, Ints]:
    """Each owner's first and last step, both `never` if it has none."""
    first, last = np.full(count, never), np.full(count, -1)
    np.minimum.at(first, owners, steps)
    np.maximum.at(last, owners, steps)
    return first, np.maximum(first, last)


def _slots(first: Ints, last: Ints, never: int) -> Ints:
    return _colour(np.argsort(first, kind="stable"), first, last, never)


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

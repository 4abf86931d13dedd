"""One step of the sweep: every state, extended by every move at the next node.

A frontier edge's label is 0 if it is unused. Otherwise it is 1 + the lowest slot of the edges that
the visited part connects it to, so equal connections always have equal labels.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spdp_cad.solve.sweep.compiled import Floats, Ints, kernel
from spdp_cad.solve.sweep.moves import END, NodeMoves
from spdp_cad.solve.sweep.schedule import Schedule

# The last four words of a state.
COST, EXCESS, HISTORY, PARENT = range(4)
# The fields of Record.values, and of Record.counts.
BEST, DROPPED = range(2)
BEST_STEP, BEST_HISTORY, BEST_PARENT, STATES = range(4)

_SAMPLE = 32
_KEPT_OF_SAMPLE = 21
_MULTIPLIER = -7046029254386353131


class StateTable(NamedTuple):
    """Room for the states of one step, seen as words, as numbers and as bytes."""

    words: Ints
    reals: Floats
    octets: NDArray[np.uint8]


class Record(NamedTuple):
    values: Floats
    """The best finished line's value, and the least excess of a state dropped for want of room."""
    counts: Ints
    """Where that line finished, and how many states were made."""


@kernel
def extend(
    plan: Schedule, moves: NodeMoves, first: int, last: int, here: StateTable, there: StateTable,
    count: int, table: NDArray[np.int32], floor: float, record: Record, halt: Ints,
) -> int:  # fmt: skip
    """Run steps `first` to `last` on `count` states, swapping the layers after each.

    A state is pruned once its excess passes the best value less `floor`. Returns the number of
    states left, or -1 if halted.
    """
    slots, key_words = plan.slots, plan.key_words
    base = key_words + plan.tally_words
    room, row_words = here.words.shape[0] - 1, base + 4
    values, counts = record
    move_excess, move_cost, move_ends = plan.move_excess, moves.cost, moves.ends
    region_starts, regions = plan.move_regions
    region_bit, weights, piece_excess = plan.region_bit, plan.move_weights, plan.piece_excess
    demand_bit, penalty, closing = plan.demand_bit, plan.penalty, plan.closing_demands.items
    visits, skip_excess, all_ends = moves.visits, plan.skip_excess, plan.all_ends
    joined = np.zeros(256, np.int64)
    for step in range(first, last):
        words, reals, octets = here
        new_words, new_reals, new_octets = there
        arriving, arrivals, legs, meets, keep, still_open = _prepare(plan, moves, step)
        first_move, shift = moves.starts[plan.order[step]], plan.history_shift[step]
        first_closing = plan.closing_demands.starts[step]
        last_closing = plan.closing_demands.starts[step + 1]
        unopened = plan.unopened_penalty[step]
        limit, made, stamp = values[BEST] - floor, 0, step << 40
        mask = _index(new_words, made, key_words, table, min(count + count // 2, room))
        for state in range(count):
            if state & 1023 == 0 and halt[0]:
                return -1
            # `joined` marks the labels that arrive at this node. Two alike would close a cycle.
            stamp += 1
            used, cycle = 0, False
            for slot in arriving:
                label = octets[state, slot]
                if label:
                    used += 1
                    cycle |= joined[label] == stamp
                    joined[label] = stamp
            if cycle and not plan.closes_cycle:
                continue
            for choice in range(len(arrivals)):
                if arrivals[choice] != used:
                    continue
                move = first_move + choice
                excess = reals[state, base + EXCESS] + move_excess[move]
                ends = octets[state, slots] + move_ends[move]
                fits = ends % END <= all_ends % END and ends // END <= all_ends // END
                for leg in range(used):
                    fits &= octets[state, legs[choice, leg]] != 0
                if excess > limit or not fits:
                    continue

                # Build the new state in the first free row; it stays only if `made` moves on.
                for word in range(base):
                    new_words[made, word] = words[state, word] | meets[choice, word]
                cost = reals[state, base + COST] + move_cost[move]
                for at in range(first_closing, last_closing):
                    bit = demand_bit[closing[at]]
                    if not new_words[made, bit >> 6] >> (bit & 63) & 1:
                        cost += penalty[closing[at]]
                        excess += skip_excess[closing[at]]
                # A tally counts the ends of pieces: 0, 1, then 2 if even and 3 if odd. A third end
                # proves a second piece, and every further odd one another.
                for at in range(region_starts[move], region_starts[move + 1]):
                    bit = region_bit[regions[at]]
                    before = new_words[made, bit >> 6] >> (bit & 63) & 3
                    after = before + weights[at]
                    if after > 2:
                        pieces = (after + 1) // 2 - max((before + 1) // 2, 1)
                        excess += pieces * piece_excess[regions[at]]
                        after = 2 + (after & 1)
                    new_words[made, bit >> 6] ^= (before ^ after) << (bit & 63)
                if excess > limit:
                    continue
                for word in range(base):
                    new_words[made, word] &= keep[word]
                history = words[state, base + HISTORY] | choice << shift

                if visits[move]:
                    lowest, others, leg = slots, False, used
                    while legs[choice, leg] >= 0:
                        lowest = min(lowest, legs[choice, leg])
                        leg += 1
                    if used or lowest == slots:
                        for slot in range(slots):
                            label = new_octets[made, slot]
                            others |= label != 0
                            if joined[label] == stamp:
                                lowest = min(lowest, slot)
                                new_octets[made, slot] = lowest + 1
                    if lowest == slots:
                        # Nothing leads on from this piece, so it has to be the whole line.
                        cost += unopened
                        if others or cost >= values[BEST]:
                            continue
                        for demand in still_open:
                            bit = demand_bit[demand]
                            if not new_words[made, bit >> 6] >> (bit & 63) & 1:
                                cost += penalty[demand]
                        if cost < values[BEST] - 1e-13 * values[BEST]:
                            values[BEST], limit = cost, min(limit, cost - floor)
                            counts[BEST_STEP], counts[BEST_HISTORY] = step, history
                            counts[BEST_PARENT] = words[state, base + PARENT]
                        continue
                    for onward in range(used, leg):
                        new_octets[made, legs[choice, onward]] = lowest + 1
                    new_octets[made, slots] = ends

                new_reals[made, base + COST], new_reals[made, base + EXCESS] = cost, excess
                new_words[made, base + HISTORY] = history
                new_words[made, base + PARENT] = words[state, base + PARENT]
                place = _hash(new_words, made, key_words) & mask
                while table[place] >= 0:
                    rival, same = table[place], True
                    for word in range(key_words):
                        same &= new_words[rival, word] == new_words[made, word]
                    if same:
                        if cost < new_reals[rival, base + COST]:
                            for word in range(key_words, row_words):
                                new_words[rival, word] = new_words[made, word]
                        break
                    place = place + 1 & mask
                else:
                    table[place] = made
                    made += 1
                    if made == room:
                        made, cut = _thin(new_words, new_reals, made, base + EXCESS)
                        values[DROPPED], limit = min(values[DROPPED], cut), min(limit, cut)
                        mask = _index(new_words, made, key_words, table, room)
                    elif 2 * made > mask:
                        mask = _index(new_words, made, key_words, table, min(2 * made, room))
        here, there, count = there, here, made
        counts[STATES] += made
    return count


@kernel
def _prepare(
    plan: Schedule, moves: NodeMoves, step: int
) -> tuple[Ints, Ints, Ints, Ints, Ints, Ints]:
    """What a step needs to know, in terms of slots and bits.

    The slots that arrive at the node; for each move, how many of them it uses, its slots (arriving
    ones first, then -1) and the demands it meets; the bits that outlive the step; the open demands.
    """
    node, words = plan.order[step], plan.key_words + plan.tally_words
    first_edge, last_edge = plan.incident.starts[node], plan.incident.starts[node + 1]
    choices = moves.starts[node + 1] - moves.starts[node]
    arriving, keep = np.zeros(last_edge - first_edge, np.int64), np.zeros(words, np.int64)
    for word in range(words):
        keep[word] = -1
    count = 0
    for at in range(first_edge, last_edge):
        edge = plan.incident.items[at]
        if plan.edge_step[edge] < step:
            arriving[count] = slot = plan.edge_slot[edge]
            keep[slot >> 3] &= ~(255 << 8 * (slot & 7))
            count += 1
    for at in range(plan.closing_demands.starts[step], plan.closing_demands.starts[step + 1]):
        bit = plan.demand_bit[plan.closing_demands.items[at]]
        keep[bit >> 6] &= ~(1 << (bit & 63))
    for at in range(plan.closing_regions.starts[step], plan.closing_regions.starts[step + 1]):
        bit = plan.region_bit[plan.closing_regions.items[at]]
        keep[bit >> 6] &= ~(3 << (bit & 63))

    arrivals = np.zeros(choices, np.int64)
    legs = np.zeros((choices, len(arriving) + 1), np.int64)
    meets = np.zeros((choices, words), np.int64)
    for choice in range(choices):
        move = moves.starts[node] + choice
        back = moves.legs.starts[move + 1] - moves.legs.starts[move]
        legs[choice, back] = -1
        for leg in range(moves.legs.starts[move], moves.legs.starts[move + 1]):
            edge = moves.legs.items[leg]
            if plan.edge_step[edge] < step:
                legs[choice, arrivals[choice]] = plan.edge_slot[edge]
                arrivals[choice] += 1
                continue
            back -= 1
            legs[choice, back] = plan.edge_slot[edge]
            for at in range(plan.edge_demands.starts[edge], plan.edge_demands.starts[edge + 1]):
                bit = plan.demand_bit[plan.edge_demands.items[at]]
                meets[choice, bit >> 6] |= 1 << (bit & 63)
        if moves.visits[move]:
            for at in range(plan.node_demands.starts[node], plan.node_demands.starts[node + 1]):
                bit = plan.demand_bit[plan.node_demands.items[at]]
                meets[choice, bit >> 6] |= 1 << (bit & 63)

    still_open, opened = np.zeros(64 * plan.key_words, np.int64), 0
    if plan.unopened_penalty[step] < np.inf:
        for demand in range(len(plan.penalty)):
            if plan.demand_first[demand] <= step < plan.demand_last[demand]:
                still_open[opened] = demand
                opened += 1
    return arriving[:count], arrivals, legs, meets, keep, still_open[:opened]


@kernel
def _index(words: Ints, count: int, key_words: int, table: NDArray[np.int32], wanted: int) -> int:
    """Enter `count` states in a fresh hash table with room for `wanted`, and return its mask."""
    size = 16
    while size <= 2 * wanted + 2:
        size *= 2
    for place in range(size):
        table[place] = -1
    for state in range(count):
        place = _hash(words, state, key_words) & size - 1
        while table[place] >= 0:
            place = place + 1 & size - 1
        table[place] = state
    return size - 1


@kernel
def _hash(words: Ints, state: int, key_words: int) -> int:
    code = 0
    for word in range(key_words):
        code = (code ^ code >> 29 ^ words[state, word]) * _MULTIPLIER
    return (code ^ code >> 32) * _MULTIPLIER >> 32


@kernel
def _thin(words: Ints, reals: Floats, count: int, excess: int) -> tuple[int, float]:
    """Drop about a third of the states. Returns how many stay, and the excess at the cut."""
    sample = np.zeros(_SAMPLE)
    for size in range(_SAMPLE):
        value, place = reals[size * count // _SAMPLE, excess], size
        while place and sample[place - 1] > value:
            sample[place] = sample[place - 1]
            place -= 1
        sample[place] = value
    cut, kept = sample[_KEPT_OF_SAMPLE], 0
    # States right at the cut only fill up to half, so that room is gained however many tie.
    ties = count // 2
    for state in range(count):
        ties -= reals[state, excess] < cut
    for state in range(count):
        ties -= reals[state, excess] == cut
        if reals[state, excess] < cut or (reals[state, excess] == cut and ties >= 0):
            for word in range(words.shape[1]):
                words[kept, word] = words[state, word]
            kept += 1
    return kept, cut

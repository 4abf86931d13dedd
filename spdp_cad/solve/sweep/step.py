"""The steps of the sweep: every state, extended by every move at the next node.

A state is a row of 64-bit words: four of bookkeeping, its key, then its tallies. A frontier edge's
label is 0 if it is unused. Otherwise it is the lowest byte of the edges that the visited part
connects it to, so equal connections always have equal labels.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from spdp_cad.solve.sweep.compiled import Flags, Floats, Ints, kernel
from spdp_cad.solve.sweep.schedule import Keys, Tallies

COST, EXCESS, HISTORY, PARENT, KEY = range(5)

_SAMPLE = 32
_KEPT_OF_SAMPLE = 21
_MULTIPLIER = -7046029254386353131
_EACH_BYTE = 0x0101010101010101
_LOW_SEVEN = 0x7F7F7F7F7F7F7F7F


class Course(NamedTuple):
    """The moves to choose from at each step, and what they and the demands are priced at."""

    first_move: Ints
    last_move: Ints
    history_shift: Ints
    """Where each step's move is noted in the history word. 0 starts a new word."""
    closes_cycle: bool
    visits: Flags
    ends: Ints
    cost: Floats
    move_excess: Floats
    penalty: Floats
    skip_excess: Floats
    piece_excess: Floats
    ahead: Floats
    """For each step, an excess that any line has yet to meet after it."""


class Room(NamedTuple):
    """Two layers of states, seen as words, numbers and bytes, their hash table and the trail."""

    words: Ints
    reals: Floats
    octets: NDArray[np.uint8]
    table: NDArray[np.int32]
    histories: Ints
    parents: NDArray[np.int32]
    """For each history word that was filled and each state then alive, its word and forebear."""


@kernel
def sweep(
    course: Course, keys: Keys, tallies: Tallies, room: Room, best: float, floor: float,
    least: Floats, cuts: Floats, halt: Ints,
) -> tuple[int, int, int, int]:  # fmt: skip
    """Look for a line below `best`. A state is pruned once its excess passes that less `floor`.

    Notes each step's `least` excess, and in `cuts` the excess from which it dropped states.
    Returns how many states were made, or -1 if halted, and the best line's last step, history word
    and parent.
    """
    words, reals, octets, table, histories, parents = room
    _, _, _, closes_cycle, visits, move_ends, move_cost, move_excess = course[:8]
    penalty, skip_excess, piece_excess = course.penalty, course.skip_excess, course.piece_excess
    _, fitting_ends, labels, (arrival_starts, arriving), arrival_codes, move_codes = keys[:6]
    onward, meets, due, kept, demand_at, first_demand, unopened_penalty = keys[6:]
    once, twice, kept_tallies, regions, row_at, row_bit, (cut_starts, region_cuts) = tallies
    key_words, tally_words = np.uint64(len(labels)), np.uint64(len(regions))
    size, one, key = len(words) // 2, np.uint64(1), np.uint64(KEY)
    fitting, joined = np.zeros(len(visits), np.uint64), np.zeros(256, np.int64)
    here, there, count, stage, cut = 0, size, 1, 0, np.inf
    states, best_step, best_history, best_parent = 0, -1, 0, 0
    for step in range(len(least)):
        first_move, shift = np.uint64(course.first_move[step]), course.history_shift[step]
        if shift == 0:
            for state in range(count):
                histories[stage, state] = words[here + state, HISTORY]
                parents[stage, state] = words[here + state, PARENT]
                words[here + state, HISTORY], words[here + state, PARENT] = 0, state
            stage += 1
        # A cut stays in force while it keeps the layer well filled, which saves thinning anew.
        cut = cut if 2 * count > size else np.inf
        limit, lowest = min(cut, best - floor - course.ahead[step]), np.inf
        new, full, now = np.uint64(there), np.uint64(there + size), np.uint64(step)
        choices = range(first_move, np.uint64(course.last_move[step]))
        arrivals = range(np.uint64(arrival_starts[step]), np.uint64(arrival_starts[step + 1]))
        mask = _index(words, there, there, len(labels), table, min(2 * count, size))
        for state in range(np.uint64(here), np.uint64(here + count)):
            if state & np.uint64(1023) == 0 and halt[0]:
                return -1, best_step, best_history, best_parent
            # `joined` lists the labels that arrive at this node. Two alike would close a cycle.
            used, code, cycle = np.uint64(0), 0, False
            for at in arrivals:
                label = np.int64(octets[state, np.uint64(8 * KEY + arriving[at])])
                for other in range(used):
                    cycle |= joined[other] == label * _EACH_BYTE
                joined[used] = label * _EACH_BYTE
                used += np.uint64(label != 0)
                code += arrival_codes[at] if label else 0
            if cycle and not closes_cycle:
                continue
            # Listing the moves without a branch spares the processor many wrong guesses.
            fits, spent = np.uint64(0), words[state, KEY] & 255
            for move in choices:
                fitting[fits] = move
                fits += np.uint64(
                    (move_codes[move] == code)
                    & (reals[state, EXCESS] + move_excess[move] <= limit)
                    & (fitting_ends >> spent + move_ends[move] & 1)
                )

            for fit in range(fits):
                # The new state is built in the first free row, and stays only if `new` moves on.
                move = fitting[fit]
                cost = reals[state, COST] + move_cost[move]
                excess = reals[state, EXCESS] + move_excess[move]
                for pair in range(tally_words):
                    word = key + key_words + pair + pair
                    odd = words[state, word] & kept_tallies[now, pair]
                    entered = words[state, word + one] & kept_tallies[now, pair]
                    single, double = once[move, pair], twice[move, pair]
                    words[new, word] = odd ^ single
                    words[new, word + one] = entered | (single | double) & regions[pair]
                    # A region's third, fifth... end proves another piece, as does a cut's
                    # second, fourth... count.
                    extra = (odd ^ entered) & single | entered & double
                    while extra:
                        row = row_at[now, 64 * np.int64(pair) + trailing_zeros(extra)]
                        extra &= extra - 1
                        excess += piece_excess[row]
                        for at in range(cut_starts[row], cut_starts[row + 1]):
                            bit = row_bit[region_cuts[at]]
                            place = KEY + len(labels) + 2 * (bit >> 6)
                            counted = words[new, place] >> (bit & 63) & 1
                            excess += counted * piece_excess[region_cuts[at]]
                            words[new, place] ^= 1 << (bit & 63)
                if excess > limit:
                    continue

                label, others, ends, name = 0, 0, move_ends[move], 0
                for word in range(key_words):
                    bits = (words[state, key + word] | meets[move, word]) + ends
                    unmet, ends = due[now, word] & ~bits, 0
                    while unmet:
                        slot = 64 * np.int64(word) + trailing_zeros(unmet) - first_demand
                        unmet &= unmet - 1
                        cost += penalty[demand_at[now, slot]]
                        excess += skip_excess[demand_at[now, slot]]
                    bits &= kept[now, word]
                    # The piece that this move makes, as the lowest bit of each of its bytes.
                    piece = onward[move, word]
                    for other in range(used):
                        unlike = bits ^ joined[other]
                        piece |= ~((unlike & _LOW_SEVEN) + _LOW_SEVEN | unlike) >> 7 & labels[word]
                    if piece and not label:
                        label = 8 * np.int64(word) + (trailing_zeros(piece) >> 3)
                    others |= bits & 255 * labels[word]
                    words[new, key + word] = bits = bits & ~(255 * piece) | label * piece
                    name = _mixed(name, bits)
                if excess > limit:
                    continue
                history = words[state, HISTORY] | np.int64(move - first_move) << shift

                if visits[move] and not label:
                    # Nothing leads on from this piece, so it has to be the whole line.
                    cost += unopened_penalty[step]
                    if others or cost >= best:
                        continue
                    for slot in range(demand_at.shape[1]):
                        bit, demand = first_demand + slot, demand_at[step, slot]
                        met = words[new, KEY + (bit >> 6)] | due[step, bit >> 6]
                        if demand >= 0 and not met >> (bit & 63) & 1:
                            cost += penalty[demand]
                    if cost < best - 1e-13 * best:
                        best, limit = cost, min(limit, cost - floor - course.ahead[step])
                        best_step, best_history, best_parent = step, history, words[state, PARENT]
                    continue

                place = _place(name, mask)
                while table[place] >= 0:
                    target, unlike = np.uint64(table[place]), 0
                    for word in range(key, key + key_words):
                        unlike |= words[target, word] ^ words[new, word]
                    if not unlike:
                        break
                    place = place + one & mask
                else:
                    target = new
                    table[place], reals[target, COST] = target, np.inf
                if cost < reals[target, COST]:
                    reals[target, COST], reals[target, EXCESS] = cost, excess
                    words[target, HISTORY], words[target, PARENT] = history, words[state, PARENT]
                    lowest = min(lowest, excess)
                    if target != new:
                        for word in range(key + key_words, np.uint64(words.shape[1])):
                            words[target, word] = words[new, word]
                new += np.uint64(target == new)
                if new == full or 2 * (np.int64(new) - there) > np.int64(mask):
                    last = np.int64(new)
                    if new == full:
                        last, cut = _thin(words, reals, there, last)
                        new, limit = np.uint64(last), min(limit, cut)
                    wanted = min(2 * (last - there), size)
                    mask = _index(words, there, last, len(labels), table, wanted)
        here, there, count = there, here, np.int64(new) - there
        states += count
        least[step], cuts[step] = lowest, cut
        if not count:
            break
    return states, best_step, best_history, best_parent


@kernel
def _mixed(code: int, word: int) -> int:
    return (code ^ code >> 29 ^ word) * _MULTIPLIER


@kernel
def _place(code: int, mask: np.uint64) -> np.uint64:
    return np.uint64((code ^ code >> 32) * _MULTIPLIER >> 32) & mask


@kernel
def _index(
    words: Ints, first: int, last: int, key_words: int, table: NDArray[np.int32], wanted: int
) -> np.uint64:
    """Enter these states in a fresh hash table with room for `wanted`, and return its mask."""
    size = 16
    while size <= 2 * wanted + 2:
        size *= 2
    for place in range(size):
        table[place] = -1
    mask = np.uint64(size - 1)
    for state in range(first, last):
        code = 0
        for word in range(KEY, KEY + key_words):
            code = _mixed(code, words[state, word])
        at = _place(code, mask)
        while table[at] >= 0:
            at = at + np.uint64(1) & mask
        table[at] = state
    return mask


@kernel
def _thin(words: Ints, reals: Floats, first: int, last: int) -> tuple[int, float]:
    """Drop about a third of these states. Returns where they now end, and the excess at the cut."""
    sample = np.zeros(_SAMPLE)
    for size in range(_SAMPLE):
        value, place = reals[first + size * (last - first) // _SAMPLE, EXCESS], size
        while place and sample[place - 1] > value:
            sample[place] = sample[place - 1]
            place -= 1
        sample[place] = value
    cut, kept = sample[_KEPT_OF_SAMPLE], first
    # States right at the cut only fill up to half, so that room is gained however many tie.
    ties = (last - first) // 2
    for state in range(first, last):
        ties -= reals[state, EXCESS] < cut
    for state in range(first, last):
        ties -= reals[state, EXCESS] == cut
        if reals[state, EXCESS] < cut or (reals[state, EXCESS] == cut and ties >= 0):
            for word in range(words.shape[1]):
                words[kept, word] = words[state, word]
            kept += 1
    return kept, cut

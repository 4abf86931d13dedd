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

from spdp_cad.solve.sweep.compiled import Flags, Floats, Ints, inlined, kernel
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
    words, size = room.words, len(room.words) // 2
    scratch = np.zeros(len(course.cost), np.int64), np.zeros(256, np.int64), np.zeros(_SAMPLE)
    finish = np.zeros(3, np.int64)
    first, last, stage, states, cut, finish[0] = 0, 1, 0, 0, np.inf, -1
    for step in range(len(least)):
        if course.history_shift[step] == 0:
            for state in range(first, last):
                room.histories[stage, state - first] = words[state, HISTORY]
                room.parents[stage, state - first] = words[state, PARENT]
                words[state, HISTORY], words[state, PARENT] = 0, state - first
            stage += 1
        # A cut stays in force while it keeps the layer well filled, which saves thinning anew.
        cut = cut if 2 * (last - first) > size else np.inf
        last, best, cut, least[step] = _extend(
            course, keys, tallies, room, scratch, step, first, last, best, floor, cut, finish, halt
        )
        first, cuts[step] = size - first, cut
        states += last - first
        if last <= first:
            break
    return -1 if last < 0 else states, finish[0], finish[1], finish[2]


@inlined
def _extend(
    course: Course, keys: Keys, tallies: Tallies, room: Room, scratch: tuple[Ints, Ints, Floats],
    step: int, first: int, last: int, best: float, floor: float, cut: float, finish: Ints,
    halt: Ints,
) -> tuple[int, float, float, float]:  # fmt: skip
    """Extend the states `first` to `last` into the other layer. A better line goes to `finish`.

    Returns where the new states end, or -1 if halted; the best value; the cut; the least excess.
    """
    words, reals, table, size = room.words, room.reals, room.table, len(room.words) // 2
    fitting, joined, sample = scratch
    key_words, there, step = len(keys.labels), size - first, _natural(step)
    limit, least = min(cut, best - floor - course.ahead[step]), np.inf
    # Each new state is built in the first free row, and stays only if `new` moves on.
    new, mask = there, _index(words, there, there, key_words, table, min(2 * (last - first), size))
    for state in range(_natural(first), last):
        if state & 1023 == 0 and halt[0]:
            return -1, best, cut, least
        used, code, cycle = _arrivals(keys, step, room.octets, state, joined)
        if cycle and not course.closes_cycle:
            continue
        # Listing the moves without a branch spares the processor many wrong guesses.
        fits, spent = 0, words[state, KEY] & 255
        for move in range(_natural(course.first_move[step]), course.last_move[step]):
            fitting[_natural(fits)] = move
            fits += (
                (keys.move_codes[move] == code)
                & (reals[state, EXCESS] + course.move_excess[move] <= limit)
                & (keys.fitting_ends >> spent + course.ends[move] & 1)
            )

        for fit in range(fits):
            move, new = _natural(fitting[fit]), _natural(new)
            excess = reals[state, EXCESS] + course.move_excess[move]
            excess += _tally(course, tallies, step, move, words, state, new, KEY + key_words)
            if excess > limit:
                continue
            label, others, name, penalty, skipped = _next_key(
                course, keys, step, move, words, state, new, joined, used
            )
            cost, excess = reals[state, COST] + course.cost[move] + penalty, excess + skipped
            if excess > limit:
                continue
            choice = move - course.first_move[step]
            history = words[state, HISTORY] | choice << course.history_shift[step]

            if course.visits[move] and not label:
                # Nothing leads on from this piece, so it has to be the whole line.
                if not others and cost + keys.unopened_penalty[step] < best:
                    cost += _penalty_of_rest(course, keys, step, words, new)
                    if cost < best - 1e-13 * best:
                        best, limit = cost, min(limit, cost - floor - course.ahead[step])
                        finish[0], finish[1], finish[2] = step, history, words[state, PARENT]
                continue

            target = _find(words, new, key_words, table, name, mask)
            if target == new or cost < reals[target, COST]:
                reals[target, COST], reals[target, EXCESS] = cost, excess
                words[target, HISTORY], words[target, PARENT] = history, words[state, PARENT]
                least = min(least, excess)
                if target != new:
                    for word in range(KEY + key_words, words.shape[1]):
                        words[target, word] = words[new, word]
            new += target == new
            if new == there + size:
                new, cut = _thin(words, reals, there, new, sample)
                limit, mask = min(limit, cut), _index(words, there, new, key_words, table, size)
            elif 2 * (new - there) > mask:
                mask = _index(words, there, new, key_words, table, min(mask + 1, size))
    return new, best, cut, least


@inlined
def _natural(index: int) -> int:
    """Shows the compiler that an index is not negative, and spares a test at each look-up."""
    return index & 0x7FFFFFFF


@inlined
def _arrivals(
    keys: Keys, step: int, octets: NDArray[np.uint8], state: int, joined: Ints
) -> tuple[int, int, bool]:
    """How many used edges arrive at the node, their code, and whether they close a cycle.

    Lists their labels in `joined`, each repeated in all bytes of a word.
    """
    used, code, cycle = 0, 0, False
    for at in range(_natural(keys.arriving.starts[step]), keys.arriving.starts[step + 1]):
        joined[_natural(used)] = label = (
            octets[state, 8 * KEY + _natural(keys.arriving.items[at])] * _EACH_BYTE
        )
        for other in range(used):
            cycle |= joined[other] == label
        used += label != 0
        code += keys.arrival_codes[at] if label else 0
    return used, code, cycle


@inlined
def _tally(
    course: Course, tallies: Tallies, step: int, move: int, words: Ints, state: int, new: int,
    first_word: int,
) -> float:  # fmt: skip
    """Write the new state's tallies, and return the excess that they prove."""
    excess = 0.0
    for pair in range(len(tallies.regions)):
        word, kept = _natural(first_word + 2 * pair), tallies.kept[step, pair]
        odd, entered = words[state, word] & kept, words[state, word + 1] & kept
        once, twice = tallies.once[move, pair], tallies.twice[move, pair]
        words[new, word] = odd ^ once
        words[new, word + 1] = entered | (once | twice) & tallies.regions[pair]
        # A region's third, fifth... end proves another piece, as does a cut's second, fourth...
        extra = (odd ^ entered) & once | entered & twice
        while extra:
            row = _natural(tallies.row_at[step, 64 * pair + trailing_zeros(extra)])
            extra &= extra - 1
            excess += course.piece_excess[row]
            for at in range(tallies.cuts.starts[row], tallies.cuts.starts[row + 1]):
                cut = tallies.cuts.items[at]
                place, bit = first_word + 2 * (tallies.bit[cut] >> 6), tallies.bit[cut] & 63
                excess += (words[new, place] >> bit & 1) * course.piece_excess[cut]
                words[new, place] ^= 1 << bit
    return excess


@inlined
def _next_key(
    course: Course, keys: Keys, step: int, move: int, words: Ints, state: int, new: int,
    joined: Ints, used: int,
) -> tuple[int, bool, int, float, float]:  # fmt: skip
    """Write the new state's key.

    Returns the label of the move's piece, or 0 if none leads on; whether older edges stay on the
    frontier; the key's hash; and the penalty and the excess of the demands left behind unmet.
    """
    label, others, name, penalty, excess, ends = 0, 0, 0, 0.0, 0.0, course.ends[move]
    for word in range(len(keys.labels)):
        bits, ends = (words[state, KEY + word] | keys.meets[move, word]) + ends, 0
        unmet = keys.due[step, word] & ~bits
        while unmet:
            demand = keys.demand_at[step, 64 * word + trailing_zeros(unmet) - keys.first_demand]
            unmet &= unmet - 1
            penalty, excess = penalty + course.penalty[demand], excess + course.skip_excess[demand]
        bits &= keys.kept[step, word]
        others |= bits & 255 * keys.labels[word]
        # The piece is marked by the lowest bit of its bytes: the move's, and those that it joins.
        piece = keys.onward[move, word]
        for other in range(used):
            unlike = bits ^ joined[other]
            piece |= ~((unlike & _LOW_SEVEN) + _LOW_SEVEN | unlike) >> 7 & keys.labels[word]
        if piece and not label:
            label = 8 * word + (trailing_zeros(piece) >> 3)
        words[new, KEY + word] = bits = bits & ~(255 * piece) | label * piece
        name = _mixed(name, bits)
    return label, others != 0, name, penalty, excess


@inlined
def _penalty_of_rest(course: Course, keys: Keys, step: int, words: Ints, state: int) -> float:
    """For a line that ends at this step, the penalties of the demands that are not yet due."""
    penalty: float = keys.unopened_penalty[step]
    for slot in range(keys.demand_at.shape[1]):
        bit, demand = keys.first_demand + slot, keys.demand_at[step, slot]
        settled = words[state, KEY + (bit >> 6)] | keys.due[step, bit >> 6]
        if demand >= 0 and not settled >> (bit & 63) & 1:
            penalty += course.penalty[demand]
    return penalty


@inlined
def _mixed(name: int, word: int) -> int:
    return (name ^ name >> 29 ^ word) * _MULTIPLIER


@inlined
def _place(name: int, mask: int) -> int:
    return (name ^ name >> 32) * _MULTIPLIER >> 32 & _natural(mask)


@inlined
def _find(
    words: Ints, new: int, key_words: int, table: NDArray[np.int32], name: int, mask: int
) -> int:
    """The state with the same key as `new`, which is entered in the table if there is none."""
    place = _place(name, mask)
    while table[place] >= 0:
        unlike = 0
        for word in range(key_words):
            unlike |= words[table[place], KEY + word] ^ words[new, KEY + word]
        if not unlike:
            break
        place = place + 1 & _natural(mask)
    else:
        table[place] = new
    return _natural(table[place])


@kernel
def _index(
    words: Ints, first: int, last: int, key_words: int, table: NDArray[np.int32], wanted: int
) -> int:
    """Enter these states in a fresh hash table with room for `wanted`, and return its mask."""
    size = 16
    while size <= 2 * wanted + 2:
        size *= 2
    for place in range(size):
        table[place] = -1
    for state in range(first, last):
        name = 0
        for word in range(key_words):
            name = _mixed(name, words[state, KEY + word])
        place = _place(name, size - 1)
        while table[place] >= 0:
            place = place + 1 & size - 1
        table[place] = state
    return size - 1


@kernel
def _thin(words: Ints, reals: Floats, first: int, last: int, sample: Floats) -> tuple[int, float]:
    """Drop about a third of these states. Returns where they now end, and the excess at the cut."""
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

"""Each place's turns, and which of them each pattern of its lanes' directions permits."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import numpy as np

from spdp_cad.flow.network.graph import BACKWARD, BOTH, FORWARD, Graph
from spdp_cad.solve.sweep.compiled import Flags, Ints, Lists, starts_of

NO_ARC = -1
_MOST_LANES = 6
"""The patterns double with each lane, so at a wider junction the others count as two-way."""


class Junctions(NamedTuple):
    """Turns, patterns and arms are numbered place by place, and `*_starts` says from where.

    An arm is a one-way lane at a place. Bit i of a pattern's number within its place is set if
    the place's arm i runs backward.
    """

    arriving: Ints
    leaving: Ints
    """For each turn, its two arcs. A trip's first turn has NO_ARC before it, its last after it."""
    turn_starts: Ints
    pattern_starts: Ints
    permitted: Lists
    arm_starts: Ints
    arm_lane: Ints
    arm_place: Ints
    arms_of_lane: Lists
    turns_after: Lists
    """For each arc, the turns that go on from it."""


def junctions_of(graph: Graph, two_way: Flags) -> Junctions:
    arcs, has_site = graph.arcs, set(graph.sites.place.tolist())
    lane, needs = arcs.lane.tolist(), arcs.needs.tolist()
    turns: list[tuple[int, int, int]] = []
    arms: list[tuple[int, int]] = []
    permitted: list[tuple[int, int]] = []
    pattern_starts = [0]
    for place in range(graph.places):
        into, out = (
            [arc for arc in lists.of(place).tolist() if two_way[lane[arc]] or needs[arc] != BOTH]
            for lists in (arcs.entering, arcs.leaving)
        )
        ends = [NO_ARC] * (place in has_site)
        own = [
            (a, b)
            for a, b in itertools.product(into + ends, out + ends)
            if a != b and (NO_ARC in (a, b) or arcs.step[a] != arcs.step[b] ^ 1 or two_way[lane[a]])
        ]
        lanes = sorted({lane[arc] for arc in into + out if not two_way[lane[arc]]})[:_MOST_LANES]
        for pattern in range(2 ** len(lanes)):
            ways = {e: BACKWARD if pattern >> i & 1 else FORWARD for i, e in enumerate(lanes)}
            shut = {arc for arc in into + out if needs[arc] & ~ways.get(lane[arc], BOTH)}
            permitted += [
                (pattern_starts[-1] + pattern, turn)
                for turn, pair in enumerate(own, start=len(turns))
                if shut.isdisjoint(pair)
            ]
        turns += [(place, a, b) for a, b in own]
        arms += [(place, each) for each in lanes]
        pattern_starts.append(pattern_starts[-1] + 2 ** len(lanes))
    turn_place, arriving, leaving = _columns(turns, 3)
    arm_place, arm_lane = _columns(arms, 2)
    patterns, their_turns = _columns(permitted, 2)
    onward = np.flatnonzero(arriving != NO_ARC)
    return Junctions(
        arriving,
        leaving,
        starts_of(turn_place, graph.places),
        np.array(pattern_starts, dtype=np.int64),
        Lists.grouped(patterns, their_turns, pattern_starts[-1]),
        starts_of(arm_place, graph.places),
        arm_lane,
        arm_place,
        Lists.grouped(arm_lane, np.arange(len(arms)), len(two_way)),
        Lists.grouped(arriving[onward], onward, len(lane)),
    )


def _columns(rows: list[tuple[int, int]] | list[tuple[int, int, int]], count: int) -> list[Ints]:
    return list(np.array(rows, dtype=np.int64).reshape(-1, count).T.copy())

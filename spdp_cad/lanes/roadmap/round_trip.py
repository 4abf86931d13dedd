"""Lanes past every target that never branch, for a path or a loop."""

from __future__ import annotations

import numpy as np

from spdp_cad.lanes.roadmap.plane import Points
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.trees import Selection
from spdp_cad.lanes.roadmap.ways import Moves, Search, both_ways

_LEG, _LEG_METRES = 3.0, 60.0
"""A target is passed over if it costs so many times the straight distance, and so much more."""
_STEPS_BACK = 2
"""A trip that is caught in a dead end may take back so many legs."""

Leg = tuple[list[int], list[int]]
"""Its states, the last first, and its edges."""


def round_trip(tree: Selection, tracks: Tracks, moves: Moves) -> Selection:
    """The better of the two ways round."""
    places = {
        t: vertex for vertex in sorted(tree.vertices) for t in tracks.targets_at.get(vertex, ())
    }
    if len(places) < 2:
        return Selection()
    targets = list(places)
    names = [tracks.site.targets[each].name for each in targets]
    ends = [names.index(name) for name in tracks.site.ends if name in names]
    order = [targets[index] for index in _tour(tracks.points[list(places.values())], ends)]
    other_way = order[::-1] if len(ends) == 2 else [order[0], *order[:0:-1]]
    trips = (_trip(each, places, tracks, moves, closed=not ends) for each in (order, other_way))
    return max(trips, key=lambda trip: (len(trip.targets), -tracks.lengths[list(trip.edges)].sum()))


def _trip(
    order: list[int], places: dict[int, int], tracks: Tracks, moves: Moves, closed: bool
) -> Selection:
    home = places[order[0]]
    legs: list[Leg] = []
    used: set[int] = set()
    passed = set(tracks.targets_at[home])
    for target in (*order[1:], *[None] * closed):
        if target in passed and (closed or target != order[-1]):
            continue
        goal = home if target is None else places[target]
        for kept in range(len(legs), max(len(legs) - _STEPS_BACK, 0) - 1, -1):
            freed = {state >> 1 for states, _ in legs[kept:] for state in states[:-1]}
            sources = legs[kept - 1][0][:1] if kept else both_ways([home])
            barred = used - freed - ({home} if target is None else set())
            search = Search(moves, sources, barred)
            most = _LEG * abs(tracks.points[goal] - tracks.points[sources[0] >> 1]) + _LEG_METRES
            arrivals = (
                state
                for state in search.reached(most)
                if (
                    state == legs[0][0][-1]
                    if target is None
                    else target in tracks.targets_at.get(state >> 1, ())
                )
            )
            if (kept or target is not None) and (arrival := next(arrivals, None)) is not None:
                legs[kept:] = [search.way_to(arrival)]
                used = (used - freed) | {state >> 1 for state in legs[-1][0]}
                passed.update(t for s in legs[-1][0] for t in tracks.targets_at.get(s >> 1, ()))
                break
    trip = Selection()
    for leg in legs:
        trip.add(tracks, *leg)
    return trip


def _tour(points: Points, ends: list[int]) -> list[int]:
    """A short order, from the first of the ends to the second: by angle, then uncrossed (2-opt)."""
    order = np.argsort(np.angle(points - points.mean()), kind="stable")
    order = np.array([*ends[:1], *(each for each in order if each not in ends), *ends[1:]])
    movable, improved = len(order) - len(ends[1:]), True
    while improved:
        improved = False
        for first in range(movable - 2):
            here, after = points[order], points[np.roll(order, -1)]
            gains = np.abs(here - after) + abs(here[first] - after[first])
            gains -= np.abs(here - here[first]) + np.abs(after - after[first])
            last = first + 2 + int(gains[first + 2 : movable].argmax())
            if gains[last] > 1e-6:
                order[first + 1 : last + 1], improved = order[last:first:-1].copy(), True
    return [int(index) for index in order]

"""The lanes beyond trees: those that close a ring, and a round trip past every target."""

from __future__ import annotations

import heapq
from collections import defaultdict

import numpy as np

from spdp_cad.lanes.roadmap.plane import Points, distinct
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.trees import Selection
from spdp_cad.lanes.roadmap.ways import Moves, Search, both_ways

_DETOUR, _DETOUR_METRES = 1.3, 8.0
"""A shortcut is kept if the way round is so many times as long, and so much more."""
_ALIKE = 3.0
"""Shortcuts whose ends lie this near to each other are one."""
_LEG, _LEG_METRES = 3.0, 60.0
"""A round trip passes over a target that costs more than this, beside the straight distance."""


def add_shortcuts(chosen: Selection, tracks: Tracks, moves: Moves) -> None:
    search = Search(moves, both_ways(chosen.vertices))
    origin: dict[int, int] = {}
    for state in search.reached():
        before = search.before(state)
        origin[state] = state >> 1 if before is None else origin[before]
    # Two ways that meet head on make one from the chosen lanes back onto them.
    met = [s for s in origin if s & 1 and s ^ 1 in origin and origin[s] != origin[s ^ 1]]
    costs = {state: search.costs[state] + search.costs[state ^ 1] for state in met}
    met.sort(key=costs.__getitem__)
    ends = np.sort([[origin[state], origin[state ^ 1]] for state in met]).reshape(-1, 2).astype(int)
    a, b = tracks.points[ends].T / _ALIKE
    lanes = _Lanes(tracks, chosen)
    for index in distinct(a.real, a.imag, b.real, b.imag).tolist():
        state, (one, other) = met[index], ends[index].tolist()
        if not lanes.joins(one, other, _DETOUR * costs[state] + _DETOUR_METRES):
            for half in (state, state ^ 1):
                states, edges = search.way_to(half)
                chosen.add(tracks, states, edges)
                lanes.add(edges)


def add_round_trip(chosen: Selection, tree: Selection, tracks: Tracks, moves: Moves) -> None:
    """From target to target in a good order, never over the same place twice."""
    places = {
        t: vertex for vertex in sorted(tree.vertices) for t in tracks.targets_at.get(vertex, ())
    }
    if len(places) < 2:
        return
    targets, vertices = list(places), list(places.values())
    order = _tour(tracks.points[vertices])
    home = vertices[order[0]]
    here, used, passed = both_ways([home]), set[int](), set(tracks.targets_at[home])
    for index in (*order[1:], None):
        if index is not None and targets[index] in passed:
            continue
        goal = home if index is None else vertices[index]
        search = Search(moves, here, used - {home} if index is None else used)
        for state in search.reached(
            _LEG * abs(tracks.points[goal] - tracks.points[here[0] >> 1]) + _LEG_METRES
        ):
            at = tracks.targets_at.get(state >> 1, ())
            if state >> 1 == home if index is None else targets[index] in at:
                states, edges = search.way_to(state)
                chosen.add(tracks, states, edges)
                used.update(each >> 1 for each in states)
                passed.update(t for each in states for t in tracks.targets_at.get(each >> 1, ()))
                here = [state]
                break


def _tour(points: Points) -> list[int]:
    """A short closed order: by angle round the middle, then with crossings undone (2-opt)."""
    order, improved = np.argsort(np.angle(points - points.mean()), kind="stable"), True
    while improved:
        improved = False
        for first in range(len(order) - 2):
            here, after = points[order], points[np.roll(order, -1)]
            gains = np.abs(here - after) + abs(here[first] - after[first])
            gains -= np.abs(here - here[first]) + np.abs(after - after[first])
            last = first + 2 + int(gains[first + 2 :].argmax())
            if gains[last] > 1e-6:
                order[first + 1 : last + 1], improved = order[last:first:-1].copy(), True
    return [int(index) for index in order]


class _Lanes:
    """The chosen edges as a plain graph."""

    def __init__(self, tracks: Tracks, chosen: Selection) -> None:
        self._tracks = tracks
        self._exits: dict[int, list[tuple[int, float]]] = defaultdict(list)
        self.add(list(chosen.edges))

    def add(self, edges: list[int]) -> None:
        tracks = self._tracks
        ends = (tracks.tails[edges] // 2).tolist(), (tracks.heads[edges] // 2).tolist()
        for a, b, length in zip(*ends, tracks.lengths[edges].tolist(), strict=True):
            self._exits[a].append((b, length))
            self._exits[b].append((a, length))

    def joins(self, start: int, goal: int, within: float) -> bool:
        waiting, seen = [(0.0, start)], set()
        while waiting and waiting[0][0] <= within:
            length, vertex = heapq.heappop(waiting)
            if vertex == goal:
                return True
            if vertex not in seen:
                seen.add(vertex)
                for onward, step in self._exits[vertex]:
                    if onward not in seen:
                        heapq.heappush(waiting, (length + step, onward))
        return False

"""The lanes that close a ring, where that saves a long way round."""

from __future__ import annotations

import heapq
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from spdp_cad.lanes.roadmap.plane import distinct
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.trees import Selection
from spdp_cad.lanes.roadmap.ways import TrackMoves, WaySearch, both_ways

_DETOUR, _DETOUR_METRES = 1.3, 8.0
"""A shortcut is kept if the way round is so many times as long, and so much more."""
_SAMPLED, _IN_SIGHT = 5, 0.6
"""Every so many vertices of a way are looked at, and under this share may be in sight."""
_ALIKE = 3.0
"""Shortcuts whose ends lie this near to each other are one."""


@dataclass(frozen=True)
class WayRound:
    """From one vertex of the chosen lanes to another, off them."""

    one: int
    other: int
    cost: float
    search: WaySearch
    middle: int

    def course(self) -> tuple[list[int], list[int]]:
        """Its states and its edges."""
        there, back = (self.search.way_to(half) for half in (self.middle, self.middle ^ 1))
        return there[0] + back[0], there[1] + back[1]


def add_shortcuts(
    chosen: Selection, tracks: Tracks, moves: TrackMoves, *, by_length: bool = False
) -> None:
    """`by_length` holds no turns against a shortcut: where travel is the aim, metres count."""
    lanes = _ChosenLanes(tracks, chosen)
    # A line that cannot branch may need a longer way back, down the next aisle.
    other_aisles = tracks.site.round_trip and not tracks.site.one_way
    for way in ways_round(chosen, tracks, moves):
        cost = float(tracks.lengths[way.course()[1]].sum()) if by_length else way.cost
        saves = not lanes.joins(way.one, way.other, _DETOUR * cost + _DETOUR_METRES)
        if saves or (other_aisles and _is_another_aisle(way, chosen, tracks)):
            states, edges = way.course()
            chosen.add(tracks, states, edges)
            lanes.add(edges)


def _is_another_aisle(way: WayRound, chosen: Selection, tracks: Tracks) -> bool:
    """Whether something solid parts most of it from the nearest chosen lane."""
    own = tracks.points[[state >> 1 for state in way.course()[0][::_SAMPLED]]]
    others = tracks.points[list(chosen.vertices)]
    nearest = others[np.abs(others - own[:, None]).argmin(axis=1)]
    return bool(tracks.site.space.sees(own, nearest).mean() < _IN_SIGHT)


def ways_round(chosen: Selection, tracks: Tracks, moves: TrackMoves) -> list[WayRound]:
    """The cheapest first."""
    search = WaySearch(moves, both_ways(chosen.vertices))
    search.keep_off(tracks.stops.closed_by(chosen.edges))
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
    return [
        WayRound(int(ends[i, 0]), int(ends[i, 1]), costs[met[i]], search, met[i])
        for i in distinct(a.real, a.imag, b.real, b.imag).tolist()
    ]


class _ChosenLanes:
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

"""For a one-way network: the lanes that spare the heaviest trips a long way round.

Each trip in turn takes its cheapest way, and so gives the lanes on it a direction that later trips
respect. Those directions are then forgotten: the network's search finds the best ones.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from spdp_cad.lanes.roadmap.plane import Flags, Indices, Nearest, Values, between_axes, xy
from spdp_cad.lanes.roadmap.rings import bridges
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.trees import Selection, prune
from spdp_cad.lanes.roadmap.ways import both_ways

_NEW = 1.3
"""A metre of new lane costs this many times its price, and its turns cost too."""
_AGAINST = 30.0
"""A metre against the direction of earlier trips counts as so many."""
_ALONGSIDE = np.radians(40)
"""Lanes at less of an angle may not come so near that two vehicles touch."""
_ABREAST = 0.3
_MOST_LANE, _MOST_WORK = 1.4, 10**7
"""Trips are taken until there is so many times as much lane, or for so many trips times edges."""


def add_trips(chosen: Selection, tracks: Tracks, allowed: Flags) -> None:
    """`allowed` says of each vertex whether a lane may be laid on it."""
    ways, vertices, count = _Ways(tracks), Nearest(tracks.points), len(tracks.tails)
    prune(needed := chosen.joined(Selection()), tracks, spare=np.inf)
    alone = bridges(needed, tracks, np.zeros(len(tracks.t), dtype=bool))
    two_way = (alone + alone.T)[tracks.ends[0], tracks.ends[1]] > 0
    usable = allowed[tracks.ends].all(axis=0)
    new = np.where(usable, _NEW * tracks.costs + tracks.penalties, np.inf)
    # A ring through a bay would make it one-way, and lengthen the trips that it serves.
    barred = tracks.ends[:, two_way].ravel().tolist()
    laid, driven = np.zeros(len(tracks.t), dtype=bool), np.zeros((2, count), dtype=bool)
    most = _MOST_LANE * tracks.lengths[list(chosen.edges)].sum()
    for ends in tracks.site.trips[: _MOST_WORK // count]:
        if tracks.lengths[list(chosen.edges)].sum() > most:
            return
        if len(fresh := np.setdiff1d(list(chosen.vertices), np.flatnonzero(laid))):
            laid[fresh] = True
            barred += _alongside(fresh, tracks, vertices) + tracks.stops.closed_by(chosen.edges)
            new[np.isin(tracks.ends, barred).any(axis=0)] = np.inf
        there = laid[tracks.ends].all(axis=0) & (tracks.lengths == 0)
        there[list(chosen.edges)] = True
        against = driven[::-1] & ~driven & ~two_way
        costs = np.where(there, tracks.lengths + tracks.penalties, new) * np.where(
            against, _AGAINST, 1
        )
        spots = (tracks.spot[(tracks.spot_target == end) & laid[tracks.spot]] for end in ends)
        back, edges = np.divmod(ways.cheapest(costs.ravel(), *spots), count)
        driven[back, edges] = True
        chosen.add(tracks, (2 * tracks.ends[:, edges]).ravel().tolist(), edges.tolist())


def _alongside(lane: Indices, tracks: Tracks, vertices: Nearest) -> list[int]:
    """The vertices of other straights at which a vehicle would touch one on this lane."""
    width = tracks.site.space.vehicle.width_needed
    near = vertices.tree.query_ball_point(xy(tracks.points[lane]), np.hypot(width, _ABREAST))
    lists = np.asarray(near)
    own, other = np.repeat(lane, [len(each) for each in lists]), np.concatenate([*lists])
    offsets = (tracks.points[other] - tracks.points[own]) / tracks.directions[own]
    beside = (np.abs(offsets.imag) < 0.99 * width) & (np.abs(offsets.real) <= _ABREAST)
    beside &= between_axes(tracks.directions[own], tracks.directions[other]) < _ALONGSIDE
    return list(other[beside & (tracks.straight[own] != tracks.straight[other])].tolist())


class _Ways:
    """Whole searches whose costs change each time, which scipy does faster than `WaySearch`."""

    def __init__(self, tracks: Tracks) -> None:
        tails, self._heads = tracks.move_ends()
        self._order = np.argsort(tails, kind="stable")
        self._first = np.searchsorted(tails[self._order], np.arange(2 * len(tracks.t) + 1))

    def cheapest(self, costs: Values, starts: Indices, goals: Indices) -> Indices:
        """The moves from one of these vertices to one of those. Empty if there is no way."""
        if not (len(starts) and len(goals)):
            return starts[:0]
        size = len(self._first) - 1
        rows = costs[self._order], self._heads[self._order], self._first
        graph = csr_array(rows, (size, size), dtype=np.float64)
        total, before, _ = dijkstra(
            graph, indices=both_ways(starts.tolist()), min_only=True, return_predecessors=True
        )
        state, moves = min(both_ways(goals.tolist()), key=total.__getitem__), []
        while (tail := before[state]) >= 0:
            out = self._order[self._first[tail] : self._first[tail + 1]]
            moves.append(out[self._heads[out] == state][0])
            state = tail
        return np.array(moves, dtype=np.intp)

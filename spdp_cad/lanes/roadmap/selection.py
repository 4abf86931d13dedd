"""Reducing the tracks to those that a good line might use.

The exact solvers know nothing of turns, centring or other people's floor. So they get only what
quick searches that do know have chosen: a tree, and the lanes that would close its rings.
"""

from __future__ import annotations

import itertools

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from spdp_cad.lanes.roadmap.plane import Flags, Indices, Nearest, Points, Values, distinct
from spdp_cad.lanes.roadmap.stop_places import JUNCTION_AT_A_STOP
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.trees import Selection, grown_tree
from spdp_cad.lanes.roadmap.ways import TrackMoves

_TRESPASS = 1e5
"""The cost of entering a private department: more than any way round it."""
_TOLERATED = 1.5
"""Once a department must be entered, its floor costs this many times the usual."""
_ROOTS = 3
_TRUNKS = (0, 3)
"""A tree is tried with so many trunks, which go to the farthest target and not the nearest."""
_PASSING, _FAMILIAR = 0.7, 0.5
"""Shares of the cost, to draw a tree towards what serves a target, and towards the best so far."""


class Selector:
    def __init__(self, tracks: Tracks) -> None:
        self._tracks = tracks
        self._roots = self._far_apart_roots()
        self._scout = self._scouted()
        entered = tracks.department[list(self._scout.vertices)]
        self.allowed: Flags = np.isin(tracks.department, [-1, *entered])
        """For each vertex: whether it lies on common floor, or where nothing else reaches."""
        costs = tracks.costs * np.where(tracks.department[tracks.ends[0]] < 0, 1, _TOLERATED)
        usable = self.allowed[tracks.ends].all(axis=0)
        self._costs = np.where(usable, costs + tracks.penalties, np.inf)

    def best_tree(self) -> Selection:
        """It reaches all that can be reached."""
        tracks, best = self._tracks, self._scout
        serving = np.isin(tracks.ends, tracks.spot).all(axis=0) & (tracks.penalties == 0)
        costs = self._costs * np.where(serving, _PASSING, 1)
        moves = TrackMoves(tracks, costs, costs)
        for root, trunks in itertools.product(self._roots, _TRUNKS):
            best = min(best, grown_tree(tracks, moves, root, trunks), key=self._badness)
        for root in self._roots:
            costs = self._costs.copy()
            costs[list(best.edges)] *= np.where(tracks.penalties[list(best.edges)], 1, _FAMILIAR)
            best = min(
                best,
                grown_tree(tracks, TrackMoves(tracks, costs, costs), root, 1),
                key=self._badness,
            )
        return best

    def moves(self, *, branching: bool = True) -> TrackMoves:
        costs = self._branching_costs() if branching else self._costs
        return TrackMoves(self._tracks, costs, costs)

    def moves_past(self, stations: Points, tree: Selection) -> TrackMoves:
        """For more lanes than the tree's: none of them may turn beside one of its stations."""
        tracks, costs = self._tracks, self._branching_costs()
        margin = tracks.site.off_junction
        near = Nearest(stations)(tracks.points, margin)[0] < margin
        barred = near[tracks.ends].any(axis=0) & (tracks.penalties > 0)
        barred[list(tree.edges)] = False
        costs[barred] = np.inf
        return TrackMoves(tracks, costs, costs)

    def _branching_costs(self) -> Values:
        """Lanes that are added to others might make a junction of any corner."""
        return np.asarray(self._costs + JUNCTION_AT_A_STOP * self._tracks.corner_at_a_stop)

    def _badness(self, tree: Selection) -> tuple[int, float]:
        cost = float(self._costs[list(tree.edges)].sum())
        junctions = sum(lanes > 2 for lanes in self._tracks.stops.lanes(tree.edges).values())
        return -len(tree.targets), cost + JUNCTION_AT_A_STOP * junctions

    def _scouted(self) -> Selection:
        """A tree that enters as few private departments as it can."""
        tracks = self._tracks
        before, after = tracks.department[tracks.ends]
        forth, back = (
            tracks.costs + tracks.penalties + _TRESPASS * ((before != after) & (into >= 0))
            for into in (after, before)
        )
        moves = TrackMoves(tracks, forth, back)
        # A vehicle that cannot turn on the spot may be caught where it starts.
        roots = self._roots if tracks.site.space.vehicle.turn_radius else self._roots[:1]
        trees = (grown_tree(tracks, moves, root, 0) for root in roots)
        return max(trees, key=lambda tree: len(tree.targets), default=Selection())

    def _far_apart_roots(self) -> list[Indices]:
        """The spots of a few targets on the common floor of the part that reaches the most."""
        tracks = self._tracks
        spots = np.arange(len(tracks.spot))
        common = tracks.department[tracks.ends].max(axis=0) < 0
        spots = self._in_best_part(spots, np.ones(len(tracks.tails), dtype=bool))
        if (outside := tracks.department[tracks.spot[spots]] < 0).any():
            spots = self._in_best_part(spots[outside], common)
        firsts = spots[distinct(tracks.spot_target[spots])]
        points = tracks.points[tracks.spot[firsts]]
        roots: list[Indices] = []
        apart = np.abs(points - points.sum() / max(len(points), 1))
        for _ in range(min(_ROOTS, len(firsts))):
            chosen = int(apart.argmax())
            own = tracks.spot_target[spots] == tracks.spot_target[firsts[chosen]]
            apart = np.minimum(apart if roots else np.inf, np.abs(points - points[chosen]))
            roots.append(tracks.spot[spots[own]])
        return roots

    def _in_best_part(self, spots: Indices, edges: Flags) -> Indices:
        """Those in the connected part that holds the most targets; of such parts, the longest."""
        tracks, size = self._tracks, len(self._tracks.points)
        if not len(spots):
            return spots
        joined = coo_array((np.ones(edges.sum()), tuple(tracks.ends[:, edges])), (size, size))
        _, part_of = connected_components(joined, directed=False)
        parts = part_of[tracks.spot[spots]]
        held = np.bincount(
            parts[distinct(parts, tracks.spot_target[spots])], minlength=part_of.max() + 1
        )
        return np.asarray(spots[parts == (held + np.bincount(part_of) / (size + 1)).argmax()])

"""Reducing the tracks to those that a good line might use.

The exact solvers know nothing of turns, centring or other people's floor. So they get only what
quick searches that do know have chosen: several trees, and the shortcuts that those lack.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from spdp_cad.lanes.roadmap.plane import Flags, Indices, distinct
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.ways import Moves, Search, both_ways

_TRESPASS = 1e5
"""The cost of entering a private department: more than any way round it."""
_TOLERATED = 1.5
"""Once a department must be entered, its floor costs this many times the usual."""
_TREES = 4


@dataclass
class Selection:
    """Vertices and edges of the tracks, and the targets that they reach."""

    vertices: set[int] = field(default_factory=set)
    edges: set[int] = field(default_factory=set)
    targets: set[int] = field(default_factory=set)

    def add(self, states: Iterable[int], edges: Iterable[int]) -> None:
        self.vertices.update(state >> 1 for state in states)
        self.edges.update(edges)

    def merge(self, other: Selection) -> None:
        self.vertices |= other.vertices
        self.edges |= other.edges
        self.targets |= other.targets


class Selector:
    def __init__(self, tracks: Tracks) -> None:
        self._tracks = tracks
        self._ends = np.stack([tracks.tails, tracks.heads]) // 2
        self.targets_at: dict[int, list[int]] = defaultdict(list)
        for vertex, target in zip(tracks.spot.tolist(), tracks.spot_target.tolist(), strict=True):
            self.targets_at[vertex].append(target)
        self._roots = self._far_apart_roots()
        self._scout = self._scouted()
        entered = tracks.department[list(self._scout.vertices)]
        self.allowed: Flags = np.isin(tracks.department, [-1, *entered])
        """For each vertex: whether it lies on common floor, or where nothing else reaches."""
        costs = tracks.costs * np.where(tracks.department[self._ends[0]] < 0, 1, _TOLERATED)
        costs = np.where(self.allowed[self._ends].all(axis=0), costs + tracks.penalties, np.inf)
        self.moves = Moves(tracks, costs, costs)

    def trees(self) -> list[Selection]:
        """Each reaches all that can be reached, and the shortest comes first."""
        grown = (self._tree(self.moves, root) for root in self._roots)
        full = [tree for tree in grown if tree.targets >= self._scout.targets] or [self._scout]
        return sorted(full, key=lambda tree: self._tracks.lengths[list(tree.edges)].sum())

    def _scouted(self) -> Selection:
        """A tree that enters as few private departments as it can."""
        tracks = self._tracks
        before, after = tracks.department[self._ends]
        forth, back = (
            tracks.costs + tracks.penalties + _TRESPASS * ((before != after) & (into >= 0))
            for into in (after, before)
        )
        moves = Moves(tracks, forth, back)
        # A vehicle that cannot turn on the spot may be caught where it starts.
        roots = self._roots if tracks.site.space.vehicle.turn_radius else self._roots[:1]
        trees = (self._tree(moves, root) for root in roots)
        return max(trees, key=lambda tree: len(tree.targets), default=Selection())

    def _tree(self, moves: Moves, root: Indices) -> Selection:
        """From any of the root's vertices, on to the nearest target that is left, and so on."""
        at_root = [set(self.targets_at[vertex]) for vertex in root.tolist()]
        tree = Selection({int(root[0])}, set(), set.intersection(*at_root))
        search, everything = (
            Search(moves, both_ways(root.tolist())),
            set(self._tracks.spot_target.tolist()),
        )
        for state in search.reached():
            if not tree.targets.issuperset(self.targets_at.get(state >> 1, ())):
                tree = Selection()
                self._take(tree, *search.way_to(state))
                break
        search = Search(moves, both_ways(tree.vertices))
        for state in search.reached():
            if not tree.targets.issuperset(self.targets_at.get(state >> 1, ())):
                states, edges = search.way_to(state)
                self._take(tree, states, edges)
                search.start_at(both_ways(each >> 1 for each in states))
            if len(tree.targets) == len(everything):
                break
        return tree

    def _take(self, tree: Selection, states: list[int], edges: list[int]) -> None:
        tree.add(states, edges)
        for state in states:
            tree.targets.update(self.targets_at.get(state >> 1, ()))

    def _far_apart_roots(self) -> list[Indices]:
        """The spots of a few targets on the common floor of the part that reaches the most."""
        tracks = self._tracks
        spots = np.arange(len(tracks.spot))
        common = (tracks.department[self._ends] < 0).all(axis=0)
        spots = self._in_best_part(spots, np.ones_like(common))
        if (outside := tracks.department[tracks.spot[spots]] < 0).any():
            spots = self._in_best_part(spots[outside], common)
        firsts = spots[distinct(tracks.spot_target[spots])]
        points, roots = tracks.points[tracks.spot[firsts]], []
        apart = np.abs(points - points.sum() / max(len(points), 1))
        for _ in range(min(_TREES, len(firsts))):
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
        joined = coo_array((np.ones(edges.sum()), tuple(self._ends[:, edges])), (size, size))
        _, part_of = connected_components(joined, directed=False)
        parts = part_of[tracks.spot[spots]]
        held = np.bincount(
            parts[distinct(parts, tracks.spot_target[spots])], minlength=part_of.max() + 1
        )
        return spots[parts == (held + np.bincount(part_of) / (size + 1)).argmax()]

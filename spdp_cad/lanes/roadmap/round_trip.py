"""Lanes past every target that never branch, for a path or a loop."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from spdp_cad.lanes.roadmap.plane import Nearest, Values, distinct, xy
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.trees import Selection
from spdp_cad.lanes.roadmap.ways import TrackMoves, WaySearch, both_ways

_LEG, _LEG_METRES = 3.0, 60.0
"""A target is passed over if it costs so many times the straight distance, and so much more."""
_MOST_MEASURED = 5e6
"""Beyond so many targets times vertices, the order goes by straight distances."""
_STEPS_BACK = 2
"""A trip that is caught in a dead end may take back so many legs."""


@dataclass(frozen=True)
class _Leg:
    states: list[int]
    """The last first."""
    edges: list[int]
    targets: set[int]
    beside: set[int]
    """The vertices at which another vehicle would touch one on this leg."""


def round_trip(tree: Selection, tracks: Tracks, moves: TrackMoves) -> Selection:
    """The better of the two ways round."""
    places = {
        t: vertex for vertex in sorted(tree.vertices) for t in tracks.targets_at.get(vertex, ())
    }
    if len(places) < 2:
        return Selection()
    targets = list(places)
    names = [tracks.site.targets[each].name for each in targets]
    ends = [names.index(name) for name in tracks.site.ends.values() if name in names]
    closed = tracks.site.closed
    order = [targets[i] for i in _tour(_distances(list(places.values()), tracks), ends, closed)]
    other_way = [order[0], *order[:0:-1]] if closed else order[::-1]
    trips = (_trip(each, places, tracks, moves, closed) for each in (order, other_way))
    return max(trips, key=lambda trip: (len(trip.targets), -tracks.lengths[list(trip.edges)].sum()))


def _trip(
    order: list[int], places: dict[int, int], tracks: Tracks, moves: TrackMoves, closed: bool
) -> Selection:
    home = places[order[0]]
    trip = _Trip(tracks, moves, home)
    for target in order[1:]:
        if not trip.has_passed(target) or (not closed and target == order[-1]):
            spots = tracks.spot[tracks.spot_target == target].tolist()
            trip.go_on(places[target], set(both_ways(spots)))
    if closed and trip.legs:
        trip.go_on(home, {trip.legs[0].states[-1]})
    chosen = Selection()
    for leg in trip.legs:
        chosen.add(tracks, leg.states, leg.edges)
    return chosen


class _Trip:
    def __init__(self, tracks: Tracks, moves: TrackMoves, home: int) -> None:
        self._tracks, self._moves, self._home = tracks, moves, home
        self._vertices = Nearest(tracks.points).tree
        self._apart = tracks.site.space.vehicle.width_needed
        self.legs: list[_Leg] = []

    def has_passed(self, target: int) -> bool:
        return any(target in leg.targets for leg in self.legs)

    def go_on(self, towards: int, goals: set[int]) -> None:
        """To any of these states, if need be from the end of an earlier leg."""
        points, count = self._tracks.points, len(self.legs)
        homeward = {self._home} & {towards}
        for kept in range(count, max(count - _STEPS_BACK, min(count, 1)) - 1, -1):
            sources = self.legs[kept - 1].states[:1] if kept else both_ways([self._home])
            # Next to its two ends the trip is bound to come near itself.
            ends = self._near([sources[0] >> 1, *homeward], 1.5)
            barred = set[int]().union(*(leg.beside for leg in self.legs[:kept])) - ends
            barred.update(state >> 1 for leg in self.legs[:kept] for state in leg.states)
            search = WaySearch(self._moves, sources, barred - homeward)
            most = _LEG * abs(points[towards] - points[sources[0] >> 1]) + _LEG_METRES
            for arrival in filter(goals.__contains__, search.reached(most)):
                states, edges = search.way_to(arrival)
                vertices = [state >> 1 for state in states]
                targets = {t for each in vertices for t in self._tracks.targets_at.get(each, ())}
                self.legs[kept:] = [_Leg(states, edges, targets, self._near(vertices, 1))]
                return

    def _near(self, vertices: list[int], widths: float) -> set[int]:
        near = self._vertices.query_ball_point(
            xy(self._tracks.points[vertices]), widths * self._apart
        )
        return set(itertools.chain(*np.asarray(near)))


def _distances(vertices: list[int], tracks: Tracks) -> Values:
    size, points = len(tracks.points), tracks.points[vertices]
    if size * len(vertices) > _MOST_MEASURED:
        return np.asarray(np.abs(points - points[:, None]))
    edges = distinct(*tracks.ends)
    graph = coo_array(
        ((tracks.costs + tracks.penalties)[edges], tuple(tracks.ends[:, edges])), (size, size)
    )
    return np.asarray(dijkstra(graph.tocsr(), directed=False, indices=vertices)[:, vertices])


def _tour(distances: Values, ends: list[int], closed: bool) -> list[int]:
    """A short order, by nearest neighbours and then uncrossed (2-opt).

    An open one is a ring through one more place, which lies next to the ends that are fixed.
    """
    count, far = len(distances), 2 * distances.sum() + 1
    if not closed:
        distances = np.pad(distances, (0, 1), constant_values=far)
        distances[count, ends] = distances[ends, count] = 0
    order = [len(distances) - 1]
    while len(order) < len(distances):
        order.append(
            int(
                np.where(
                    np.isin(np.arange(len(distances)), order), np.inf, distances[order[-1]]
                ).argmin()
            )
        )
    ring, improved = np.array(order), True
    while improved:
        improved = False
        for first in range(len(ring) - 2):
            after = np.roll(ring, -1)
            gains = distances[ring, after] + distances[ring[first], after[first]]
            gains -= distances[ring, ring[first]] + distances[after, after[first]]
            last = first + 2 + int(gains[first + 2 :].argmax())
            if gains[last] > 1e-9 * far:
                ring[first + 1 : last + 1], improved = ring[last:first:-1].copy(), True
    return [int(index) for index in ring if index < count]

"""The places where stations may stand. Whichever of them a line uses, they are well apart."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import networkx as nx
import numpy as np

from spdp_cad.lanes.roadmap.course import Course, switch_stems
from spdp_cad.lanes.roadmap.plane import Indices, Nearest, Points, Values
from spdp_cad.lanes.roadmap.targets import Area
from spdp_cad.lanes.roadmap.tracks import Tracks

# What speaks against a place, in metres: as so much more distance from the opening would.
_ON_A_JUNCTION = 50.0
_GOOD = _ON_A_JUNCTION / 2
_BEFORE_A_DOOR = 2.5
_ON_A_STEM = -8.0
"""A station there keeps the piece of lane that makes a switch of what would be a cusp."""
_PRIVATE = 1.0
_RUN_ON = 0.8
"""For each metre of lane that only the station needs."""
_DEEPEST_SHOVE = 4
"""To make room for a station, so many others may move in turn."""


@dataclass(frozen=True)
class Berth:
    area: int
    vertex: int
    heading: complex


class Berths:
    """Known by their indices into `tracks.spot`."""

    def __init__(self, tracks: Tracks) -> None:
        self._tracks, self._spacing = tracks, tracks.site.spacing
        self._points: list[complex] = tracks.points[tracks.spot].tolist()
        self._areas: list[int] = tracks.spot_target.tolist()
        self._grid: dict[complex, list[int]] = defaultdict(list)
        self._taken: dict[int, None] = {}
        self._stops = Nearest(tracks.site.stops)

    @property
    def points(self) -> Points:
        return np.array([self._points[spot] for spot in self._taken], dtype=complex)

    def place_first(self, course: Course, worst: float = _GOOD) -> None:
        """One for each area that lacks one and has a good place, those with least choice first."""
        choices: dict[int, list[int]] = defaultdict(list)
        for spot, objection in zip(*self._ranked(course), strict=True):
            choices[self._areas[spot]] += [spot] * (objection < worst)
        for area in sorted(self.lacking(choices), key=lambda area: len(choices[area])):
            self._shove_in(area, choices, {area})

    def place_along(self, trip: Course) -> None:
        """A line without branches has no junction to block, so one of its corners will do."""
        self.place_first(trip)
        if trip.corners and not self._tracks.site.one_way:
            self.place_first(trip, 2 * _ON_A_JUNCTION + _GOOD)

    def place_rest(self, course: Course) -> None:
        """Where no good place is left: on a junction, or else as far from the others as can be."""
        self.place_first(course, math.inf)
        spots, _ = self._ranked(course)
        for area in self.lacking(self._areas[spot] for spot in spots):
            self._take(max((spot for spot in spots if self._areas[spot] == area), key=self._room))

    def lacking(self, targets: Iterable[int]) -> list[int]:
        areas = {each for each in targets if each < len(self._tracks.site.areas)}
        return sorted(areas - {self._areas[spot] for spot in self._taken})

    def take_if_free(self, area: int, vertex: int) -> bool:
        tracks = self._tracks
        (spot,) = np.flatnonzero((tracks.spot == vertex) & (tracks.spot_target == area)).tolist()
        free = (
            not self._rivals(spot) and self._stops(tracks.points[[vertex]])[0][0] >= self._spacing
        )
        if free:
            self._take(spot)
        return bool(free)

    def place_more(self, course: Course) -> None:
        """One on each other stretch that serves an area, where there is a good place left."""
        stretch = _stretches(course)

        def key(spot: int) -> tuple[int, int | None]:
            return self._areas[spot], stretch.get(course.node_of[self._tracks.spot[spot]])

        covered = set(map(key, self._taken))
        stems = switch_stems(course, self._tracks)
        fixed = {self._areas[spot] for spot in self._taken if self._tracks.spot[spot] in stems}
        for spot, objection in zip(*self._ranked(course), strict=True):
            wanted = key(spot) not in covered and self._areas[spot] not in fixed
            if wanted and objection < _GOOD and not self._rivals(spot):
                covered.add(key(spot))
                self._take(spot)

    def __iter__(self) -> Iterator[Berth]:
        tracks = self._tracks
        for spot in self._taken:
            area, vertex = self._areas[spot], int(tracks.spot[spot])
            heading = _heading(
                tracks.site.areas[area], self._points[spot], tracks.directions[vertex]
            )
            yield Berth(area, vertex, heading)

    def _shove_in(self, area: int, choices: dict[int, list[int]], moved: set[int]) -> bool:
        """Take the best free place, or one whose only rival can move."""
        for spot in choices[area]:
            if not self._rivals(spot):
                self._take(spot)
                return True
        for spot in choices[area] if len(moved) <= _DEEPEST_SHOVE else ():
            rivals = self._rivals(spot)
            if len(rivals) == 1 and (other := self._areas[rivals[0]]) not in moved:
                self._drop(rivals[0])
                self._take(spot)
                if self._shove_in(other, choices, moved | {other}):
                    return True
                self._drop(spot)
                self._take(rivals[0])
                moved = moved | {other}
        return False

    def _ranked(self, course: Course) -> tuple[list[int], list[float]]:
        """The areas' spots on the course, the best first, and the objection to each."""
        tracks, site = self._tracks, self._tracks.site
        on_course = np.isin(tracks.spot, list(course.run_on))
        spots: Indices = np.flatnonzero(on_course & (tracks.spot_target < len(site.areas)))
        vertices = tracks.spot[spots]
        points = tracks.points[vertices]
        stems = switch_stems(course, tracks)
        corner = Nearest(tracks.points[course.corners])(points, site.off_junction)[0]
        at_a_stop = self._stops(points)[0] < self._spacing
        objections: Values = (
            tracks.spot_distance[spots]
            + _ON_A_JUNCTION
            * np.where(corner < site.off_junction, 2 - corner / site.off_junction, 0)
            + _ON_A_JUNCTION * 3 * at_a_stop
            + _ON_A_STEM * np.isin(vertices, list(stems))
            + _BEFORE_A_DOOR * site.before_a_door(points)
            + _PRIVATE * (tracks.department[vertices] >= 0)
            + _RUN_ON * np.array([course.run_on[vertex] for vertex in vertices.tolist()])
        )
        order = np.argsort(objections, kind="stable")
        return spots[order].tolist(), objections[order].tolist()

    def _rivals(self, spot: int) -> list[int]:
        """Other areas' berths that are too near."""
        point, cell = self._points[spot], self._cell(spot)
        near = (
            s for x in (-1, 0, 1) for y in (-1j, 0, 1j) for s in self._grid.get(cell + x + y, ())
        )
        return [
            other
            for other in near
            if self._areas[other] != self._areas[spot]
            and abs(self._points[other] - point) < self._spacing
        ]

    def _room(self, spot: int) -> float:
        apart = (abs(self._points[other] - self._points[spot]) for other in self._rivals(spot))
        return min(apart, default=math.inf)

    def _take(self, spot: int) -> None:
        self._taken[spot] = None
        self._grid[self._cell(spot)].append(spot)

    def _drop(self, spot: int) -> None:
        del self._taken[spot]
        self._grid[self._cell(spot)].remove(spot)

    def _cell(self, spot: int) -> complex:
        point = self._points[spot] / max(self._spacing, 1.0)
        return complex(math.floor(point.real), math.floor(point.imag))


def _stretches(course: Course) -> dict[int, int]:
    """For each node but the junctions, which of the stretches between junctions it lies on."""
    junctions = [node for node, degree in course.graph.degree if degree > 2]
    between = course.graph.copy()
    between.remove_nodes_from(junctions)
    return {node: i for i, nodes in enumerate(nx.connected_components(between)) for node in nodes}


def _heading(area: Area, point: complex, axis: complex) -> complex:
    """Towards the opening where that lies ahead, and otherwise with it on the right."""
    if not len(area.openings):
        return complex(axis)
    nearest = np.abs(area.openings - point).argmin()
    inward = -area.outward[nearest] * axis.conjugate()
    ahead = inward.real if abs(inward.real) > abs(inward.imag) else -inward.imag
    return complex(axis if ahead >= 0 else -axis)

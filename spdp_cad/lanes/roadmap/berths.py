"""The places where stations may stand. Whichever of them a line uses, they are well apart."""

from __future__ import annotations

import cmath
from collections import defaultdict
from dataclasses import dataclass

import networkx as nx
import numpy as np

from spdp_cad.lanes.roadmap.course import Course
from spdp_cad.lanes.roadmap.plane import Indices, Nearest, Points, Values
from spdp_cad.lanes.roadmap.selection import Selection
from spdp_cad.lanes.roadmap.targets import Area
from spdp_cad.lanes.roadmap.tracks import Tracks

# What speaks against a place, in metres: as so much more distance from the opening would.
_ON_A_JUNCTION = 50.0
_BEFORE_A_DOOR = 2.5
_PRIVATE = 1.0
_OFF_THE_BEST_TREE = 3.0
_RUN_ON = 1.5
"""For each metre of lane that only the station needs."""


@dataclass(frozen=True)
class Berth:
    target: int
    vertex: int
    heading: complex


def place_berths(course: Course, best: Selection, tracks: Tracks) -> list[Berth]:
    """One for each area, and then more on the other lanes that serve it. The best come first."""
    site = tracks.site
    spots = np.flatnonzero(
        np.isin(tracks.spot, list(course.run_on)) & (tracks.spot_target < len(site.areas))
    )
    vertices, targets = tracks.spot[spots], tracks.spot_target[spots]
    points = tracks.points[vertices]
    objections = _objections(spots, course, best, tracks)
    stretch = _stretches(course)
    choices: dict[int, list[int]] = defaultdict(list)
    for index in np.argsort(objections, kind="stable").tolist():
        choices[int(targets[index])].append(index)

    taken = _Taken(site.spacing)
    for post in site.posts:
        if post.kind == "stop":
            taken.add(post.point, -1)
    chosen, covered = [], set()

    def choose(index: int) -> None:
        chosen.append(index)
        taken.add(points[index], targets[index])
        covered.add((targets[index], stretch.get(course.node_of[vertices[index]])))

    def good(index: int) -> bool:
        return bool(objections[index] < _ON_A_JUNCTION)

    for target in sorted(choices, key=lambda target: sum(map(good, choices[target]))):
        own = choices[target]
        # Where none is far enough from the others, the farthest.
        choose(max(own, key=lambda index: taken.room(points[index], target)))
    for index in np.argsort(objections, kind="stable").tolist():
        new = (targets[index], stretch.get(course.node_of[vertices[index]])) not in covered
        if new and good(index) and taken.room(points[index], targets[index]) >= site.spacing:
            choose(index)
    return [
        Berth(
            int(targets[i]),
            int(vertices[i]),
            _heading(site.areas[targets[i]], points[i], tracks.directions[vertices[i]]),
        )
        for i in chosen
    ]


def _objections(spots: Indices, course: Course, best: Selection, tracks: Tracks) -> Values:
    site, vertices = tracks.site, tracks.spot[spots]
    points: Points = tracks.points[vertices]
    # A vehicle that stands here leaves the crossing lane free.
    off_junction = site.space.half_length + site.space.half_width
    corner = Nearest(tracks.points[course.corners])(points, off_junction)[0]
    away = Nearest(tracks.points[list(best.vertices)])(points, _OFF_THE_BEST_TREE)[0]
    return np.asarray(
        tracks.spot_distance[spots]
        + _ON_A_JUNCTION * np.where(corner < off_junction, 2 - corner / off_junction, 0)
        + _BEFORE_A_DOOR * site.before_a_door(points)
        + _PRIVATE * (tracks.department[vertices] >= 0)
        + _RUN_ON * np.maximum(away, [course.run_on[vertex] for vertex in vertices.tolist()])
    )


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


class _Taken:
    """The berths so far, on a grid."""

    def __init__(self, spacing: float) -> None:
        self._spacing, self._cell = spacing, max(spacing, 1.0)
        self._berths: dict[complex, list[tuple[complex, int]]] = defaultdict(list)

    def add(self, point: complex, target: int) -> None:
        self._berths[self._key(point)].append((complex(point), target))

    def room(self, point: complex, target: int) -> float:
        """The distance to the nearest berth of another target, or the spacing if that is less."""
        key = self._key(point)
        near = (self._berths.get(key + x + 1j * y, ()) for x in (-1, 0, 1) for y in (-1, 0, 1))
        others = (abs(point - at) for cell in near for at, owner in cell if owner != target)
        return min(self._spacing, min(others, default=cmath.inf))

    def _key(self, point: complex) -> complex:
        return complex(point.real // self._cell, point.imag // self._cell)

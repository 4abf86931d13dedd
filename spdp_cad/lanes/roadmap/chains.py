"""The course without its dead ends, as one edge from each place that matters to the next."""

from __future__ import annotations

import cmath
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from spdp_cad.lanes.roadmap.course import Course
from spdp_cad.lanes.roadmap.space import FreeFloor
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.turns import arcs_fit

if TYPE_CHECKING:
    from spdp_cad.lanes.roadmap.course import Graph

Bend = tuple[complex, float]
"""A point, and the angle of the arc from there to the next: to the left, and 0 for a straight."""

_STRAIGHT_ON = 1e-7
_GENTLE = math.radians(40)
"""A corner of less is rounded, even for a vehicle that could spin."""
_WIDEST_ROUNDING = 4.0
"""From the corner to where its arc starts."""
_ROUNDING_TRIES = np.array([1, 0.5, 0.25, 0.1])


@dataclass(frozen=True)
class Chain:
    nodes: tuple[int, ...]
    bends: tuple[Bend, ...]
    built_length: float


def chains(course: Course, kept: Collection[int], tracks: Tracks) -> list[Chain]:
    """The `kept` nodes stay, and so do the junctions."""
    graph = course.graph.copy()
    _prune(graph, kept)
    stops = {node for node, degree in graph.degree if degree != 2 or node in kept}
    return [
        _chain(nodes, edges, course, tracks)
        for whole in _runs(graph, stops)
        for nodes, edges in _open(*whole)
    ]


def _prune(graph: Graph, kept: Collection[int]) -> None:
    waiting = list(graph)
    while waiting:
        node = waiting.pop()
        if node in graph and node not in kept and graph.degree(node) < 2:
            waiting += graph[node]
            graph.remove_node(node)


def _runs(graph: Graph, stops: set[int]) -> Iterator[tuple[list[int], list[int]]]:
    done: set[int] = set()
    for stop in sorted(stops):
        for _, onward, edge in graph.edges(stop, keys=True):
            if edge not in done:
                nodes, edges = [stop, onward], [edge]
                while nodes[-1] not in stops:
                    exits = graph.edges(nodes[-1], keys=True)
                    _, node, key = next(each for each in exits if each[2] != edges[-1])
                    nodes.append(node)
                    edges.append(key)
                done.update(edges)
                yield nodes, edges


def _open(nodes: list[int], edges: list[int]) -> list[tuple[list[int], list[int]]]:
    """An edge must join two different nodes, so a ring is cut in two."""
    if nodes[0] != nodes[-1]:
        return [(nodes, edges)]
    half = len(edges) // 2
    return [(nodes[: half + 1], edges[:half]), (nodes[half:], edges[half:])] if half else []


def _chain(nodes: list[int], edges: list[int], course: Course, tracks: Tracks) -> Chain:
    forward = course.node_of[tracks.tails[edges] // 2] == nodes[:-1]
    angles = np.append(tracks.angles[edges] * np.where(forward, 1, -1), 0.0)
    # A corner is wherever one edge's straight is not the next one's.
    straight = np.where(angles[:-1] == 0, tracks.straight[tracks.tails[edges] // 2], -1)
    needed = np.r_[True, (straight[1:] != straight[:-1]) | (straight[1:] < 0), True]
    bends = list(zip(tracks.points[nodes][needed].tolist(), angles[needed].tolist(), strict=True))
    built = tracks.built[tracks.tails[edges] // 2] & tracks.built[tracks.heads[edges] // 2]
    rounded = tuple(_rounded(bends, tracks.site.space))
    return Chain(tuple(nodes), rounded, float(tracks.lengths[edges] @ built))


def _rounded(bends: list[Bend], space: FreeFloor) -> Iterator[Bend]:
    """With each gentle corner as the widest arc that fits, so that a curve is driven as one."""
    yield bends[0]
    for (before, arc), (corner, next_arc), (after, _) in zip(
        bends, bends[1:], bends[2:], strict=False
    ):
        angle = cmath.phase((after - corner) / (corner - before))
        if arc or next_arc or not _STRAIGHT_ON < abs(angle) < _GENTLE:
            yield corner, next_arc
            continue
        arriving, leaving = (each / abs(each) for each in (corner - before, after - corner))
        room = min(abs(corner - before), abs(after - corner)) * 0.49
        tangents = min(room, _WIDEST_ROUNDING) * _ROUNDING_TRIES
        starts, radii = corner - arriving * tangents, tangents / math.tan(abs(angle) / 2)
        ones = np.ones(len(tangents))
        fitting = tangents[
            arcs_fit(space, starts, np.full(len(ones), arriving), angle * ones, radii)
        ].tolist()
        if fitting:
            yield corner - arriving * fitting[0], angle
        yield corner + leaving * max(fitting, default=0.0), 0.0
    yield bends[-1]

"""The chosen tracks as a graph of places: where the vehicle spins, two vertices are one."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import networkx as nx
import numpy as np

from spdp_cad.lanes.roadmap.plane import Flags, Indices, Nearest
from spdp_cad.lanes.roadmap.tracks import Tracks
from spdp_cad.lanes.roadmap.trees import Selection

if TYPE_CHECKING:
    Graph = nx.MultiGraph[int]

_CROSSING = 0.3
_RUN_ON = 3.0
"""Lanes may go on straight for this far and a vehicle's length, to give stations a choice."""


@dataclass(frozen=True)
class Course:
    """The graph's nodes are vertices of the tracks, and its keys their edges."""

    graph: Graph
    node_of: Indices
    """For each vertex, the node that stands for it."""
    run_on: dict[int, float]
    """For each vertex on the course, how far beyond the chosen tracks it lies."""
    corners: list[int]
    """The nodes at which the vehicle may turn or choose, and the vertices where lanes cross."""


def course_of(chosen: Selection, tracks: Tracks, allowed: Flags) -> Course:
    run_on = dict.fromkeys(chosen.vertices, 0.0)
    edges = chosen.edges | _running_on(run_on, tracks, allowed)
    ends = tracks.ends
    # Lanes that cross meet, wherever the vehicle can turn from one to the other.
    spins = (tracks.lengths == 0) & np.isin(ends, list(chosen.vertices)).all(axis=0)
    node_of = np.arange(len(tracks.points))
    for together in nx.connected_components(nx.Graph(ends[:, spins].T.tolist())):
        node_of[list(together)] = min(together)
    graph: Graph = nx.MultiGraph()
    graph.add_nodes_from(sorted(set(node_of[list(run_on)].tolist())))
    driven = sorted(edge for edge in edges if tracks.lengths[edge])
    graph.add_edges_from(zip(*node_of[ends[:, driven]].tolist(), driven, strict=True))
    turning = ends[
        :, spins | np.isin(np.arange(len(spins)), [e for e in driven if e >= tracks.steps])
    ]
    corners = {*node_of[turning].ravel().tolist(), *_crossings(chosen, tracks)}
    return Course(graph, node_of, run_on, sorted(corners))


def _crossings(chosen: Selection, tracks: Tracks) -> list[int]:
    """The vertices at which a lane crosses another, whether or not they meet there."""
    vertices = np.array(sorted(chosen.vertices), dtype=np.intp)
    pairs = Nearest(tracks.points[vertices]).tree.query_pairs(_CROSSING, output_type="ndarray")
    a, b = vertices[pairs].T
    return [int(vertex) for vertex in a[tracks.straight[a] != tracks.straight[b]]]


def switch_stems(course: Course, tracks: Tracks) -> set[int]:
    """The nodes of each dead end that is the only way out of a switch on its side."""
    graph, stems = course.graph, set[int]()
    if not tracks.site.space.vehicle.turn_radius:
        return stems
    for leaf in (node for node, degree in graph.degree if degree == 1):
        nodes, edge = [leaf], None
        while edge is None or graph.degree(nodes[-1]) == 2:
            _, node, edge = next(
                each for each in graph.edges(nodes[-1], keys=True) if each[2] != edge
            )
            nodes.append(node)
        others = [key for _, _, key in graph.edges(nodes[-1], keys=True) if key != edge]
        if tracks.is_cusp(nodes[-1], others):
            stems.update(nodes[:-1])
    return stems


def extended(chosen: Selection, vertices: Iterable[int], tracks: Tracks) -> Selection:
    """With the lanes run on to these vertices."""
    longer = chosen.joined(Selection())
    for vertex in set(vertices) - chosen.vertices:
        ways = (list(_steps(vertex, sign, tracks)) for sign in (-1, 1))
        ends = (
            way[: i + 1] for way in ways for i, (_, at) in enumerate(way) if at in chosen.vertices
        )
        steps, passed = zip(
            *min(ends, key=lambda way: abs(tracks.t[way[-1][1]] - tracks.t[vertex])), strict=True
        )
        longer.add(tracks, (2 * each for each in (vertex, *passed)), steps)
    return longer


def _running_on(run_on: dict[int, float], tracks: Tracks, allowed: Flags) -> set[int]:
    """The steps straight on from wherever a chosen lane ends or turns off, but into no other."""
    steps = set()
    for start, sign in itertools.product(sorted(run_on), (-1, 1)):
        for step, vertex in _steps(start, sign, tracks):
            if vertex in run_on or not allowed[vertex]:
                break
            run_on[vertex] = abs(tracks.t[vertex] - tracks.t[start])
            steps.add(step)
    return steps


def _steps(start: int, sign: int, tracks: Tracks) -> Iterator[tuple[int, int]]:
    """Each step along the straight for as far as a lane may run on, and where it leads."""
    most, vertex = _RUN_ON + tracks.site.space.vehicle.length, start + sign
    while 0 <= vertex < len(tracks.t) and tracks.straight[vertex] == tracks.straight[start]:
        if abs(tracks.t[vertex] - tracks.t[start]) > most:
            return
        yield int(tracks.step_from[min(vertex, vertex - sign)]), vertex
        vertex += sign

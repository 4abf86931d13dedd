"""The chosen tracks as a graph of places: where the vehicle spins, two vertices are one."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import networkx as nx
import numpy as np

from spdp_cad.lanes.roadmap.plane import Flags, Indices
from spdp_cad.lanes.roadmap.selection import Selection
from spdp_cad.lanes.roadmap.tracks import Tracks

if TYPE_CHECKING:
    Graph = nx.MultiGraph[int]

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
    """The nodes at which the vehicle may turn or choose."""


def course_of(chosen: Selection, tracks: Tracks, allowed: Flags) -> Course:
    run_on = dict.fromkeys(chosen.vertices, 0.0)
    edges = chosen.edges | _running_on(run_on, tracks, allowed)
    ends = np.stack([tracks.tails, tracks.heads]) // 2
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
    return Course(graph, node_of, run_on, sorted(set(node_of[turning].ravel().tolist())))


def _running_on(run_on: dict[int, float], tracks: Tracks, allowed: Flags) -> set[int]:
    """The steps straight on from wherever a chosen lane ends or turns off, but into no other."""
    most = _RUN_ON + tracks.site.space.vehicle.length
    step_from = dict(
        zip((tracks.tails[: tracks.steps] // 2).tolist(), range(tracks.steps), strict=True)
    )
    steps = set()
    for start in sorted(run_on):
        for sign in (-1, 1):
            vertex = start
            while (step := step_from.get(min(vertex, vertex + sign))) is not None:
                vertex += sign
                far = math.fabs(tracks.t[vertex] - tracks.t[start])
                if vertex in run_on or far > most or not allowed[vertex]:
                    break
                run_on[vertex] = far
                steps.add(step)
    return steps

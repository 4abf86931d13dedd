"""The directions of a network that a drawing holds. A lane runs the way that its line does."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from itertools import pairwise

import networkx as nx
import numpy as np
import shapely

from spdp_cad.geometry.arcs import flattened
from spdp_cad.model import DrawnPath, Point, Problem, Solution

_ON_THE_LANE = 1e-6
"""Lines within this share of an edge's length of the nearest one lie on top of it."""


def with_directions(problem: Problem, line: Solution, path: DrawnPath) -> Solution:
    """A lane is two-way if it is marked so, is drawn both ways, or on the floor is a bridge."""
    if problem.shape != "network" or not line.edges:
        return line
    steps = np.array(list(_steps(path)))
    drawn, onward = (
        shapely.STRtree(np.asarray(shapely.linestrings(steps))),
        steps[:, 1] - steps[:, 0],
    )
    ways = {}
    for index in set(line.edges) - (_bridges(problem, line) if problem.two_way else set()):
        edge = problem.edges[index]
        start, end = np.array(edge.points[len(edge.points) // 2 - 1 :][:2])
        middle = shapely.Point((start + end) / 2)
        gap = middle.distance(drawn.geometries[drawn.nearest(middle)])
        near = drawn.query(middle, "dwithin", gap + _ON_THE_LANE * edge.length)
        leans = onward[near] @ (end - start) / np.hypot(*onward[near].T)
        ways[index] = set((leans[np.abs(leans) >= np.abs(leans).max() / 2] > 0).tolist())
    forward, backward = (frozenset(i for i in ways if ways[i] == {way}) for way in (True, False))
    return dataclasses.replace(line, forward=forward, backward=backward, stations=_stations(path))


def _steps(path: DrawnPath) -> Iterator[tuple[Point, Point]]:
    for vertices, data in zip(path.driven, path.driven_data, strict=True):
        for start, end in pairwise(flattened(vertices) if vertices else ()):
            if start != end:
                yield start, end
                if data and data.get("two_way") is True:
                    yield end, start


def _bridges(problem: Problem, line: Solution) -> set[int]:
    lanes: nx.MultiGraph[int] = nx.MultiGraph()
    ends = {index: (problem.edges[index].u, problem.edges[index].v) for index in line.edges}
    lanes.add_edges_from(ends.values())
    bridges = set(nx.bridges(lanes))
    return {index for index, pair in ends.items() if bridges & {pair, pair[::-1]}}


def _stations(path: DrawnPath) -> dict[str, Point]:
    named = ((marker, marker.data.get("names")) for marker in path.stations)
    return {str(n): m.position for m, names in named if isinstance(names, list) for n in names}

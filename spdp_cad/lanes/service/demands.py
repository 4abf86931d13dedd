"""The roadmap as a problem, in the drawing's coordinates."""

from __future__ import annotations

import cmath
import dataclasses
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, starmap

import networkx as nx

from spdp_cad.geometry.arcs import flattened
from spdp_cad.lanes.roadmap.chains import Chain
from spdp_cad.lanes.roadmap.plane import MetreFrame
from spdp_cad.lanes.roadmap.roadmap import Roadmap
from spdp_cad.lanes.roadmap.site import RoadmapInput
from spdp_cad.lanes.roadmap.targets import Area, Post
from spdp_cad.model import Demand, Edge, Problem
from spdp_cad.text import place


def roadmap_problem(
    roadmap: Roadmap, site: RoadmapInput, names: Sequence[str], frame: MetreFrame
) -> Problem:
    """With a demand for each of the names, and one for each stretch that must be driven."""
    number = {node: index for index, node in enumerate(roadmap.points)}
    stations = {
        target.name: frozenset(number[node] for node in nodes)
        for target, nodes in roadmap.reached_at.items()
        if isinstance(target, Area) or target.kind == "stop"
    }
    edges = [_edge(chain, number, site.built_cost, frame) for chain in roadmap.chains]
    return Problem(
        nodes=tuple(map(frame.drawn, roadmap.points.values())),
        edges=tuple(_with_neighbours(edges, stations)),
        demands=(
            *(Demand(name, nodes=stations.get(name, frozenset())) for name in names),
            *_stretches(roadmap, number, frame),
        ),
        headings={
            number[node]: round(math.degrees(cmath.phase(heading)), 6) % 360 + 0.0
            for node, heading in roadmap.headings.items()
        },
    )


def end_nodes(flag: str, roadmap: Roadmap) -> frozenset[int]:
    """Where the point that --start or --end gives is passed."""
    number = {node: index for index, node in enumerate(roadmap.points)}
    own = (nodes for each, nodes in roadmap.reached_at.items() if each.name == flag)
    return frozenset(number[node] for node in next(own, ()))


def _edge(chain: Chain, number: dict[int, int], built_cost: float, frame: MetreFrame) -> Edge:
    vertices = tuple((*frame.drawn(point), math.tan(angle / 4)) for point, angle in chain.bends)
    points = flattened(vertices)
    length = math.fsum(starmap(math.dist, pairwise(points)))
    built = min(chain.built_length / frame.metres_per_unit, length)
    cost = length - built * (1 - built_cost)
    u, v = number[chain.nodes[0]], number[chain.nodes[-1]]
    return Edge(u, v, length, cost, points, vertices=vertices)


def _with_neighbours(edges: list[Edge], stations: dict[str, frozenset[int]]) -> Iterator[Edge]:
    """Each edge lies between the departments that are nearest to its ends, which zones go by."""
    owner = {node: name for name, nodes in stations.items() for node in nodes}
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(owner)
    graph.add_weighted_edges_from((edge.u, edge.v, edge.length) for edge in edges)
    cells = nx.voronoi_cells(graph, set(owner)) if owner else {}
    nearest = {node: owner[each] for each in owner for node in cells[each]}
    for edge in edges:
        names = sorted({nearest[node] for node in (edge.u, edge.v) if node in nearest})
        yield dataclasses.replace(edge, departments=tuple(names))


def _stretches(roadmap: Roadmap, number: dict[int, int], frame: MetreFrame) -> list[Demand]:
    within = {node: i for i, chain in enumerate(roadmap.chains) for node in chain.nodes[1:-1]}
    posts = defaultdict(list)
    for target, nodes in roadmap.reached_at.items():
        if isinstance(target, Post) and target.kind in ("limit", "along"):
            edges = frozenset(within[node] for node in nodes if node in within)
            posts[edges, frozenset(number[node] for node in nodes if node in number)].append(target)
    return [
        Demand(f"{own[0].name} at {place(frame.drawn(own[0].point))}", edges, nodes, False)
        for (edges, nodes), own in posts.items()
        if edges or nodes
    ]

"""The boundary graph of a block layout.

A node is a corner, a T-junction, a crossing or the end of an arc. An edge is the straight piece,
or the one arc, between two nodes.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from spdp_cad.lanes.boundaries.clearance import clear_widths
from spdp_cad.lanes.boundaries.corners import (
    chains,
    corners,
    curved_segments,
    node_positions,
    ring_start,
)
from spdp_cad.lanes.boundaries.mesh import Mesh, Segment, fitted_mesh, noise_of, polygons_in
from spdp_cad.model import Edge, Layout
from spdp_cad.model.drawing import Point
from spdp_cad.stages import Context


def boundary_graph(layout: Layout, context: Context) -> tuple[list[Point], list[Edge]]:
    """The nodes and the edges. Neither depends on the drawing's order."""
    cells = [department for department in layout.departments if department.served_with is None]
    if not cells:
        return [], []
    polygons = [cell.polygon for cell in cells]
    noise = noise_of(polygons)
    tolerance = max(layout.tolerance, noise)
    # Grown cells fit exactly, and a lane must not be moved off them.
    grown = all(cell.drawn is not None for cell in cells)
    mesh = fitted_mesh(polygons, noise if grown else tolerance)
    points: list[Point] = [(x, y) for x, y in mesh.points.tolist()]
    runs = sorted(
        (min(run, run[::-1]) for run in _runs(mesh, points, layout, tolerance)),
        key=lambda run: (run[0], run[-1], run),
    )
    nodes = sorted({end for run in runs for end in (run[0], run[-1])})
    number = {vertex: index for index, vertex in enumerate(nodes)}
    outer = _outer_segments(mesh)
    edges = []
    for run in runs:
        line = [points[vertex] for vertex in run]
        line = [line[position] for position in corners(line, noise)]
        length = math.fsum(math.dist(a, b) for a, b in pairwise(line))
        first = _segment(run[0], run[1])
        names = tuple(sorted(cells[owner].name for owner in mesh.owners[first]))
        u, v = number[run[0]], number[run[-1]]
        edges.append(Edge(u, v, length, length, tuple(line), names, perimeter=first in outer))
    measured = [
        edge if width is None else dataclasses.replace(edge, clear_width=width)
        for edge, width in zip(edges, clear_widths(edges, layout, tolerance), strict=True)
    ]
    return [points[vertex] for vertex in nodes], measured


def _segment(a: int, b: int) -> Segment:
    return (a, b) if a < b else (b, a)


def _runs(mesh: Mesh, points: list[Point], layout: Layout, tolerance: float) -> Iterator[list[int]]:
    """The vertices of each edge."""
    curved = curved_segments(mesh, layout.arcs, tolerance)
    degrees = np.bincount(np.array(list(mesh.owners), dtype=np.intp).ravel())

    def described(chain: list[int]) -> tuple[list[Point], list[int | None]]:
        arcs = [curved.get(_segment(a, b)) for a, b in pairwise(chain)]
        return [points[vertex] for vertex in chain], arcs

    for chain in chains(mesh.owners):
        if len(chain) == 2:
            yield chain
            continue
        if degrees[chain[0]] == 2:
            start = ring_start(*described(chain), tolerance)
            chain = chain[start:-1] + chain[: start + 1]
        for first, last in pairwise(node_positions(*described(chain), tolerance)):
            yield chain[first : last + 1]


def _outer_segments(mesh: Mesh) -> set[Segment]:
    """The segments that face the outside, rather than a neighbour or a courtyard."""
    loose = [segment for segment, owners in mesh.owners.items() if len(owners) == 1]
    lines = mesh.lines(loose)
    faces = polygons_in(shapely.polygonize(lines))
    outlines = [part.exterior for part in polygons_in(shapely.union_all(faces))]
    vertex = {(x, y): index for index, (x, y) in enumerate(mesh.points.tolist())}
    return {
        _segment(vertex.get((a[0], a[1]), -1), vertex.get((b[0], b[1]), -1))
        for outline in outlines
        for a, b in pairwise(outline.coords)
    }

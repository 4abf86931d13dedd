"""Cells whose shared vertices can be moved, for as long as they remain a block layout."""

from __future__ import annotations

import cmath
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from itertools import pairwise
from operator import attrgetter

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from spdp_cad.lanes.boundaries.corners import chains, corners
from spdp_cad.lanes.boundaries.mesh import polygons_in
from spdp_cad.lanes.boundaries.refine.frame import coordinates, vectors

Link = frozenset[complex]
Move = Mapping[complex, complex]
Ring = list[complex]

# In radians.
_SPIKE = 1e-4

order_of: Callable[[complex], tuple[float, float]] = attrgetter("real", "imag")


class CellGraph:
    """The cells' boundaries as a plane graph, whose vertices are their own positions.

    The outside and the courtyards are faces too. So a move that leaves every face a valid polygon
    around its room has made no two boundaries cross.
    """

    def __init__(
        self,
        cells: Sequence[Polygon],
        cores: Sequence[BaseGeometry],
        limit: BaseGeometry | None,
        straight: float,
    ) -> None:
        """Each cell must go on covering its core, and none may leave `limit`.

        Vertices that lie in a straight run, to within `straight`, are left out.
        """
        floor = shapely.coverage_union_all(cells)
        world = floor.envelope.buffer(floor.envelope.length, join_style="mitre")
        outside = polygons_in(world - floor)
        self._cells = len(cells)
        self._cores = [*cores, *(_kept_free(face, limit) for face in outside)]
        self._frame = set(vectors(shapely.get_coordinates(world)).tolist())
        self._faces = _rings_of([*cells, *outside], self._frame, straight)
        self._faces_at: dict[complex, set[int]] = defaultdict(set)
        self.around: dict[complex, set[complex]] = defaultdict(set)
        for face, rings in enumerate(self._faces):
            for ring in rings:
                for a, b in pairwise([*ring, ring[0]]):
                    self._faces_at[a].add(face)
                    self._link(a, b)
        self.clearance: dict[Link, float] = {}
        """Of each link before it was moved, so that many small moves cannot add up."""

    def cells(self) -> list[Polygon]:
        return [_polygon(rings) for rings in self._faces[: self._cells]]

    def links(self, vertices: Set[complex]) -> list[tuple[complex, complex]]:
        """Those at the vertices, each from its lower end, and the shortest first."""
        pairs = [(a, b) for a in vertices - self._frame for b in self.around.get(a, ())]
        low, high = np.sort(np.array(pairs, np.complex128).reshape(-1, 2)).T
        order = np.lexsort((high, low, np.hypot((high - low).real, (high - low).imag)))
        return list(dict.fromkeys(zip(low[order].tolist(), high[order].tolist(), strict=True)))

    def neighbours(self, vertex: complex) -> list[complex]:
        return sorted(self.around[vertex], key=order_of)

    def is_outer(self, a: complex, b: complex) -> bool:
        return max(self._faces_at[a] & self._faces_at[b]) >= self._cells

    def changes(self, move: Move) -> Iterator[tuple[complex, complex, complex, complex]]:
        """The old and the new ends of each link that the move changes without collapsing it."""
        for a in move:
            for b in self.neighbours(a):
                ends = move[a], move.get(b, b)
                if ends[0] != ends[1] and (b not in move or order_of(a) < order_of(b)):
                    yield a, b, *ends

    def apply(self, move: Move) -> bool:
        """Move vertices, merging those that meet, unless that would spoil a face."""
        touched = sorted(set().union(*(self._faces_at[vertex] for vertex in move)))
        moved = {face: [_moved(ring, move) for ring in self._faces[face]] for face in touched}
        for face, rings in moved.items():
            if min(map(len, rings)) < 3:
                return False
            if (spikes := _spikes(rings)) and spikes > _spikes(self._faces[face]):
                return False
            polygon = _polygon(rings)
            if not (polygon.is_valid and polygon.covers(self._cores[face])):
                return False
        inherited = {}
        for a, b, new_a, new_b in self.changes(move):
            # A link that takes in another, as its vertex is dropped, is as narrow as either.
            merged = [self.clearance.get(frozenset((a, b)), 0.0)]
            if new_a in self.around[a] and len(self.around[a]) == 2:
                merged.append(self.clearance.get(frozenset((a, new_a)), 0.0))
            inherited[frozenset((new_a, new_b))] = min(merged)
        for face, rings in moved.items():
            self._faces[face] = rings
        self._relink(move)
        self.clearance.update(inherited)
        return True

    def _link(self, a: complex, b: complex) -> None:
        self.around[a].add(b)
        self.around[b].add(a)

    def _relink(self, move: Move) -> None:
        links = [change[2:] for change in self.changes(move)]
        faces = {vertex: self._faces_at.pop(vertex) for vertex in move}
        for vertex in move:
            for other in self.around.pop(vertex) - move.keys():
                self.around[other].discard(vertex)
        for vertex, target in move.items():
            self._faces_at[target] |= faces[vertex]
        for a, b in links:
            self._link(a, b)


def _rings_of(faces: Sequence[Polygon], frame: Set[complex], straight: float) -> list[list[Ring]]:
    """Each face's rings, without the vertices that lie in straight runs."""
    outlines, face_of = shapely.get_rings(faces, return_index=True)
    points, ring = shapely.get_coordinates(outlines, return_index=True)
    distinct, vertex = np.unique(vectors(points), return_inverse=True)
    joined = ring[1:] == ring[:-1]
    low, high = np.sort([vertex[:-1][joined], vertex[1:][joined]], axis=0).tolist()
    places = list(map(order_of, distinct.tolist()))
    kept = np.isin(distinct, list(frame))
    for chain in chains(set(zip(low, high, strict=True))):
        for position in corners([places[index] for index in chain], straight):
            kept[chain[position]] = True
    chosen = np.append(joined, False) & kept[vertex]
    starts = np.searchsorted(ring[chosen], np.arange(len(outlines) + 1)).tolist()
    vertices = distinct[vertex[chosen]].tolist()
    rings: list[list[Ring]] = [[] for _ in faces]
    for face, (start, end) in zip(face_of.tolist(), pairwise(starts), strict=True):
        rings[face].append(vertices[start:end])
    return rings


def _kept_free(face: Polygon, limit: BaseGeometry | None) -> BaseGeometry:
    """What no cell may take of a face that is not floor."""
    beyond = polygons_in(face - limit) if limit is not None else []
    beyond = [part for part in beyond if face.covers(part)]
    return shapely.MultiPolygon(beyond) if beyond else face.representative_point()


def _moved(ring: Ring, move: Move) -> Ring:
    points = [move.get(vertex, vertex) for vertex in ring]
    return [a for a, b in pairwise([*points, points[0]]) if a != b]


def _spikes(rings: list[Ring]) -> int:
    """How often the boundary doubles back. Rounding decides whether that is a valid polygon."""
    return sum(
        abs(cmath.phase((b - c) / (b - a))) < _SPIKE
        for ring in rings
        for (a, b), (_, c) in pairwise(pairwise(ring + ring[:2]))
    )


def _polygon(rings: list[Ring]) -> Polygon:
    shell, *holes = (coordinates(np.array(ring)) for ring in rings)
    return Polygon(shell, holes)

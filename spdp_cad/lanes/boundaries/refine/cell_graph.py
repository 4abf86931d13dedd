"""Cells whose shared vertices can be moved, for as long as they remain a block layout."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from spdp_cad.lanes.boundaries.corners import chains, corners
from spdp_cad.lanes.boundaries.mesh import polygons_in
from spdp_cad.lanes.boundaries.refine.frame import Vectors, coordinates, vectors

Link = frozenset[complex]
Move = Mapping[complex, complex]

# In radians.
_SPIKE = 1e-4


def order_of(point: complex) -> tuple[float, float]:
    return point.real, point.imag


class CellGraph:
    """The cells' boundaries as a plane graph, whose vertices are their own positions.

    The outside and the courtyards are faces too. So a move that leaves every face a valid polygon
    around its room has made no two boundaries cross.
    """

    def __init__(
        self, cells: Sequence[Polygon], cores: Sequence[BaseGeometry], limit: BaseGeometry | None
    ) -> None:
        """Each cell must go on covering its core, and none may leave `limit`."""
        floor = shapely.coverage_union_all(cells)
        world = floor.envelope.buffer(floor.envelope.length, join_style="mitre")
        outside = polygons_in(world - floor)
        self._cells = len(cells)
        self._cores = [*cores, *(_kept_free(face, limit) for face in outside)]
        self._faces = [
            [vectors(shapely.get_coordinates(ring))[:-1] for ring in shapely.get_rings(f)]
            for f in (*cells, *outside)
        ]
        self._faces_at: dict[complex, set[int]] = defaultdict(set)
        self.around: dict[complex, set[complex]] = defaultdict(set)
        self._index()
        self._frame = set(vectors(shapely.get_coordinates(world)).tolist())
        self.clearance: dict[Link, float] = {}
        """Of each link before it was moved, so that many small moves cannot add up."""

    def cells(self) -> list[Polygon]:
        return [_polygon(rings) for rings in self._faces[: self._cells]]

    def links(self) -> list[tuple[complex, complex]]:
        """The shortest first."""
        found = [
            (a, b)
            for a, others in self.around.items()
            for b in others
            if order_of(a) < order_of(b) and a not in self._frame
        ]
        return sorted(found, key=lambda link: (abs(link[0] - link[1]), *map(order_of, link)))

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
            if min(map(len, rings)) < 3 or _spikes(rings) > _spikes(self._faces[face]):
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

    def drop_idle(self, within: float) -> None:
        """Take out the vertices that lie in straight runs."""
        points = sorted(self.around, key=order_of)
        number = {point: index for index, point in enumerate(points)}
        vertices: set[complex] = set()
        for chain in chains((number[a], number[b]) for a, b in self.links()):
            bends = set(corners([order_of(points[index]) for index in chain], within))
            vertices.update(points[index] for at, index in enumerate(chain) if at not in bends)
        self._faces = [
            [ring[[vertex not in vertices for vertex in ring.tolist()]] for ring in face]
            for face in self._faces
        ]
        self._index()

    def _index(self) -> None:
        self._faces_at.clear()
        self.around.clear()
        for face, rings in enumerate(self._faces):
            for ring in rings:
                for a, b in pairwise([*ring.tolist(), complex(ring[0])]):
                    self._faces_at[a].add(face)
                    self._link(a, b)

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


def _kept_free(face: Polygon, limit: BaseGeometry | None) -> BaseGeometry:
    """What no cell may take of a face that is not floor."""
    beyond = polygons_in(face - limit) if limit is not None else []
    beyond = [part for part in beyond if face.covers(part)]
    return shapely.MultiPolygon(beyond) if beyond else face.representative_point()


def _moved(ring: Vectors, move: Move) -> Vectors:
    points = ring.copy()
    for vertex, target in move.items():
        points[ring == vertex] = target
    return np.asarray(points[points != np.concatenate([points[1:], points[:1]])])


def _spikes(rings: list[Vectors]) -> int:
    """How often the boundary doubles back. Rounding decides whether that is a valid polygon."""
    count = 0
    for ring in rings:
        closed = np.concatenate([ring, ring[:2]])
        sides = closed[1:] - closed[:-1]
        count += int((np.abs(np.angle(-sides[1:] / sides[:-1])) < _SPIKE).sum())
    return count


def _polygon(rings: list[Vectors]) -> Polygon:
    shell, *holes = map(coordinates, rings)
    return Polygon(shell, holes)

"""Polygons noded against each other, so that neighbours share their vertices exactly."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Shapes = NDArray[Any]
Segment = tuple[int, int]

# A side that is bent to take in one vertex may come near another.
_MOST_PASSES = 4


@dataclass(frozen=True)
class Mesh:
    """`points` are sorted, and each is a vertex of the input: no coordinate is rounded."""

    points: Floats
    rings: list[list[list[int]]]
    """For each polygon its shell and then its holes, without the closing vertex."""
    moved: float
    """The furthest that noding has moved a boundary."""

    @cached_property
    def owners(self) -> dict[Segment, list[int]]:
        """The polygons on each segment, which is given by its lower end and then its higher."""
        owners: dict[Segment, list[int]] = defaultdict(list)
        for polygon, rings in enumerate(self.rings):
            for ring in rings:
                for a, b in sides_of(ring):
                    found = owners[(a, b) if a < b else (b, a)]
                    if found and found[-1] == polygon:
                        found.pop()  # There and back again: a spike, which bounds nothing.
                    else:
                        found.append(polygon)
        return {segment: found for segment, found in owners.items() if found}

    def polygons(self) -> list[Polygon]:
        """Noding can pinch or collapse a polygon, so these need not be valid."""
        return [
            Polygon(self.points[shell], [self.points[hole] for hole in holes if len(hole) > 2])
            if len(shell) > 2
            else Polygon()
            for shell, *holes in self.rings
        ]

    def lines(self, segments: Sequence[Segment]) -> Shapes:
        return segment_lines(self.points[np.array(segments, dtype=np.intp).reshape(-1, 2)])


def sides_of(ring: list[int]) -> list[Segment]:
    return list(pairwise(ring + ring[:1])) if len(ring) > 1 else []


def segment_lines(ends: Floats) -> Shapes:
    """A line for each pair of points."""
    return np.asarray(shapely.linestrings(ends.reshape(-1, 2, 2)), dtype=object)


def marks_at(points: Floats) -> Shapes:
    return np.asarray(shapely.points(points), dtype=object)


def polygons_in(shape: BaseGeometry | Shapes) -> list[Polygon]:
    """The polygons of any geometry, the largest first."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    found = [part for part in parts if isinstance(part, Polygon) and not part.is_empty]
    return sorted(found, key=lambda part: (-part.area, part.bounds))


def noise_of(shapes: Sequence[BaseGeometry]) -> float:
    """The distance below which points differ only by the rounding of floating point."""
    bounds = shapely.total_bounds(shapes)
    extent = max(bounds[2] - bounds[0], bounds[3] - bounds[1])
    return float(max(1e-11 * extent, 8 * math.ulp(np.abs(bounds).max())))


def fitted_mesh(polygons: Sequence[Polygon], tolerance: float) -> Mesh:
    """Node within as little of the tolerance as makes the neighbours fit.

    An exact layout thus keeps true edges that are shorter than the tolerance.
    """
    noise = noise_of(polygons)
    for radius in (noise, tolerance / 100):
        if radius >= noise:
            mesh = noded_mesh(polygons, radius)
            if tolerance <= noise or not _has_near_miss(mesh, tolerance):
                return mesh
    return noded_mesh(polygons, tolerance)


def noded_mesh(polygons: Sequence[Polygon], radius: float) -> Mesh:
    """Weld vertices within `radius`, and put each into the sides that pass that near to it."""
    outlines, polygon_of = shapely.get_rings(polygons, return_index=True)
    coordinates, ring_of = shapely.get_coordinates(outlines, return_index=True)
    inner = np.append(ring_of[1:] == ring_of[:-1], False)
    coordinates, ring_of = coordinates[inner] + 0.0, ring_of[inner]
    points, vertex_of, moved = _weld(coordinates, radius)
    starts = np.searchsorted(ring_of, np.arange(len(outlines) + 1)).tolist()
    vertices = vertex_of.tolist()
    rings = [_without_repeats(vertices[start:end]) for start, end in pairwise(starts)]
    tree = shapely.STRtree(marks_at(points))
    checked: set[Segment] = set()
    for _ in range(_MOST_PASSES):
        fresh = {(a, b) if a < b else (b, a) for ring in rings for a, b in sides_of(ring)} - checked
        passed, bent = _vertices_passed(sorted(fresh), points, tree, radius)
        if not passed:
            break
        checked |= fresh - passed.keys()
        moved = max(moved, bent)
        rings = [_with_vertices(ring, passed) for ring in rings]
    grouped: list[list[list[int]]] = [[] for _ in polygons]
    for polygon, ring in zip(polygon_of.tolist(), rings, strict=True):
        grouped[polygon].append(ring)
    return Mesh(points, [found or [[]] for found in grouped], moved)


def _weld(coordinates: Floats, radius: float) -> tuple[Floats, Indices, float]:
    """The most used point of a cluster takes in the rest. Clusters do not chain along a curve."""
    distinct, index, uses = np.unique(
        coordinates[:, 0] + 1j * coordinates[:, 1], return_inverse=True, return_counts=True
    )
    points = np.column_stack([distinct.real, distinct.imag])
    marks = marks_at(points)
    first, second = shapely.STRtree(marks).query(marks, "dwithin", radius)
    near: dict[int, list[int]] = defaultdict(list)
    for a, b in zip(first[first != second].tolist(), second[first != second].tolist(), strict=True):
        near[a].append(b)
    leader = np.arange(len(points))
    settled: set[int] = set()
    for vertex in sorted(near, key=lambda vertex: (-uses[vertex], -len(near[vertex]), vertex)):
        if vertex not in settled:
            followers = [other for other in near[vertex] if other not in settled]
            leader[followers] = vertex
            settled.update(followers, [vertex])
    kept, renumbered = np.unique(leader, return_inverse=True)
    return points[kept], renumbered[index], float(np.abs(distinct - distinct[leader]).max())


def _vertices_passed(
    segments: list[Segment], points: Floats, tree: shapely.STRtree, radius: float
) -> tuple[dict[Segment, list[int]], float]:
    """The vertices beside each segment, in order along it, and the distance of the furthest."""
    ends = np.array(segments, dtype=np.intp).reshape(-1, 2)
    segment, vertex = tree.query(segment_lines(points[ends]), "dwithin", radius)
    start = points[ends[segment, 0]]
    along, offset = points[ends[segment, 1]] - start, points[vertex] - start
    squared = (along * along).sum(axis=1)
    share = (offset * along).sum(axis=1) / squared
    inside = (share > 0) & (share < 1) & (ends[segment] != vertex[:, None]).all(axis=1)
    aside = np.abs(along[:, 0] * offset[:, 1] - along[:, 1] * offset[:, 0]) / np.sqrt(squared)
    passed: dict[Segment, list[int]] = defaultdict(list)
    order = np.lexsort((vertex, share))
    order = order[inside[order]]
    for index, passed_vertex in zip(segment[order].tolist(), vertex[order].tolist(), strict=True):
        passed[segments[index]].append(passed_vertex)
    return dict(passed), float(aside[inside].max(initial=0.0))


def _with_vertices(ring: list[int], passed: dict[Segment, list[int]]) -> list[int]:
    noded = []
    for a, b in sides_of(ring):
        noded.append(a)
        noded.extend(passed.get((a, b), ()) if a < b else reversed(passed.get((b, a), ())))
    return noded


def _without_repeats(ring: list[int]) -> list[int]:
    return [a for a, b in sides_of(ring) if a != b]


def _has_near_miss(mesh: Mesh, tolerance: float) -> bool:
    """Whether an unshared side ends within the tolerance of another polygon's unshared side."""
    loose = [segment for segment, owners in mesh.owners.items() if len(owners) == 1]
    owners_at: dict[int, set[int]] = defaultdict(set)
    for segment in loose:
        for vertex in segment:
            owners_at[vertex].update(mesh.owners[segment])
    vertices = list(owners_at)
    marks = shapely.points(mesh.points[vertices])
    near = shapely.STRtree(mesh.lines(loose)).query(marks, "dwithin", tolerance)
    return any(
        mesh.owners[loose[segment]][0] not in owners_at[vertices[mark]]
        for mark, segment in near.T.tolist()
    )

"""The floor divided among the rooms, along the ridges between them.

Every ridge is drawn on at both ends, and cut across there, until it runs into a room. These lines
part the floor into small faces. The faces are then merged, across the least wanted line first,
but never so that two rooms come together (a watershed). What remains are the ridges, and of each
extension just the piece that reaches the next lane.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from spdp_cad.lanes.boundaries.clearance import distances_to, segments_of
from spdp_cad.lanes.boundaries.mesh import (
    Floats,
    Indices,
    Shapes,
    marks_at,
    polygons_in,
    segment_lines,
)
from spdp_cad.lanes.boundaries.refine.faces import borders_of, faces_between
from spdp_cad.lanes.boundaries.refine.frame import SQUARE, Vectors, coordinates, vectors
from spdp_cad.lanes.boundaries.refine.gaps import GapWidths
from spdp_cad.lanes.boundaries.refine.ground import SKIN, GrowingGround
from spdp_cad.lanes.boundaries.refine.ridges import Ridge
from spdp_cad.lanes.boundaries.refine.voronoi import dividing_lines

# An extension this many times as long is still preferred to a cut across.
_CUT_COST = 3.0
# And one this many gaps longer, to a lane that grazes a room.
_GRAZE_COST = 6.0
# A ridge is drawn on until it has crossed this many others.
_MOST_CROSSINGS = 3


@dataclass(frozen=True)
class _Lines:
    """Possible lanes. A lane costs `base`, and `rate` for each unit from its start."""

    start: Vectors
    end: Vectors
    gap: Floats
    base: Floats
    rate: Floats

    @cached_property
    def shapes(self) -> Shapes:
        return _segments(self.start, self.end)


def partition(floor: BaseGeometry, ridges: Sequence[Ridge], ground: GrowingGround) -> list[Polygon]:
    """A cell for each room. Together they cover the floor, and they share their vertices."""
    rooms, cores, gaps, grid = ground.rooms, ground.cores, ground.gaps, ground.grid
    lines = _possible_lanes(ridges, cores, gaps.widest, grid)
    linework = [floor.boundary]
    faces, face, room = _faces(lines, linework, floor, cores, grid)
    crowded = np.flatnonzero(np.bincount(face, minlength=len(faces)) > 1)
    if len(crowded):
        # Curved or splayed rooms that no ridge has parted.
        for index in crowded:
            linework += dividing_lines(faces[index], [rooms[i] for i in room[face == index]], grid)
        faces, face, room = _faces(lines, linework, floor, cores, grid)
        if len(np.unique(face)) < len(face):
            linework += [outline.boundary for outline in rooms]
            faces, face, room = _faces(lines, linework, floor, cores, grid)
    ends, left, right = borders_of(faces)
    inner = right >= 0
    costs = _costs(ends[inner].mean(axis=1), lines, ground)
    order = np.lexsort((-np.abs(ends[inner, 1] - ends[inner, 0]), -costs))
    owner = _watershed(len(faces), left[inner][order], right[inner][order], face, room)
    lengths = np.abs(ends[:, 1] - ends[:, 0])
    _give_back_slivers(
        owner, faces, set(face.tolist()), left[inner], right[inner], lengths[inner], gaps
    )
    kept = ~inner | (owner[left] != owner[right])
    cells = polygons_in(shapely.polygonize(_segments(ends[kept, 0], ends[kept, 1])))
    found = shapely.STRtree(cells).query(shapely.point_on_surface(cores), "within")
    return [cells[index] for index in found[1][np.argsort(found[0])]]


def _segments(start: Vectors, end: Vectors) -> Shapes:
    return segment_lines(coordinates(np.stack([start, end], axis=1)))


def _possible_lanes(ridges: Sequence[Ridge], cores: Shapes, reach: float, grid: float) -> _Lines:
    start = np.array([ridge.start for ridge in ridges], dtype=np.complex128)
    end = np.array([ridge.end for ridge in ridges], dtype=np.complex128)
    gap = np.array([ridge.gap for ridge in ridges], dtype=np.float64)
    forward = (end - start) / np.abs(end - start)
    origins = np.concatenate([end, start] * 3)
    headings = np.concatenate([forward * turn for turn in (1, -1, 1j, 1j, -1j, -1j)])
    gaps = np.tile(gap, 6)
    is_cut = np.arange(len(origins)) >= 2 * len(ridges)
    limits = np.where(is_cut, 2 * gaps, reach + 2 * gaps)
    limits = _until(origins, headings, limits, vectors(segments_of(list(cores))), 1)
    crossed = _until(origins, headings, limits, np.stack([start, end], 1), _MOST_CROSSINGS)
    limits = np.minimum(limits, crossed + SKIN * grid)
    joints = np.array([ridge.joints or (False, False) for ridge in ridges], bool).reshape(-1, 2)
    drawn = (limits > 2 * SKIN * grid) & ~np.tile(joints.T[::-1].ravel(), 3)
    return _Lines(
        np.concatenate([start, origins[drawn]]),
        np.concatenate([end, (origins + headings * limits)[drawn]]),
        np.concatenate([gap, gaps[drawn]]),
        # Where two ridges compete, the one in the narrower gap stands.
        np.concatenate([gap - gap.max(initial=0) - grid, np.where(is_cut, gaps, 0)[drawn]]),
        np.concatenate([np.zeros(len(gap)), np.where(is_cut, _CUT_COST, 1)[drawn]]),
    )


def _until(
    origins: Vectors, headings: Vectors, limits: Floats, ends: Vectors, count: int
) -> Floats:
    """How far each ray gets before it has crossed `count` of the segments."""
    rays = _segments(origins, origins + headings * limits)
    ray, met = shapely.STRtree(_segments(ends[:, 0], ends[:, 1])).query(rays)
    a, b = ((ends[met, end] - origins[ray]) / headings[ray] for end in (0, 1))
    crosses = (a.imag * b.imag <= 0) & (np.abs(a.imag - b.imag) > 1e-6 * np.abs(a - b))
    ray, a, b = ray[crosses], a[crosses], b[crosses]
    distance = a.real + (b.real - a.real) * a.imag / (a.imag - b.imag)
    ahead = (distance > 0) & (distance < limits[ray])
    order = np.lexsort((distance[ahead], ray[ahead]))
    ray, distance = ray[ahead][order], distance[ahead][order]
    stops = np.arange(len(ray)) - np.searchsorted(ray, ray) == count - 1
    reached = limits.copy()
    reached[ray[stops]] = distance[stops]
    return reached


def _faces(
    lines: _Lines, linework: list[BaseGeometry], floor: BaseGeometry, cores: Shapes, grid: float
) -> tuple[Shapes, Indices, Indices]:
    """The faces of the floor, and the pairs of a face and a room that lies in it."""
    faces = faces_between(np.c_[lines.start, lines.end], linework, grid)
    shapely.prepare(floor)
    faces = faces[shapely.intersects(floor, shapely.point_on_surface(faces))]
    inner = shapely.buffer(cores, -SKIN * grid, join_style="mitre")
    room, face = shapely.STRtree(faces).query(inner, "intersects")
    return faces, face, room


def _costs(middles: Vectors, lines: _Lines, ground: GrowingGround) -> Floats:
    """How unwanted a lane is at each point; infinitely so where it is on none of the lines."""
    marks = marks_at(coordinates(middles))
    mark, line = shapely.STRtree(lines.shapes).query(marks, "dwithin", 2 * ground.grid)
    costs = np.full(len(middles), np.inf)
    on_ridge = lines.rate[line] == 0
    np.minimum.at(costs, mark[on_ridge], lines.base[line[on_ridge]])
    # A ridge costs less than any other line, so only the points that are on none are left.
    off = np.flatnonzero(np.isinf(costs))
    mark, line = mark[np.isinf(costs[mark])], line[np.isinf(costs[mark])]
    clearance = np.zeros(len(marks))
    clearance[off] = distances_to(ground.room_sides, marks[off])
    gap = np.maximum(lines.gap[line], _aisle_beside(marks[mark], line, lines))
    grazing = np.maximum(0, 0.8 * gap - 2 * clearance[mark])
    travelled = np.abs(middles[mark] - lines.start[line])
    along = lines.rate[line] * (travelled + _GRAZE_COST * grazing)
    np.minimum.at(costs, mark, lines.base[line] + along)
    return costs


def _aisle_beside(marks: Shapes, line: Indices, lines: _Lines) -> Floats:
    """The width of the aisle that each mark's line runs along, if it lies in one; else 0."""
    ridges = np.flatnonzero((lines.rate == 0) & (lines.gap > 0))
    aisles = shapely.buffer(lines.shapes[ridges], lines.gap[ridges] / 2, cap_style="flat")
    mark, found = shapely.STRtree(aisles).query(marks, "intersects")
    heading = lines.end - lines.start
    along = np.abs(np.sin(np.angle(heading[line[mark]] / heading[ridges[found]]))) < SQUARE
    widths = np.zeros(len(marks))
    np.maximum.at(widths, mark[along], lines.gap[ridges[found[along]]])
    return widths


def _watershed(count: int, left: Indices, right: Indices, face: Indices, room: Indices) -> Indices:
    """The room of each face, after merging across the borders in the order given."""
    parent, owner = list(range(count)), np.full(count, -1)
    owner[face] = room
    is_taken = (owner >= 0).tolist()

    def root(index: int) -> int:
        while parent[index] != index:
            parent[index] = parent[parent[index]]
            index = parent[index]
        return index

    for one, other in zip(left.tolist(), right.tolist(), strict=True):
        a, b = root(one), root(other)
        if not is_taken[a]:
            parent[a] = b
        elif not is_taken[b]:
            parent[b] = a
    return owner[[root(index) for index in range(count)]]


def _give_back_slivers(
    owner: Indices,
    faces: Shapes,
    seeds: set[int],
    left: Indices,
    right: Indices,
    lengths: Floats,
    gaps: GapWidths,
) -> None:
    """Where a cell has crept between two lanes that run side by side, take it back from its tip."""
    thin = 2 * shapely.area(faces) / shapely.length(faces) < gaps.crumb
    borders: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    near = thin[left] | thin[right]
    for a, b, length in zip(*(each[near].tolist() for each in (left, right, lengths)), strict=True):
        borders[a][b] += length
        borders[b][a] += length
    pending = np.flatnonzero(thin).tolist()
    while pending:
        face = pending.pop()
        if face in seeds or not thin[face]:
            continue
        held_by = [other for other in borders[face] if owner[other] == owner[face]]
        if len(held_by) != 1:
            continue
        shared: dict[int, float] = defaultdict(float)
        for other, length in borders[face].items():
            shared[int(owner[other])] += length
        taker = max(shared, key=shared.__getitem__)
        root = shared[int(owner[face])]
        if root < gaps.crumb and shared[taker] > 1.01 * root:
            owner[face] = taker
            pending.extend(borders[face])

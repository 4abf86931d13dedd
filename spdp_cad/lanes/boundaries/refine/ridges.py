"""The centre lines of walls and aisles.

Let every side of every room move outwards at one speed, its corners staying sharp. A *ridge* is a
stretch where two facing sides meet before anything else gets there. Unlike a Voronoi diagram,
this has no dent at a T-junction and no curve at a corner; it leaves holes there instead, which
`partition` closes.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, Polygon

from spdp_cad.geometry.polygons import typical_side
from spdp_cad.lanes.boundaries.mesh import Floats, Indices, segment_lines
from spdp_cad.lanes.boundaries.refine.frame import (
    QUARTER,
    SQUARE,
    Vectors,
    coordinates,
    off_axis,
    vectors,
)

# Sides face each other up to this angle.
_FACING = math.radians(50)
# Between two curves, a lane this near to square is made square.
_NEARLY_SQUARE = math.radians(15)
# A column that stands less than this share of a gap's width into it does not break its ridge.
_ROUGHNESS = 0.01
# A ridge is a stub up to this many gaps long, one of which is its overshoot.
_STUB = 1.5
# The width of the aisle in whose mouth a stub lies, as a share of the stub's gap.
_NARROWEST, _WIDEST = 0.25, 1.25
_SAMPLES_PER_SIZE = 4
_MOST_SAMPLES_PER_SIDE = 200


@dataclass(frozen=True)
class Ridge:
    start: complex
    end: complex
    gap: float
    """The width of the wall or aisle."""
    joints: tuple[bool, bool] | None = None
    """In a lane of several pieces, whether the next goes on from its start, and from its end."""

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def line(self) -> LineString:
        return LineString([(end.real, end.imag) for end in (self.start, self.end)])


@dataclass(frozen=True)
class Sides:
    """The rooms' sides, each with its room on its left."""

    start: Vectors
    end: Vectors
    room: Indices
    following: Indices

    @classmethod
    def of(cls, rooms: Sequence[Polygon], tolerance: float) -> Sides:
        plain = shapely.orient_polygons(shapely.simplify(rooms, tolerance))
        rings, room_of = shapely.get_rings(plain, return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        joined = ring[1:] == ring[:-1]
        ring = ring[1:][joined]
        last = np.append(ring[1:] != ring[:-1], True)
        following = np.where(last, np.searchsorted(ring, ring), np.arange(len(ring)) + 1)
        corners = vectors(points)
        return cls(corners[:-1][joined], corners[1:][joined], room_of[ring], following)


@dataclass(frozen=True)
class _Strips:
    """The floor between pairs of facing sides, in coordinates along and across each."""

    direction: Vectors
    first: Floats
    last: Floats
    low: Floats
    high: Floats

    @property
    def gap(self) -> Floats:
        return self.high - self.low


def find_ridges(rooms: Sequence[Polygon], axes: Sequence[float], tolerance: float) -> list[Ridge]:
    """The ridges between rooms that do not touch there."""
    sides = Sides.of(rooms, tolerance / 4)
    size = typical_side(rooms)
    one, other = _facing_pairs(sides, size / _SAMPLES_PER_SIZE, tolerance)
    strips = _strips(sides, one, other, _directions(sides, one, other, axes, size))
    open_floor = (strips.gap > tolerance / 2) & (strips.last - strips.first + strips.gap > 0)
    strips = _Strips(*(values[open_floor] for values in vars(strips).values()))
    blocked = _blocked_stretches(strips, sides, tolerance)
    ridges = []
    for index, gap in enumerate(strips.gap.tolist()):
        across, direction = 1j * (strips.low[index] + gap / 2), strips.direction[index]
        first, last = strips.first[index] - gap / 2, strips.last[index] + gap / 2
        for start, end in _free_stretches(first, last, blocked[index]):
            if end - start > tolerance:
                ends = complex((start + across) * direction), complex((end + across) * direction)
                ridges.append(Ridge(*ends, gap))
    return _without_diagonals(ridges, axes)


def _without_diagonals(ridges: list[Ridge], axes: Sequence[float]) -> list[Ridge]:
    """Cut or rounded corners face each other across a crossing, but the aisles run through it."""
    along = np.array([ridge.end - ridge.start for ridge in ridges], dtype=np.complex128)
    gap = np.array([ridge.gap for ridge in ridges])
    slanting = np.all([np.abs(off_axis(np.angle(along), axis)) > SQUARE for axis in axes], axis=0)
    stubs = np.flatnonzero(slanting & (np.abs(along) < _STUB * gap))
    if not len(stubs):
        return ridges
    lines = np.array([ridge.line for ridge in ridges])
    stub, aisle = shapely.STRtree(lines).query(lines[stubs], "dwithin", gap[stubs] / 2)
    share = gap[aisle] / gap[stubs[stub]]
    crossed = (np.abs(along[aisle]) > gap[aisle]) & (share > _NARROWEST) & (share < _WIDEST)
    diagonals = set(stubs[stub[crossed & ~slanting[aisle]]].tolist())
    return [ridge for index, ridge in enumerate(ridges) if index not in diagonals]


def _facing_pairs(sides: Sides, step: float, tolerance: float) -> tuple[Indices, Indices]:
    """Sides of different rooms that are neighbours in a triangulation, and face each other."""
    along = sides.end - sides.start
    counts = np.clip(np.ceil(np.abs(along) / step), 2, _MOST_SAMPLES_PER_SIDE).astype(np.intp)
    side = np.repeat(np.arange(len(along)), counts)
    rank = np.arange(len(side)) - np.repeat(np.cumsum(counts) - counts, counts)
    share = 0.02 + 0.96 * rank / (counts[side] - 1)
    # Set back into its room, a sample differs from one on a side that the neighbour shares.
    inward = 1j * along / np.abs(along) * tolerance / 4
    samples = sides.start[side] + share * along[side] + inward[side]
    distinct, sample = np.unique(samples, return_index=True)
    links = shapely.delaunay_triangles(shapely.multipoints(coordinates(distinct)), only_edges=True)
    linked = side[sample[np.searchsorted(distinct, vectors(shapely.get_coordinates(links)))]]
    a, b = linked[0::2], linked[1::2]
    a, b = _distinct(np.sort([a, b], axis=0)[:, sides.room[a] != sides.room[b]], len(along))
    # Rooms that lie corner to corner may be linked by either side of each corner.
    preceding = np.argsort(sides.following)
    pairs = np.concatenate(
        [
            [one, other]
            for one in (a, preceding[a], sides.following[a])
            for other in (b, preceding[b], sides.following[b])
        ],
        axis=1,
    )
    facing = np.abs(np.angle(-along[pairs[0]] / along[pairs[1]])) < _FACING
    return _distinct(pairs[:, facing], len(along))


def _distinct(pairs: Indices, count: int) -> tuple[Indices, Indices]:
    """Of numbers below `count`. One key for each pair sorts far sooner than its two numbers."""
    return np.divmod(np.unique(pairs[0] * count + pairs[1]), count)


def _directions(
    sides: Sides, one: Indices, other: Indices, axes: Sequence[float], size: float
) -> Vectors:
    """Square to the building where that fits; else halfway between the two sides."""
    a, b = sides.start[one] - sides.end[one], sides.end[other] - sides.start[other]
    halfway = a / np.abs(a) + b / np.abs(b)
    halfway /= np.abs(halfway)
    between = _strips(sides, one, other, halfway)
    longer = np.where(np.abs(a) >= np.abs(b), a, b)
    wedge = np.minimum(np.abs(a), np.abs(b)) > between.gap
    curves = np.abs(longer) < between.gap
    wanted = np.where(wedge | curves, halfway, longer / np.abs(longer))
    square = _squared(wanted, axes, np.where(curves, _NEARLY_SQUARE, SQUARE))
    # On open floor, a small slanting side is no reason for a slanting lane.
    anyhow = _squared(wanted, axes[:1], np.full(len(wanted), QUARTER))
    square = np.where(curves & (between.gap > size), anyhow, square)
    fits = _strips(sides, one, other, square).gap > between.gap / 2
    return np.asarray(np.where(fits, square, halfway))


def _squared(directions: Vectors, axes: Sequence[float], within: Floats) -> Vectors:
    angles = np.angle(directions)
    turns = np.array([off_axis(angles, axis) for axis in axes])
    turn = np.take_along_axis(turns, np.abs(turns).argmin(axis=0)[None], axis=0)[0]
    return np.asarray(np.where(np.abs(turn) < within, np.exp(1j * (angles - turn)), directions))


def _strips(sides: Sides, one: Indices, other: Indices, direction: Vectors) -> _Strips:
    """Seen along `direction`, `one` is on the right. Where they do not overlap, last < first."""
    right = sides.end[one] / direction, sides.start[one] / direction
    left = sides.start[other] / direction, sides.end[other] / direction
    first = np.maximum(right[0].real, left[0].real)
    last = np.minimum(right[1].real, left[1].real)

    def across(side: tuple[Vectors, Vectors], along: Floats) -> Floats:
        run = side[1] - side[0]
        share = np.clip((along - side[0].real) / np.maximum(run.real, 1e-9 * np.abs(run)), 0, 1)
        return np.asarray(side[0].imag + share * run.imag)

    low = np.maximum(across(right, first), across(right, last))
    high = np.minimum(across(left, first), across(left, last))
    return _Strips(direction, first, last, low, high)


def _blocked_stretches(
    strips: _Strips, sides: Sides, tolerance: float
) -> dict[int, list[tuple[float, float]]]:
    """For each strip, where its centre line is nearer to some third side than to its own two."""
    gap = strips.gap
    rough = np.minimum(np.maximum(tolerance / 2, _ROUGHNESS * gap), gap / 4)
    low, high = strips.low + rough, strips.high - rough
    first, last = strips.first - gap, strips.last + gap
    corners = np.stack([first + 1j * low, last + 1j * low, last + 1j * high, first + 1j * high], 1)
    boxes = np.asarray(shapely.polygons(coordinates(corners * strips.direction[:, None])))
    lines = segment_lines(coordinates(np.stack([sides.start, sides.end], axis=1)))
    strip, side = shapely.STRtree(lines).query(boxes, "intersects")
    start = sides.start[side] / strips.direction[strip]
    run = sides.end[side] / strips.direction[strip] - start
    rise = np.where(run.imag == 0, 1e-30, run.imag)
    reached = [
        start.real + run.real * np.clip((edge[strip] - start.imag) / rise, 0, 1)
        for edge in (low, high)
    ]
    since, until = np.minimum(*reached) - gap[strip] / 2, np.maximum(*reached) + gap[strip] / 2
    blocked = defaultdict(list)
    for index, a, b in zip(strip.tolist(), since.tolist(), until.tolist(), strict=True):
        blocked[index].append((a, b))
    return blocked


def _free_stretches(
    first: float, last: float, blocked: list[tuple[float, float]]
) -> Iterator[tuple[float, float]]:
    for since, until in sorted(blocked):
        if first < min(since, last):
            yield first, min(since, last)
        first = max(first, until)
    if first < last:
        yield first, last

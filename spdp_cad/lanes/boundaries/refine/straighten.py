"""Lanes rid of jogs, chamfers and crumbs, by moves that keep them clear of the rooms."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
from shapely import Polygon, STRtree
from shapely.geometry.base import BaseGeometry

from spdp_cad.lanes.boundaries.clearance import distances_to
from spdp_cad.lanes.boundaries.mesh import segment_lines
from spdp_cad.lanes.boundaries.refine.cell_graph import CellGraph, Move
from spdp_cad.lanes.boundaries.refine.frame import QUARTER, coordinates
from spdp_cad.lanes.boundaries.refine.ground import SKIN, GrowingGround

Ends = tuple[complex, complex]

# The outer lane does not follow a step of less than this share of a typical department's side.
_OUTER_STEP = 0.4
# Directions within this sine of each other are one.
_PARALLEL = 1e-4
_MOST_PASSES = 12


def straighten(
    cells: Sequence[Polygon], cores: Sequence[BaseGeometry], ground: GrowingGround
) -> list[Polygon]:
    """The cells with fewer nodes. Each still covers its core, and none leaves the building."""
    building = ground.building
    limit = None if building is None else building.buffer(SKIN * ground.grid, join_style="mitre")
    graph = CellGraph(cells, cores, limit, 2 * ground.grid)
    _Straightener(graph, ground).run()
    return graph.cells()


def _clearances(links: Sequence[Ends], obstacles: STRtree) -> list[float]:
    lines = segment_lines(coordinates(np.array(links, dtype=np.complex128)))
    return list(distances_to(obstacles, lines).tolist())


def _sine(a: complex, b: complex) -> float:
    return (b / a).imag * abs(a) / abs(b)


def _aside(point: complex, a: complex, b: complex) -> float:
    """How far a point is from the line through two others."""
    return abs(((point - a) / (b - a)).imag * (b - a))


def _meeting(p: complex, along_p: complex, q: complex, along_q: complex) -> complex | None:
    """Where two lines cross, unless they are parallel."""
    if abs(_sine(along_p, along_q)) < _PARALLEL:
        return None
    return p + along_p * ((q - p) / along_q).imag / (along_p / along_q).imag


class _Straightener:
    def __init__(self, graph: CellGraph, ground: GrowingGround) -> None:
        self._graph = graph
        self._ground = ground
        self._gaps = ground.gaps
        self._tolerance = ground.tolerance
        self._hair = ground.tolerance / 100
        self._grid = ground.grid

    def run(self) -> None:
        graph = self._graph
        stirred = set(graph.around)
        links = graph.links(stirred)
        clearances = _clearances(links, self._ground.room_sides)
        graph.clearance = dict(zip(map(frozenset, links), clearances, strict=True))
        for _ in range(_MOST_PASSES):
            links, stirred = graph.links(stirred), set()
            for p, q in links:
                if q in graph.around.get(p, ()):
                    stirred |= self._remove(p, q)
            if not stirred:
                return

    def _remove(self, p: complex, q: complex) -> set[complex]:
        """Try to be rid of one link. Returns the vertices around which something has changed."""
        graph = self._graph
        for move, joined in self._moves(p, q):
            if self._keeps_clear(move, joined) and graph.apply(move):
                near = {v for vertex in move.values() for v in (vertex, *graph.around[vertex])}
                for vertex in dict.fromkeys(move.values()):
                    if self._is_idle(vertex):
                        graph.apply({vertex: graph.neighbours(vertex)[0]})
                return near
        return set()

    def _moves(self, p: complex, q: complex) -> Iterator[tuple[Move, float]]:
        """Ways to collapse a link, the best first, each with the clearance of the lane it joins."""
        graph, length = self._graph, abs(p - q)
        has_corner = 2 in (len(graph.around[p]), len(graph.around[q]))
        if not has_corner and length > self._gaps.crumb:
            return
        shifts = [shift for a, b in ((p, q), (q, p)) for shift in self._shifts(a, b)]
        yield from sorted(shifts, key=lambda shift: self._run_length(shift[0]))
        yield from ((move, math.inf) for move in self._collapses(p, q))
        if length <= self._tolerance:
            yield from (({a: b}, math.inf) for a, b in sorted([(p, q), (q, p)], key=self._harm))

    def _shifts(self, p: complex, q: complex) -> Iterator[tuple[Move, float]]:
        """A straight run through p moves sideways onto q. What meets it is stretched to follow."""
        graph = self._graph
        tried: list[complex] = []
        for other in graph.neighbours(p):
            along = other - p
            if any(abs(_sine(along, seen)) < _PARALLEL for seen in (q - p, *tried)):
                continue
            tried.append(along)
            step = _aside(q, p, other)
            if graph.is_outer(p, other) and step > _OUTER_STEP * self._gaps.size:
                continue
            if self._slid(p, along, q, step) != q:
                continue
            run = [*self._onward(p, -along)[::-1], p, *self._onward(p, along)]
            move = {vertex: self._slid(vertex, along, q, step) for vertex in run}
            if None not in move.values():
                joined = [
                    graph.clearance[frozenset((q, onward))]
                    for onward in graph.around[q]
                    if abs(_sine(along, onward - q)) < _PARALLEL
                ]
                slid = {a: b for a, b in move.items() if b is not None}
                yield slid, min(joined, default=math.inf)

    def _onward(self, vertex: complex, along: complex) -> list[complex]:
        """The vertices that follow in a straight line."""
        run = []
        while ahead := [
            other
            for other in self._graph.neighbours(vertex)
            if abs(cmath.phase((other - vertex) / along)) < _PARALLEL
        ]:
            vertex = ahead[0]
            run.append(vertex)
        return run

    def _slid(self, vertex: complex, along: complex, to: complex, step: float) -> complex | None:
        """Where a vertex of a run gets to, along the one other line that it is on."""
        neighbours = self._graph.neighbours(vertex)
        across = [v for v in neighbours if abs(_sine(along, v - vertex)) >= _PARALLEL]
        rails = [other - vertex for other in across]
        if not rails or any(abs(_sine(rails[0], rail)) >= _PARALLEL for rail in rails):
            return None
        position = _meeting(vertex, max(rails, key=abs), to, along)
        if position is None or abs(position - vertex) > 4 * step:
            return None
        return next((v for v in across if abs(v - position) < self._hair), position)

    def _collapses(self, p: complex, q: complex) -> Iterator[Move]:
        """Both ends go to one point, without turning a lane that is square."""
        graph = self._graph
        spokes = [(a, b) for a in (p, q) for b in graph.neighbours(a) if b not in (p, q)]
        meetings = (_meeting(a, b - a, c, d - c) for (a, b), (c, d) in combinations(spokes, 2))
        corners = [
            point
            for point in meetings
            if point is not None
            and all(self._grid < abs(point - end) <= 2 * abs(p - q) for end in (p, q))
        ]
        furthest = max(graph.clearance[frozenset((p, q))], self._gaps.crumb)
        for target in (*corners, p, q):
            if _aside(target, p, q) <= furthest and all(
                _aside(target, a, b) <= (self._hair if self._is_square(b - a) else furthest)
                for a, b in spokes
            ):
                yield {vertex: target for vertex in (p, q) if vertex != target}

    def _keeps_clear(self, move: Move, joined: float) -> bool:
        graph = self._graph
        changes = list(graph.changes(move))
        old, new = [change[:2] for change in changes], [change[2:] for change in changes]
        if not self._stay_passable(old, new):
            return False
        for (a, b), clearance in zip(old, _clearances(new, self._ground.room_sides), strict=True):
            before = graph.clearance[frozenset((a, b))]
            least = self._gaps.least_clearance(before)
            if graph.is_outer(a, b):
                least = min(before, self._gaps.margin) * 0.99
            elif joined > before / 2 or 2 * before < self._ground.thickest_wall:
                # Within a wall, even along its face: door recesses would make the lane jog.
                least = min(least, 0.95 * joined)
            if clearance < least - self._tolerance / 2:
                return False
        walls = self._ground.wall_sides
        return not len(walls) or all(
            self._gaps.is_wall(2 * before) or after >= self._gaps.least_clearance(before)
            for before, after in zip(_clearances(old, walls), _clearances(new, walls), strict=True)
        )

    def _stay_passable(self, old: Sequence[Ends], new: Sequence[Ends]) -> bool:
        """Whether the vehicle still fits wherever it did."""
        return not self._gaps.vehicle or all(
            after >= self._gaps.vehicle_needs(before)
            for sides in (self._ground.room_sides, self._ground.wall_sides)
            for before, after in zip(_clearances(old, sides), _clearances(new, sides), strict=True)
        )

    def _is_idle(self, vertex: complex) -> bool:
        """Whether a lane just passes straight through."""
        if len(self._graph.around.get(vertex, ())) != 2:
            return False
        a, b = self._graph.around[vertex]
        seen = (vertex - a) / (b - a)
        # Two vertices a hair apart may be one corner, though each looks idle beside the other.
        apart = min(abs(vertex - a), abs(vertex - b)) > 100 * self._grid
        return apart and 0 < seen.real < 1 and abs(seen.imag * (b - a)) <= 2 * self._grid

    def _is_square(self, along: complex) -> bool:
        turns = ((cmath.phase(along) - axis) % QUARTER for axis in self._ground.axes)
        return any(min(turn, QUARTER - turn) < _PARALLEL for turn in turns)

    def _harm(self, ends: tuple[complex, complex]) -> int:
        """How many lanes are bent by moving the first vertex to the second."""
        return len(self._graph.around[ends[0]])

    @staticmethod
    def _run_length(move: Move) -> float:
        run = list(move)
        return abs(run[0] - run[-1])

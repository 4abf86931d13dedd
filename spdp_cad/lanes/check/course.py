"""Lanes as they are written: straight pieces and arcs, and the places where those meet.

Points and directions are complex numbers here, and angles are in radians.
"""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from spdp_cad.geometry.arcs import backwards
from spdp_cad.model import Plan, Point, Route
from spdp_cad.model.lane import Vertex
from spdp_cad.units import metres_per_unit

Line = tuple[Vertex, ...]

_IN_LINE = 1e-6
"""A vertex this near, in metres, to the straight between its neighbours adds nothing to a line."""
_FLAT = 1e-7
"""An arc with less bulge is a straight, and its centre too far off to reckon with."""


@dataclass(frozen=True)
class Piece:
    """A straight, or an arc that turns left by `sweep`."""

    start: complex
    end: complex
    sweep: float = 0.0

    @property
    def length(self) -> float:
        return abs(self.sweep) * self.radius if self.sweep else abs(self.end - self.start)

    @property
    def radius(self) -> float:
        return abs(self.start - self.centre) if self.sweep else math.inf

    @property
    def centre(self) -> complex:
        return self.start + (self.end - self.start) / (1 - cmath.rect(1, self.sweep))

    def reversed(self) -> Piece:
        return Piece(self.end, self.start, -self.sweep)

    def point(self, share: float) -> complex:
        if not self.sweep:
            return self.start + share * (self.end - self.start)
        return self.centre + (self.start - self.centre) * cmath.rect(1, share * self.sweep)

    def heading(self, share: float = 0.0) -> float:
        return cmath.phase(self.end - self.start) + (share - 0.5) * self.sweep

    def part(self, first: float, last: float) -> Piece:
        return Piece(self.point(first), self.point(last), (last - first) * self.sweep)

    def parts(self, longest: float) -> list[Piece]:
        count = math.ceil(self.length / longest)
        return [self.part(index / count, (index + 1) / count) for index in range(count)]

    def nearest(self, point: complex) -> float:
        """The share of the way at which the piece comes nearest to a point."""
        if self.sweep:
            turned = (point - self.centre) * (self.point(0.5) - self.centre).conjugate()
            share = 0.5 + cmath.phase(turned) / self.sweep
        else:
            share = ((point - self.start) / (self.end - self.start)).real
        return min(1.0, max(0.0, share))


def xy(point: complex) -> Point:
    return point.real, point.imag


def off_axis(angle: float) -> float:
    """How far two directions that differ by `angle` are from lying on one straight line."""
    return abs(math.remainder(angle, math.pi))


def one_metre(plan: Plan) -> float:
    return 1 / metres_per_unit(plan.units, needed_for="A vehicle on the floor")


def pieces(line: Sequence[Vertex]) -> list[Piece]:
    return [
        Piece(complex(x, y), complex(*end[:2]), 4 * math.atan(bulge) if abs(bulge) > _FLAT else 0)
        for (x, y, bulge), end in pairwise(line)
        if (x, y) != end[:2]
    ]


def meetings(lines: Iterable[Line]) -> dict[complex, list[Piece]]:
    """Each corner, junction and end, with the pieces that lead away from it."""
    ends: dict[complex, list[Piece]] = defaultdict(list)
    for piece in (piece for line in lines for piece in pieces(line)):
        ends[piece.start].append(piece)
        ends[piece.end].append(piece.reversed())
    return dict(ends)


def written_lines(plan: Plan) -> list[list[Line]]:
    """For each route, its `polylines` with true arcs, and with no vertex that adds nothing."""
    slack = _IN_LINE * one_metre(plan)
    return [[_merged(line, slack) for line in route_lines(route)] for route in plan.routes]


def route_lines(route: Route) -> list[Line]:
    if not route.solution.edges:
        return [tuple((x, y, 0.0) for x, y in line) for line in route.polylines]
    nodes, lines = route.problem.nodes, []
    for run in route.runs:
        line: list[Vertex] = []
        for index, forward in run:
            edge = route.problem.edges[index]
            drawn = edge.vertices or [(x, y, 0.0) for x, y in edge.points or (nodes[edge.u],)]
            course = ((*nodes[edge.u], drawn[0][2]), *drawn[1:-1], (*nodes[edge.v], 0.0))
            line[-1:] = course if forward else backwards(course)
        lines.append(tuple(line))
    return lines


def _merged(line: Line, slack: float) -> Line:
    kept = [line[0]]
    for vertex, following in pairwise(line[1:]):
        before, here, after = (complex(x, y) for x, y, _ in (kept[-1], vertex, following))
        if abs(here - before) <= slack:
            kept[-1] = (*kept[-1][:2], vertex[2])
        elif abs(after - here) <= slack and following is line[-1]:
            continue
        elif kept[-1][2] or vertex[2] or not _lies_between(here, before, after, slack):
            kept.append(vertex)
    return (*kept, line[-1])


def _lies_between(point: complex, start: complex, end: complex, slack: float) -> bool:
    straight = Piece(start, end)
    return start != end and abs(straight.point(straight.nearest(point)) - point) <= slack

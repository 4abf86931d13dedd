"""Giving a drawn path its corners back, where arcs have rounded them."""

from __future__ import annotations

import contextlib
import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from spdp_cad.dxf.flatten import Flattener, PlanArc, PlanShape
from spdp_cad.dxf.marks import Mark, stored_point
from spdp_cad.errors import Finding
from spdp_cad.model import Point, Polyline
from spdp_cad.model.drawing import DrawnArc
from spdp_cad.stages import Context
from spdp_cad.text import number, place

_SLACK = 1e-4


class Unrounder:
    """An arc is a rounded corner if it is no wider than `radius` and follows no drawn arc."""

    def __init__(self, flattener: Flattener, radius: float | None, marks: Iterable[Mark]) -> None:
        self._flattener, self._radius = flattener, radius
        self._tangent_points: set[Point] = set()
        self._widest: tuple[float, Point] | None = None
        self._cuts: list[list[Point]] = []
        self._arcs: dict[int, list[DrawnArc]] = defaultdict(list)
        for mark in marks:
            with contextlib.suppress(TypeError, ValueError):
                cuts = [list(map(stored_point, cut)) for cut in mark.data.get("cuts", ())]
                self._cuts += [cut for cut in cuts if len(cut) > 2]

    def polyline(self, trace: PlanShape) -> Polyline:
        """A line's points. A closed one repeats its first point."""
        arcs = {i: bend for i, bend in (trace.bends or {}).items() if isinstance(bend, PlanArc)}
        if trace.bends and not arcs:
            points = list(self._flattener.flatten(trace)[0])
        else:
            corners, points = trace.points, []
            for index, corner in enumerate(corners):
                points.append(corner)
                if index in arcs:
                    following = corners[(index + 1) % len(corners)]
                    points += self._instead(arcs[index], corner, following, self._arcs[id(trace)])
        return tuple(points + points[: trace.closed or len(points) == 1])

    def arcs(self, traces: Iterable[PlanShape]) -> tuple[DrawnArc, ...]:
        """Of lines that `polyline` has been given, the arcs that round a corner, or might."""
        return tuple(arc for trace in traces for arc in self._arcs[id(trace)])

    def without_tangent_points(self, points: Polyline) -> Polyline:
        """Without the ends of the arcs, where these lie on the straight between two corners."""
        if not self._tangent_points:
            return points
        closed = len(points) > 3 and points[0] == points[-1]
        if closed:
            start = next((i for i, at in enumerate(points) if at not in self._tangent_points), 0)
            points = points[start:] + points[1 : start + 1]
        kept = [points[0]]
        for here, following in pairwise(points[1:]):
            direct = math.dist(kept[-1], following)
            detour = math.dist(kept[-1], here) + math.dist(here, following) - direct
            if here not in self._tangent_points or detour > 1e-12 * direct:
                kept.append(here)
        return (*kept, points[-1])

    def report(self, context: Context) -> None:
        if self._radius is None and self._widest is not None:
            radius, corner = self._widest
            message = (
                "The drawn path has arcs, which are taken for rounded corners. The widest has a "
                f"radius of {number(radius)}, at {place(corner)}. State the radius that you allow "
                "with --turn-radius."
            )
            context.report(Finding("path-unrounded", message, location=corner))

    def _instead(
        self, arc: PlanArc, first: Point, last: Point, seen: list[DrawnArc]
    ) -> list[Point]:
        radius, circular = arc.u[0], arc.circular
        widest = math.inf if self._radius is None else self._radius * (1 + _SLACK)
        rounds_a_corner = circular and radius <= widest
        corner = self._stored_corner(first, last, radius) if rounds_a_corner else []
        if rounds_a_corner and not corner and abs(arc.sweep) < math.pi - _SLACK:
            if self._flattener.is_drawn(arc) and self._radius is None:
                return self._flattener.inner_points(arc)
            # The two tangents meet beyond the middle of the chord.
            dx, dy, lean = last[0] - first[0], last[1] - first[1], math.tan(arc.sweep / 2) / 2
            corner = [(first[0] + dx / 2 + dy * lean, first[1] + dy / 2 - dx * lean)]
        if corner or (circular and abs(arc.sweep) < math.pi - _SLACK):
            seen.append(DrawnArc((first, *corner, last), math.tan(arc.sweep / 4), radius))
        if not corner:
            return self._flattener.inner_points(arc)
        self._tangent_points |= {first, last}
        self._widest = max(self._widest or (0.0, first), (radius, corner[0]))
        return corner

    def _stored_corner(self, first: Point, last: Point, radius: float) -> list[Point]:
        """Beside a curved wall an arc cuts off several vertices, which its mark has kept."""
        for stored in self._cuts:
            for cut in (stored, stored[::-1]):
                if math.dist(cut[0], first) + math.dist(cut[-1], last) <= _SLACK * radius:
                    return cut[1:-1]
        return []

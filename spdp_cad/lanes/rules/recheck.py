"""The site's rules checked on the floor itself, without the graph that they were reduced to.

This is a second line of defence, against a fault in that reduction. It allows each measurement
the drawing's tolerance several times over, so it never overrules a close call.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.errors import Finding
from spdp_cad.lanes.boundaries.clearance import thickest_wall
from spdp_cad.lanes.rules.docks import docks_by_cell
from spdp_cad.lanes.rules.lanes import farthest_lane, straights
from spdp_cad.lanes.rules.site import SiteRules, read_site
from spdp_cad.model import Plan, Point
from spdp_cad.text import listing, number, place

_TOLERANCES = 3
_BENT_TOLERANCES = 5
"""How far noding may bend a side, where it closes the cusp beside a tangent arc step by step."""
_THICKEST_WALL = 0.1
"""As a share of a typical department's side."""


def check_site(plan: Plan) -> list[Finding]:
    """The rules that a plan's path breaks."""
    if plan.layout is None or not plan.routes:
        return []
    floor = _Floor(plan, read_site(plan.layout, plan.drawing, plan.settings))
    return [
        *floor.boundaries_and_service(),
        *floor.walls_between(),
        *floor.keep_outs(),
        *floor.clearance(),
        *floor.perimeter(),
        *floor.docks(),
        *floor.kept_lanes(),
        *floor.ends(),
    ]


class _Floor:
    def __init__(self, plan: Plan, site: SiteRules) -> None:
        self._plan, self._site = plan, site
        self._slack = _TOLERANCES * site.tolerance
        self._steps = np.array([step for line in plan.path for step in pairwise(line)])
        self._lengths = np.hypot(*(self._steps[:, 1] - self._steps[:, 0]).T)
        self._middles = np.asarray(shapely.points(self._steps.mean(axis=1)))
        self._path = shapely.GeometryCollection([_shape(line) for line in plan.path])
        self._outline = {cell.name: cell.polygon.boundary for cell in site.cells}
        left_out = set(plan.unserved) if plan.settings.partial else set()
        self._served = [name for name in site.needing_service if name not in left_out]

    def boundaries_and_service(self) -> Iterator[Finding]:
        tree, names = shapely.STRtree(list(self._outline.values())), list(self._outline)
        reach = _BENT_TOLERANCES * self._site.tolerance
        first, last, middle = (
            set(map(tuple, tree.query(points, "dwithin", reach).T.tolist()))
            for points in (*shapely.points(self._steps).T, self._middles)  # type: ignore[union-attr]
        )
        along = first & last & middle
        for step in sorted(set(range(len(self._steps))) - {step for step, _ in along})[:1]:
            yield _fault("The path leaves the departments' boundaries", self._middles[step])
        frontage = dict.fromkeys((names[cell] for _, cell in first | last), 0.0)
        for step, cell in along:
            frontage[names[cell]] += self._lengths[step]
        by_edge = self._site.settings.serve == "edge"
        least = max(self._site.min_frontage - self._slack, math.ulp(0)) if by_edge else 0.0
        missed = [name for name in self._served if frontage.get(name, -1.0) < least]
        if missed:
            cause = f"The path gives too little frontage, or none, to {listing(missed)}"
            yield _fault(cause, self._outline[missed[0]], missed)

    def walls_between(self) -> Iterator[Finding]:
        """The floor between a department and its station, or its frontage, is in one piece."""
        site = self._site
        if not site.vehicle_width or not site.layout.walls:
            return
        walls = shapely.STRtree(shapely.get_parts(site.layout.walls))
        stations = {each.name: shapely.Point(each.position) for each in self._plan.stations}
        thickness = _THICKEST_WALL * site.typical_side
        doors = shapely.union_all([mark.convex_hull.buffer(thickness) for mark in site.docks])
        for cell in site.cells:
            if cell.drawn is None or cell.name not in self._served:
                continue
            lane = stations.get(cell.name) or self._path & cell.polygon.buffer(self._slack)
            between = shapely.GeometryCollection([lane, cell.drawn]).convex_hull.buffer(self._slack)
            near = shapely.union_all(walls.geometries[walls.query(between, "intersects")])
            # Its own walls may have a door, and a vehicle stops short of the outer wall.
            room = cell.drawn.buffer(thickest_wall(site.layout) + self._slack, join_style="mitre")
            near = near - room - lane.buffer(site.vehicle_width / 2) - doors
            pieces = shapely.get_parts(between - near.buffer(site.tolerance / 100, quad_segs=1))
            if lane and not any(each.intersects(lane) and each.intersects(room) for each in pieces):
                yield _fault(
                    f"A wall parts {listing([cell.name])} from the path", lane, [cell.name]
                )

    def keep_outs(self) -> Iterator[Finding]:
        for shape in [each for each in self._site.keep_outs if self._path.intersects(each)][:1]:
            yield _fault(
                "The path touches a shape of --keep-out-layer",
                shapely.shortest_line(self._path, shape),
            )

    def clearance(self) -> Iterator[Finding]:
        site, width = self._site, self._site.vehicle_width
        if width is None or width / 2 <= self._slack:
            return
        keep_outs = shapely.STRtree(site.keep_outs)
        walls = shapely.STRtree(shapely.get_parts(site.layout.walls))
        rooms = shapely.STRtree([cell.drawn for cell in site.cells if cell.drawn is not None])
        outlines = shapely.STRtree([cell.drawn or cell.polygon for cell in site.cells])
        # A vehicle stops short of the outer wall that its aisle runs up to.
        short = 2 * width + _THICKEST_WALL * site.typical_side
        last_stretch = self._outer_wall.buffer(short)
        for route in self._plan.routes:
            for edge in (route.problem.edges[index] for index in route.solution.edges):
                line = shapely.LineString(edge.points)
                spared = line.boundary.buffer(short) if edge.perimeter else last_stretch
                obstacles = [(keep_outs, line), (walls, line - spared)]
                # Where rooms meet as drawn, their boundary is an aisle yet to be planned.
                if len(outlines.query(line, "dwithin", self._slack)) < 2:
                    obstacles.append((rooms, line))
                for tree, lane in obstacles:
                    for hit in tree.query(lane, "dwithin", width / 2 - self._slack):
                        cause = f"A vehicle {number(width)} wide does not fit"
                        yield _fault(cause, shapely.shortest_line(lane, tree.geometries[hit]))
                        return

    def perimeter(self) -> Iterator[Finding]:
        if not self._site.settings.no_perimeter:
            return
        # Far less than the tolerance, since an edge may leave the wall at a shallow angle.
        near = np.minimum(self._site.tolerance, self._lengths) / 100
        on_wall = shapely.distance(self._middles, self._outer_wall) < near
        for middle in self._middles[on_wall][:1]:
            yield _fault("Despite --no-perimeter, the path runs on the outer wall", middle)

    def docks(self) -> Iterator[Finding]:
        marks = docks_by_cell(self._site)[0] if self._site.docks else {}
        for stop in self._plan.stops:
            marks.pop(stop.name, None)
        missed = [
            name
            for name in self._served
            if name in marks and not any(self._passes(mark, name) for mark in marks[name])
        ]
        if missed:
            yield _fault(
                f"The path passes no dock of {listing(missed)}", marks[missed[0]][0], missed
            )

    def kept_lanes(self) -> Iterator[Finding]:
        if not self._site.settings.keep_existing:
            return
        reach = _TOLERANCES * farthest_lane(self._site)
        for curve in self._site.lanes:
            for a, b in (step for line in straights(curve) for step in pairwise(line)):
                middle = shapely.LineString([a, b]).centroid
                if math.dist(a, b) > reach and self._path.distance(middle) > reach:
                    yield _fault("Despite --keep-existing, the path leaves out the lane", middle)
                    return

    def ends(self) -> Iterator[Finding]:
        start, end = self._site.start, self._site.end
        tips = [shapely.Point(self._plan.path[0][index]) for index in (0, -1)]
        if not any(
            self._ends_at(a, start) and self._ends_at(b, end) for a, b in (tips, tips[::-1])
        ):
            yield _fault("The path does not keep to --start and --end, but ends", tips[0])

    @cached_property
    def _outer_wall(self) -> BaseGeometry:
        # Grown and shrunk again, or rounding would leave cracks between turned cells.
        cells, margin = [cell.polygon for cell in self._site.cells], self._site.tolerance
        floor = shapely.union_all(shapely.buffer(cells, margin, join_style="mitre"))
        parts = shapely.get_parts(floor.buffer(-margin, join_style="mitre"))
        return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(parts))).boundary

    def _ends_at(self, tip: shapely.Point, wanted: str | Point | None) -> bool:
        if wanted is None:
            return True
        if isinstance(wanted, str):
            return bool(tip.distance(self._outline[wanted]) <= self._slack)
        point = shapely.Point(wanted)
        return bool(tip.distance(point) <= self._path.distance(point) + self._slack)

    def _passes(self, mark: BaseGeometry, name: str) -> bool:
        """Whether the path comes as near to the mark as the department's boundary does."""
        size = 2 * shapely.minimum_bounding_radius(mark)
        nearest = self._outline[name].distance(mark)
        return bool(self._path.distance(mark) <= nearest + size + self._slack)


def _shape(line: Sequence[Point]) -> BaseGeometry:
    return shapely.LineString(line) if len(set(line)) > 1 else shapely.Point(line[0])


def _fault(cause: str, where: BaseGeometry, departments: Sequence[str] = ()) -> Finding:
    x, y = shapely.get_coordinates(where)[0].tolist()
    message = f"{cause} at {place((x, y))}."
    return Finding("rule-broken", message, "error", (x, y), departments=tuple(departments))

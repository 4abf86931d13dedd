"""Setting aside the docks and built lanes of departments that --window or --plan leaves out."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Sequence
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.lanes.rules.marks import line_of
from spdp_cad.model import Curve, Layout, Polyline
from spdp_cad.settings import Settings


class LeftOut:
    def __init__(self, layout: Layout, settings: Settings, tolerance: float) -> None:
        self._layout, self._tolerance = layout, tolerance
        self._window = shapely.box(*settings.window) if settings.window else None
        rooms = [each.drawn or each.polygon for each in layout.departments]
        self._rooms = shapely.STRtree(rooms)
        taken = shapely.multipoints(shapely.point_on_surface(rooms))
        shapes = (each.polygon for each in layout.dropped if each.out_of_scope)
        # A frame or a building's outline lies round the departments.
        self._others = shapely.STRtree([each for each in shapes if not each.intersects(taken)])

    def own_docks(self, marks: Sequence[BaseGeometry], reach: float) -> list[BaseGeometry]:
        """A mark within `reach` of a department may be its own, also outside the window."""
        return [mark for mark in marks if not self._is_theirs(mark.convex_hull.centroid, reach)]

    def own_lanes(self, lanes: Sequence[Curve], reach: float) -> list[Curve]:
        """Cut off where they leave the departments and the aisles round them, up to `reach`."""
        if not lanes or (self._window is None and not len(self._others)):
            return list(lanes)
        floor = self._floor_with_aisles(reach)
        return [piece for lane in lanes for piece in self._own_pieces(lane, floor)]

    def _own_pieces(self, lane: Curve, floor: BaseGeometry) -> Iterator[Curve]:
        if len(set(lane.points)) < 2 or floor.covers(shapely.LineString(line_of(lane))):
            yield lane
            return
        for points, is_arc in _stretches(lane):
            line = shapely.LineString(points)
            beyond = _lines(line.difference(floor))
            astray = [part for part in beyond if not self._leads_to_them(part)]
            own = shapely.MultiLineString([*_lines(line.intersection(floor)), *astray])
            for part in _lines(shapely.line_merge(own)):
                kept = tuple((x, y) for x, y in part.coords)
                arcs = ((0, len(kept) - 1),) if is_arc else ()
                yield dataclasses.replace(lane, points=kept, closed=False, arcs=arcs)

    def _leads_to_them(self, line: shapely.LineString) -> bool:
        probes = shapely.line_interpolate_point(line, [0.0, 0.5, 1.0], normalized=True)
        return any(self._is_theirs(probe, 0.0) for probe in probes)

    def _is_theirs(self, point: shapely.Point, reach: float) -> bool:
        to_own = _distance(self._rooms, point)
        if len(self._others) and _distance(self._others, point) < to_own - self._tolerance:
            return True
        return self._window is not None and to_own > reach and not self._window.covers(point)

    def _floor_with_aisles(self, reach: float) -> BaseGeometry:
        """A cell ends in mid-aisle, and a lane in the aisle's far half is still its own."""
        floor = shapely.union_all([each.polygon for each in self._layout.departments])
        sides = [
            shapely.LineString(side)
            for ring in shapely.get_rings(shapely.get_parts(floor))
            for side in pairwise(ring.coords)
        ]
        halves = [min(_distance(self._rooms, side), reach) + self._tolerance for side in sides]
        return shapely.union_all([floor, *shapely.buffer(sides, halves)])


def _distance(tree: shapely.STRtree, shape: BaseGeometry) -> float:
    return float(shape.distance(tree.geometries[tree.nearest(shape)]))


def _lines(shape: BaseGeometry) -> list[shapely.LineString]:
    return [part for part in shapely.get_parts(shape) if part.length]


def _stretches(lane: Curve) -> Iterator[tuple[Polyline, bool]]:
    """A lane's straights and arcs, and whether each is an arc."""
    line = line_of(lane)
    stops = sorted({0, len(line) - 1, *(index for arc in lane.arcs for index in arc)})
    for first, last in pairwise(stops):
        yield line[first : last + 1], (first, last) in lane.arcs

"""What shuts a piece of floor off from the lanes, where that is no wall."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import networkx as nx
import numpy as np
import shapely

from spdp_cad.lanes.roadmap.plane import MetreFrame, dots, points_of
from spdp_cad.lanes.roadmap.space import FreeFloor
from spdp_cad.model import Plan, Point

_THICKEST = 1.5
"""Pieces of floor with more than this between them are not neighbours."""
_OFF_THE_WALL = 0.3


@dataclass(frozen=True)
class Barrier:
    position: Point
    layer: str | None


class Pieces:
    """The separate pieces of the free floor, known by their indices."""

    def __init__(self, plan: Plan, space: FreeFloor, frame: MetreFrame) -> None:
        assert plan.floor is not None
        self._plan, self._frame = plan, frame
        self._tree = shapely.STRtree(shapely.get_parts(space.free))
        self._crossing = functools.cache(self._find_crossing)
        self._walls = shapely.STRtree(shapely.get_parts(frame.local(plan.floor.walls)))

    def at(self, point: complex) -> int:
        return int(self._tree.nearest(dots(np.array([point]))[0]))

    def barrier(self, start: int, goal: int) -> Barrier | None:
        """The first obstacle on the way that crosses the fewest. None if walls shut every way."""
        pieces = self._tree.geometries
        near: nx.Graph[int] = nx.Graph(self._tree.query(pieces, "dwithin", _THICKEST).T.tolist())
        try:
            open_ways = nx.subgraph_view(
                near, filter_edge=lambda a, b: self._crossing(min(a, b), max(a, b)) is not None
            )
            way = nx.shortest_path(open_ways, start, goal)
        except nx.NetworkXNoPath:
            return None
        point = self._crossing(*sorted(way[:2])) if len(way) > 1 else None
        return None if point is None else self._named(self._frame.drawn(point))

    def _find_crossing(self, a: int, b: int) -> complex | None:
        """Where the two are nearest to each other with no wall between."""
        if a == b:
            return None
        one, other = self._tree.geometries[[a, b]]
        small, large = sorted((one, other), key=lambda piece: piece.length)
        links = shapely.shortest_line(dots(points_of(small.segmentize(1.0))), large)
        links = links[shapely.length(links) <= _THICKEST]
        links = np.delete(links, self._walls.query(links, "dwithin", _OFF_THE_WALL)[0])
        if not len(links):
            return None
        shortest = links[shapely.length(links) <= shapely.length(links).min() + 0.01]
        return complex(points_of(shortest[len(shortest) // 2]).mean())

    def _named(self, position: Point) -> Barrier:
        drawing, floor = self._plan.drawing, self._plan.floor
        assert drawing is not None and floor is not None
        solid = [
            curve
            for curve, role in zip(drawing.curves, floor.roles, strict=False)
            if role == "obstacle" and len(curve.points) > 1
        ]
        outlines = [shapely.LineString(each.points + each.points[: each.closed]) for each in solid]
        near = shapely.STRtree(outlines).query_nearest(
            shapely.Point(position), _THICKEST / self._frame.metres_per_unit
        )
        return Barrier(position, solid[near[0]].layer if len(near) else None)

"""From where a department can be served: no wall may stand between it and the lane.

A room is taken to have a door in its own walls, wherever it needs one. Any other wall parts, but
for the doors that --dock-layer marks.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from spdp_cad.lanes.boundaries.clearance import segments_of, thickest_wall
from spdp_cad.lanes.boundaries.mesh import Floats, segment_lines
from spdp_cad.lanes.rules.site import SiteRules
from spdp_cad.model import Point, Polyline

_WALLED_SHARE = 0.8
"""A department with walls along this share of its outline is a room."""
_DEPTHS = (0.05, 1.0, 3.0)
"""How far inside a department a line of sight aims, in wall thicknesses. One clear is enough."""
_SQUARE = math.sin(math.radians(5))
"""How far from a right angle a lane may face a department."""
_PROBES = (8, 200)
"""The fewest and the most places that are tried along an edge."""


class Sight:
    def __init__(self, site: SiteRules) -> None:
        self._thickness = thickest_wall(site.layout) if site.layout.walls else 0.0
        self._width = site.vehicle_width or 2 * self._thickness
        self._cells = {cell.name: cell for cell in site.cells}
        walls = site.layout.walls
        if walls and site.docks:
            doors = shapely.buffer(shapely.convex_hull(site.docks), self._thickness)
            walls = shapely.difference(walls, shapely.union_all(doors))
        self._walls = shapely.STRtree(segment_lines(segments_of([walls] if walls else [])))
        self._screens: dict[str, BaseGeometry | None] = {}

    def sees(self, name: str, point: Point) -> bool:
        """Whether the department can be served from this point of its cell's boundary."""
        return self._screen(name) is None or bool(self._clear(name, np.array([point]))[0])

    def opening(self, name: str, line: Polyline) -> float | None:
        """A share of the line's length at which it serves the department. None if it does not."""
        if self._screen(name) is None:
            return 0.5
        lane = shapely.LineString(line)
        count = int(np.clip(math.ceil(4 * lane.length / self._width), *_PROBES))
        shares = (np.arange(count) + 0.5) / count
        points = shapely.get_coordinates(
            shapely.line_interpolate_point(lane, shares, normalized=True)
        )
        # A glimpse round the end of a wall is no frontage, so look straight across where one can.
        facing = _square(points, _nearest(points, self._cells[name].drawn))
        if facing.any():
            shares, points = shares[facing], points[facing]
        clear = shares[self._clear(name, points)]
        enough = len(clear) * lane.length / count >= self._width or 2 * len(clear) >= len(shares)
        return float(clear[len(clear) // 2]) if enough else None

    def _clear(self, name: str, points: Floats) -> NDArray[np.bool_]:
        room, clear = self._cells[name].drawn, np.zeros(len(points), dtype=bool)
        assert room is not None
        for depth in _DEPTHS:
            ways = _nearest(points, room.buffer(-depth * self._thickness) or room) - points
            lengths = np.hypot(*ways.T)[:, None]
            # A wall nearer than half a vehicle is the one that the lane ends at.
            spared = 0.45 * self._width
            starts = points + ways * spared / np.maximum(lengths, spared)
            lines = segment_lines(np.stack([starts, points + ways], axis=1))
            clear |= ~shapely.intersects(self._screen(name), lines)
        return clear

    def _screen(self, name: str) -> BaseGeometry | None:
        """The walls that could part a department from the boundary of its cell."""
        if name not in self._screens:
            cell = self._cells.get(name)
            grown = cell and cell.drawn and len(self._walls)
            self._screens[name] = self._walls_before(name) if grown else None
        return self._screens[name]

    def _walls_before(self, name: str) -> BaseGeometry | None:
        cell, room = self._cells[name].polygon, self._cells[name].drawn
        assert room is not None
        near = self._walls.geometries[self._walls.query(cell, "dwithin", self._thickness)]
        walls: BaseGeometry = shapely.MultiLineString(near.tolist())
        if _walled_share(room, walls, self._thickness) >= _WALLED_SHARE:
            walls = walls.difference(room.buffer(self._thickness, join_style="mitre"))
        shapely.prepare(walls)
        return walls if walls.intersects(cell) else None


def _walled_share(room: shapely.Polygon, walls: BaseGeometry, thickness: float) -> float:
    shares: Sequence[float] = np.linspace(0, 1, 100, endpoint=False).tolist()
    probes = shapely.line_interpolate_point(room.exterior, shares, normalized=True)
    return float(shapely.dwithin(walls, probes, thickness).mean())


def _nearest(points: Floats, shape: BaseGeometry | None) -> Floats:
    return shapely.get_coordinates(shapely.shortest_line(shapely.points(points), shape))[1::2]


def _square(points: Floats, targets: Floats) -> NDArray[np.bool_]:
    """Whether the way from each point of a line to its target leaves the line at a right angle."""
    along, across = np.gradient(points, axis=0), targets - points
    slant = np.abs((along * across).sum(axis=1))
    return np.asarray(slant <= _SQUARE * np.hypot(*along.T) * np.hypot(*across.T))

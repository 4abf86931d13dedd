"""Where a department can be served from outside: at its doors, its open sides or its docks."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from spdp_cad.lanes.roadmap.plane import Flags, Points, dots, lines, points_of, spread, unit
from spdp_cad.lanes.roadmap.space import FreeFloor
from spdp_cad.lanes.roadmap.targets import Area

_STEP = 0.15
_HALF_AN_OPENING = 0.22
"""A narrower gap than twice this is a crack, through which no load is handed."""
_STANDOFF = 0.3
"""A side of something solid is an opening if the floor is open this far before it."""
_SKIN = 0.04
_OPEN_SIDE = 3.0
"""An opening this wide is no door."""
_CORNER = 1.5
"""So much of an open side, at either end, is its corner."""
_EVERY = 4
"""Of the points along an opening, every so many are kept."""


@dataclass(frozen=True)
class Outline:
    """Points round a shape, the direction out of it at each, and whether the floor is open."""

    points: Points
    outward: Points
    open: Flags
    at_a_corner: Flags

    @classmethod
    def of(cls, shape: shapely.Geometry, space: FreeFloor) -> Outline:
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
        corners = [points_of(ring) for ring in rings]
        starts = np.concatenate([each[:-1] for each in corners])
        steps = np.concatenate([np.diff(each) for each in corners])
        counts = np.ceil(np.abs(steps) / _STEP).astype(np.intp)
        side, rank = spread(counts)
        points = starts[side] + steps[side] * (rank + 0.5) / counts[side]
        free = space.clearance(points, 2 * _HALF_AN_OPENING) >= _HALF_AN_OPENING
        free[free] = space.contains(points[free])
        lengths = np.abs(steps[side])
        from_corner = (np.minimum(rank, counts[side] - 1 - rank) + 0.5) / counts[side] * lengths
        at_a_corner = (from_corner < np.minimum(_CORNER, lengths / 3)) & (lengths > _OPEN_SIDE / 2)
        return cls(points, -1j * unit(steps[side]), free, at_a_corner)

    def fronts(self) -> tuple[Points, Points, Flags]:
        """The openings, and which are open sides. A station belongs before one, off its corners."""
        wide, corners = np.zeros((2, len(self.open)), dtype=bool)
        for first, last in self._runs(_OPEN_SIDE):
            wide[first:last] = True
            corners[first:last] = self.at_a_corner[first:last] & ~self.at_a_corner[first:last].all()
        kept = dataclasses.replace(self, open=self.open & ~corners).openings()
        return self.points[kept], self.outward[kept], wide[kept]

    def openings(self, at_least: float = 0.0) -> list[int]:
        """A few points of each opening of at least this width."""
        return [
            index
            for first, last in self._runs(at_least)
            for index in sorted({*range(first, last, _EVERY), last - 1})
        ]

    def _runs(self, at_least: float) -> list[list[int]]:
        runs = np.flatnonzero(np.diff(self.open, prepend=False, append=False)).reshape(-1, 2)
        return [run for run in runs.tolist() if (run[1] - run[0]) * _STEP >= at_least]


def department_area(
    name: str, polygon: shapely.Polygon, space: FreeFloor, walls: shapely.STRtree, reach: float
) -> Area:
    openings, outward, wide = Outline.of(polygon, space).fronts()
    inner = polygon.buffer(-_STEP, quad_segs=1)
    # A machine is solid throughout, and so has no opening: any side of it will do.
    if not len(openings) and not space.free.intersects(polygon if inner.is_empty else inner):
        return _beside(name, polygon, space, walls, reach)
    return Area(name, openings, outward, wide, reach, _middle(polygon), polygon)


def dock_area(
    name: str,
    docks: Sequence[shapely.Geometry],
    space: FreeFloor,
    walls: shapely.STRtree,
    reach: float,
) -> Area:
    """In front of any of the docks, which is before its leveller where it has one."""
    sides = _beside(name, shapely.union_all(docks), space, walls, reach)
    if not len(sides.openings) or not len(walls):
        return sides
    _, from_wall = walls.query_nearest(
        dots(sides.openings), return_distance=True, all_matches=False
    )
    front = from_wall >= from_wall.max() - _STANDOFF
    return dataclasses.replace(
        sides, openings=sides.openings[front], outward=sides.outward[front], wide=sides.wide[front]
    )


def open_sides(polygons: Sequence[shapely.Polygon], space: FreeFloor) -> tuple[Points, Points]:
    """Points on the stretches of outline that are only painted, and the direction along each."""
    points: list[complex] = []
    along: list[complex] = []
    for outline in (Outline.of(each, space) for each in polygons):
        kept = outline.openings(_OPEN_SIDE)
        points += outline.points[kept].tolist()
        along += (1j * outline.outward[kept]).tolist()
    return np.array(points, dtype=complex), np.array(along, dtype=complex)


def _beside(
    name: str, solid: shapely.Geometry, space: FreeFloor, walls: shapely.STRtree, reach: float
) -> Area:
    around = shapely.buffer(solid, _STANDOFF, quad_segs=1)
    points, outward, wide = Outline.of(around, space).fronts()
    nearest = points_of(shapely.shortest_line(solid, dots(points)))[::2]
    skin = nearest + unit(points - nearest) * _SKIN
    seen = space.clear(lines(points, skin))
    seen[walls.query(lines(points, 2 * nearest - skin), "intersects")[0]] = False
    return Area(name, skin[seen], outward[seen], wide[seen], reach - _SKIN, _middle(solid))


def _middle(shape: shapely.Geometry) -> complex:
    return complex(points_of(shapely.point_on_surface(shape))[0])

"""Puts a site together, room by room."""

import itertools

import numpy as np
import shapely
from shapely import LineString, Point, Polygon

from benchmarks.drawn.site import XY, Fixture, Room, Site, bearing, door_at, segments, step, xy

BAY, RACK_DEPTH, FLUE = 2.8, 1.1, 0.5
"""A bay of pallet racking, and the gap between rows that stand back to back."""
LEVELLER = 2.5, 2.0
COLUMN = 0.4


class Builder:
    def __init__(self, name: str, outline: Polygon) -> None:
        self.name, self.outline = name, outline
        self.rooms, self.doors, self.fixtures, self.fences, self.cranes = [], [], [], [], []
        self.axes = None

    def room(self, name: str, polygon: Polygon, use: str = "work") -> None:
        self.rooms.append(Room(name, use, polygon))

    def zone(self, name: str, polygon: Polygon) -> None:
        self.rooms.append(Room(name, "zone", polygon, enclosed=False, painted=True))

    def door(self, near: XY, width: float, kind: str | None = None) -> None:
        """Into the last room."""
        self.doors.append(door_at(*_on(self.rooms[-1].polygon, near), width, kind=kind))

    def gate(self, near: XY, width: float, kind: str | None = None) -> None:
        """In the outer wall. It opens outwards."""
        middle, angle = _on(self.outline, near)
        self.doors.append(door_at(middle, angle + 180, width, kind=kind, outer=True))

    def dock(self, near: XY) -> None:
        self.gate(near, 3.0, "roller")
        middle, angle = _on(self.outline, near)
        length, width = LEVELLER
        centre = step(middle, angle, 0, length / 2 + 0.15)
        self.fixtures.append(Fixture("leveller", centre, width, length, angle))

    def racks(self, start: XY, angle: float, bays: int) -> None:
        """Two rows back to back."""
        for side, bay in itertools.product((-1, 1), range(bays)):
            centre = step(start, angle, (bay + 0.5) * BAY, side * (RACK_DEPTH + FLUE) / 2)
            self.fixtures.append(Fixture("rack", centre, BAY, RACK_DEPTH, angle))

    def columns(self, across: float, up: float) -> None:
        """A grid of that pitch, with a column wherever there is no door or fixture."""
        left, bottom, right, top = self.outline.bounds
        xs, ys = np.arange(left, right + 0.01, across), np.arange(bottom, top + 0.01, up)
        self.axes = tuple(map(float, xs)), tuple(map(float, ys))
        doors = [door.line.buffer(0.3) for door in self.doors]
        taken = shapely.STRtree([*doors, *self.fences, *(f.polygon for f in self.fixtures)])
        for centre in itertools.product(*self.axes):
            column = Fixture("column", centre, COLUMN, COLUMN)
            if not len(taken.query(column.polygon, "intersects")):
                self.fixtures.append(column)

    def site(self, name_height: float = 0.5) -> Site:
        """What no room or zone takes is circulation, and has no name."""
        walled = [self.outline, *(room.polygon for room in self.rooms if room.enclosed)]
        walls = shapely.union_all(shapely.boundary(walled), grid_size=0.001)
        rest = self.outline - shapely.union_all([room.polygon for room in self.rooms])
        rest = shapely.get_parts(rest.buffer(-0.01).buffer(0.01, join_style="mitre"))
        aisles = [Room("", "corridor", part, circulation=True, enclosed=False) for part in rest]
        return Site(
            name=self.name,
            outline=self.outline,
            walls=tuple(map(LineString, segments(walls))),
            rooms=(*self.rooms, *aisles),
            doors=tuple(self.doors),
            fixtures=tuple(self.fixtures),
            fences=tuple(self.fences),
            cranes=tuple(self.cranes),
            axes=self.axes,
            inner_wall=0.2,
            name_height=name_height,
        )


def _on(polygon: Polygon, near: XY) -> tuple[XY, float]:
    """The nearest point of the boundary, and the direction that has the inside to its left."""
    sides = map(LineString, segments(shapely.orient_polygons(polygon)))
    side = min(sides, key=Point(near).distance)
    return xy(side.interpolate(side.project(Point(near)))), bearing(*side.coords)

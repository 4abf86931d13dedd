"""Where a vehicle can go in a true building, and which rooms it serves from there."""

from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from benchmarks.drawn import Room, Truth

CLEARANCE = 0.1
"""On each side of the vehicle."""
PLAY = 0.002
"""A gap that fits only to within this is neither demanded nor counted as a collision."""
REACH = 2.5
ON_WALL = 0.25
"""A room's outline this close to a wall or a fence is no open side."""
SAMPLE = 0.1
"""Between the points that stand for an opening or a lane."""


class Reach:
    def __init__(self, truth: Truth, width: float) -> None:
        self.truth, self.width = truth, width
        shapely.prepare(truth.solid)
        self.openings = {room: self._openings(room) for room in truth.rooms if room.wanted}

    @cached_property
    def space(self) -> shapely.Polygon:
        """The flood fill: the largest connected floor on which the vehicle's centre can be."""
        shrunk = self.truth.free.buffer(-(self.width / 2 + CLEARANCE + PLAY), quad_segs=4)
        return max(shapely.get_parts(shrunk), key=lambda part: part.area, default=shapely.Polygon())

    @cached_property
    def enterable(self) -> frozenset[Room]:
        shapely.prepare(self.space)
        return frozenset(room for room in self.openings if self.space.intersects(room.polygon))

    @cached_property
    def reachable(self) -> frozenset[Room]:
        """Also the rooms that it cannot enter, but can serve from before their doors."""
        return self.enterable | self.served(self.space.boundary)

    def served(self, lanes: shapely.Geometry) -> frozenset[Room]:
        places = self.places(shapely.get_coordinates(shapely.segmentize(lanes, SAMPLE)))
        return frozenset(room for room, found in places.items() if len(found))

    def places(self, points: np.ndarray) -> dict[Room, np.ndarray]:
        """For each room, the indices of the points that serve it."""
        tree, places = KDTree(points), {}
        for room, openings in self.openings.items():
            centre = room.polygon.envelope.centroid.coords[0]
            radius = np.max(np.subtract(room.polygon.bounds[2:], centre)) + REACH + ON_WALL
            near = np.array(tree.query_ball_point(centre, radius, p=np.inf), dtype=int)
            serves = shapely.intersects_xy(room.polygon, *points[near].T)
            if len(openings):
                serves[~serves] = self._in_sight(points[near[~serves]], openings)
            places[room] = near[serves]
        return places

    def _in_sight(self, points: np.ndarray, openings: np.ndarray) -> np.ndarray:
        seen, tree = np.zeros(len(points), bool), KDTree(openings)
        left = np.arange(len(points))
        for rank in (1, 2, 4, 7, 11, 16, 24, 36):  # The nearest nearly always decides.
            distance, nearest = tree.query(points[left], [rank], distance_upper_bound=REACH + PLAY)
            within = np.isfinite(distance[:, 0])
            left, nearest = left[within], nearest[within, 0]
            rays = shapely.linestrings(np.stack([points[left], openings[nearest]], axis=1))
            seen[left] = ~shapely.intersects(self.truth.solid, rays)
            left = left[~seen[left]]
        return seen

    @cached_property
    def _doors(self) -> shapely.STRtree:
        return shapely.STRtree([door.line for door in self.truth.doors])

    @cached_property
    def _barriers(self) -> shapely.Geometry:
        lines = [self.truth.walls, self.truth.outline.exterior, *self.truth.fences]
        barriers = shapely.union_all(shapely.buffer(lines, ON_WALL, quad_segs=2))
        shapely.prepare(barriers)
        return barriers

    def _openings(self, room: Room) -> np.ndarray:
        """Points across its doors and along its open sides."""
        edge = room.polygon.boundary
        doors = self._doors.geometries[self._doors.query(edge, "dwithin", ON_WALL)]
        doors = [door for door in doors if edge.distance(door.centroid) < ON_WALL]
        sides = shapely.get_coordinates(edge.segmentize(SAMPLE))
        sides = sides[~shapely.intersects_xy(self._barriers, *sides.T)]
        points = np.vstack([sides, shapely.get_coordinates(shapely.segmentize(doors, SAMPLE))])
        return points[~shapely.intersects_xy(self.truth.solid, *points.T)]

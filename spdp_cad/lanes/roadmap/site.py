"""All that the roadmap is told."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from spdp_cad.lanes.roadmap.passages import Passages
from spdp_cad.lanes.roadmap.plane import Flags, Indices, Points, Values, dots, lines, unit, xy
from spdp_cad.lanes.roadmap.space import FreeFloor
from spdp_cad.lanes.roadmap.targets import Area, Post, Target
from spdp_cad.lanes.roadmap.wings import Wings

_ON_A_BUILT_LANE = 0.02


@dataclass(frozen=True, kw_only=True)
class RoadmapInput:
    space: FreeFloor
    wings: Wings
    areas: tuple[Area, ...]
    posts: tuple[Post, ...]
    wanted: Passages
    """Where lanes are wanted before any other: through stops, down rack aisles, on built lanes."""
    private: tuple[shapely.Polygon, ...]
    """The departments that a lane cuts through only where nothing else reaches."""
    painted: tuple[Points, Points]
    """Points on their open sides, and the direction of the side at each."""
    jambs: tuple[Points, Points]
    levellers: tuple[shapely.Polygon, ...]
    built: shapely.MultiLineString
    built_cost: float
    spacing: float
    """The least distance between two stations."""
    any_angle: bool
    """Whether lanes may run straight from stop to stop, though that is not square to anything."""
    one_way: bool = False
    """Whether it is for a network, which may have two opposite lanes in an aisle."""
    trips: tuple[tuple[int, int], ...] = ()
    """For a network: from one target to another, the heaviest first."""
    round_trip: bool
    """Whether the line may not branch, and so needs a way on from every station."""
    closed: bool
    ends: Mapping[str, str]
    """The target that each of --start and --end names. A point is named by its flag."""

    @property
    def targets(self) -> tuple[Target, ...]:
        return (*self.areas, *self.posts)

    @property
    def stops(self) -> Points:
        return np.array([post.point for post in self.posts if post.kind == "stop"], dtype=complex)

    @property
    def off_junction(self) -> float:
        """A vehicle that stands this far from a junction leaves the crossing lane free."""
        return self.space.half_length + self.space.half_width

    def department_at(self, points: Points) -> Indices:
        """The smallest private department that each point lies in, or -1."""
        order = np.argsort(-shapely.area(np.array(self.private, dtype=object)), kind="stable")
        outlines = np.array(self.private, dtype=object)[order]
        rank, point = shapely.STRtree(dots(points)).query(outlines, "contains")
        smallest = np.full(len(points), len(order))
        smallest[point] = rank
        return np.asarray(np.append(order, -1)[smallest])

    def is_built(self, points: Points, directions: Points) -> Flags:
        if self.built.is_empty:
            return np.zeros(len(points), dtype=bool)
        near = [dots(points + directions * step) for step in (-0.1, 0, 0.1)]
        before, here, after = (shapely.dwithin(self.built, each, _ON_A_BUILT_LANE) for each in near)
        return np.asarray(here & (before | after))

    def door_distance(self, points: Points, directions: Points, most: float) -> Values:
        """From a vehicle that stands at each point to the nearest doorway or dock leveller."""
        vehicle = self.space.vehicle
        corners = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
        corners = corners.real * vehicle.length / 2 + 1j * corners.imag * vehicle.width / 2
        bodies = np.asarray(shapely.polygons(xy(points[:, None] + directions[:, None] * corners)))
        distances = np.full(len(points), most)
        body, door = self._doorways.query(bodies, "dwithin", most)
        np.minimum.at(
            distances, body, shapely.distance(bodies[body], self._doorways.geometries[door])
        )
        return distances

    def before_a_door(self, points: Points) -> Flags:
        """Whether a vehicle there stands in the way of those who use a door."""
        vehicle, (left, right) = self.space.vehicle, self.jambs
        wider = unit(right - left) * vehicle.length / 2
        aprons = shapely.buffer(
            lines(left - wider, right + wider), 1.0 + vehicle.width / 2, cap_style="flat"
        )
        found = shapely.STRtree(dots(points)).query(aprons, "contains")[1]
        return np.isin(np.arange(len(points)), found)

    def in_a_door(self, points: Points) -> Flags:
        found = shapely.STRtree(dots(points)).query(lines(*self.jambs), "dwithin", 0.5)[1]
        return np.isin(np.arange(len(points)), found)

    @cached_property
    def _doorways(self) -> shapely.STRtree:
        return shapely.STRtree([*lines(*self.jambs), *self.levellers])

"""Where on drawn lanes each department and stop is served."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from spdp_cad.lanes.check.course import off_axis, one_metre, xy
from spdp_cad.lanes.check.drawn import DrawnLanes
from spdp_cad.lanes.check.reach import Reach
from spdp_cad.lanes.check.service import ON_LANE, runs_along
from spdp_cad.lanes.check.standing import doorways, station_spacing
from spdp_cad.model import Plan, Point, Stop

_STEP = 0.25
"""Lanes are searched for a station every so many metres."""
_SAME_NODE = 0.001
"""A station this near to a node, in metres, stands on it."""


@dataclass(frozen=True)
class Placement:
    zone: int
    node: complex
    heading: float
    """In degrees."""

    def faces(self, stop: Stop) -> bool:
        return runs_along(math.radians(self.heading), stop)


class Siting:
    """Each site that is handed out becomes a node of its lanes."""

    def __init__(self, plan: Plan, zones: Sequence[DrawnLanes], reach: Reach) -> None:
        self._plan, self._zones, self._reach, self._metre = plan, zones, reach, one_metre(plan)
        self._taken: list[complex] = []

    def at(self, point: Point, heading: float | None = None, zone: int = 0) -> Placement | None:
        """On the lane that passes a point: of several, that of this zone and this heading."""
        wanted, within, found = complex(*point), ON_LANE * self._metre, []
        for number, lanes in enumerate(self._zones):
            for rank, (piece, share) in enumerate(lanes.index.passing(wanted, within)):
                axis = lanes.index.pieces[piece].heading(share)
                askew = not runs_along(axis, Stop("", point, heading))
                found.append((number != zone, askew, rank, number, piece, share))
            if not lanes.index.pieces and abs(lanes.lone_points[0] - wanted) <= within:
                return Placement(number, lanes.lone_points[0], heading or 0.0)
        return self._site(*min(found)[3:], heading) if found else None

    def search(self, name: str, *, thorough: bool) -> Placement | None:
        """The serving point that is nearest to a department, and if it can be, in nobody's way."""
        spots, tree, in_the_way = self._spots
        targets = self._reach.docks.get(name) or [self._reach.areas[name]]
        near = np.unique(tree.query(targets, "dwithin", self._reach.distance)[1])
        points, target = tree.geometries[near], shapely.GeometryCollection(targets)
        offsets = shapely.get_coordinates(points).view(complex) - np.array(self._taken)
        crowded = (abs(offsets) < station_spacing(self._plan)).any(axis=1)
        gaps = np.round(shapely.distance(points, target) / (_STEP * self._metre))
        central = shapely.distance(points, target.centroid)
        ranked = near[np.lexsort((central, gaps, in_the_way[near], crowded))]
        for at_a_glance in (True, False) if thorough else (True,):
            for index in ranked.tolist():
                point = tree.geometries[index]
                if self._reach.serves(name, (point.x, point.y), at_a_glance=at_a_glance):
                    zone, piece, share = spots[index]
                    return self._site(zone, piece, share, None)
        return None

    def _site(self, zone: int, piece: int, share: float, wanted: float | None) -> Placement:
        lanes = self._zones[zone]
        node, axis = (
            lanes.node_at(piece, share, _SAME_NODE),
            lanes.index.pieces[piece].heading(share),
        )
        self._taken.append(node)
        if wanted is not None:
            turn = axis - math.radians(wanted)
            axis += math.pi * (math.cos(turn) < 0)
            axis = math.radians(wanted) if off_axis(turn) < 1e-6 else axis
        return Placement(zone, node, round(math.degrees(axis), 6) % 360)

    @cached_property
    def _spots(self) -> tuple[list[tuple[int, int, float]], shapely.STRtree, np.ndarray]:
        """Zone, piece and share of each; their points; and which block a junction or a door."""
        assert self._plan.vehicle is not None
        spots = list(self._steps())
        points = [self._zones[zone].index.pieces[i].point(share) for zone, i, share in spots]
        tree = shapely.STRtree([shapely.Point(xy(point)) for point in points])
        junctions = [shapely.Point(xy(at)) for lanes in self._zones for at in lanes.junctions()]
        places = np.array([*junctions, *doorways(self._plan)], dtype=object)
        blocking = tree.query(places, "dwithin", self._plan.vehicle.spin_radius * self._metre)[1]
        return spots, tree, np.isin(np.arange(len(spots)), blocking)

    def _steps(self) -> Iterator[tuple[int, int, float]]:
        for zone, lanes in enumerate(self._zones):
            for index, piece in enumerate(lanes.index.pieces):
                count = math.ceil(piece.length / (_STEP * self._metre))
                yield from ((zone, index, step / count) for step in range(count + 1))

"""The free floor, and what fits on it."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from spdp_cad.lanes.roadmap.plane import (
    Flags,
    Indices,
    Nearest,
    Points,
    Values,
    distinct,
    lines,
    spread,
    xy,
)
from spdp_cad.model import Vehicle

SNUG = 0.002
"""A vehicle that fits exactly must not be barred by rounding, or by the slit that a line cuts."""
SAMPLING_ERROR = 0.03
"""By how much `FreeFloor.clearance` may overstate a distance of half a vehicle or more."""
COMFORTABLE = 0.5
"""The free floor that a lane keeps on each side of the vehicle where there is room."""
_SAMPLE_STEP = 0.2
_NOISE = 1e-9
"""A shorter side is left over from rounding, and has no direction."""
_SCRAP_AREA = 0.3
_STRIDE = 6.0
"""A look ahead goes in strides, since the box round one long slanted line holds too much."""


class FreeFloor:
    """The floor's sides run from `starts` to `ends`."""

    def __init__(self, free: shapely.Geometry, vehicle: Vehicle) -> None:
        parts = shapely.get_parts(shapely.get_parts(free))
        parts = parts[shapely.area(parts) > _SCRAP_AREA]
        self.free = shapely.MultiPolygon(parts.tolist())
        shapely.prepare(self.free)
        self.vehicle = vehicle
        self.half_width = vehicle.width_needed / 2 - SNUG
        self.half_length = vehicle.length / 2 + vehicle.clearance - SNUG
        self.comfortable = vehicle.width / 2 + max(COMFORTABLE, vehicle.clearance)
        coordinates, ring = shapely.get_coordinates(shapely.get_rings(parts), return_index=True)
        corners = coordinates[:, 0] + 1j * coordinates[:, 1]
        joined = (ring[:-1] == ring[1:]) & (np.abs(np.diff(corners)) > _NOISE)
        self.starts: Points = corners[:-1][joined]
        self.ends: Points = corners[1:][joined]
        self.sides = shapely.STRtree(lines(self.starts, self.ends))

    def samples(self, step: float) -> tuple[Points, Indices]:
        """Points along the sides, and the side of each. Fine detail is thinned out."""
        counts = np.ceil(np.abs(self.ends - self.starts) / step).astype(np.intp)
        side, rank = spread(counts)
        points = self.starts[side] + (self.ends - self.starts)[side] * rank / counts[side]
        kept = distinct(points.real * 8 / step, points.imag * 8 / step)
        return points[kept], side[kept]

    def contains(self, points: Points) -> Flags:
        return np.asarray(shapely.contains_xy(self.free, points.real, points.imag))

    def clearance(self, points: Points, within: float = np.inf) -> Values:
        """The distance to the nearest side, or `within` if that is less."""
        return self._nearest(points, within)[0]

    def sees(self, starts: Points, ends: Points) -> Flags:
        """Whether nothing solid lies between."""
        length = np.abs(ends - starts)
        seen = self.clearance((starts + ends) / 2) > length / 2 + _SAMPLE_STEP
        seen[~seen] = self.clear(lines(starts[~seen], ends[~seen]))
        return seen

    def clear(self, shapes: NDArray[Any], by: float = 0.0) -> Flags:
        """Whether each shape keeps more than this distance from every side."""
        clear = np.ones(len(shapes), dtype=bool)
        if by > 0:
            clear[self.sides.query(shapes, "dwithin", by)[0]] = False
        else:
            clear[self.sides.query(shapes, "intersects")[0]] = False
        return clear

    def ahead(self, points: Points, directions: Points, half_width: float, most: float) -> Values:
        """How far a strip of this width is free from each point on, up to `most`."""
        reach = np.full(len(points), most)
        active, done = np.arange(len(points)), 0.0
        while len(active) and done < most:
            along = directions[active]
            near, far = (points[active] + along * each for each in (done, done + _STRIDE))
            ends = xy(np.stack([near, far]))
            low, high = ends.min(axis=0) - half_width, ends.max(axis=0) + half_width
            found, side = self.sides.query(shapely.box(*low.T, *high.T))
            strip = active[found]
            start, end = (
                (corners[side] - points[strip]) * np.conj(directions[strip])
                for corners in (self.starts, self.ends)
            )
            np.minimum.at(reach, strip, _first_touch(start, end, half_width))
            done += _STRIDE
            active = active[reach[active] > done]
        return reach

    @cached_property
    def size(self) -> float:
        left, bottom, right, top = self.free.bounds
        return float(np.hypot(right - left, top - bottom))

    @cached_property
    def _nearest(self) -> Nearest:
        return Nearest(self.samples(_SAMPLE_STEP)[0])


def _first_touch(start: Points, end: Points, half_width: float) -> Values:
    """The least x of each segment within the strip along the positive x axis; else infinity."""
    step = end - start
    rise = np.where(step.imag == 0, 1e-30, step.imag)
    one, other = (-half_width - start.imag) / rise, (half_width - start.imag) / rise
    first, last = np.maximum(np.minimum(one, other), 0), np.minimum(np.maximum(one, other), 1)
    xs = start.real + step.real * np.clip([first, last], 0, 1)
    touches = (first < last) & (xs.max(axis=0) >= 0)
    return np.where(touches, np.maximum(xs.min(axis=0), 0), np.inf)

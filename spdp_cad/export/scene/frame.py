"""Which part of the drawing is shown, and where on the page it lands."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt
import shapely

from spdp_cad.model import Plan, Point

Bounds = tuple[float, float, float, float]

_MARGIN = 0.035
_WIDEST_CONTEXT = 3.0
"""How many times its own size a layout may shrink to make room for what was dropped."""
_SAMPLE = 20_000


@dataclass(frozen=True)
class PageFrame:
    """Page coordinates start at the frame's corner, so survey coordinates lose no precision."""

    left: float
    top: float
    scale: float
    """Pixels to a drawing unit."""
    width: float
    height: float

    @classmethod
    def around(cls, bounds: Bounds, width: float, height: float) -> PageFrame:
        """The largest frame that shows `bounds` within that many pixels."""
        x1, y1, x2, y2 = bounds
        margin = _MARGIN * max(x2 - x1, y2 - y1) or 1.0
        across, down = x2 - x1 + 2 * margin, y2 - y1 + 2 * margin
        scale = min(width / across, height / down)
        return cls(x1 - margin, y2 + margin, scale, across * scale, down * scale)

    def point(self, point: Point) -> Point:
        return (point[0] - self.left) * self.scale, (self.top - point[1]) * self.scale

    def line(self, points: Iterable[Point]) -> list[Point]:
        return [self.point(point) for point in points]

    def array(self, points: npt.NDArray[np.float64]) -> npt.NDArray[np.float64]:
        return (points - (self.left, self.top)) * (self.scale, -self.scale)

    def rings(self, areas: Iterable[shapely.Geometry]) -> list[list[Point]]:
        """Outer rings one way round and holes the other, so that overlapping areas still fill."""
        parts = shapely.get_parts(np.array(list(areas), dtype=object))
        rings = shapely.get_rings(shapely.orient_polygons(parts))
        return [ring[:-1] for ring in coordinate_lists(shapely.transform(rings, self.array))]

    def shows(self, point: Point) -> bool:
        x, y = self.point(point)
        return 0 <= x <= self.width and 0 <= y <= self.height


def coordinate_lists(lines: npt.NDArray[np.object_]) -> list[list[Point]]:
    x, y = shapely.get_coordinates(lines).T.tolist()
    points = list(zip(x, y, strict=True))
    counts = shapely.get_num_coordinates(lines).tolist()
    ends = np.cumsum(counts, dtype=int).tolist()
    return [points[end - count : end] for count, end in zip(counts, ends, strict=True) if count]


def plan_bounds(plan: Plan) -> Bounds | None:
    """What is worth showing: the departments, or the drawing where none were found."""
    if plan.settings.on_floor and plan.status and plan.floor and not plan.floor.building.is_empty:
        return _floor_bounds(plan, plan.floor.building.bounds)
    if plan.layout is None or not plan.departments:
        return _drawing_bounds(plan)
    bounds = _union(department.polygon.bounds for department in plan.departments)
    if plan.status is None:
        wider = (_union([bounds, shape.polygon.bounds]) for shape in plan.layout.dropped)
        limit = _WIDEST_CONTEXT * _size(bounds)
        return _union([bounds, *(box for box in wider if _size(box) <= limit)])
    return bounds


def _floor_bounds(plan: Plan, building: Bounds) -> Bounds:
    """Lanes on the floor run between the departments too, and faulty ones outside the building."""
    faults = (f.location for f in plan.findings if f.code == "lane-outdoors" and f.location)
    points = [*faults, *(point for line in plan.path for point in line)]
    rooms = (department.polygon.bounds for department in plan.departments)
    return _union([building, *rooms, *((*point, *point) for point in points)])


def _drawing_bounds(plan: Plan) -> Bounds | None:
    """The drawing's extent, without the stray entities that most drawings have far away."""
    curves = plan.drawing.curves if plan.drawing else ()
    sample = curves[:: len(curves) // _SAMPLE + 1]
    points = np.array([point for curve in sample for point in curve.points]).reshape(-1, 2)
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return None
    low, high = np.quantile(points, [0.05, 0.95], axis=0, method="nearest")
    reach = (high - low).max() or math.inf
    points = points[((points >= low - reach) & (points <= high + reach)).all(axis=1)]
    (x1, y1), (x2, y2) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return x1, y1, x2, y2


def _union(boxes: Iterable[Bounds]) -> Bounds:
    x1, y1, x2, y2 = zip(*boxes, strict=True)
    return min(x1), min(y1), max(x2), max(y2)


def _size(bounds: Bounds) -> float:
    return max(bounds[2] - bounds[0], bounds[3] - bounds[1])

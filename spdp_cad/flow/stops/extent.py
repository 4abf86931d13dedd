"""How far the drawing reaches, against which a stop's coordinates are held."""

from __future__ import annotations

import math
from dataclasses import dataclass

import shapely

from spdp_cad.model import Plan, Point
from spdp_cad.text import place
from spdp_cad.units import METRES_PER_UNIT

_FAR = 0.25
"""A point this share of the drawing's diagonal beyond its edge is far outside."""
_USUAL_METRES_ACROSS = 50.0
"""What a drawing of unknown units is taken to measure, to tell near from far."""


@dataclass(frozen=True)
class Extent:
    low: Point
    high: Point
    units: str | None

    @classmethod
    def of(cls, plan: Plan) -> Extent:
        curves = plan.drawing.curves if plan.drawing else ()
        points = [point for curve in curves for point in curve.points]
        points += shapely.get_coordinates([each.polygon for each in plan.departments]).tolist()
        xs, ys = zip(*(points or [(0.0, 0.0)]), strict=True)
        units = plan.units or (plan.floor.units if plan.floor else None)
        return cls((min(xs), min(ys)), (max(xs), max(ys)), units)

    @property
    def diagonal(self) -> float:
        return math.dist(self.low, self.high)

    @property
    def metre(self) -> float:
        """In drawing units."""
        if self.units is None:
            return self.diagonal / _USUAL_METRES_ACROSS
        return 1 / METRES_PER_UNIT[self.units]

    def is_near(self, point: Point) -> bool:
        margin = _FAR * self.diagonal
        spans = zip(self.low, point, self.high, strict=True)
        return all(low - margin <= value <= high + margin for low, value, high in spans)

    def __str__(self) -> str:
        units = f", in {self.units}" if self.units else ""
        return f"the drawing, which reaches from {place(self.low)} to {place(self.high)}{units}"

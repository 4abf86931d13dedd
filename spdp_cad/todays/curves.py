"""The splines of fleet formats as straights and arcs."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.interpolate import BSpline

from spdp_cad.model import Point
from spdp_cad.todays.graph import MalformedError

_STEP = math.radians(3)
"""About how far a flattened curve turns from one straight to the next."""
_ROUND = 1e-5
"""A conic whose figures are this near to a circle's is one."""


def spline_points(
    controls: Sequence[Point], weights: Sequence[float], knots: Sequence[float], degree: int
) -> list[Point]:
    """Along a NURBS, ends included."""
    if not 0 < degree < len(controls) == len(knots) - degree - 1 or min(weights) <= 0:
        raise MalformedError(
            "a trajectory's degree, knots, weights and control points do not agree"
        )
    lifted = np.column_stack([controls, np.ones(len(controls))]) * np.array(weights)[:, None]
    shares = [knots[degree]]
    for span in range(degree, len(controls)):
        if knots[span] < knots[span + 1]:
            steps = max(1, math.ceil(_turning(controls[span - degree : span + 1]) / _STEP))
            shares += np.linspace(knots[span], knots[span + 1], steps + 1)[1:].tolist()
    points = BSpline(np.array(knots), lifted, degree)(shares)
    return [(x / weight, y / weight) for x, y, weight in points.tolist()]


def bezier_points(controls: Sequence[Point]) -> list[Point]:
    count = len(controls)
    return spline_points(controls, [1.0] * count, [0.0] * count + [1.0] * count, count - 1)


def arc_bulge(controls: Sequence[Point], weights: Sequence[float], degree: int) -> float | None:
    """Of a NURBS that is one arc of a circle."""
    if degree != 2 or len(controls) != 3:
        return None
    before, after = (complex(*end) - complex(*start) for start, end in pairwise(controls))
    if not before or not math.isclose(abs(before), abs(after), rel_tol=_ROUND):
        return None
    sweep, weight = cmath.phase(after / before), weights[1] / math.sqrt(weights[0] * weights[2])
    return math.tan(sweep / 4) if abs(weight - math.cos(sweep / 2)) < _ROUND else None


def _turning(corners: Sequence[Point]) -> float:
    """A spline turns no further than its control points do."""
    legs = [complex(*end) - complex(*start) for start, end in pairwise(corners) if start != end]
    return sum(abs(cmath.phase(after / before)) for before, after in pairwise(legs))

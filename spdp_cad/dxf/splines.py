"""Splines, cut at their corners into straight pieces and smooth runs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

from ezdxf.math import BSpline, Matrix44, Vec3, fit_points_to_cad_cv

from spdp_cad.dxf import limits
from spdp_cad.dxf.faults import NonsenseError
from spdp_cad.dxf.shapes import EllipticalArc, PointRun, Smooth

_HIGHEST_DEGREE = 11
_STRAIGHT = 1e-7
_SMOOTH = math.radians(0.5)
_DEEPEST_HALVING = 10


class SplineRun:
    """Knot spans of a spline with no corner between them."""

    def __init__(self, spline: BSpline, knots: list[float], hull: Sequence[Vec3]) -> None:
        self._spline, self._knots = spline, knots
        self._flattened: dict[float, list[Vec3]] = {}
        self.turn = _total_turn(hull)
        self.size = math.dist(*(tuple(map(end, zip(*hull, strict=True))) for end in (min, max)))

    def inner_points(self, step: float) -> list[Vec3]:
        """Points between which the run turns by at most `step`, the same from either end."""
        if step not in self._flattened:
            points: list[Vec3] = []
            for low, high in pairwise(self._knots):
                self._divide(low, high, step, points, _DEEPEST_HALVING)
            self._flattened[step] = points[1:]
        return self._flattened[step]

    def _divide(self, low: float, high: float, step: float, points: list[Vec3], depth: int) -> None:
        # The middle alone would take an S-shaped piece for a straight one.
        probes = [_point(self._spline, low + (high - low) * quarter / 4) for quarter in range(5)]
        if depth and _total_turn(probes) > 0.75 * step:
            self._divide(low, (low + high) / 2, step, points, depth - 1)
            self._divide((low + high) / 2, high, step, points, depth - 1)
        else:
            points.append(probes[0])


def spline_of_controls(
    controls: list[Vec3], degree: int, knots: list[float], weights: list[float]
) -> PointRun:
    if not 1 <= degree <= min(_HIGHEST_DEGREE, len(controls) - 1):
        raise NonsenseError("its degree does not suit its control points")
    if knots and (len(knots) != len(controls) + degree + 1 or knots != sorted(knots)):
        raise NonsenseError("its knots do not suit its control points")
    if weights and (len(weights) != len(controls) or min(weights) <= 0):
        raise NonsenseError("its weights do not suit its control points")
    if knots:
        knots = [(knot - knots[0]) / (knots[-1] - knots[0]) for knot in knots]
    return _shape(BSpline(controls, degree + 1, knots or None, weights or None))


def spline_of_fit_points(points: list[Vec3], tangents: list[Vec3], closed: bool) -> PointRun:
    if closed and points and points[0] != points[-1]:
        points = [*points, points[0]]
    points = points[:1] + [point for before, point in pairwise(points) if point != before]
    if len(points) < 2:
        raise NonsenseError("it has too few points")
    if not all(tangents):
        if len(points) == 2:
            return PointRun(tuple(points))
        tangents = [points[1] - points[-2]] * 2 if closed and points[3:] else []
    return _shape(fit_points_to_cad_cv(points, tangents or None))


def _shape(spline: BSpline) -> PointRun:
    degree, knots = spline.degree, spline.knots()
    controls = list(spline.control_points)
    if not sum(map(abs, controls)) + sum(knots) + sum(spline.weights()) < limits.MAGNITUDE**2:
        return PointRun(tuple(controls))
    runs: list[list[int]] = []
    for span in range(degree, len(controls)):
        if knots[span + 1] - knots[span] < 1e-12:
            continue
        if runs and _continues(controls, degree, runs[-1][-1], span):
            runs[-1].append(span)
        else:
            runs.append([span])
    if not runs:
        raise NonsenseError("its knots are all alike")
    bends: dict[int, EllipticalArc | Smooth] = {}
    for index, run in enumerate(runs):
        hull = controls[run[0] - degree : run[-1] + 1]
        if _total_turn(hull) > _STRAIGHT:
            spans = [knots[i] for i in (*run, run[-1] + 1)]
            bends[index] = Smooth(SplineRun(spline, spans, hull), Matrix44())
    joints = [_point(spline, knots[span]) for span in (*(run[0] for run in runs), runs[-1][-1] + 1)]
    closed = math.dist(joints[0], joints[-1]) <= 1e-9 * sum(map(math.dist, controls, controls[1:]))
    return PointRun(tuple(joints[: len(joints) - closed]), closed, bends or None)


def _continues(controls: list[Vec3], degree: int, before: int, span: int) -> bool:
    """Whether two spans belong to one smooth run. Drawing programs export polygons as splines."""
    if span - before < degree:
        return True
    hulls = controls[before - degree : before + 1], controls[span - degree : span + 1]
    if min(map(_total_turn, hulls)) <= _STRAIGHT:
        return False
    return _turn(controls[before - 1], controls[before], hulls[1][1]) < _SMOOTH


def _point(spline: BSpline, parameter: float) -> Vec3:
    return spline.point(min(parameter, spline.max_t))


def _total_turn(points: Sequence[Vec3]) -> float:
    distinct = [points[0], *(point for before, point in pairwise(points) if point != before)]
    return sum(map(_turn, distinct, distinct[1:], distinct[2:]))


def _turn(a: Vec3, b: Vec3, c: Vec3) -> float:
    before, after = b - a, c - b
    return math.atan2(before.cross(after).magnitude, before.dot(after))

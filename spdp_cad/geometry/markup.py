"""What is drawn over a plan to comment on it, known by its form: revision clouds and arrows."""

from __future__ import annotations

import cmath
import math

from spdp_cad.model import Curve

_FEWEST_SCALLOPS = 6
_ARROW_CORNERS = 7


def is_markup(curve: Curve) -> bool:
    if len(curve.arcs) >= _FEWEST_SCALLOPS:
        return _is_cloud(curve)
    return len(curve.points) == _ARROW_CORNERS and curve.closed and _is_arrow(curve)


def _is_cloud(curve: Curve) -> bool:
    """Nothing but arcs that bulge to one side, and together turn far more than a ring does."""
    points = [complex(*point) for point in (*curve.points, curve.points[0])]
    if sum(last - first for first, last in curve.arcs) < 0.9 * (len(curve.points) - 1):
        return False
    sweeps = [
        2 * _turn(points[first], points[(first + last) // 2], points[last])
        for first, last in curve.arcs
    ]
    return abs(sum(sweeps)) > 1.5 * math.tau


def _is_arrow(curve: Curve) -> bool:
    """A shaft and a head with two barbs, alike either side of the tip."""
    points = [complex(*point) for point in curve.points]
    turns = [_turn(points[k - 2], points[k - 1], points[k]) for k in range(_ARROW_CORNERS)]
    turns = [turn * math.copysign(1, sum(turns)) for turn in turns]
    for tip in range(_ARROW_CORNERS):
        _, barb, neck, *_ = rest = turns[tip:] + turns[:tip]
        mirrored = all(abs(rest[k] - rest[-k]) < 0.1 for k in (1, 2, 3))
        if mirrored and barb > 0.55 * math.pi and neck < 0:
            return True
    return False


def _turn(before: complex, corner: complex, after: complex) -> float:
    return cmath.phase((after - corner) * (corner - before).conjugate())

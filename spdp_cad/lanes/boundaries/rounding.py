"""Rounding a line's corners with arcs of one radius."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from spdp_cad.model import Point, Polyline
from spdp_cad.model.lane import Vertex

# The vertices of a flattened curve turn by less than this, and are no corners.
_GENTLE = math.radians(2)
# A curve is measured over this much turning, since single vertices are too noisy.
_CURVE_SAMPLE = math.radians(10)
_SLACK = 1e-7
_HALVINGS = 24


@dataclass(frozen=True)
class TightCorner:
    position: Point
    widest_radius: float


@dataclass(frozen=True)
class Rounded:
    vertices: tuple[Vertex, ...]
    cuts: tuple[Polyline, ...]
    """What an arc replaces, ends included, where that is more than one corner."""
    tight: tuple[TightCorner, ...]
    """Corners that were left sharp, and curves that are narrower than the radius."""


@dataclass(frozen=True)
class _Touch:
    """Where an arc meets a leg: how far from the corner, and past how many of its vertices."""

    point: Point
    reach: float
    passed: int


_Leg = Sequence[Point]
"""From one corner to the next: straight, or gently curved."""
_Fillet = tuple[_Touch, _Touch]
Obstructed = Callable[[Polyline, float], bool]
"""Whether something is in the way of the arc, of this bulge, that would replace these points."""


def round_corners(line: Polyline, radius: float, obstructed: Obstructed | None = None) -> Rounded:
    """A line that ends where it starts is a loop, whose first corner is rounded too."""
    legs, closed = _legs(line)
    # Corner k leads from leg k - 1 into leg k.
    corners = range(0 if closed else 1, len(legs))
    wanted = {k: _fillet(legs[k - 1][::-1], legs[k], radius) for k in corners}
    room = dict.fromkeys(corners, radius)
    if obstructed is not None:
        room = {k: _widest_clear(legs[k - 1], legs[k], radius, obstructed) for k in corners}
        wanted = {k: fillet for k, fillet in wanted.items() if room[k] == radius}
    fillets = {k: fillet for k, fillet in wanted.items() if fillet is not None}
    for k, leg in enumerate(legs):
        following = (k + 1) % len(legs)
        leaving, arriving = wanted.get(k), wanted.get(following)
        needed = leaving[1].reach + arriving[0].reach if leaving and arriving else 0.0
        if needed > _length(leg) * (1 + _SLACK):
            fillets.pop(k, None)
            fillets.pop(following, None)
    tight = [_tight_corner(legs, corners, k, room[k]) for k in corners if k not in fillets]
    tight += (curve for leg in legs for curve in _tight_curves(leg, radius))
    vertices, cuts = _trace(legs, fillets, radius)
    return Rounded(vertices, cuts, tuple(tight))


def _legs(line: Polyline) -> tuple[list[_Leg], bool]:
    """The legs, and whether the last one leads into the first at a corner."""
    points = [line[0], *(point for before, point in pairwise(line) if point != before)]
    if len(points) < 3:
        return [(line[0], line[-1])], False
    closed = points[0] == points[-1]
    if closed:
        turns = [abs(turn) for turn in map(_turn, [points[-2], *points], points, points[1:])]
        start = next((index for index, turn in enumerate(turns) if turn > _GENTLE), None)
        closed = start is not None
        points = points[start or 0 :] + points[1 : (start or 0) + 1]
    legs = [[points[0]]]
    for before, point, after in zip(points, points[1:], points[2:], strict=False):
        turn = abs(_turn(before, point, after))
        if turn > _SLACK:
            legs[-1].append(point)
        if turn > _GENTLE:
            legs.append([point])
    legs[-1].append(points[-1])
    return list(legs), closed


def _fillet(back: _Leg, ahead: _Leg, radius: float) -> _Fillet | None:
    """The arc between two legs that both start at the corner. None if a leg is too short."""
    side = math.copysign(1.0, _turn(back[1], back[0], ahead[1]))
    i = j = 0
    while i + 1 < len(back) and j + 1 < len(ahead):
        (ux, uy), (vx, vy) = _direction(back[i], back[i + 1]), _direction(ahead[j], ahead[j + 1])
        across = ux * vy - uy * vx
        if across * side > -1e-9:
            return None
        # The centre lies one radius inside both segments' lines.
        dx = ahead[j][0] - back[i][0] - side * radius * (vy + uy)
        dy = ahead[j][1] - back[i][1] + side * radius * (vx + ux)
        s, t = (dx * vy - dy * vx) / across, (dx * uy - dy * ux) / across
        past_back = s > math.dist(back[i], back[i + 1]) * (1 + _SLACK)
        past_ahead = t > math.dist(ahead[j], ahead[j + 1]) * (1 + _SLACK)
        if not past_back and not past_ahead:
            touches = _touch(back, i, s), _touch(ahead, j, t)
            return touches if math.dist(touches[0].point, touches[1].point) < 2 * radius else None
        # One step at a time, and on a leg that has more to give: it may draw the other back.
        if past_back and (i + 2 < len(back) or not past_ahead):
            i += 1
        else:
            j += 1
    return None


def _widest_clear(leg: _Leg, following: _Leg, radius: float, obstructed: Obstructed) -> float:
    """The largest radius, up to the one given, at which nothing is in an arc's way."""

    def clear(trial: float) -> bool:
        fillet = _fillet(leg[::-1], following, trial)
        return fillet is not None and not obstructed(*_arc(leg, following, fillet, trial))

    if clear(radius):
        return radius
    low, high = 0.0, radius
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if clear(middle) else (low, middle)
    # Three digits, rounded down, so that the radius that is reported does fit.
    step = 10.0 ** (math.floor(math.log10(high)) - 2)
    return math.floor(low / step + 1e-3) * step


def _arc(leg: _Leg, following: _Leg, fillet: _Fillet, radius: float) -> tuple[Polyline, float]:
    """The points that an arc replaces, its own ends included, and its bulge."""
    start, end = fillet
    cut = (start.point, *leg[-1 - start.passed :], *following[1 : end.passed + 1], end.point)
    sweep = 2 * math.asin(math.dist(start.point, end.point) / (2 * radius))
    return cut, math.copysign(math.tan(sweep / 4), _turn(leg[-2], leg[-1], following[1]))


def _touch(leg: _Leg, segment: int, distance: float) -> _Touch:
    (x, y), end = leg[segment], leg[segment + 1]
    (dx, dy), distance = _direction((x, y), end), max(distance, 0.0)
    at_end = distance >= math.dist((x, y), end) * (1 - _SLACK)
    point = end if at_end else (x + dx * distance, y + dy * distance)
    return _Touch(point, _length(leg[: segment + 1]) + distance, segment)


def _trace(
    legs: list[_Leg], fillets: dict[int, _Fillet], radius: float
) -> tuple[tuple[Vertex, ...], tuple[Polyline, ...]]:
    vertices: list[Vertex] = []
    cuts = []

    def add(point: Point, bulge: float = 0.0) -> None:
        # Two arcs may use up a leg between them.
        if vertices and math.dist(vertices[-1][:2], point) <= 10 * _SLACK * radius:
            point = vertices.pop()[:2]
        vertices.append((*point, bulge))

    for k, leg in enumerate(legs):
        leaving, arriving = fillets.get(k), fillets.get((k + 1) % len(legs))
        add(leaving[1].point if leaving else leg[0])
        first = leaving[1].passed + 1 if leaving else 1
        last = len(leg) - 1 - (arriving[0].passed if arriving else 0)
        for point in leg[first:last]:
            add(point)
        if arriving:
            cut, bulge = _arc(leg, legs[(k + 1) % len(legs)], arriving, radius)
            add(cut[0], bulge)
            if len(cut) > 3:
                cuts.append(cut)
    vertices.append((*(fillets[0][1].point if 0 in fillets else legs[-1][-1]), 0.0))
    if len(vertices) > 2 and vertices[-1] == vertices[-2]:
        vertices.pop()
    return tuple(vertices), tuple(cuts)


def _tight_corner(legs: list[_Leg], corners: range, k: int, radius: float) -> TightCorner:
    """With the radius at which this corner and its neighbours would all fit."""

    def need(corner: int) -> float:
        if corner not in corners:
            return 0.0
        return math.tan(abs(_turn(legs[corner - 1][-2], legs[corner][0], legs[corner][1])) / 2)

    before, after = (k - 1) % len(legs), (k + 1) % len(legs)
    room = (
        _length(legs[before]) / (need(before) + need(k)),
        _length(legs[k]) / (need(k) + need(after)),
    )
    return TightCorner(legs[k][0], min(*room, radius))


def _tight_curves(leg: _Leg, radius: float) -> Iterator[TightCorner]:
    """The narrowest place of a curved leg, if a vehicle cannot follow it there."""
    places, turned, run = [], 0.0, 0.0
    for before, point, after in zip(leg, leg[1:], leg[2:], strict=False):
        turned += _turn(before, point, after)
        run += (math.dist(before, point) + math.dist(point, after)) / 2
        if abs(turned) >= _CURVE_SAMPLE:
            places.append(TightCorner(point, run / abs(turned)))
            turned = run = 0.0
    narrowest = min(places, key=lambda place: place.widest_radius, default=None)
    if narrowest is not None and narrowest.widest_radius < 0.99 * radius:
        yield narrowest


def _turn(a: Point, b: Point, c: Point) -> float:
    """Radians to the left."""
    ux, uy, vx, vy = b[0] - a[0], b[1] - a[1], c[0] - b[0], c[1] - b[1]
    return math.atan2(ux * vy - uy * vx, ux * vx + uy * vy)


def _direction(start: Point, end: Point) -> Point:
    length = math.dist(start, end)
    return (end[0] - start[0]) / length, (end[1] - start[1]) / length


def _length(points: Sequence[Point]) -> float:
    return math.fsum(map(math.dist, points, points[1:]))

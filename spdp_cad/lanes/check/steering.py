"""Whether a vehicle that cannot turn on the spot can follow the lanes."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise

from spdp_cad.errors import Finding
from spdp_cad.lanes.check.course import Line, Piece, meetings, off_axis, pieces, xy
from spdp_cad.lanes.check.footprint import Footprint
from spdp_cad.lanes.check.listing import listed
from spdp_cad.text import number, place

_TANGENT = math.radians(1)
"""Lanes that meet at a smaller angle meet tangentially."""
COARSEST_STEP = math.radians(16)
"""The most that a curve drawn as short straights turns from one of them to the next."""
_COARSEST_SAG = 0.05
"""The furthest, in metres, that such a straight lies from the curve that it stands for."""
_RADIUS_SHARE = 0.995
"""An arc of this share of the turning radius is not too tight: coordinates get rounded."""
_UNEVEN = 1.5
"""Straights of uneven length let the vehicle lag by this many of their sharpest steps."""


def steering_faults(zones: Iterable[Sequence[Line]], footprint: Footprint) -> list[Finding]:
    if not footprint.vehicle.turn_radius:
        return []
    tight, kinks, cusps = [], [], []
    for lines in zones:
        for line in lines:
            tight += [*_tight_arcs(line, footprint), *_tight_polygon(line, footprint)]
        for at, ways in meetings(lines).items():
            pairs = list(combinations(ways, 2))
            sharp = [_angle(a, b) for a, b in pairs if not smooth(a, b, footprint.metre)]
            if sharp:
                kinks.append(_kink(at, max(sharp), footprint))
            elif pairs and all(math.cos(a.heading() - b.heading()) > 0 for a, b in pairs):
                message = f"At {place(xy(at))} the vehicle has to stop, and go on in reverse."
                cusps.append(Finding("lane-cusp", message, location=xy(at)))
    return [*listed(tight), *listed(kinks), *listed(cusps)]


def smooth(one: Piece, other: Piece, metre: float) -> bool:
    """Whether two pieces that leave one point lie on one axis there, or on one flattened curve."""
    angle = _angle(one, other)
    chord = min((each.length for each in (one, other) if not each.sweep), default=math.inf)
    return angle <= _TANGENT or (
        angle <= COARSEST_STEP and chord * angle / 8 <= _COARSEST_SAG * metre
    )


def _angle(one: Piece, other: Piece) -> float:
    return off_axis(one.heading() - other.heading())


def _tight_arcs(line: Line, footprint: Footprint) -> Iterator[Finding]:
    for piece in pieces(line):
        radius = piece.radius / footprint.metre
        if radius < _RADIUS_SHARE * footprint.vehicle.turn_radius and abs(piece.sweep) > _TANGENT:
            yield _too_tight(piece.point(0.5), f"has a radius of {number(radius)} m", footprint)


def _tight_polygon(line: Line, footprint: Footprint) -> Iterator[Finding]:
    """A vehicle that steers as hard as it can falls ever further behind too tight a curve."""
    radius = footprint.vehicle.turn_radius * footprint.metre
    lag, sharpest, reported = 0.0, 0.0, False
    for before, after in pairwise(pieces(line)):
        made_up = max(0.0, before.length / radius - abs(before.sweep))
        lag = math.copysign(max(0.0, abs(lag) - made_up), lag)
        if not lag:
            sharpest, reported = 0.0, False
        if smooth(before.reversed(), after, footprint.metre):
            step = math.remainder(after.heading() - before.heading(1), math.pi)
            lag, sharpest = lag + step, max(sharpest, abs(step))
        if abs(lag) > _UNEVEN * sharpest + _TANGENT and not reported:
            reported = True
            yield _too_tight(after.start, "is too tight", footprint)


def _too_tight(at: complex, fault: str, footprint: Footprint) -> Finding:
    message = (
        f"The curve at {place(xy(at))} {fault}, and the vehicle needs a radius of "
        f"{number(footprint.vehicle.turn_radius)} m. Draw it wider."
    )
    return Finding("curve-too-tight", message, "error", xy(at))


def _kink(at: complex, angle: float, footprint: Footprint) -> Finding:
    message = (
        f"Lanes meet at {number(round(math.degrees(angle), 1))}° at {place(xy(at))}, and the "
        "vehicle cannot turn on the spot. Join them by an arc with a radius of "
        f"{number(footprint.vehicle.turn_radius)} m or more."
    )
    return Finding("lane-kinked", message, "error", xy(at))

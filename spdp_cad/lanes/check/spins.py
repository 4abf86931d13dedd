"""The turns on the spot that a vehicle has to make where lanes meet at an angle."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from spdp_cad.lanes.check.course import Line, meetings
from spdp_cad.lanes.check.footprint import Footprint
from spdp_cad.lanes.check.solids import Hit, SolidIndex

_ONE_AXIS = 1e-4
"""Lanes that differ by less, in radians, call for no turn."""


@dataclass(frozen=True)
class Spin:
    """A turn to the left, from one lane's axis to the next one's."""

    at: complex
    heading: float
    angle: float
    hit: Hit | None = None


def needed_spins(
    zones: Iterable[Iterable[Line]], footprint: Footprint, solids: SolidIndex, within: float
) -> list[Spin]:
    """The turns that join all axes at each corner and junction, with what each of them hits.

    The vehicle can go on in reverse, so the axes lie on a ring of half a turn, and any one gap of
    that ring can be done without: one that is blocked, or else the widest.
    """
    rings = [
        ring
        for lines in zones
        for at, ways in meetings(lines).items()
        if len(ring := _gaps(at, [way.heading() for way in ways])) > 1
    ]
    spins = [spin for ring in rings for spin in ring]
    swept = [(s, shape) for s in spins for shape in footprint.spinning(s.at, s.heading, s.angle)]
    worst: dict[Spin, Hit] = {}
    hits = solids.hits([shape for _, shape in swept], within)
    for index, hit in sorted(hits.items(), key=lambda item: item[1].gap):
        worst.setdefault(swept[index][0], hit)
    return [
        Spin(spin.at, spin.heading, spin.angle, worst.get(spin))
        for ring in rings
        for spin in sorted(ring, key=lambda spin: (spin in worst, spin.angle))[:-1]
    ]


def _gaps(at: complex, headings: list[float]) -> list[Spin]:
    axes = sorted(heading % math.pi for heading in headings)
    return [
        Spin(at, first, second - first)
        for first, second in pairwise([*axes, axes[0] + math.pi])
        if second - first > _ONE_AXIS
    ]

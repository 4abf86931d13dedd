"""The stretches on which a person has too little room beside the vehicle."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np
import shapely

from spdp_cad.errors import Finding
from spdp_cad.lanes.check.collisions import SLACK
from spdp_cad.lanes.check.course import Line, Piece, pieces, xy
from spdp_cad.lanes.check.footprint import Footprint
from spdp_cad.lanes.check.solids import SolidIndex
from spdp_cad.model import Point
from spdp_cad.model.lane import Narrow
from spdp_cad.text import number, place

ROOM_BESIDE = 0.5
"""What workplace rules commonly ask on each side of a vehicle, in metres."""
_STEP = 0.25
"""Lanes are measured this many metres at a time."""
_WORST_LISTED = 3


def narrows(lines: Sequence[Line], footprint: Footprint, solids: SolidIndex) -> tuple[Narrow, ...]:
    """Narrowest first. Stretches that are less than a vehicle apart are one."""
    found = []
    for line in lines:
        parts = [part for piece in pieces(line) for part in piece.parts(_STEP * footprint.metre)]
        room = _room_beside(parts, footprint, solids) if parts else []
        for first, last in _stretches(parts, room, footprint):
            course = shapely.LineString(
                [xy(parts[first].start), *(xy(part.end) for part in parts[first : last + 1])]
            ).simplify(SLACK * footprint.metre)
            points = tuple((x, y) for x, y in course.coords)
            found.append(Narrow(points, max(0.0, min(room[first : last + 1]))))
    return tuple(sorted(found, key=lambda narrow: narrow.clearance))


def narrows_note(found: Sequence[Narrow], metre: float) -> Iterator[Finding]:
    if not found:
        return
    length = math.fsum(shapely.LineString(each.points).length for each in found) / metre
    worst = ", ".join(
        f"{number(round(each.clearance / metre, 2))} m at {place(middle_of(each))}"
        for each in found[:_WORST_LISTED]
    )
    message = (
        f"On {len(found)} stretch{'es' if found[1:] else ''}, {number(round(length, 1))} m in all, "
        f"less than {number(ROOM_BESIDE)} m is free beside the vehicle. The least: {worst}. "
        "Workplace rules may ask for more room or a lower speed there. spdp-cad certifies nothing."
    )
    yield Finding("lane-narrow", message, "info", middle_of(found[0]))


def middle_of(narrow: Narrow) -> Point:
    middle = shapely.LineString(narrow.points).interpolate(0.5, normalized=True)
    return middle.x, middle.y


def _room_beside(parts: Sequence[Piece], footprint: Footprint, solids: SolidIndex) -> list[float]:
    """To the left or the right, whichever is less. What lies ahead of a dead end does not count."""
    half_width = footprint.vehicle.width * footprint.metre / 2
    half_length = footprint.vehicle.length * footprint.metre / 2
    # In a curve the outer corners run wide.
    outside = [
        math.hypot(part.radius + half_width, half_length) - part.radius
        if part.sweep
        else half_width
        for part in parts
    ]
    lefts = np.where([part.sweep < 0 for part in parts], outside, half_width)
    rights = np.where([part.sweep > 0 for part in parts], outside, half_width)
    ends = np.array([(part.start, part.end) for part in parts])
    normals = 1j * np.exp(1j * np.array([(part.heading(0), part.heading(1)) for part in parts]))
    chords = np.asarray(shapely.linestrings(np.stack([ends.real, ends.imag], axis=-1)))
    room = []
    for side, reach in ((1, lefts), (-1, rights)):
        far = ends + side * normals * (reach[:, None] + ROOM_BESIDE * footprint.metre)
        rings = np.hstack([ends, far[:, ::-1]])
        strips = np.asarray(shapely.polygons(np.stack([rings.real, rings.imag], axis=-1)))
        room.append(solids.gaps(chords, strips) - reach)
    return [float(each) for each in np.minimum(*room)]


def _stretches(
    parts: Sequence[Piece], room: Sequence[float], footprint: Footprint
) -> list[list[int]]:
    """The first and last part of each."""
    ends = list(accumulate(part.length / footprint.metre for part in parts))
    stretches: list[list[int]] = []
    for index, gap in enumerate(room):
        if gap < (ROOM_BESIDE - SLACK) * footprint.metre:
            if stretches and ends[index - 1] - ends[stretches[-1][1]] < footprint.vehicle.length:
                stretches[-1][1] = index
            else:
                stretches.append([index, index])
    return stretches

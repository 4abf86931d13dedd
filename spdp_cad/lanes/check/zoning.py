"""Which drawn lines make one zone's lanes, and where those fall apart."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import shapely

from spdp_cad.errors import Finding
from spdp_cad.geometry.arcs import flattened
from spdp_cad.lanes.check.course import Line, Piece, pieces, xy
from spdp_cad.lanes.check.drawn import JOINED, DrawnLanes
from spdp_cad.model import DrawnPath
from spdp_cad.text import number, place


def drawn_zones(path: DrawnPath, zones: int, metre: float) -> list[DrawnLanes]:
    """By the zones that the lines are marked with, or else by what hangs together."""
    marks = path.driven_data or (None,) * len(path.driven)
    # What was on the layer before we drew there is the user's own.
    first = next((index for index, data in enumerate(marks) if data is not None), 0)
    drawn = [pair for pair in zip(path.driven[first:], marks[first:], strict=True) if pair[0]]
    lines = [line for line, _ in drawn]
    groups: dict[int | None, list[Line]] = defaultdict(list)
    for line, data in drawn:
        zone = (data or {}).get("zone") if zones > 1 else 0
        groups[zone if isinstance(zone, int) else None].append(line)
    loose = groups.pop(None, [])
    if not groups:
        islands = DrawnLanes(lines, metre).islands()
        apart = [[*map(_line, own)] for own in islands] if 1 < len(islands) <= zones else [lines]
        return [DrawnLanes(own, metre) for own in apart]
    marked = [groups[zone] for zone in sorted(groups, key=lambda zone: zone or 0)]
    shapes = [shapely.GeometryCollection([*map(_shape, own)]) for own in marked]
    for line in loose:
        marked[int(shapely.distance(shapes, _shape(line)).argmin())].append(line)
    untouched = all(data is not None for _, data in drawn)
    return [_joined(own, metre, untouched) for own in marked]


def _joined(lines: Sequence[Line], metre: float, all_ours: bool) -> DrawnLanes:
    if all_ours and len((lanes := DrawnLanes(lines, metre, as_written=True)).islands()) <= 1:
        return lanes
    return DrawnLanes(lines, metre)


def breaks(islands: Sequence[Sequence[Piece]], metre: float) -> Iterator[Finding]:
    """For each island but the longest, the gap that would most easily join it to a longer one."""

    shapes = [_shape(_line(piece)) for own in islands for piece in own]
    first = len(islands[0]) if islands else 0
    for own in islands[1:]:
        longer = shapely.GeometryCollection(shapes[:first])
        island = shapely.GeometryCollection(shapes[first : first + len(own)])
        first += len(own)
        here, there = ((x, y) for x, y in shapely.shortest_line(island, longer).coords)
        gap = math.dist(here, there) / metre
        fault = (
            f"nothing joins {place(here)} to {place(there)}, a gap of {number(round(gap, 3))} m. "
            "Snap the end of one lane onto the other."
        )
        if gap <= JOINED:
            fault = f"they cross at {place(here)}, where neither has a vertex. Add one there."
        message = f"The lanes fall into {len(islands)} pieces: {fault}"
        yield Finding("path-broken", message, "error", here)


def _line(piece: Piece) -> Line:
    return (*xy(piece.start), math.tan(piece.sweep / 4)), (*xy(piece.end), 0.0)


def _shape(line: Line) -> shapely.Geometry:
    return shapely.LineString(flattened(line)) if pieces(line) else shapely.Point(line[0][:2])

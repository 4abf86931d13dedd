"""Stretches that a lane must run along: the faces of racks, and lanes that are built."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from spdp_cad.lanes.roadmap.passages import Passages
from spdp_cad.lanes.roadmap.plane import Points, dots, points_of
from spdp_cad.lanes.roadmap.space import FreeFloor
from spdp_cad.lanes.roadmap.targets import Post

_POST_SPACING = 1.0
_FLUE = 0.5
"""Racks with less floor between them are one row."""
_SINGLE_ROW = 1.6
"""A row no deeper than this is served whole from one side."""
_WIDEST_AISLE = 8.0
_CENTRED = 0.12
_OFF_THE_FACE = 0.05
_INSET = 0.5
"""From the end of a row to the middle of its last place for a load."""


@dataclass(frozen=True)
class WantedLine:
    """The line that a lane should take, and how far to either side of it one may."""

    name: str
    start: complex
    end: complex
    slack: float

    @property
    def axis(self) -> complex:
        return (self.end - self.start) / abs(self.end - self.start)

    @property
    def points(self) -> Points:
        count = math.ceil(abs(self.end - self.start) / _POST_SPACING)
        return np.linspace(self.start, self.end, max(count, 2) + 1, dtype=np.complex128)

    @property
    def posts(self) -> list[Post]:
        points = self.points.tolist()
        return [
            Post(
                self.name,
                "along" if 0 < i < len(points) - 1 else "limit",
                at,
                self.slack,
                self.axis,
            )
            for i, at in enumerate(points)
        ]

    @property
    def passages(self) -> Passages:
        points = self.points
        return Passages.of(points, np.full(len(points), self.axis), min(self.slack, 0.1))


def rack_aisles(
    racks: Sequence[shapely.Geometry], space: FreeFloor, reach: float
) -> list[WantedLine]:
    """Between every two rows, and along the open face of a row that those do not serve whole."""
    grown = shapely.union_all(
        shapely.buffer(np.array(racks, dtype=object), _FLUE / 2, join_style="mitre")
    )
    rows = [
        shapely.Polygon(each.exterior).buffer(-_FLUE / 2 + 1e-3, join_style="mitre")
        for each in shapely.get_parts(grown)
    ]
    tree, found = shapely.STRtree(rows), []
    for row in rows:
        faces = [_Face.of(start, end, tree, space) for start, end in _long_sides(row)]
        depth = row.area / max((abs(face.end - face.start) for face in faces), default=1.0)
        aisles = [face for face in faces if face.opposite and face.gap > _FLUE]
        others = [face for face in faces if not face.opposite and face.gap >= 2 * space.half_width]
        if depth <= _SINGLE_ROW:
            others = [] if aisles else sorted(others, key=lambda face: face.gap)[-1:]
        found += [face.stretch(space, reach) for face in (*aisles, *others)]
    return found


@dataclass(frozen=True)
class _Face:
    """A long side of a row, which lies to its left, and the floor in front of it."""

    start: complex
    end: complex
    gap: float
    opposite: bool
    """Whether another row bounds that floor."""

    @classmethod
    def of(cls, start: complex, end: complex, rows: shapely.STRtree, space: FreeFloor) -> _Face:
        out = -1j * (end - start) / abs(end - start)
        points = np.linspace(start, end, 13)[1:-1] + out * _OFF_THE_FACE
        gaps = space.ahead(points, np.full(len(points), out), 0.01, _WIDEST_AISLE)
        gaps *= space.contains(points)
        facing = np.unique(rows.query(dots(points + out * gaps), "dwithin", _FLUE / 5)[0])
        facing = facing[gaps[facing] > _FLUE]
        opposite = len(facing) >= len(points) / 3
        gap = float(np.median(gaps[facing] if opposite else gaps))
        return cls(start, end, gap + _OFF_THE_FACE, opposite)

    def stretch(self, space: FreeFloor, reach: float) -> WantedLine:
        along = (self.end - self.start) / abs(self.end - self.start)
        offset = (
            self.gap / 2
            if self.opposite
            else min(self.gap / 2, max(0.7 * reach, space.comfortable))
        )
        inset = max(_INSET, space.vehicle.turn_radius - _INSET)
        inset = min(inset, abs(self.end - self.start) / 3)
        start, end = self.start + along * inset, self.end - along * inset
        aside = -1j * along * offset
        free = space.ahead(
            np.array([start + aside]), np.array([along]), space.half_width, abs(end - start)
        )
        # Only where something stands in the way may the lane leave the middle.
        slack = (
            _CENTRED if free[0] >= abs(end - start) else max(offset - space.half_width, _CENTRED)
        )
        return WantedLine("the rack aisle", start + aside, end + aside, slack)


def _long_sides(row: shapely.Geometry) -> Iterator[tuple[complex, complex]]:
    box = shapely.orient_polygons(shapely.oriented_envelope(row))
    if isinstance(box, shapely.Polygon) and not box.is_empty:
        corners = points_of(box).tolist()
        sides = sorted(pairwise(corners), key=lambda side: -abs(side[1] - side[0]))
        yield from sides[:2]

"""What the steps of growing know of a plan, in the coordinates of its frame."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely import Polygon

from spdp_cad.lanes.boundaries.clearance import segments_of
from spdp_cad.lanes.boundaries.mesh import Shapes, segment_lines
from spdp_cad.lanes.boundaries.refine.gaps import GapWidths

# In steps of the grid: how far rounding may move a line into a room.
SKIN = 4
# A narrow tree finds the nearest side in well under half the time of the usual one.
_BRANCHES = 2


@dataclass(frozen=True)
class GrowingGround:
    rooms: list[Polygon]
    building: Polygon | None
    walls: shapely.Geometry | None
    axes: list[float]
    gaps: GapWidths
    thickest_wall: float
    tolerance: float
    grid: float

    @cached_property
    def cores(self) -> Shapes:
        """The rooms less a skin, so that a line along a side is clear of them despite rounding."""
        return shapely.buffer(self.rooms, -SKIN * self.grid, join_style="mitre")

    @cached_property
    def room_sides(self) -> shapely.STRtree:
        return shapely.STRtree(segment_lines(segments_of(list(self.cores))), _BRANCHES)

    @cached_property
    def wall_sides(self) -> shapely.STRtree:
        known = [shape for shape in (self.walls, self.building) if shape is not None]
        return shapely.STRtree(segment_lines(segments_of(known)), _BRANCHES)

"""What the walls enclose once the doors are closed."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.doors import find_doors
from spdp_cad.floor.gaps import Gaps, Openings, find_gaps
from spdp_cad.floor.kinds import WALLS
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Indices, Mask
from spdp_cad.floor.swings import Swings
from spdp_cad.floor.tuning import SWELL
from spdp_cad.floor.walls import Walls


class Enclosure:
    """Walls and their doors as swollen bodies, or `parts`. The rooms are the holes in them."""

    def __init__(self, walls: Walls, gaps: Openings, cuts: Openings) -> None:
        self.walls, self.cuts, self.doors = walls, cuts, gaps + cuts
        self.parts = walls.parts
        if len(gaps):
            closed = shapely.union(walls.body, shapely.disjoint_subset_union_all(gaps.swollen()))
            self.parts = plane.polygons_in(closed)
        self.outlines = plane.filled(self.parts)
        holes, part = plane.holes_in(self.parts)
        roomy = shapely.area(holes) > tuning.SMALLEST_ROOM
        narrow = shapely.area(holes) < (tuning.WIDEST_CAVITY / 2 - SWELL) * shapely.length(holes)
        narrow[narrow] = shapely.is_empty(
            plane.grown(holes[narrow], SWELL - tuning.WIDEST_CAVITY / 2)
        )
        narrow[narrow] = ~plane.near(holes[narrow], self.doors.swollen(), tuning.TOUCHING)
        roomy &= ~narrow
        self.rooms, self.part_of_room = holes[roomy], part[roomy]
        self.floor = np.bincount(part[roomy], shapely.area(self.rooms), len(self.parts))
        self.door_count = np.bincount(
            self.part_at(self.doors.jambs[:, 0]) + 1, minlength=len(self.parts) + 1
        )[1:]

    def part_at(self, points: plane.Points) -> Indices:
        """The part that each point lies in, or -1."""
        found = np.full(len(points), -1)
        part, point = shapely.STRtree(plane.spots(points)).query(self.parts, "intersects")
        found[point] = part
        return found

    def loose_walls(self) -> plane.Segments:
        """The lines of walls that have the open air on both sides."""
        segments = self.walls.lines.segments
        segments = segments[plane.lengths(segments) > tuning.SHORTEST_WALL]
        return segments[~self._indoors(segments.mean(axis=1), plane.headings(segments))]

    def breaches(self, gaps: Gaps) -> Openings:
        """Gaps too wide for a gate, in a wall that encloses nothing while they are open."""
        wide = gaps.openings.only(gaps.in_line & ~gaps.likely)
        heading = plane.headings(wide.jambs)
        behind = wide.jambs + heading[:, None] * [-SWELL, SWELL]
        loose = ~(self._indoors(behind[:, 0], heading) & self._indoors(behind[:, 1], heading))
        wide = wide.only(loose & ~self._indoors(wide.jambs.mean(axis=1), heading))
        return wide.apart()

    def _indoors(self, points: plane.Points, heading: plane.Points) -> Mask:
        """Whether there is anything enclosed on either side of a wall."""
        aside = 1j * heading * (tuning.WIDEST_PIER + SWELL)
        sides = plane.spots(np.concatenate([points + aside, points - aside]))
        left, right = plane.inside(sides, self.outlines[self.floor > 0]).reshape(2, -1)
        return np.asarray(left | right)


def enclose(work: Linework, swings: Swings, may_cut: Mask, widest: float | None) -> Enclosure:
    """The enclosure of the curves that are now taken for walls."""
    chosen = work.of(*WALLS)
    # Walls that are filled with triangles have slanting lines, whose corners would stick out.
    tiles = chosen & work.filled & work.closed & (work.count <= 4) & ~work.hatch
    fills = plane.polygons_in(shapely.union_all(work.areas(tiles)))
    outlines = plane.segments_of(shapely.get_rings(fills))[0]
    walls = Walls(np.vstack([work.segments(chosen & ~tiles)[0], outlines]))
    gaps = find_gaps(walls, widest)
    opened, cuts = find_doors(work, walls, gaps, swings, may_cut)
    enclosure = Enclosure(walls, opened, cuts)
    if len(breaches := enclosure.breaches(gaps)):
        closed = Enclosure(walls, opened + breaches, cuts)
        if closed.floor.sum() > enclosure.floor.sum() + tuning.SMALLEST_ZONE:
            return closed
    return enclosure

"""Openings in walls: where a wall stops, and goes on or meets another a little further."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.plane import Floats, Indices, Mask, Segments, Shapes
from spdp_cad.floor.tuning import SWELL
from spdp_cad.floor.walls import Walls


@dataclass(frozen=True)
class Openings:
    jambs: Segments
    depth: Floats

    def __len__(self) -> int:
        return len(self.depth)

    def __add__(self, other: Openings) -> Openings:
        return Openings(np.vstack([self.jambs, other.jambs]), np.append(self.depth, other.depth))

    def only(self, kept: Mask | Indices) -> Openings:
        return Openings(self.jambs[kept], self.depth[kept])

    def slots(self, beyond: float) -> Shapes:
        """From jamb to jamb, and so far beyond both faces of the wall."""
        return plane.strips(self.jambs, self.depth + 2 * beyond)

    def swollen(self) -> Shapes:
        """Closed, and thickened as the walls are."""
        longer = self.jambs + plane.headings(self.jambs)[:, None] * [-SWELL, SWELL]
        return plane.strips(longer, self.depth + 2 * SWELL)

    def apart(self) -> Openings:
        """Of those that cross or double each other, the first."""
        middles = self.jambs + plane.headings(self.jambs)[:, None] * [SWELL, -SWELL]
        cores = plane.strips(middles, self.depth + SWELL)
        later, earlier = shapely.STRtree(cores).query(cores, "intersects")
        kept = np.ones(len(self), dtype=bool)
        for one, other in sorted(zip(later.tolist(), earlier.tolist(), strict=True)):
            kept[one] &= other >= one or not kept[other]
        return self.only(kept)


NO_OPENINGS = Openings(plane.NO_SEGMENTS, np.empty(0))


@dataclass(frozen=True)
class Gaps:
    """What lies straight ahead of each end of a wall, the likeliest doors first."""

    openings: Openings
    likely: Mask
    """Whether it is a door even with no symbol in it."""
    facing: Mask
    """Whether it lies between two ends, and not between an end and the side of a wall."""
    in_line: Mask
    """Whether both are the ends of walls, and not of stubs."""

    def with_doors(self, known: Openings) -> Openings:
        """The doors that are known from their symbols, and the bare gaps."""
        sure = (known + self.openings.only(self.likely & self.facing)).apart()
        rest = self.openings.only(self.likely & ~self.facing)
        # A wall that ends in the jamb of another door turns a corner there, and points at nothing.
        reach = rest.depth / 2 + SWELL
        turns = plane.near(plane.spots(rest.jambs[:, 0]), plane.spots(sure.jambs.ravel()), reach)
        return (sure + rest.only(~turns)).apart()


def find_gaps(walls: Walls, widest: float | None = None) -> Gaps:
    ends = walls.ends
    start = ends.point + (SWELL + tuning.TOUCHING) * ends.heading
    edge, far = walls.edges.first_hits(start, ends.heading, max(widest or 0, tuning.WIDEST_BREACH))
    one = np.flatnonzero(edge >= 0)
    edge, width, heading = edge[one], far[one] + 2 * SWELL + tuning.TOUCHING, ends.heading[one]

    end_at = np.full(len(walls.edges.segments), -1)
    end_at[ends.edge] = np.arange(len(ends.edge))
    other = end_at[edge]
    facing = (other >= 0) & ((ends.heading[other] / heading).real < -tuning.FACING)
    square = np.abs((walls.edges.headings[edge] / heading).imag)
    width += SWELL * (1 / square.clip(0.5) - 1)
    jambs = np.column_stack([ends.point[one], ends.point[one] + width * heading])
    depth, run = ends.thickness[one], ends.run[one]
    # A wall that stops beside another's corner, or is curved, points a little past it.
    reached = walls.nearest(jambs[:, 1])
    missed = np.abs(reached - jambs[:, 1]) > depth / 2 + tuning.TOUCHING
    jambs[missed, 1] = reached[missed]

    is_wall = (ends.run > 2 * ends.thickness) & (ends.run > tuning.SHORTEST_WALL)
    long = ends.run >= tuning.LONG_WALL
    slim = np.maximum(depth, ends.thickness[other]) < tuning.THICKEST_PARTITION
    between = np.select(
        [
            long[one] & long[other],
            is_wall[one] & is_wall[other],
            is_wall[one] | is_wall[other] | slim,
        ],
        [tuning.WIDEST_GATE, tuning.WIDEST_SHORT_GATE, tuning.WIDEST_DOOR],
        tuning.SINGLE_DOOR,
    )
    beside = np.where(is_wall[one], tuning.WIDEST_DOOR, tuning.SINGLE_DOOR)
    stub = (run > depth + tuning.TOUCHING) & ((depth < tuning.THICKEST_WALL) | is_wall[one])
    limit = np.where(facing, between, beside)
    limit[_in_a_row(jambs, facing & slim)] = tuning.WIDEST_GATE
    if widest is not None:
        limit = np.where(is_wall[one], widest, limit.clip(max=widest))
    askew = np.abs(((jambs[:, 1] - jambs[:, 0]) / heading).imag) > depth / 2 + SWELL / 2
    limit[askew & ~facing] = tuning.SINGLE_DOOR
    likely = (width < limit + tuning.TOUCHING) & stub & (facing | (square > 0.5))
    order = np.lexsort((depth.round(2), width.round(2), ~facing, ~likely))
    in_line = facing & is_wall[one] & is_wall[other]
    return Gaps(Openings(jambs, depth).only(order), likely[order], facing[order], in_line[order])


def _in_a_row(jambs: Segments, facing: Mask) -> Indices:
    """Gaps with only a pier between one and the next, as the gates of a row of bays have."""
    gaps = np.flatnonzero(facing & (plane.lengths(jambs) < tuning.WIDEST_GATE))
    tree = shapely.STRtree(plane.spots(jambs[gaps, 0]))
    one, other = tree.query(plane.spots(jambs[gaps, 1]), "dwithin", tuning.WIDEST_DOOR)
    step = np.diff(jambs[gaps])[:, 0]
    alike = np.abs(step[other] / step[one] - 1) < tuning.ROW
    row = plane.components(len(gaps), one[alike], other[alike])
    return np.asarray(gaps[np.bincount(row)[row] >= tuning.FEWEST_DOORS])

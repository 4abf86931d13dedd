"""Hinged doors, known by the arc of the swing and the leaf that runs to one of its ends."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.kinds import WALLS, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Floats, Indices, Mask, Points


@dataclass(frozen=True)
class Swings:
    curve: Indices
    hinge: Points
    tips: Points
    """Both ends of each arc."""
    has_leaf: Mask
    """For each tip, whether a line runs to it from the hinge."""

    @property
    def radius(self) -> Floats:
        return np.abs(self.tips[:, 0] - self.hinge)

    @property
    def spokes(self) -> plane.Segments:
        """From the hinge to each tip, two to an arc."""
        return np.column_stack([np.repeat(self.hinge, 2), self.tips.ravel()])

    def twins(self) -> Indices:
        """For each spoke, the one that it meets in a double door, or -1."""
        tips, heading = plane.spots(self.tips.ravel()), plane.headings(self.spokes)
        one, other = shapely.STRtree(tips).query(
            tips, "dwithin", tuning.TIPS_MEET * np.repeat(self.radius, 2)
        )
        meet = (heading[one] / heading[other]).real < -0.95
        twin = np.full(len(tips), -1)
        twin[one[meet]] = other[meet]
        return twin

    def __add__(self, other: Swings) -> Swings:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Swings(*map(np.concatenate, pairs))

    def only(self, kept: Mask) -> Swings:
        return Swings(self.curve[kept], self.hinge[kept], self.tips[kept], self.has_leaf[kept])


def find_swings(work: Linework) -> Swings:
    """The arcs of the right shape, whatever their size."""
    possible = work.of(Kind.UNKNOWN, Kind.DOOR, *WALLS) & ~work.hatch
    curve, hinge, tips = _arcs(work, possible)
    has_leaf = np.zeros(tips.shape, dtype=bool)
    if len(curve):
        segments, _ = work.segments(possible)
        segments = segments[
            plane.lengths(segments) > tuning.SHORTEST_LEAF * np.abs(tips[:, 0] - hinge).min()
        ]
        has_leaf.ravel()[_along_spokes(hinge, tips, segments, shortest=tuning.SHORTEST_LEAF)[0]] = (
            True
        )
    swings = Swings(curve, hinge, tips, has_leaf)
    return swings.only(has_leaf.any(axis=1) | (work.kind[curve] == Kind.DOOR))


def mark_swings(work: Linework) -> Swings:
    """The swings of a door's size. Their arcs, leaves and blocks become doors."""
    swings = find_swings(work)
    least, most = tuning.LEAF
    named = work.kind[swings.curve] == Kind.DOOR
    # The arc may be one of many in the outline of a wall or a machine.
    alone = work.length[swings.curve] < tuning.SWING_INK * swings.radius
    swings = swings.only((swings.radius > least) & (named | (alone & (swings.radius < most))))
    # So narrow a leaf is half of a double door, or belongs to a cupboard.
    narrow = swings.radius < tuning.THICKEST_WALL
    swings = swings.only(~narrow | (swings.twins() >= 0).reshape(-1, 2).any(axis=1))
    possible = work.of(Kind.UNKNOWN, *WALLS) & ~work.hatch
    loose = swings.only(possible[swings.curve])
    if len(loose.curve):
        possible &= work.length < tuning.LEAF_INK * loose.radius.max()
        work.kind[_leaves(work, loose, possible)] = Kind.DOOR
        work.kind[loose.curve] = Kind.DOOR
        work.kind[_blocks(work, loose)] = Kind.DOOR
    return swings


def _arcs(work: Linework, chosen: Mask) -> tuple[Indices, Points, Points]:
    runs = [
        (curve, first, (first + last) // 2, last % work.count[curve])
        for curve in np.flatnonzero(chosen & work.curved).tolist()
        for first, last in work.curves[curve].arcs
        if last - first > 1
    ]
    table = np.array(runs, dtype=np.intp).reshape(-1, 4)
    start, middle, end = work.points[work.first[table[:, :1]] + table[:, 1:]].T
    # The chord turns by half the sweep at any point of the arc.
    sweep = 2 * np.angle((end - middle) * np.conj(middle - start))
    least, most = np.radians(tuning.SWEEP_DEGREES)
    fit = (np.abs(sweep) > least) & (np.abs(sweep) < most)
    start, end, turn = start[fit], end[fit], np.exp(1j * sweep[fit])
    return table[fit, 0], (start * turn - end) / (turn - 1), np.column_stack([start, end])


def _along_spokes(
    hinge: Points, tips: Points, segments: plane.Segments, shortest: float = 0.0
) -> tuple[Indices, Indices]:
    """Pairs of a spoke (two to an arc) and a segment that lies along it, in part or whole."""
    spokes = np.column_stack([np.repeat(hinge, 2), tips.ravel()])
    radius = plane.lengths(spokes)
    # A whole leaf passes the middle of the spoke.
    middle = spokes @ [[0.55, 0.45], [0.45, 0.55]]
    # The ends of a thick leaf lie just at those of the spoke, and rounding must not lose them.
    whole = spokes + np.diff(spokes) * [-1e-3, 1e-3]
    around = plane.strips(middle if shortest else whole, 0.2 * radius)
    spoke, segment = shapely.STRtree(plane.lines(segments)).query(around)
    long = plane.lengths(segments)[segment] > shortest * radius[spoke]
    spoke, segment = spoke[long], segment[long]
    local = (segments[segment] - spokes[spoke, :1]) / np.diff(spokes[spoke])
    within = np.abs(local.real - 0.5) < 0.5 + tuning.LEAF_BEYOND
    along = (within & (np.abs(local.imag) < tuning.LEAF_ASIDE)).all(axis=1)
    return spoke[along], segment[along]


def _leaves(work: Linework, swings: Swings, possible: Mask) -> Indices:
    """The curves that lie along a spoke and are not part of something longer."""
    segments, owner = work.segments(possible)
    spoke, segment = _along_spokes(swings.hinge, swings.tips, segments)
    segment = np.unique(segment[swings.has_leaf.ravel()[spoke]])
    inside = np.bincount(owner[segment], plane.lengths(segments[segment]), len(possible))
    found = possible & (inside > tuning.WHOLE * work.length)
    # The end of a single-line wall may be shorter than a leaf is thick; a jamb is not a leaf.
    short = found & (work.length < tuning.SHORTEST_LEAF * tuning.LEAF[0])
    group = work.pieces(found)
    with_leaf = np.bincount(group, ~short[found]) > 0
    return np.flatnonzero(found)[with_leaf[group]]


def _blocks(work: Linework, swings: Swings) -> Mask:
    """The blocks that hold a swing and little else."""
    swings = swings.only(work.in_block[swings.curve])
    inserts, group = np.unique(work.insert[swings.curve], return_inverse=True)
    ink = np.bincount(work.insert, work.length)[inserts]
    doors = inserts[ink < tuning.BLOCK_INK * np.bincount(group, swings.radius, len(inserts))]
    few = np.bincount(group, minlength=len(inserts)) <= 4
    return np.isin(work.insert, np.intersect1d(doors, inserts[few])) & work.of(Kind.UNKNOWN, *WALLS)

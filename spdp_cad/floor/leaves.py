"""Doors that are drawn as a slanting leaf, with no arc or with one that was drawn by eye."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.kinds import Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Mask
from spdp_cad.floor.swings import Swings


def mark_leaves(work: Linework) -> tuple[Swings, Mask]:
    """Short lines that stand off a wall at a slant and end in the open. They become doors.

    Also returns the leaves with no arc, which are too slight a sign to open a wall that runs on.
    """
    loose = work.of(Kind.UNKNOWN, Kind.WALL) & ~work.hatch
    least, most = tuning.SLANTED_LEAF
    leaves, curve = work.segments(
        loose & work.straight & (work.length > least) & (work.length < most)
    )
    leaves, curve = np.vstack([leaves, leaves[:, ::-1]]), np.tile(curve, 2)
    arcs = loose & work.curved & (work.length < most)
    segments, owner = work.segments(loose & ~arcs & bool(len(curve)))
    tree, heading = shapely.STRtree(plane.lines(segments)), plane.headings(leaves)

    leaf, line = tree.query(plane.spots(leaves[:, 0]), "dwithin", tuning.LEAVES_MEET / 2)
    long = plane.lengths(segments[line]) > tuning.SWELL
    leaf, line = leaf[long], line[long]
    closed = plane.headings(segments[line])
    closed *= np.sign((closed / heading[leaf]).real)
    slant = np.degrees(np.abs(np.angle(np.conj(closed) * heading[leaf])))
    fit = (slant > tuning.SWEEP_DEGREES[0]) & (slant < tuning.STEEPEST_LEAF_DEGREES)
    best = np.flatnonzero(fit)[plane.least(leaf[fit], -plane.lengths(segments[line[fit]]))]
    leaf, closed = leaf[best], closed[best]
    tip, line = tree.query(plane.spots(leaves[leaf, 1]), "dwithin", tuning.LEAVES_MEET)
    # The other leaf of a pair may come close, but the next piece of a wall would be joined on.
    joined = shapely.dwithin(
        plane.spots(leaves[leaf[tip], 1]), tree.geometries[line], tuning.SAME_POINT
    )
    held = tip[(owner[line] != curve[leaf[tip]]) & (joined | ~np.isin(owner[line], curve[leaf]))]
    # A stub of wall points at the rest of the wall, beyond a door.
    ahead = leaves[leaf, 1:] + heading[leaf, None] * [tuning.THICKEST_WALL, tuning.WIDEST_DOOR]
    corners = plane.spots(segments.ravel() if len(leaf) else [])
    held = np.append(held, np.flatnonzero(plane.near(plane.lines(ahead), corners, tuning.TOUCHING)))
    leaf, closed = np.delete(leaf, held), np.delete(closed, held)
    # A chamfered corner would pass for a leaf from either end.
    once = np.bincount(curve[leaf], minlength=len(loose))[curve[leaf]] == 1
    # And two stubs that fork would each pass for the other's leaf.
    hinge = plane.spot_numbers(leaves[leaf, 0], tuning.TOUCHING)
    once &= np.bincount(hinge)[hinge] == 1
    leaf, closed = leaf[once], closed[once]

    drawn = shapely.STRtree(work.shapes(arcs & bool(len(leaf))))
    tip, arc = drawn.query(plane.spots(leaves[leaf, 1]), "dwithin", tuning.LEAVES_MEET)
    swung = np.isin(np.arange(len(leaf)), tip)
    # A draughtsman opens all doors alike, where the slanting ends of walls are each their own.
    opening = np.round(np.degrees(np.abs(np.angle(np.conj(closed) * heading[leaf]))) / 5).astype(
        int
    )
    kept = swung | (np.bincount(opening)[opening] >= tuning.FEWEST_DOORS)
    leaf, closed, swung = leaf[kept], closed[kept], swung[kept]
    work.kind[np.append(curve[leaf], np.flatnonzero(arcs)[arc])] = Kind.DOOR
    pivot = leaves[leaf, 0]
    tips = np.column_stack([leaves[leaf, 1], pivot + closed * plane.lengths(leaves[leaf])])
    swings = Swings(curve[leaf], pivot, tips, np.tile([True, False], (len(leaf), 1)))
    return swings, work.mask(curve[leaf[~swung]])

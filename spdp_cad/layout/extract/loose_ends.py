"""Carrying the loose ends of single lines on, over slips of the hand and over doors."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.layout.extract import segments as seg
from spdp_cad.layout.extract.shapes import spots
from spdp_cad.layout.extract.sheet import Floats

# As shares of `span`, the typical distance between two junctions:
_SLIP = 0.04
_DOOR = 0.3
_GATE = 0.7

_MOST_ENDS = 10_000


def _loose_ends(network: Floats) -> tuple[Floats, Floats, Floats]:
    """Each free end, where its line is heading, and how long that has run since a junction."""
    points, ends = seg.vertices(network)
    free = np.bincount(ends.ravel())[ends] == 1
    piece, side = np.nonzero(free)
    last = np.stack([points[ends[piece, 1 - side]], points[ends[piece, side]]], axis=1)
    return last[:, 1], seg.directions(last), seg.lengths(last)


def bridges_for(network: Floats, span: float, snap: float, door_width: float | None) -> Floats:
    """Lines that carry each loose end on to the wall that it was meant to meet."""
    tips, headings, runs = _loose_ends(network)
    longest = np.argsort(-runs, kind="stable")[:_MOST_ENDS]
    tips, headings, runs = tips[longest], headings[longest], runs[longest]
    if not len(tips):
        return np.empty((0, 2, 2))
    slip = max(_SLIP * span, 2 * snap)
    gate = max(slip, _GATE * span if door_width is None else door_width)
    ahead, _ = seg.first_hits(tips, headings, gate, network, snap / 2)

    marks = spots(tips)
    tree = shapely.STRtree(marks)
    reach = np.minimum(gate, ahead + snap)
    rays = seg.lines(np.stack([tips, tips + reach[:, None] * headings], axis=1))
    close = tree.query(marks, "dwithin", 1.5 * slip)
    pairs = np.hstack([close, tree.query(rays, "dwithin", 2 * snap + 0.02 * reach)])
    one, other = np.unique(np.sort(pairs[:, pairs[0] != pairs[1]], axis=0), axis=1)
    step = tips[other] - tips[one]
    gap = np.hypot(*step.T)
    aside = np.maximum(*(np.abs(seg.cross(headings[end], step)) for end in (one, other)))
    facing = (
        (gap <= gate + snap)
        & (seg.dot(headings[one], step) > 0)
        & (seg.dot(headings[other], step) < 0)
        & (aside <= 2 * snap + 0.02 * gap)
        & (gap <= np.minimum(ahead[one], ahead[other]) + snap)
        # Two overshoots that happen to point at each other are no wall with a door in it.
        & ((gap <= np.maximum(slip, 1.5 * (runs[one] + runs[other]))) | (door_width is not None))
    )
    turn = seg.cross(headings[one], headings[other])
    turn = np.where(np.abs(turn) > 0.2, turn, np.nan)
    ours, theirs = seg.cross(step, headings[other]) / turn, seg.cross(step, headings[one]) / turn
    cornered = (np.minimum(ours, theirs) > -snap) & (np.maximum(ours, theirs) <= slip)
    cornered &= (ours < ahead[one]) & (theirs < ahead[other])

    bridges, done = [], np.zeros(len(tips), dtype=bool)
    for pair in sorted(np.flatnonzero(facing | cornered), key=lambda pair: gap[pair]):
        first, second = one[pair], other[pair]
        if done[first] or done[second]:
            continue
        done[[first, second]] = True
        meeting = tips[second] if facing[pair] else tips[first] + ours[pair] * headings[first]
        bridges += [(tips[first], meeting), (meeting, tips[second])]
    door = np.minimum(_DOOR * span, 0.6 * runs) if door_width is None else door_width
    reach = np.maximum(np.minimum(slip, 2 * runs), np.minimum(door, 2 * runs))
    for end in np.flatnonzero(~done & (ahead <= reach)):
        bridges.append((tips[end], tips[end] + ahead[end] * headings[end]))
    if not bridges:
        return _to_nearest(network, tips[runs > slip], slip)
    found = np.array(bridges).reshape(-1, 2, 2)
    return found[seg.lengths(found) > 0]


def _to_nearest(network: Floats, tips: Floats, slip: float) -> Floats:
    """Lines from the ends that just miss another line, in whatever direction."""
    marks, lines = spots(tips), seg.lines(network)
    tip, line = shapely.STRtree(lines).query(marks, "dwithin", slip)
    distance = shapely.distance(marks[tip], lines[line])
    order = np.flatnonzero(distance > 0)
    order = order[np.argsort(distance[order], kind="stable")]
    nearest = order[np.unique(tip[order], return_index=True)[1]]
    return seg.segments_of(shapely.shortest_line(marks[tip[nearest]], lines[line[nearest]]))

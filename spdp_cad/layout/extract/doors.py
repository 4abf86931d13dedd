"""Door symbols: the arc of a swing, and its leaf."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.layout.extract import segments as seg
from spdp_cad.layout.extract.sheet import Floats, Indices, Sheet

_SWEEP = np.radians([10, 110])


def swings(sheet: Sheet, curves: Indices) -> tuple[Floats, Floats]:
    """The arcs that could be swings, each as (hinge, one end, other end), and their radii."""
    spans = np.array(
        [
            (index, first, (first + last) // 2, last % sheet.count[index])
            for index in curves[sheet.count[curves] > 2]
            for first, last in sheet.curves[index].arcs
            if last - first > 1
        ],
        dtype=np.intp,
    ).reshape(-1, 4)
    start, middle, end = (sheet.points[sheet.first[spans[:, 0]] + spans[:, k]] for k in (1, 2, 3))
    near, far = middle - start, end - start
    turn = 2 * seg.cross(near, far)
    curved = np.abs(turn) > 1e-9 * seg.dot(far, far)
    start, middle, end, near, far, turn = (x[curved] for x in (start, middle, end, near, far, turn))
    offset = seg.dot(far, far)[:, None] * near - seg.dot(near, near)[:, None] * far
    hinge = start + seg.leftward(offset) / turn[:, None]
    radius = np.hypot(*(start - hinge).T)
    sweep = 2 * np.arcsin((np.hypot(*far.T) / (2 * radius)).clip(0, 1))
    minor = seg.dot(middle - hinge, start + end - 2 * hinge) > 0
    swing = minor & (sweep > _SWEEP[0]) & (sweep < _SWEEP[1])
    return np.stack([hinge, start, end], axis=1)[swing], radius[swing]


def without_doors(sheet: Sheet, curves: Indices, widest: float | None = None) -> Floats:
    """The curves' segments, less each swing that has a leaf, and the leaf that stands open."""
    pieces = sheet.segments(curves)
    doors, radius = swings(sheet, curves)
    if not len(doors):
        return pieces
    # A round room is no door, although its walls may well run to its centre.
    small = radius <= (0.5 * seg.typical_length(pieces) if widest is None else widest)
    doors, radius = doors[small], radius[small]
    tree = shapely.STRtree(seg.lines(pieces))
    length = seg.lengths(pieces)
    symbol = np.zeros(len(pieces), dtype=bool)
    for (hinge, *tips), reach in zip(doors, radius, strict=True):
        near = tree.query(shapely.box(*(hinge - 1.2 * reach), *(hinge + 1.2 * reach)))
        ends = pieces[near] - hinge
        spokes = np.array(tips) - hinge
        turn = np.sign(seg.cross(spokes[0], spokes[1]))
        margin = -0.02 * reach**2
        arc = (
            (np.abs(np.hypot(ends[..., 0], ends[..., 1]) - reach) < 0.01 * reach)
            & (turn * seg.cross(spokes[0], ends) > margin)
            & (turn * seg.cross(ends, spokes[1]) > margin)
        ).all(axis=1)
        leaves = []
        for spoke in spokes / reach:
            along, aside = seg.dot(ends, spoke) / reach, seg.cross(ends, spoke) / reach
            leaf = ((np.abs(aside) < 0.08) & (np.abs(along - 0.5) < 0.58)).all(axis=1) & ~arc
            tip = shapely.Point(hinge + spoke * reach)
            touching = shapely.dwithin(tree.geometries[near], tip, 0.1 * reach)
            if (length[near][leaf] > 0.7 * reach).any() and not (touching & ~leaf & ~arc).any():
                leaves.append(leaf)
        if leaves:
            symbol[near[arc | np.any(leaves, axis=0)]] = True
    return pieces[~symbol]

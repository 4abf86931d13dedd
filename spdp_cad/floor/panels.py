"""Sliding, roller and closed doors on layers whose names do not give them away."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.kinds import WALLS, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Indices, Mask, Segments
from spdp_cad.floor.tuning import SWELL, TOUCHING


def mark_panels(work: Linework) -> Mask:
    """A thin leaf that alone closes a gap is a door: a window has its sill beside it."""
    unknown = work.of(Kind.UNKNOWN) & ~work.hatch & ~work.curved
    unknown &= work.length < 2.1 * tuning.WIDEST_GATE
    found = np.zeros(len(unknown), dtype=bool)
    for curves, group, spans in (_leaves(work, unknown), _curtains(work, unknown)):
        if len(spans):
            rest = work.of(Kind.UNKNOWN, *WALLS) & ~work.mask(curves)
            found[curves[_closes_gap(spans, plane.Targets(work.segments(rest)[0]))[group]]] = True
    work.kind[found] = Kind.DOOR
    return found


def _leaves(work: Linework, unknown: Mask) -> tuple[Indices, Indices, Segments]:
    """Thin rectangles, alone or overlapping: their curves, the door of each, and its span."""
    group = work.pieces(unknown)
    hulls, curves = work.hulls(unknown, group), np.flatnonzero(unknown)
    area, around = shapely.area(hulls), shapely.length(hulls)
    thin = (area > 0.004 * around) & (area < tuning.THICKEST_LEAF * around / 2)
    thin &= (np.bincount(group, work.length[curves]) > tuning.WHOLE * around) & (around > 2 * SWELL)
    leaves = hulls[thin]
    one, other = shapely.STRtree(leaves).query(leaves, "dwithin", TOUCHING)
    door = plane.components(len(leaves), one, other)
    curves, door_of = curves[thin[group]], door[(np.cumsum(thin) - 1)[group[thin[group]]]]
    boxes = shapely.oriented_envelope(work.hulls(work.mask(curves), door_of))
    a, b, c, d, _ = plane.points_of(boxes).reshape(-1, 5).T
    spans: Segments = np.where(np.abs(b - a) > np.abs(c - b), [a + d, b + c], [a + b, c + d]).T
    spans /= 2
    length, count = plane.lengths(spans), np.bincount(door)
    # Panes of glass stand end to end, where sliding leaves overlap.
    overlap = (
        np.bincount(door, around[thin]) / 2 > length + count * tuning.THICKEST_LEAF / 2 + TOUCHING
    )
    fit = np.where(count == 1, length < tuning.WIDEST_DOOR, overlap & (count <= 4))
    fit &= shapely.area(boxes) < 3 * tuning.THICKEST_LEAF * length
    return curves[fit[door_of]], (np.cumsum(fit) - 1)[door_of[fit[door_of]]], spans[fit]


def _curtains(work: Linework, unknown: Mask) -> tuple[Indices, Indices, Segments]:
    """Single lines with a dashed one as long beside them, which is the box of a roller door."""
    boxes = work.segments(work.dashed & work.of(Kind.OVERHEAD, Kind.MARKING))[0]
    lines = unknown & work.straight & (work.length > tuning.THICKEST_WALL) & bool(len(boxes))
    spans, curves = work.segments(lines)
    tree = shapely.STRtree(plane.spots(boxes.mean(axis=1)))
    line, box = tree.query(plane.spots(spans.mean(axis=1)), "dwithin", tuning.WIDEST_PIER)
    ratio = np.diff(boxes[box])[:, 0] / np.diff(spans[line])[:, 0]
    line = np.unique(line[(np.abs(ratio.imag) < 0.02) & (np.abs(np.abs(ratio) - 1.1) < 0.15)])
    return curves[line], np.arange(len(line)), spans[line]


def _closes_gap(spans: Segments, walls: plane.Targets) -> Mask:
    heading = plane.headings(spans)

    def in_wall(points: plane.Points) -> Mask:
        ray, hit, _ = walls.hits(points - 2j * SWELL * heading, 1j * heading, 4 * SWELL)
        along = np.abs((walls.headings[hit] / heading[ray]).imag) < 0.3
        return np.bincount(ray[along], minlength=len(spans)) > 0

    held = plane.near(plane.spots(spans.ravel()), walls.tree, SWELL).reshape(-1, 2).all(axis=1)
    goes_on = in_wall(spans[:, 0] - 0.04 * heading) | in_wall(spans[:, 1] + 0.04 * heading)
    wide = plane.lengths(spans) > tuning.THICKEST_WALL
    return np.asarray(wide & held & goes_on & ~in_wall(spans.mean(axis=1)))

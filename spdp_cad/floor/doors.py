"""Doors: the gaps in walls, and the places where a symbol says that a wall opens."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.gaps import NO_OPENINGS, Gaps, Openings
from spdp_cad.floor.kinds import Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Floats, Indices, Mask, Segments
from spdp_cad.floor.swings import Swings
from spdp_cad.floor.tuning import SWELL
from spdp_cad.floor.walls import Walls


def find_doors(
    work: Linework, walls: Walls, gaps: Gaps, swings: Swings, may_cut: Mask
) -> tuple[Openings, Openings]:
    """The doors that are drawn as gaps, and those over which the wall runs on.

    Only the symbols among the curves of `may_cut` make the second kind.
    """
    if not len(walls.parts):
        return NO_OPENINGS, NO_OPENINGS
    hinged, of_swing, is_open = _closed_leaves(swings)
    panels, of_panel, curve = _panels(work, swings)
    spans = np.vstack([hinged, panels])
    symbol = np.append(of_swing, len(swings.curve) + of_panel)
    curve = np.append(swings.curve[of_swing], curve)
    is_panel = np.arange(len(spans)) >= len(hinged)

    span, gap = _in_gaps(spans, gaps, is_panel)
    # An open leaf may stand in another gap than the one that it closes.
    has_leaf = np.append(is_open, np.zeros(len(panels), dtype=bool))
    best = plane.least(symbol[span], gap + len(gaps.likely) * has_leaf[span])
    in_gaps = gaps.openings.only(np.union1d(gap[best], gap[is_panel[span]]))
    left = ~np.isin(symbol, symbol[span])
    bridging, span = _bridges(spans[left], walls)
    left &= ~np.isin(symbol, symbol[left][span]) & may_cut[curve]
    opened = gaps.with_doors(in_gaps + bridging)

    cuts, misfit = _through_walls(spans[left], walls)
    misfit += tuning.TOUCHING * has_leaf[left]
    misfit -= tuning.TOUCHING * plane.lengths(spans[left])
    best = plane.least(symbol[left], misfit)
    best = best[np.isfinite(misfit[best])]
    cuts = cuts.only(best[np.argsort(-plane.lengths(cuts.jambs[best]).round(3), kind="stable")])
    both = (opened + cuts).apart()
    return opened, both.only(np.arange(len(opened), len(both)))


def _closed_leaves(swings: Swings) -> tuple[Segments, Indices, Mask]:
    """Where each swing may lie when closed: along either spoke, or on to its twin's hinge."""
    spokes, twin = swings.spokes, swings.twins()
    spokes[twin >= 0, 1] = spokes[twin[twin >= 0], 0]
    return spokes, np.arange(len(spokes)) // 2, swings.has_leaf.ravel()


def _panels(work: Linework, swings: Swings) -> tuple[Segments, Indices, Indices]:
    """Where each symbol without a swing may lie: its spans, their symbol, and a curve of it."""
    chosen = work.of(Kind.DOOR)
    curves, shapes = np.flatnonzero(chosen), work.shapes(chosen)
    one, other = shapely.STRtree(shapes).query(shapes, "dwithin", tuning.LEAVES_MEET)
    group = plane.components(len(curves), one, other)
    hulls = work.hulls(chosen, group)
    hulls[group[np.isin(curves, swings.curve)]] = None
    # Along the longest lines of the symbol, as far as the whole of it reaches.
    segments, owner = work.segments(chosen)
    symbol, length = group[np.searchsorted(curves, owner)], plane.lengths(segments)
    longest = np.zeros(len(hulls))
    np.maximum.at(longest, symbol, length)
    kept = (
        (length > tuning.SHORTEST_LEAF * longest[symbol])
        & (length > SWELL)
        & ~shapely.is_missing(hulls[symbol])
    )
    segments, owner, symbol = segments[kept], owner[kept], symbol[kept]
    corners, span = shapely.get_coordinates(hulls[symbol], return_index=True)
    heading = plane.headings(segments)
    along = ((corners @ [1, 1j] - segments[span, 0]) / heading[span]).real
    reach = np.zeros((len(segments), 2))
    np.minimum.at(reach[:, 0], span, along)
    np.maximum.at(reach[:, 1], span, along)
    spans = segments[:, :1] + reach * heading[:, None]
    wide = plane.lengths(spans) > tuning.THICKEST_WALL
    return spans[wide], symbol[wide], owner[wide]


def _in_gaps(spans: Segments, gaps: Gaps, slides: Mask) -> tuple[Indices, Indices]:
    """Pairs of a span and the gap that it closes. A panel may have slid off to the side."""
    jambs, depth = gaps.openings.jambs, gaps.openings.depth
    tree = shapely.STRtree(plane.lines(jambs))
    span, gap = tree.query(plane.lines(spans), "dwithin", tuning.WIDEST_PIER)
    width, length = plane.lengths(jambs)[gap], plane.lengths(spans)[span]
    local = (spans[span] - jambs[gap, :1]) / plane.headings(jambs)[gap, None]
    shared = np.minimum(local.real.max(axis=1), width) - np.maximum(local.real.min(axis=1), 0)
    beside = np.abs(local.imag).max(axis=1) < depth[gap] / 2 + SWELL
    slid = (
        slides[span]
        & gaps.likely[gap]
        & (shared > -SWELL)
        & (length < tuning.LONGEST_PANEL * width)
    )
    fits = beside & (
        (shared > tuning.CLOSES * width)
        | slid
        | (gaps.likely[gap] & (shared > tuning.CLOSES * length))
    )
    # A long panel may close several bays, of which this is only one.
    fits &= length < tuning.LONGEST_PANEL * width
    return span[fits], gap[fits]


def _bridges(spans: Segments, walls: Walls) -> tuple[Openings, Indices]:
    """The stretches of the spans that run through the open from wall to wall, and their spans."""
    heading, length = plane.headings(spans), plane.lengths(spans)
    start = spans[:, 0] - SWELL * heading
    span, edge, far = walls.edges.hits(start, heading, length + 2 * SWELL)
    order = np.lexsort((far, span))
    span, edge, far = span[order], edge[order], far[order]
    leaving = (walls.edges.headings[edge] / heading[span]).imag > 0
    at = np.flatnonzero(leaving[:-1] & ~leaving[1:] & (span[:-1] == span[1:]))
    span = span[at]
    reach = np.column_stack([far[at] - SWELL, far[at + 1] + SWELL])
    jambs = walls.nearest((start[span, None] + reach * heading[span, None]).ravel()).reshape(-1, 2)
    wide = plane.lengths(jambs) > tuning.THICKEST_WALL
    return Openings(jambs[wide], np.zeros(wide.sum())), span[wide]


def _through_walls(spans: Segments, walls: Walls) -> tuple[Openings, Floats]:
    """Each span moved onto the wall that runs along it, and how far off that is, or infinity."""
    heading, reach = plane.headings(spans), tuning.WIDEST_PIER
    faces, misfit = [], np.zeros(len(spans))
    for share in (0.2, 0.8):
        start = spans[:, 0] + share * (spans[:, 1] - spans[:, 0]) - 1j * reach * heading
        span, line, far = walls.lines.hits(start, 1j * heading, 2 * reach)
        parallel = np.abs((walls.lines.headings[line] / heading[span]).imag) < tuning.ALONG
        span, aside = span[parallel], far[parallel] - reach
        nearest, first = np.full(len(spans), np.inf), plane.least(span, np.abs(aside))
        nearest[span[first]] = aside[first]
        same = np.abs(aside - nearest[span]) < tuning.THICKEST_WALL
        low, high = np.full(len(spans), reach), np.full(len(spans), -reach)
        np.minimum.at(low, span[same], aside[same])
        np.maximum.at(high, span[same], aside[same])
        faces.append(np.column_stack([low, high]))
        misfit = np.maximum(
            misfit, np.where(np.abs(nearest) < SWELL, np.maximum(low, -high), np.inf)
        )
    low, high = np.min(faces, axis=(0, 2)), np.max(faces, axis=(0, 2))
    return Openings(spans + (0.5j * (low + high) * heading)[:, None], high - low), misfit.clip(0)

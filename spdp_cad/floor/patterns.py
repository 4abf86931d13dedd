"""Hatching and floor patterns, be they entities or exploded into lines."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.kinds import Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Floats, Indices, Mask


def mark_hatches(work: Linework) -> None:
    """On an unknown layer, a hatch with room for a vehicle in it shows a floor finish or a zone."""
    chosen = work.of(Kind.UNKNOWN) & work.hatch & work.closed
    curves, areas = np.flatnonzero(chosen), work.areas(chosen)
    group = np.unique(
        np.array([work.curves[k].group or 0 for k in curves.tolist()]), return_inverse=True
    )[1]
    named = plane.near(areas, plane.spots(work.texts))
    for loops in plane.members(group):
        sizes = shapely.area(areas[loops])
        outer = areas[loops[np.argmax(sizes)]]
        inner = shapely.contains_properly(outer, areas[loops])
        area = np.where(inner, -sizes, sizes).sum()
        if area < tuning.THICKEST_WALL * work.length[curves[loops]].sum() / 2:
            continue
        if not work.filled[curves[loops[0]]]:
            work.kind[curves[loops]] = Kind.PATTERN
        elif named[loops].any() or area > tuning.SMALLEST_ZONE:
            work.kind[curves[loops]] = Kind.MARKING


def mark_series(work: Linework) -> None:
    """Many parallel lines at one spacing: hatching, tiles, or the treads of a stair."""
    chosen = work.of(Kind.UNKNOWN, Kind.WALL) & work.straight
    segments, owner = work.segments(chosen)
    if len(segments) < tuning.FEWEST_IN_SERIES:
        return
    targets = plane.Targets(segments)
    line, other, apart = parallels(targets, tuning.WIDEST_TILE)
    series, spacing = _series(len(segments), line, other, apart)
    inside = spacing > 0
    length = plane.lengths(segments)
    ray, hit, far = targets.hits(segments[inside, 0], targets.headings[inside], length[inside])
    ray = np.flatnonzero(inside)[ray]
    crossing = inside[hit] & (far > tuning.TOUCHING) & (far < length[ray] - tuning.TOUCHING)
    # Tiles are square or twice as long, and what crosses a stair is not.
    doublings = np.abs(np.log2(spacing[hit].clip(1e-9) / spacing[ray]))
    crossing &= (doublings < 1.1) & (np.abs(doublings - doublings.round()) < 0.03)
    count = np.bincount(series)
    netted = (np.bincount(series[ray[crossing]], minlength=len(count)) > count)[series]
    # The two faces of a wall are neighbours too, but they turn corners.
    joints = _joints(segments)
    group = work.pieces(chosen)
    alone = np.bincount(group)[group] <= 2
    unknown = work.kind[owner] == Kind.UNKNOWN
    fine = (spacing < tuning.TREAD[0]) & (length < 2 * tuning.WIDEST_PIER)
    treads = (spacing < tuning.TREAD[1]) & (length < tuning.WIDEST_STAIR) & ~netted & ~fine
    wide = (np.bincount(series, length) > tuning.WIDEST_STAIR * count)[series]
    many = inside & (count[series] >= tuning.FEWEST_IN_SERIES)
    # The last line of a series may be a wall that happens to keep the spacing.
    crossed = np.bincount(ray[crossing], minlength=len(segments)) > 2
    unknown &= ~work.heavy[owner] & ~_is_odd_one(series, work.pen[owner], length, crossed)
    pattern = unknown & inside & netted & (alone | (crossed & (joints < 2)))
    pattern |= unknown & alone & many & wide & ~treads
    work.kind[owner[many & (treads | fine) & alone]] = Kind.OBSTACLE
    work.kind[owner[pattern]] = Kind.PATTERN

    # In a narrow place a pattern has too few lines for a series, but they cross those of one.
    ray, hit, far = targets.hits(segments[pattern, 0], targets.headings[pattern], length[pattern])
    ray = np.flatnonzero(pattern)[ray]
    kept = (far > tuning.TOUCHING) & (far < length[ray] - tuning.TOUCHING) & (unknown & alone)[hit]
    beside = np.zeros((len(segments), 2))
    beside[line, (apart > 0).astype(int)] = np.abs(apart)
    in_step = np.abs(beside[hit] - spacing[ray, None]).min(axis=1) < tuning.SAME_POINT
    work.kind[owner[hit[kept & (in_step | (length[hit] < tuning.WIDEST_TILE))]]] = Kind.PATTERN


def _is_odd_one(series: Indices, pen: Indices, length: Floats, crossed: Mask) -> Mask:
    """Lines that are drawn with another pen than their series, or are far longer and uncrossed."""
    _, alike, count = np.unique(
        series * (pen.max() + 1) + pen, return_inverse=True, return_counts=True
    )
    usual = (np.bincount(series, length) / np.bincount(series))[series]
    return (2 * count[alike] < np.bincount(series)[series]) | (~crossed & (length > 2 * usual))


def _joints(segments: plane.Segments) -> Indices:
    """How many of its two ends each shares with another."""
    spot = plane.spot_numbers(segments.ravel(), tuning.SAME_POINT)
    return np.asarray((np.bincount(spot)[spot] > 1).reshape(-1, 2).sum(axis=1))


def parallels(targets: plane.Targets, within: float) -> tuple[Indices, Indices, Floats]:
    """Each line, its nearest parallel on either side, and the distance, negative on the right."""
    middle, heading = targets.segments.mean(axis=1), targets.headings
    reach = np.minimum(within, 2 * plane.lengths(targets.segments))
    line, other, far = targets.hits(middle - 1j * heading * reach, 1j * heading, 2 * reach)
    apart = far - reach[line]
    kept = (np.abs((heading[other] / heading[line]).imag) < tuning.PARALLEL) & (
        np.abs(apart) > tuning.SAME_SPACING
    )
    line, other, apart = line[kept], other[kept], apart[kept]
    nearest = plane.least(2 * line + (apart > 0), np.abs(apart))
    return line[nearest], other[nearest], apart[nearest]


def _series(count: int, line: Indices, other: Indices, apart: Floats) -> tuple[Indices, Floats]:
    """For each line, the series that it is in and its spacing, which is 0 for a line in none."""
    at = np.flatnonzero(
        (line[1:] == line[:-1]) & (np.abs(apart[1:] + apart[:-1]) < tuning.SAME_SPACING)
    )
    at = np.concatenate([at, at + 1])
    spacing = np.zeros(count)
    spacing[other[at]] = spacing[line[at]] = np.abs(apart[at])
    return plane.components(count, line[at], other[at]), spacing

"""Where lines run along other lines. Lines that merely cross or touch do not."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from spdp_cad.model import Point, Polyline

Floats = NDArray[np.float64]
Span = tuple[float, float]
"""From and to, as distances from a line's first point."""

_PARALLEL = math.cos(math.radians(15))


def length_of(line: Polyline) -> float:
    return math.fsum(map(math.dist, line, line[1:]))


def point_along(line: Polyline, distance: float) -> Point:
    point = shapely.LineString(line).interpolate(distance)
    return point.x, point.y


def overlaps(
    lines: Sequence[Polyline],
    others: Sequence[Polyline],
    reach: ArrayLike,
    reach_of_others: ArrayLike = 0.0,
) -> list[list[tuple[float, float, int]]]:
    """For each line, the spans along which another runs, in order, each with the other's index.

    A reach is given for all or for each, and of two lines' reaches the larger one counts.
    """
    found: list[list[tuple[float, float, int]]] = [[] for _ in lines]
    (own, line, offset), (theirs, other, _) = _segments(lines), _segments(others)
    if not len(own) or not len(theirs):
        return found
    own_reach = np.broadcast_to(np.asarray(reach, dtype=float), len(lines))[line]
    their_reach = np.broadcast_to(np.asarray(reach_of_others, dtype=float), len(others))[other]
    i, j = shapely.STRtree(_boxes(theirs, their_reach)).query(_boxes(own, own_reach))
    starts, ends = _shared(own[i], theirs[j], np.maximum(own_reach[i], their_reach[j]))
    for k in np.flatnonzero(ends > starts):
        before = offset[i[k]]
        found[line[i[k]]].append(
            (float(before + starts[k]), float(before + ends[k]), int(other[j[k]]))
        )
    return [sorted(spans) for spans in found]


def merged(spans: Iterable[Sequence[float]], slack: float) -> list[Span]:
    """Ordered spans joined wherever no more than `slack` parts them."""
    joined: list[Span] = []
    for start, end, *_ in spans:
        if joined and start <= joined[-1][1] + slack:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined


def gaps(spans: Iterable[Sequence[float]], length: float, slack: float) -> list[Span]:
    """The stretches of a line, longer than `slack`, that ordered spans leave open."""
    joined = merged(spans, slack)
    starts = [0.0, *(end for _, end in joined)]
    ends = [*(start for start, _ in joined), length]
    return [(start, end) for start, end in zip(starts, ends, strict=True) if end - start > slack]


def _segments(lines: Sequence[Polyline]) -> tuple[Floats, NDArray[np.intp], Floats]:
    """The ends of each straight piece, its line's index, and its distance along that line."""
    ends, owners, offsets = [], [], []
    for index, line in enumerate(lines):
        so_far = 0.0
        for a, b in pairwise(line):
            if a != b:
                ends.append((a, b))
                owners.append(index)
                offsets.append(so_far)
                so_far += math.dist(a, b)
    return np.array(ends, dtype=float), np.array(owners, dtype=np.intp), np.array(offsets)


def _boxes(segments: Floats, reach: Floats) -> NDArray[np.object_]:
    low, high = segments.min(axis=1) - reach[:, None], segments.max(axis=1) + reach[:, None]
    return np.asarray(shapely.box(low[:, 0], low[:, 1], high[:, 0], high[:, 1]))


def _shared(own: Floats, theirs: Floats, reach: Floats) -> tuple[Floats, Floats]:
    """For pairs of segments, the span of the first that has the second beside it."""
    origin, step = own[:, 0], own[:, 1] - own[:, 0]
    size = np.hypot(*step.T)
    dx, dy = (step / size[:, None]).T
    a, b = (theirs[:, 0] - origin).T, (theirs[:, 1] - origin).T
    along, aside = a[0] * dx + a[1] * dy, a[1] * dx - a[0] * dy
    run, drift = b[0] * dx + b[1] * dy - along, b[1] * dx - b[0] * dy - aside
    # The shares of the second segment at which it enters and leaves the band around the first.
    drift = np.where(np.abs(drift) > 1e-9 * reach, drift, np.maximum(1e-9 * reach, 1e-200))
    shares = np.clip([(-reach - aside) / drift, (reach - aside) / drift], 0, 1)
    start, end = np.clip(np.sort(along + shares * run, axis=0), 0, size)
    parallel = np.abs(run) >= _PARALLEL * np.hypot(run, drift)
    return start, np.where(parallel, end, start)

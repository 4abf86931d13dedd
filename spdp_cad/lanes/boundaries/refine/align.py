"""Ridges that nearly continue each other, moved into one line."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from spdp_cad.geometry.medians import weighted_median
from spdp_cad.lanes.boundaries.mesh import Floats, Indices
from spdp_cad.lanes.boundaries.refine.gaps import GapWidths
from spdp_cad.lanes.boundaries.refine.ridges import Ridge


def aligned(ridges: Sequence[Ridge], gaps: GapWidths, tolerance: float) -> list[Ridge]:
    """An aisle gets one lane though its rooms stand unevenly, and a crossing gets one node."""
    parallel: dict[float, list[Ridge]] = defaultdict(list)
    for ridge in (each for each in ridges if not each.joints):
        angle = cmath.phase(ridge.end - ridge.start)
        parallel[round((angle + 1) % math.pi, 6)].append(ridge)
    return [each for each in ridges if each.joints] + [
        ridge for group in parallel.values() for ridge in _aligned_parallels(group, gaps, tolerance)
    ]


def _aligned_parallels(ridges: list[Ridge], gaps: GapWidths, tolerance: float) -> list[Ridge]:
    if len(ridges) == 1:
        return ridges
    longest = max(ridges, key=lambda ridge: ridge.length)
    direction = (longest.end - longest.start) / longest.length
    ends = np.array([(ridge.start, ridge.end) for ridge in ridges]) / direction
    across, along = ends.imag.mean(axis=1), np.sort(ends.real, axis=1)
    slack = np.array([ridge.gap / 2 - gaps.least_clearance(ridge.gap / 2) for ridge in ridges])
    # Round dimensions often use up the slack exactly, and a hair should not decide.
    slack += 0.0 if gaps.vehicle else np.minimum(tolerance / 4, slack / 10)
    reach = np.array([max(ridge.gap, gaps.aisle) for ridge in ridges])
    bands = shapely.box(along[:, 0] - reach, across - slack, along[:, 1] + reach, across + slack)
    moved = list(ridges)
    for members, low, high in _lines(shapely.STRtree(bands).query(bands), across, slack):
        middle = weighted_median(across[members], along[members, 1] - along[members, 0])
        line = 1j * min(high, max(low, middle))
        for index in members:
            if ridges[index].gap:
                start, end = ((along[index] + line) * direction).tolist()
                moved[index] = Ridge(start, end, ridges[index].gap)
    return moved


def _lines(pairs: Indices, across: Floats, slack: Floats) -> list[tuple[list[int], float, float]]:
    """Groups of ridges, each with the range of offsets that suits all. The nearest join first."""
    line_of = list(range(len(across)))
    lines = {i: ([i], across[i] - slack[i], across[i] + slack[i]) for i in line_of}
    a, b = pairs[:, pairs[0] < pairs[1]]
    for index in np.lexsort((b, a, np.abs(across[a] - across[b]))).tolist():
        one, other = sorted((line_of[a[index]], line_of[b[index]]), key=lambda i: -len(lines[i][0]))
        low, high = max(lines[one][1], lines[other][1]), min(lines[one][2], lines[other][2])
        if one != other and low <= high:
            joining = lines.pop(other)[0]
            lines[one] = (lines[one][0] + joining, low, high)
            for member in joining:
                line_of[member] = one
    return list(lines.values())

"""The sizes of the things that a drawing shows, in its own units, whatever those are."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.kinds import OBSTACLES, WALLS, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.swings import find_swings
from spdp_cad.floor.vocabulary import names_place
from spdp_cad.geometry.medians import weighted_median
from spdp_cad.model.drawing import Dimension
from spdp_cad.units import METRES_PER_UNIT

_AREA = re.compile(r"(?<![\d.,])(\d{1,5}(?:[.,]\d\d?)?) ?(?:[mм][²2]|㎡|qm)(?!\w)")
_METRIC = re.compile(r"(\d+(?:[.,]\d+)?) ?(mm|cm|m)")
_IMPERIAL = re.compile(r"(\d+)'[- ]*(\d+)?[\d/ ]*\"?")
_SAMPLE = 160
_MOST_SEGMENTS = 4000

Sizes = dict[str, tuple[float, float]]
"""For each kind of thing, the least and the most that its typical size may be, in drawing units."""


def measure(work: Linework, dimensions: Sequence[Dimension]) -> Sizes:
    return _drawn(work) | _labelled(work) | _dimensioned(dimensions)


def _drawn(work: Linework) -> Sizes:
    drawn = work.of(*WALLS, *OBSTACLES, Kind.MARKING)
    segments = work.segments(drawn if drawn.any() else work.length > 0)[0]
    if not len(segments):
        return {}
    weights = plane.lengths(segments)
    centre = np.average(segments.mean(axis=1), weights=weights)
    across = 2 * math.sqrt(2) * weighted_median(np.abs(segments - centre).max(axis=1), weights)
    sizes = {"the overall size": (across, across)}
    if (work.heights > 0).any():
        sizes["the text height"] = _between(work.heights[work.heights > 0], 0.4, 0.6)
    rooms = work.closed & work.of(Kind.MARKING)
    if rooms.sum() > 2:
        sizes["the rooms"] = _between(work.length[rooms] / 4, 0.5, 0.9)
    walls = work.of(Kind.WALL) if work.of(Kind.WALL).sum() > 3 else work.of(Kind.UNKNOWN)
    thickness, gaps = _wall_sizes(work.segments(walls & ~work.dashed)[0], across)
    if thickness:
        sizes["the wall thickness"] = thickness
    swings = find_swings(work)
    # Each leaf of a pair is narrower than that of a single door would be.
    radii = swings.radius * np.where(
        (swings.twins() >= 0).reshape(-1, 2).any(axis=1), tuning.PAIRED_LEAF, 1
    )
    radii = radii[(radii > across / 2000) & (radii < across / 3)]
    if len(radii) > 1:
        sizes["the door swings"] = _between(radii, 0.5, 0.6)
    elif len(gaps) > 5:
        sizes["the doorways" if len(gaps) > 30 else "the openings"] = _between(gaps, 0.3, 0.5)
    return sizes


def _wall_sizes(
    segments: plane.Segments, across: float
) -> tuple[tuple[float, float] | None, plane.Floats]:
    """How far long lines are from their twins, and from the next line straight ahead."""
    segments = segments[np.argsort(-plane.lengths(segments), kind="stable")[:_MOST_SEGMENTS]]
    sample = segments[:_SAMPLE]
    if len(sample) < 8:
        return None, np.empty(0)
    length, heading = plane.lengths(sample), plane.headings(sample)
    sines = plane.xy(1j * heading) @ plane.xy(plane.headings(segments)).T
    row, other = np.nonzero(np.abs(sines) < tuning.PARALLEL)
    aside = ((segments[other, 0] - sample[row, 0]) * heading[row].conj()).imag
    close = np.abs(aside) < tuning.TWIN_APART * length[row]
    row, other, left, aside = row[close], other[close], aside[close] > 0, np.abs(aside[close])
    along = ((segments[other] - sample[row, :1]) / heading[row, None]).real
    shared = np.minimum(along.max(axis=1), length[row]) - np.maximum(along.min(axis=1), 0)
    in_line = aside < 1e-5 * across

    twin = ~in_line & (shared > tuning.TWIN_BESIDE * length[row])
    apart = np.full((len(sample), 2), np.inf)
    np.minimum.at(apart, (row[twin], left[twin].astype(int)), aside[twin])
    nearest, farthest = apart.min(axis=1), np.zeros(len(sample))
    # The nearest line may be only that of the plaster.
    layer = (
        twin & (aside < 20 * nearest[row]) & (aside < np.maximum(nearest[row], across / 50) * 1.01)
    )
    np.maximum.at(farthest, row[layer], aside[layer])
    # Lines with a like neighbour on either side are a pattern.
    tiles = np.isfinite(nearest) & np.isclose(apart[:, 0], apart[:, 1], rtol=0.01)
    paired, thickness = np.isfinite(nearest) & ~tiles, None
    if paired.sum() > 3 and length[paired].sum() > 0.5 * length[~tiles].sum():
        thickness = (
            _between(nearest[paired], 0.4, 1)[0],
            weighted_median(farthest[paired], length[paired]),
        )

    ahead = in_line & ~tiles[row] & (shared < 1e-5 * across)
    gaps = -shared[ahead][plane.least(2 * row[ahead] + (along[ahead, 0] > 0), -shared[ahead])]
    joint = tuning.NARROWEST_GAP * thickness[0] if thickness else 0.0
    gaps = gaps[gaps > max(joint, float(np.median(length)) / 40)]
    gaps = gaps[gaps < np.median(length)]
    return thickness, gaps if len(gaps) > 0.1 * len(sample) else gaps[:0]


def _between(values: plane.Floats, low: float, high: float) -> tuple[float, float]:
    least, most = np.quantile(values, [low, high], method="nearest")
    return float(least), float(most)


def _labelled(work: Linework) -> Sizes:
    """Neighbouring names are about a room apart, and a room may state its area."""
    sizes = {}
    names = work.spots_of(names_place)
    if len(apart := _spacings(names)) > 7:
        sizes["the spacing of the names"] = _between(apart, 0.5, 0.9)
    matches = [_AREA.search(label.text) for label in work.labels]
    areas = np.array([float(match[1].replace(",", ".")) if match else 0 for match in matches])
    if len(apart := _spacings(plane.spots(work.texts[areas > 0]))) > 7:
        metre = float(np.median(apart) / np.sqrt(np.median(areas[areas > 0])))
        # A table of areas has them a line apart, and says nothing of the plan.
        if np.median(apart) > 4 * np.median(work.heights[areas > 0]):
            sizes["the stated areas"] = metre, metre
    return sizes


def _spacings(spots: plane.Shapes) -> plane.Floats:
    tree = shapely.STRtree(spots)
    found = tree.query_nearest(spots, exclusive=True, return_distance=True, all_matches=False)
    return np.asarray(found[1])


def _dimensioned(dimensions: Sequence[Dimension]) -> Sizes:
    """The length of a metre, by the dimensions that state their unit."""
    found = []
    for dimension in dimensions:
        text, metres = dimension.text.strip(), 0.0
        if match := _METRIC.fullmatch(text):
            metres = float(match[1].replace(",", ".")) * METRES_PER_UNIT[match[2]]
        elif match := _IMPERIAL.fullmatch(text):
            metres = (12 * float(match[1]) + float(match[2] or 0)) * METRES_PER_UNIT["in"]
        if 0 < metres < math.inf and 0 < dimension.measured < math.inf:
            found.append(dimension.measured / metres)
    return {"the dimensions": _between(np.array(found), 0.5, 0.5)} if found else {}

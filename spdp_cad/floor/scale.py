"""What a drawing unit is: the header, held against the sizes of the things that are drawn."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.kinds import OBSTACLES, WALLS, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.swings import find_swings
from spdp_cad.model.drawing import Dimension
from spdp_cad.units import METRES_PER_UNIT

_USUAL_UNITS = ("mm", "m", "cm", "in", "ft")
_METRIC = re.compile(r"(\d+(?:[.,]\d+)?) ?(mm|cm|m)")
_IMPERIAL = re.compile(r"(\d+)'[- ]*(\d+)?[\d/ ]*\"?")
_SAMPLE = 200
_MOST_SEGMENTS = 4000


@dataclass(frozen=True)
class Scale:
    units: str | None
    metres: float
    """The length of a drawing unit: a best guess, even where `units` is None."""
    evidence: tuple[str, ...] = ()
    """What speaks for `units` and against the header."""


def find_scale(work: Linework, header: str | None, dimensions: Sequence[Dimension]) -> Scale:
    """The unit under which things are nearest to their usual sizes. The header has a head start."""
    sizes = _sizes(work) | _dimensioned(dimensions)
    faults = {
        unit: {
            thing: _oddness(size * METRES_PER_UNIT[unit], *tuning.USUAL_SIZES[thing])
            for thing, size in sizes.items()
        }
        for unit in dict.fromkeys([*filter(None, [header]), *_USUAL_UNITS])
    }
    cost = {
        unit: sum(each.values())
        + tuning.RARE_UNITS.get(unit, 0)
        - tuning.TRUST_IN_HEADER * (unit == header)
        for unit, each in faults.items()
    }
    best, second, *_ = sorted(cost, key=cost.__getitem__)
    if best == header:
        return Scale(best, METRES_PER_UNIT[best])
    if header is None and cost[second] - cost[best] < tuning.CLEAR_LEAD:
        return Scale(None, METRES_PER_UNIT[best])
    rival = faults[header or second]
    evidence = tuple(thing for thing in sizes if faults[best][thing] < rival[thing])
    return Scale(best, METRES_PER_UNIT[best], evidence)


def _oddness(size: float, least: float, most: float, weight: float) -> float:
    """0 within the usual range, and `weight` from twice or half of it on. Then it grows slowly."""
    doublings = max(0.0, math.log2(least / size), math.log2(size / most))
    return weight * (min(doublings, 1) + 0.1 * doublings)


def _sizes(work: Linework) -> dict[str, float]:
    """The typical size of each kind of thing that the drawing shows, in its units."""
    sizes = {}
    drawn = work.of(*WALLS, *OBSTACLES, Kind.MARKING)
    segments = work.segments(drawn if drawn.any() else work.length > 0)[0]
    if not len(segments):
        return {}
    middles, weights = segments.mean(axis=1), plane.lengths(segments)
    centre = np.average(middles, weights=weights)
    across = 2 * _median(np.abs(segments - centre).max(axis=1), weights) * math.sqrt(2)
    sizes["the overall size"] = across
    radii = find_swings(work).radius
    radii = radii[(radii > across / 2000) & (radii < across / 3)]
    if len(radii) > 1:
        sizes["the door swings"] = float(np.quantile(radii, 0.6, method="higher"))
    if (work.heights > 0).any():
        sizes["the text height"] = float(np.median(work.heights[work.heights > 0]))
    rooms = work.closed & work.of(Kind.MARKING)
    if rooms.sum() > 2:
        sizes["the rooms"] = float(np.median(work.length[rooms])) / 4
    walls = work.of(Kind.WALL) if work.of(Kind.WALL).sum() > 3 else work.of(Kind.UNKNOWN)
    return sizes | _wall_sizes(work.segments(walls & ~work.dashed)[0], across)


def _wall_sizes(segments: plane.Segments, across: float) -> dict[str, float]:
    """How far long lines are from their twins, and from the next line straight ahead."""
    segments = segments[np.argsort(-plane.lengths(segments), kind="stable")[:_MOST_SEGMENTS]]
    sample = segments[:_SAMPLE]
    if len(sample) < 8:
        return {}
    length, heading = plane.lengths(sample), plane.headings(sample)
    row, other = np.nonzero(np.abs((plane.headings(segments) / heading[:, None]).imag) < 0.01)
    local = (segments[other] - sample[row, :1]) / heading[row, None]
    low, high, aside = local.real.min(axis=1), local.real.max(axis=1), np.abs(local[:, 0].imag)
    in_line = aside < 1e-5 * across
    shared = np.minimum(high, length[row]) - np.maximum(low, 0)
    twin = ~in_line & (shared > 0.3 * length[row]) & (aside < 0.12 * length[row])
    sizes, thickness = {}, 0.0
    apart = aside[twin][plane.least(row[twin], aside[twin])]
    if len(apart) > 0.5 * len(sample):
        sizes["the wall thickness"] = thickness = float(np.median(apart))
    ahead = in_line & (shared < 1e-5 * across)
    side = 2 * row[ahead] + (low[ahead] > 0)
    gaps = -shared[ahead][plane.least(side, -shared[ahead])]
    gaps = gaps[gaps > max(2.2 * thickness, 1e-3 * across)]
    if len(gaps) > max(5, 0.1 * len(sample)):
        sizes["the doorways" if len(gaps) > 30 else "the openings"] = float(np.quantile(gaps, 0.3))
    return sizes


def _dimensioned(dimensions: Sequence[Dimension]) -> dict[str, float]:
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
    return {"the dimensions": float(np.median(found))} if found else {}


def _median(values: plane.Floats, weights: plane.Floats) -> float:
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))

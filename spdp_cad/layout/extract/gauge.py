"""Measuring walls by the spacing of parallel lines."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from spdp_cad.layout.extract import segments as seg
from spdp_cad.layout.extract.sheet import Floats
from spdp_cad.units import METRES_PER_UNIT

# In metres:
_THICKNESS = (0.04, 1.0)
_USUAL_THICKNESS = 0.25
_BUILDING = (6.0, 2000.0)

_SOME = 0.1
_PROBES = 600


@dataclass(frozen=True)
class Gauge:
    """What the spacing of parallel lines says of some walls."""

    doubled: float
    """The share of the line that has a close parallel."""
    metre: float
    """In drawing units, as far as the walls can tell: the header may be wrong."""
    thickness: float
    """Of the thicker walls."""


def gauge(pieces: Floats, units: str | None) -> Gauge:
    total = np.cumsum(seg.lengths(pieces))
    spots = (np.arange(_PROBES) + 0.382) / _PROBES * total[-1]
    spots = spots[:: max(1, _PROBES // (4 * len(pieces)))]
    piece = np.searchsorted(total, spots)
    heading = seg.directions(pieces)
    origins = pieces[piece, 1] - heading[piece] * (total[piece] - spots)[:, None]
    extent = float(np.hypot(*np.ptp(np.quantile(origins, [0.02, 0.98], axis=0), axis=0)))
    reach = min(0.04 * extent, 0.6 * seg.typical_length(pieces))
    sides = seg.leftward(heading[piece])
    distance, struck = seg.first_hits(
        np.tile(origins, (2, 1)), np.concatenate([sides, -sides]), reach, pieces, 0.008 * reach
    )
    parallel = np.abs(seg.cross(np.tile(heading[piece], (2, 1)), heading[struck])) < 0.05
    spacing = np.where(parallel, distance, np.inf).reshape(2, -1).min(axis=0)
    spacing = spacing[np.isfinite(spacing)]
    metre = _metre(spacing, len(spots), extent, 1 / METRES_PER_UNIT[units] if units else None)
    walls = spacing[spacing <= _THICKNESS[1] * metre]
    if len(walls) < _SOME * len(spots):
        return Gauge(0.0, metre, _USUAL_THICKNESS * metre)
    # The widest spacings may be those of machines that stand along a wall.
    usual, thick = np.quantile(walls, [0.6, 0.92])
    return Gauge(len(walls) / len(spots), metre, float(min(thick, 2.5 * usual)))


def _metre(spacing: Floats, probes: int, extent: float, declared: float | None) -> float:
    """A unit in which both the building and its walls have a likely size, else the building."""
    units = [
        metre
        for metre in (declared, 1.0, 100.0, 1000.0)
        if metre and _BUILDING[0] <= extent / metre <= _BUILDING[1]
    ]
    for metre in units:
        fitting = (spacing >= _THICKNESS[0] * metre) & (spacing <= _THICKNESS[1] * metre)
        if fitting.sum() >= max(_SOME * probes, 0.25 * len(spacing)):
            return metre
    if units:
        return units[0]
    return float(np.median(spacing)) / _USUAL_THICKNESS if len(spacing) else extent / 50

"""How wide a plan's walls and aisles are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spdp_cad.geometry.medians import weighted_median
from spdp_cad.lanes.boundaries.refine.ridges import Ridge

# As shares of a typical department's side.
_WALL = 0.1
_OPEN_FLOOR = 1.5
_CRUMB = 0.1
_YARD = 4.0
# Where aisles are this share of the length of all gaps, the typical gap is an aisle.
_AISLED = 0.25
_BULKY = 1 / 3
# As shares of the vehicle's width.
_ROOMY, _HAIR = 0.55, 1e-4


@dataclass(frozen=True)
class GapWidths:
    size: float
    """The side of a typical department."""
    typical: float
    aisle: float
    """The typical gap that is no wall; `typical` where there is none."""
    margin: float
    """Between the outer lane and the rooms. It is 0 where most neighbours touch as drawn."""
    vehicle: float = 0.0
    """The vehicle's width, if one is given."""

    @classmethod
    def of(cls, ridges: Sequence[Ridge], size: float) -> GapWidths:
        gaps = np.array([ridge.gap for ridge in ridges])
        if not gaps.any():
            return cls(size, _WALL * size, _WALL * size, _WALL * size / 2)
        # A straight ridge overshoots its two sides by the gap, which would favour the wide ones.
        lengths = np.array([ridge.length for ridge in ridges])
        straight = np.array([ridge.joints is None for ridge in ridges])
        lengths = np.maximum(lengths - gaps * straight, lengths / 10)
        narrow = gaps <= max(_OPEN_FLOOR * size, gaps[gaps > 0].min())
        parted, aisles = narrow & (gaps > 0), narrow & (gaps > _WALL * size)
        typical = weighted_median(gaps[parted], lengths[parted])
        aisle = weighted_median(gaps[aisles], lengths[aisles]) if aisles.any() else typical
        aisled = lengths[aisles].sum() > _AISLED * lengths[narrow].sum()
        outer = aisle if aisled else weighted_median(gaps[narrow], lengths[narrow])
        return cls(size, aisle if aisled else typical, aisle, min(outer, _OPEN_FLOOR * size) / 2)

    @property
    def crumb(self) -> float:
        """An edge between two junctions that is too short to be meant."""
        return _CRUMB * self.size

    @property
    def widest(self) -> float:
        """Open floor wider than this is a yard: lanes go round it, not across."""
        return _YARD * max(self.size, self.aisle)

    def is_wall(self, gap: float) -> bool:
        return gap < min(_WALL * self.size, self.aisle / 3)

    def vehicle_needs(self, clearance: float) -> float:
        """What a lane must keep of its clearance: nothing, unless the vehicle fits it."""
        needed = (1 - _HAIR) * self.vehicle / 2
        return needed if clearance >= needed else 0.0

    def least_clearance(self, clearance: float) -> float:
        """How near to a room a lane may be moved for the sake of being straight."""
        least = max(0.4 * clearance, min(0.8 * clearance, self.aisle / 2))
        if not self.vehicle_needs(clearance):
            return clearance / 4 if self.is_wall(2 * clearance) else least
        # A vehicle that takes up much of an aisle would not get through a jog in it.
        if self.vehicle > _BULKY * self.aisle:
            least = min(least, _ROOMY * self.vehicle)
        return min(clearance, max(least, self.vehicle / 2))

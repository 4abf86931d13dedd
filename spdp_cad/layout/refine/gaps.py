"""How wide a plan's walls and aisles are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spdp_cad.layout.refine.measures import weighted_median
from spdp_cad.layout.refine.ridges import Ridge

# As shares of a typical department's side.
_WALL = 0.1
_OPEN_FLOOR = 1.5
_CRUMB = 0.1
_YARD = 4.0
# Where aisles are this share of the length of all gaps, the typical gap is an aisle.
_AISLED = 0.25


@dataclass(frozen=True)
class Gaps:
    size: float
    """The side of a typical department."""
    typical: float
    aisle: float
    """The typical gap that is no wall; `typical` where there is none."""
    margin: float
    """Between the outer lane and the rooms. It is 0 where most neighbours touch as drawn."""

    @classmethod
    def of(cls, ridges: Sequence[Ridge], size: float) -> Gaps:
        gaps = np.array([ridge.gap for ridge in ridges])
        if not gaps.any():
            return cls(size, _WALL * size, _WALL * size, _WALL * size / 2)
        # A ridge overshoots its two sides by the gap, which would favour the wide ones.
        lengths = np.array([max(ridge.length - ridge.gap, ridge.length / 10) for ridge in ridges])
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

    def least_clearance(self, clearance: float) -> float:
        """How near to a room a lane may be moved for the sake of being straight."""
        if self.is_wall(2 * clearance):
            return clearance / 4
        return max(0.4 * clearance, min(0.8 * clearance, self.aisle / 2))

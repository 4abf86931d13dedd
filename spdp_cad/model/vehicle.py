"""The vehicle that lanes are laid for."""

from __future__ import annotations

import math
from dataclasses import dataclass

SIDEWAYS = 0.3
"""The most that a load bears in a curve, in metres a second squared."""


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """A rectangle whose middle follows the lane, forwards or in reverse. Lengths are in metres."""

    name: str
    length: float
    width: float
    turn_radius: float = 0.0
    """Of the tightest curve that its middle can follow. 0 if it turns on the spot."""
    clearance: float = 0.1
    """What it keeps from all that is solid, on every side."""

    @property
    def width_needed(self) -> float:
        return self.width + 2 * self.clearance

    @property
    def spin_radius(self) -> float:
        """The free floor that it needs round its middle to face any way."""
        return math.hypot(self.length, self.width) / 2 + self.clearance

"""The axes of a plot."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from spdp_cad.export import palette
from spdp_cad.export.graphics import LineMark, Mark, Style, TextMark
from spdp_cad.export.scene.legend import round_number
from spdp_cad.export.wording import figure
from spdp_cad.model import Point

AXIS_ROOM, ROOM_BELOW = 80.0, 44.0
"""What the labels take to the left of a plot, and under it, in pixels."""


@dataclass(frozen=True)
class Axes:
    width: float
    height: float
    across: Sequence[float]
    """The ticks, of which the first and the last are the plot's edges."""
    up: Sequence[float]

    def at(self, x: float, y: float) -> Point:
        across, up = self.across, self.up
        right, high = (x - across[0]) / (across[-1] - across[0]), (y - up[0]) / (up[-1] - up[0])
        return round(right * self.width, 2), round((1 - high) * self.height, 2)

    def marks(self, across_title: str, up_title: str) -> list[Mark]:
        at, across, up = self.at, self.across, self.up
        grid = [[at(x, up[0]), at(x, up[-1])] for x in across]
        grid += [[at(across[0], y), at(across[-1], y)] for y in up]
        below, left, muted = self.height + 13, 10 - AXIS_ROOM, palette.MUTED
        return [
            LineMark(grid, Style(palette.RULE)),
            *(TextMark((figure(x),), (at(x, 0)[0], below), 12, muted, "middle") for x in across),
            *(TextMark((figure(y),), (-8, at(0, y)[1]), 12, muted, "end") for y in up),
            TextMark((across_title,), (self.width / 2, below + 22), 13, palette.INK, "middle"),
            TextMark((up_title,), (left, self.height / 2), 13, palette.INK, "middle", angle=-90),
        ]


def ticks(values: Sequence[float]) -> list[float]:
    """Round numbers from below the least value to above the greatest."""
    low, high = min(values), max(values)
    step = round_number(max(high - low, high / 20) / 3 or 1.0)
    first, last = math.ceil(low / step - 1.1), math.floor(high / step + 1.1)
    return [step * count for count in range(max(first, 0), last + 1)]

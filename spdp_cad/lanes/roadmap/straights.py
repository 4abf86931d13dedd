"""Long straight lanes: as few as take every passage."""

from __future__ import annotations

import heapq
import math
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from spdp_cad.lanes.roadmap.passages import Passages
from spdp_cad.lanes.roadmap.plane import (
    Flags,
    Indices,
    Points,
    Values,
    between_axes,
    distinct,
    dots,
    lines,
)
from spdp_cad.lanes.roadmap.space import FreeFloor

ASKEW = math.radians(12)
"""A lane takes a passage at up to this angle, so a curved corridor gets a chain of tangents."""
_IN_LINE, _TO_SPARE = 1e-6, 0.01
_TRIAL_SPACING = 4.0
"""Of the passages on one line, one is tried in every so many metres."""


@dataclass(frozen=True)
class Straights:
    """A place on one is `origin + direction * t`. The floor is free for t from `low` to `high`.

    The vehicle's middle stays half its length and the clearance short of both.
    """

    origins: Points = field(default_factory=lambda: np.zeros(0, complex))
    directions: Points = field(default_factory=lambda: np.zeros(0, complex))
    low: Values = field(default_factory=lambda: np.zeros(0))
    high: Values = field(default_factory=lambda: np.zeros(0))

    @classmethod
    def through(
        cls, space: FreeFloor, points: Points, directions: Points, most: float
    ) -> Straights:
        """One for each point, up to `most` either way. It has no length where nothing fits."""
        inside = space.contains(points)
        low, high = (
            sign * inside * space.ahead(points, sign * directions, space.half_width, most)
            for sign in (-1, 1)
        )
        return cls(points, directions, low, high)

    def __len__(self) -> int:
        return len(self.origins)

    def __getitem__(self, chosen: Flags | Indices) -> Straights:
        return Straights(*(getattr(self, each.name)[chosen] for each in fields(self)))

    def __add__(self, other: Straights) -> Straights:
        names = [each.name for each in fields(self)]
        return Straights(*(np.r_[getattr(self, name), getattr(other, name)] for name in names))

    def at(self, index: Indices | slice, t: Values) -> Points:
        return self.origins[index] + self.directions[index] * t

    def local(self, index: Indices, points: Points) -> Points:
        """Each point as t along its straight, plus i times its distance to the left."""
        return np.asarray((points - self.origins[index]) * np.conj(self.directions[index]))

    def hold(self, others: Straights) -> Flags:
        """For each of those, whether it lies on one of these."""
        middles = dots(others.at(slice(None), (others.low + others.high) / 2))
        other, own = shapely.STRtree(self.shapes).query(middles, "dwithin", _IN_LINE)
        along = between_axes(self.directions[own], others.directions[other]) < _IN_LINE
        return np.isin(np.arange(len(others)), other[along])

    def drivable(self, space: FreeFloor) -> Flags:
        return self.high - self.low > 2 * space.half_length

    @property
    def shapes(self) -> NDArray[Any]:
        return lines(self.at(slice(None), self.low), self.at(slice(None), self.high))


def between(
    space: FreeFloor, starts: Points, directions: Points, lengths: Values
) -> tuple[Flags, Straights]:
    """Straights of these lengths with room for the vehicle at both ends, and which of them fit."""
    spare = space.half_length + _TO_SPARE
    free = Straights.through(space, starts, directions, lengths.max(initial=0) + 2 * spare)
    fitting = (free.low <= -spare) & (free.high >= lengths + spare)
    return fitting, Straights(starts, directions, np.full(len(starts), -spare), lengths + spare)


def taking(
    passages: Passages, laid: Straights, space: FreeFloor, askew: float = ASKEW
) -> Straights:
    """Those laid, and more until every passage that can be is taken: the best for most first."""
    passages = passages[~taken(passages, laid, askew)]
    trials = _trials(passages, space)
    straight, passage, worth = _takings(passages, trials, askew)
    order = np.argsort(straight, kind="stable")
    bounds = np.searchsorted(straight[order], np.arange(len(trials) + 1))
    passage, worth = passage[order], worth[order]
    wanted, chosen = np.ones(len(passages), dtype=bool), []

    def rank(index: int) -> tuple[float, float, int]:
        own = slice(bounds[index], bounds[index + 1])
        gain = float(worth[own] @ wanted[passage[own]])
        return -round(gain, 6), trials.low[index] - trials.high[index], index

    waiting = sorted(map(rank, range(len(trials))))
    while waiting:
        known = heapq.heappop(waiting)
        now = rank(known[2])
        if now == known and now[0] < 0:
            chosen.append(now[2])
            wanted[passage[bounds[now[2]] : bounds[now[2] + 1]]] = False
        elif now[0] < 0:
            heapq.heappush(waiting, now)
    return laid + trials[np.array(chosen, dtype=np.intp)]


def taken(passages: Passages, straights: Straights, askew: float) -> Flags:
    return np.isin(np.arange(len(passages)), _takings(passages, straights, askew)[1])


def _trials(passages: Passages, space: FreeFloor) -> Straights:
    """The straights through the passages' middles, each once."""
    grain = 2 * passages.slack.min(initial=0.01)
    axes = passages.axes
    turned, angles = passages.middles * np.conj(axes), np.angle(axes) * 1e4
    first = distinct(angles, turned.imag / grain, turned.real / _TRIAL_SPACING)
    trials = Straights.through(space, passages.middles[first], axes[first], space.size)
    start = turned.real[first] + trials.low
    trials = trials[distinct(angles[first], turned.imag[first] / grain, start * 10)]
    return trials[trials.drivable(space)]


def _takings(
    passages: Passages, straights: Straights, askew: float
) -> tuple[Indices, Indices, Values]:
    """Each straight with each passage that it takes, and how well: 1 is down the middle."""
    across = 1j * passages.directions * passages.slack
    gates = shapely.STRtree(lines(passages.middles - across, passages.middles + across))
    straight, passage = gates.query(straights.shapes, "intersects")
    angles = between_axes(straights.directions[straight], passages.directions[passage])
    aside = np.abs(straights.local(straight, passages.middles[passage]).imag)
    worth = 1 - 0.3 * aside / passages.slack[passage] - 0.3 * angles / askew
    along = angles <= askew
    return straight[along], passage[along], worth[along]

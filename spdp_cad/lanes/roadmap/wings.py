"""The directions in which a building runs: each wing has two, at right angles."""

from __future__ import annotations

import math

import numpy as np

from spdp_cad.lanes.roadmap.plane import Nearest, Points, Values, unit, xy
from spdp_cad.lanes.roadmap.space import FreeFloor

_SAME = math.radians(2)
"""Walls that differ by less belong to one wing."""
_WING_METRES, _WING_SHARE = 40.0, 0.05
"""A direction with so much wall, or such a share of all, is a wing's."""
_LONG_SIDE = 4.0
"""A side this long has a full say. Furniture has less."""
_NEIGHBOURS, _NEIGHBOURHOOD = 40, 2.0
"""The direction at a place is that of so many metres of the nearest sides, on a grid this fine."""
_NEAR_A_WING = math.radians(8)


class Wings:
    def __init__(self, space: FreeFloor) -> None:
        steps = space.ends - space.starts
        # To the fourth power, directions at right angles to each other are one.
        fourfold, say = unit(steps) ** 4, np.minimum(np.abs(steps) / _LONG_SIDE, 1)
        self._axes = _commonest(fourfold, np.abs(steps) * say)
        points, side = space.samples(1.0)
        self._nearest, self._votes = Nearest(points), (fourfold * say**2)[side]

    def snapped(self, directions: Points, within: float = _SAME) -> Points:
        """Each direction turned onto a wing's, where one is that near."""
        turns = np.angle(self._axes * np.conj(directions[:, None] ** 4)) / 4
        turn = np.take_along_axis(turns, np.abs(turns).argmin(axis=1)[:, None], axis=1)[:, 0]
        return np.asarray(directions * np.exp(1j * np.where(np.abs(turn) <= within, turn, 0)))

    def at(self, points: Points) -> Points:
        """One of the building's directions at each point. It bends with a curved wall."""
        cells, cell_of = np.unique(np.round(points / _NEIGHBOURHOOD), return_inverse=True)
        count = min(_NEIGHBOURS, len(self._votes))
        _, near = self._nearest.tree.query(xy(cells * _NEIGHBOURHOOD), np.arange(count) + 1)
        directions = np.exp(1j * np.angle(self._votes[near].sum(axis=1)) / 4)
        return self.snapped(directions, _NEAR_A_WING)[cell_of]

    def squared(self, points: Points, directions: Points) -> Points:
        """The building's direction at each point that is nearest to the given one."""
        turns = np.angle((self.at(points) * np.conj(directions)) ** 4) / 4
        return np.asarray(directions * np.exp(1j * turns))


def _commonest(fourfold: Points, weights: Values) -> Points:
    least = min(_WING_METRES, _WING_SHARE * weights.sum())
    angles, weights = np.angle(fourfold), weights.copy()
    axes: list[complex] = []
    # Fine bins, so that a wing's direction is that of its walls and not a mean with clutter.
    bins = np.round((angles + math.pi) * 500).astype(np.intp)
    while weights.any():
        own = bins == np.bincount(bins, weights).argmax()
        axis = fourfold[np.where(own, weights, 0).argmax()]
        apart = np.abs(np.angle(fourfold * np.conj(axis))) / 4
        if axes and weights[apart <= _SAME / 4].sum() < least:
            break
        axes.append(axis)
        weights[apart <= _SAME] = 0
    return np.array(axes)

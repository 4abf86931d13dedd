"""Straight from stop to stop across open floor, at whatever angle."""

from __future__ import annotations

import numpy as np

from spdp_cad.lanes.roadmap.plane import Nearest, Points, distinct, lines, unit, xy
from spdp_cad.lanes.roadmap.space import FreeFloor
from spdp_cad.lanes.roadmap.straights import Straights, between

_NEIGHBOURS, _SECTORS = 16, 8
"""Of so many near stops, one is joined to the nearest in each of so many directions."""
_OPEN, _AT_A_STOP = 1.0, 1.5
"""A beeline keeps so far from all things, but for so much of either end."""
_SHORTEST = 4.0


def beelines(stops: Points, space: FreeFloor) -> Straights:
    if len(stops) < 2:
        return Straights()
    ranks = list(range(2, min(_NEIGHBOURS + 1, len(stops)) + 1))
    _, nearest = Nearest(stops).tree.query(xy(stops), ranks)
    one, other = np.repeat(np.arange(len(stops)), len(ranks)), np.ravel(nearest)
    offsets = stops[other] - stops[one]
    fitting, found = between(space, stops[one], unit(offsets), np.abs(offsets))
    inset = _AT_A_STOP * unit(offsets)
    fitting &= space.clear(lines(stops[one] + inset, stops[other] - inset), _OPEN)
    kept = np.flatnonzero(fitting & (np.abs(offsets) >= _SHORTEST))
    sectors = np.round(np.angle(offsets[kept]) / (2 * np.pi) * _SECTORS) % _SECTORS
    kept = kept[distinct(one[kept], sectors)]
    return found[kept[distinct(*np.sort([one[kept], other[kept]], axis=0))]]

"""Loaded trips between numbered stations, as arrays."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from spdp_cad.flow.track import Indices, Track, Values
from spdp_cad.model import Flows


class Trips:
    """Lanes are two-way, so a station is drawn to a partner by the trips of both directions.

    The partners of station s are `partner[first[s]:first[s + 1]]`, and `rate` runs alongside.
    """

    def __init__(self, flows: Flows, number: Mapping[str, int], stations: int) -> None:
        """Names may share a number. Flows of names that have none are left out."""
        self.stations = stations
        both_ways: dict[tuple[int, int], float] = {}
        for (origin, destination), rate in flows.items():
            a, b = number.get(origin), number.get(destination)
            if a is not None and b is not None and a != b and rate:
                both_ways[a, b] = both_ways[b, a] = both_ways.get((a, b), 0.0) + rate
        pairs = sorted(both_ways)
        self.station: Indices = np.array([a for a, _ in pairs], dtype=np.intp)
        self.partner: Indices = np.array([b for _, b in pairs], dtype=np.intp)
        self.rate: Values = np.array([both_ways[pair] for pair in pairs], dtype=np.float64)
        self.first: Indices = np.searchsorted(self.station, np.arange(self.stations + 1))

    def of(self, station: int) -> tuple[Indices, Values]:
        """A station's partners, and its trips with each."""
        span = slice(self.first[station], self.first[station + 1])
        return self.partner[span], self.rate[span]

    def travel(self, track: Track, spots: Indices) -> float:
        """Trips times distance, with each station at its spot."""
        return float(self.rate @ track.distance(spots[self.station], spots[self.partner])) / 2

"""What there is to carry: orders drawn at random from the flow table."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from spdp_cad.flow.transfer import itineraries
from spdp_cad.simulation.site import Scenario

HOUR = 3600.0
_DRAWN_AT_ONCE = 512

Leg = tuple[int, int, int]
"""A zone, and the numbers of the two stations between which one of its vehicles takes a load."""


@dataclass(slots=True)
class Load:
    number: int
    legs: tuple[Leg, ...]
    """Those that are still to go."""
    since: float
    """When it was ready for its present leg."""
    waited: float = 0.0


class Orders:
    def __init__(self, site: Scenario) -> None:
        flows = {pair: rate for pair, rate in sorted(site.flows.items()) if rate > 0}
        self.zones = 1 + max(post.zone for post in site.posts.values())
        named = _legs(site, list(flows), self.zones)
        self.visits: dict[str, float] = defaultdict(float)
        """Pick-ups and deliveries an hour, at the stations that have any."""
        for legs, rate in zip(named, flows.values(), strict=True):
            for name in (name for leg in legs for name in leg):
                self.visits[name] += rate
        self.used = list(self.visits)
        number = {name: index for index, name in enumerate(self.used)}
        self.journeys: list[tuple[Leg, ...]] = [
            tuple((site.posts[a].zone, number[a], number[b]) for a, b in legs) for legs in named
        ]
        self.rates = np.array(list(flows.values()))
        """Loads an hour on each journey."""
        self.per_hour = float(self.rates.sum())

    def arriving(self, random: np.random.Generator) -> Iterator[Load]:
        """A Poisson process for each flow."""
        time, number = 0.0, 0
        while True:
            gaps = random.exponential(HOUR / self.per_hour, _DRAWN_AT_ONCE)
            kinds = random.choice(len(self.rates), _DRAWN_AT_ONCE, p=self.rates / self.per_hour)
            for gap, kind in zip(gaps.tolist(), kinds.tolist(), strict=True):
                time, number = time + gap, number + 1
                yield Load(number, self.journeys[kind], time)


def _legs(site: Scenario, pairs: list[tuple[str, str]], zones: int) -> list[list[tuple[str, str]]]:
    posts = site.posts
    transfer = {(p.zone, p.transfer_to): n for n, p in posts.items() if p.transfer_to is not None}
    gaps = {(a, b): abs(posts[n].at - posts[transfer[b, a]].at) for (a, b), n in transfer.items()}
    ways, journeys = itineraries(zones, gaps), []
    for origin, destination in pairs:
        borders = pairwise(ways[posts[origin].zone][posts[destination].zone])
        sides = (transfer[side] for a, b in borders for side in ((a, b), (b, a)))
        calls = [origin, *sides, destination]
        journeys.append(list(zip(calls[::2], calls[1::2], strict=True)))
    return journeys

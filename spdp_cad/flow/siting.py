"""The sites, one from each station's list, that make loaded travel least.

This is metric labelling, which is NP-hard on trees and loops. But frontage is short beside the
line, so that most sites lose to a neighbour wherever the partners stand, and most pairs of
stations keep their order. What is left after both are used goes to an integer programme.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from spdp_cad.flow.track import Indices, Track, Values
from spdp_cad.flow.trips import Trips

_ROUNDING = 1e-12
_ROUNDS = 12


def best_sites(
    track: Track, sites: Sequence[Indices], trips: Trips, seconds_left: Callable[[], float]
) -> tuple[Indices, bool]:
    """A spot for each station, and whether they are proven best. First sites win ties."""
    slack = _ROUNDING * float(track.depth.max())
    left = _undominated(track, sites, trips, slack, seconds_left)
    spots, proven = _solve_rest(track, left, trips, slack, seconds_left)
    if not proven:
        good, _ = good_sites(track, np.concatenate(sites), _sizes(sites), trips, _ROUNDS)
        spots = min(spots, good, key=lambda each: trips.travel(track, each))
    for station, own in enumerate(sites):
        partners, rates = trips.of(station)
        first, chosen = track.distance(np.c_[[own[0], spots[station]]], spots[partners]) @ rates
        if first <= chosen + slack * rates.sum():
            spots[station] = own[0]
    return spots, proven


def good_sites(
    track: Track, sites: Indices, sizes: Indices, trips: Trips, rounds: int
) -> tuple[Indices, float]:
    """Spots and their travel, after stations have moved to suit their partners a few times.

    `sites` lists the first station's sites, then the second's; `sizes` says how many each has.
    """
    stations = np.arange(trips.stations)
    owner, starts = np.repeat(stations, sizes), np.cumsum(sizes) - sizes
    counts = np.diff(trips.first)[owner]
    entry = _ranges(trips.first[owner], counts)
    row = np.repeat(np.arange(len(sites)), counts)
    here, partner, rate = sites[row], trips.partner[entry], trips.rate[entry]
    choice, best, least = starts, starts, np.inf
    for turn in range(rounds):
        pull = np.bincount(row, rate * track.distance(here, sites[choice][partner]), len(sites))
        travel = float(pull[choice].sum()) / 2
        if travel < least:
            best, least = choice, travel
        # Two close partners that move at once swap places for ever, so they take turns.
        moves = (turn == 0) | ((stations * turn // 2 + stations + turn) % 3 > 0)
        choice = np.where(moves, np.lexsort((pull, owner))[starts], choice)
    return sites[best], least


def _undominated(
    track: Track,
    sites: Sequence[Indices],
    trips: Trips,
    slack: float,
    seconds_left: Callable[[], float],
) -> list[Indices]:
    """Drop each site that another site matches or beats wherever the partners stand."""
    left = list(sites)
    waiting = set(range(len(left)))
    while waiting and seconds_left() > 0:
        station = waiting.pop()
        own, (partners, rates) = left[station], trips.of(station)
        if len(own) == 1 or not len(partners):
            left[station] = own[:1]
            continue
        distance, starts = _distances(track, own, [left[partner] for partner in partners])
        kept = np.ones(len(own), dtype=bool)
        for site in reversed(range(len(own))):
            kept[site] = False
            least_gain = np.minimum.reduceat(distance[site] - distance[kept], starts, axis=1)
            kept[site] = not (least_gain @ rates >= -slack * rates.sum()).any()
        if not kept.all():
            left[station] = own[kept]
            waiting.update(partners.tolist())
    return left


def _solve_rest(
    track: Track,
    sites: Sequence[Indices],
    trips: Trips,
    slack: float,
    seconds_left: Callable[[], float],
) -> tuple[Indices, bool]:
    spots = np.array([own[0] for own in sites], dtype=np.intp)
    alone: dict[int, Values] = {}
    together: dict[tuple[int, int], Values] = {}
    for station in np.flatnonzero(_sizes(sites) > 1).tolist():
        if seconds_left() <= 0:
            return spots, False
        partners, rates = trips.of(station)
        distance, starts = _distances(track, sites[station], [sites[each] for each in partners])
        # Where a move changes the distance to all of a partner's sites alike, the two are free
        # of each other.
        change = distance - distance[0]
        spread = np.maximum.reduceat(change, starts, 1) - np.minimum.reduceat(change, starts, 1)
        tied = spread.max(axis=0) > slack
        alone[station] = change[:, starts[~tied]] @ rates[~tied]
        for index in np.flatnonzero(tied & (partners > station)).tolist():
            partner, start = int(partners[index]), starts[index]
            block = distance[:, start : start + len(sites[partner])]
            together[station, partner] = rates[index] * block
    choice, proven = {station: int(costs.argmin()) for station, costs in alone.items()}, True
    if together:
        from spdp_cad.flow.labelling import cheapest_labels

        coupled = {station: alone[station] for station in sorted(set(itertools.chain(*together)))}
        labels, proven = cheapest_labels(coupled, together, seconds_left)
        choice |= labels
    for station, index in choice.items():
        spots[station] = sites[station][index]
    return spots, proven


def _distances(track: Track, own: Indices, others: Sequence[Indices]) -> tuple[Values, Indices]:
    """From each own site to all sites of the others, and the column at which each other starts."""
    sizes = _sizes(others)
    return track.distance(own[:, None], np.concatenate(others)), np.cumsum(sizes) - sizes


def _sizes(sites: Sequence[Indices]) -> Indices:
    return np.array([len(own) for own in sites], dtype=np.intp)


def _ranges(starts: Indices, counts: Indices) -> Indices:
    """The ranges of so many numbers from each start, end to end."""
    return np.arange(counts.sum()) + np.repeat(starts - np.cumsum(counts) + counts, counts)

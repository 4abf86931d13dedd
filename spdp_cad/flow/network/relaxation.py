"""A lower bound on loaded travel, by Lagrangian relaxation.

Each trip takes any way that it likes, but pays a toll for each turn, and for the sites where it
starts and ends. Each junction pays back the most that one pattern of its directions lets trips
collect, and each station the most that one site does. Whatever the tolls, the balance is no more
than the travel in any network, and they are raised where trips want what they cannot all have.

Tolls on turns are much stronger than tolls on lanes, which is all that the model's own relaxation
has: a lane runs each way half the time, but a junction of three permits a turn a third of the time.
"""

from __future__ import annotations

import heapq
from typing import NamedTuple

import numpy as np

from spdp_cad.flow.network.graph import BACKWARD, BOTH, FORWARD, Arcs, Sites
from spdp_cad.flow.network.junctions import NO_ARC, Junctions
from spdp_cad.flow.network.task import OneWayTrips
from spdp_cad.solve.sweep.compiled import Flags, Floats, Ints, kernel

_SOFTNESS = 1.0
"""A pattern that pays back this many steps less than the best still has a say in the next step."""
_MEMORY = 0.9


class Relaxed(NamedTuple):
    arcs: Arcs
    sites: Sites
    junctions: Junctions
    trips: OneWayTrips
    nearest: Floats
    """From each demand's nearest site to each place."""


class Choices(NamedTuple):
    """What is still open."""

    ways: Ints
    """BOTH for a lane whose direction is not decided, and for a two-way lane."""
    sites: Flags


class Tolls(NamedTuple):
    turns: Floats
    """For each trip and turn."""
    ends: Floats
    """For each trip, its two ends, and each site of that end's demand."""
    arms: Floats
    """What a junction gets if its arm runs backward. Those of one lane add up to nothing."""
    met: Flags
    """For each trip and place, whether it may have a toll there."""


class Wishes(NamedTuple):
    """What the trips have lately asked for."""

    ways: Floats
    """For each lane and way, the rate."""
    sites: Floats
    regrets: Floats
    """For each lane and way, by how much the last bound would be higher if the lane had it."""


@kernel
def ascend(
    relaxed: Relaxed, choices: Choices, tolls: Tolls, wishes: Wishes, steps: Floats, enough: float
) -> tuple[float, float]:
    """The best bound and the last, after one change of the tolls for each step (a length)."""
    trips, junctions = relaxed.trips, relaxed.junctions
    taken = np.empty(tolls.met.shape, np.int64)
    seats = np.empty((len(trips.rate), 2), np.int64)
    scores = np.empty(junctions.pattern_starts[-1])
    best = bound = -np.inf
    for step in steps:
        softness = _SOFTNESS * step * trips.rate.mean()
        _fade(wishes)
        bound = _drive(relaxed, choices, tolls, wishes, taken, seats)
        if bound == np.inf:
            return bound, bound
        _score(junctions, choices, tolls, scores)
        if step:
            _agree(junctions, choices, tolls, scores, softness)
        for place in range(tolls.met.shape[1]):
            bound -= _most(junctions, scores, place, 0, 0)
        bound -= _seat(relaxed, choices, tolls, seats, step, softness)
        best = max(best, bound)
        if best > enough or not step:
            break
        _retoll(relaxed, tolls, scores, taken, step, softness)
    _regret(junctions, scores, wishes)
    return best, bound


@kernel
def _fade(wishes: Wishes) -> None:
    for lane in range(len(wishes.ways)):
        for way in range(BOTH + 1):
            wishes.ways[lane, way] *= _MEMORY
    for site in range(len(wishes.sites)):
        wishes.sites[site] *= _MEMORY


@kernel
def _drive(
    relaxed: Relaxed, choices: Choices, tolls: Tolls, wishes: Wishes, taken: Ints, seats: Ints
) -> float:
    """What the trips pay on their cheapest ways, whose turns and sites are noted."""
    arcs, sites, junctions, trips = relaxed.arcs, relaxed.sites, relaxed.junctions, relaxed.trips
    via, source = np.empty(len(arcs.lane), np.int64), np.empty(len(arcs.lane), np.int64)
    paid = 0.0
    for trip in range(len(trips.rate)):
        cost, turn = _cheapest(relaxed, choices, tolls, trip, via, source, seats[trip])
        if cost == np.inf:
            return np.inf
        paid += cost
        taken[trip] = -1
        while turn >= 0:
            arc = junctions.arriving[turn]
            place = arcs.head[arc] if arc != NO_ARC else arcs.tail[junctions.leaving[turn]]
            taken[trip, place], tolls.met[trip, place] = turn, True
            if arc == NO_ARC:
                break
            wishes.ways[arcs.lane[arc], arcs.needs[arc]] += trips.rate[trip]
            turn = via[arc]
        wishes.sites[sites.starts[trips.origin[trip]] + seats[trip, 0]] += trips.rate[trip]
        wishes.sites[sites.starts[trips.destination[trip]] + seats[trip, 1]] += trips.rate[trip]
    return paid


@kernel
def _cheapest(
    relaxed: Relaxed,
    choices: Choices,
    tolls: Tolls,
    trip: int,
    via: Ints,
    source: Ints,
    seats: Ints,
) -> tuple[float, int]:
    """A* from arc to arc. Gives the cost and the last turn, or -1 if the trip goes nowhere."""
    arcs, sites, junctions, trips = relaxed.arcs, relaxed.sites, relaxed.junctions, relaxed.trips
    rate, left = trips.rate[trip], relaxed.nearest[trips.destination[trip]]
    origin, goal = sites.starts[trips.origin[trip]], sites.starts[trips.destination[trip]]
    goals = sites.starts[trips.destination[trip] + 1] - goal
    reached, waiting = np.full(len(arcs.lane), np.inf), [(np.inf, 0)]
    best, last = np.inf, -1
    for start in range(sites.starts[trips.origin[trip] + 1] - origin):
        place, paid = sites.place[origin + start], tolls.ends[trip, 0, start]
        if not choices.sites[origin + start]:
            continue
        for end in range(goals):
            cost = paid + tolls.ends[trip, 1, end]
            if choices.sites[goal + end] and sites.place[goal + end] == place and cost < best:
                best, seats[0], seats[1] = cost, start, end
        for turn in range(junctions.turn_starts[place], junctions.turn_starts[place + 1]):
            arc = junctions.leaving[turn]
            if (
                junctions.arriving[turn] == NO_ARC
                and choices.ways[arcs.lane[arc]] & arcs.needs[arc]
            ):
                cost = paid + tolls.turns[trip, turn] + rate * arcs.length[arc]
                if cost < reached[arc]:
                    reached[arc], via[arc], source[arc] = cost, turn, start
                    heapq.heappush(waiting, (cost + rate * left[arcs.head[arc]], arc))
    while waiting[0][0] < best:
        hope, arc = heapq.heappop(waiting)
        if hope > reached[arc] + rate * left[arcs.head[arc]]:
            continue
        for index in range(
            junctions.turns_after.starts[arc], junctions.turns_after.starts[arc + 1]
        ):
            turn = junctions.turns_after.items[index]
            onward, paid = junctions.leaving[turn], reached[arc] + tolls.turns[trip, turn]
            for end in range(goals if onward == NO_ARC else 0):
                cost = paid + tolls.ends[trip, 1, end]
                there = choices.sites[goal + end] and sites.place[goal + end] == arcs.head[arc]
                if there and cost < best:
                    best, last, seats[0], seats[1] = cost, turn, source[arc], end
            if onward != NO_ARC and choices.ways[arcs.lane[onward]] & arcs.needs[onward]:
                cost = paid + rate * arcs.length[onward]
                if cost < reached[onward]:
                    reached[onward], via[onward], source[onward] = cost, turn, source[arc]
                    heapq.heappush(waiting, (cost + rate * left[arcs.head[onward]], onward))
    return best, last


@kernel
def _score(junctions: Junctions, choices: Choices, tolls: Tolls, scores: Floats) -> None:
    """What each pattern pays back. A trip passes a place once, so it collects one toll at most."""
    permitted, starts = junctions.permitted, junctions.pattern_starts
    for place in range(len(starts) - 1):
        for pattern in range(starts[place], starts[place + 1]):
            score, first = 0.0, junctions.arm_starts[place]
            for arm in range(first, junctions.arm_starts[place + 1]):
                backward = (pattern - starts[place]) >> (arm - first) & 1
                score += backward * tolls.arms[arm]
                if not choices.ways[junctions.arm_lane[arm]] & (BACKWARD if backward else FORWARD):
                    score = -np.inf
            scores[pattern] = score
    for trip in range(len(tolls.met)):
        own = tolls.turns[trip]
        for place in range(len(starts) - 1):
            for pattern in range(starts[place], starts[place + tolls.met[trip, place]]):
                if scores[pattern] > -np.inf:
                    most = 0.0
                    for index in range(permitted.starts[pattern], permitted.starts[pattern + 1]):
                        most = max(most, own[permitted.items[index]])
                    scores[pattern] += most


@kernel
def _most(junctions: Junctions, scores: Floats, place: int, bit: int, value: int) -> float:
    """The best score of the place's patterns in which that bit has that value."""
    first, most = junctions.pattern_starts[place], -np.inf
    for pattern in range(junctions.pattern_starts[place + 1] - first):
        if pattern & bit == value:
            most = max(most, scores[first + pattern])
    return most


@kernel
def _agree(
    junctions: Junctions, choices: Choices, tolls: Tolls, scores: Floats, softness: float
) -> None:
    """Let the junctions along each lane pay each other, until they like its directions alike."""
    arms, leaning = junctions.arms_of_lane, np.empty(len(tolls.arms))
    for lane in range(len(choices.ways)):
        own = arms.items[arms.starts[lane] : arms.starts[lane + (choices.ways[lane] == BOTH)]]
        mean = 0.0
        for arm in own:
            place = junctions.arm_place[arm]
            bit, first = 1 << (arm - junctions.arm_starts[place]), junctions.pattern_starts[place]
            tops = (
                _most(junctions, scores, place, bit, 0),
                _most(junctions, scores, place, bit, bit),
            )
            forward = backward = 0.0
            for pattern in range(junctions.pattern_starts[place + 1] - first):
                if pattern & bit:
                    backward += np.exp((scores[first + pattern] - tops[1]) / softness)
                else:
                    forward += np.exp((scores[first + pattern] - tops[0]) / softness)
            leaning[arm] = tops[1] - tops[0] + softness * np.log(backward / forward)
            mean += leaning[arm] / len(own)
        for arm in own:
            place = junctions.arm_place[arm]
            bit, first = 1 << (arm - junctions.arm_starts[place]), junctions.pattern_starts[place]
            tolls.arms[arm] += mean - leaning[arm]
            for pattern in range(junctions.pattern_starts[place + 1] - first):
                scores[first + pattern] += (mean - leaning[arm]) * (pattern & bit != 0)


@kernel
def _retoll(
    relaxed: Relaxed, tolls: Tolls, scores: Floats, taken: Ints, step: float, softness: float
) -> None:
    """Raise the tolls that were paid, and lower those that the likely patterns pay back."""
    junctions = relaxed.junctions
    permitted, starts = junctions.permitted, junctions.pattern_starts
    chances, change = np.empty(len(scores)), np.zeros(len(junctions.arriving))
    for place in range(len(starts) - 1):
        _soft_shares(scores, chances, starts[place], starts[place + 1], softness)
    for trip in range(len(tolls.met)):
        own, stride = tolls.turns[trip], step * relaxed.trips.rate[trip]
        for place in range(len(starts) - 1):
            if not tolls.met[trip, place]:
                continue
            for pattern in range(starts[place], starts[place + 1]):
                most, dearest = 0.0, -1
                last = permitted.starts[pattern + (chances[pattern] > 0)]
                for index in range(permitted.starts[pattern], last):
                    turn = permitted.items[index]
                    if own[turn] > most or (own[turn] == most and turn == taken[trip, place]):
                        most, dearest = own[turn], turn
                if dearest >= 0:
                    change[dearest] -= chances[pattern]
            tolls.met[trip, place] = False
            for turn in range(junctions.turn_starts[place], junctions.turn_starts[place + 1]):
                own[turn] = max(
                    0.0, own[turn] + stride * (change[turn] + (turn == taken[trip, place]))
                )
                change[turn] = 0.0
                tolls.met[trip, place] |= own[turn] > 0


@kernel
def _seat(
    relaxed: Relaxed, choices: Choices, tolls: Tolls, seats: Ints, step: float, softness: float
) -> float:
    """What the stations pay back. Then their tolls are changed as those of the turns are."""
    trips, starts = relaxed.trips, relaxed.sites.starts
    scores, chances, paid = np.empty(starts[-1]), np.empty(starts[-1]), 0.0
    for site in range(len(scores)):
        scores[site] = 0.0 if choices.sites[site] else -np.inf
    for trip in range(len(trips.rate)):
        for end, demand in enumerate((trips.origin[trip], trips.destination[trip])):
            for rank in range(starts[demand + 1] - starts[demand]):
                scores[starts[demand] + rank] += tolls.ends[trip, end, rank]
    for demand in range(len(starts) - 1):
        paid += _soft_shares(scores, chances, starts[demand], starts[demand + 1], softness or 1.0)
    for trip in range(len(trips.rate)):
        for end, demand in enumerate((trips.origin[trip], trips.destination[trip])):
            for rank in range(starts[demand + 1] - starts[demand]):
                change = (rank == seats[trip, end]) - chances[starts[demand] + rank]
                toll = tolls.ends[trip, end, rank] + step * trips.rate[trip] * change
                tolls.ends[trip, end, rank] = max(0.0, toll)
    return paid


@kernel
def _soft_shares(scores: Floats, shares: Floats, first: int, last: int, softness: float) -> float:
    """Share out 1 among a range, mostly to the best score, which is returned."""
    most, whole = -np.inf, 0.0
    for each in range(first, last):
        most = max(most, scores[each])
    for each in range(first, last):
        shares[each] = np.exp((scores[each] - most) / softness)
        whole += shares[each]
    for each in range(first, last):
        shares[each] /= whole
    return most


@kernel
def _regret(junctions: Junctions, scores: Floats, wishes: Wishes) -> None:
    for lane in range(len(wishes.regrets)):
        wishes.regrets[lane, FORWARD] = wishes.regrets[lane, BACKWARD] = 0.0
    for arm in range(len(junctions.arm_lane)):
        place = junctions.arm_place[arm]
        bit, most = 1 << (arm - junctions.arm_starts[place]), _most(junctions, scores, place, 0, 0)
        for way, value in ((FORWARD, 0), (BACKWARD, bit)):
            regret = most - _most(junctions, scores, place, bit, value)
            wishes.regrets[junctions.arm_lane[arm], way] += regret

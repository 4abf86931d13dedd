"""The compiled steps of the annealing: change a design, mend it, and measure it.

They share one file because numba's cache notices no edit to another.
"""

from __future__ import annotations

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spdp_cad.flow.network.graph import BOTH, CLOSED, Arcs, NetworkDesign, Sites
from spdp_cad.flow.network.task import OneWayTrips
from spdp_cad.solve.sweep.compiled import Flags, Floats, Ints, kernel

Uses = NDArray[np.uint8]
"""For each trip and lane, 1 if the trip's way takes the lane."""

# Each kind of move is made when a random share is below its number, and not below the one before.
_SEAT, _CLOSE, _RING, _TRIP = 0.2, 0.45, 0.65, 0.72
_ONE_MORE = 0.4
"""The chance that a move goes on, past a junction or to another change nearby."""
_OPEN_LANE = 0.02
"""What a lane that is there already costs a repair, as a share of its length."""


class MoveTables(NamedTuple):
    """What stays the same from move to move."""

    arcs: Arcs
    sites: Sites
    least: Floats
    prices: Floats
    trips: OneWayTrips
    lanes_fixed: bool


@kernel
def walk(
    ground: MoveTables,
    design: NetworkDesign,
    best: NetworkDesign,
    moves: int,
    temperature: float,
    seed: int,
) -> None:
    """Go on from `design`, and leave it where the walk ends. `best` becomes the best on the way."""
    np.random.seed(seed)  # This is numba's own generator, apart from numpy's.
    trips, lanes = len(ground.trips.rate), len(design.ways)
    lengths, new_lengths = np.full(trips, np.inf), np.empty(trips)
    uses, new_uses = np.zeros((trips, lanes), np.uint8), np.zeros((trips, lanes), np.uint8)
    trial = NetworkDesign(design.ways.copy(), design.seats.copy())
    redone, value, least = np.zeros(trips, np.bool_), np.inf, np.inf
    for move in range(moves + 1):
        _copy(design, trial)
        barred = _change(ground, trial) if move else -1
        if not _mend(ground, trial, barred):
            continue
        limit = value - temperature * np.log(1 - _chance())
        _doubt(ground, design, trial, lengths, uses, new_lengths, redone)
        new_value = _measure(ground, trial, new_lengths, new_uses, redone, limit)
        if new_value <= limit:
            value, lengths, new_lengths = new_value, new_lengths, lengths
            _copy(trial, design)
            for trip in range(trips):
                for lane in range(lanes if redone[trip] else 0):
                    uses[trip, lane] = new_uses[trip, lane]
            if value < least:
                least = value
                _copy(design, best)


@kernel
def _change(ground: MoveTables, design: NetworkDesign) -> int:
    """One random change, or a few near each other. Gives a lane that is to stay closed, or -1."""
    arcs, barred = ground.arcs, -1
    kind = _chance()
    if ground.lanes_fixed or (kind < _SEAT and len(ground.sites.place) > len(design.seats)):
        _reseat(ground, design)
        if ground.lanes_fixed or _chance() > _ONE_MORE:
            return barred
    arc = _any(len(arcs.lane))
    while True:
        kind = _SEAT + (1 - _SEAT) * _chance()
        if kind < _CLOSE:
            barred = arcs.lane[arc]
            design.ways[barred] = CLOSED
        elif kind < _RING:
            _direct(ground, design, arc, arcs.head[arc], arcs.tail[arc])
        elif kind < _TRIP and len(ground.trips.rate):
            trip, at = _any(len(ground.trips.rate)), ground.sites.place
            start, goal = ground.trips.origin[trip], ground.trips.destination[trip]
            _direct(ground, design, -1, at[design.seats[start]], at[design.seats[goal]])
        else:
            _direct_stretch(arcs, design.ways, arc)
        if _chance() > _ONE_MORE:
            return barred
        for _ in range(1 + _any(4)):
            first, last = (
                arcs.leaving.starts[arcs.head[arc]],
                arcs.leaving.starts[arcs.head[arc] + 1],
            )
            arc = arcs.leaving.items[first + _any(last - first)]


@kernel
def _reseat(ground: MoveTables, design: NetworkDesign) -> None:
    """Move a station, and perhaps those that stand with it."""
    sites, seats = ground.sites, design.seats
    demand = _any(len(seats))
    left = sites.place[seats[demand]]
    seats[demand] = sites.starts[demand] + _any(sites.starts[demand + 1] - sites.starts[demand])
    for other in range(len(seats) if _chance() < _ONE_MORE else 0):
        if other != demand and sites.place[seats[other]] == left:
            for site in range(sites.starts[other], sites.starts[other + 1]):
                if sites.place[site] == sites.place[seats[demand]]:
                    seats[other] = site


@kernel
def _direct(ground: MoveTables, design: NetworkDesign, arc: int, start: int, goal: int) -> None:
    """Lay the arc, and a short way from start to goal without it, whatever ran against them."""
    arcs = ground.arcs
    weights = np.empty(len(arcs.lane))
    for each in range(len(weights)):
        usable = arcs.needs[each] != BOTH and (arc < 0 or arcs.lane[each] != arcs.lane[arc])
        weights[each] = arcs.length[each] * (1 + _chance()) if usable else np.inf
    via = np.empty(len(ground.least), np.int64)
    if _search(arcs, weights, ground.least[goal], 1.0, start, goal, via) < np.inf:
        while goal != start:
            design.ways[arcs.lane[via[goal]]] = arcs.needs[via[goal]]
            goal = arcs.tail[via[goal]]
        if arc >= 0 and arcs.needs[arc] != BOTH:
            design.ways[arcs.lane[arc]] = arcs.needs[arc]


@kernel
def _direct_stretch(arcs: Arcs, ways: Ints, arc: int) -> None:
    """Lay the arc, and go on from both its ends to a junction, or past a few."""
    for onward in (True, False):
        lists, ends = (arcs.leaving, arcs.head) if onward else (arcs.entering, arcs.tail)
        here = arc
        for _ in range(len(ways) if arcs.needs[arc] != BOTH else 0):
            ways[arcs.lane[here]] = arcs.needs[here]
            choices = used = chosen = 0
            for index in range(lists.starts[ends[here]], lists.starts[ends[here] + 1]):
                each = lists.items[index]
                if arcs.needs[each] != BOTH and arcs.step[each] != arcs.step[here] ^ 1:
                    choices += 1
                    used += ways[arcs.lane[each]] != CLOSED
                    chosen = each if _any(choices) == 0 else chosen
            if not choices or (choices > 1 and used and _chance() > _ONE_MORE):
                break
            here = chosen


@kernel
def _mend(ground: MoveTables, design: NetworkDesign, barred: int) -> bool:
    """Open lanes until all seats reach each other, and close those that lead nowhere."""
    arcs, sites, ways, seats = ground.arcs, ground.sites, design.ways, design.seats
    first = _any(len(seats))
    root = sites.place[seats[first]]
    inside = _round_trips(arcs, ways, root, len(ground.least))
    for turn in range(len(seats)):
        demand = (first + turn) % len(seats)
        seat = seats[demand]
        if _is_met(ground, ways, inside, seat):
            continue
        other, apart = -1, np.inf
        for site in range(sites.starts[demand], sites.starts[demand + 1]):
            distance = ground.least[sites.place[seat], sites.place[site]]
            if distance < apart and _is_met(ground, ways, inside, site):
                other, apart = site, distance
        if other >= 0 and (ground.lanes_fixed or _chance() < 0.5):
            seats[demand] = other
            continue
        if ground.lanes_fixed:
            return False
        if barred >= 0 and sites.lane[seat] == barred:
            seat = sites.starts[demand] + _any(sites.starts[demand + 1] - sites.starts[demand])
            seats[demand] = seat
        if not _join(ground, ways, root, seat, barred):
            seats[demand] = other
            if other < 0:
                return False
        inside = _round_trips(arcs, ways, root, len(ground.least))
    for lane in range(0 if ground.lanes_fixed else len(ways)):
        ways[lane] = _driven_ways(arcs, ways, inside, lane)
    return True


@kernel
def _join(ground: MoveTables, ways: Ints, root: int, site: int, barred: int) -> bool:
    """Open a round trip from the root past the site."""
    arcs, place, lane = ground.arcs, ground.sites.place[site], ground.sites.lane[site]
    out = back = place
    if lane >= 0:
        first, last = arcs.of_lane.starts[lane], arcs.of_lane.starts[lane + 1]
        turn = _any(last - first)
        for each in range(last - first):
            arc = arcs.of_lane.items[first + (turn + each) % (last - first)]
            if ground.prices[lane, ways[lane] | arcs.needs[arc]] < np.inf:
                ways[lane] |= arcs.needs[arc]
                out, back = arcs.tail[arc], arcs.head[arc]
                break
        if not (_open(ground, ways, root, out, barred) and _open(ground, ways, back, root, barred)):
            return False
    return _open(ground, ways, root, place, barred) and _open(ground, ways, place, root, barred)


@kernel
def _open(ground: MoveTables, ways: Ints, start: int, goal: int, barred: int) -> bool:
    """Open a cheap way from start to goal."""
    arcs, prices = ground.arcs, ground.prices
    weights = np.empty(len(arcs.lane))
    for arc in range(len(weights)):
        lane = arcs.lane[arc]
        extra = prices[lane, ways[lane] | arcs.needs[arc]] - prices[lane, ways[lane]]
        weights[arc] = _OPEN_LANE * arcs.length[arc]
        if ways[lane] & arcs.needs[arc] != arcs.needs[arc]:
            weights[arc] += np.inf if lane == barred else extra * (0.5 + _chance())
    via = np.empty(len(ground.least), np.int64)
    if _search(arcs, weights, ground.least[goal], _OPEN_LANE, start, goal, via) == np.inf:
        return False
    while goal != start:
        lane = arcs.lane[via[goal]]
        ways[lane] |= arcs.needs[via[goal]]
        if prices[lane, ways[lane]] == np.inf:  # The way takes the lane there and back.
            ways[lane] = arcs.needs[via[goal]]
            return False
        goal = arcs.tail[via[goal]]
    return True


@kernel
def _is_met(ground: MoveTables, ways: Ints, inside: Flags, site: int) -> bool:
    lane = ground.sites.lane[site]
    if not inside[ground.sites.place[site]]:
        return False
    return bool(lane < 0 or _driven_ways(ground.arcs, ways, inside, lane) != CLOSED)


@kernel
def _driven_ways(arcs: Arcs, ways: Ints, inside: Flags, lane: int) -> int:
    driven = CLOSED
    for index in range(arcs.of_lane.starts[lane], arcs.of_lane.starts[lane + 1]):
        arc = arcs.of_lane.items[index]
        is_open = ways[lane] & arcs.needs[arc] == arcs.needs[arc]
        if is_open and inside[arcs.tail[arc]] and inside[arcs.head[arc]]:
            driven |= arcs.needs[arc]
    return driven


@kernel
def _round_trips(arcs: Arcs, ways: Ints, root: int, places: int) -> Flags:
    """The places that can be reached from the root, and from which it can be reached."""
    inside, waiting = np.ones(places, np.bool_), np.empty(places, np.int64)
    for onward in (True, False):
        lists, ends = (arcs.leaving, arcs.head) if onward else (arcs.entering, arcs.tail)
        seen = np.zeros(places, np.bool_)
        seen[root], waiting[0], count = True, root, 1
        while count:
            count -= 1
            place = waiting[count]
            for index in range(lists.starts[place], lists.starts[place + 1]):
                arc = lists.items[index]
                is_open = ways[arcs.lane[arc]] & arcs.needs[arc] == arcs.needs[arc]
                if is_open and inside[ends[arc]] and not seen[ends[arc]]:
                    seen[ends[arc]], waiting[count] = True, ends[arc]
                    count += 1
        inside = seen
    return inside


@kernel
def _doubt(
    ground: MoveTables,
    old: NetworkDesign,
    new: NetworkDesign,
    lengths: Floats,
    uses: Uses,
    hopes: Floats,
    redone: Flags,
) -> None:
    """Mark the trips whose way may have changed, and give each the least length to hope for."""
    arcs, trips, least, at = ground.arcs, ground.trips, ground.least, ground.sites.place
    lost = [lane for lane in range(len(old.ways)) if old.ways[lane] & ~new.ways[lane]]
    opened = [
        arc
        for arc in range(len(arcs.lane))
        if arcs.needs[arc] & ~old.ways[arcs.lane[arc]]
        and not arcs.needs[arc] & ~new.ways[arcs.lane[arc]]
    ]
    for trip in range(len(lengths)):
        origin, destination = trips.origin[trip], trips.destination[trip]
        start, goal = at[new.seats[origin]], at[new.seats[destination]]
        moved = start != at[old.seats[origin]] or goal != at[old.seats[destination]]
        hope = least[start, goal] if moved or lengths[trip] == np.inf else lengths[trip]
        for arc in opened:
            through = least[start, arcs.tail[arc]] + arcs.length[arc] + least[goal, arcs.head[arc]]
            hope = min(hope, through)
        hopes[trip], redone[trip] = hope, moved or hope < lengths[trip]
        for lane in lost:
            redone[trip] |= uses[trip, lane] != 0


@kernel
def _measure(
    ground: MoveTables,
    design: NetworkDesign,
    lengths: Floats,
    uses: Uses,
    redone: Flags,
    limit: float,
) -> float:
    """The design's value, or any above the limit as soon as it is sure to be."""
    arcs, trips, ways, at = ground.arcs, ground.trips, design.ways, ground.sites.place
    value, weights = 0.0, np.empty(len(arcs.lane))
    for lane in range(len(ways)):
        value += ground.prices[lane, ways[lane]]
    for trip in range(len(lengths)):
        value += trips.rate[trip] * lengths[trip]
    for arc in range(len(weights)):
        weights[arc] = np.inf if arcs.needs[arc] & ~ways[arcs.lane[arc]] else arcs.length[arc]
    via = np.empty(len(ground.least), np.int64)
    for trip in range(len(lengths)):
        if redone[trip] and value <= limit:
            start = at[design.seats[trips.origin[trip]]]
            goal = at[design.seats[trips.destination[trip]]]
            length = _search(arcs, weights, ground.least[goal], 1.0, start, goal, via)
            if length == np.inf:
                return np.inf
            value += trips.rate[trip] * (length - lengths[trip])
            lengths[trip], uses[trip] = length, 0
            while goal != start:
                uses[trip, arcs.lane[via[goal]]] = 1
                goal = arcs.tail[via[goal]]
    return value


@kernel
def _search(
    arcs: Arcs, weights: Floats, left: Floats, share: float, start: int, goal: int, via: Ints
) -> float:
    """A*: no way on from a place weighs less than `share` of `left`. `via` gets the arcs taken."""
    reached = np.full(len(left), np.inf)
    reached[start] = 0.0
    waiting = [(share * left[start], start)]
    while waiting:
        hope, place = heapq.heappop(waiting)
        if place == goal:
            break
        if hope > reached[place] + share * left[place]:
            continue
        for index in range(arcs.leaving.starts[place], arcs.leaving.starts[place + 1]):
            arc = arcs.leaving.items[index]
            head, length = arcs.head[arc], reached[place] + weights[arc]
            if length < reached[head]:
                reached[head], via[head] = length, arc
                heapq.heappush(waiting, (length + share * left[head], head))
    return float(reached[goal])


@kernel
def _copy(source: NetworkDesign, target: NetworkDesign) -> None:
    for lane in range(len(source.ways)):
        target.ways[lane] = source.ways[lane]
    for demand in range(len(source.seats)):
        target.seats[demand] = source.seats[demand]


@kernel
def _chance() -> float:
    return np.random.random()


@kernel
def _any(count: int) -> int:
    return int(_chance() * count)

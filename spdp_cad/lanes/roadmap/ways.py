"""Cheapest ways over the tracks."""

from __future__ import annotations

import heapq
import math
from collections.abc import Collection, Iterable, Iterator

import numpy as np

from spdp_cad.lanes.roadmap.plane import Values
from spdp_cad.lanes.roadmap.stop_places import JUNCTION_AT_A_STOP
from spdp_cad.lanes.roadmap.tracks import Tracks


class TrackMoves:
    """The moves out of each state: from `first[state]` up to `first[state + 1]`.

    Move e takes edge e from its tail, and move e + edges from its head. Plain lists, since the
    searches read one item at a time.
    """

    def __init__(self, tracks: Tracks, forth: Values, back: Values) -> None:
        """A move with an infinite cost is left out."""
        tails, heads = tracks.move_ends()
        costs = np.r_[forth, back]
        order = np.argsort(tails, kind="stable")
        order = order[np.isfinite(costs[order])]
        states = np.arange(2 * len(tracks.points) + 1)
        self.first: list[int] = np.searchsorted(tails[order], states).tolist()
        self.tail: list[int] = tails[order].tolist()
        self.head: list[int] = heads[order].tolist()
        self.cost: list[float] = costs[order].tolist()
        self.edge: list[int] = (order % len(tracks.tails)).tolist()


class WaySearch:
    """Dijkstra's search, to which more sources can be added while it runs."""

    def __init__(
        self, moves: TrackMoves, sources: Iterable[int], barred: Collection[int] = ()
    ) -> None:
        self._moves, self._barred = moves, barred
        self.costs: dict[int, float] = {}
        self._last_move: dict[int, int] = {}
        self._tolled: set[int] = set()
        self._waiting: list[tuple[float, int]] = []
        self.start_at(sources)

    def start_at(self, states: Iterable[int]) -> None:
        for state in states:
            self.costs[state] = 0.0
            self._last_move.pop(state, None)
            heapq.heappush(self._waiting, (0.0, state))

    def keep_off(self, vertices: Iterable[int]) -> None:
        """Leaving them now costs as much as a junction at a stop. Ways that did are sought anew."""
        first, head = self._moves.first, self._moves.head
        new = set(vertices) - self._tolled
        self._tolled |= new
        waiting, lost = both_ways(new), []
        while waiting:
            state = waiting.pop()
            for move in range(first[state], first[state + 1]):
                if self._last_move.get(onward := head[move]) == move:
                    del self.costs[onward], self._last_move[onward]
                    waiting.append(onward)
                    lost.append(onward)
        # The moves into a state are those out of its opposite, reversed.
        around = {head[move] ^ 1 for s in lost for move in range(first[s ^ 1], first[(s ^ 1) + 1])}
        self.wait_at(around & self.costs.keys())

    def wait_at(self, states: Iterable[int]) -> None:
        """Have states that were reached before come again."""
        for state in states:
            heapq.heappush(self._waiting, (self.costs[state], state))

    def reached(self, most: float = math.inf) -> Iterator[int]:
        """The states, cheapest first. One comes again if a new source has made it cheaper."""
        first, head, price = self._moves.first, self._moves.head, self._moves.cost
        costs, waiting, barred, tolled = self.costs, self._waiting, self._barred, self._tolled
        while waiting and waiting[0][0] <= most:
            cost, state = heapq.heappop(waiting)
            if cost != costs.get(state):
                continue
            if state >> 1 in tolled:
                cost += JUNCTION_AT_A_STOP
            for move in range(first[state], first[state + 1]):
                onward, total = head[move], cost + price[move]
                if total < costs.get(onward, math.inf) and onward >> 1 not in barred:
                    costs[onward], self._last_move[onward] = total, move
                    heapq.heappush(waiting, (total, onward))
            yield state

    def before(self, state: int) -> int | None:
        """The state from which the cheapest way comes. None for a source."""
        move = self._last_move.get(state)
        return None if move is None else self._moves.tail[move]

    def way_to(self, state: int) -> tuple[list[int], list[int]]:
        """The states from there back to a source, and the edges between them."""
        states, edges = [state], []
        while (move := self._last_move.get(states[-1])) is not None:
            states.append(self._moves.tail[move])
            edges.append(self._moves.edge[move])
        return states, edges


def both_ways(vertices: Iterable[int]) -> list[int]:
    return [2 * vertex + rising for vertex in vertices for rising in (0, 1)]

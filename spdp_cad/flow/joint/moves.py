"""Random changes that keep a line's shape.

A change adds an *ear*, a walk along unused edges, and drops the old edges that it displaces. That
may cut the line or lose a department, so more ears follow from the loose ends, as in Lin and
Kernighan's chains, until some piece is a valid line again.
"""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Iterable

from spdp_cad.flow.joint.design import JointDesign

_MOST_EARS = 8
_FROM_AN_END = 0.3
_STOP_AT_A_JUNCTION = 0.15
_TRIM = 0.8


class DraftLine:
    """A line being changed: its edges at each node, and how many of them serve each station."""

    def __init__(self, design: JointDesign, edges: Iterable[int]) -> None:
        self._design = design
        self._ends = [(edge.u, edge.v) for edge in design.problem.edges]
        self._serves = [sorted(design.served_by(index)) for index in range(len(self._ends))]
        self.edges: set[int] = set()
        self._at: dict[int, list[int]] = {}
        self._leaves: set[int] = set()
        self._service: Counter[int] = Counter()
        self._unserved = set(range(design.trips.stations))
        self.become(edges)

    def become(self, edges: Iterable[int]) -> None:
        for index in sorted(self.edges.symmetric_difference(edges)):
            self._toggle(index)

    def change(self, rng: random.Random) -> bool:
        """Try a change. If False, what is left is no valid line."""
        from_an_end = self._leaves and rng.random() < _FROM_AN_END
        starts = sorted(self._leaves) if from_an_end else list(self._at)
        for _ in range(_MOST_EARS):
            before = set(self._leaves)
            end = self._add_ear(rng.choice(starts), rng) if starts else None
            if end is None:
                return False
            if self._settle(end, rng):
                self._trim(rng)
                return bool(self.edges) and self._has_its_ends()
            starts = self._places_to_mend(before, rng)
        return False

    def _add_ear(self, start: int, rng: random.Random) -> int | None:
        """Wander off the line, mostly until it is met again. Gives the ear's other end."""
        shape = self._design.problem.shape
        ear: list[int] = []
        node, met = start, False
        while not met:
            ways = [way for way in self._design.exits[node] if way[0] not in self.edges]
            may_stop = ear and shape != "loop" and len(ways) > 1
            if not ways or (may_stop and rng.random() < _STOP_AT_A_JUNCTION):
                break
            index, node = rng.choice(ways)
            met = node in self._at
            ear.append(index)
            self._toggle(index)
        for junction in (start, node) if shape != "tree" else ():
            while len(self._at.get(junction, ())) > 2:
                old = [index for index in self._at[junction] if index not in ear]
                self._drop_to_next_junction(junction, rng.choice(old or self._at[junction]))
        return node if ear and node in self._at else None

    def _drop_to_next_junction(self, node: int, index: int) -> None:
        """No ear can start from a mere corner, so a loose end there would be a dead end."""
        self._toggle(index)
        node = sum(self._ends[index]) - node
        if node in self._leaves and len(self._design.exits[node]) == 2:
            self._drop_to_next_junction(node, self._at[node][0])

    def _settle(self, node: int, rng: random.Random) -> bool:
        """Become the line of the right shape through this node, if that serves all."""
        shape, was = self._design.problem.shape, set(self.edges)
        if shape == "tree":
            self._open_ring(rng)
            return not self._unserved
        if self._unserved:
            return False
        self.become(self._piece_with(node))
        if shape == "loop":
            self.become(self._ring())
        elif not self._unserved:
            self._open_ring(rng)
        if self._unserved:
            self.become(was)
            return False
        return True

    def _open_ring(self, rng: random.Random) -> None:
        if ring := self._ring():
            self._toggle(rng.choice(sorted(ring)))

    def _places_to_mend(self, old_leaves: set[int], rng: random.Random) -> list[int]:
        loose = sorted(self._leaves - old_leaves)
        if not self._unserved or (loose and self._design.problem.shape != "tree"):
            return loose or sorted(self._leaves) or list(self._at)
        demand = self._design.problem.demands[rng.choice(sorted(self._unserved))]
        corners = demand.nodes.union(*(self._ends[index] for index in demand.edges))
        return [node for node in sorted(corners) if node in self._at] or sorted(self._leaves)

    def _piece_with(self, node: int) -> set[int]:
        """Of a line with no branches."""
        piece: set[int] = set()
        for index in self._at[node]:
            here = node
            while index not in piece:
                piece.add(index)
                here = sum(self._ends[index]) - here
                if len(self._at[here]) == 2:
                    index = sum(self._at[here]) - index
        return piece

    def _ring(self) -> set[int]:
        """What is left when loose ends are taken off again and again."""
        ring = set(self.edges)
        for node in self._leaves:
            while len(left := ring.intersection(self._at[node])) == 1:
                ring -= left
                node = sum(self._ends[left.pop()]) - node
        return ring

    def _trim(self, rng: random.Random) -> None:
        """Mostly take off the ends that serve nobody alone. Some hold a better station."""
        problem = self._design.problem
        fixed = [nodes for nodes in (problem.start, problem.end) if nodes is not None]
        for node in rng.sample(sorted(self._leaves), len(self._leaves)):
            while node in self._leaves:
                index = self._at[node][0]
                inner = sum(self._ends[index]) - node
                needed = any(self._service[station] == 1 for station in self._serves[index])
                pinned = any(node in nodes and inner not in nodes for nodes in fixed)
                if needed or pinned or rng.random() > self._trim_chance():
                    break
                self._toggle(index)
                node = inner

    def _trim_chance(self) -> float:
        return math.pow(_TRIM, max(1, len(self._leaves) / 4))

    def _has_its_ends(self) -> bool:
        start, end = self._design.problem.start, self._design.problem.end
        if start is None and end is None:
            return True
        one, other = self._leaves
        return any(
            (start is None or first in start) and (end is None or last in end)
            for first, last in ((one, other), (other, one))
        )

    def _toggle(self, index: int) -> None:
        adding = index not in self.edges
        self.edges ^= {index}
        for node in self._ends[index]:
            own = self._at.setdefault(node, [])
            (own.append if adding else own.remove)(index)
            (self._leaves.add if len(own) == 1 else self._leaves.discard)(node)
            if not own:
                del self._at[node]
        for station in self._serves[index]:
            self._service[station] += 1 if adding else -1
            (self._unserved.discard if self._service[station] else self._unserved.add)(station)

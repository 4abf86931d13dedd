"""What each node's moves ask of a state, and what they make of it.

A state's key is one integer. From the lowest bit it has a label of four bits for each frontier
slot, a bit for each end of a path that is placed, and a bit for each open demand that is met.
"""

from __future__ import annotations

import collections
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from spdp_cad.model import Problem
from spdp_cad.solve.sweep.small.ties import nudged_costs

LABEL_BITS = 4
_KEY_BITS = 63


class KeyMove(NamedTuple):
    """A set of slots is written as the lowest bit of each one's label."""

    edges: tuple[int, ...]
    cost: float
    tested: int
    expected: int
    """It fits a state if, of the `tested` slots and ends, just these are in use."""
    leaving: int
    """The slots of the edges that it leads on by."""
    marks: int
    """The end that it places and the demands that it meets."""


class Step(NamedTuple):
    arriving: list[int]
    """The lowest bit of each slot whose edge ends at this node."""
    moves: list[KeyMove]
    """The first passes the node by."""
    closing: dict[int, float]
    """By its bit, the penalty of each demand that no later step can meet."""
    still_open: dict[int, float]
    unopened: float
    """The penalties of the demands that only later steps can meet."""


class Span(NamedTuple):
    first: int
    last: int


class Steps:
    """A problem laid out in an order of its nodes."""

    def __init__(self, problem: Problem, order: Sequence[int]) -> None:
        self.problem, self._order, self._costs = problem, order, nudged_costs(problem)
        step = {node: at for at, node in enumerate(order)}
        # An edge is decided at its first node. Its slot is free again for the edges of its last.
        self._edge_spans = [Span(*sorted((step[e.u], step[e.v]))) for e in problem.edges]
        edge_slots = _slots([Span(first, last - 1) for first, last in self._edge_spans])
        self.width = max(edge_slots, default=-1) + 1
        self._edge_bits = [1 << LABEL_BITS * slot for slot in edge_slots]
        self._start, self._end = 1 << LABEL_BITS * self.width, 2 << LABEL_BITS * self.width
        self.ends = self._start | self._end

        # A demand with no way to meet it is the same loss to every line, or leaves none.
        demands = [demand for demand in problem.demands if demand.edges or demand.nodes]
        self.hopeless = any(
            not (each.edges or each.nodes or (problem.partial and each.department))
            for each in problem.demands
        )
        dear = 2 * sum(self._costs) or 1.0
        self._penalties = [dear if problem.partial and d.department else math.inf for d in demands]
        chances = (
            [self._edge_spans[edge].first for edge in d.edges] + [step[node] for node in d.nodes]
            for d in demands
        )
        self._demand_spans = [Span(min(steps), max(steps)) for steps in chances]
        self._demand_bits = [2 * self._end << slot for slot in _slots(self._demand_spans)]
        self.fit_a_key = max(self._demand_bits, default=self._end).bit_length() <= _KEY_BITS

        self._demands = demands
        self._edge_marks = self._marks(demand.edges for demand in demands)
        self._node_marks = self._marks(demand.nodes for demand in demands)

    def penalty_at(self, node: int) -> float:
        """Of the line that is this node alone."""
        pairs = zip(self._demands, self._penalties, strict=True)
        return sum(penalty for demand, penalty in pairs if node not in demand.nodes)

    def __iter__(self) -> Iterator[Step]:
        arriving, leaving = collections.defaultdict(list), collections.defaultdict(list)
        for edge, (first, last) in enumerate(self._edge_spans):
            leaving[first].append(edge)
            arriving[last].append(edge)
        demands = list(zip(self._demand_spans, self._demand_bits, self._penalties, strict=True))
        for at, node in enumerate(self._order):
            yield Step(
                [self._edge_bits[edge] for edge in arriving[at]],
                list(self._moves(node, arriving[at], leaving[at])),
                {bit: penalty for (_, last), bit, penalty in demands if last == at},
                {bit: penalty for (first, last), bit, penalty in demands if first <= at < last},
                sum(penalty for (first, _), _, penalty in demands if first > at),
            )

    def _marks(self, sites: Iterable[frozenset[int]]) -> dict[int, int]:
        marks: dict[int, int] = collections.defaultdict(int)
        for places, bit in zip(sites, self._demand_bits, strict=True):
            for place in places:
                marks[place] |= bit
        return marks

    def _moves(self, node: int, arriving: list[int], leaving: list[int]) -> Iterator[KeyMove]:
        slots = sum(self._edge_bits[edge] for edge in arriving)
        yield KeyMove((), 0.0, slots, 0, 0, 0)
        edges = arriving + leaving
        counts = {"path": (1, 2), "loop": (2,)}.get(self.problem.shape, range(1, len(edges) + 1))
        for legs in itertools.chain(*(itertools.combinations(edges, count) for count in counts)):
            cost, back, onward, marks = 0.0, 0, 0, self._node_marks[node]
            for edge in legs:
                if edge in arriving:
                    back |= self._edge_bits[edge]
                else:
                    cost += self._costs[edge]
                    onward |= self._edge_bits[edge]
                    marks |= self._edge_marks[edge]
            is_end = self.problem.shape == "path" and len(legs) == 1
            for tested, expected, end in self._ends_at(node) if is_end else [(0, 0, 0)]:
                yield KeyMove(legs, cost, slots | tested, back | expected, onward, marks | end)

    def _ends_at(self, node: int) -> list[tuple[int, int, int]]:
        """For each way to end a path here: the ends tested, those expected, and the one placed."""
        start, end = self.problem.start, self.problem.end
        if start is None and end is None:
            # The start comes first, so that no path is found once in each direction.
            return [(self.ends, 0, self._start), (self.ends, self._start, self._end)]
        ways = ((start, self._start), (end, self._end))
        return [(bit, 0, bit) for nodes, bit in ways if nodes is None or node in nodes]


def _slots(spans: Sequence[Span]) -> list[int]:
    """The lowest slot for each span of steps that no overlapping span has."""
    slots, free_from = [0] * len(spans), [0] * len(spans)
    for index in sorted(range(len(spans)), key=spans.__getitem__):
        while free_from[slots[index]] > spans[index].first:
            slots[index] += 1
        free_from[slots[index]] = spans[index].last + 1
    return slots

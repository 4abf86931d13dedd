"""A problem as arrays, and a line in it."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from spdp_cad.model import Problem
from spdp_cad.settings import Shape
from spdp_cad.solve.sweep.compiled import Flags, Floats, Ints, Lists, kernel, starts_of

# Costs closer than this share of the total are equal: far above rounding, far below any drawing.
_PRECISION = 1e-10


class Line(NamedTuple):
    """Edges, and a node among theirs: the whole line where there is no edge."""

    edges: Ints
    node: int
    value: float
    """The cost of the edges plus the penalty of each demand left unmet."""


@dataclass(frozen=True, eq=False)
class ProblemArrays:
    """The whole problem, or one window of it."""

    shape: Shape
    points: Floats
    tails: Ints
    heads: Ints
    cost: Floats
    demand_edges: Lists
    demand_nodes: Lists
    penalty: Floats
    """The price of leaving each demand unmet; infinite where it must be met."""
    terminals: tuple[Flags, Flags] | None = None
    """The nodes where a path may start and those where it may end, if not everywhere."""

    @classmethod
    def of(cls, problem: Problem) -> ProblemArrays:
        count = len(problem.nodes)
        cost = np.array([edge.cost for edge in problem.edges], np.float64)
        optional = [problem.partial and demand.department for demand in problem.demands]
        terminals = None
        if problem.start is not None or problem.end is not None:
            terminals = _flags(problem.start, count), _flags(problem.end, count)
        points = np.fromiter(itertools.chain.from_iterable(problem.nodes), float).reshape(-1, 2)
        return cls(
            problem.shape,
            points - points[:1],
            np.array([edge.u for edge in problem.edges], np.int64),
            np.array([edge.v for edge in problem.edges], np.int64),
            cost,
            _lists([demand.edges for demand in problem.demands]),
            _lists([demand.nodes for demand in problem.demands]),
            np.where(optional, prohibitive(cost), np.inf),
            terminals,
        )

    @property
    def size(self) -> int:
        return len(self.points)

    @cached_property
    def incident(self) -> Lists:
        """Each node's edges."""
        edges = np.arange(len(self.cost))
        ends = np.concatenate([self.tails, self.heads])
        return Lists.grouped(ends, np.concatenate([edges, edges]), self.size)

    @cached_property
    def neighbours(self) -> Lists:
        """The far node of each edge in `incident`."""
        starts, edges = self.incident
        return Lists(starts, self.tails[edges] + self.heads[edges] - self.incident.owners())

    @cached_property
    def sites(self) -> Lists:
        """For each demand, the nodes that meet it or end an edge that does."""
        edges, owners = self.demand_edges.items, self.demand_edges.owners()
        pairs = distinct(
            np.concatenate([owners, owners, self.demand_nodes.owners()]) * self.size
            + np.concatenate([self.tails[edges], self.heads[edges], self.demand_nodes.items])
        )
        return Lists(starts_of(pairs // self.size, len(self.penalty)), pairs % self.size)

    @cached_property
    def forced(self) -> Flags:
        """The edges that are the only way to meet a demand that must be met."""
        single = (self.demand_edges.sizes() == 1) & (self.demand_nodes.sizes() == 0)
        starts = self.demand_edges.starts[:-1][single & np.isinf(self.penalty)]
        return marked(self.demand_edges.items[starts], len(self.cost))

    @cached_property
    def ceiling(self) -> float:
        """More than the value of any line."""
        return prohibitive(self.cost) + float(self.penalty[np.isfinite(self.penalty)].sum())

    @cached_property
    def tolerance(self) -> float:
        return _PRECISION * prohibitive(self.cost) + 1e-14 * self.ceiling

    @cached_property
    def grain(self) -> float:
        """A whole number that divides every value exactly, or 0."""
        values = np.concatenate([self.cost, self.penalty[np.isfinite(self.penalty)]])
        if self.ceiling > 2**50 or (values != np.rint(values)).any():
            return 0.0
        return float(np.gcd.reduce(values.astype(np.int64)))

    @property
    def least_gain(self) -> float:
        """A line that is better than another is better by at least this."""
        return max(self.grain - self.tolerance, self.tolerance)

    def unbeatable(self, value: float, bound: float) -> bool:
        """Whether the bound leaves no room for a line better than `value`."""
        return bound > value - self.least_gain

    def rounded_up(self, bound: float) -> float:
        """A lower bound, made safe from rounding and raised to the next possible value."""
        safe = max(0.0, bound - self.tolerance / 2)
        return math.ceil(safe / self.grain) * self.grain if self.grain else safe

    @cached_property
    def _within_reach(self) -> Flags:
        return self.sites.sizes() > 0

    def can_harden(self, line: Line) -> bool:
        """Whether the line shows that no demand with an edge or node need go unmet."""
        if np.isinf(self.penalty[self._within_reach]).all():
            return False
        return not self.unmet(line.edges, line.node)[self._within_reach].any()

    def hardened(self) -> ProblemArrays:
        """The network in which those demands must be met, and the others count for nothing."""
        return dataclasses.replace(self, penalty=np.where(self._within_reach, np.inf, 0.0))

    def visited(self, edges: Ints, node: int) -> Flags:
        visited = np.zeros(self.size, np.bool_)
        visited[self.tails[edges]] = visited[self.heads[edges]] = visited[node] = True
        return visited

    def met(self, used: Flags, visited: Flags) -> Flags:
        """The demands that these edges and nodes meet."""
        met = np.zeros(len(self.penalty), np.bool_)
        met[self.demand_edges.owners()[used[self.demand_edges.items]]] = True
        met[self.demand_nodes.owners()[visited[self.demand_nodes.items]]] = True
        return met

    def unmet(self, edges: Ints, node: int) -> Flags:
        return ~self.met(marked(edges, len(self.cost)), self.visited(edges, node))

    def line(self, edges: Ints, node: int) -> Line:
        node = int(self.tails[edges[0]]) if len(edges) else node
        value = self.cost[edges].sum() + self.penalty[self.unmet(edges, node)].sum()
        return Line(edges, node, float(value))


def prohibitive(cost: Floats) -> float:
    """More than all edges cost together."""
    return 2 * float(cost.sum()) or 1.0


def distinct(numbers: Ints) -> Ints:
    """Like np.unique, and several times as fast on a few thousand."""
    numbers = np.sort(numbers)
    first = np.ones(len(numbers), np.bool_)
    first[1:] = numbers[1:] != numbers[:-1]
    return numbers[first]


def random_names(count: int) -> Ints:
    """A number for each item, such that the exclusive or of a set's numbers names the set."""
    return _random_numbers(count.bit_length())[:count]


@cache
def _random_numbers(bits: int) -> Ints:
    return np.random.default_rng(0).integers(1, 2**62, 1 << bits)


def marked(indices: Ints, count: int) -> Flags:
    flags = np.zeros(count, np.bool_)
    flags[indices] = True
    return flags


@kernel
def components(count: int, tails: Ints, heads: Ints) -> Ints:
    """For each node, the least node that these edges connect it to."""
    root = np.empty(count, np.int64)
    for node in range(count):
        root[node] = node
    for edge in range(len(tails)):
        a, b = tails[edge], heads[edge]
        while root[a] != a:
            root[a] = root[root[a]]
            a = root[a]
        while root[b] != b:
            root[b] = root[root[b]]
            b = root[b]
        root[max(a, b)] = min(a, b)
    for node in range(count):
        root[node] = root[root[node]]
    return root


def _flags(nodes: frozenset[int] | None, count: int) -> Flags:
    if nodes is None:
        return np.ones(count, np.bool_)
    return marked(np.array(list(nodes), np.int64), count)


def _lists(sets: Sequence[Collection[int]]) -> Lists:
    starts = np.array([0, *itertools.accumulate(map(len, sets))], np.int64)
    return Lists(starts, np.fromiter(itertools.chain.from_iterable(map(sorted, sets)), np.int64))

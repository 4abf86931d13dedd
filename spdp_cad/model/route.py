"""A solution laid out on the floor."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from spdp_cad.model.drawing import Polyline
from spdp_cad.model.problem import Problem, Solution

Step = tuple[int, bool]
"""An edge's index, and whether it is travelled from u to v."""


@dataclass(frozen=True)
class Route:
    """One connected guide line. A plan has one, or one for each zone."""

    problem: Problem
    solution: Solution

    @cached_property
    def length(self) -> float:
        return math.fsum(self.problem.edges[index].length for index in self.solution.edges)

    @cached_property
    def cost(self) -> float:
        return math.fsum(self.problem.edges[index].cost for index in self.solution.edges)

    @cached_property
    def nodes(self) -> frozenset[int]:
        if not self.solution.edges and self.solution.node is not None:
            return frozenset({self.solution.node})
        return frozenset(self._exits)

    @cached_property
    def served(self) -> tuple[str, ...]:
        """The departments whose demand the line meets."""
        edges = frozenset(self.solution.edges)
        return tuple(
            demand.name
            for demand in self.problem.demands
            if demand.department and (demand.edges & edges or demand.nodes & self.nodes)
        )

    @cached_property
    def runs(self) -> tuple[tuple[Step, ...], ...]:
        """The edges in driving order, cut at branches. A path or a loop is one run.

        A run is two-way throughout, or one-way throughout and in its direction of travel.
        """
        exits = self._exits
        stops = [node for node in exits if not self._runs_through(node)] or list(exits)
        stops.sort(key=lambda node: (self._rank_as_start(node), self.problem.nodes[node]))
        unused = set(self.solution.edges)
        runs = []
        for stop in stops:
            for first in exits[stop]:
                if first in unused and self._way(first, stop) >= 0:
                    runs.append(self._follow(stop, first, unused))
        return tuple(runs)

    @cached_property
    def polylines(self) -> tuple[Polyline, ...]:
        """One for each run. A loop repeats its first point, and so does a line of one node."""
        if not self.solution.edges:
            return tuple((self.problem.nodes[node],) * 2 for node in self.nodes)
        return tuple(self._points(run) for run in self.runs)

    @cached_property
    def one_way(self) -> tuple[bool, ...]:
        """For each of `polylines`, whether it is driven only from its first point to its last."""
        directed = self.solution.forward | self.solution.backward
        return tuple(run[0][0] in directed for run in self.runs) or (False,) * len(self.polylines)

    @cached_property
    def arcs(self) -> tuple[Polyline, ...]:
        """The runs in their direction of travel. One that is two-way is here in both."""
        return tuple(
            arc
            for line, one_way in zip(self.polylines, self.one_way, strict=True)
            for arc in ((line,) if one_way or not self.runs else (line, line[::-1]))
        )

    @cached_property
    def _exits(self) -> dict[int, list[int]]:
        exits = defaultdict(list)
        for index in sorted(self.solution.edges):
            exits[self.problem.edges[index].u].append(index)
            exits[self.problem.edges[index].v].append(index)
        return dict(exits)

    def _way(self, index: int, node: int) -> int:
        """1 for a one-way edge that leaves the node, -1 for one that enters it, 0 if two-way."""
        way = (index in self.solution.forward) - (index in self.solution.backward)
        return way if self.problem.edges[index].u == node else -way

    def _runs_through(self, node: int) -> bool:
        exits = self._exits[node]
        return len(exits) == 2 and not sum(self._way(index, node) for index in exits)

    def _rank_as_start(self, node: int) -> int:
        return (node in (self.problem.end or ())) - (node in (self.problem.start or ()))

    def _follow(self, node: int, index: int, unused: set[int]) -> tuple[Step, ...]:
        steps = []
        while index in unused:
            unused.remove(index)
            edge = self.problem.edges[index]
            steps.append((index, edge.u == node))
            node = edge.v if edge.u == node else edge.u
            if self._runs_through(node):
                index = sum(self._exits[node]) - index
        return tuple(steps)

    def _points(self, run: tuple[Step, ...]) -> Polyline:
        points: list[tuple[float, float]] = []
        for index, forward in run:
            edge = self.problem.edges[index]
            piece = edge.points or (self.problem.nodes[edge.u], self.problem.nodes[edge.v])
            points.extend((piece if forward else piece[::-1])[1 if points else 0 :])
        return tuple(points)

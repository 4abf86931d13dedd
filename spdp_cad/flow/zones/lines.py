"""A line for each zone, no two of which share an edge."""

from __future__ import annotations

import dataclasses
from collections.abc import Collection, Iterable

import numpy as np

from spdp_cad.flow.track import Indices
from spdp_cad.flow.zones.workload import NO_ZONE, Workload, strain
from spdp_cad.model import Demand, Problem, Route, Solution
from spdp_cad.stages import AnalysisContext


def meets(line: Route, demand: Demand) -> bool:
    return bool(demand.nodes & line.nodes or demand.edges.intersection(line.solution.edges))


def lanes(lines: Iterable[Route]) -> float:
    """The lines' cost. Built lanes may cost nothing, but fewer of them are still better."""
    return sum(line.cost + line.length / 100 for line in lines)


def cut_path(path: Route, workload: Workload) -> tuple[list[Route], Indices] | None:
    """One path cut into pieces of even workload, and their grouping. None if it is too short."""
    problem, order = path.problem, [index for run in path.runs for index, _ in run]
    on_edge = {index: step for step, index in enumerate(order)}
    at_node = {
        n: step for i, step in on_edge.items() for n in (problem.edges[i].u, problem.edges[i].v)
    }
    steps = [
        [on_edge[i] for i in each.edges if i in on_edge]
        + [at_node[node] for node in each.nodes if node in at_node]
        for each in workload.demands
    ]
    position = np.array([sorted(own)[len(own) // 2] if own else -1 for own in steps])
    served = position >= 0
    stops = np.unique(position[served])
    if len(stops) < workload.zones:
        return None

    def grouping(cuts: Indices) -> Indices:
        return np.where(served, np.searchsorted(stops[cuts], position, side="right"), NO_ZONE)

    def badness(cuts: Indices) -> float:
        in_order = (np.diff([0, *cuts, len(stops)]) > 0).all()
        return strain(workload.of(grouping(cuts))) if in_order else np.inf

    cuts = np.arange(1, workload.zones) * len(stops) // workload.zones
    # Shifting several cuts at once passes work on through the zones between them.
    ranks = np.arange(len(cuts))
    shifts = [
        size * moved
        for size in (1, -1, 3, -3)
        for moved in (
            *(ranks == ranks[:, None]),
            *(ranks <= ranks[:, None]),
            *(ranks >= ranks[:, None]),
        )
    ]
    while badness(shifted := min((cuts + shift for shift in shifts), key=badness)) < badness(cuts):
        cuts = shifted
    pieces = np.split(np.array(order), stops[cuts])
    lines = [Route(problem, Solution("feasible", tuple(sorted(own.tolist())))) for own in pieces]
    return lines, grouping(cuts)


class LineLayer:
    """Lays the zones' lines one after another, each the shortest on the edges still free."""

    def __init__(self, problem: Problem, workload: Workload, context: AnalysisContext) -> None:
        self._problem, self._workload, self._context = problem, workload, context
        self._names = {demand.name for demand in workload.demands}
        self._kept = [demand for demand in problem.demands if not demand.department]

    def lay(self, zone_of: Indices) -> list[Route] | None:
        """A department that its own zone's line misses is left to the later ones."""
        lines: list[Route] = []
        missed: list[Demand] = []
        for zone in range(self._workload.zones):
            own = self._members(zone_of, zone) + missed
            names = {demand.name for demand in own}
            last = zone == self._workload.zones - 1
            kept = [
                lane
                for lane in self.lanes_to_keep(lines)
                if last or any(names & {*self._problem.edges[i].departments} for i in lane.edges)
            ]
            line = self._next_line(own, kept, lines)
            if line is None:
                return None
            lines.append(line)
            missed = self._unmet(own, lines)
        return lines

    def lanes_to_keep(self, lines: list[Route]) -> list[Demand]:
        """The kept lanes that none of these lines contains."""
        return self._unmet(self._kept, lines)

    def _next_line(self, own: list[Demand], kept: list[Demand], lines: list[Route]) -> Route | None:
        territory, line = self.territory(own), None
        # Loops can meet only at a crossing, so mostly they cannot.
        if lines and self._problem.shape != "loop":
            meeting = visit(node for each in lines for node in each.nodes)
            line = self.solve([*own, *kept, meeting], territory, lines)
        line = line or self.solve(own + kept, territory, lines)
        needy, anywhere = self._unmet(own, lines) or own, range(len(self._problem.edges))
        return line or self.solve(needy + kept, anywhere, lines, partial=True)

    def _members(self, zone_of: Indices, zone: int) -> list[Demand]:
        return [self._workload.demands[index] for index in np.flatnonzero(zone_of == zone)]

    def territory(self, own: Iterable[Demand]) -> list[int]:
        """The edges of these departments, and of the floor that belongs to no zone."""
        foreign = self._names - {demand.name for demand in own}
        edges = enumerate(self._problem.edges)
        return [index for index, edge in edges if not foreign.issuperset(edge.departments)]

    @staticmethod
    def _unmet(demands: list[Demand], lines: list[Route]) -> list[Demand]:
        return [each for each in demands if not any(meets(line, each) for line in lines)]

    def solve(
        self,
        demands: list[Demand],
        allowed: Collection[int],
        others: list[Route],
        partial: bool = False,
    ) -> Route | None:
        """The shortest line on those allowed edges that the others leave free."""
        if not self._context.seconds_left:
            return None
        whole = self._problem
        edges = sorted(set(allowed).difference(*(line.solution.edges for line in others)))
        rank = {index: position for position, index in enumerate(edges)}
        part = Problem(
            nodes=whole.nodes,
            edges=tuple(whole.edges[index] for index in edges),
            demands=tuple(
                dataclasses.replace(each, edges=frozenset(rank[i] for i in each.edges if i in rank))
                for each in demands
            ),
            shape=whole.shape,
            partial=partial,
        )
        found = self._context.solve(part, self._context.seconds_left / (self._workload.zones + 1))
        line = Solution("feasible", tuple(edges[index] for index in found.edges), found.node)
        return Route(whole, line) if found.found else None


def visit(nodes: Iterable[int]) -> Demand:
    return Demand("the transfer to another zone", nodes=frozenset(nodes), department=False)

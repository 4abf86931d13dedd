"""The strong model, for every shape and rule.

    x(e)       edge e is used
    y(v)       node v is visited
    served(d)  demand d is met; fixed at 1 unless the problem is partial

Every shape is read as a network in which one unit can flow from a source to each visited node.
A path is fed by halves at its two ends, and a loop whole at its root; each of their edges carries
a half either way. A tree is fed at its root, and its edges point away from there. So one family
of rows makes them all connected: what enters a set of nodes is at least what is wanted inside.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

import pulp

from spdp_cad.model import Demand, Problem

Terms = tuple[tuple[Any, float], ...]
"""Variables with their coefficients."""


@dataclass(frozen=True, slots=True)
class Arc:
    """One direction of an edge, or the feed of a node from the source (no tail, and no edge)."""

    tail: int | None
    head: int
    edge: int | None
    capacity: Terms


@dataclass(frozen=True, slots=True)
class Cut:
    """`nodes` must be entered: for the sake of a demand, or else where `node` is visited."""

    nodes: frozenset[int]
    demand: int | None = None
    node: int | None = None


class StrongModel:
    """Not connected until it has all its cuts, or `add_flow` has been called."""

    def __init__(self, problem: Problem, scale: float = 1.0) -> None:
        self.problem = problem
        self.lp = pulp.LpProblem("guide_path", pulp.LpMinimize)
        self.x = [self._whole(f"x_{e}") for e in range(len(problem.edges))]
        self.y = [self._whole(f"y_{v}") for v in range(len(problem.nodes))]
        self.served = [
            self._whole(f"served_{d}", least=int(not self._is_optional(demand)))
            for d, demand in enumerate(problem.demands)
        ]
        self.arcs_into: list[list[Arc]] = [[] for _ in problem.nodes]
        self._edges_at: list[list[int]] = [[] for _ in problem.nodes]
        for e, edge in enumerate(problem.edges):
            for v in (edge.u, edge.v):
                self._edges_at[v].append(e)
                self.lp += self.x[e] <= self.y[v]
        self.penalty = 2 * scale * math.fsum(edge.cost for edge in problem.edges) or 1.0
        """For each department left out: more than any line costs."""
        self._state_objective(scale)
        {"path": self._state_path, "loop": self._state_loop, "tree": self._state_tree}[
            problem.shape
        ]()
        self._cuts: set[Cut] = set()
        for d, demand in enumerate(problem.demands):
            uses = [self.x[e] for e in sorted(demand.edges)]
            self.lp += (
                pulp.lpSum(uses + [self.y[v] for v in sorted(demand.nodes)]) >= self.served[d]
            )
        # Each department's own nodes: these rows alone lift the bound to near the optimum.
        self.add_cuts(Cut(self._nodes_of(demand), d) for d, demand in enumerate(problem.demands))

    def add_cuts(self, cuts: Iterable[Cut]) -> int:
        """Add the rows that are new, and count them."""
        before = len(self._cuts)
        for cut in cuts:
            if cut not in self._cuts:
                self._cuts.add(cut)
                self._state_cut(cut)
        return len(self._cuts) - before

    def add_flow(self) -> None:
        """Connect the line in few rows, if weakly: each visited node takes one unit of a flow."""
        balance: list[list[Any]] = [[] for _ in self.problem.nodes]
        most = len(self.y) * (1 if self.problem.shape == "tree" else 2)
        arcs = (arc for arcs in self.arcs_into for arc in arcs)
        for index, arc in enumerate(arcs):
            flow = self.lp.add_variable(f"flow_{index}", 0)
            self.lp += flow <= most * _total(arc.capacity)
            balance[arc.head].append(flow)
            if arc.tail is not None:
                balance[arc.tail].append(-flow)
        for v, flows in enumerate(balance):
            self.lp += pulp.lpSum(flows) == self.y[v]

    def _state_objective(self, scale: float) -> None:
        terms = [(x, edge.cost * scale) for x, edge in zip(self.x, self.problem.edges, strict=True)]
        # A variable, since the file formats do not agree on constants in the objective.
        left_out = self.lp.add_variable("left_out", 0, len(self.served), pulp.LpInteger)
        self.lp += left_out + pulp.lpSum(self.served) == len(self.served)
        self.lp += _total([*terms, (left_out, self.penalty)])

    def _state_path(self) -> None:
        problem, nodes = self.problem, range(len(self.y))
        if problem.start is None and problem.end is None:
            ends = [[self._whole(f"z_{v}", most=1 + self._may_stand_alone(v)) for v in nodes]]
        else:
            ends = [
                [
                    self._whole(f"{name}_{v}", most=int(allowed is None or v in allowed))
                    for v in nodes
                ]
                for name, allowed in (("start", problem.start), ("end", problem.end))
            ]
        for marks in ends:
            self.lp += pulp.lpSum(marks) == 2 // len(ends)
        for v in nodes:
            z = [marks[v] for marks in ends]
            self.lp += self._degree(v) + pulp.lpSum(z) == 2 * self.y[v]
            if len(z) > 1 and not self._may_stand_alone(v):
                self.lp += pulp.lpSum(z) <= self.y[v]
            self.arcs_into[v].append(Arc(None, v, None, tuple((mark, 0.5) for mark in z)))
        self._add_half_arcs()

    def _state_loop(self) -> None:
        for v, y in enumerate(self.y):
            self.lp += self._degree(v) == 2 * y
        self._state_root()
        self._add_half_arcs()

    def _state_tree(self) -> None:
        for e, edge in enumerate(self.problem.edges):
            forth, back = self._whole(f"forth_{e}"), self._whole(f"back_{e}")
            self.lp += forth + back == self.x[e]
            self.arcs_into[edge.v].append(Arc(edge.u, edge.v, e, ((forth, 1.0),)))
            self.arcs_into[edge.u].append(Arc(edge.v, edge.u, e, ((back, 1.0),)))
        self._state_root()
        for y, arcs in zip(self.y, self.arcs_into, strict=True):
            self.lp += _total(term for arc in arcs for term in arc.capacity) == y

    def _state_root(self) -> None:
        """The root is the first visited node of the smallest demand that has to be met."""
        required = (demand for demand in self.problem.demands if not self._is_optional(demand))
        smallest = min(map(self._nodes_of, required), key=len, default=None)
        earlier: Any = 0
        for v in sorted(smallest or range(len(self.y))):
            root, so_far = self._whole(f"root_{v}"), self.lp.add_variable(f"rooted_{v}", 0, 1)
            self.lp += root <= self.y[v]
            self.lp += so_far == earlier + root
            self.lp += self.y[v] <= so_far
            self.arcs_into[v].append(Arc(None, v, None, ((root, 1.0),)))
            earlier = so_far
        self.lp += earlier >= 1

    def _add_half_arcs(self) -> None:
        for e, edge in enumerate(self.problem.edges):
            for tail, head in ((edge.u, edge.v), (edge.v, edge.u)):
                self.arcs_into[head].append(Arc(tail, head, e, ((self.x[e], 0.5),)))

    def _state_cut(self, cut: Cut) -> None:
        # A demand's edges count as inside the set, so they are entered from either end.
        inside: Collection[int] = ()
        if cut.demand is None:
            assert cut.node is not None
            wanted = self.y[cut.node]
        else:
            wanted, inside = self.served[cut.demand], self.problem.demands[cut.demand].edges
        ends = {v for e in inside for v in (self.problem.edges[e].u, self.problem.edges[e].v)}
        entering = (
            arc
            for v in sorted(cut.nodes | ends)
            for arc in self.arcs_into[v]
            if arc.tail not in cut.nodes and (v in cut.nodes or arc.edge in inside)
        )
        self.lp += _total(term for arc in entering for term in arc.capacity) >= wanted

    def _whole(self, name: str, least: int = 0, most: int = 1) -> Any:
        return self.lp.add_variable(name, least, most, pulp.LpInteger)

    def _degree(self, node: int) -> Any:
        return pulp.lpSum(self.x[e] for e in self._edges_at[node])

    def _is_optional(self, demand: Demand) -> bool:
        return self.problem.partial and demand.department

    def _may_stand_alone(self, node: int) -> bool:
        return all(node in each.nodes or self._is_optional(each) for each in self.problem.demands)

    def _nodes_of(self, demand: Demand) -> frozenset[int]:
        edges = (self.problem.edges[e] for e in demand.edges)
        return demand.nodes.union(*((edge.u, edge.v) for edge in edges))


def _total(terms: Iterable[tuple[Any, float]]) -> Any:
    return pulp.lpSum(coefficient * variable for variable, coefficient in terms)

"""The problem as a solver sees it, and a solver's answer."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from spdp_cad.model.drawing import Point, Polyline
from spdp_cad.model.lane import Vertex
from spdp_cad.settings import Shape

Status = Literal["optimal", "feasible", "infeasible", "stopped", "error"]


@dataclass(frozen=True, slots=True)
class Edge:
    """A piece of boundary between two different nodes. Two edges may join the same pair."""

    u: int
    v: int
    length: float
    cost: float
    """What the solver minimises: the length, unless the lane is already built. Never negative."""
    points: Polyline = ()
    """From u to v."""
    departments: tuple[str, ...] = ()
    """The one or two departments that it bounds."""
    clear_width: float | None = None
    """Free floor at its narrowest. None where nothing narrows it."""
    perimeter: bool = False
    vertices: tuple[Vertex, ...] = ()
    """The same course as `points`, with true arcs. Empty where `points` is exact."""


@dataclass(frozen=True, slots=True)
class Demand:
    """Met by using one of `edges`, or by visiting one of `nodes`. With neither, it cannot be met.

    Each department that needs service has one, under its own name. A lane that must be kept has
    one too, with `department` False.
    """

    name: str
    edges: frozenset[int] = frozenset()
    nodes: frozenset[int] = frozenset()
    department: bool = True


@dataclass(frozen=True)
class Dock:
    """A marked door or dock, at the point of the graph where it is served."""

    department: str
    position: Point
    edge: int | None = None
    """The edge that it lies within, which a line must use to pass it. None at a node."""


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Find the cheapest connected line of the given shape that meets every demand.

    Nodes and edges are known by their index. A path or a tree may be a single node; a loop has at
    least two edges. A path has one end in `start` and its other end in `end`, where these are
    given; a single node is both ends. Loops and trees have neither. No solver plugin is given a
    network, whose lanes are chosen for the least travel.
    """

    nodes: tuple[Point, ...] = field(repr=False)
    edges: tuple[Edge, ...] = field(repr=False)
    """The edges that the site's rules allow."""
    demands: tuple[Demand, ...] = field(repr=False)
    shape: Shape = "path"
    start: frozenset[int] | None = None
    end: frozenset[int] | None = None
    partial: bool = False
    """Departments' demands may go unmet: meet the most, and then be cheapest."""
    barred: tuple[tuple[Edge, str], ...] = field(default=(), repr=False)
    """The other edges of the boundary graph, each with the flag of the rule that bars it."""
    docks: tuple[Dock, ...] = field(default=(), repr=False)
    """Those that a line can pass. A department's demand is met by passing any one of its own."""
    skipped: tuple[str, ...] = field(default=(), repr=False)
    """The departments that need no service."""
    headings: Mapping[int, float] = field(default_factory=dict, repr=False)
    """On the floor, stations stand only at these nodes, and point this way, in degrees."""
    two_way: bool = False
    """Whether a lane of a network may be two-way where nothing else reaches."""
    forward: frozenset[int] = frozenset()
    """The edges that a network may use only from u to v."""
    backward: frozenset[int] = frozenset()
    """Those that it may use only from v to u."""
    steered: bool = False
    """The vehicle cannot turn on the spot: it reverses only onto or off a two-way lane."""


@dataclass(frozen=True)
class Solution:
    """`optimal` and `infeasible` claim a proof. `stopped` means that no line was found."""

    status: Status
    edges: tuple[int, ...] = ()
    node: int | None = None
    """The whole line, where it has no edge."""
    lower_bound: float | None = None
    """No line costs less (of those that meet as many demands, in a partial problem)."""
    statistics: Mapping[str, int | float | str] = field(default_factory=dict)
    forward: frozenset[int] = frozenset()
    """Of a network's `edges`, those that are driven only from u to v."""
    backward: frozenset[int] = frozenset()
    """Those that are driven only from v to u. All other edges are two-way."""
    stations: Mapping[str, Point] = field(default_factory=dict)
    """Where a network was designed to have each department's station."""

    @property
    def found(self) -> bool:
        return self.status in ("optimal", "feasible")

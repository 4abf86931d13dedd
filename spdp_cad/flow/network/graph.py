"""The problem as moves that a vehicle can make, in arrays."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from spdp_cad.errors import InputError
from spdp_cad.flow.access import Cuts, dock_nodes
from spdp_cad.lanes.rules.sight import Sight
from spdp_cad.model import Demand, Edge, Point, Problem
from spdp_cad.solve.sweep.compiled import Flags, Floats, Ints, Lists

CLOSED, FORWARD, BACKWARD, BOTH = range(4)
"""A lane's ways, as bits."""
ANY_LANE = -1
_MOST_PLACES = 6000
"""The table of distances between so many takes 300 MB."""


class Arcs(NamedTuple):
    tail: Ints
    head: Ints
    length: Floats
    lane: Ints
    needs: Ints
    """The ways that its lane must have. A move that reverses needs both."""
    step: Ints
    """Twice the piece that it runs along, plus 1 if from v to u."""
    leaving: Lists
    entering: Lists
    of_lane: Lists


class Sites(NamedTuple):
    """The sites of demand d are those from `starts[d]` up to `starts[d + 1]`."""

    starts: Ints
    place: Ints
    lane: Ints
    """The frontage that must be used for the station to stand there, or ANY_LANE."""


class NetworkDesign(NamedTuple):
    ways: Ints
    seats: Ints


@dataclass(frozen=True)
class Graph:
    problem: Problem
    demands: tuple[Demand, ...]
    points: Sequence[Point]
    """Of the problem's nodes, and of the docks within its edges."""
    pieces: Sequence[Edge]
    """The lanes, cut at those docks."""
    arcs: Arcs
    sites: Sites

    @property
    def headings(self) -> int:
        """How many places a node has. They are numbered node by node."""
        return 2 if self.problem.steered else 1

    @property
    def places(self) -> int:
        return len(self.points) * self.headings

    def sites_of(self, demand: int) -> range:
        return range(self.sites.starts[demand], self.sites.starts[demand + 1])

    def node_of(self, site: int) -> int:
        return int(self.sites.place[site]) // self.headings

    def numbers(self, hosts: Mapping[str, str]) -> dict[str, int]:
        """For each name, the demand of the department whose station it uses."""
        rank = {each.name: number for number, each in enumerate(self.demands) if each.department}
        return {name: rank[host] for name, host in hosts.items()}

    def with_only(self, demands: Collection[int]) -> Graph:
        kept = sorted(demands)
        own = [site for demand in kept for site in self.sites_of(demand)]
        starts = np.cumsum([0, *(len(self.sites_of(demand)) for demand in kept)], dtype=np.int64)
        sites = Sites(starts, self.sites.place[own], self.sites.lane[own])
        return replace(self, demands=tuple(self.demands[each] for each in kept), sites=sites)

    def open_arcs(self, ways: Ints) -> Flags:
        return np.asarray(ways[self.arcs.lane] & self.arcs.needs == self.arcs.needs)

    def matrix(self, ways: Ints) -> csr_array:
        """The length of the shortest open arc from each place to each."""
        arcs, chosen = self.arcs, np.flatnonzero(self.open_arcs(ways))
        chosen = chosen[np.argsort(arcs.length[chosen], kind="stable")]
        pairs = arcs.tail[chosen] * self.places + arcs.head[chosen]
        chosen = chosen[np.unique(pairs, return_index=True)[1]]
        ends = arcs.tail[chosen], arcs.head[chosen]
        return csr_array((arcs.length[chosen], ends), (self.places, self.places))

    def least_distances(self) -> Floats:
        """From each place to each, were every lane two-way."""
        if self.places > _MOST_PLACES:
            raise InputError(
                "network-too-large",
                f"A network can be designed on up to {_MOST_PLACES // self.headings:,} corners and "
                f"junctions, and there are {len(self.points):,}. Use --edges chain, take a part of "
                "the drawing with --window, or use --shape tree.",
            )
        return np.asarray(dijkstra(self.matrix(np.full(len(self.problem.edges), BOTH))))


def allowed_ways(problem: Problem) -> Ints:
    ways = np.full(len(problem.edges), BOTH, dtype=np.int64)
    ways[list(problem.forward)] &= FORWARD
    ways[list(problem.backward)] &= BACKWARD
    return ways


def graph_of(problem: Problem, demands: Sequence[Demand], sight: Sight | None = None) -> Graph:
    """With sites for these demands. With `sight`, none lies behind its department's wall."""
    cuts = Cuts(problem)
    docks = dock_nodes(problem, cuts)
    spots = [
        [(node, ANY_LANE) for node in sorted(docks[each.name])]
        if each.department and each.name in docks
        else _spots(each, problem, cuts, sight)
        for each in demands
    ]
    cut = [(lane, piece) for lane in range(len(problem.edges)) for piece in cuts.pieces(lane)]
    headings = 2 if problem.steered else 1
    sites = [(n * headings + h, lane) for own in spots for n, lane in own for h in range(headings)]
    place, lane = np.array(sites, dtype=np.int64).reshape(-1, 2).T.copy()
    starts = np.cumsum([0, *(len(own) * headings for own in spots)], dtype=np.int64)
    arcs = _arcs(cut, len(cuts.nodes) * headings, problem)
    pieces = [piece for _, piece in cut]
    return Graph(problem, tuple(demands), cuts.nodes, pieces, arcs, Sites(starts, place, lane))


def _spots(
    demand: Demand, problem: Problem, cuts: Cuts, sight: Sight | None
) -> list[tuple[int, int]]:
    """Nodes, with the lane that each needs. Travel is least with a station at a frontage's end."""
    frontage = sorted(demand.edges)
    spots = [(node, ANY_LANE) for node in sorted(demand.nodes)]
    spots += [(end, i) for i in frontage for end in (problem.edges[i].u, problem.edges[i].v)]
    if sight is None or not demand.department:
        return spots
    seen = [spot for spot in spots if sight.sees(demand.name, cuts.nodes[spot[0]])]
    hidden = sorted(set(frontage) - {lane for _, lane in seen})
    openings = ((lane, sight.opening(demand.name, cuts.points(lane))) for lane in hidden)
    seen += [(cuts.add(lane, share), lane) for lane, share in openings if share is not None]
    return seen or spots


def _arcs(cut: Sequence[tuple[int, Edge]], places: int, problem: Problem) -> Arcs:
    rows = np.array(list(_moves(cut, problem.steered)), dtype=np.int64).reshape(-1, 5)
    tail, head, lane, needs, step = rows.T.copy()
    length = np.array([piece.length for _, piece in cut], dtype=np.float64)[step // 2]
    numbers = np.arange(len(rows))
    leaving, entering = (Lists.grouped(end, numbers, places) for end in (tail, head))
    of_lane = Lists.grouped(lane, numbers, len(problem.edges))
    return Arcs(tail, head, length, lane, needs, step, leaving, entering, of_lane)


def _moves(cut: Sequence[tuple[int, Edge]], steered: bool) -> Iterator[tuple[int, ...]]:
    """A steered vehicle keeps its heading through a node, unless a two-way lane lets it reverse."""
    axes: dict[int, complex] = {}

    def side(node: int, at: Point, onward: Point) -> int:
        heading = complex(*onward) - complex(*at)
        return int((heading * axes.setdefault(node, heading).conjugate()).real < 0)

    for number, (lane, piece) in enumerate(cut):
        for back, (u, v) in enumerate(((piece.u, piece.v), (piece.v, piece.u))):
            way, step = BACKWARD if back else FORWARD, 2 * number + back
            if not steered:
                yield u, v, lane, way, step
                continue
            points = piece.points[::-1] if back else piece.points
            onward = side(u, points[0], points[1]), 1 - side(v, points[-1], points[-2])
            steps = np.diff(np.array(points), axis=0)
            is_smooth = ((steps[1:] * steps[:-1]).sum(axis=1) >= 0).all()
            for first, last in itertools.product(range(2), repeat=2):
                needs = way if (first, last) == onward and is_smooth else BOTH
                yield 2 * u + first, 2 * v + last, lane, needs, step

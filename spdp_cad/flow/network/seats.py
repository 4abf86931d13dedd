"""Where stations can stand on lanes whose directions are given."""

from __future__ import annotations

import cmath
import dataclasses
import functools
import math
from collections.abc import Iterable, Mapping

import numpy as np
from scipy.sparse.csgraph import connected_components

from spdp_cad.flow.network.graph import (
    ANY_LANE,
    BACKWARD,
    BOTH,
    FORWARD,
    Graph,
    NetworkDesign,
    Sites,
)
from spdp_cad.model import Point, Solution, Stop
from spdp_cad.solve.sweep.compiled import Flags, Ints, starts_of


def ways_of(solution: Solution, lanes: int) -> Ints:
    ways = np.zeros(lanes, dtype=np.int64)
    ways[list(solution.edges)] = BOTH
    ways[list(solution.forward)], ways[list(solution.backward)] = FORWARD, BACKWARD
    return ways


def owners(sites: Sites) -> Ints:
    """The demand of each site."""
    return np.repeat(np.arange(len(sites.starts) - 1), np.diff(sites.starts))


def parts_of(graph: Graph, ways: Ints) -> Ints:
    """A number for each place, which it shares with those that it reaches and is reached from."""
    return np.asarray(connected_components(graph.matrix(ways), connection="strong")[1], np.int64)


def sites_on(graph: Graph, ways: Ints) -> Flags:
    """The sites of the round trip that meets the most demands."""
    sites, arcs = graph.sites, graph.arcs
    part = parts_of(graph, ways)
    count = part.max() + 1
    laid = (sites.lane == ANY_LANE) | np.append(ways, 0)[sites.lane].astype(bool)
    pairs = np.unique(np.c_[part[sites.place], owners(sites)][laid], axis=0)
    driven = np.bincount(part[arcs.tail[graph.open_arcs(ways)]], minlength=count) > 0
    best = (2 * np.bincount(pairs[:, 0], minlength=count) + driven).argmax()
    return np.asarray(laid & (part[sites.place] == best))


def trimmed(graph: Graph, design: NetworkDesign) -> Ints:
    """The design's ways, without the lanes that lie on no round trip from its seats."""
    arcs = graph.arcs
    part = parts_of(graph, design.ways)
    inside = part == part[graph.sites.place[design.seats[0]]]
    driven = graph.open_arcs(design.ways) & inside[arcs.tail] & inside[arcs.head]
    return np.where(np.isin(np.arange(len(design.ways)), arcs.lane[driven]), design.ways, 0)


def first_seats(graph: Graph, chosen: Flags) -> Ints:
    """The first chosen site of each demand that has one."""
    found = np.flatnonzero(chosen)
    return np.asarray(found[np.unique(owners(graph.sites)[found], return_index=True)[1]])


def narrowed(graph: Graph, ways: Ints, stations: Mapping[str, Point]) -> Graph:
    """With only the sites on these lanes, and nearest to a station's point where that is given."""
    kept = sites_on(graph, ways)
    for number, demand in enumerate(graph.demands):
        own = [site for site in graph.sites_of(number) if kept[site]]
        points = [graph.points[graph.node_of(site)] for site in own]
        if given := stations.get(demand.name):
            nearest = min(points, key=functools.partial(math.dist, given))
            kept[own] = [point == nearest for point in points]
    return _with_sites(graph, kept)


def facing(
    graph: Graph, design: NetworkDesign, stops: Iterable[Stop]
) -> tuple[Graph, NetworkDesign]:
    """A steered vehicle cannot turn at a stop, so it has to arrive with the stop's heading."""
    arcs, kept = graph.arcs, sites_on(graph, design.ways)
    headings = {stop.name: stop.heading for stop in stops if stop.heading is not None}
    for number, demand in enumerate(graph.demands):
        if demand.name in headings:
            wanted, against = cmath.rect(1, math.radians(headings[demand.name])), []
            for site in graph.sites_of(number):
                for arc in arcs.leaving.of(graph.sites.place[site]):
                    points = graph.pieces[arcs.step[arc] // 2].points
                    here, onward = points[:-3:-1] if arcs.step[arc] % 2 else points[:2]
                    lean = ((complex(*onward) - complex(*here)) / wanted).real
                    against += [site] * bool(arcs.needs[arc] != BOTH and lean < 0)
            if any(kept[site] and site not in against for site in graph.sites_of(number)):
                kept[against] = False
    graph = _with_sites(graph, kept)
    return graph, NetworkDesign(design.ways, graph.sites.starts[:-1].copy())


def _with_sites(graph: Graph, kept: Flags) -> Graph:
    sites, starts = graph.sites, starts_of(owners(graph.sites)[kept], len(graph.demands))
    return dataclasses.replace(graph, sites=Sites(starts, sites.place[kept], sites.lane[kept]))

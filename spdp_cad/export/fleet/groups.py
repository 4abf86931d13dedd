"""The groups of lanes that only one vehicle may enter. No lane is in two of them."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import networkx as nx
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.export.network import FleetGraph, Place
from spdp_cad.geometry.polygons import Geometries
from spdp_cad.lanes.check.course import xy
from spdp_cad.model import Vehicle

_SHORTEST = 0.1
"""A group that ends this near to a node, in metres, ends there."""
_ROUND_A_CORNER = 2.0
"""In widths of the vehicle: so far along it, a lane that bends may still be beside itself."""
_STRIDE = 0.1
"""Arcs are followed in steps of so many metres."""


def with_groups(network: FleetGraph, vehicle: Vehicle | None) -> FleetGraph:
    if vehicle:
        network = _cut_beside_crossings(network, vehicle)
    if vehicle and any(link.one_way for link in network.links):
        network, groups = _around_conflicts(network, vehicle)
    else:
        groups = _between_passing_places(network)
    numbers = {index: number for number, own in enumerate(groups, start=1) for index in own}
    links = (replace(link, group=numbers.get(index)) for index, link in enumerate(network.links))
    return replace(network, links=tuple(links))


def _cut_beside_crossings(network: FleetGraph, vehicle: Vehicle) -> FleetGraph:
    """A dead end gets a node where a vehicle stands clear of a lane that it crosses."""
    clear = (vehicle.length + vehicle.width) / 2 + 2 * vehicle.clearance
    in_dead_ends, places = set().union(*_dead_ends(network)), []
    for pair in _crossings(network):
        for index in pair & in_dead_ends:
            (other,) = pair - {index}
            places += _places_on(network, index, _line(network, other).buffer(clear).boundary)
    return network.cut(places, _SHORTEST)[0]


def _places_on(network: FleetGraph, index: int, rims: BaseGeometry | Geometries) -> list[Place]:
    piece = network.piece(network.links[index])
    points = shapely.get_coordinates(shapely.intersection(_line(network, index), rims)).tolist()
    return [(index, piece.nearest(complex(x, y))) for x, y in points]


def _between_passing_places(network: FleetGraph) -> list[set[int]]:
    """Each two-way run. A plain ring is none, since vehicles can follow each other round it.

    Lanes that cross with no node are in one group.
    """
    degrees, resting = network.degrees(), _resting(network)
    runs = [
        run - resting
        for run in _runs(network)
        if run - resting
        and not any(network.links[index].one_way for index in run)
        and any(degrees[node] != 2 for index in run for node in network.links[index].ends)
    ]
    shared: nx.Graph[int] = nx.Graph()
    for together in (*runs, *(pair for pair in _crossings(network) if not pair & resting)):
        nx.add_star(shared, sorted(together))
    return list(nx.connected_components(shared))


def _crossings(network: FleetGraph) -> list[set[int]]:
    links = network.links
    lines = shapely.STRtree([_line(network, index) for index in range(len(links))])
    return [
        {one, other}
        for one, other in lines.query(lines.geometries, "intersects").T.tolist()
        if one < other and {*links[one].ends}.isdisjoint(links[other].ends)
    ]


def _around_conflicts(network: FleetGraph, vehicle: Vehicle) -> tuple[FleetGraph, list[set[int]]]:
    """Two-way lanes go with the junctions at their ends: who waited there would shut others in."""
    areas = _conflicts(network, vehicle)
    rims, places = shapely.STRtree(shapely.boundary(areas.geometries)), []
    for index, link in enumerate(network.links):
        if link.one_way:
            near = rims.geometries[rims.query(_line(network, index), "intersects")]
            places += _places_on(network, index, near)
    network, _ = network.cut(places, _SHORTEST)
    resting = _resting(network)
    shared: nx.Graph[tuple[str, int]] = nx.Graph()
    for index, link in enumerate(network.links):
        if index in resting:
            continue
        middle = shapely.Point(xy(network.piece(link).point(0.5)))
        shape = middle if link.one_way else _line(network, index)
        holders = [("area", int(area)) for area in areas.query(shape, "intersects")]
        holders += [] if link.one_way else [("node", node) for node in link.ends]
        shared.add_edges_from((("link", index), holder) for holder in holders)
    parts = nx.connected_components(shared)
    return network, [{index for kind, index in part if kind == "link"} for part in parts]


def _conflicts(network: FleetGraph, vehicle: Vehicle) -> shapely.STRtree:
    """Where a vehicle's middle may not wait, because one that it does not follow could touch it."""
    resting, width = _resting(network), vehicle.width + vehicle.clearance
    links = {index: link for index, link in enumerate(network.links) if index not in resting}
    degrees = Counter(node for link in links.values() for node in link.ends)
    # Links follow each other if a short way joins them that passes no junction.
    onward: nx.Graph[tuple[int, int]] = nx.Graph()
    for index, link in links.items():
        ends = [(node, index if degrees[node] > 2 else -1) for node in link.ends]
        onward.add_edge(ends[0], ends[1], weight=network.length(link), index=index)
    following: set[tuple[int, int]] = set()
    for start, end, index in onward.edges(data="index"):
        near = nx.multi_source_dijkstra_path_length(onward, {start, end}, _ROUND_A_CORNER * width)
        following |= {(index, edge["index"]) for node in near for edge in onward[node].values()}
    indices = list(links)
    corridors = shapely.STRtree([_line(network, index).buffer(width / 2) for index in indices])
    shapes: list[BaseGeometry] = [
        corridors.geometries[one] & corridors.geometries[other]
        for one, other in corridors.query(corridors.geometries, "intersects").T.tolist()
        if one < other and (indices[one], indices[other]) not in following
    ]
    if not vehicle.turn_radius:
        junctions = (network.nodes[node] for node in degrees if degrees[node] > 2)
        shapes += (shapely.Point(at).buffer(vehicle.spin_radius) for at in junctions)
    grown = shapely.union_all(shapes).buffer(vehicle.length / 2 + vehicle.clearance)
    return shapely.STRtree([] if grown.is_empty else shapely.get_parts(grown))


def _resting(network: FleetGraph) -> set[int]:
    """Bays, and dead ends for parking behind their last crossing: who parks must hold nothing."""
    crossed = {index for pair in _crossings(network) for index in pair}
    resting = {index for index, link in enumerate(network.links) if link.in_bay}
    for dead_end in _dead_ends(network):
        resting.update(itertools.takewhile(lambda index: index not in crossed, dead_end))
    return resting


def _dead_ends(network: FleetGraph) -> Iterator[list[int]]:
    """Those for parking or charging, each as its links from the end to the mouth."""
    degrees, links, runs = network.degrees(), network.links, _runs(network)
    for stop in network.stops:
        if stop.use != "loads" and degrees[stop.node] == 1:
            run = next(run for run in runs if any(stop.node in links[i].ends for i in run))
            chain = nx.Graph([(*links[index].ends, {"index": index}) for index in run])
            yield [chain.edges[edge]["index"] for edge in nx.dfs_edges(chain, stop.node)]


def _runs(network: FleetGraph) -> list[set[int]]:
    """The links from one junction or end to the next. A bay is a run of its own."""
    at = defaultdict(list)
    for index, link in enumerate(network.links):
        for node in link.ends:
            at[node].append(index)
    pairs = (own for own in at.values() if len(own) == 2)
    touching: nx.Graph[int] = nx.empty_graph(len(network.links))
    touching.add_edges_from(
        (a, b) for a, b in pairs if network.links[a].in_bay == network.links[b].in_bay
    )
    return list(nx.connected_components(touching))


def _line(network: FleetGraph, index: int) -> shapely.LineString:
    piece = network.piece(network.links[index])
    parts = piece.parts(_STRIDE) if piece.sweep else [piece]
    return shapely.LineString([xy(piece.start), *(xy(part.end) for part in parts)])

"""Open-RMF opens a door at the node before it, and closes it at the node after it."""

from __future__ import annotations

import cmath
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.export.network import SHORTEST_LANE, FleetGraph, Link
from spdp_cad.model import Vehicle
from spdp_cad.model.floor import Door

_IN_LINE = 1e-4
"""In radians."""
_LEEWAY = 0.01
"""In metres."""


def clear_of_doors(network: FleetGraph, doors: Iterable[Door], vehicle: Vehicle) -> FleetGraph:
    """Of straights, without the nodes on which a vehicle would stand in a door.

    Stations, junctions and bends have to stay.
    """
    lines = shapely.linestrings([[network.nodes[end] for end in k.ends] for k in network.links])
    lanes, reach = shapely.STRtree(lines), vehicle.length / 2 + vehicle.clearance
    openings = (shapely.LineString([*map(network.local, door.jambs)]) for door in doors)
    passed = [each for each in openings if len(lanes.query(each, "intersects"))]
    if not passed:
        return network
    doorways = shapely.union_all(shapely.buffer(passed, reach))
    places = [
        (index, network.piece(network.links[index]).nearest(complex(x, y)))
        for index in lanes.query(doorways, "intersects").tolist()
        for x, y in shapely.get_coordinates(lines[index] & doorways.boundary).tolist()
    ]
    network, _ = network.cut(places, SHORTEST_LANE)
    return _without_nodes(network, doorways.buffer(-_LEEWAY))


def _without_nodes(network: FleetGraph, area: BaseGeometry) -> FleetGraph:
    links, at = dict(enumerate(network.links)), defaultdict(list)
    for index, link in links.items():
        for node in link.ends:
            at[node].append(index)
    stations, dropped = {stop.node for stop in network.stops}, set()
    for node, own in at.items():
        if len(own) != 2 or node in stations or not shapely.contains_xy(area, *network.nodes[node]):
            continue
        if joined := _joined(network, node, links[own[0]], links[own[1]]):
            links[own[0]] = joined
            for end in {*links.pop(own[1]).ends} - {node}:
                at[end][at[end].index(own[1])] = own[0]
            dropped.add(node)
    kept = [node for node in range(len(network.nodes)) if node not in dropped]
    numbers = {node: number for number, node in enumerate(kept)}
    return replace(
        network,
        nodes=tuple(network.nodes[node] for node in kept),
        links=tuple(replace(k, start=numbers[k.start], end=numbers[k.end]) for k in links.values()),
        stops=tuple(replace(stop, node=numbers[stop.node]) for stop in network.stops),
    )


def _joined(network: FleetGraph, node: int, one: Link, other: Link) -> Link | None:
    """One lane for two that run straight through a node, at the lower speed of the two."""
    if one.end != node:
        one, other = other, one
    before, after = (link.start + link.end - node for link in (one, other))
    a, b, c = (complex(*network.nodes[each]) for each in (before, node, after))
    alike = (one.zone, one.one_way) == (other.zone, other.one_way)
    groups = {one.group, other.group} - {None}
    if not alike or len(groups) > 1 or abs(cmath.phase((c - b) / (b - a))) > _IN_LINE:
        return None
    limit, group = min(one.limit, other.limit), one.group or other.group
    return replace(one, start=before, end=after, limit=limit, group=group)

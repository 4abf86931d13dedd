"""The bays of a simulation as lanes, so that the files hold the plant that was simulated."""

from __future__ import annotations

import cmath
import itertools
import math
from dataclasses import replace

from spdp_cad.export.network import FleetGraph, Link, StationNode, Use, distinct_names
from spdp_cad.model import Plan, Station

_AT_THE_NODE = 0.005
"""A bay that leaves the lane this near to a node, in metres, leaves it there."""


def with_bays(network: FleetGraph, plan: Plan) -> FleetGraph:
    """A station with a bay moves into it. Vehicles with a battery charge where they park."""
    bays = plan.simulation.bays if plan.simulation else ()
    if not bays or not network.links:
        return network
    places = network.nearest((network.local(bay.points[0]), None) for bay in bays)
    zones = [network.links[link].zone for link, _ in places]
    network, mouths = network.cut(places, _AT_THE_NODE)
    nodes, links, stops = list(network.nodes), list(network.links), list(network.stops)
    use: Use = "parking" if plan.settings.battery is None else "charging"
    names = (f"{use.capitalize()} {number}" for number in itertools.count(1))
    for bay, zone, end in zip(bays, zones, mouths, strict=True):
        for point in map(network.local, bay.points[1:]):
            if math.dist(point, nodes[end]) > _AT_THE_NODE:
                links.append(Link(end, len(nodes), zone, in_bay=True))
                end = len(nodes)
                nodes.append(point)
        inwards = cmath.phase(complex(*bay.points[-1]) - complex(*bay.points[-2]))
        heading = round(math.degrees(inwards), 6) % 360
        for index, stop in enumerate(stops):
            if stop.station.name == bay.station:
                stops[index] = replace(
                    stop, node=end, station=replace(stop.station, heading=heading)
                )
        if bay.use == "parking":
            (name,) = distinct_names([next(names)], taken=(stop.name for stop in stops))
            stops.append(
                StationNode(name, end, Station(name, bay.points[-1], zone, heading=heading), use)
            )
    return replace(network, nodes=tuple(nodes), links=tuple(links), stops=tuple(stops))

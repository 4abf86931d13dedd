"""VDMA's Layout Interchange Format (LIF) 1.0.0."""

from __future__ import annotations

import cmath
import json
import math
from collections import defaultdict
from datetime import UTC, datetime
from typing import Any

from spdp_cad._version import __version__
from spdp_cad.errors import Finding
from spdp_cad.export.fleet import fleet_network, parking_remarks
from spdp_cad.export.network import FleetGraph, Link, StationNode, group_name, rounded
from spdp_cad.export.origin import fleet_origin, origin_remarks
from spdp_cad.export.wording import project_name
from spdp_cad.model import Plan, Point

IN_GROUP = "One vehicle in "
"""How the description of an edge begins that names its group."""
_ACTIONS = {"loads": ("pick", "drop"), "parking": (), "charging": ("startCharging", "stopCharging")}


class LifWriter:
    """VDMA LIF 1.0.0, the track layout for VDA 5050 fleets."""

    needs_units = True
    uses_origin = True

    def write(self, plan: Plan, /) -> bytes:
        origin = fleet_origin(plan)
        network = fleet_network(plan, origin.point)
        measured = f"Measured from {origin} of the drawing, in {plan.units}."
        now = datetime.now(UTC)
        document = {
            "metaInformation": {
                "projectIdentification": project_name(plan),
                "creator": f"spdp-cad {__version__}",
                "exportTimestamp": f"{now:%Y-%m-%dT%H:%M:%S}.{now.microsecond // 10_000:02}Z",
                "lifVersion": "1.0.0",
            },
            "layouts": [
                {
                    "layoutId": "guide-path",
                    "layoutName": project_name(plan),
                    "layoutVersion": "1",
                    **({"layoutDescription": measured} if origin.moved else {}),
                    "nodes": _nodes(network, plan),
                    "edges": _edges(network, plan),
                    "stations": [
                        _station(n, stop, network) for n, stop in enumerate(network.stops, 1)
                    ],
                }
            ],
        }
        return (json.dumps(document, indent=1, allow_nan=False) + "\n").encode("ascii")

    def remarks(self, plan: Plan, /) -> list[Finding]:
        return [*origin_remarks(fleet_origin(plan)), *parking_remarks(plan)]


def _nodes(network: FleetGraph, plan: Plan) -> list[dict[str, Any]]:
    docking: dict[tuple[int, int], dict[str, None]] = defaultdict(dict)
    for stop in network.stops:
        docking[stop.node, stop.station.zone] |= dict.fromkeys(_ACTIONS[stop.use])
    passing = {(node, link.zone) for link in network.links for node in link.ends}
    properties = defaultdict(list)
    for node, zone in sorted(docking.keys() | passing):
        offered = [
            {"actionType": action, "requirementType": "CONDITIONAL", "blockingType": "HARD"}
            for action in docking[node, zone]
        ]
        actions = {"actions": offered} if offered else {}
        properties[node].append({"vehicleTypeId": _vehicle_type(zone, plan), **actions})
    return [
        {
            "nodeId": _node_id(node),
            "mapId": "map",
            "nodePosition": _position(point),
            # The list must not be empty, even for a path of one point with no station.
            "vehicleTypeNodeProperties": properties[node]
            or [{"vehicleTypeId": _vehicle_type(0, plan)}],
        }
        for node, point in enumerate(network.nodes)
    ]


def _edges(network: FleetGraph, plan: Plan) -> list[dict[str, Any]]:
    # On the floor a vehicle may have to back out, so it is not told which way to face.
    facing = {} if plan.vehicle else {"vehicleOrientation": 0.0}
    # Where corners are sharp, vehicles turn on the nodes.
    rotation = "NONE" if plan.vehicle and plan.vehicle.turn_radius else "BOTH"
    return [
        {
            "edgeId": f"{_node_id(start)}-{_node_id(end)}",
            **({"edgeDescription": IN_GROUP + group_name(link.group)} if link.group else {}),
            "startNodeId": _node_id(start),
            "endNodeId": _node_id(end),
            "vehicleTypeEdgeProperties": [
                {
                    "vehicleTypeId": _vehicle_type(link.zone, plan),
                    **facing,
                    "orientationType": "TANGENTIAL",
                    "rotationAllowed": False,
                    "rotationAtStartNodeAllowed": rotation,
                    "rotationAtEndNodeAllowed": rotation,
                    **_speed(link, plan),
                    **_trajectory(network, link, start),
                }
            ],
        }
        for start, end, link in network.directed()
    ]


def _speed(link: Link, plan: Plan) -> dict[str, float]:
    speed = min(link.limit, plan.settings.speed or math.inf)
    return {} if math.isinf(speed) else {"maxSpeed": speed}


def _trajectory(network: FleetGraph, link: Link, start: int) -> dict[str, Any]:
    """An arc as the NURBS that is exactly it."""
    if not link.sweep:
        return {}
    arc = network.piece(link) if start == link.start else network.piece(link).reversed()
    # The schema allows no weight below 1, so the ends' are raised and the corner's is not lowered.
    weight = 1 / math.cos(arc.sweep / 2)
    corner = arc.start + cmath.rect(abs(arc.end - arc.start) / 2 * weight, arc.heading())
    controls = ((arc.start, weight), (corner, 1.0), (arc.end, weight))
    return {
        "trajectory": {
            "degree": 2,
            "knotVector": [0, 0, 0, 1, 1, 1],
            "controlPoints": [_position(rounded(at)) | {"weight": own} for at, own in controls],
        }
    }


def _station(number: int, stop: StationNode, network: FleetGraph) -> dict[str, Any]:
    # A theta on the node would bind every vehicle that merely passes.
    theta = {} if stop.heading is None else {"theta": math.radians(stop.heading)}
    return {
        "stationId": f"S{number}",
        "stationName": stop.name,
        **({} if stop.use == "loads" else {"stationDescription": stop.use}),
        "interactionNodeIds": [_node_id(stop.node)],
        "stationPosition": _position(network.nodes[stop.node]) | theta,
    }


def _vehicle_type(zone: int, plan: Plan) -> str:
    """A type for each zone is how LIF keeps a vehicle on its own lanes."""
    return f"AGV-zone-{zone + 1}" if len(plan.routes) > 1 else "AGV"


def _node_id(node: int) -> str:
    return f"N{node + 1}"


def _position(point: Point) -> dict[str, float]:
    return {"x": point[0], "y": point[1]}

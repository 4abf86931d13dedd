"""The route graph of Nav2, the ROS 2 navigation stack."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

from spdp_cad.errors import Finding, InputError
from spdp_cad.export.fleet import fleet_network
from spdp_cad.export.network import USUAL_SPEED, FleetGraph, Link, group_name
from spdp_cad.export.origin import NEAR, Origin, corner_origin, origin_remarks, origin_within
from spdp_cad.export.result_json import json_bytes
from spdp_cad.export.wording import project_name
from spdp_cad.model import Plan
from spdp_cad.text import number

_LARGEST_ID = 65_535
_FARTHEST = 8192.0
"""Metres. From here on, the 32-bit floats of Nav2 are a millimetre or more apart."""


class Nav2Writer:
    """A route graph for Nav2's route server."""

    needs_units = True
    uses_origin = True

    def write(self, plan: Plan, /) -> bytes:
        origin = graph_origin(plan).point
        network = fleet_network(plan, origin).in_straights()
        needed = len(network.nodes) + len(list(network.directed()))
        if needed > _LARGEST_ID + 1:
            raise InputError(
                "export-too-large",
                f"A Nav2 route graph holds {_LARGEST_ID + 1:,} nodes and edges, and this path "
                f"needs {needed:,}. Solve a part of the plan with --window, or use another format.",
            )
        return json_bytes(
            {
                "type": "FeatureCollection",
                "name": project_name(plan),
                # As in Nav2's own graphs. Without it, GIS programs take metres for degrees.
                "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}},
                "origin": {"x": origin[0], "y": origin[1], "units": plan.units},
                "features": _nodes(network) + _edges(network, plan),
            }
        )

    def remarks(self, plan: Plan, /) -> list[Finding]:
        origin, corner = graph_origin(plan), corner_origin(plan)
        if origin.reach < NEAR:
            return origin_remarks(origin)
        nearer = f"--origin {corner}" if corner.reach < NEAR else "an --origin in mid-building"
        message = (
            f"The path reaches {number(round(origin.reach))} m from the origin, where Nav2 drifts "
            f"sideways along a lane: by 8 mm at 1500 m, and up to 64 mm at 5000 m. Pass {nearer}."
        )
        return [*origin_remarks(origin), Finding("origin-far", message, location=origin.point)]


def graph_origin(plan: Plan) -> Origin:
    return origin_within(_FARTHEST, "Nav2 can no longer tell millimetres apart", plan)


def _nodes(network: FleetGraph) -> list[dict[str, Any]]:
    stations = defaultdict(list)
    for stop in network.stops:
        stations[stop.node].append(stop.name)
    metadata: dict[int, dict[str, Any]] = {node: {"stations": stations[node]} for node in stations}
    for stop in network.stops:
        if stop.use != "loads":
            metadata[stop.node]["class"] = stop.use
    for node, heading in network.headings().items():
        metadata[node]["yaw"] = math.radians(heading)
    return [
        _feature(
            {"id": node, "frame": "map"},
            metadata.get(node, {}),
            {"type": "Point", "coordinates": point},
        )
        for node, point in enumerate(network.nodes)
    ]


def _edges(network: FleetGraph, plan: Plan) -> list[dict[str, Any]]:
    nodes = network.nodes
    return [
        _feature(
            {"id": edge, "startid": start, "endid": end},
            _metadata(link, plan),
            {"type": "MultiLineString", "coordinates": [[nodes[start], nodes[end]]]},
        )
        for edge, (start, end, link) in enumerate(network.directed(), start=len(nodes))
    ]


def _metadata(link: Link, plan: Plan) -> dict[str, Any]:
    metadata: dict[str, Any] = {"zone": link.zone + 1} if len(plan.routes) > 1 else {}
    if link.limit < (top := plan.settings.speed or USUAL_SPEED):
        # Routes are scored by the first. The second, in per cent, slows the controller down.
        metadata |= {"abs_speed_limit": link.limit, "speed_limit": round(100 * link.limit / top, 1)}
    if link.group:
        metadata["mutex"] = group_name(link.group)
    return metadata


def _feature(
    properties: dict[str, Any], metadata: dict[str, Any], geometry: dict[str, Any]
) -> dict[str, Any]:
    properties = {**properties, "metadata": metadata} if metadata else properties
    return {"type": "Feature", "properties": properties, "geometry": geometry}

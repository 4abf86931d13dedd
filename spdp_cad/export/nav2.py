"""The route graph of Nav2, the ROS 2 navigation stack."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

from spdp_cad.errors import Finding, InputError
from spdp_cad.export.network import Network, network_of
from spdp_cad.export.result_json import json_bytes
from spdp_cad.export.wording import project_name
from spdp_cad.model import Plan, Point
from spdp_cad.text import number
from spdp_cad.units import metres_per_unit

_LARGEST_ID = 65_535
_FARTHEST = 8192.0
"""Metres. From here on, the 32-bit floats of Nav2 are a millimetre or more apart."""


class Nav2Writer:
    """A route graph for Nav2's route server."""

    needs_units = True

    def write(self, plan: Plan, /) -> bytes:
        origin = _origin(plan)
        network = network_of(plan, origin)
        needed = len(network.nodes) + 2 * len(network.links)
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
                "features": _nodes(network) + _edges(network, zoned=len(plan.routes) > 1),
            }
        )

    def remarks(self, plan: Plan, /) -> list[Finding]:
        origin = _origin(plan)
        if origin == (plan.settings.origin or (0.0, 0.0)):
            return []
        message = (
            "The drawing's coordinates are too large for Nav2, so its route graph is measured from "
            f"{_typed(origin)}. Pass --origin to choose that point, for all fleet formats alike."
        )
        return [Finding("origin-moved", message, location=origin)]


def _origin(plan: Plan) -> Point:
    """The origin that was asked for. Survey coordinates get one by the building's corner."""
    metres = metres_per_unit(plan.units, needed_for="A fleet format")

    def too_far(origin: Point) -> bool:
        points = (point for line in plan.path for point in line)
        return any(
            max(abs(x - origin[0]), abs(y - origin[1])) * metres >= _FARTHEST for x, y in points
        )

    asked = plan.settings.origin
    if not too_far(asked or (0.0, 0.0)):
        return asked or (0.0, 0.0)
    step = 10.0 ** round(-math.log10(metres))
    corners = [department.polygon.bounds for department in plan.departments]
    x, y = (math.floor(min(corner[axis] for corner in corners) / step) * step for axis in (0, 1))
    if asked or too_far((x, y)):
        way_out = "Check --units" if too_far((x, y)) else f"Pass --origin {_typed((x, y))}"
        raise InputError(
            "origin-too-far",
            f"The path lies more than {number(_FARTHEST)} m from the origin, where Nav2 can no "
            f"longer tell millimetres apart. {way_out}.",
        )
    return x, y


def _typed(point: Point) -> str:
    return f"{number(point[0])},{number(point[1])}"


def _nodes(network: Network) -> list[dict[str, Any]]:
    stations = defaultdict(list)
    for stop in network.stops:
        stations[stop.node].append(stop.name)
    return [
        _feature(
            {"id": node, "frame": "map"},
            {"stations": stations[node]} if node in stations else {},
            {"type": "Point", "coordinates": point},
        )
        for node, point in enumerate(network.nodes)
    ]


def _edges(network: Network, *, zoned: bool) -> list[dict[str, Any]]:
    nodes = network.nodes
    return [
        _feature(
            {"id": edge, "startid": start, "endid": end},
            {"zone": link.zone + 1} if zoned else {},
            {"type": "MultiLineString", "coordinates": [[nodes[start], nodes[end]]]},
        )
        for edge, (start, end, link) in enumerate(network.directed(), start=len(nodes))
    ]


def _feature(
    properties: dict[str, Any], metadata: dict[str, Any], geometry: dict[str, Any]
) -> dict[str, Any]:
    properties = {**properties, "metadata": metadata} if metadata else properties
    return {"type": "Feature", "properties": properties, "geometry": geometry}

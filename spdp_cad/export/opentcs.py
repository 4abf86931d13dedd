"""The openTCS plant model 7.0.0. Its schema fixes the order of the elements."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from spdp_cad.errors import Finding
from spdp_cad.export.fleet import fleet_network, parking_remarks
from spdp_cad.export.network import USUAL_SPEED, FleetGraph, Use, distinct_names, group_name
from spdp_cad.export.origin import Origin, origin_remarks, origin_within
from spdp_cad.export.wording import project_name
from spdp_cad.model import Plan, Point
from spdp_cad.units import METRES_PER_UNIT

_LOCATION_TYPES: dict[Use, tuple[str, str, tuple[str, ...]]] = {
    "loads": (
        "Transfer station",
        "LOAD_TRANSFER_GENERIC",
        ("Load cargo", "Unload cargo", "NOP", "pick", "drop"),
    ),
    "charging": ("Recharge station", "RECHARGE_GENERIC", ("CHARGE", "NOP", "startCharging")),
}
"""Name, symbol and operations: first the simulator's, and then those of VDA 5050."""
_STANDING = ("pick", "drop")
"""Unless told otherwise, the VDA 5050 driver lets a vehicle do these while it drives on."""
_ENERGY_LEVELS = {"Critical": 30, "Good": 90, "FullyRecharged": 95, "SufficientlyRecharged": 45}
"""In per cent. The schema asks for them."""
_LAYOUT = "VLayout-01"
_LABEL = {"labelOffsetX": -10, "labelOffsetY": -20, "layerId": 0}
_VEHICLE_SIZE = 1000
"""In millimetres: what openTCS's own editor gives a new point."""
_OFFSETS = {"referenceOffsetX": 0, "referenceOffsetY": 0}
_FARTHEST = 2**31 // 1000
"""Metres. The editor saves millimetres in 32 bits."""


class OpenTcsWriter:
    """An openTCS 7 plant model."""

    needs_units = True
    uses_origin = True

    def write(self, plan: Plan, /) -> bytes:
        origin = _origin(plan)
        network = fleet_network(plan, origin.point).in_straights()
        model = Element("model", version="7.0.0", name=project_name(plan))
        _add_points(model, network, plan)
        _add_paths(model, network, plan)
        _add_vehicles(model, plan)
        _add_locations(model, network)
        _add_blocks(model, network)
        layout = _add(model, "visualLayout", name=_LAYOUT, scaleX=50.0, scaleY=50.0)
        _add(layout, "layer", id=0, ordinal=0, visible="true", name="Default layer", groupId=0)
        _add(layout, "layerGroup", id=0, name="Default layer group", visible="true")
        # Locations are named after departments, and all objects of a model share one name space.
        locations = model.findall("location")
        others = (element.attrib["name"] for element in model if element.tag != "location")
        names = distinct_names((each.attrib["name"] for each in locations), taken=others)
        for location, name in zip(locations, names, strict=True):
            location.set("name", name)
        if origin.moved:
            _add(model, "property", name="spdp-cad:origin", value=f"{origin} {plan.units}")
        ElementTree.indent(model)
        content: bytes = ElementTree.tostring(model, encoding="UTF-8", xml_declaration=True)
        return content + b"\n"

    def remarks(self, plan: Plan, /) -> list[Finding]:
        return [*origin_remarks(_origin(plan)), *parking_remarks(plan)]


def _origin(plan: Plan) -> Origin:
    return origin_within(_FARTHEST, "openTCS's editor would save all points on one line", plan)


def _add_points(model: Element, network: FleetGraph, plan: Plan) -> None:
    size, headings = _VEHICLE_SIZE, network.headings()
    if plan.vehicle:
        size = max(size, _millimetres(max(plan.vehicle.length, plan.vehicle.width)))
    elif plan.settings.vehicle_width and plan.units:
        width = plan.settings.vehicle_width.in_units(plan.units) * METRES_PER_UNIT[plan.units]
        size = max(size, _millimetres(width))
    parking = {stop.node: stop.name for stop in network.stops if stop.use == "parking"}
    bound = _bound_to_heading(network, plan)
    outgoing = defaultdict(list)
    for start, end, _ in network.directed():
        outgoing[start].append(_path_name(start, end))
    for node, position in enumerate(network.nodes):
        point = _add(
            model,
            "point",
            name=_point_name(node),
            **_position(position),
            vehicleOrientationAngle=headings.get(node, "NaN"),
            type="PARK_POSITION" if node in parking else "HALT_POSITION",
        )
        _add(point, "maxVehicleBoundingBox", length=size, width=size, height=size, **_OFFSETS)
        for name in outgoing[node]:
            _add(point, "outgoingPath", name=name)
        if node in parking:
            _add(point, "property", name="spdp-cad:name", value=parking[node])
        if node in headings and node not in bound:
            _add(point, "property", name="vda5050:deviationTheta", value=180)
        _add(point, "pointLayout", **_LABEL)


def _bound_to_heading(network: FleetGraph, plan: Plan) -> set[int]:
    """The VDA 5050 driver asks a point's angle of every vehicle, also of one that only passes."""
    asked = {stop.name for stop in plan.stops if stop.heading is not None}
    in_bays = {link.end for link in network.links if link.in_bay}
    return network.dead_ends() & (in_bays | {s.node for s in network.stops if s.name in asked})


def _add_paths(model: Element, network: FleetGraph, plan: Plan) -> None:
    # Rounding the running total, not each length, keeps the sum true over thousands of paths.
    totals = itertools.accumulate(map(network.length, network.links), initial=0.0)
    steps = (after - before for before, after in itertools.pairwise(map(_millimetres, totals)))
    lengths = dict(zip(network.links, steps, strict=True))
    for start, end, link in network.directed():
        speed = _speed(plan, link.limit)
        path = _add(
            model,
            "path",
            name=_path_name(start, end),
            sourcePoint=_point_name(start),
            destinationPoint=_point_name(end),
            length=lengths[link],
            maxVelocity=speed,
            maxReverseVelocity=speed if plan.vehicle and not link.one_way else 0,
            locked="false",
        )
        if len(plan.routes) > 1:
            _add(path, "property", name="spdp-cad:zone", value=link.zone + 1)
        _add(path, "pathLayout", connectionType="DIRECT", layerId=0)


def _add_vehicles(model: Element, plan: Plan) -> None:
    """As many as were simulated or reckoned, or else one."""
    if (body := plan.simulation.vehicle if plan.simulation else plan.vehicle) is None:
        return
    fleet, speed = plan.simulation or plan.fleet, _speed(plan)
    size = {"length": _millimetres(body.length), "width": _millimetres(body.width)}
    for number in range(1, max(1, fleet.vehicles if fleet else 1) + 1):
        vehicle = _add(
            model,
            "vehicle",
            name=f"Vehicle-{number:02}",
            **{f"energyLevel{name}": level for name, level in _ENERGY_LEVELS.items()},
            maxVelocity=speed,
            maxReverseVelocity=speed,
        )
        _add(vehicle, "boundingBox", **size, height=_VEHICLE_SIZE, **_OFFSETS)
        _add(vehicle, "property", name="vda5050:mapId", value="map")
        _add(vehicle, "property", name="vda5050:rechargeOperation", value="startCharging")
        _add(vehicle, "vehicleLayout", color="#0072B2")


def _add_locations(model: Element, network: FleetGraph) -> None:
    stops = [stop for stop in network.stops if stop.use in _LOCATION_TYPES]
    for use, (name, symbol, operations) in _LOCATION_TYPES.items():
        if use == "loads" or any(stop.use == use for stop in stops):
            kind = _add(model, "locationType", name=name)
            for operation in operations:
                _add(kind, "allowedOperation", name=operation)
            for operation in (each for each in operations if each in _STANDING):
                key = f"vda5050:destinationAction.{operation}.blockingType"
                _add(kind, "property", name=key, value="HARD")
            _add(kind, "locationTypeLayout", locationRepresentation=symbol)
    for stop in stops:
        position, name = _position(network.nodes[stop.node]), _LOCATION_TYPES[stop.use][0]
        location = _add(model, "location", name=stop.name, **position, locked="false", type=name)
        _add(location, "link", point=_point_name(stop.node))
        _add(location, "locationLayout", locationRepresentation="DEFAULT", **_LABEL)


def _add_blocks(model: Element, network: FleetGraph) -> None:
    """One for each group. Outside those, the two directions of a lane are the same floor."""
    members: dict[str, list[str]] = defaultdict(list)
    for number, link in enumerate(network.links, start=1):
        if link.group or not link.one_way:
            own = members[group_name(link.group) if link.group else f"Block-{number:04}"]
            own.append(_path_name(link.start, link.end))
            own += [] if link.one_way else [_path_name(link.end, link.start)]
    for node, group in network.inner_nodes().items():
        members[group_name(group)].append(_point_name(node))
    for name, own in members.items():
        block = _add(model, "block", name=name, type="SINGLE_VEHICLE_ONLY")
        for member in own:
            _add(block, "member", name=member)
        _add(block, "blockLayout", color="#D55E00")


def _speed(plan: Plan, limit: float = math.inf) -> int:
    return max(1, _millimetres(min(limit, plan.settings.speed or USUAL_SPEED)))


def _add(parent: Element, tag: str, /, **attributes: object) -> Element:
    return ElementTree.SubElement(parent, tag, {k: str(v) for k, v in attributes.items()})


def _point_name(node: int) -> str:
    return f"Point-{node + 1:04}"


def _path_name(start: int, end: int) -> str:
    return f"{_point_name(start)} --- {_point_name(end)}"


def _position(point: Point) -> dict[str, int]:
    x, y = map(_millimetres, point)
    return {"positionX": x, "positionY": y, "positionZ": 0}


def _millimetres(metres: float) -> int:
    return round(metres * 1000)

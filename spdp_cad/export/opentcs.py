"""The openTCS plant model 7.0.0. Its schema fixes the order of the elements."""

from __future__ import annotations

import itertools
from collections import defaultdict
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from spdp_cad.errors import Finding
from spdp_cad.export.network import Network, distinct_names, network_of
from spdp_cad.export.origin import Origin, origin_remarks, origin_within
from spdp_cad.export.wording import project_name
from spdp_cad.model import Plan, Point
from spdp_cad.units import METRES_PER_UNIT

_LOCATION_TYPE = "Transfer station"
_OPERATIONS = ("Load cargo", "Unload cargo", "NOP")
_LAYOUT = "VLayout-01"
_LABEL = {"labelOffsetX": -10, "labelOffsetY": -20, "layerId": 0}
# What openTCS's own editor gives a new point and a new path: millimetres, and those a second.
_VEHICLE_SIZE = _SPEED = 1000
_FARTHEST = 2**31 // 1000
"""Metres. The editor saves millimetres in 32 bits."""


class OpenTcsWriter:
    """An openTCS 7 plant model."""

    needs_units = True
    uses_origin = True

    def write(self, plan: Plan, /) -> bytes:
        origin = _origin(plan)
        network = network_of(plan, origin.point)
        model = Element("model", version="7.0.0", name=project_name(plan))
        _add_points(model, network, plan)
        _add_paths(model, network, plan)
        _add_locations(model, network)
        _add_blocks(model, network)
        layout = _add(model, "visualLayout", name=_LAYOUT, scaleX=50.0, scaleY=50.0)
        _add(layout, "layer", id=0, ordinal=0, visible="true", name="Default layer", groupId=0)
        _add(layout, "layerGroup", id=0, name="Default layer group", visible="true")
        # Locations are named after departments, and all objects of a model share one name space.
        locations = model.findall("location")
        others = (element.attrib["name"] for element in model if element.tag != "location")
        names = distinct_names((stop.name for stop in network.stops), taken=others)
        for location, name in zip(locations, names, strict=True):
            location.set("name", name)
        if origin.moved:
            _add(model, "property", name="spdp-cad:origin", value=f"{origin} {plan.units}")
        ElementTree.indent(model)
        content: bytes = ElementTree.tostring(model, encoding="UTF-8", xml_declaration=True)
        return content + b"\n"

    def remarks(self, plan: Plan, /) -> list[Finding]:
        return origin_remarks(_origin(plan))


def _origin(plan: Plan) -> Origin:
    return origin_within(_FARTHEST, "openTCS's editor would save all points on one line", plan)


def _add_points(model: Element, network: Network, plan: Plan) -> None:
    size, headings = _VEHICLE_SIZE, network.headings()
    if plan.vehicle:
        size = max(size, _millimetres(max(plan.vehicle.length, plan.vehicle.width)))
    elif plan.settings.vehicle_width and plan.units:
        width = plan.settings.vehicle_width.in_units(plan.units) * METRES_PER_UNIT[plan.units]
        size = max(size, _millimetres(width))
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
            type="HALT_POSITION",
        )
        offsets = {"referenceOffsetX": 0, "referenceOffsetY": 0}
        _add(point, "maxVehicleBoundingBox", length=size, width=size, height=size, **offsets)
        for name in outgoing[node]:
            _add(point, "outgoingPath", name=name)
        _add(point, "pointLayout", **_LABEL)


def _add_paths(model: Element, network: Network, plan: Plan) -> None:
    speed = max(1, _millimetres(plan.settings.speed)) if plan.settings.speed else _SPEED
    # Rounding the running total, not each length, keeps the sum true over thousands of paths.
    totals = itertools.accumulate(map(network.length, network.links), initial=0.0)
    steps = (after - before for before, after in itertools.pairwise(map(_millimetres, totals)))
    lengths = dict(zip(network.links, steps, strict=True))
    for start, end, link in network.directed():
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


def _add_locations(model: Element, network: Network) -> None:
    kind = _add(model, "locationType", name=_LOCATION_TYPE)
    for operation in _OPERATIONS:
        _add(kind, "allowedOperation", name=operation)
    _add(kind, "locationTypeLayout", locationRepresentation="LOAD_TRANSFER_GENERIC")
    for stop in network.stops:
        position = _position(network.nodes[stop.node])
        location = _add(
            model, "location", name=stop.name, **position, locked="false", type=_LOCATION_TYPE
        )
        _add(location, "link", point=_point_name(stop.node))
        _add(location, "locationLayout", locationRepresentation="DEFAULT", **_LABEL)


def _add_blocks(model: Element, network: Network) -> None:
    """The two directions of a lane are the same floor."""
    for number, link in enumerate((each for each in network.links if not each.one_way), start=1):
        block = _add(model, "block", name=f"Block-{number:04}", type="SINGLE_VEHICLE_ONLY")
        _add(block, "member", name=_path_name(link.start, link.end))
        _add(block, "member", name=_path_name(link.end, link.start))
        _add(block, "blockLayout", color="#D55E00")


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

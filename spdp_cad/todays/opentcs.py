"""Reading an openTCS plant model."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from spdp_cad.model import Point, Stop
from spdp_cad.todays.curves import bezier_points
from spdp_cad.todays.graph import (
    MalformedError,
    Nodes,
    TodaysLanes,
    Way,
    grouped,
    paired,
    real,
    recorded_origin,
    reversed_way,
)

_MILLIMETRE = 0.001
_USUAL_SCALE = 50.0
"""The millimetres to a pixel of the editor, in which control points are given."""


class _WithoutEntities(ElementTree.TreeBuilder):
    def doctype(self, name: str, pubid: str | None, system: str | None) -> None:
        raise MalformedError("it has a DOCTYPE, which no plant model needs")


def read_opentcs(content: bytes) -> TodaysLanes:
    model = ElementTree.fromstring(content, ElementTree.XMLParser(target=_WithoutEntities()))
    if model.tag != "model":
        raise MalformedError(f"its root is <{model.tag}>, and a plant model's is <model>")
    nodes = Nodes((each.attrib["name"], _position(each)) for each in model.findall("point"))
    layout = next(model.iter("visualLayout"), Element(""))
    x, y = (real(layout.get(f"scale{axis}", _USUAL_SCALE)) * _MILLIMETRE for axis in "XY")
    blocks = _blocks(model)
    return TodaysLanes(
        paired(
            # A vehicle is given a path together with the point at its end.
            grouped(way, *blocks[path.get("name")], *blocks[way.end])
            for path in model.findall("path")
            # The editor's y axis points down.
            for way in _ways(path, nodes, (x, -y))
        ),
        tuple(_stops(model, nodes)),
        recorded_origin(_property(model, "spdp-cad:origin")),
        tuple(_unlinked(model)),
    )


def _blocks(model: Element) -> dict[object, list[str]]:
    """For each path and point, those that let in one vehicle at a time."""
    blocks: dict[object, list[str]] = defaultdict(list)
    for block in model.findall("block"):
        if block.get("type") != "SAME_DIRECTION_ONLY":
            for member in block.findall("member"):
                blocks[member.get("name")].append(block.attrib["name"])
    return blocks


def _unlinked(model: Element) -> Iterator[Stop]:
    """A location at which vehicles do nothing, such as a fire door, needs no link."""
    for_vehicles = {kind.get("name") for kind in model.findall("locationType[allowedOperation]")}
    for location in model.findall("location"):
        if location.get("type") in for_vehicles and location.find("link") is None:
            yield Stop(location.attrib["name"], _position(location))


def _position(point: Element) -> Point:
    x, y = (point.get(f"position{axis}", point.get(f"{axis.lower()}Position")) for axis in "XY")
    return real(x) * _MILLIMETRE, real(y) * _MILLIMETRE


def _ways(path: Element, nodes: Nodes, scale: Point) -> Iterator[Way]:
    """A path with a reverse velocity can be driven from its destination too."""
    if path.get("locked") == "true":
        return
    start, end = path.attrib["sourcePoint"], path.attrib["destinationPoint"]
    layout = next(path.iter("pathLayout"), Element(""))
    kind = layout.get("connectionType", "")
    inner = [
        (real(each.get("x")) * scale[0], real(each.get("y")) * scale[1])
        for each in layout.findall("controlPoint")
    ]
    if kind.startswith("BEZIER"):
        controls = [nodes[start], *inner, nodes[end]]
        cubics = (controls[first : first + 4] for first in range(0, len(controls) - 1, 3))
        inner = [point for cubic in cubics for point in bezier_points(cubic)[1:]][:-1]
    way = nodes.way(start, end, inner if kind.startswith(("BEZIER", "POLYPATH")) else ())
    if real(path.get("maxVelocity", 1)):
        yield way
    if real(path.get("maxReverseVelocity", 0)):
        yield reversed_way(way)


def _stops(model: Element, nodes: Nodes) -> Iterator[Stop]:
    points = {each.attrib["name"]: each for each in model.findall("point")}

    def stop(name: str, point: str) -> Stop:
        at, angle = nodes[point], points[point].get("vehicleOrientationAngle", "NaN")
        return Stop(name, at, None if angle == "NaN" else real(angle) % 360)

    for location in model.findall("location"):
        for link in location.findall("link"):
            yield stop(location.attrib["name"], link.attrib["point"])
    linked = {link.attrib["point"] for link in model.findall("location/link")}
    for name, point in points.items():
        if point.get("type") == "PARK_POSITION" and name not in linked:
            yield stop(_property(point, "spdp-cad:name") or f"Parking {name}", name)


def _property(owner: Element, name: str) -> str:
    own = (each for each in owner.findall("property") if each.get("name") == name)
    return next((each.get("value", "") for each in own), "")

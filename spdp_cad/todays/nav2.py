"""Reading a Nav2 route graph."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from spdp_cad.model import Stop
from spdp_cad.todays.graph import Nodes, TodaysLanes, grouped, heading, paired, point, real


def read_nav2(document: Mapping[str, Any]) -> TodaysLanes:
    """As Nav2 does, this takes an edge for straight, whatever its coordinates say."""
    points, edges = [], []
    for feature in document["features"]:
        properties, geometry = feature["properties"], feature["geometry"]
        if geometry["type"] == "Point":
            x, y, *_ = geometry["coordinates"]
            points.append((properties, (real(x), real(y))))
        elif geometry["type"] in ("LineString", "MultiLineString"):
            edges.append(properties)
    nodes = Nodes((properties["id"], at) for properties, at in points)
    return TodaysLanes(
        paired(
            grouped(nodes.way(edge["startid"], edge["endid"]), _metadata(edge).get("mutex"))
            for edge in edges
        ),
        tuple(stop for properties, _ in points for stop in _stops(properties, nodes)),
        point(document["origin"]) if isinstance(document.get("origin"), dict) else None,
    )


def _metadata(properties: Mapping[str, Any]) -> Mapping[str, Any]:
    return properties.get("metadata") or {}


def _stops(node: Mapping[str, Any], nodes: Nodes) -> Iterator[Stop]:
    metadata = _metadata(node)
    names = metadata.get("stations")
    for name in names if isinstance(names, list) else ():
        yield Stop(str(name), nodes[node["id"]], heading(metadata.get("yaw")))

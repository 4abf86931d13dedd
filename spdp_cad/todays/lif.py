"""Reading VDMA's Layout Interchange Format."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

from spdp_cad.export.lif import IN_GROUP
from spdp_cad.model import Stop
from spdp_cad.todays.curves import arc_bulge, spline_points
from spdp_cad.todays.graph import (
    MalformedError,
    Nodes,
    TodaysLanes,
    Way,
    grouped,
    heading,
    paired,
    point,
    real,
    recorded_origin,
)


def read_lif(document: Mapping[str, Any]) -> TodaysLanes:
    """The lanes of all vehicle types. An edge may end in another layout of the same level."""
    layouts = document["layouts"]
    if len({layout.get("layoutLevelId") for layout in layouts} - {None}) > 1:
        raise MalformedError("its layouts lie on several levels, and a drawing shows one")
    nodes = Nodes(
        (node["nodeId"], point(node["nodePosition"])) for each in layouts for node in each["nodes"]
    )
    ours = str(document.get("metaInformation", {}).get("creator")).startswith("spdp-cad")
    return TodaysLanes(
        paired(
            grouped(way, _group(edge))
            for layout in layouts
            for edge in layout["edges"]
            for way in _ways(edge, nodes)
        ),
        tuple(
            stop
            for layout in layouts
            for station in layout.get("stations", ())
            for stop in _stops(station, nodes)
        ),
        recorded_origin(layouts[0].get("layoutDescription", "")) if ours else None,
    )


def _stops(station: Mapping[str, Any], nodes: Nodes) -> list[Stop]:
    name = str(station.get("stationName") or station["stationId"])
    if not station["interactionNodeIds"]:
        raise MalformedError(f"the station '{name}' has no interaction node")
    theta = heading(station.get("stationPosition", {}).get("theta"))
    return [Stop(name, nodes[node], theta) for node in station["interactionNodeIds"]]


def _group(edge: Mapping[str, Any]) -> str:
    """The format has no groups, so only our own files name any."""
    return str(edge.get("edgeDescription")).partition(IN_GROUP)[2]


def _ways(edge: Mapping[str, Any], nodes: Nodes) -> Iterator[Way]:
    ends = edge["startNodeId"], edge["endNodeId"]
    for properties in edge.get("vehicleTypeEdgeProperties") or [{}]:
        if not (curve := properties.get("trajectory")):
            yield nodes.way(*ends)
            continue
        controls = [point(each) for each in curve["controlPoints"]]
        weights = [real(each.get("weight", 1)) for each in curve["controlPoints"]]
        degree = int(real(curve.get("degree", 1)))
        points = spline_points(controls, weights, [*map(real, curve["knotVector"])], degree)
        # Some editors give both edges of a two-way lane the same trajectory.
        backward = math.dist(points[0], nodes[ends[0]]) > math.dist(points[-1], nodes[ends[0]])
        if (bulge := arc_bulge(controls, weights, degree)) is not None:
            yield nodes.way(*ends, bulge=-bulge if backward else bulge)
        else:
            yield nodes.way(*ends, points[-2:0:-1] if backward else points[1:-1])

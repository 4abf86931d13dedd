"""Reading the lanes of an Open-RMF building."""

from __future__ import annotations

import math
import statistics
from collections.abc import Mapping
from typing import Any

from spdp_cad.export.rmf import MORE_STATIONS
from spdp_cad.model import Point, Stop
from spdp_cad.todays.graph import (
    MalformedError,
    Nodes,
    TodaysLanes,
    grouped,
    paired,
    real,
    recorded_origin,
    reversed_way,
)


def read_rmf(building: Mapping[str, Any]) -> TodaysLanes:
    """The lanes of all its graphs. Each named vertex on them is a station."""
    levels = [level for level in building["levels"].values() if level.get("lanes")]
    if len(levels) > 1:
        raise MalformedError("its lanes lie on several levels, and a drawing shows one")
    if not levels:
        return TodaysLanes(())
    vertices = levels[0]["vertices"]
    x_scale, y_scale = _scale(building.get("coordinate_system", "reference_image"), levels[0])
    nodes = Nodes(enumerate((real(x) * x_scale, real(y) * y_scale) for x, y, *_ in vertices))
    ways = []
    for start, end, parameters in levels[0]["lanes"]:
        way = grouped(nodes.way(start, end), _value(parameters, "mutex"))
        ways += [way, reversed_way(way)] if _value(parameters, "bidirectional") else [way]
    used = {node for start, end, _ in levels[0]["lanes"] for node in (start, end)}
    origin = _value(building.get("parameters") or {}, "spdp_cad_origin")
    return TodaysLanes(
        paired(ways),
        tuple(Stop(name, nodes[node]) for node in sorted(used) for name in _names(vertices[node])),
        recorded_origin(origin or ""),
    )


def _names(vertex: list[Any]) -> list[str]:
    parameters = vertex[4] if vertex[4:] else {}
    more = (_value(parameters, key) for key in parameters if str(key).startswith(MORE_STATIONS))
    return [str(name) for name in (vertex[3], *more) if name and isinstance(name, str | int)]


def _scale(system: str, level: Mapping[str, Any]) -> Point:
    if system == "cartesian_meters":
        return 1.0, 1.0
    if system != "reference_image" or not level.get("measurements"):
        raise MalformedError("it is neither in cartesian_meters nor on an image with a measurement")
    pixels = Nodes(enumerate((real(x), real(y)) for x, y, *_ in level["vertices"]))
    scale = statistics.fmean(
        real(_value(parameters, "distance")) / math.dist(pixels[start], pixels[end])
        for start, end, parameters in level["measurements"]
    )
    return scale, -scale


def _value(parameters: Mapping[str, Any], name: str) -> Any:
    """A parameter is a pair of its type's number and its value."""
    return parameters.get(name, (None, None))[1]

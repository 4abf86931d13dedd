"""Reading the lanes of an Open-RMF building."""

from __future__ import annotations

import math
import statistics
from collections.abc import Mapping
from typing import Any

from spdp_cad.model import Point, Stop
from spdp_cad.todays.graph import (
    Graph,
    MalformedError,
    Nodes,
    paired,
    real,
    recorded_origin,
    reversed_way,
)


def read_rmf(building: Mapping[str, Any]) -> Graph:
    """The lanes of all its graphs. Each named vertex on them is a station."""
    levels = [level for level in building["levels"].values() if level.get("lanes")]
    if len(levels) > 1:
        raise MalformedError("its lanes lie on several levels, and a drawing shows one")
    if not levels:
        return Graph(())
    vertices = levels[0]["vertices"]
    x_scale, y_scale = _scale(building.get("coordinate_system", "reference_image"), levels[0])
    nodes = Nodes(enumerate((real(x) * x_scale, real(y) * y_scale) for x, y, *_ in vertices))
    ways = []
    for start, end, parameters in levels[0]["lanes"]:
        way = nodes.way(start, end)
        ways += [way, reversed_way(way)] if _value(parameters, "bidirectional") else [way]
    used = {node for way in ways for node in (way.start, way.end)}
    names = {index: vertex[3] for index, vertex in enumerate(vertices) if index in used}
    origin = _value(building.get("parameters") or {}, "spdp_cad_origin")
    return Graph(
        paired(ways),
        tuple(Stop(str(n), nodes[i]) for i, n in names.items() if n and isinstance(n, str | int)),
        recorded_origin(origin or ""),
    )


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

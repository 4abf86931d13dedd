"""Today's lanes as the path that a drawing would hold, had they been drawn and marked in it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import shapely

from spdp_cad.errors import InputError
from spdp_cad.export.network import distinct_names
from spdp_cad.geometry.arcs import flattened
from spdp_cad.lanes.check.course import Line, xy
from spdp_cad.lanes.check.drawn import DrawnLanes
from spdp_cad.lanes.check.index import PieceIndex
from spdp_cad.lanes.check.service import ON_LANE, runs_along
from spdp_cad.model import DrawnPath, Floor
from spdp_cad.text import number, place, printable
from spdp_cad.todays.graph import TodaysLanes, Way, paired

_LEAST_INDOORS = 0.5
"""With a smaller share of their length in the building, lanes are in another frame."""
_FARTHEST = 10.0
"""So they are if they reach over so many times the building's diagonal."""


def path_of(graph: TodaysLanes, name: str, metre: float) -> DrawnPath:
    """The graph is in the drawing's coordinates. Its stations go on record as stops."""
    # Lanes that lie on top of each other between twin nodes are one on the floor.
    ways = paired(replace(way, start=way.line[0][:2], end=way.line[-1][:2]) for way in graph.ways)
    marks: list[dict[str, Any]] = [{"two_way": way.two_way} for way in ways]
    marks[0]["rows"] = list(_stop_rows(graph, metre))
    return DrawnPath(
        name,
        tuple(flattened(way.line) for way in ways),
        options={"stops": name},
        driven=tuple(way.line for way in ways),
        driven_data=tuple(marks),
    )


def drawn_ways(path: DrawnPath, metre: float) -> list[Way]:
    """Two-way, and with a node wherever the check of lanes takes two lines to meet."""
    return [
        Way(
            piece.start,
            piece.end,
            ((*xy(piece.start), math.tan(piece.sweep / 4)), (*xy(piece.end), 0.0)),
            two_way=True,
        )
        for piece in DrawnLanes([line for line in path.driven if line], metre).pieces()
    ]


def check_on_floor(lines: Iterable[Line], name: str, floor: Floor, way_out: str) -> None:
    lanes = shapely.MultiLineString([flattened(line) for line in lines if len(line) > 1])
    share = lanes.intersection(floor.building).length / (lanes.length or 1.0)
    (low, high), (first, last) = (
        (shape.bounds[:2], shape.bounds[2:]) for shape in (lanes, floor.building)
    )
    if share < _LEAST_INDOORS or math.dist(low, high) > _FARTHEST * math.dist(first, last):
        raise InputError(
            "lanes-off-floor",
            f"The lanes of '{name}' lie off the floor: {number(round(100 * share))}% of "
            f"their length is in the building. They reach from {place(low)} to {place(high)}, and "
            f"the building from {place(first)} to {place(last)}, in {floor.units}. {way_out}",
            location=low,
        )


def _stop_rows(graph: TodaysLanes, metre: float) -> Iterator[list[Any]]:
    """A heading across the lane says how the load stands, or that the vehicle turns there."""
    index = PieceIndex((way.line for way in graph.ways), metre)
    names = distinct_names(printable(stop.name) for stop in graph.stops)
    for name, stop in zip(names, graph.stops, strict=True):
        passing = index.passing(complex(*stop.position), ON_LANE * metre)
        if not any(runs_along(index.pieces[i].heading(share), stop) for i, share in passing):
            stop = replace(stop, heading=None)
        yield ["stop", name, *stop.position, stop.heading]

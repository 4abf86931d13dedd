"""From --stops and --stop-layer to stops that have a name and a place each of their own."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections.abc import Sequence
from pathlib import Path

import shapely

from spdp_cad.errors import Finding, InputError
from spdp_cad.flow.stops.extent import Extent
from spdp_cad.flow.stops.layer import drawn_stops
from spdp_cad.flow.stops.table import listed_stops
from spdp_cad.flow.table.names import Names
from spdp_cad.model import Plan, Stop
from spdp_cad.stages import Context
from spdp_cad.text import number, place

_SAME_PLACE_METRES = 0.001
_HUDDLE_METRES = 0.25
"""If all the stops lie this close together, their coordinates are in a larger unit."""


def read_stops(plan: Plan, context: Context) -> tuple[Stop, ...]:
    """The table's stops in its order, then the layer's. The plan need have no departments."""
    settings = context.settings
    if settings.stops is None and not settings.stop_layer:
        return ()
    extent = Extent.of(plan)
    departments = Names(department.name for department in plan.departments)
    stops: list[Stop] = []
    if settings.stops is not None:
        stops += listed_stops(Path(settings.stops), departments, extent, context)
        _refuse_huddle(stops, settings.stops, extent)
    if settings.stop_layer:
        stops += drawn_stops(plan.drawing, extent, context)
    stops = _numbered([_spelled_as(departments, stop) for stop in stops], departments, context)
    _refuse_twin_names(stops)
    _refuse_twin_places(stops, extent)
    return tuple(stops)


def _spelled_as(departments: Names, stop: Stop) -> Stop:
    names = departments.departments
    matches = [name for name in names if name == stop.name]
    if not matches and departments.knows(stop.name):
        matches = [name for name in names if Names([name]).knows(stop.name)]
    matches = matches or [name for name in names if _squeezed(name) == _squeezed(stop.name)]
    if len(matches) > 1:
        raise InputError(
            "stops-same-name",
            f"The stop '{stop.name}' at {place(stop.position)} could be the station of "
            f"'{matches[0]}' or of '{matches[1]}'. Spell it as the drawing does.",
            location=stop.position,
        )
    return dataclasses.replace(stop, name=matches[0]) if matches else stop


def _squeezed(name: str) -> str:
    return "".join(name.casefold().split())


def _numbered(stops: list[Stop], departments: Names, context: Context) -> list[Stop]:
    taken = set(map(_squeezed, (*departments.departments, *(stop.name for stop in stops))))
    numbers = (f"Stop {each}" for each in itertools.count(1))
    free = (name for name in numbers if _squeezed(name) not in taken)
    named = [stop if stop.name else dataclasses.replace(stop, name=next(free)) for stop in stops]
    if numbered := [new for new, old in zip(named, stops, strict=True) if not old.name]:
        first = numbered[0]
        message = (
            f"Stops with no name were numbered, {len(numbered)} in all: '{first.name}' is the one "
            f"at {place(first.position)}. A text beside a stop on its layer names it."
        )
        context.report(Finding("stops-numbered", message, "info", location=first.position))
    return named


def _refuse_huddle(stops: Sequence[Stop], table: str, extent: Extent) -> None:
    bounds = shapely.MultiPoint([stop.position for stop in stops]).bounds
    across = math.dist(bounds[:2], bounds[2:])
    if 0 < across < min(_HUDDLE_METRES * extent.metre, extent.diagonal / 100):
        raise InputError(
            "stops-wrong-units",
            f"All the stops in '{table}' lie within {number(across)} of each other, in {extent}. "
            "Give them in the drawing's units, or state theirs in the headings, such as x (m).",
            location=stops[0].position,
        )


def _refuse_twin_names(stops: Sequence[Stop]) -> None:
    seen: dict[str, Stop] = {}
    for stop in stops:
        twin = seen.setdefault(" ".join(stop.name.casefold().split()), stop)
        if twin is not stop:
            raise InputError(
                "stops-same-name",
                f"Two stops are called '{stop.name}', at {place(twin.position)} and at "
                f"{place(stop.position)}. Rename or delete one.",
                location=stop.position,
            )


def _refuse_twin_places(stops: Sequence[Stop], extent: Extent) -> None:
    points = shapely.points([stop.position for stop in stops])
    pairs = shapely.STRtree(points).query(points, "dwithin", _SAME_PLACE_METRES * extent.metre)
    for first, second in pairs.T.tolist():
        if first < second:
            raise InputError(
                "stops-same-place",
                f"The stops '{stops[first].name}' and '{stops[second].name}' are both at "
                f"{place(stops[first].position)}. Move or delete one.",
                location=stops[first].position,
            )

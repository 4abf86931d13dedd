"""Lanes between named nodes, as every fleet format holds them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from spdp_cad.geometry.arcs import backwards
from spdp_cad.lanes.check.course import Line
from spdp_cad.model import Point, Stop

_FARTHEST = 1e12
"""No coordinate is larger, in any unit."""
_SAME_COURSE = 3
"""Two lanes between the same nodes are one if they agree to so many decimals of a metre."""


class MalformedError(ValueError):
    """What is wrong with a file, as the end of a sentence."""


@dataclass(frozen=True)
class Way:
    """A lane from one node to another."""

    start: Hashable
    end: Hashable
    line: Line
    two_way: bool = False
    groups: frozenset[str] = frozenset()
    """Those that only one vehicle may enter, of which it is a part."""


@dataclass(frozen=True)
class TodaysLanes:
    """As it is read, in metres."""

    ways: tuple[Way, ...]
    stops: tuple[Stop, ...] = ()
    origin: Point | None = None
    """The point of the drawing that is (0, 0), in drawing units, if the file tells."""
    unlinked: tuple[Stop, ...] = ()
    """The stations that belong to no node."""

    def placed(self, origin: Point, metre: float) -> TodaysLanes:
        """In the drawing's coordinates."""

        def at(x: float, y: float) -> Point:
            return origin[0] + x * metre, origin[1] + y * metre

        def moved(stops: Iterable[Stop]) -> tuple[Stop, ...]:
            return tuple(replace(stop, position=at(*stop.position)) for stop in stops)

        ways = tuple(
            replace(way, line=tuple((*at(x, y), bulge) for x, y, bulge in way.line))
            for way in self.ways
        )
        return TodaysLanes(ways, moved(self.stops), unlinked=moved(self.unlinked))


class Nodes:
    def __init__(self, places: Iterable[tuple[Hashable, Point]]) -> None:
        self._places: dict[Hashable, Point] = {}
        for name, place in places:
            if self._places.setdefault(name, place) != place:
                raise MalformedError(f"two nodes are called '{name}'")

    def __getitem__(self, name: Hashable) -> Point:
        if name not in self._places:
            raise MalformedError(f"it refers to the node '{name}', which it does not hold")
        return self._places[name]

    def way(
        self, start: Hashable, end: Hashable, between: Iterable[Point] = (), bulge: float = 0.0
    ) -> Way:
        inner = ((x, y, 0.0) for x, y in between)
        return Way(start, end, ((*self[start], bulge), *inner, (*self[end], 0.0)))


def reversed_way(way: Way) -> Way:
    return replace(way, start=way.end, end=way.start, line=backwards(way.line))


def grouped(way: Way, *names: object) -> Way:
    return replace(way, groups=frozenset(str(name) for name in names if name))


def paired(ways: Iterable[Way]) -> tuple[Way, ...]:
    """Opposite lanes on the same course become one that is two-way."""

    def key(way: Way) -> Hashable:
        course = tuple(round(value, _SAME_COURSE) for vertex in way.line for value in vertex)
        return way.start, way.end, course

    found: dict[Hashable, Way] = {}
    for way in ways:
        if (opposite := key(reversed_way(way))) in found:
            groups = found[opposite].groups & way.groups
            found[opposite] = replace(found[opposite], two_way=True, groups=groups)
        elif way.two_way or key(way) not in found:
            found[key(way)] = way
    return tuple(found.values())


def real(value: Any) -> float:
    """Formats give numbers as text too."""
    try:
        if abs(figure := float(value)) < _FARTHEST:
            return figure
    except (TypeError, ValueError, OverflowError):
        pass
    raise MalformedError(f"it has {repr(value)[:40]} where a number belongs")


def point(position: Mapping[str, Any]) -> Point:
    return real(position["x"]), real(position["y"])


def heading(radians: Any) -> float | None:
    return None if radians is None else math.degrees(real(radians)) % 360


def recorded_origin(text: str) -> Point | None:
    """The first X,Y in a text that one of our own files holds."""
    pairs = (word.split(",") for word in text.split() if word.count(",") == 1)
    return next(((real(x), real(y)) for x, y in pairs), None)

"""Stations, and the traffic between them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass

from spdp_cad.model.drawing import Point, Polyline

Flows = Mapping[tuple[str, str], float]
"""Loaded trips an hour, by the names of their origin and destination."""


@dataclass(frozen=True)
class Stop:
    """A place at which the user wants a station. One named like a department is its station."""

    name: str
    position: Point
    heading: float | None = None
    """Degrees anticlockwise from the x axis. None where any will do."""


@dataclass(frozen=True)
class Station:
    """Where a department's loads are picked up and delivered: a point of a route."""

    name: str
    position: Point
    zone: int = 0
    """Index into `Plan.routes`."""
    transfer_to: int | None = None
    """In a transfer station, the zone that it hands loads to. Otherwise `name` is a department."""
    pickups: float = 0.0
    """Loads an hour that leave from here."""
    deliveries: float = 0.0
    """Loads an hour that arrive here."""
    heading: float | None = None
    """Where a standing vehicle points, in degrees anticlockwise from the x axis, from 0 to 360."""


@dataclass(frozen=True)
class Stretch:
    """A piece of a route between stations or branches, and its trips an hour, both ways summed."""

    points: Polyline
    loaded_trips: float
    empty_trips: float = 0.0
    zone: int = 0
    ends: tuple[str | None, str | None] = (None, None)
    """A station at its first point and one at its last. None at a branch or a bare end."""
    one_way: bool = False
    """Whether it is driven only from its first point to its last."""

    @property
    def trips(self) -> float:
        return self.loaded_trips + self.empty_trips

    @property
    def length(self) -> float:
        return math.fsum(itertools.starmap(math.dist, itertools.pairwise(self.points)))


@dataclass(frozen=True)
class Fleet:
    """A lower bound on the vehicles needed. Times are vehicle-seconds an hour."""

    vehicles: int
    exact_vehicles: float
    loaded_seconds: float
    empty_seconds: float
    handling_seconds: float
    by_zone: tuple[int, ...] = ()
    """A vehicle stays in its zone, so each zone is rounded up; `vehicles` is their sum."""

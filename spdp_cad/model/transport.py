"""Stations, and the traffic between them."""

from __future__ import annotations

from dataclasses import dataclass

from spdp_cad.model.drawing import Point, Polyline


@dataclass(frozen=True)
class Station:
    """Where a department's loads are picked up and delivered: a point of a route."""

    name: str
    position: Point
    zone: int = 0
    """Index into `Plan.routes`."""
    transfer_to: int | None = None
    """In a transfer station, the zone that it hands loads to. Otherwise `name` is a department."""


@dataclass(frozen=True)
class Stretch:
    """A piece of a route between stations or branches, and its trips an hour, both ways summed."""

    points: Polyline
    loaded_trips: float
    empty_trips: float = 0.0


@dataclass(frozen=True)
class Fleet:
    """A lower bound on the vehicles needed. Times are vehicle-seconds an hour."""

    vehicles: int
    exact_vehicles: float
    loaded_seconds: float
    empty_seconds: float
    handling_seconds: float

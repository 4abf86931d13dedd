"""All that a simulation is told, in metres."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from spdp_cad.model import Flows, Point, Vehicle

Points = NDArray[np.complex128]


@dataclass(frozen=True)
class SiteLane:
    """A lane from one junction to the next. Lanes join only where they share a junction."""

    start: int
    end: int
    points: tuple[complex, ...]
    one_way: bool = False
    zone: int = 0


@dataclass(frozen=True)
class StationPost:
    """A station, at its point of the lane."""

    at: complex
    zone: int = 0
    transfer_to: int | None = None
    pinned: bool = False
    """The user has said how a vehicle stands here, so it gets no bay."""
    room: BaseGeometry | None = None
    """Its department, on whose side a bay is best."""


@dataclass(frozen=True, kw_only=True)
class Scenario:
    ways: tuple[SiteLane, ...]
    posts: Mapping[str, StationPost]
    flows: Flows
    vehicle: Vehicle
    speed: float
    acceleration: float
    handling_time: float
    battery: float | None = None
    """Seconds of work on one charge."""
    charge_time: float = 0.0
    free: BaseGeometry | None = None
    """The floor that is not solid. None in a block layout, where nothing is."""
    doorways: tuple[BaseGeometry, ...] = ()
    origin: complex = 0j
    """The point of the drawing that is 0 here."""
    metre: float = 1.0
    """In drawing units."""

    @property
    def braking_time(self) -> float:
        return self.speed / self.acceleration

    def drawn(self, point: complex) -> Point:
        """In the drawing's coordinates."""
        point = complex(self.origin + point * self.metre)
        return point.real, point.imag

"""The floor that a vehicle covers."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from spdp_cad.model import Vehicle
from spdp_cad.simulation.site import Points

Shapes = NDArray[Any]

SMOOTH = math.radians(16)
"""A bend up to this is part of a flattened curve. At a sharper one the vehicle stops and spins."""
_LEAST_GAP = 0.05
_DISC_SIDES = 24


def gap(vehicle: Vehicle) -> float:
    """What two vehicles keep between them."""
    return max(vehicle.clearance, _LEAST_GAP)


def half_diagonal(vehicle: Vehicle) -> float:
    return math.hypot(vehicle.length, vehicle.width) / 2


def off_axis(one: complex, other: complex) -> float:
    """The least turn to the left from one direction's axis to the other's. It may be negative."""
    turn = other / one
    return math.remainder(math.atan2(turn.imag, turn.real), math.pi)


def polygons(rings: Points) -> Shapes:
    return np.asarray(shapely.polygons(np.stack([rings.real, rings.imag], axis=-1)))


def standing(vehicle: Vehicle, at: ArrayLike, directions: ArrayLike) -> Shapes:
    return polygons(np.asarray(at)[..., None] + _corners(vehicle, directions))


def driving(vehicle: Vehicle, starts: ArrayLike, ends: ArrayLike) -> Shapes:
    starts, ends = np.asarray(starts), np.asarray(ends)
    middles = np.stack([ends, ends, starts, starts], axis=-1)
    return polygons(middles + _corners(vehicle, ends - starts))


def spinning(vehicle: Vehicle, at: ArrayLike) -> Shapes:
    """All that any turn on the spot could cover."""
    radius = half_diagonal(vehicle) / math.cos(math.pi / _DISC_SIDES)
    rim = radius * np.exp(2j * np.pi * np.arange(_DISC_SIDES) / _DISC_SIDES)
    return polygons(np.asarray(at)[..., None] + rim)


def corner_sectors(vehicle: Vehicle, at: complex, direction: complex, angle: float) -> Shapes:
    """What one turn on the spot covers beyond its first pose and its last."""
    turns = np.exp(1j * angle * np.linspace(0, 1, _DISC_SIDES))
    return polygons(at + np.outer(_corners(vehicle, direction), np.append(turns, 0)))


def _corners(vehicle: Vehicle, directions: ArrayLike) -> Points:
    """Anticlockwise from the front right."""
    front_left = complex(vehicle.length, vehicle.width) / 2
    front = np.array([front_left.conjugate(), front_left])
    pointing = np.asarray(directions, dtype=complex)[..., None]
    return np.asarray(pointing / np.abs(pointing) * np.append(front, -front))

"""The guide path as it is built: rounded, and as wide as an aisle."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from spdp_cad.model.drawing import Polyline

if TYPE_CHECKING:
    from shapely import Geometry

Vertex = tuple[float, float, float]
"""x, y, and the bulge of the arc to the next vertex (0 for a straight piece)."""


@dataclass(frozen=True)
class Narrow:
    points: Polyline
    clearance: float
    """The least free floor beside the vehicle on this stretch."""


@dataclass(frozen=True)
class Lane:
    rounded: tuple[tuple[Vertex, ...], ...] = ()
    """`Plan.path` with its corners rounded, under --turn-radius."""
    rounded_length: float | None = None
    cuts: tuple[Polyline, ...] = ()
    """What an arc replaces, ends included, where that is more than one corner."""
    aisle: Geometry | None = None
    """The floor that the aisle covers, under --aisle-width."""
    area_taken: Mapping[str, float] = field(default_factory=dict)
    """The floor that the aisle takes from each department."""
    swept: Geometry | None = None
    """The floor that the vehicle's footprint covers, under --swept-area."""
    narrows: tuple[Narrow, ...] = ()
    """Where a lane on the floor leaves less room beside the vehicle than workplace rules ask."""

"""The floor of a building: what each line of its drawing is, and where a vehicle can stand."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from spdp_cad.errors import Finding
from spdp_cad.model.drawing import Point

if TYPE_CHECKING:
    from shapely import Geometry, Polygon

Role = Literal["wall", "obstacle", "door", "marking", "overhead", "annotation"]


@dataclass(frozen=True)
class Door:
    """An opening in a wall that can be driven through, be it a bare gap."""

    jambs: tuple[Point, Point]
    """The two ends of the clear opening, on the wall's centre line."""
    depth: float = 0.0
    """The thickness of the wall."""
    outer: bool = False
    """Whether it leads out of the building."""


@dataclass(frozen=True, kw_only=True, repr=False)
class Floor:
    """Geometry is in the drawing's units and coordinates, and is empty where there is none."""

    units: str | None
    """As the evidence has it, which may overrule the header. None if nothing tells."""
    roles: tuple[Role, ...]
    """One for each of `Drawing.curves`."""
    walls: Geometry
    """The lines of walls and windows, left open at the doors."""
    obstacles: Geometry
    """All else that is solid: polygons where it is solid throughout, and lines."""
    markings: Geometry
    """The lines that are painted on the floor, or that only outline a room or a zone."""
    building: Geometry
    """The area that lanes may not leave."""
    free: Geometry
    """The building less all that is solid. A line cuts a slit a millimetre wide into it."""
    doors: tuple[Door, ...] = ()
    levellers: tuple[Polygon, ...] = ()
    """The dock levellers, which are among the obstacles too."""
    pinned: Mapping[str, Any] = field(default_factory=dict)
    """The options, under their TOML keys, that give these roles with no guessing."""
    findings: tuple[Finding, ...] = ()
    """The survey's guesses, which matter only to a run that lays its lanes on this floor."""

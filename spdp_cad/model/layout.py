"""A block layout: the departments of one floor."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from spdp_cad.model.drawing import Polyline

if TYPE_CHECKING:
    from shapely import Geometry, Polygon


@dataclass(frozen=True)
class Department:
    """`polygon` is the cell whose boundary may carry a lane. Names are unique in a layout."""

    name: str
    polygon: Polygon
    drawn: Polygon | None = None
    """The outline as drawn, where the cell has been grown from it."""
    served_with: str | None = None
    """The department that this one lies in. It adds nothing to the graph."""
    layer: str | None = None
    handle: str | None = None
    numbered: bool = field(default=False, repr=False, compare=False)
    """Whether nothing names it, so that `name` is a number that was made up."""


@dataclass(frozen=True)
class Dropped:
    """A shape that looked like a department, and why it is none."""

    polygon: Polygon
    reason: str
    layer: str | None = None
    out_of_scope: bool = False
    """It may well be a department, but --window or --plan leaves it out."""


@dataclass(frozen=True)
class Reading:
    """One way to read a drawing's departments, as `inspect` ranks it."""

    extractor: str
    layers: tuple[str, ...]
    departments: int
    score: float
    reasons: tuple[str, ...] = ()


@dataclass(frozen=True)
class Layout:
    """An extractor need give only `departments`; the pipeline fills in units and tolerance."""

    departments: tuple[Department, ...]
    units: str | None = None
    tolerance: float = 0.0
    arcs: tuple[Polyline, ...] = field(default=(), repr=False)
    """Stretches of boundary that stand for one curve each: their inner vertices are no nodes."""
    walls: Geometry | None = field(default=None, repr=False)
    """The lines of the building's walls, with door openings left open."""
    building: Polygon | None = field(default=None, repr=False)
    """The building's outline, where it is known."""
    dropped: tuple[Dropped, ...] = field(default=(), repr=False)
    readings: tuple[Reading, ...] = field(default=(), repr=False)
    """The readings that were weighed, the chosen one first."""
    pinned: Mapping[str, Any] = field(default_factory=dict)
    """The options, under their TOML keys, that give this reading with no guessing."""
    guessed_wall_layers: tuple[str, ...] = ()
    """Layers that were taken for walls unasked, around departments drawn as outlines or hatches."""
    corridors: tuple[Polygon, ...] = field(default=(), repr=False)
    """The floor that serves only to get about on. An extractor may list a room both here and among
    the departments: the pipeline leaves it here if a vehicle is to drive it, and there if not."""

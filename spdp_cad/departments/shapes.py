"""Shapes that may be departments, and the sets of them that make one way to read a drawing."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.departments import tuning
from spdp_cad.geometry.medians import weighted_median
from spdp_cad.geometry.polygons import Geometries, Mask, as_array, shared_areas
from spdp_cad.model import Floor, Point

Way = Literal["outlines", "hatches", "faces", "walls"]
WAYS: dict[Way, str] = {
    "outlines": "closed outlines",
    "hatches": "hatches",
    "faces": "areas that single lines enclose",
    "walls": "rooms between double-line walls",
}


@dataclass(frozen=True, slots=True, eq=False)
class FoundShape:
    polygon: Polygon
    way: Way
    layer: str | None = None
    handle: str | None = None
    closed_at: Point | None = None
    """Where its outline had a gap."""
    crossed_at: Point | None = None
    """Where its outline crossed itself."""
    entered: bool = False
    """Whether a door leads into it."""
    zone: bool = False
    """Whether markings part it from the rest of its room."""

    @property
    def drawn(self) -> bool:
        """Whether it is one entity, as opposed to what several lines enclose."""
        return self.way in ("outlines", "hatches")


Drops = dict[FoundShape, str]
"""Shapes that are no departments, each with the reason."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """The departments that some layers give."""

    layers: frozenset[str]
    plans: tuple[tuple[FoundShape, ...], ...]
    """Those of each plan on the sheet, the largest plan first."""
    dropped: Drops
    outliers: tuple[FoundShape, ...] = ()
    """Departments that stand apart from the rest of their plan."""
    floor: Floor | None = None
    """Whose rooms they are, unless they are drawn as shapes."""

    @property
    def shapes(self) -> tuple[FoundShape, ...]:
        return self.plans[0]

    @cached_property
    def polygons(self) -> Geometries:
        return polygons_of(self.shapes)

    @cached_property
    def ways(self) -> list[Way]:
        used = {shape.way for plan in self.plans for shape in plan}
        return [way for way in WAYS if way in used]

    @property
    def drawn(self) -> bool:
        return self.ways[0] in ("outlines", "hatches")


def polygons_of(shapes: Iterable[FoundShape]) -> Geometries:
    return as_array(shape.polygon for shape in shapes)


def room_side(polygons: Geometries) -> float:
    """The side of a typical room, swayed neither by many columns nor by one great hall."""
    sides = np.sort(np.sqrt(shapely.area(polygons)))
    largest = sides[-tuning.FEW :]
    weights = np.minimum(sides, max(largest[0], largest[-min(2, len(largest))] / 2))
    return weighted_median(sides, weights)


def matched(ours: Geometries, theirs: Geometries) -> Mask:
    """Which of ours have nearly their double among theirs."""
    one, other = shapely.STRtree(theirs).query(shapely.point_on_surface(ours), "within")
    larger = np.maximum(shapely.area(ours[one]), shapely.area(theirs[other]))
    alike = shared_areas(ours[one], theirs[other]) > tuning.ALIKE * larger
    return np.isin(np.arange(len(ours)), one[alike])

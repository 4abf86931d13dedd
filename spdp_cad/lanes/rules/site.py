"""The site's rules with their names, layers and lengths looked up, before any graph is built."""

from __future__ import annotations

import contextlib
import math
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.errors import InputError
from spdp_cad.geometry.polygons import typical_side
from spdp_cad.lanes.rules.left_out import LeftOut
from spdp_cad.lanes.rules.marks import dock_shapes, keep_out_shapes, marked_curves
from spdp_cad.model import Curve, Department, Drawing, Layout, Point
from spdp_cad.settings import Settings, parsers
from spdp_cad.text import listing, number, suggestion
from spdp_cad.units import Length

# A length of this many times the layout's own size is a slip of the unit.
_ABSURD = 10
# Doubles tell coordinates apart to about this share of their size, after some arithmetic.
_NOISE = 1e-13
FARTHEST_DOCK = 0.5
"""A mark further than this share of a typical department's side from them all belongs to none."""
FARTHEST_LANE = 0.25
"""However wide the floor, a lane this share of a typical department's side away is another lane."""


@dataclass(frozen=True)
class SiteRules:
    """Lengths are in drawing units. An end is a point, or the name of a cell."""

    layout: Layout
    settings: Settings
    cells: tuple[Department, ...]
    """The departments whose boundaries make the graph."""
    tolerance: float
    typical_side: float
    keep_outs: tuple[BaseGeometry, ...]
    docks: tuple[BaseGeometry, ...]
    lanes: tuple[Curve, ...]
    vehicle_width: float | None
    min_frontage: float
    start: str | Point | None
    end: str | Point | None
    skipped: tuple[str, ...]

    @property
    def needing_service(self) -> list[str]:
        """A skipped cell still needs service for the sake of a department inside it."""
        departments, skipped = self.layout.departments, set(self.skipped)
        needed = {each.served_with or each.name for each in departments if each.name not in skipped}
        return [cell.name for cell in self.cells if cell.name in needed]

    def at_least(self, length: float, wanted: float) -> bool:
        """Whether a measured length reaches a stated one, but for the drawing's imprecision."""
        return length >= wanted - min(self.tolerance, 1e-3 * wanted)


def read_site(layout: Layout, drawing: Drawing | None, settings: Settings) -> SiteRules:
    cells = tuple(each for each in layout.departments if each.served_with is None)
    polygons = [cell.polygon for cell in cells]
    bounds = shapely.total_bounds(polygons)
    size = math.dist(bounds[:2], bounds[2:])
    tolerance = max(layout.tolerance, _NOISE * float(abs(bounds).max()), 1e-9 * size)
    keep_outs = marked_curves(drawing, settings.keep_out_layer, "--keep-out-layer")
    docks = dock_shapes(marked_curves(drawing, settings.dock_layer, "--dock-layer"), tolerance)
    lanes = marked_curves(drawing, settings.existing_layer, "--existing-layer")
    side = typical_side(polygons)
    if docks or lanes:
        left_out = LeftOut(layout, settings, tolerance)
        docks = left_out.own_docks(docks, FARTHEST_DOCK * side)
        lanes = left_out.own_lanes(lanes, FARTHEST_LANE * side)
    skipped = (named_department(name, layout, "--skip").name for name in settings.skip)
    return SiteRules(
        layout=layout,
        settings=settings,
        cells=cells,
        tolerance=tolerance,
        typical_side=side,
        keep_outs=tuple(keep_out_shapes(keep_outs, tolerance)),
        docks=tuple(docks),
        lanes=tuple(lanes),
        vehicle_width=_length(settings.vehicle_width, "--vehicle-width", layout, size),
        min_frontage=_length(settings.min_frontage, "--min-frontage", layout, size) or 0.0,
        start=_end(settings.start, "--start", layout),
        end=_end(settings.end, "--end", layout),
        skipped=tuple(dict.fromkeys(skipped)),
    )


def _length(length: Length | None, flag: str, layout: Layout, size: float) -> float | None:
    if length is None:
        return None
    value = length.in_units(layout.units)
    if value > _ABSURD * size:
        way_out = "Give the length with its unit, such as 1200mm."
        if length.unit is not None:
            way_out = "If the drawing's units are wrong, state them with --units."
        raise InputError(
            "bad-option",
            f"{flag} cannot be '{length}': the whole layout is only {number(size)} "
            f"{layout.units or 'drawing units'} across. {way_out}",
        )
    return value


def _end(text: str | None, flag: str, layout: Layout) -> str | Point | None:
    if text is None:
        return None
    if not _named(text, layout):
        with contextlib.suppress(ValueError):
            x, y = parsers.coordinates("X,Y")(text)
            return x, y
    department = named_department(text, layout, flag, " A point is written X,Y, in drawing units.")
    return department.served_with or department.name


def named_department(name: str, layout: Layout, flag: str, hint: str = "") -> Department:
    matches = _named(name, layout)
    if len(matches) == 1:
        return matches[0]
    names = [each.name for each in matches or layout.departments]
    cause = "could be any of" if matches else "is no department's name."
    offer = "" if matches else f"{suggestion(name, names)} The departments are"
    raise InputError(
        "unknown-department", f"{flag} '{name}' {cause}{offer} {listing(names, most=20)}.{hint}"
    )


def _named(name: str, layout: Layout) -> list[Department]:
    """The department of exactly this name, or else those that differ in case and spacing."""
    exact = [each for each in layout.departments if each.name == name]
    words = name.casefold().split()
    return exact or [each for each in layout.departments if each.name.casefold().split() == words]

"""The names of stations and stops on the floor, each beside its own where there is room."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.export.graphics import TextMark
from spdp_cad.export.graphics.lettering import outline, text_width
from spdp_cad.export.scene.driven import heading_arrows
from spdp_cad.export.scene.frame import PageFrame
from spdp_cad.export.scene.overlay import Overlay
from spdp_cad.lanes.check.footprint import Footprint
from spdp_cad.model import Plan, Point
from spdp_cad.text import printable

_SIZES = (11.0, 9.0, 7.5)
_COLOR = "#7a3500"
"""A shade of the lanes' orange that can be read on them."""
_MARKER, _GAP = 7.0, 3.0
"""Pixels: from a station's middle to the edge of its marker, and from a name to anything else."""
_SIDES = ((1, 0), (0, -1), (0, 1), (-1, 0), (1, -1), (1, 1), (-1, -1), (-1, 1))
_LONGEST = 30
"""Characters."""


def station_names(plan: Plan, frame: PageFrame, department_names: Overlay) -> Overlay:
    """A stop is named even where it is crowded, since nothing else tells what it is."""
    layer = Overlay("Stations")
    places = _places(plan, frame)
    if not places:
        return layer
    aside = _MARKER
    if plan.vehicle:
        aside = max(aside, plan.vehicle.width * Footprint.of(plan).metre * frame.scale / 2)
    written = [outline(mark) for mark in department_names.marks if isinstance(mark, TextMark)]
    lanes = (shapely.LineString(frame.line(line)) for line in plan.path)
    markers = shapely.buffer(shapely.points([*places.values()]), _MARKER - _GAP)
    arrows = map(shapely.LineString, heading_arrows(plan, frame, 1.0))
    fixed = shapely.STRtree([*written, *lanes, *markers, *arrows])
    page = shapely.box(0, 0, frame.width, frame.height)
    taken: list[BaseGeometry] = []

    def has_room(text: TextMark) -> bool:
        box = outline(text)
        crowded = len(fixed.query(box, "dwithin", _GAP)) or shapely.intersects(box, taken).any()
        return page.contains(box) and not crowded

    departments = [department.name for department in plan.departments]
    rooms = shapely.STRtree([shapely.transform(d.polygon, frame.array) for d in plan.departments])

    def misleads(text: TextMark, name: str) -> bool:
        return any(departments[i] != name for i in rooms.query(outline(text), "intersects"))

    for name in sorted(places, key=departments.__contains__):
        choices = list(_choices(name, places[name], aside + _GAP))
        choices.sort(key=lambda text: misleads(text, name))
        smallest = min(choices, key=lambda text: text.size)
        text = next(filter(has_room, choices), None if name in departments else smallest)
        if text:
            layer.marks.append(text)
            taken.append(outline(text))
    return layer


def _places(plan: Plan, frame: PageFrame) -> dict[str, Point]:
    """On boundaries, a stroke points from a station into its department instead."""
    places = {stop.name: stop.position for stop in plan.stops}
    for station in plan.stations:
        if station.transfer_to is None and (plan.settings.on_floor or station.name in places):
            places[station.name] = station.position
    return {name: frame.point(at) for name, at in places.items()}


def _choices(name: str, at: Point, aside: float) -> Iterator[TextMark]:
    name = printable(name)
    name = name if len(name) <= _LONGEST else name[: _LONGEST - 1] + "…"
    for size, (right, down) in itertools.product(_SIZES, _SIDES):
        x = at[0] + right * (aside + size * text_width(name) / 2)
        y = at[1] + down * (aside + size * 0.6)
        yield TextMark((name,), (x, y), size, _COLOR, "middle")

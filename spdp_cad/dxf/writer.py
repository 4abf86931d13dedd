"""The writer that adds the guide path, its stations and its aisle to the user's drawing."""

from __future__ import annotations

import cmath
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import compress
from pathlib import PurePosixPath, PureWindowsPath
from typing import Any

import shapely

from spdp_cad._version import __version__
from spdp_cad.dxf.appender import Appender
from spdp_cad.dxf.blank import (
    DEPARTMENT_LAYER,
    blank_drawing,
    drawing_of_outlines,
    drawing_of_polygons,
)
from spdp_cad.dxf.floor_record import COPIES, Pages, vehicle_data
from spdp_cad.dxf.lettering import name_positions
from spdp_cad.dxf.marks import AISLE_LAYER, ARROW_LAYER, STATION_LAYER, SWEPT_LAYER, Mark, read_mark
from spdp_cad.dxf.pen import Pen
from spdp_cad.errors import InputError
from spdp_cad.geometry.arcs import flattened
from spdp_cad.geometry.arrows import arrowheads
from spdp_cad.model import Plan, Point, Station
from spdp_cad.model.lane import Vertex
from spdp_cad.model.occupancy import is_map
from spdp_cad.settings import OPTIONS, Settings
from spdp_cad.settings.inputs import INPUT_FILES
from spdp_cad.settings.reading import OF_DRAWINGS
from spdp_cad.units import METRES_PER_UNIT

_OUR_LAYER = Mark("layer")
_STATION_COLOR, _AISLE_COLOR, _SWEPT_COLOR = 150, 30, 8
_PATH_LINEWEIGHT = 50
"""Hundredths of a millimetre."""
_MARKER_SHARE = 1 / 25
"""Of a typical department's side."""
_MARKER_ON_FLOOR = 0.4
"""Of the vehicle's width."""
_TICK = 2.0
"""The length of the stroke that shows a station's heading, in radii of its marker."""
_ARROW, _ARROW_SPACING = 2.0, 30.0
"""In the same radii."""


class DxfWriter:
    """The drawing with the guide path added on its own layer."""

    def write(self, plan: Plan, /) -> bytes:
        source = plan.drawing.source if plan.drawing else None
        space = plan.drawing.space if plan.drawing else None
        appender = Appender(_base(plan), str(source or "the new drawing"), space)
        stored = _stored(plan)
        pages = Pages(plan, stored | _widest(plan))
        if plan.lane:
            _draw_area(appender, plan.lane.aisle, AISLE_LAYER, _AISLE_COLOR)
            _draw_area(appender, plan.lane.swept, SWEPT_LAYER, _SWEPT_COLOR)
        _draw_path(appender, plan, stored, pages)
        _draw_arrows(appender, plan)
        _draw_stations(appender, plan, stored, pages)
        return appender.content()


def _base(plan: Plan) -> bytes:
    if plan.drawing is None:
        polygons = {each.name: each.drawn or each.polygon for each in plan.departments}
        if polygons:
            return drawing_of_polygons(polygons, plan.units)
    elif plan.drawing.content is not None:
        return plan.drawing.content
    elif is_map(plan.drawing):
        return drawing_of_outlines(plan.drawing.curves, plan.units)
    xs, ys = zip(*(point for polyline in plan.path for point in polyline), strict=True)
    return blank_drawing(plan.units, (min(xs), min(ys), max(xs), max(ys)))


def _stored(plan: Plan) -> dict[str, Any]:
    """What it takes to verify the path later."""
    settings = plan.settings
    if plan.drawing is None:
        # These did nothing to plain polygons, and would to the drawing that is made of them.
        settings = settings.replace(**dict.fromkeys(OF_DRAWINGS)).replace(layer=DEPARTMENT_LAYER)
    stored: dict[str, Any] = {"options": _shareable(settings), "units": plan.units}
    stored |= {"release": __version__} | vehicle_data(plan)
    if plan.settings.turn_radius and plan.lane and plan.lane.rounded and not plan.vehicle:
        stored["radius"] = float(plan.settings.turn_radius.in_units(plan.units))
    widest = _widest(plan)
    if (joints := _joints(plan)) and Mark("path", stored | widest | {"joints": joints}).fits:
        stored["joints"] = joints
    if not Mark("path", stored | widest).fits:
        raise InputError(
            "options-too-long",
            "The options are too long to be stored in the drawing. Name layers by a glob, or "
            "choose departments with --layer or --window instead of many --skip.",
        )
    return stored


def _widest(plan: Plan) -> dict[str, Any]:
    """The most that a line's mark holds beside what is stored."""
    return {"layer": plan.settings.path_layer} | _zone(plan, len(plan.routes)) | _way(plan, False)


def _way(plan: Plan, one_way: bool) -> dict[str, Any]:
    return {"two_way": True} if plan.settings.shape == "network" and not one_way else {}


def _zone(plan: Plan, zone: int) -> dict[str, Any]:
    return {"zone": zone} if len(plan.routes) > 1 else {}


def _joints(plan: Plan) -> list[Point]:
    """Where the lines of two zones meet end to end, which nothing shows once they are exploded."""
    ends = Counter(
        end
        for route in plan.routes
        for end in {line[index] for line in route.polylines for index in (0, -1)}
    )
    return [end for end, zones in ends.items() if zones > 1]


def _shareable(settings: Settings) -> dict[str, Any]:
    """A drawing gets passed on, and should not tell where its author keeps their files."""
    options = settings.changed()
    # The cores of one machine have no bearing on the path.
    options.pop("threads", None)
    for key, value in options.items():
        if key.replace("-", "_") in INPUT_FILES:
            options[key] = PureWindowsPath(value).name
        elif key.replace("-", "_") not in OPTIONS:
            options[key] = [*map(_bare, value)] if isinstance(value, list) else _bare(value)
    return options


def _bare(value: object) -> object:
    if isinstance(value, str) and (PurePosixPath(value).root or PureWindowsPath(value).root):
        return PureWindowsPath(value).name or value
    return value


def _draw_path(appender: Appender, plan: Plan, stored: dict[str, Any], pages: Pages) -> None:
    name, color = plan.settings.path_layer, _set_up_path_layer(appender, plan.settings)
    lines: Sequence[Sequence[Point] | Sequence[Vertex]] = plan.path
    if plan.lane and plan.lane.rounded:
        lines = plan.lane.rounded
    own = [
        _zone(plan, zone) | _way(plan, one_way)
        for zone, route in enumerate(plan.routes)
        for one_way in route.one_way
    ]
    for index, line in enumerate(lines):
        # A plugin's lane need not have one line for each of the path's.
        data = stored | {"layer": name} | (own[index] if len(own) == len(lines) else {})
        starts = {vertex[:2] for vertex in line}
        cuts = [cut for cut in (plan.lane.cuts if plan.lane else ()) if cut[0] in starts]
        while cuts and not Mark("path", data | {"cuts": cuts}).fits:
            cuts.pop()
        mark = Mark("path", data | {"cuts": cuts} if cuts else pages.added(data, index))
        Pen(appender, name, mark, color).polyline(line)


def _draw_arrows(appender: Appender, plan: Plan) -> None:
    one_way = [each for route in plan.routes for each in route.one_way]
    if not any(one_way):
        return
    rounded = plan.lane.rounded if plan.lane else ()
    lines = [*map(flattened, rounded)] if len(rounded) == len(one_way) else plan.path
    appender.add_layer(ARROW_LAYER, plan.settings.path_color, _OUR_LAYER)
    pen = Pen(appender, ARROW_LAYER, Mark("arrow", {"layer": ARROW_LAYER}))
    size = _marker_size(plan)
    for line in compress(lines, one_way):
        for head in arrowheads(line, _ARROW * size, _ARROW_SPACING * size):
            pen.polyline(head)


def _set_up_path_layer(appender: Appender, settings: Settings) -> int | None:
    """The colour that the path itself needs, on a layer whose colour is the user's to choose."""
    layer, default = appender.layer(settings.path_layer), OPTIONS["path_color"].default
    if layer is None:
        appender.add_layer(settings.path_layer, settings.path_color, _OUR_LAYER, _PATH_LINEWEIGHT)
    elif read_mark(layer) is None:
        return None if settings.path_color == default else settings.path_color
    else:
        # A colour chosen in CAD since the last run stays, unless --path-color has a say.
        earlier = (mark.data.get("options") for mark in appender.old_marks)
        was_given = any(isinstance(each, dict) and "path-color" in each for each in earlier)
        if was_given or settings.path_color != default:
            appender.recolor(layer, settings.path_color)
    return None


def _draw_area(appender: Appender, area: shapely.Geometry | None, layer: str, color: int) -> None:
    if area is None:
        return
    appender.add_layer(layer, color, _OUR_LAYER)
    pen = Pen(appender, layer, Mark("aisle", {"layer": layer}))
    for ring in shapely.get_rings(shapely.get_parts(area)):
        pen.polyline([(x, y) for x, y in ring.coords])


def _draw_stations(appender: Appender, plan: Plan, stored: dict[str, Any], pages: Pages) -> None:
    """A circle for each place, and a name for each of the stations that stand there."""
    if not plan.stations:
        return
    appender.add_layer(STATION_LAYER, _STATION_COLOR, _OUR_LAYER)
    size, places = _marker_size(plan), defaultdict(list)
    for station in plan.stations:
        places[station.position].append(station)
    pen = Pen(appender, STATION_LAYER, Mark("station", {"layer": STATION_LAYER}))
    for index, ((x, y), here) in enumerate(places.items()):
        # An exploded path loses its mark, so a marker keeps a second copy of the options.
        keeps = index < (COPIES if plan.vehicle else 1)
        data = (stored if keeps else {}) | {"layer": STATION_LAYER}
        is_known = plan.vehicle or plan.settings.shape == "network"
        if is_known and Mark("station", data | _whose(here)).fits:
            data |= _whose(here)
        Pen(appender, STATION_LAYER, Mark("station", pages.added(data, index))).circle((x, y), size)
        if here[0].heading is not None:
            tick = cmath.rect(_TICK * size, math.radians(here[0].heading))
            pen.polyline([(x, y), (x + tick.real, y + tick.imag)])
    for station, middle in zip(plan.stations, name_positions(plan, size), strict=True):
        data = {"layer": STATION_LAYER}
        if len(plan.routes) > 1 and station.transfer_to is None:
            data |= {"name": station.name, **_zone(plan, station.zone)}
        mark = Mark("station", data)
        named = Pen(appender, STATION_LAYER, mark) if mark.fits else pen
        named.text(station.name, middle, size)


def _marker_size(plan: Plan) -> float:
    if plan.vehicle and plan.units:
        size = _MARKER_ON_FLOOR * plan.vehicle.width / METRES_PER_UNIT[plan.units]
    else:
        areas = sorted(department.polygon.area for department in plan.departments) or [1.0]
        size = _MARKER_SHARE * math.sqrt(areas[len(areas) // 2])
    return float(f"{size:.2g}")


def _whose(stations: Sequence[Station]) -> dict[str, Any]:
    """By this a marker is still known when it has been moved in CAD."""
    return {"names": [station.name for station in stations], "heading": stations[0].heading}

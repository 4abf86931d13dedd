"""What lanes on the floor add to a plan: the vehicle, swept area, narrows, stops and pinches."""

from __future__ import annotations

import cmath
import math

import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.export import palette
from spdp_cad.export.graphics import Style
from spdp_cad.export.scene.frame import PageFrame
from spdp_cad.export.scene.overlay import Key, Overlay
from spdp_cad.export.wording import figure
from spdp_cad.lanes.check.footprint import Footprint
from spdp_cad.lanes.check.narrows import ROOM_BESIDE
from spdp_cad.model import Plan, Point, Vehicle

_SWEPT = Style(palette.GREEN, 0.6, fill=palette.GREEN, fill_opacity=0.18)
_VEHICLE = Style(palette.INK, 0.7, fill=palette.WHITE, fill_opacity=0.6)
_NARROW = palette.tint(palette.PURPLE, 0.75)
_PINCH = (Style(palette.WHITE, 20), Style(palette.BLUE, 17), Style(palette.WHITE, 13))
_LEADER = Style(palette.BLUE, 1.0, dashes=(3, 3))
_MISSED = (Style(palette.INK, 9), Style(palette.YELLOW, 6))
_ARROW, _BARB = 13.0, 4.5
"""Pixels."""


def under_lanes(plan: Plan, frame: PageFrame, weight: float) -> list[Overlay]:
    swept, narrows, vehicles = Overlay("Swept area"), Overlay("Narrows"), Overlay("Vehicle")
    if plan.lane and plan.lane.swept is not None:
        swept.draw(Key("Swept area", "area", (_SWEPT,)), frame.rings([plan.lane.swept]))
    if plan.lane:
        key = Key(
            f"Under {ROOM_BESIDE} m a side", "line", (Style(_NARROW, 12 * weight, cap="butt"),)
        )
        narrows.draw(key, [frame.line(each.points) for each in plan.lane.narrows])
    if plan.vehicle and plan.stations:
        body = Footprint.of(plan)
        outlines = (body.at_station(each) for each in plan.stations if each.heading is not None)
        key = Key(f"Vehicle: {vehicle_size(plan.vehicle)}", "area", (_VEHICLE,))
        vehicles.draw(key, frame.rings(outlines))
    return [swept, narrows, vehicles, _pinches(plan, frame)]


def vehicle_size(vehicle: Vehicle) -> str:
    return f"{figure(vehicle.length)} × {figure(vehicle.width)} m"


def draw_headings(layer: Overlay, plan: Plan, frame: PageFrame, weight: float) -> None:
    key = Key("", "line", (Style(palette.INK, 1.4 * weight),))
    layer.draw(key, heading_arrows(plan, frame, weight))


def heading_arrows(plan: Plan, frame: PageFrame, weight: float) -> list[list[Point]]:
    arrows = []
    for station in plan.stations:
        if station.heading is not None:
            # The page's y axis points down.
            way = cmath.rect(weight, -math.radians(station.heading))
            foot = complex(*frame.point(station.position))
            tip = foot + _ARROW * way
            left, right = (tip - _BARB * way * cmath.rect(1, turn) for turn in (0.55, -0.55))
            arrows += [_points(foot, tip), _points(left, tip, right)]
    return arrows


def draw_stops(layer: Overlay, plan: Plan, frame: PageFrame) -> None:
    """A marker where one has no station."""
    served = {name for route in plan.routes for name in route.served}
    missed = [stop.position for stop in plan.stops if stop.name not in served]
    layer.draw(
        Key("Stop, not served" if plan.routes else "Stop", "dot", _MISSED), [frame.line(missed)]
    )


def _pinches(plan: Plan, frame: PageFrame) -> Overlay:
    """The narrowest place on the way to what is not reached, with a line to what it shuts off."""
    layer = Overlay("Pinches")
    if plan.vehicle is None:
        return layer
    areas: dict[str, BaseGeometry] = {each.name: each.polygon for each in plan.departments}
    areas |= {stop.name: shapely.Point(stop.position) for stop in plan.stops}
    margin = plan.vehicle.clearance * Footprint.of(plan).metre
    pinches, leaders = [], []
    for finding in plan.findings:
        if finding.code == "not-reached" and (at := finding.location):
            shut_off = [areas[name] for name in finding.departments if name in areas]
            # A room with no way in at all has no pinch, and its finding points into it.
            if not any(area.buffer(-margin).contains(shapely.Point(at)) for area in shut_off):
                pinches.append(at)
                middles = (area.representative_point() for area in shut_off)
                leaders += [(at, (middle.x, middle.y)) for middle in middles]
    layer.draw(Key("", "line", (_LEADER,)), [frame.line(leader) for leader in leaders])
    layer.draw(Key("Too narrow to pass", "dot", _PINCH), [frame.line(pinches)])
    return layer


def _points(*points: complex) -> list[Point]:
    return [(point.real, point.imag) for point in points]

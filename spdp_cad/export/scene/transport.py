"""The guide path, with its aisle, traffic and stations."""

from __future__ import annotations

import cmath
import itertools
import math
from collections import Counter

import numpy as np
import numpy.typing as npt
import shapely

from spdp_cad.export import palette
from spdp_cad.export.graphics import LineMark, Style
from spdp_cad.export.scene.driven import draw_headings, draw_stops
from spdp_cad.export.scene.frame import PageFrame, coordinate_lists
from spdp_cad.export.scene.overlay import Key, Overlay
from spdp_cad.export.wording import figure, length_text
from spdp_cad.geometry.arcs import flattened
from spdp_cad.geometry.arrows import arrowheads
from spdp_cad.model import Plan, Point, Route, Stretch

_PATH_WIDTH = 3.6
_POINTER = 10.0
_ARROW, _ARROW_SPACING, _ARROW_WIDTH = 7.0, 110.0, 1.6
_WIDEST_TRAFFIC = 20.0
_TRAFFIC = palette.tint(palette.SKY, 0.8)
_ARC_STEP = math.radians(5)
_AISLE = Style(palette.ORANGE, 0.8, fill=palette.ORANGE, fill_opacity=0.22)


def aisle(plan: Plan, frame: PageFrame) -> Overlay:
    layer = Overlay("Aisle")
    if plan.lane and plan.lane.aisle is not None:
        layer.draw(Key("Aisle", "area", (_AISLE,)), frame.rings([plan.lane.aisle]))
    return layer


def traffic(plan: Plan, frame: PageFrame, weight: float) -> Overlay:
    """Bands under the path. What shows of them beside it is in proportion to the trips."""
    layer = Overlay("Traffic")
    if (busiest := plan.busiest) is None:
        return layer

    def band(stretch: Stretch) -> Style:
        width = _PATH_WIDTH + (_WIDEST_TRAFFIC - _PATH_WIDTH) * stretch.trips / busiest.trips
        zoned = palette.tint(palette.zone_color(stretch.zone), 0.45)
        return Style(zoned if len(plan.routes) > 1 else _TRAFFIC, width * weight, cap="butt")

    used = [stretch for stretch in plan.traffic if stretch.trips]
    lines = [frame.line(stretch.points) for stretch in used]
    if plan.lane and plan.lane.rounded:
        lines = _laid_on(
            lines, [frame.line(flattened(line, _ARC_STEP)) for line in plan.lane.rounded]
        )
    layer.marks += [LineMark([line], band(one)) for line, one in zip(lines, used, strict=True)]
    sample = (band(busiest), Style(palette.zone_color(busiest.zone), _PATH_WIDTH * weight))
    layer.keys.append(Key(f"{figure(busiest.trips)} trips an hour (the most)", "line", sample))
    return layer


def guide_path(plan: Plan, frame: PageFrame, weight: float) -> Overlay:
    layer = Overlay("Guide path")
    width = _PATH_WIDTH * weight
    rounded = iter(plan.lane.rounded if plan.lane else ())
    for zone, route in enumerate(plan.routes):
        color, caption = palette.zone_color(zone), f"Guide {route.problem.shape}"
        if any(route.one_way):
            caption += ", one-way" if all(route.one_way) else ", one-way where it has arrows"
        if len(plan.routes) > 1:
            caption = f"Zone {zone + 1}: {length_text(route.length, plan.units)}"
        if not route.length:
            point = (Style(palette.WHITE, 24), Style(color, 20))
            layer.draw(
                Key(f"{caption} (one point)", "dot", point), [frame.line(route.polylines[0])]
            )
        lines = [
            frame.line(flattened(next(rounded, ()), _ARC_STEP) or line) for line in route.polylines
        ]
        if route.length:
            casing = () if plan.traffic else (Style(palette.WHITE, width + 2 * weight),)
            layer.draw(Key(caption, "line", (*casing, Style(color, width))), lines)
            layer.draw(Key("", "dot", (Style(color, 2.6 * width),)), [frame.line(_ends(route))])
            heads = [
                head
                for line in itertools.compress(lines, route.one_way)
                for head in arrowheads(line, _ARROW * weight, _ARROW_SPACING * weight)
            ]
            layer.draw(Key("", "line", (Style(palette.INK, _ARROW_WIDTH * weight),)), heads)
    if plan.status == "error" and plan.drawing and plan.drawing.drawn_path:
        path = plan.drawing.drawn_path
        driven = (flattened(line, _ARC_STEP) for line in path.driven)
        courses = driven if plan.settings.on_floor else path.polylines
        drawn = [frame.line(line) for line in courses if len(line) > 1]
        caption = "Today's lanes" if plan.settings.todays_lanes else "Path in the drawing"
        layer.draw(Key(caption, "line", (Style(palette.VERMILION, width),)), drawn)
    return layer


def stations(plan: Plan, frame: PageFrame, weight: float) -> Overlay:
    layer = Overlay("Stations")
    ring = (Style(palette.INK, 9 * weight), Style(palette.WHITE, 5.6 * weight))
    conveyor = Style(palette.INK, 1.6 * weight, dashes=(4, 4))
    layer.draw(Key("Transfer between zones", "line", (conveyor,)), _transfers(plan, frame))
    own = [station.position for station in plan.stations if station.transfer_to is None]
    pointers = [] if plan.settings.on_floor else _pointers(plan, frame, weight)
    layer.draw(Key("", "line", (Style(palette.INK, 2 * weight),)), pointers)
    draw_headings(layer, plan, frame, weight)
    draw_stops(layer, plan, frame)
    layer.draw(Key("Station", "dot", ring), [frame.line(own)])
    box = (Style(palette.INK, 11, cap="square"), Style(palette.YELLOW, 7.5, cap="square"))
    shared = [station.position for station in plan.stations if station.transfer_to is not None]
    layer.draw(Key("Transfer station", "dot", box), [frame.line(shared)])
    docks = [dock.position for dock in plan.problem.docks] if plan.problem else []
    layer.draw(Key("Marked dock", "dot", (Style(palette.INK, 3.5 * weight),)), [frame.line(docks)])
    return layer


def _pointers(plan: Plan, frame: PageFrame, weight: float) -> list[list[Point]]:
    """A short stroke from each station into its department, since neighbours often share a spot."""
    cells = {d.name: d.polygon for d in plan.departments if d.served_with is None}
    pointers = []
    for station in plan.stations:
        if station.transfer_to is None and station.name in cells:
            cell, (x, y) = cells[station.name], station.position
            reach = min(_POINTER * weight / frame.scale, 0.7 * cell.area / cell.length)
            near = shapely.clip_by_rect(cell, x - reach, y - reach, x + reach, y + reach)
            if near.area:
                turn = cmath.rect(reach, math.atan2(near.centroid.y - y, near.centroid.x - x))
                pointers.append(frame.line([(x, y), (x + turn.real, y + turn.imag)]))
    return pointers


def _transfers(plan: Plan, frame: PageFrame) -> list[list[Point]]:
    """Where two zones' lines do not meet, the gap between their transfer stations."""
    ends = {(s.zone, s.transfer_to): s.position for s in plan.stations if s.transfer_to is not None}
    pairs = ((end, ends.get((to, zone), end)) for (zone, to), end in ends.items() if zone < to)
    return [frame.line(pair) for pair in pairs if pair[0] != pair[1]]


def _laid_on(lines: list[list[Point]], track: list[list[Point]]) -> list[list[Point]]:
    """Lines with sharp corners, moved onto the nearest points of the rounded track."""
    pieces = shapely.STRtree(
        shapely.linestrings([piece for line in track for piece in itertools.pairwise(line)])
    )

    def moved(coordinates: npt.NDArray[np.float64]) -> npt.NDArray[np.float64]:
        points = shapely.points(coordinates)
        nearest = pieces.geometries[pieces.nearest(points)]
        return shapely.get_coordinates(shapely.shortest_line(nearest, points))[::2]

    fine = shapely.segmentize([shapely.LineString(line) for line in lines], 2.0)
    return coordinate_lists(shapely.simplify(shapely.transform(fine, moved), 0.02))


def _ends(route: Route) -> list[Point]:
    tips = Counter(line[end] for line in route.polylines for end in (0, -1))
    return [point for point, count in tips.items() if count == 1]

"""The guide path, with its aisle, traffic and stations."""

from __future__ import annotations

import cmath
import itertools
import math
from collections import Counter
from collections.abc import Sequence

import shapely

from spdp_cad.export import palette
from spdp_cad.export.graphics import Shape, Style
from spdp_cad.export.scene.frame import Frame
from spdp_cad.export.scene.layer import Key, Layer
from spdp_cad.export.wording import figure, length_text
from spdp_cad.model import Plan, Point, Route
from spdp_cad.model.lane import Vertex

_PATH_WIDTH = 3.6
_POINTER = 11.0
_WIDEST_TRAFFIC = 20.0
_TRAFFIC = palette.tint(palette.SKY, 0.8)
_ARC_STEP = math.radians(5)
_AISLE = Style(palette.ORANGE, 0.8, fill=palette.ORANGE, fill_opacity=0.22)


def aisle(plan: Plan, frame: Frame) -> Layer:
    layer = Layer("Aisle")
    if plan.lane and plan.lane.aisle is not None:
        layer.draw(Key("Aisle", "area", (_AISLE,)), frame.rings([plan.lane.aisle]))
    return layer


def traffic(plan: Plan, frame: Frame, weight: float) -> Layer:
    """Bands under the path. What shows of them beside it is in proportion to the trips."""
    layer = Layer("Traffic")
    loads = [(stretch.trips, stretch.points) for stretch in plan.traffic]
    most = max((trips for trips, _ in loads), default=0.0)

    def band(trips: float) -> Style:
        width = _PATH_WIDTH + (_WIDEST_TRAFFIC - _PATH_WIDTH) * trips / most
        return Style(_TRAFFIC, width * weight, cap="butt")

    if most > 0:
        layer.marks += [Shape([frame.line(line)], band(trips)) for trips, line in loads if trips]
        sample = (band(most), Style(palette.VERMILION, _PATH_WIDTH * weight))
        layer.keys.append(Key(f"{figure(most)} trips an hour (the most)", "line", sample))
    return layer


def guide_path(plan: Plan, frame: Frame, weight: float) -> Layer:
    layer = Layer("Guide path")
    width = _PATH_WIDTH * weight
    rounded = iter(plan.lane.rounded if plan.lane else ())
    for zone, route in enumerate(plan.routes):
        color, caption = palette.zone_color(zone), f"Guide {route.problem.shape}"
        if len(plan.routes) > 1:
            caption = f"Zone {zone + 1}: {length_text(route.length, plan.units)}"
        if not route.length:
            point = (Style(palette.WHITE, 24), Style(color, 20))
            layer.draw(
                Key(f"{caption} (one point)", "dot", point), [frame.line(route.polylines[0])]
            )
        lines = [frame.line(_flattened(next(rounded, ())) or line) for line in route.polylines]
        if route.length:
            casing = () if plan.traffic else (Style(palette.WHITE, width + 2 * weight),)
            layer.draw(Key(caption, "line", (*casing, Style(color, width))), lines)
            layer.draw(Key("", "dot", (Style(color, 2.6 * width),)), [frame.line(_ends(route))])
    return layer


def stations(plan: Plan, frame: Frame, weight: float) -> Layer:
    layer = Layer("Stations")
    ring = (Style(palette.INK, 9 * weight), Style(palette.WHITE, 5.6 * weight))
    own = [station.position for station in plan.stations if station.transfer_to is None]
    layer.draw(Key("", "line", (Style(palette.INK, 2 * weight),)), _pointers(plan, frame, weight))
    layer.draw(Key("Station", "dot", ring), [frame.line(own)])
    box = (Style(palette.INK, 11, cap="square"), Style(palette.YELLOW, 7.5, cap="square"))
    shared = [station.position for station in plan.stations if station.transfer_to is not None]
    layer.draw(Key("Transfer station", "dot", box), [frame.line(shared)])
    docks = [dock.position for dock in plan.problem.docks] if plan.problem else []
    layer.draw(Key("Marked dock", "dot", (Style(palette.INK, 3.5 * weight),)), [frame.line(docks)])
    return layer


def _pointers(plan: Plan, frame: Frame, weight: float) -> list[list[Point]]:
    """A short stroke from each station into its department, since neighbours often share a spot."""
    cells = {d.name: d.polygon for d in plan.departments if d.served_with is None}
    pointers = []
    for station in plan.stations:
        if station.transfer_to is None and station.name in cells:
            cell, (x, y) = cells[station.name], station.position
            reach = min(_POINTER * weight / frame.scale, cell.area / cell.length)
            near = shapely.clip_by_rect(cell, x - reach, y - reach, x + reach, y + reach)
            if near.area:
                turn = cmath.rect(reach, math.atan2(near.centroid.y - y, near.centroid.x - x))
                pointers.append(frame.line([(x, y), (x + turn.real, y + turn.imag)]))
    return pointers


def _ends(route: Route) -> list[Point]:
    tips = Counter(line[end] for line in route.polylines for end in (0, -1))
    return [point for point, count in tips.items() if count == 1]


def _flattened(vertices: Sequence[Vertex]) -> list[Point]:
    points = [complex(x, y) for x, y, _ in vertices[:1]]
    for (x, y, bulge), (next_x, next_y, _) in itertools.pairwise(vertices):
        start, end, sweep = complex(x, y), complex(next_x, next_y), 4 * math.atan(bulge)
        steps = math.ceil(abs(sweep) / _ARC_STEP)
        if steps > 1:
            spoke = (end - start) / (cmath.exp(1j * sweep) - 1)
            turns = (cmath.exp(1j * sweep * step / steps) for step in range(1, steps))
            points += [start + spoke * (turn - 1) for turn in turns]
        points.append(end)
    return [(point.real, point.imag) for point in points]

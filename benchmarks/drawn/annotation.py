"""All on a sheet that stops no vehicle: names, grid, dimensions, patterns, views and frame."""

import itertools
import random

import numpy as np
import shapely
from shapely import LineString, Polygon, box
from shapely.ops import polylabel

from benchmarks.drawn.fittings import axes
from benchmarks.drawn.pen import Pen
from benchmarks.drawn.site import Room, Site, grown, segments, xy
from benchmarks.drawn.style import Style

MARGIN = 7.0
"""Round the building, for the dimensions and the bubbles of the grid."""
STOREY = 4.0
TILE = 0.6
TILED_SHARE = 0.25


def name(pen: Pen, room: Room, height: float, with_area: bool) -> None:
    middle = room.polygon.centroid
    if not room.polygon.contains(middle.buffer(2 * height)):
        middle = polylabel(room.polygon, 0.1)
    left, _, right, _ = room.polygon.bounds
    height = max(height / 2, min(height, round((right - left) / (len(room.name) + 1), 2)))
    area = f"\n{room.polygon.area:.1f} m²" if with_area else ""
    pen.text("name", room.name + area, xy(middle), height)


def grid(pen: Pen, site: Site) -> None:
    left, bottom, right, top = site.outline.bounds
    xs, ys = axes(site)
    for number, x in enumerate(xs, start=1):
        pen.line("grid", (x, bottom - 1), (x, top + 2.5))
        pen.circle("bubble", (x, top + 3.2), 0.7)
        pen.text("bubble", str(number), (x, top + 3.2), 0.6)
    for number, y in enumerate(ys):
        pen.line("grid", (left - 2.5, y), (right + 1, y))
        pen.circle("bubble", (left - 3.2, y), 0.7)
        pen.text("bubble", chr(65 + number % 26) * (1 + number // 26), (left - 3.2, y), 0.6)


def dimensions(pen: Pen, site: Site, rooms: list[Room]) -> None:
    """Chains along two sides, the overall sizes, and the width of each of these rooms."""
    left, bottom, right, top = site.outline.bounds
    xs, ys = axes(site)
    for offset, (across, up) in ((1.2, (xs, ys)), (2.4, ((left, right), (bottom, top)))):
        for first, second in itertools.pairwise(across):
            pen.dimension((first, bottom - 1), (second, bottom - 1), -offset, 0.4)
        for first, second in itertools.pairwise(up):
            pen.dimension((right + 1, first), (right + 1, second), -offset, 0.4)
    for room in rooms:
        sides = segments(shapely.orient_polygons(room.polygon))
        pen.dimension(*max(sides, key=lambda side: LineString(side).length), 0.8, 0.2)


def patterns(pen: Pen, site: Site, style: Style, chance: random.Random) -> None:
    for room in site.rooms:
        floor = grown(room.polygon, -site.inner_wall / 2 if style.walls != "single" else 0)
        if (
            floor.is_empty
            or not room.name
            or (room.use != "toilet" and chance.random() > TILED_SHARE)
        ):
            continue
        if style.pattern == "hatch":
            pen.hatch("pattern", floor, TILE)
            continue
        left, bottom, right, top = floor.bounds
        joints = [[(x, bottom), (x, top)] for x in np.arange(left + TILE / 2, right, TILE)]
        joints += [[(left, y), (right, y)] for y in np.arange(bottom + TILE / 2, top, TILE)]
        for joint in joints:
            for start, end in segments(LineString(joint) & floor):
                pen.line("pattern", start, end)


def crane(pen: Pen, span: Polygon) -> None:
    """Its two rails, and the bridge."""
    left, bottom, right, top = span.bounds
    for y in (bottom, top):
        pen.line("crane", (left, y), (right, y))
    x = left + (right - left) / 3
    pen.lines("crane", box(x, bottom, x + 1.2, top))
    pen.text("note", "CRANE 10 t", (x + 0.6, bottom + 3), 0.3, 90)


def views(pen: Pen, site: Site) -> Polygon:
    """Draws an elevation, a section and a key plan, and returns the space that they take."""
    left, bottom, right, top = site.outline.bounds
    width, depth = right - left, top - bottom
    pen.text("note", "GROUND FLOOR PLAN 1:100", (left + width / 2, bottom - MARGIN + 1), 0.7)
    front = pen.moved((left, bottom - MARGIN - 3 * STOREY))
    front.line("view", (-2, 0), (width + 2, 0))
    front.lines("view", box(0, 0, width, 2 * STOREY))
    for x, y in itertools.product(np.arange(1.5, width - 3, 3.6), (1, STOREY + 1)):
        front.lines("view", box(x, y, x + 1.8, y + 1.5))
    front.text("note", "SOUTH ELEVATION", (width / 2, -1.5), 0.7)
    cut, span = pen.moved((right + MARGIN + 3, bottom)), min(depth, 18)
    storeys = [
        box(x + 0.2, y + 0.2, x + span / 2 - 0.1, y + STOREY - 0.1)
        for x, y in itertools.product((0, span / 2 - 0.1), (0, STOREY))
    ]
    cut.lines("wall", box(0, 0, span, 2 * STOREY + 0.1) - shapely.union_all(storeys))
    cut.lines("view", LineString([(0, 2 * STOREY), (span / 2, 2.6 * STOREY), (span, 2 * STOREY)]))
    cut.text("note", "SECTION A-A", (span / 2, -1.5), 0.7)
    scale = min(12 / width, 8 / depth)
    corner = right + MARGIN + 3, bottom - MARGIN - 3 * STOREY
    key = pen.moved((corner[0] - left * scale, corner[1] - bottom * scale), scale=scale)
    key.lines("view", site.outline)
    pen.text("note", "KEY PLAN", (corner[0] + 6, corner[1] - 1.5), 0.7)
    return box(left, corner[1] - 3, corner[0] + max(span, 12), bottom + 3 * STOREY)


def frame(pen: Pen, drawn: shapely.Geometry, title: str, units: str) -> None:
    left, bottom, right, top = grown(drawn.envelope, 1).bounds
    bottom -= 4
    pen.lines("frame", box(left, bottom, right, top))
    pen.lines("frame", grown(box(left, bottom, right, top), 0.5))
    for text, height, field in (
        (title, 0.7, box(right - 24, bottom + 2, right, bottom + 4.5)),
        ("Scale 1:100", 0.45, box(right - 24, bottom, right - 16, bottom + 2)),
        (f"Units: {units}", 0.45, box(right - 16, bottom, right - 8, bottom + 2)),
        ("Sheet 1 of 1", 0.45, box(right - 8, bottom, right, bottom + 2)),
    ):
        pen.lines("frame", field)
        pen.text("frame", text, xy(field.centroid), height)

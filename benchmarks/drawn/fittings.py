"""Windows, columns, stairs and furniture, for the styles that show them."""

import math
import random

import numpy as np
import shapely
from shapely import LineString, Point

from benchmarks.drawn.site import XY, Fixture, Room, Site, bearing, grown, segments, step, xy
from benchmarks.drawn.style import Style

BAY = 7.2
"""Between the axes of a building that has none of its own."""
COLUMN = 0.4
WINDOW, WINDOW_PITCH = 1.5, 3.0
DOOR_SPACE = 1.6
"""Kept clear round a door."""
FURNITURE = ((1.6, 0.8), (1.2, 0.6), (2.0, 0.45), (2.4, 1.0))


def axes(site: Site) -> tuple[tuple[float, ...], tuple[float, ...]]:
    left, bottom, right, top = site.outline.bounds
    regular = tuple(np.arange(left, right + 0.01, BAY)), tuple(np.arange(bottom, top + 0.01, BAY))
    return site.axes or regular


def windows(site: Site) -> list[tuple[XY, XY]]:
    walls = shapely.STRtree(site.walls)
    doors = shapely.STRtree([door.line for door in site.doors])
    found = []
    for start, end in segments(site.outline.simplify(0.02)):
        length, angle = math.dist(start, end), bearing(start, end)
        count = int(length / WINDOW_PITCH)
        for place in range(count):
            first = step(start, angle, (place + 0.5) * length / count - WINDOW / 2)
            pane = LineString([first, step(first, angle, WINDOW)])
            near = shapely.union_all(walls.geometries[walls.query(pane, "dwithin", 0.4)])
            across = (near & pane.buffer(0.4)) - grown(LineString([start, end]), 0.04)
            if near.length and not across.length and not len(doors.query(pane, "dwithin", 0.5)):
                found.append(tuple(pane.coords))
    return found


def fixtures(site: Site, style: Style, chance: random.Random) -> list[Fixture]:
    """The site's own, and those that the style adds."""
    added = _columns(site) if style.columns and not site.axes else []
    for room in site.rooms:
        if style.stairs and room.use == "stairs":
            added += _along_walls(site, room, "stair", [(3.0, 1.2), (2.0, 1.0)], chance)[:1]
        elif style.furniture and room.wanted and room.enclosed:
            sizes = chance.choices(FURNITURE, k=min(5, int(room.polygon.area / 10)))
            added += _along_walls(site, room, "furniture", sizes, chance)
    taken = shapely.STRtree([door.line for door in site.doors] + [f.polygon for f in site.fixtures])
    kept = []
    for fixture in added:
        space = DOOR_SPACE / 2 if fixture.kind == "stair" else DOOR_SPACE
        crowded = shapely.dwithin(fixture.polygon, [other.polygon for other in kept], 0.05).any()
        if not crowded and not len(taken.query(fixture.polygon, "dwithin", space)):
            kept.append(fixture)
    return [*site.fixtures, *kept]


def _columns(site: Site) -> list[Fixture]:
    """In the walls, and standing free in large rooms."""
    walls = shapely.union_all(site.walls)
    xs, ys = axes(site)
    found = []
    for point in (Point(x, y) for x in xs for y in ys):
        link = shapely.shortest_line(point, walls)
        if link.length < 0.6:
            found.append(Fixture("column", link.coords[1], COLUMN, COLUMN))
        elif link.length > 2.5 and site.outline.contains(point):
            found.append(Fixture("column", xy(point), COLUMN, COLUMN))
    return found


def _along_walls(
    site: Site, room: Room, kind: str, sizes: list[tuple[float, float]], chance: random.Random
) -> list[Fixture]:
    inside = grown(room.polygon, -site.outer_wall / 2 - 0.02).simplify(0.05)
    if inside.is_empty:
        return []
    sides = segments(shapely.orient_polygons(inside))
    found, roomy = [], grown(inside, 0.01)
    for length, depth in sizes:
        for start, end in chance.sample(sides, len(sides)):
            spare, angle = math.dist(start, end) - length, bearing(start, end)
            centre = step(start, angle, length / 2 + chance.random() * spare, depth / 2)
            fixture = Fixture(kind, centre, length, depth, angle)
            if spare > 0 and roomy.contains(fixture.polygon):
                found.append(fixture)
                break
    return found

"""The rooms between walls that are drawn with their thickness.

The lines are thickened until the two faces of a wall merge into one solid. Each free end of that
solid is carried on across its door or gate, and the holes that remain are the rooms.
"""

from __future__ import annotations

import math
from collections.abc import Collection

import numpy as np
import shapely
from shapely import Geometry, Polygon

from spdp_cad.errors import Finding
from spdp_cad.layout.extract import segments as seg
from spdp_cad.layout.extract.doors import swings, without_doors
from spdp_cad.layout.extract.furniture import gauge_walls, without_loops, without_outlines
from spdp_cad.layout.extract.shapes import (
    Found,
    Geometries,
    Shape,
    as_array,
    filled,
    point_of,
    spots,
    widths,
)
from spdp_cad.layout.extract.sheet import Floats, Indices, Sheet
from spdp_cad.layout.extract.split_rooms import split_rooms
from spdp_cad.layout.extract.vocabulary import layer_role
from spdp_cad.text import number, place

# In metres:
_NARROWEST_ROOM = 0.75
_LEAF = (0.5, 3.0)
_DOOR = 2.6
_GATE = 8.0
# In square metres:
_SMALLEST_ROOM = 2.0


def room_shapes(sheet: Sheet, layers: Collection[str]) -> Found:
    """The rooms' inner faces. Stubs of wall, pilasters and columns take nothing out of them."""
    curves = sheet.linework(layers)
    pieces = sheet.segments(curves)
    if len(pieces) < 3:
        return Found(())
    walls = gauge_walls(sheet, curves)
    metre = walls.metre
    radius = float(np.clip(0.65 * walls.thickness, 0.16 * metre, 0.5 * metre))
    if walls.doubled > 0.3:
        curves = without_outlines(sheet, curves, radius, metre)
    pieces = without_doors(sheet, curves, _LEAF[1] * metre)
    if walls.doubled > 0.3 and len(pieces):
        pieces = without_loops(sheet, pieces, radius, metre)
    if not len(pieces):
        return Found(())
    solid = _thickened(pieces, radius)
    solid = _joined(solid, _windows(sheet, layers, solid, radius), radius)

    given = sheet.settings.door_width
    door_width = given.in_units(sheet.units) if given else None
    openings = np.empty(0), np.empty((0, 2))
    # The second round closes the doors in walls that end on another wall's opening.
    for _ in range(2):
        plugs, spans, middles = _plugs(solid, radius, metre, door_width)
        solid = shapely.union_all([solid, *plugs]) if len(plugs) else solid
        openings = np.concatenate([openings[0], spans]), np.concatenate([openings[1], middles])
    solid = _joined(solid, _shut_doors(sheet, solid, radius, metre, door_width), radius)

    parts = shapely.get_parts(solid)
    holes = as_array([Polygon(ring) for part in parts for ring in part.interiors])
    rooms = _rooms(holes, radius, metre)
    labelled = [bool(own) for own in sheet.labels.within(list(rooms))]
    named = np.array(labelled, dtype=bool)
    real = (shapely.area(rooms) > _SMALLEST_ROOM * metre**2) | named
    rooms = rooms[real]
    findings = _opening_findings(*openings, sheet.units)
    if door_width is None:
        wide = openings[0] > _DOOR * metre
        findings += split_rooms(rooms, named[real], openings[0][wide], openings[1][wide], metre)
    layer = next(iter(layers)) if len(layers) == 1 else None
    return Found(
        [Shape(room, layer) for room in rooms],
        findings,
        _buildings(parts, radius),
        doubled=walls.doubled,
    )


def _offset(geometries: Geometries, distance: float) -> Geometries:
    return np.asarray(shapely.buffer(geometries, distance, join_style="mitre", mitre_limit=2.0))


def _thickened(pieces: Floats, radius: float) -> Geometry:
    runs = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(seg.lines(pieces))))
    runs = shapely.simplify(runs, radius / 100)
    return shapely.union_all(
        shapely.buffer(runs, radius, cap_style="square", join_style="mitre", mitre_limit=2.0)
    )


def _joined(solid: Geometry, pieces: Floats, radius: float) -> Geometry:
    return shapely.union(solid, _thickened(pieces, radius)) if len(pieces) else solid


def _windows(sheet: Sheet, layers: Collection[str], solid: Geometry, radius: float) -> Floats:
    """Lines of the window and door layers that run from wall to wall."""
    others = [name for name in sheet.layers if layer_role(name) == "opening" and name not in layers]
    curves = sheet.on(others)
    pieces = sheet.segments(curves[~sheet.hatched[curves] & (sheet.size[curves] > 2 * radius)])
    pieces = pieces[seg.lengths(pieces) > 2 * radius]
    shapely.prepare(solid)
    spanning = shapely.contains_xy(solid, pieces[..., 0], pieces[..., 1]).all(axis=1)
    middles = pieces.mean(axis=1)
    return np.asarray(pieces[spanning & ~shapely.contains_xy(solid, *middles.T)])


def _edges(solid: Geometry, radius: float) -> tuple[Floats, Indices, Indices]:
    """The solid's edges, with the solid on their left, and the ones before and after each."""
    parts = shapely.orient_polygons(shapely.get_parts(shapely.simplify(solid, radius / 4)))
    points, ring = shapely.get_coordinates(shapely.get_rings(parts), return_index=True)
    same = ring[:-1] == ring[1:]
    edges, ring = np.stack([points[:-1], points[1:]], axis=1)[same], ring[:-1][same]
    count = np.bincount(ring)
    first = (np.cumsum(count) - count)[ring]
    position = np.arange(len(ring)) - first
    return edges, first + (position - 1) % count[ring], first + (position + 1) % count[ring]


def _plugs(
    solid: Geometry, radius: float, metre: float, door_width: float | None
) -> tuple[Geometries, Floats, Floats]:
    """Pieces of solid that fill the openings, with each opening's width and middle."""
    edges, before, after = _edges(solid, radius)
    length, heading = seg.lengths(edges), seg.directions(edges)
    thickness = length - 2 * radius
    blunt = (
        (seg.cross(heading[before], heading) > 0.8)
        & (seg.cross(heading, heading[after]) > 0.8)
        & (thickness <= max(2.2 * radius, 0.9 * metre))
    )
    # A wall runs back from its end along its longer side; a column or a pilaster does not.
    longer = np.where(length[before] >= length[after], before, after)
    column = blunt[before] & blunt[after] & (length[longer] < 1.3 * length)
    stout = np.maximum(length[before], length[after]) > 1.5 * np.maximum(thickness, 0.3 * metre)
    forward = heading[longer] * np.where(longer == before, 1, -1)[:, None]
    ends = np.flatnonzero(blunt & ~column)
    if not len(ends):
        return np.empty(0, dtype=object), np.empty(0), np.empty((0, 2))

    gate = _GATE * metre if door_width is None else 1.001 * door_width
    door = _DOOR * metre if door_width is None else gate
    middles = edges[ends].mean(axis=1)
    distance, struck = seg.first_hits(middles, forward[ends], gate, edges, radius / 100)
    opening = distance + 2 * radius
    facing = blunt[struck] & (seg.dot(heading[ends], heading[struck]) < -0.95)
    alike = np.abs(length[ends] - length[struck]) < 0.5 * radius
    wide = facing & (stout[ends] | (stout[struck] & ~column[struck]))
    limit = np.select(
        [wide, stout[ends], facing & alike, thickness[ends] < 0.35 * metre],
        [gate, door, door, min(door, 1.3 * metre)],
    )
    shut = opening <= limit
    ends, distance, opening, middles = ends[shut], distance[shut], opening[shut], middles[shut]
    back = -forward[ends] * radius
    front = forward[ends] * (distance + radius)[:, None]
    # Where a thick wall faces a thin one, the thin one's own plug is the right one.
    keep = ~(facing & ~alike & (length[struck] < length[np.flatnonzero(blunt & ~column)]))[shut]
    keep |= ~np.isin(struck[shut], ends)
    left, right = edges[ends, 0], edges[ends, 1]
    corners = np.stack([left + back, left + front, right + front, right + back], axis=1)
    middles = middles + forward[ends] * distance[:, None] / 2
    return np.asarray(shapely.polygons(corners[keep])), opening, middles


def _shut_doors(
    sheet: Sheet, solid: Geometry, radius: float, metre: float, door_width: float | None
) -> Floats:
    """The shut leaves of the swings, on any layer, whose doorways are still open."""
    widest = min(_LEAF[1] * metre, door_width if door_width is not None else math.inf)
    sized = (sheet.size > _LEAF[0] * metre) & (sheet.size < 3 * widest)
    doors, reach = swings(sheet, np.flatnonzero(sized))
    quarter = np.abs(seg.dot(doors[:, 1] - doors[:, 0], doors[:, 2] - doors[:, 0])) < 0.3 * reach**2
    doors = doors[quarter & (reach >= _LEAF[0] * metre) & (reach <= widest)]
    shapely.prepare(solid)
    doors = doors[shapely.contains_xy(solid, *doors[:, 0].T)]
    leaves = np.concatenate([doors[:, [0, 1]], doors[:, [0, 2]]])
    tips = spots(leaves[:, 1])
    one, other = shapely.STRtree(tips).query(tips, "dwithin", radius)
    heading = seg.directions(leaves)
    latched = shapely.contains_xy(solid, *leaves[:, 1].T)
    latched[one[seg.dot(heading[one], heading[other]) < -0.95]] = True
    still_open = ~shapely.contains_xy(solid, *leaves.mean(axis=1).T)
    # If the doorway is shut already, this is the open leaf that happens to touch a wall.
    return np.asarray(leaves[latched & still_open & np.roll(still_open, len(doors))])


def _buildings(parts: Geometries, radius: float) -> list[Polygon]:
    """The outer faces of the solids that hold rooms. A single line round everything is a frame."""
    parts = parts[shapely.get_num_interior_rings(parts) > 0]
    boxes = shapely.area(shapely.minimum_rotated_rectangle(parts))
    frames = (widths(parts) < 2.05 * radius) & (shapely.area(filled(parts)) > 0.99 * boxes)
    outlines = shapely.get_parts(_offset(filled(parts[~frames]), -radius))
    return list(shapely.simplify(outlines, radius / 10))


def _rooms(holes: Geometries, radius: float, metre: float) -> Geometries:
    slack = max(_NARROWEST_ROOM * metre / 2 - radius, radius / 20)
    holes = shapely.get_parts(_offset(holes, -slack))
    holes = holes[~shapely.is_empty(holes)]
    stub = max(1.1 * radius, 0.3 * metre)
    rooms = _offset(_offset(shapely.simplify(holes, radius / 50), slack + radius + stub), -stub)
    rooms = filled(shapely.get_parts(rooms[~shapely.is_empty(rooms)]))
    return np.asarray(shapely.simplify(rooms, radius / 10))


def _opening_findings(spans: Floats, middles: Floats, units: str | None) -> tuple[Finding, ...]:
    if not len(spans):
        return ()
    location = point_of(middles[np.argmax(spans)])
    widest = f"{number(float(spans.max()))} {units or 'units'}"
    message = (
        f"Doors and gates in the walls were closed to tell the rooms apart. The widest is "
        f"{widest} at {place(location)}. If rooms are merged or split "
        "wrongly, set the widest to close with --door-width."
    )
    return (Finding("doors-closed", message, "info", location),)

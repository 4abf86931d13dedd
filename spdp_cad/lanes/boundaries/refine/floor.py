"""The floor that the departments grow over. Its boundary is the outer lane."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from spdp_cad.lanes.boundaries.clearance import segments_of
from spdp_cad.lanes.boundaries.mesh import polygons_in
from spdp_cad.lanes.boundaries.refine.frame import (
    SQUARE,
    are_square,
    off_axis,
    on_grid,
    turned,
    vectors,
)
from spdp_cad.lanes.boundaries.refine.ground import GrowingGround
from spdp_cad.lanes.boundaries.refine.outer_aisles import outer_aisles
from spdp_cad.lanes.boundaries.refine.straighten import straighten

_SQUARE_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
# Corners sharper than about 40 degrees are cut off, where they would grow into spikes.
_MITRE_LIMIT = 3.0
# Which of the rooms near the outline, by their distance from it, set a margin of their own.
_LEVELS = (0.0, 0.5, 0.75, 1.0)
# A building has open floor where less than this share of it is built up.
_FULL = 0.85


def offset(shape: BaseGeometry, distance: float) -> BaseGeometry:
    return shapely.buffer(shape, distance, join_style="mitre", mitre_limit=_MITRE_LIMIT)


def _closed(shape: BaseGeometry, width: float, grid: float) -> BaseGeometry:
    """The shape with all floor added that an upright square of this width does not fit into.

    Buffering out and in again would do much the same, but it slants the sides beside small steps.
    """
    half = round(width / 2 / grid) * grid
    grown = _widened(shape, half, grid)
    shrunk = shapely.difference(grown, _swept(grown, half, grid), grid_size=grid)
    return _union([*polygons_in(shrunk), *polygons_in(shape)], grid)


def floor_of(ground: GrowingGround, widest: float | None) -> BaseGeometry:
    """The rooms, the gaps up to `widest` and a margin. With no limit it is all one piece."""
    gaps, grid = ground.gaps, ground.grid
    area = _built_up(ground.rooms, ground.axes, gaps.widest if widest is None else widest, grid)
    if ground.building is not None:
        area = _off_the_outer_wall(area, ground.building, ground)
    if widest is None:
        area = _joined(area, 2 * gaps.size, grid)
    floor = _with_margin(area, gaps.margin, gaps.aisle / 2, grid)
    if ground.building is not None:
        within = _in_building(area, ground.building, ground)
        # An outline that leaves rooms outside, or cuts them off, is not this building's.
        if len(polygons_in(within)) <= len(polygons_in(floor)):
            floor = within
    parts = polygons_in(floor)
    shapely.prepare(parts)
    inside = (ground.cores[part.intersects(ground.cores)] for part in parts)
    held = [shapely.disjoint_subset_union_all(cores) for cores in inside]
    return shapely.MultiPolygon(straighten(parts, held, ground))


def _built_up(
    rooms: Sequence[Polygon], axes: Sequence[float], width: float, grid: float
) -> BaseGeometry:
    """The rooms and the gaps between them up to `width`, each wing closed along its own axis."""
    shapes: list[BaseGeometry] = list(rooms)
    for axis in axes[1:]:
        if wing := [room for room in rooms if _is_square_to(room, axis)]:
            shapes.append(turned(_closed(_union(turned(wing, -axis), grid), width, grid), axis))
    return _closed(_union(shapes, grid), width, grid)


def _off_the_outer_wall(
    area: BaseGeometry, building: Polygon, ground: GrowingGround
) -> BaseGeometry:
    """Without the floor by the wall between two wings, where an aisle has rooms on one side."""
    grid, reach = ground.grid, 2 * max(ground.gaps.aisle, ground.gaps.vehicle)
    outside = offset(shapely.difference(area, building, grid_size=grid), -ground.thickest_wall)
    if outside.is_empty:
        return area
    beside = shapely.difference(area, offset(outside, reach + ground.thickest_wall), grid_size=grid)
    between = shapely.intersection(
        area, _built_up(ground.rooms, ground.axes, reach, grid), grid_size=grid
    )
    parts = polygons_in(_union([*polygons_in(beside), *polygons_in(between)], grid))
    return _union([part for part in parts if part.intersects(ground.cores).any()], grid)


def _joined(area: BaseGeometry, width: float, grid: float) -> BaseGeometry:
    """One piece: each part that stands apart is linked to its nearest by a passage."""
    parts = polygons_in(area)
    while len(parts) > 1:
        smallest, rest = parts[-1], shapely.MultiPolygon(parts[:-1])
        link = shapely.shortest_line(smallest, rest)
        near = link.envelope.buffer(width, join_style="mitre", cap_style="square")
        facing = _union([*polygons_in(smallest & near), *polygons_in(rest & near)], grid)
        passage = _closed(facing, link.length + width, grid)
        if not any(p.intersects(smallest) and p.intersects(rest) for p in polygons_in(passage)) or (
            link.length < width / 100
        ):
            passage = link.envelope.buffer(width / 4, join_style="mitre", cap_style="square")
        linked = polygons_in(_union([*parts, passage], grid))
        parts = linked if len(linked) < len(parts) else polygons_in(_union([*parts, near], grid))
    return parts[0]


def _with_margin(area: BaseGeometry, outer: float, inner: float, grid: float) -> BaseGeometry:
    """The area with `outer` more all round, and `inner` more around its courtyards."""
    parts = polygons_in(area)
    yards = [offset(Polygon(hole), -inner) for part in parts for hole in part.interiors]
    filled = _union([offset(Polygon(part.exterior), outer) for part in parts], grid)
    open_floor = shapely.difference(_union(yards, grid), offset(area, outer), grid_size=grid)
    return _union(polygons_in(shapely.difference(filled, open_floor, grid_size=grid)), grid)


def _in_building(area: BaseGeometry, building: Polygon, ground: GrowingGround) -> BaseGeometry:
    """The area with its margin, or half of what there is up to the outline."""
    grid = ground.grid
    # Beside open floor there is room for a true aisle, even if only walls part the rooms.
    roomy = area.area < _FULL * building.area
    margin = max(ground.gaps.margin, ground.gaps.aisle / 2 if roomy else 0.0)
    halves = shapely.distance(ground.rooms, building.boundary) / 2
    narrow = halves[halves < margin]
    levels = np.quantile(narrow, _LEVELS, method="lower").tolist() if len(narrow) else []
    if margin < ground.gaps.vehicle / 2:
        levels += outer_aisles(area, building, ground.gaps.vehicle)
    pieces: list[BaseGeometry] = list(ground.rooms)
    for level in sorted({margin, *levels}):
        wanted = _with_margin(
            area, level, ground.gaps.aisle / 2 if level == margin else level, grid
        )
        allowed = _union([offset(building, -level)], grid)
        pieces += polygons_in(shapely.intersection(wanted, allowed, grid_size=grid))
    parts = polygons_in(_union(pieces, grid))
    return _union([part for part in parts if part.intersects(ground.cores).any()], grid)


def _union(shapes: Sequence[BaseGeometry], grid: float) -> BaseGeometry:
    valid = shapely.make_valid(shapes, method="structure")
    rounded = shapely.transform(valid, lambda points: on_grid(points, grid))
    if are_square(segments_of(list(rounded))) and shapely.is_valid(rounded).all():
        # These need no snapping, which takes long.
        united = shapely.disjoint_subset_union_all(rounded)
    else:
        united = shapely.union_all(valid, grid_size=grid)
    return shapely.set_precision(shapely.MultiPolygon(polygons_in(united)), 0)


def _widened(shape: BaseGeometry, half: float, grid: float) -> BaseGeometry:
    """What an upright square covers while its centre stays in the shape."""
    if not are_square(segments_of([shape])):
        return shapely.union(shape, _swept(shape, half, grid), grid_size=grid)
    # Most parts of a square plan are boxes, which need not be swept side by side.
    parts = shapely.get_parts(shape)
    is_box = shapely.get_num_coordinates(parts) == len(_SQUARE_CORNERS) + 1
    boxes = shapely.box(*(shapely.bounds(parts[is_box]) + half * np.array([-1, -1, 1, 1])).T)
    rest = shapely.MultiPolygon(parts[~is_box].tolist())
    return _union([*boxes, rest, _swept(rest, half, grid)], grid)


def _swept(shape: BaseGeometry, half: float, grid: float) -> BaseGeometry:
    """What an upright square covers while its centre follows the shape's boundary."""
    ends = segments_of([shapely.simplify(shape, grid)])
    corners = (ends[:, :, None, :] + half * _SQUARE_CORNERS).reshape(-1, 8, 2)
    return shapely.union_all(shapely.convex_hull(shapely.linestrings(corners)), grid_size=grid)


def _is_square_to(room: Polygon, axis: float) -> bool:
    ends = vectors(segments_of([room]))
    sides = ends[:, 1] - ends[:, 0]
    square = np.abs(off_axis(np.angle(sides), axis)) < SQUARE
    return bool(np.abs(sides[square]).sum() > room.length / 2)

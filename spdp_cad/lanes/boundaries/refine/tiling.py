"""Layouts that tile as drawn, or would but for one and the same gap everywhere."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from spdp_cad.geometry.polygons import components, typical_side
from spdp_cad.lanes.boundaries.mesh import Mesh, Shapes, noded_mesh, noise_of, polygons_in
from spdp_cad.lanes.boundaries.refine.floor import offset

# An aisle is no wider than a typical department, and this many times as long as it is wide.
_AISLE_LENGTH = 3.0
# Less aisle than this share of the shared boundaries is just floor that a layout leaves empty.
_AISLE_SHARE = 0.1
# But even one void as thin and long as a wall was not meant to have a lane on either side.
_WALL = 0.05
_WALL_LENGTH = 10.0
# A courtyard is at least this share of a typical department wide.
_COURTYARD = 0.5


def tiles(mesh: Mesh) -> bool:
    """Whether the cells are one piece with no aisles in it. Yards and a ragged outline may be."""
    shared = [segment for segment, owners in mesh.owners.items() if len(owners) > 1]
    neighbours = np.array([mesh.owners[s][:2] for s in shared], np.intp).reshape(-1, 2)
    if components(len(mesh.rings), *neighbours.T).any():
        return False
    polygons = shapely.make_valid(mesh.polygons(), method="structure")
    size = typical_side(list(polygons))
    strips = _strips_between(_outline(mesh), polygons, size)
    if any(width < _WALL * size and length > _WALL_LENGTH * width for length, width in strips):
        return False
    aisles = sum(length for length, width in strips if length >= _AISLE_LENGTH * width)
    return bool(aisles <= _AISLE_SHARE * shapely.length(mesh.lines(shared)).sum())


def evenly_grown(
    rooms: Sequence[Polygon],
    building: Polygon | None,
    widest: float,
    tolerance: float,
    *,
    courtyards: bool,
) -> tuple[list[Polygon], float] | None:
    """The cells and the gap, if half of one gap around every room makes a block layout."""
    outlines = np.array(rooms)
    tree = shapely.STRtree(outlines)
    _, distances = tree.query_nearest(outlines, return_distance=True, exclusive=True)
    gap = float(np.median(distances))
    if not tolerance < gap <= widest or np.abs(distances - gap).max() > tolerance:
        return None
    plain = shapely.simplify(outlines, min(tolerance, gap / 4))
    grown = shapely.buffer(plain, gap / 2, join_style="mitre", mitre_limit=20)
    mesh = noded_mesh(list(grown), tolerance)
    cells = mesh.polygons()
    if not (shapely.is_valid(cells).all() and shapely.covers(cells, outlines).all()):
        return None
    if not shapely.coverage_is_valid(cells) or not tiles(mesh):
        return None
    floor = _outline(mesh)
    size = typical_side(rooms)
    voids = [Polygon(hole) for part in polygons_in(floor) for hole in part.interiors]
    if not all(courtyards and _is_courtyard(void, size) for void in voids):
        return None
    if building is not None and not offset(building, tolerance).covers(floor):
        return None
    return cells, gap


def _outline(mesh: Mesh) -> BaseGeometry:
    loose = [segment for segment, owners in mesh.owners.items() if len(owners) == 1]
    return shapely.build_area(shapely.MultiLineString(mesh.lines(loose).tolist()))


def _strips_between(
    floor: BaseGeometry, polygons: Shapes, size: float
) -> list[tuple[float, float]]:
    """The length and width of each void, up to `size` wide, that parts different departments."""
    skin = max(size / 1e6, noise_of([floor]))
    voids = offset(offset(floor, size / 2), -size / 2 - skin) - offset(floor, skin)
    tree = shapely.STRtree(polygons)
    strips = []
    for void in polygons_in(voids):
        if len(tree.query(void, "dwithin", 4 * skin)) > 1:
            strips.append(_sides_of(void))
    return strips


def _is_courtyard(void: Polygon, size: float) -> bool:
    length, width = _sides_of(void)
    return width >= _COURTYARD * size and length < _AISLE_LENGTH * width


def _sides_of(void: Polygon) -> tuple[float, float]:
    """The length and width of the rectangle that has the void's area and perimeter."""
    quarter = void.length / 4
    spread = max(0.0, quarter**2 - void.area) ** 0.5
    return quarter + spread, quarter - spread

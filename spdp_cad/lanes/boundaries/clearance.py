"""How much free floor there is along each edge."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import LineString, Polygon

from spdp_cad.geometry.polygons import typical_side
from spdp_cad.lanes.boundaries.mesh import Floats, Shapes, marks_at, segment_lines
from spdp_cad.model import Edge, Layout
from spdp_cad.model.drawing import Point
from spdp_cad.units import METRES_PER_UNIT, THICKEST_WALL_METRES

_THICKEST_WALL_SHARE = 0.1
# Of the length of the inner boundaries. Less is just floor that a block layout leaves empty.
_AISLE_SHARE = 0.1
_PROBES = [0.05 + tenth / 10 for tenth in range(10)]


def segments_of(shapes: Sequence[shapely.Geometry]) -> Floats:
    """The two ends of each straight piece of these lines and outlines."""
    parts = shapely.get_parts(shapely.get_parts(np.array(shapes, dtype=object)))
    areas = shapely.get_dimensions(parts) == 2
    lines = np.concatenate([parts[~areas], shapely.get_rings(parts[areas])])
    points, line = shapely.get_coordinates(lines, return_index=True)
    joined = line[1:] == line[:-1]
    return np.stack([points[:-1][joined], points[1:][joined]], axis=1)


def distances_to(tree: shapely.STRtree, shapes: Shapes) -> Floats:
    """From each shape to the nearest thing in the tree; infinite where that is empty."""
    distances = np.full(len(shapes), np.inf)
    if len(tree) and len(shapes):
        found, nearest = tree.query_nearest(shapes, return_distance=True, all_matches=False)
        distances[found[0]] = nearest
    return distances


def clear_widths(edges: Sequence[Edge], layout: Layout, reach: float) -> list[float | None]:
    """The widest vehicle that can follow each edge without touching a room or a wall.

    In a plan with no aisles, a boundary that departments share as drawn is the line of one yet to
    be planned, so rooms do not narrow it. Things within `reach` of each other touch.
    """
    rooms = [d.drawn.normalize() for d in layout.departments if d.drawn and not d.served_with]
    if not edges or (not rooms and layout.walls is None):
        return [None] * len(edges)
    lines = np.array([LineString(edge.points) for edge in edges])
    to_rooms = distances_to(shapely.STRtree(segment_lines(segments_of(rooms))), lines)
    drawn = {department.name: department.drawn for department in layout.departments}
    planning = not _has_aisles(edges, to_rooms, thickest_wall(layout))
    for index in np.flatnonzero((to_rooms <= reach) & planning).tolist():
        if _is_shared(lines[index], [drawn[name] for name in edges[index].departments], reach):
            to_rooms[index] = np.inf
    walls = segments_of([] if layout.walls is None else [layout.walls])
    to_walls = _distances_to_walls(edges, lines, walls, layout, reach)
    if not rooms:
        # In a plan that tiles, the outer wall alone does not make its inner boundaries aisles.
        outer = np.array([edge.perimeter for edge in edges])
        inner_walls = walls[~along(walls, lines[outer], thickest_wall(layout) + reach)]
        to_walls[~outer] = _distances_to_walls(edges, lines, inner_walls, layout, reach)[~outer]
    free = np.minimum(to_rooms, to_walls).tolist()
    return [None if math.isinf(half) else 2 * half if half > reach else 0.0 for half in free]


def _has_aisles(edges: Sequence[Edge], to_rooms: Floats, wall: float) -> bool:
    inner = np.array([0.0 if edge.perimeter else edge.length for edge in edges])
    aisles = np.isfinite(to_rooms) & (2 * to_rooms > wall)
    return bool(inner[aisles].sum() > _AISLE_SHARE * inner.sum())


def _is_shared(line: LineString, outlines: list[Polygon | None], reach: float) -> bool:
    """Whether a good part of the line lies on both outlines. Growing lengthens it at its ends."""
    probes = shapely.line_interpolate_point(line, _PROBES, normalized=True)
    on_both = np.all([shapely.dwithin(outline, probes, reach) for outline in outlines], axis=0)
    return len(outlines) == 2 and bool(on_both.mean() > 1 / 3)


def _distances_to_walls(
    edges: Sequence[Edge], lines: Shapes, walls: Floats, layout: Layout, reach: float
) -> Floats:
    """The outer wall that an aisle runs up to does not narrow it: a vehicle stops short there."""
    tree = shapely.STRtree(segment_lines(walls))
    distances = distances_to(tree, lines)
    if not len(walls):
        return distances
    outer = {node for edge in edges if edge.perimeter for node in (edge.u, edge.v)}
    thickness = thickest_wall(layout)
    # Only where departments were grown can the outer lane itself lie in an aisle.
    grown = any(department.drawn for department in layout.departments)
    for index, edge in enumerate(edges):
        points = edge.points
        ends = [(edge.u, points[0], points[1]), (edge.v, points[-1], points[-2])]
        dead_ends = [(end, before) for node, end, before in ends if node in outer]
        if not dead_ends or (edge.perimeter and not grown):
            continue
        within = distances[index] + max(edge.length, 20 * thickness)
        near = tree.query(lines[index], "dwithin", within)
        for end, before in dead_ends:
            outline = None if layout.building is None else layout.building.boundary
            in_wall = shapely.dwithin(outline, shapely.Point(end), thickness / 2)
            near = near[~_ahead(walls[near], end, before, thickness if in_wall else 0.0, reach)]
        found = shapely.distance(lines[index], tree.geometries[near])
        distances[index] = found.min(initial=np.inf)
    return distances


def along(walls: Floats, lines: Shapes, within: float) -> NDArray[np.bool_]:
    """The walls whose ends and middle all lie near the lines."""
    probes = marks_at(np.concatenate([walls[:, 0], walls.mean(axis=1), walls[:, 1]]))
    near = distances_to(shapely.STRtree(lines), probes) <= within
    return np.asarray(near.reshape(3, -1).all(axis=0))


def _ahead(
    walls: Floats, end: Point, before: Point, depth: float, reach: float
) -> NDArray[np.bool_]:
    """The walls beyond the end of a lane, and those across its last `depth`."""
    heading = complex(*end) - complex(*before)
    seen = (walls[..., 0] + 1j * walls[..., 1] - complex(*end)) / heading * abs(heading)
    run = seen[:, 1] - seen[:, 0]
    across = np.abs(run.imag) > np.abs(run.real) / 2
    crossing = seen[:, 0].real - seen[:, 0].imag * run.real / np.where(across, run.imag, 1)
    beyond = seen.real.min(axis=1) >= -reach
    # A slanting wall that lies ahead has an end behind.
    slanting = (np.abs(run.imag) > np.abs(run.real)) & (crossing > 0)
    return np.asarray(beyond | slanting | (across & (np.abs(crossing) <= depth + reach)))


def thickest_wall(layout: Layout) -> float:
    """In drawing units. The departments' size is the check on units that are declared wrongly."""
    size = typical_side([department.polygon for department in layout.departments])
    if layout.units is None:
        return _THICKEST_WALL_SHARE * size / 3
    return min(THICKEST_WALL_METRES / METRES_PER_UNIT[layout.units], _THICKEST_WALL_SHARE * size)

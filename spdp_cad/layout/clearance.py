"""How much free floor there is along each edge."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from spdp_cad.layout.mesh import Floats, Shapes, segment_lines
from spdp_cad.model import Edge, Layout


def segments_of(shapes: Sequence[Geometry]) -> Floats:
    """The two ends of each straight piece of these lines and outlines."""
    parts = shapely.get_parts(shapely.get_parts(shapes))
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

    A boundary that departments have as drawn is the line of an aisle yet to be planned, so their
    outlines do not narrow it. Things within `reach` of each other touch.
    """
    rooms = [d.drawn for d in layout.departments if d.drawn is not None and not d.served_with]
    walls = [] if layout.walls is None or layout.walls.is_empty else [layout.walls]
    if not edges or not (rooms or walls):
        return [None] * len(edges)
    lines = np.array([shapely.LineString(edge.points) for edge in edges])
    to_rooms, to_walls = (
        distances_to(shapely.STRtree(segment_lines(segments_of(shapes))), lines)
        if shapes
        else np.full(len(edges), np.inf)
        for shapes in (rooms, walls)
    )
    drawn = {d.name: d.polygon if d.drawn is None else d.drawn for d in layout.departments}
    widths: list[float | None] = []
    for edge, line, room, wall in zip(edges, lines, to_rooms, to_walls, strict=True):
        free = float(min(room, wall))
        if room <= reach < wall and _is_shared(line, [drawn[n] for n in edge.departments], reach):
            free = float(wall)
        widths.append(None if np.isinf(free) else 2 * free if free > reach else 0.0)
    return widths


def _is_shared(line: Geometry, outlines: list[shapely.Polygon], reach: float) -> bool:
    """Whether most of the line lies on both outlines. Growing lengthens it at its ends."""
    probes = shapely.line_interpolate_point(line, np.linspace(0.1, 0.9, 5), normalized=True)
    on_both = np.all([shapely.dwithin(outline, probes, reach) for outline in outlines], axis=0)
    return len(outlines) == 2 and bool(on_both.mean() > 0.5)

"""Departments grown over walls and aisles until they meet."""

from __future__ import annotations

import contextlib
import dataclasses
import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.errors import Finding, InputError
from spdp_cad.geometry.polygons import typical_side
from spdp_cad.lanes.boundaries.clearance import thickest_wall
from spdp_cad.lanes.boundaries.corners import chains, corners
from spdp_cad.lanes.boundaries.mesh import fitted_mesh, noise_of, polygons_in
from spdp_cad.lanes.boundaries.refine.align import aligned
from spdp_cad.lanes.boundaries.refine.bends import with_bends
from spdp_cad.lanes.boundaries.refine.curves import curved_lanes
from spdp_cad.lanes.boundaries.refine.floor import floor_of
from spdp_cad.lanes.boundaries.refine.frame import SquareFrame, axes_of
from spdp_cad.lanes.boundaries.refine.gaps import GapWidths
from spdp_cad.lanes.boundaries.refine.ground import SKIN, GrowingGround
from spdp_cad.lanes.boundaries.refine.nesting import find_hosts, serve_with_hosts, with_changes
from spdp_cad.lanes.boundaries.refine.outer_aisles import elbows, outer_aisles
from spdp_cad.lanes.boundaries.refine.partition import partition
from spdp_cad.lanes.boundaries.refine.ridges import Ridge, find_ridges
from spdp_cad.lanes.boundaries.refine.straighten import straighten
from spdp_cad.lanes.boundaries.refine.tiling import evenly_grown, tiles
from spdp_cad.model import Department, Layout
from spdp_cad.stages import Context
from spdp_cad.text import number
from spdp_cad.units import Length

_ATTEMPTS = 3
# In steps of the grid.
_FINEST_TOLERANCE = 1000


class GrowRefiner:
    """Grows departments over the walls and aisles between them, until they meet."""

    def refine(self, layout: Layout, context: Context, /) -> Layout:
        option = context.settings.gaps
        cells = [department for department in layout.departments if not department.served_with]
        if option == "off" or len(cells) < 2:
            return layout
        widest = option.in_units(layout.units) if isinstance(option, Length) else None
        # The result must not depend on the order or direction in which rooms were drawn.
        cells.sort(key=lambda cell: (cell.polygon.bounds, cell.polygon.area))
        drawn = [cell.polygon for cell in cells]
        tolerance = max(layout.tolerance, noise_of(drawn))
        mesh = fitted_mesh(drawn, tolerance)
        if widest is None and tiles(mesh):
            return layout
        vehicle = context.settings.vehicle_width
        result = _grown(
            mesh.polygons(),
            layout,
            widest,
            tolerance,
            vehicle.in_units(layout.units) if vehicle else 0.0,
        )
        if result is None:
            return layout
        polygons, gap = result
        grown = [
            dataclasses.replace(cell, polygon=polygon, drawn=cell.drawn or cell.polygon)
            for cell, polygon in zip(cells, polygons, strict=True)
        ]
        # The header's unit is stated only where the sizes of things bear it out.
        units = layout.units if not context.floor or context.floor.units == layout.units else None
        context.report(
            Finding(
                "gaps-closed",
                f"The departments are parted by walls or aisles, typically "
                f"{number(float(f'{gap:.3g}'))} {units or 'drawing units'} wide. "
                "They were grown until they meet, so that lanes run down the middle. --gaps sets "
                "the widest gap to close, and --gaps off takes the outlines as drawn.",
                "info",
            )
        )
        return dataclasses.replace(
            layout,
            departments=_with_cells(layout.departments, grown, context),
            arcs=curved_lanes(polygons, drawn, layout.arcs, tolerance),
        )


def _grown(
    outlines: list[Polygon], layout: Layout, widest: float | None, tolerance: float, vehicle: float
) -> tuple[list[Polygon], float] | None:
    """The cells and the typical gap. A degeneracy that spoils one grid is gone on a coarser."""
    frame = SquareFrame.around(outlines, tolerance)
    for coarser in range(_ATTEMPTS):
        attempt = dataclasses.replace(frame, decimals=frame.decimals - coarser)
        with contextlib.suppress(shapely.errors.GEOSException):
            rooms = _local_rooms(outlines, attempt)
            reach = max(tolerance, _FINEST_TOLERANCE * attempt.grid)
            result = _grown_in_frame(rooms, layout, attempt, widest, reach, vehicle)
            if result is None:
                return None
            cells, gap = result
            placed = list(shapely.transform(cells, attempt.world))
            if _hold(cells, rooms, attempt.grid) and shapely.is_valid(placed).all():
                return placed, gap
    raise InputError(
        "gaps-not-closed",
        "The departments could not be grown over the gaps between them. Try another --tolerance "
        "or --gaps, or draw them so that they touch.",
    )


def _hold(cells: list[Polygon], rooms: list[Polygon], grid: float) -> bool:
    """Whether each room has a valid cell around it."""
    inner = shapely.buffer(rooms, -4 * SKIN * grid, join_style="mitre")
    return len(cells) == len(rooms) and bool(
        (shapely.is_valid(cells) & shapely.covers(cells, inner)).all()
    )


def _local_rooms(outlines: list[Polygon], frame: SquareFrame) -> list[Polygon]:
    """The outlines in the frame, without the holes that columns and furniture leave in them."""
    moved = frame.rounded(outlines)
    rooms = shapely.normalize([o if isinstance(o, Polygon) else polygons_in(o)[0] for o in moved])
    tree = shapely.STRtree(shapely.point_on_surface(rooms))
    for index in np.flatnonzero(shapely.get_num_interior_rings(rooms)):
        holes = [h for h in rooms[index].interiors if len(tree.query(Polygon(h), "contains"))]
        rooms[index] = Polygon(rooms[index].exterior, holes)
    return list(rooms)


def _grown_in_frame(
    rooms: list[Polygon],
    layout: Layout,
    frame: SquareFrame,
    widest: float | None,
    tolerance: float,
    vehicle: float,
) -> tuple[list[Polygon], float] | None:
    """The cells and the typical gap, in the frame; None where there is no gap to close."""
    limit = math.inf if widest is None else widest + tolerance
    outlines = [] if layout.building is None else polygons_in(frame.rounded(layout.building))
    building = outlines[0] if outlines else None
    # Lanes round a courtyard may lie in its walls, so a vehicle of some width crosses it.
    even = evenly_grown(
        rooms, building, limit, tolerance, courtyards=widest is None and not vehicle
    )
    if even and (
        even[1] >= vehicle or not outer_aisles(shapely.union_all(even[0]), building, vehicle)
    ):
        return even
    axes = axes_of(rooms)
    parted = with_bends(find_ridges(rooms, axes, tolerance), rooms, tolerance)
    closed = [ridge for ridge in parted if ridge.gap <= limit]
    if not closed and widest is not None:
        return None
    shared = _shared_sides(rooms, frame.grid)
    gaps = dataclasses.replace(GapWidths.of(closed + shared, typical_side(rooms)), vehicle=vehicle)
    walls = None if layout.walls is None else shapely.transform(layout.walls, frame.local)
    ground = GrowingGround(
        rooms, building, walls, axes, gaps, thickest_wall(layout), tolerance, frame.grid
    )
    floor = floor_of(ground, None if widest is None else limit)
    # The middle of a yard is no lane, but it does part the rooms at the ends of a passage.
    ridges = [r for r in parted if r.gap <= min(limit, gaps.widest) or floor.intersects(r.line)]
    ridges = aligned(ridges + shared, gaps, tolerance) + elbows(floor, ground)
    cells = partition(floor, ridges, ground)
    return straighten(cells, list(ground.cores), ground), gaps.typical


def _shared_sides(rooms: Sequence[Polygon], grid: float) -> list[Ridge]:
    """Boundaries that rooms share as drawn are ridges of no width."""
    if shapely.STRtree(rooms).query(rooms, "dwithin", noise_of(rooms)).shape[1] == len(rooms):
        return []
    mesh = fitted_mesh(rooms, 0.0)
    points = [(x, y) for x, y in mesh.points.tolist()]
    ridges = []
    for chain in chains(segment for segment, owners in mesh.owners.items() if len(owners) > 1):
        line = [points[vertex] for vertex in chain]
        bends = [complex(*line[position]) for position in corners(line, 2 * grid)]
        ridges += [Ridge(a, b, 0.0) for a, b in pairwise(bends)]
    return ridges


def _with_cells(
    departments: Sequence[Department], grown: list[Department], context: Context
) -> tuple[Department, ...]:
    """A neighbour may have grown right round a department, which no lane could then reach."""
    if context.settings.nested == "host" and (hosts := find_hosts(grown)):
        grown = serve_with_hosts(grown, hosts, context)
    return with_changes(departments, grown)

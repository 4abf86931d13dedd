"""What a layout holds besides its departments: the walls, the building and the curves."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import shapely
from shapely import Geometry, Polygon

from spdp_cad.departments import tuning
from spdp_cad.departments.layers import names_other_things, names_walls
from spdp_cad.departments.outlines import is_hatch
from spdp_cad.departments.shapes import Candidate, polygons_of, room_side
from spdp_cad.departments.sheet import Sheet, lines_of
from spdp_cad.floor.plane import polygons_in
from spdp_cad.geometry.polygons import Geometries, as_array, hull, lines_along
from spdp_cad.model import Polyline


def wall_layers(sheet: Sheet, candidate: Candidate) -> set[str]:
    """Single lines are mere boundaries, which a lane may follow, unless they are called walls."""
    if candidate.ways == ["walls"]:
        return set(candidate.layers)
    called = set(filter(names_walls, sheet.layers))
    return sheet.given_walls or called - (candidate.layers if candidate.drawn else set())


def walls_around(sheet: Sheet, layers: Collection[str], polygons: Geometries) -> Geometry | None:
    """The lines of these layers near the departments, without door symbols."""
    curves = [x for x in sheet.on(layers) if sheet.role(x) in ("wall", "obstacle", "marking")]
    lines = lines_of([curve for curve in curves if not is_hatch(curve)] or curves)
    lines = lines[shapely.dwithin(hull(polygons), lines, room_side(polygons))]
    return shapely.MultiLineString(list(lines)) if len(lines) else None


def building_around(
    sheet: Sheet, polygons: Geometries, walls: Geometry | None, walled: bool
) -> Polygon | None:
    """The tightest outline that holds every department, be it drawn as one or formed by walls."""
    areas, floor = shapely.area(polygons), hull(polygons).area
    layers = [x for x in sheet.layers if names_walls(x) or not names_other_things(x)]
    drawn = polygons_of(shape for name in layers for shape in sheet.outlines(name))
    drawn = drawn[~np.isin(shapely.area(drawn), areas)]
    built = polygons_in(sheet.floor.building)
    if not walled:
        # Round drawn shapes, only an outer wall that is whole may confine the lanes.
        shell = np.append(shapely.get_parts(walls or sheet.floor.walls), sheet.doors)
        built = built[
            lines_along(built, shell, tuning.THICKEST_WALL * sheet.floor.metre).all(axis=1)
        ]
    slack = tuning.SLIP * room_side(polygons)
    for outlines in (built, drawn) if walled else (drawn, built):
        for outline in sorted(outlines[shapely.area(outlines) > areas.sum() / 2], key=shapely.area):
            fits = outline.area <= tuning.LOOSEST_BUILDING * floor
            if fits and shapely.covers(outline.buffer(slack, join_style="mitre"), polygons).all():
                return Polygon(outline.exterior)
    return None


def arcs_along(sheet: Sheet, layers: Collection[str], polygons: Geometries) -> tuple[Polyline, ...]:
    """The arcs of these layers that bound a department."""
    arcs = [
        (*curve.points, curve.points[0])[first : last + 1]
        for curve in sheet.on(layers)
        for first, last in curve.arcs
        if last - first > 1 and sheet.role(curve) != "door"
    ]
    probes = as_array(shapely.MultiPoint(arc[1 : -1 : max(1, len(arc) // 8)]) for arc in arcs)
    reach = tuning.SLIP * room_side(polygons) / 10
    bounding, _ = shapely.STRtree(shapely.boundary(polygons)).query(probes, "dwithin", reach)
    return tuple(arcs[index] for index in np.unique(bounding))

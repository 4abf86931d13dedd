"""The walls and the outline of the building around some departments."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
import shapely
from shapely import Geometry, Polygon

from spdp_cad.layout.extract import segments as seg
from spdp_cad.layout.extract.doors import without_doors
from spdp_cad.layout.extract.double_lines import room_shapes
from spdp_cad.layout.extract.rings import is_outline, outline_shapes
from spdp_cad.layout.extract.shapes import Geometries, Shape, as_array, hull, room_side
from spdp_cad.layout.extract.sheet import Sheet
from spdp_cad.layout.extract.vocabulary import layer_role

_LOOSEST = 2.0
"""An outline with more than this times the departments' floor is a site or a sheet."""
_MOST_WALL_POINTS = 4000
_MOST_LAYERS = 2


def large_outlines(sheet: Sheet) -> list[Shape]:
    """The closed shapes of any layer that could hold a whole plan."""
    curves = np.argsort(-sheet.area, kind="stable")[:40]
    return outline_shapes(sheet, curves[is_outline(sheet, curves)])


def wall_layers(sheet: Sheet, department_layers: Collection[str]) -> set[str]:
    """Those that the user names, else those that are called walls and hold no departments."""
    return sheet.given_walls or {
        name
        for name in sheet.layers
        if layer_role(name) == "wall" and name not in department_layers
    }


def walls_around(sheet: Sheet, layers: Collection[str], polygons: Geometries) -> Geometry | None:
    """The lines of these layers near the departments, without door symbols."""
    curves = sheet.linework(layers)
    if not len(curves):
        return None
    lines = seg.lines(without_doors(sheet, curves))
    surroundings = hull(polygons).buffer(room_side(polygons))
    shapely.prepare(surroundings)
    lines = lines[shapely.intersects(surroundings, lines)]
    return shapely.MultiLineString(list(lines)) if len(lines) else None


def building_around(
    sheet: Sheet,
    polygons: Geometries,
    walls: Collection[str],
    taken: Collection[str],
    known: Sequence[Polygon],
) -> Polygon | None:
    """The tightest outline that holds every department, be it drawn as one or formed by walls."""
    drawn = [
        shape.polygon
        for shape in large_outlines(sheet)
        if layer_role(shape.layer or "") != "clutter"
        and not any(
            shape.polygon.equals(p) for p in polygons[shapely.area(polygons) == shape.polygon.area]
        )
    ]
    building = _tightest(known, polygons) or _tightest(drawn, polygons)
    if building is not None or known:
        return building
    for layers in [walls] if walls else _layers_around(sheet, polygons, taken):
        few = 0 < sheet.count[sheet.on(layers)].sum() <= _MOST_WALL_POINTS
        if few and (building := _tightest(room_shapes(sheet, layers).outlines, polygons)):
            break
    return building


def _layers_around(sheet: Sheet, polygons: Geometries, taken: Collection[str]) -> list[set[str]]:
    """Where no layer is called walls, those whose lines reach just round the departments."""
    floor = hull(polygons).envelope
    fitting = []
    for name in sheet.layers:
        if name not in taken and layer_role(name) == "unknown" and len(curves := sheet.on({name})):
            bounds = sheet.bounds[curves]
            extent = shapely.box(*bounds[:, :2].min(axis=0), *bounds[:, 2:].max(axis=0))
            if extent.covers(floor) and extent.area <= _LOOSEST * floor.area:
                fitting.append((extent.area, name))
    return [{name} for _, name in sorted(fitting)[:_MOST_LAYERS]]


def _tightest(outlines: Sequence[Polygon], polygons: Geometries) -> Polygon | None:
    total, floor = shapely.area(polygons).sum(), hull(polygons).area
    slack = 0.02 * room_side(polygons)
    for outline in sorted(outlines, key=lambda outline: outline.area):
        if 0.5 * total < outline.area <= _LOOSEST * floor:
            roomy = as_array([outline.buffer(slack, join_style="mitre")])
            shapely.prepare(roomy)
            if shapely.covers(roomy, polygons).all():
                return outline
    return None

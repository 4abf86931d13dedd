"""New drawings, for results that have no DXF of their own to be added to."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Mapping, Sequence

import shapely

from spdp_cad.dxf.appender import Appender
from spdp_cad.dxf.pen import Pen
from spdp_cad.dxf.source import UNIT_CODES
from spdp_cad.model import Curve, Point

DEPARTMENT_LAYER = "DEPARTMENTS"
NAME_LAYER = "DEPARTMENT-NAMES"

_WHITE = 7
# ezdxf stamps a file with the time and with random ids, which would make equal results differ.
_VOLATILE = (
    (r"(\$TDU?(?:CREATE|UPDATE)\n 40\n).*", r"\g<1>2451545.0"),
    (r"(\$(?:FINGERPRINT|VERSION)GUID\n  2\n).*", r"\g<1>{00000000-0000-0000-0000-000000000000}"),
    (r" @ \d{4}-\d\d-\d\dT.*", ""),
)


def blank_drawing(units: str | None, bounds: tuple[float, float, float, float]) -> bytes:
    """An empty R2010 drawing that opens on `bounds`."""
    from ezdxf.filemanagement import new

    document = new("R2010", units=UNIT_CODES.get(units or "", 0))
    left, bottom, right, top = bounds
    space = document.modelspace()
    space.dxf.extmin, space.dxf.extmax = (left, bottom, 0), (right, top, 0)
    height = 1.1 * max(top - bottom, (right - left) / 1.3) or 1.0
    document.set_modelspace_vport(height, ((left + right) / 2, (bottom + top) / 2))
    document.classes.add_required_classes(document.dxfversion)
    for key in sorted(document.classes.classes):
        document.classes.classes[key] = document.classes.classes.pop(key)
    stream = io.StringIO()
    document.write(stream)
    text = stream.getvalue()
    for pattern, constant in _VOLATILE:
        text = re.sub(pattern, constant, text)
    return text.encode()


def drawing_of_polygons(polygons: Mapping[str, shapely.Polygon], units: str | None) -> bytes:
    """A new drawing of departments, each a closed polyline with its name inside."""
    left, bottom, right, top = map(float, shapely.total_bounds(list(polygons.values())))
    appender = Appender(blank_drawing(units, (left, bottom, right, top)), "the new drawing")
    appender.add_layer(DEPARTMENT_LAYER, _WHITE, None)
    appender.add_layer(NAME_LAYER, _WHITE, None)
    outlines, names = Pen(appender, DEPARTMENT_LAYER), Pen(appender, NAME_LAYER)
    areas = sorted(polygon.area for polygon in polygons.values())
    usual_height = math.sqrt(areas[len(areas) // 2]) / 10
    for polygon in polygons.values():
        outlines.polyline(_outline(polygon))
    tree = shapely.STRtree(list(polygons.values()))
    for name, whole in polygons.items():
        polygon = _own_floor(whole, tree)
        middle = polygon.centroid
        clearance = shapely.maximum_inscribed_circle(polygon)
        if not polygon.contains(middle) or middle.distance(polygon.boundary) < clearance.length / 2:
            middle = shapely.Point(clearance.coords[0])
        height = min(usual_height, 1.6 * middle.distance(polygon.boundary) / max(len(name), 2))
        names.text(name, (middle.x, middle.y), height)
    return appender.content()


def drawing_of_outlines(curves: Sequence[Curve], units: str | None) -> bytes:
    """A new drawing of closed curves, each on its layer."""
    xs, ys = zip(*(point for curve in curves for point in curve.points), strict=True)
    blank = blank_drawing(units, (min(xs), min(ys), max(xs), max(ys)))
    appender = Appender(blank, "the new drawing")
    for layer in dict.fromkeys(curve.layer for curve in curves):
        appender.add_layer(layer, _WHITE, None)
    for curve in curves:
        Pen(appender, curve.layer).polyline([*curve.points, curve.points[0]])
    return appender.content()


def _own_floor(host: shapely.Polygon, tree: shapely.STRtree) -> shapely.Polygon:
    """Where its name can stand: a name belongs to the innermost department around it."""
    guests = [each for each in tree.geometries[tree.query(host, "covers")] if each != host]
    if not guests or (free := host - shapely.union_all(guests)).is_empty:
        return host
    largest: shapely.Polygon = max(shapely.get_parts(free), key=lambda part: part.area)
    return largest


def _outline(polygon: shapely.Polygon) -> list[Point]:
    """One ring that reaches each hole by a slit. A ring of its own would be one more department."""
    rings = shapely.get_rings(shapely.orient_polygons(polygon) if polygon.interiors else polygon)
    outline, *holes = ([(x, y) for x, y, *_ in ring.coords] for ring in rings)
    for hole in holes:
        tree = shapely.STRtree(shapely.points(outline))
        pairs, distances = tree.query_nearest(shapely.points(hole[:-1]), return_distance=True)
        inner, outer = pairs[:, distances.argmin()]
        outline[outer:outer] = [outline[outer], *hole[inner:-1], *hole[: inner + 1]]
    return outline

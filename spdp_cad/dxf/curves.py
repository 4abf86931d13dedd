"""The shapes of the entities that draw lines."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from ezdxf.entities import DXFEntity, Ellipse, Line, LWPolyline, MLine, Point, Polyline, Spline
from ezdxf.math import OCS, Z_AXIS, Matrix44, Vec3

from spdp_cad.dxf.faces import mesh_outlines
from spdp_cad.dxf.faults import NonsenseError
from spdp_cad.dxf.shapes import EllipticalArc, PointRun, sweep_between
from spdp_cad.dxf.splines import spline_of_controls, spline_of_fit_points

_SPLINE_FRAME_VERTEX = 16


def stated(entity: DXFEntity) -> dict[str, Any]:
    """The attributes that the file gives. ezdxf would fill in a missing radius with 1."""
    return vars(entity.dxf)


def plane_of(entity: DXFEntity) -> Matrix44 | None:
    """From the coordinates of a flat entity to those of its block. None if they are the same."""
    normal = stated(entity).get("extrusion")
    if normal is None or normal == Z_AXIS or normal.is_null:
        return None
    axes = OCS(normal)
    return Matrix44.ucs(axes.ux, axes.uy, axes.uz)


def _line(line: Line) -> list[PointRun]:
    values = stated(line)
    return [PointRun((values["start"], values["end"]))]


def _point(point: Point) -> list[PointRun]:
    return [PointRun((stated(point)["location"],))]


def _arc(entity: DXFEntity) -> list[PointRun]:
    values, start, sweep = stated(entity), 0.0, math.tau
    if entity.DXFTYPE == "ARC":
        start = math.radians(values["start_angle"])
        sweep = sweep_between(start, math.radians(values["end_angle"]))
    arc = EllipticalArc.of_circle(values["center"], abs(values["radius"]), start, sweep)
    return [PointRun.of_arc(arc).moved(plane_of(entity))] if values["radius"] and sweep else []


def _ellipse(ellipse: Ellipse) -> list[PointRun]:
    values, dxf = stated(ellipse), ellipse.dxf
    major, normal = values["major_axis"], dxf.extrusion or Z_AXIS
    minor = normal.normalize().cross(major) * dxf.ratio
    sweep = sweep_between(dxf.start_param, dxf.end_param) or math.tau
    arc = EllipticalArc(values["center"], major, minor, dxf.start_param, sweep)
    return [PointRun.of_arc(arc)] if major else []


def _light_polyline(polyline: LWPolyline) -> list[PointRun]:
    values, rows = stated(polyline), polyline.lwpoints.values.tolist()
    z, closed = values.get("elevation", 0.0), polyline.closed
    shape = PointRun.of([Vec3(row[0], row[1], z) for row in rows], closed, [row[4] for row in rows])
    return [shape.moved(plane_of(polyline))] if rows else []


def _polyline(polyline: Polyline) -> list[PointRun]:
    if polyline.is_poly_face_mesh or polyline.is_polygon_mesh:
        return mesh_outlines(polyline)
    vertices = [stated(vertex) for vertex in polyline.vertices]
    vertices = [each for each in vertices if not each.get("flags", 0) & _SPLINE_FRAME_VERTEX]
    points = [each["location"] for each in vertices]
    if not points:
        return []
    if polyline.is_3d_polyline:
        return [PointRun.of(points, polyline.is_closed)]
    z, bulges = Vec3(polyline.dxf.elevation).z, [each.get("bulge", 0.0) for each in vertices]
    shape = PointRun.of([point.replace(z=z) for point in points], polyline.is_closed, bulges)
    return [shape.moved(plane_of(polyline))]


def _solid(solid: DXFEntity) -> list[PointRun]:
    values = stated(solid)
    # A SOLID lists its corners in a zigzag.
    corners = values["vtx0"], values["vtx1"], values.get("vtx3", values["vtx2"]), values["vtx2"]
    return [PointRun(tuple(dict.fromkeys(corners)), closed=True).moved(plane_of(solid))]


def _wipeout(wipeout: Any) -> list[PointRun]:
    return [PointRun.of(wipeout.boundary_path_wcs(), closed=True)]


def _spline(spline: Spline) -> list[PointRun]:
    if controls := Vec3.list(spline.control_points):
        knots, weights = list(spline.knots), list(spline.weights)
        return [spline_of_controls(controls, spline.dxf.degree, knots, weights)]
    tangents = [spline.dxf.start_tangent, spline.dxf.end_tangent]
    return [spline_of_fit_points(Vec3.list(spline.fit_points), tangents, spline.closed)]


def _multiline(mline: MLine) -> list[PointRun]:
    """Each of its parallel lines lies at a distance along the mitre of every vertex."""
    mitres = [
        [vertex.location + vertex.miter_direction * (*line, 0.0)[0] for line in vertex.line_params]
        for vertex in mline.vertices
    ]
    if len(set(map(len, mitres))) != 1:
        raise NonsenseError("its vertices are incomplete")
    return [PointRun.of(line, mline.is_closed) for line in zip(*mitres, strict=True)]


CURVE_READERS: dict[str, Callable[[Any], list[PointRun]]] = {
    "ARC": _arc,
    "CIRCLE": _arc,
    "ELLIPSE": _ellipse,
    "LINE": _line,
    "LWPOLYLINE": _light_polyline,
    "MESH": mesh_outlines,
    "MLINE": _multiline,
    "POINT": _point,
    "POLYLINE": _polyline,
    "SOLID": _solid,
    "SPLINE": _spline,
    "TRACE": _solid,
    "WIPEOUT": _wipeout,
}

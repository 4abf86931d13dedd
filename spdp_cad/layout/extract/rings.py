"""Shapes from closed curves and from the loops of hatches."""

from __future__ import annotations

import itertools
import re

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.layout.extract.shapes import INSIDE, Shape, as_array, overlaps, point_of
from spdp_cad.layout.extract.sheet import Indices, Sheet
from spdp_cad.model import Point

_HAIR = 0.02
"""A gap of this share of a shape's side is a slip of the hand."""
_UNSEEN = 1e-6
_CRUMB = 0.005
_COURTYARD = 0.25
"""A smaller hole in a hatch, with no department in it, was cut out for furniture or a text."""


def is_outline(sheet: Sheet, curves: Indices) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
    """Which curves are closed, or nearly."""
    side = np.sqrt(sheet.area[curves])
    enough = sheet.count[curves] >= np.where(sheet.closed[curves], 3, 4)
    return np.asarray(enough & (sheet.gap[curves] <= _HAIR * side) & ~sheet.hatched[curves])


def outline_shapes(sheet: Sheet, curves: Indices) -> list[Shape]:
    curves = curves[is_outline(sheet, curves)]
    polygons = sheet.polygons(curves)
    sound = shapely.is_valid(polygons) & (sheet.gap[curves] == 0)
    sound &= sheet.area[curves] > _UNSEEN * sheet.size[curves] ** 2
    shapes = []
    for index, polygon, is_sound in zip(curves.tolist(), polygons, sound.tolist(), strict=True):
        curve, closed_at = sheet.curves[index], None
        if is_sound:
            shapes.append(Shape(polygon, curve.layer, curve.handle))
            continue
        if sheet.gap[index] > 0:
            polygon = Polygon(_closed(curve.points, sheet.gap[index]))
            if sheet.gap[index] > _UNSEEN * sheet.size[index]:
                closed_at = curve.points[-1]
        parts, crossed_at = _valid_parts(polygon)
        shapes += [Shape(part, curve.layer, curve.handle, closed_at, crossed_at) for part in parts]
    return shapes


def _closed(points: tuple[Point, ...], gap: float) -> list[Point]:
    """The ring that a nearly closed polyline was meant to be, without a crumb of an edge."""
    start, after, before, end = np.array([points[0], points[1], points[-2], points[-1]])
    leaving, arriving = after - start, end - before
    turn = leaving[0] * arriving[1] - leaving[1] * arriving[0]
    if abs(turn) > 0.2 * np.hypot(*leaving) * np.hypot(*arriving):
        to_end = end - start
        along = (to_end[0] * arriving[1] - to_end[1] * arriving[0]) / turn
        if abs(along) * np.hypot(*leaving) <= 2 * gap:
            return [point_of(start + along * leaving), *points[1:-1]]
    return list(points[:-1])


def _valid_parts(polygon: Polygon) -> tuple[list[Polygon], Point | None]:
    """What a ring encloses, and where it crosses itself if that cuts off a piece worth seeing."""
    if polygon.is_valid:
        return [polygon] if polygon.area > _UNSEEN**2 * polygon.length**2 else [], None
    mended = shapely.make_valid(polygon, method="structure", keep_collapsed=False)
    parts = [part for part in shapely.get_parts(mended) if part.area > 0]
    if not parts:
        return [], None
    largest = max(part.area for part in parts)
    if largest <= _UNSEEN**2 * polygon.length**2:
        return [], None
    place = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon) or "")
    lost = sum(part.area for part in parts) - largest
    crossed_at = (float(place[1]), float(place[2])) if place and lost > 1e-3 * largest else None
    return [part for part in parts if part.area >= 0.1 * largest], crossed_at


def hatch_shapes(sheet: Sheet, curves: Indices) -> list[Shape]:
    """One shape for each separate region of a hatch."""
    curves = curves[sheet.hatched[curves] & (sheet.count[curves] >= 3)]
    loops = sorted(
        zip(curves, sheet.polygons(curves), strict=True),
        key=lambda loop: sheet.curves[loop[0]].group or 0,
    )
    shapes: list[Shape] = []
    holes: list[tuple[int, Polygon]] = []
    for _, same in itertools.groupby(loops, key=lambda loop: sheet.curves[loop[0]].group):
        indices, rings = zip(*same, strict=True)
        curve = sheet.curves[indices[0]]
        for region, inner in _regions([part for ring in rings for part in _valid_parts(ring)[0]]):
            holes += [(len(shapes), hole) for hole in inner]
            shapes.append(Shape(region, curve.layer, curve.handle))
    if not holes:
        return shapes
    tree = shapely.STRtree([shape.polygon for shape in shapes])
    for index, hole in holes:
        shape = shapes[index]
        tenants = tree.geometries[tree.query(hole.representative_point(), "within")]
        occupied = any(hole.area / 2 < tenant.area < hole.area / INSIDE for tenant in tenants)
        if occupied or hole.area >= _COURTYARD * shape.polygon.area:
            rest = shape.polygon.difference(hole)
            if isinstance(rest, Polygon) and not rest.is_empty:
                shapes[index] = Shape(rest, shape.layer, shape.handle)
    return shapes


def _regions(loops: list[Polygon]) -> list[tuple[Polygon, list[Polygon]]]:
    """Outer loops, each with its holes. The flags in the file are too often wrong to be used."""
    if len(loops) < 2:
        return [(loop, []) for loop in loops]
    large, small, share = overlaps(as_array(loops))
    large, small = large[share >= INSIDE], small[share >= INSIDE]
    depth = np.bincount(small, minlength=len(loops))
    # Cutting furniture out of a hatch can part a crumb from it.
    crumb = _CRUMB * max(loop.area for loop in loops)
    return [
        (loops[outer], [loops[hole] for hole in small[large == outer] if depth[hole] == 1])
        for outer in np.flatnonzero(depth == 0)
        if loops[outer].area > crumb
    ]

"""Shapes from closed curves and from the loops of hatches."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.departments import tuning
from spdp_cad.departments.shapes import FoundShape
from spdp_cad.geometry.polygons import Geometries, as_array, overlaps
from spdp_cad.model import Curve, Point

_ROUNDING = 1e-6
"""Of a shape's perimeter."""


def is_hatch(curve: Curve) -> bool:
    return curve.group is not None or curve.entity in ("HATCH", "MPOLYGON")


def rings_of(curves: Sequence[Curve]) -> Geometries:
    """Each curve closed on itself, valid or not. It must have three points."""
    if not curves:
        return as_array(())
    points = np.array([point for curve in curves for point in curve.points])
    owner = np.repeat(np.arange(len(curves)), [len(curve.points) for curve in curves])
    return np.asarray(shapely.polygons(shapely.linearrings(points, indices=owner)))


def gap_in(curve: Curve) -> float:
    return 0.0 if curve.closed else math.dist(curve.points[0], curve.points[-1])


def is_outline(curve: Curve) -> bool:
    """Whether it is closed, or nearly."""
    points = curve.points
    if is_hatch(curve) or len(points) < (3 if curve.closed else 4):
        return False
    gap = gap_in(curve)
    if gap and gap > tuning.SLIP * sum(map(math.dist, points, points[1:])) / 2:
        return False  # Most open curves are, by far, and need no polygon to tell.
    return not gap or gap <= tuning.SLIP * math.sqrt(Polygon(points).area)


def outline_shapes(curves: Sequence[Curve]) -> list[FoundShape]:
    """From curves that are outlines."""
    polygons = rings_of(curves)
    sound = shapely.is_valid(polygons) & _have_area(polygons)
    shapes = []
    for curve, polygon, is_sound in zip(curves, polygons, sound.tolist(), strict=True):
        gap = gap_in(curve)
        if is_sound and not gap:
            shapes.append(FoundShape(polygon, "outlines", curve.layer, curve.handle))
            continue
        closed_at = curve.points[-1] if gap > _ROUNDING * polygon.length else None
        parts, crossed_at = _valid_parts(Polygon(_closed(curve.points, gap)) if gap else polygon)
        shapes += [
            FoundShape(part, "outlines", curve.layer, curve.handle, closed_at, crossed_at)
            for part in parts
        ]
    return shapes


def _have_area(polygons: Geometries) -> np.ndarray:
    return np.asarray(shapely.area(polygons) > _ROUNDING * shapely.length(polygons) ** 2 / 4)


def _closed(points: tuple[Point, ...], gap: float) -> list[Point]:
    """The ring that a nearly closed polyline was meant to be, without a crumb of an edge."""
    start, after, before, end = (complex(*points[index]) for index in (0, 1, -2, -1))
    leaving, arriving = after - start, end - before
    if turn := (leaving.conjugate() * arriving).imag:
        corner = start + leaving * ((end - start).conjugate() * arriving).imag / turn
        if abs(corner - start) <= 2 * gap:
            return [(corner.real, corner.imag), *points[1:-1]]
    return list(points[:-1])


def _valid_parts(polygon: Polygon) -> tuple[list[Polygon], Point | None]:
    """What a ring encloses, and where it crosses itself if that cuts off a piece worth seeing."""
    valid = polygon.is_valid
    mended = polygon if valid else shapely.make_valid(polygon, method="structure")
    parts = shapely.get_parts(mended)
    parts = parts[_have_area(parts)]
    if valid or not len(parts):
        return list(parts), None
    areas = shapely.area(parts)
    place = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(polygon) or "")
    lost = areas.sum() > (1 + tuning.CRUMB) * areas.max()
    crossed_at = (float(place[1]), float(place[2])) if place and lost else None
    return list(parts[areas >= tuning.CLASH * areas.max()]), crossed_at


def hatch_shapes(curves: Sequence[Curve]) -> list[FoundShape]:
    """One shape for each separate region of a hatch."""
    curves = sorted((c for c in curves if len(c.points) > 2), key=lambda curve: curve.group or 0)
    regions: list[tuple[Curve, Polygon, list[Polygon]]] = []
    loops = zip(curves, rings_of(curves), strict=True)
    for _, same in itertools.groupby(loops, key=lambda loop: loop[0].group):
        own, rings = zip(*same, strict=True)
        parts = [part for ring in rings for part in _valid_parts(ring)[0]]
        regions += [(own[0], *region) for region in _regions(parts)]
    tree = shapely.STRtree([region for _, region, _ in regions])
    shapes = []
    for curve, region, holes in regions:
        for hole in holes:
            tenants = shapely.area(tree.geometries[tree.query(hole.point_on_surface(), "within")])
            occupied = ((hole.area / 2 < tenants) & (tenants < hole.area / tuning.INSIDE)).any()
            if occupied or hole.area >= tuning.COURTYARD * region.area:
                rest = region - hole
                region = rest if isinstance(rest, Polygon) and not rest.is_empty else region
        shapes.append(FoundShape(region, "hatches", curve.layer, curve.handle))
    return shapes


def _regions(loops: list[Polygon]) -> list[tuple[Polygon, list[Polygon]]]:
    """Outer loops, each with its holes. The flags in the file are too often wrong to be used."""
    if len(loops) < 2:
        return [(loop, []) for loop in loops]
    large, small, share = overlaps(as_array(loops))
    large, small = large[share >= tuning.INSIDE], small[share >= tuning.INSIDE]
    depth = np.bincount(small, minlength=len(loops))
    crumb = tuning.CRUMB * max(loop.area for loop in loops)
    return [
        (loops[outer], [loops[hole] for hole in small[large == outer] if depth[hole] == 1])
        for outer in np.flatnonzero(depth == 0)
        if loops[outer].area > crumb
    ]

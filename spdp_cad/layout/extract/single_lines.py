"""The faces that loose lines enclose, once their gaps are closed."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import shapely

from spdp_cad.errors import Finding
from spdp_cad.layout.extract import segments as seg
from spdp_cad.layout.extract.doors import without_doors
from spdp_cad.layout.extract.gauge import gauge
from spdp_cad.layout.extract.loose_ends import bridges_for
from spdp_cad.layout.extract.rings import hatch_shapes, is_outline, outline_shapes
from spdp_cad.layout.extract.shapes import (
    Found,
    Geometries,
    Shape,
    as_array,
    components,
    contact,
    filled,
    point_of,
    polygons_of,
    rim_points,
    spots,
    widths,
)
from spdp_cad.layout.extract.sheet import Floats, Indices, Sheet
from spdp_cad.text import number, place

_SNAP = 1.5e-3
"""Of the typical distance between two junctions."""
_ROUNDS = 3
_COLUMN = 0.1
"""Of the length of a typical line."""


def face_shapes(sheet: Sheet, layers: Collection[str], mixed: Indices | None = None) -> Found:
    """The faces, as if they had no holes.

    With `mixed`, only those curves are used, hatches too, and no gap as wide as a door is closed.
    """
    doors = mixed is None
    curves = sheet.linework(layers) if mixed is None else mixed
    curves = _without_columns(sheet, curves)
    drawn = without_doors(sheet, curves[~sheet.hatched[curves]])
    loops = [shape.polygon.exterior for shape in hatch_shapes(sheet, curves)] if not doors else []
    pieces = np.concatenate([drawn, seg.segments_of(as_array(loops))])
    if len(pieces) < 3:
        return Found(())
    span = _span(pieces)
    if doors and len(loose := _among_outlines(sheet, curves, pieces)):
        span = max(span, _span(loose))
    settings = sheet.settings
    snap = settings.tolerance.in_units(sheet.units) if settings.tolerance else _SNAP * span
    door_width = settings.door_width.in_units(sheet.units) if settings.door_width else None
    network = _snapped(pieces, snap)
    if len(network) < 3:
        return Found(())
    bridges = np.empty((0, 2, 2))
    # Slips go before doors, and a later round carries on the lines that end at another's gap.
    for widest in (0.0, door_width) if doors else (0.0,):
        for _ in range(_ROUNDS):
            added = bridges_for(network, span, snap, widest)
            if not len(added):
                break
            network = _snapped(np.concatenate([network, added]), snap)
            bridges = np.concatenate([bridges, added])
    faces = shapely.get_parts(shapely.polygonize(seg.lines(network)))
    faces = faces[shapely.is_valid(faces)]
    faces = faces[widths(faces) > snap]
    faces = faces[~_empty_floor(sheet, curves, faces, 2 * snap)]
    faces = np.delete(faces, _undrawn(sheet, pieces, faces, 2 * snap))
    layer = next(iter(layers)) if len(layers) == 1 else None
    return Found(
        [Shape(face, layer) for face in shapely.simplify(filled(faces), snap / 1e3)],
        _gap_findings(bridges, faces, snap, sheet.units),
        grid=_is_grid(network, faces),
        doubled=gauge(pieces, sheet.units).doubled,
    )


def _among_outlines(sheet: Sheet, curves: Indices, pieces: Floats) -> Floats:
    """The loose lines, if so much is outlines that racks and not walls would set the scale."""
    loose = sheet.segments(curves[~is_outline(sheet, curves)])
    return loose if 0.2 < seg.lengths(loose).sum() / seg.lengths(pieces).sum() < 0.7 else loose[:0]


def _without_columns(sheet: Sheet, curves: Indices) -> Indices:
    """A small outline that a wall runs into stands on that wall, and takes no bite of a room."""
    closed = is_outline(sheet, curves)
    pieces = sheet.segments(curves)
    if not closed.any() or not len(pieces):
        return curves
    typical = seg.typical_length(pieces)
    if len(loose := _among_outlines(sheet, curves, pieces)):
        typical = max(typical, seg.typical_length(loose))
    small = closed & (sheet.area[curves] > 0)
    small &= sheet.size[curves] < _COLUMN * typical
    suspects = np.flatnonzero(small)
    if not len(suspects):
        return curves
    bounds = sheet.bounds[curves[suspects]]
    half = np.min(bounds[:, 2:] - bounds[:, :2], axis=1) / 2
    compact = sheet.area[curves[suspects]] > 1.9 * half**2
    walls = shapely.STRtree(seg.lines(sheet.segments(curves[~small])))
    struck, _ = walls.query(spots((bounds[:, :2] + bounds[:, 2:]) / 2), "dwithin", 0.65 * half)
    # One of many that stands in a doorway would keep the door from being closed.
    outlines = sheet.polygons(curves[suspects])
    met, _ = shapely.STRtree(seg.lines(pieces)).query(shapely.boundary(outlines), "dwithin", half)
    free = np.bincount(met, minlength=len(suspects)) <= sheet.count[curves[suspects]] + 1
    _, size, alike = np.unique(np.round(np.log(half), 2), return_inverse=True, return_counts=True)
    free &= (alike[size] >= 4) & [not own for own in sheet.labels.within(list(outlines))]
    free[struck] = True
    return np.delete(curves, suspects[free & compact])


def _undrawn(sheet: Sheet, pieces: Floats, faces: Geometries, reach: float) -> Indices:
    """Where each department has sides of its own, the nameless holes that they leave."""
    if len(faces) < 5 or len(pieces) < 3.5 * len(faces):
        return np.empty(0, dtype=np.intp)
    probes = rim_points(faces)
    drawn, shared = (
        np.bincount(
            shapely.STRtree(lines).query(probes.ravel(), "dwithin", reach)[0], minlength=probes.size
        ).reshape(probes.shape)
        for lines in (seg.lines(pieces), shapely.boundary(faces))
    )
    once = drawn < shared
    holes = once.mean(axis=1) > 0.8
    if holes.mean() > 0.2 or once[~holes].sum() > 0.3 * np.count_nonzero(shared[~holes] > 1):
        return np.empty(0, dtype=np.intp)
    nameless = np.array([not own for own in sheet.labels.within(list(faces))])
    return np.flatnonzero(holes & nameless)


def _span(pieces: Floats) -> float:
    """The typical distance between two junctions."""
    return seg.typical_length(seg.segments_of(_runs(seg.noded(pieces))))


def _runs(network: Floats) -> Geometries:
    """From junction to junction or corner to corner, each curve as its chord."""
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(seg.lines(network))))
    return np.asarray(shapely.simplify(merged, shapely.length(merged) / 20))


def _snapped(pieces: Floats, snap: float) -> Floats:
    """The noded network, in which points this close are one and lie on the lines they graze."""
    points, ends = seg.vertices(pieces)
    # Thinned out first, or each point of some fine detail would pair up with all the others.
    cells = np.floor((points - points.min(axis=0)) / (snap / 2)).view(np.complex128).ravel()
    _, first, cell = np.unique(cells, return_index=True, return_inverse=True)
    points, ends = points[first], cell[ends]
    marks = spots(points)
    root = components(len(points), *shapely.STRtree(marks).query(marks, "dwithin", snap))
    # The points of a finely flattened curve chain up; they are not one point.
    root = np.where(np.hypot(*(points - points[root]).T) > 3 * snap, np.arange(len(root)), root)
    ends = np.unique(np.sort(root[ends], axis=1), axis=0)
    ends = ends[ends[:, 0] != ends[:, 1]]
    if not len(ends):
        return np.empty((0, 2, 2))
    used = np.unique(ends)
    near, piece = shapely.STRtree(seg.lines(points[ends])).query(marks[used], "dwithin", snap)
    point = used[near]
    start, along = points[ends[piece, 0]], points[ends[piece, 1]] - points[ends[piece, 0]]
    share = seg.dot(points[point] - start, along) / seg.dot(along, along)
    between = (share > 0) & (share < 1) & (point != ends[piece, 0]) & (point != ends[piece, 1])
    # A line's end moves onto the wall that it meets; the wall is not bent towards it.
    points = points.copy()
    points[point[between]] = (start + share[:, None] * along)[between]
    every = np.arange(len(ends))
    piece = np.concatenate([every, piece[between], every])
    point = np.concatenate([ends[:, 0], point[between], ends[:, 1]])
    order = np.lexsort((np.concatenate([every * 0, share[between], every * 0 + 1]), piece))
    piece, point = piece[order], point[order]
    chain = points[np.stack([point[:-1], point[1:]], axis=1)[piece[:-1] == piece[1:]]]
    return seg.noded(chain[seg.lengths(chain) > 0])


def _empty_floor(
    sheet: Sheet, curves: Indices, faces: Geometries, reach: float
) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
    """Which faces are only what closed outlines leave between them."""
    closed = as_array(polygons_of(outline_shapes(sheet, curves) + hatch_shapes(sheet, curves)))
    empty = np.zeros(len(faces), dtype=bool)
    if len(closed) and len(faces):
        empty[:] = True
        inside, _ = shapely.STRtree(closed).query(shapely.point_on_surface(faces), "within")
        empty[inside] = False
        loose = curves[~is_outline(sheet, curves) & ~sheet.hatched[curves]]
        if empty.any() and len(loose):
            # Drawn again as loose lines, a room may well lie between closed outlines.
            sides = seg.lines(sheet.segments(loose))
            strips = shapely.buffer(sides, reach / 4, cap_style="flat")
            empty[empty] = contact(faces[empty], strips, reach) == 0
    return empty


def _is_grid(network: Floats, faces: Geometries) -> bool:
    """Whether the lines cross as a column grid's do: into like cells, or with long loose ends."""
    points, ends = seg.vertices(network)
    degree = np.bincount(ends.ravel(), minlength=len(points))
    free = (degree[ends] == 1).any(axis=1)
    # A sloppy T-junction has one overshoot; the rim of a grid looks the same, but not its middle.
    degree -= np.bincount(ends[free].ravel(), minlength=len(points))
    inner = np.count_nonzero(degree >= 4)
    rim = 4 * np.sqrt(inner)
    if not inner or len(faces) < 4 or inner + rim < 0.9 * np.count_nonzero(degree >= 3):
        return False
    areas = shapely.area(faces)
    return bool(free.sum() >= 2 * rim / 3 + 4 or areas.max() < 2.5 * areas.min())


def _gap_findings(
    bridges: Floats, faces: Geometries, snap: float, units: str | None
) -> tuple[Finding, ...]:
    middles = shapely.points(bridges.mean(axis=1))
    used, _ = shapely.STRtree(shapely.boundary(faces)).query(middles, "dwithin", snap)
    if not len(used):
        return ()
    bridges = bridges[np.unique(used)]
    widest = bridges[np.argmax(seg.lengths(bridges))]
    location = point_of(widest.mean(axis=0))
    message = (
        f"Gaps and doors between the lines were closed: {len(bridges)}. The widest is "
        f"{number(float(seg.lengths(bridges).max()))} {units or 'units'} at {place(location)}. "
        "Set the widest to close with --door-width."
    )
    return (Finding("line-gaps-closed", message, "info", location),)

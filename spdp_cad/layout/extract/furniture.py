"""What shares a layer with double-line walls, and is none: furniture, columns and frames."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.layout.extract import segments as seg
from spdp_cad.layout.extract.gauge import Gauge, gauge
from spdp_cad.layout.extract.labels import boxes_in
from spdp_cad.layout.extract.rings import is_outline
from spdp_cad.layout.extract.shapes import Geometries, as_array, hull, rim_points, widths
from spdp_cad.layout.extract.sheet import Floats, Indices, Sheet
from spdp_cad.layout.extract.vocabulary import Wording
from spdp_cad.model import Label

_LARGEST_MACHINE = 15.0
"""In square metres."""
# In metres:
_LARGEST_COLUMN = 1.0
_OUTER_WALL = 0.51


def gauge_walls(sheet: Sheet, curves: Indices) -> Gauge:
    """Neither a sheet's double frame nor the gap behind a rack is the thickness of a wall."""
    pieces = sheet.segments(curves)
    everything = gauge(pieces, sheet.units)
    area, metre = sheet.area[curves], everything.metre
    plump = (area > 0.6 * metre * sheet.size[curves]) & (area < 2 * _LARGEST_MACHINE * metre**2)
    rest = _without_frames(sheet.segments(curves[~(plump & is_outline(sheet, curves))]))
    if not 0 < len(rest) < len(pieces):
        return everything
    walls = gauge(rest, sheet.units)
    if walls.doubled < 0.3:
        return replace(everything, doubled=walls.doubled)
    if walls.metre != metre:
        return everything
    return replace(everything, thickness=min(walls.thickness, everything.thickness))


def _without_frames(pieces: Floats) -> Floats:
    length = seg.lengths(pieces)
    long = np.flatnonzero(length > 0.2 * length.max(initial=0))
    lines = seg.lines(pieces[long])
    runs = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(lines))))
    rings = runs[shapely.is_ring(runs)]
    frames = rings[shapely.area(shapely.convex_hull(rings)) > 0.7 * hull(lines).area]
    return np.delete(pieces, long[shapely.STRtree(lines).query(frames, "covers")[1]], axis=0)


def without_outlines(sheet: Sheet, curves: Indices, radius: float, metre: float) -> Indices:
    """The curves less the furniture that is drawn closed, even in rows or across a wall."""
    closed = np.flatnonzero(is_outline(sheet, curves))
    shapes = sheet.polygons(curves[closed])
    sound = shapely.is_valid(shapes) & (shapely.area(shapes) > 0)
    closed, shapes = closed[sound], shapes[sound]
    if not len(closed):
        return curves
    pieces = sheet.segments(curves)
    furniture = _are_furniture(sheet, shapes, pieces, radius, metre)
    return np.delete(curves, closed[furniture | _graze_walls(shapes, pieces, radius, metre)])


def without_loops(sheet: Sheet, pieces: Floats, radius: float, metre: float) -> Floats:
    """The pieces less the furniture that is drawn as loose lines."""
    points, ends = seg.vertices(pieces)
    pieces = points[np.unique(np.sort(ends, axis=1), axis=0)]
    runs = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(seg.lines(pieces))))
    loops = np.flatnonzero(shapely.is_ring(runs))
    shapes = as_array([Polygon(run.coords) for run in runs[loops]])
    furniture = _are_furniture(sheet, shapes, pieces, radius, metre)
    return seg.segments_of(np.delete(runs, loops[furniture]))


def _are_furniture(
    sheet: Sheet, shapes: Geometries, pieces: Floats, radius: float, metre: float
) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
    """Among double lines, a loop of single line is a shelf or a machine, unless large and named."""
    areas, own = shapely.area(shapes), sheet.labels.within(list(shapes))
    named = np.array([any(sheet.labels.wording(x) == Wording.WORDS for x in y) for y in own], bool)
    boxes = np.array(list(map(_is_label_box, shapes, own)), bool)
    suspect = ~named | (areas < _LARGEST_MACHINE * metre**2)
    suspect &= areas < 0.05 * np.ptp(pieces.reshape(-1, 2), axis=0).prod()
    suspect = (suspect & (widths(shapes) > 2.2 * radius)) | boxes
    # The inner faces of rooms that doors join are one loop too, but run round the walls between.
    hulls = shapely.convex_hull(shapes)
    suspect &= areas > 0.7 * shapely.area(hulls)
    suspect &= shapely.length(shapes) < 1.25 * shapely.length(hulls)
    if suspect.any():
        probes = rim_points(shapes[suspect])
        lines = seg.lines(pieces)
        reach = max(2 * radius, _OUTER_WALL * metre)
        probe, line = shapely.STRtree(lines).query(probes.ravel(), "dwithin", reach)
        # Its own sides, and those of the next bay in a rack, are no second face of a wall.
        rims = shapely.boundary(shapes[suspect])[probe // probes.shape[1]]
        paired = np.zeros(probes.size, dtype=bool)
        paired[probe[~shapely.dwithin(rims, lines[line], radius / 100)]] = True
        suspect[suspect] = paired.reshape(probes.shape).mean(axis=1) < 0.7
    return np.asarray(suspect)


def _is_label_box(shape: Polygon, labels: Sequence[Label]) -> bool:
    return any(boxes_in(shape, label) for label in labels)


def _graze_walls(
    shapes: Geometries, pieces: Floats, radius: float, metre: float
) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
    """Which are columns beside a wall. Merged with it, they would pass for the end of another."""
    areas = shapely.area(shapes)
    column = (areas < (_LARGEST_COLUMN * metre) ** 2) & (
        areas > 0.058 * shapely.length(shapes) ** 2
    )
    walls = seg.lines(pieces[seg.lengths(pieces) > 2 * _LARGEST_COLUMN * metre])
    near, wall = shapely.STRtree(walls).query(shapes[column], "dwithin", 2 * radius)
    touching = near[shapely.dwithin(shapes[column][near], walls[wall], radius / 10)]
    column[column] = np.isin(np.arange(column.sum()), np.setdiff1d(near, touching))
    return np.asarray(column)

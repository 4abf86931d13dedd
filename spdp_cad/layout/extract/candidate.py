"""One reading of a drawing: a way of drawing, on some layers."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import shapely

from spdp_cad.layout.extract.double_lines import room_shapes
from spdp_cad.layout.extract.gauge import gauge
from spdp_cad.layout.extract.plans import split_plans
from spdp_cad.layout.extract.rings import hatch_shapes, is_outline, outline_shapes
from spdp_cad.layout.extract.shapes import (
    INSIDE,
    Found,
    Geometries,
    Shape,
    Way,
    as_array,
    clusters,
    contact,
    hull,
    polygons_of,
    room_side,
    shared_areas,
    widths,
)
from spdp_cad.layout.extract.sheet import Sheet
from spdp_cad.layout.extract.sift import Sieve
from spdp_cad.layout.extract.single_lines import face_shapes
from spdp_cad.layout.tolerance import TOLERANCE_SHARE

_DETAIL = 0.02
"""Of a department's side: a shorter line is not one of its sides."""
_LINES_PER_SHAPE = 20
_MOST_LINES = 20_000


@dataclass(frozen=True)
class Candidate:
    way: Way
    layers: tuple[str, ...]
    found: Found
    plans: tuple[tuple[Shape, ...], ...]
    """The departments of each plan on the sheet, the largest plan first."""
    dropped: tuple[tuple[Shape, str], ...]
    overlapping: float
    """The share of the departments that lie partly on another."""
    outliers: tuple[Shape, ...] = ()
    """The departments that stand apart from the rest of their plan."""

    @property
    def shapes(self) -> tuple[Shape, ...]:
        return self.plans[0]


def read(sheet: Sheet, way: Way, layers: Collection[str]) -> Candidate | None:
    """The departments that this way of drawing gives, or None. Nothing else has a say in them."""
    found = _find(sheet, way, layers)
    shapes, dropped = list(found.shapes), []
    if shapes and sheet.settings.window:
        inside = _in_window(shapes, sheet.settings.window)
        dropped = [(shapes[index], "outside the window") for index in np.flatnonzero(~inside)]
        shapes = [shapes[index] for index in np.flatnonzero(inside)]
    if not shapes:
        return None
    sieve = Sieve(shapes, sheet.labels, way)
    dropped += [(shapes[index], reason) for index, reason in sorted(sieve.reasons.items())]
    shapes = [shapes[index] for index in sieve.kept]
    plans = [tuple(shapes)]
    outliers: tuple[Shape, ...] = ()
    if not sheet.settings.window or sheet.settings.plan:
        buildings = [Shape(outline) for outline in found.outlines]
        parts, strays, apart = split_plans(sheet, as_array(polygons_of(shapes)), buildings)
        plans = [tuple(shapes[index] for index in part) for part in parts]
        dropped += [(shapes[index], "a stray shape away from the plan") for index in strays]
        outliers = tuple(shapes[index] for index in apart)
    return Candidate(
        way, tuple(sorted(layers)), found, tuple(plans), tuple(dropped), sieve.overlapping, outliers
    )


def _find(sheet: Sheet, way: Way, layers: Collection[str]) -> Found:
    curves = sheet.on(layers)
    if not len(curves):
        return Found(())
    match way:
        case "outlines":
            return Found(outline_shapes(sheet, curves))
        case "hatches":
            return Found(hatch_shapes(sheet, curves))
        case "faces":
            return face_shapes(sheet, layers)
        case "walls":
            return room_shapes(sheet, layers)
        case "mixed":
            return _mixed(sheet, layers)


def _mixed(sheet: Sheet, layers: Collection[str]) -> Found:
    """Outlines and hatches, and what loose lines enclose on the floor that those leave free."""
    curves = sheet.on(layers)
    outlines, hatches = outline_shapes(sheet, curves), hatch_shapes(sheet, curves)
    shapes = outlines + hatches
    loose = curves[~is_outline(sheet, curves) & ~sheet.hatched[curves]]
    if not shapes or not len(loose):
        return Found(shapes if outlines and hatches else ())
    kept = as_array(polygons_of(shapes))[Sieve(shapes, sheet.labels, "mixed").kept]
    tree = shapely.STRtree(kept)
    # Most loose lines on such a layer are the detail inside departments, which adds none.
    side = room_side(kept)
    loose = loose[sheet.size[loose] > _DETAIL * side]
    middles = shapely.points(
        (sheet.points[sheet.first[loose]] + sheet.points[sheet.last[loose]]) / 2
    )
    line, host = tree.query(middles, "within")
    deep = ~shapely.dwithin(shapely.boundary(kept)[host], middles[line], _DETAIL * side)
    loose = np.delete(loose, line[deep])
    faces = Found(())
    few = 0 < len(loose) <= min(_LINES_PER_SHAPE * (len(kept) + 5), _MOST_LINES)
    if few and gauge(sheet.segments(loose), sheet.units).doubled < 0.5:
        closed = curves[is_outline(sheet, curves) | sheet.hatched[curves]]
        closed = closed[sheet.size[closed] > _DETAIL * side]
        faces = face_shapes(sheet, layers, np.concatenate([closed, loose]))
    polygons = as_array(polygons_of(faces.shapes))
    face, other = tree.query(polygons)
    common = shared_areas(polygons[face], kept[other])
    housed = (common > INSIDE * shapely.area(kept[other])) & (
        common < shapely.area(polygons[face]) / 2
    )
    if len(np.unique(other[housed])) > len(kept) / 2 and len(np.unique(face[housed])) > 1:
        return Found(())  # The lines are the departments, and the closed shapes their machines.
    taken = np.bincount(face, common, len(polygons))
    free = np.flatnonzero(taken < 0.1 * shapely.area(polygons))
    frames = polygons[np.bincount(face[housed], minlength=len(polygons)) > max(1, len(kept) / 2)]
    free = free[~_are_accidents(sheet, polygons[free], kept, frames)]
    slivers = widths(polygons[free]) < 0.05 * side
    if len(free) > 2 and slivers.mean() > 0.3:
        free = free[:0]  # These lines are walls or symbols, not the sides of departments.
    if not len(free) and not (outlines and hatches):
        return Found(())
    return Found(shapes + [faces.shapes[index] for index in free.tolist()], faces.findings)


def _are_accidents(
    sheet: Sheet, faces: Geometries, shapes: Geometries, frames: Geometries
) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
    """Which faces are fields on a sheet's frame, or bits of aisle that stray lines cut off."""
    if not len(faces) or len(shapes) < 3:
        return np.zeros(len(faces), dtype=bool)
    side = room_side(shapes)
    reach = TOLERANCE_SHARE * side
    blocks = clusters(faces, reach)
    on_frame = shapely.dwithin(faces[:, None], shapely.boundary(frames), reach).any(axis=1)
    near = shapely.dwithin(faces, hull(shapes), 0.5 * side)
    accidents = np.isin(blocks, blocks[on_frame]) & ~np.isin(blocks, blocks[near])
    if contact(shapes, shapes, reach).mean() < 0.02:
        # Where outlines keep apart, a department would not borrow its sides from them.
        nameless = np.array([not own for own in sheet.labels.within(list(faces))])
        narrow = widths(faces) < 0.25 * side
        accidents |= nameless & narrow & (contact(faces, shapes, reach) > 0)
    return accidents


def _in_window(
    shapes: list[Shape], window: tuple[float, float, float, float]
) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
    """Which shapes lie in it with at least half their area."""
    polygons = as_array(polygons_of(shapes))
    inside = shapely.area(shapely.intersection(polygons, shapely.box(*window)))
    return np.asarray(inside >= 0.5 * shapely.area(polygons))

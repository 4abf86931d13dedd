"""Telling apart the plans that lie side by side on one sheet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely

from spdp_cad.layout.extract import segments as seg
from spdp_cad.layout.extract.building import large_outlines
from spdp_cad.layout.extract.labels import name_fonts
from spdp_cad.layout.extract.shapes import (
    Geometries,
    Shape,
    as_array,
    clusters,
    components,
    groups,
    hull,
    room_side,
)
from spdp_cad.layout.extract.sheet import Indices, Sheet
from spdp_cad.layout.extract.vocabulary import layer_role
from spdp_cad.layout.scale import plausible
from spdp_cad.model import Label
from spdp_cad.units import METRES_PER_UNIT

_MOST_CELLS = 20_000
_WIDEST_AISLE_METRES = 6.0
_FEWEST = 3
"""Fewer shapes than this are an island or a stray, not a plan."""


def split_plans(
    sheet: Sheet, polygons: Geometries, buildings: Sequence[Shape]
) -> tuple[list[Indices], Indices, Indices]:
    """The plans, largest first; the strays that belong to none; the outliers that joined one."""
    nothing = np.empty(0, dtype=np.intp)
    if len(polygons) < 2:
        return [np.arange(len(polygons))], nothing, nothing
    side = room_side(polygons)
    reach = max(0.6 * side, 2 * _usual_gap(polygons))
    root = clusters(polygons, reach)
    if root.any():
        root = _linked_by_walls(sheet, polygons, root, 0.2 * side)
    if not root.any():
        return [np.arange(len(polygons))], nothing, nothing
    parts = _merged(
        polygons,
        groups(root),
        [*buildings, *large_outlines(sheet)],
        _widest_aisle(sheet, polygons, side),
    )
    areas = shapely.area(polygons)
    own = sheet.labels.within(list(polygons))
    named = _named(own)
    total = areas.sum()

    def rank(part: Indices) -> tuple[float, ...]:
        # Copies of one plan differ in area by rounding alone, which must not decide.
        left, _, _, top = shapely.total_bounds(polygons[part])
        size = round(float(areas[part].sum() / total), 3)
        return -size, -len(part), -named[part].sum(), round(left / side), -top

    parts.sort(key=rank)
    if len(parts) > _FEWEST and max(map(len, parts)) < 2 * _FEWEST:
        return (
            [np.arange(len(polygons))],
            nothing,
            nothing,
        )  # Departments that are merely far apart.
    fewest = _FEWEST if max(map(len, parts)) > _FEWEST else _FEWEST + 1
    plans = [part for part in parts if len(part) >= fewest or part is parts[0]]
    if len(parts[0]) < _FEWEST and len(plans) > 1 and areas[plans[1]].sum() > 0.3 * total:
        plans[:2] = plans[1], plans[0]
    outlines = as_array([hull(polygons[plan]) for plan in plans])
    main = [len(plan) for plan in plans]
    strays, outliers = [nothing], [nothing]
    for part in (part for part in parts[1:] if len(part) < fewest):
        distance = shapely.distance(outlines, hull(polygons[part]))
        home = int(np.argmin(distance))
        rooms = plans[home][: main[home]]
        nameless = named[rooms].mean() >= 0.7 and not named[part].any()
        speck = not named[part].any() and areas[part].sum() < 0.25 * areas[rooms].min()
        if nameless or speck:
            strays.append(part)
        elif len(rooms) < fewest or distance[home] <= (
            outlines[home].length / 4 if len(part) == 1 else side
        ):
            plans[home] = np.concatenate([plans[home], part])
            # An outbuilding is near, or alone, and is lettered as the other departments are.
            alike = name_fonts(own[k] for k in part) <= name_fonts(own[k] for k in rooms)
            if not (alike and named[part].all() and (len(part) == 1 or distance[home] <= side)):
                outliers.append(part)
        else:
            plans.append(part)
    return [np.sort(plan) for plan in plans], np.concatenate(strays), np.concatenate(outliers)


def _named(own: Sequence[Sequence[Label]]) -> np.ndarray[tuple[int], np.dtype[np.bool_]]:
    """Which shapes are labelled as most are. A box of notes has other texts, or many more."""
    counts = Counter(layer for labels in own for layer in {label.layer for label in labels})
    usual = {layer for layer, count in counts.items() if 2 * count >= max(counts.values())}
    found = np.array([sum(label.layer in usual for label in labels) for labels in own])
    return np.asarray((found > 0) & (found < 4 * max(1, np.median(found))))


def _linked_by_walls(sheet: Sheet, polygons: Geometries, root: Indices, reach: float) -> Indices:
    """The clusters, joined where the walls of one building run from one to another."""
    pieces = sheet.shell
    if not len(pieces):
        return root
    # The walls as the cells of a grid, since their lines may be arbitrarily dense.
    cell = max(reach, float(seg.lengths(pieces).sum()) / _MOST_CELLS)
    points = seg.sampled(pieces, cell)
    corner = points.min(axis=0)
    cells = np.round((points - corner) / cell).view(np.complex128)
    cells = np.unique(cells).view(np.float64).reshape(-1, 2) * cell + corner
    everything = np.concatenate([polygons, shapely.points(cells)])
    first, second = shapely.STRtree(everything).query(
        everything[len(root) :], "dwithin", 1.5 * cell
    )
    first += len(root)
    first, second = np.append(first, np.arange(len(root))), np.append(second, root)
    return components(len(everything), first, second)[: len(root)]


def _usual_gap(polygons: Geometries) -> float:
    if len(polygons) < _FEWEST:
        return 0.0
    tree = shapely.STRtree(polygons)
    sample = polygons[:: max(1, len(polygons) // 200)]
    _, gaps = tree.query_nearest(sample, exclusive=True, return_distance=True, all_matches=False)
    return float(np.quantile(gaps, 0.6)) if len(gaps) else 0.0


def _widest_aisle(sheet: Sheet, polygons: Geometries, side: float) -> float:
    """In drawing units, or 0 where those are not to be trusted."""
    extent = float(np.ptp(shapely.total_bounds(polygons).reshape(2, 2), axis=0).max())
    if sheet.units is None or not plausible(sheet.units, extent, side):
        return 0.0
    return _WIDEST_AISLE_METRES / METRES_PER_UNIT[sheet.units]


def _merged(
    polygons: Geometries, parts: list[Indices], buildings: Sequence[Shape], aisle: float
) -> list[Indices]:
    """Wings that interlock, nearly touch or stand in one building are one plan."""
    while len(parts) > 1:
        outlines = as_array([hull(polygons[part]) for part in parts])
        tree = shapely.STRtree(outlines)
        size = np.sqrt(shapely.area(outlines))
        first, second = tree.query(outlines, "dwithin", np.clip(aisle, 0.1 * size, 0.2 * size))
        members = shapely.STRtree(shapely.point_on_surface([polygons[part[0]] for part in parts]))
        for building in buildings:
            inside = members.query(building.polygon, "contains")
            if len(inside) > 1 and _houses(building, outlines[inside]):
                first = np.concatenate([first, inside[:-1]])
                second = np.concatenate([second, inside[1:]])
        joined = groups(components(len(parts), first, second))
        if len(joined) == len(parts):
            break
        parts = [np.concatenate([parts[index] for index in group]) for group in joined]
    return parts


def _houses(building: Shape, outlines: Geometries) -> bool:
    """A building fits its rooms closely, where a sheet's frame is a rectangle with a margin."""
    outline = building.polygon
    rectangle = outline.area > 0.99 * outline.minimum_rotated_rectangle.area
    walled = building.layer is None or layer_role(building.layer) == "wall"
    floor = hull(outlines)
    snug = outline.exterior.distance(floor) < 0.002 * floor.length
    slack = 2.0 if walled or snug or not rectangle else 1.1
    return bool(outline.convex_hull.area < slack * floor.area)

"""The plans on a sheet, and the part of each that is indoors."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.doubts import stands_in_the_open
from spdp_cad.floor.enclosure import Enclosure
from spdp_cad.floor.kinds import OBSTACLES, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Shapes
from spdp_cad.floor.tuning import SWELL
from spdp_cad.floor.yards import inlets


@dataclass(frozen=True)
class View:
    """One plan on the sheet."""

    area: BaseGeometry
    guessed: bool = False
    """Whether some of its outline is a guess, for want of an outer wall."""


def find_views(work: Linework, enclosure: Enclosure, yards: BaseGeometry) -> list[View]:
    """The likeliest first, each without the yards."""
    shells = _outermost(enclosure.outlines[enclosure.floor > 0])
    # Shrunk further and grown again, to shed the stubs of walls that stick out.
    shed = tuning.THICKEST_WALL
    shells = plane.polygons_in(plane.grown(plane.grown(shells, -SWELL - shed), shed))
    doors = plane.spots(enclosure.doors.jambs.mean(axis=1))
    zones, loose = _zones(work, shells, doors), plane.lines(enclosure.loose_walls())
    if not len(shells) and (not len(zones) or stands_in_the_open(work, zones)):
        solid = plane.xy(work.segments(work.of(*OBSTACLES, Kind.WALL, Kind.WINDOW))[0].ravel())
        around = shapely.LineString(np.vstack([solid, shapely.get_coordinates(zones)])).convex_hull
        return [View(around, guessed=True)] if around.area > tuning.SMALLEST_ROOM else []
    # An elevation or a table has no doors, and is no wing of the plan beside it.
    apart = ~plane.near(shells, doors, SWELL)
    apart &= shapely.area(shells[~apart]).sum() > 0.5 * shapely.area(shells).max(initial=0)
    marks = plane.spots(work.middles()[work.of(Kind.MARKING) & work.closed])
    apart &= ~plane.near(shells, marks)
    apart[apart] = ~plane.near(shells[apart], shells[~apart], tuning.WIDEST_DOOR)
    views, shells = [View(shell) for shell in shells[apart]], shells[~apart]
    parts = np.concatenate([shells, zones, loose])
    sort = np.repeat(np.arange(3), [len(shells), len(zones), len(loose)])
    one, other = shapely.STRtree(parts).query(parts, "dwithin", tuning.WIDEST_AISLE)
    for group in plane.members(plane.components(len(parts), one, other)):
        walled, zoned, lines = (parts[group[sort[group] == k]] for k in range(3))
        views.append(_view(work, walled, zoned, lines, doors))
    views = [View(view.area.difference(yards), view.guessed) for view in views]
    views = [view for view in views if view.area.area > tuning.SMALLEST_ROOM]
    return _ranked(views, doors)


def in_window(views: list[View], window: BaseGeometry) -> list[View]:
    """The buildings that the window shows, those of which it shows most first."""
    shown = []
    for view in views:
        parts = plane.polygons_in(view.area.intersection(window) if view.guessed else view.area)
        parts = parts[shapely.area(shapely.intersection(parts, window)) > tuning.SMALLEST_ROOM]
        if len(parts):
            shown.append(View(shapely.union_all(parts), view.guessed))
    return sorted(shown, key=lambda view: -round(view.area.intersection(window).area))


def _view(work: Linework, shells: Shapes, zones: Shapes, loose: Shapes, doors: Shapes) -> View:
    """What the walls enclose, unless much of the plan lies outside of that."""
    walled = shapely.union_all(shells)
    open_walls = shapely.length(loose).sum() > tuning.LOOSE_SHARE * walled.length
    if not len(shells) or open_walls or shapely.area(zones).sum() > 2 * walled.area:
        return View(_hull(np.concatenate([shells, zones, loose])), guessed=True)
    open_ended = inlets(work, walled, zones, loose, doors)
    return View(shapely.union_all([walled, *open_ended]), guessed=bool(len(open_ended)))


def _zones(work: Linework, shells: Shapes, doors: Shapes) -> Shapes:
    """What markings enclose outside the walls. An outline round a building marks no floor."""
    marks = work.of(Kind.MARKING)
    if plane.inside(plane.spots(work.middles()[marks]), shells).all():
        return shells[:0]
    zones = plane.polygons_in(np.append(work.areas(marks & work.closed), _faces(work, marks)))
    held = shapely.STRtree(doors).query(shells, "intersects")[0]
    built = shells[np.bincount(held, minlength=len(shells)) >= tuning.FEWEST_DOORS]
    zone, shell = shapely.STRtree(shapely.point_on_surface(built)).query(zones, "contains")
    housed = np.bincount(zone, shapely.area(built[shell]), len(zones))
    zones = zones[housed <= tuning.SMALLEST_PLAN * shapely.area(zones)]
    return np.delete(zones, shapely.STRtree(zones).query(plane.grown(shells, SWELL), "covers")[1])


def _faces(work: Linework, marks: plane.Mask) -> Shapes:
    """What loose markings enclose, as wholes. They are lengthened to close sloppy corners."""
    segments = work.segments(marks & ~work.closed)[0]
    longer = plane.lines(segments + plane.headings(segments)[:, None] * [-SWELL, SWELL])
    noded = shapely.union_all(longer, grid_size=tuning.SLIT)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    return plane.polygons_in(shapely.coverage_union_all(faces))


def _hull(parts: Shapes) -> BaseGeometry:
    """The outline of scattered things: the tightest that holds them as one, with few corners."""
    convex = shapely.GeometryCollection(list(parts)).convex_hull
    if tuning.NEARLY_CONVEX * convex.area < shapely.area(parts).sum() < 1.001 * convex.area:
        return convex
    for reach in tuning.HULL_REACHES:
        swollen = plane.polygons_in(shapely.union_all(plane.grown(parts, reach)))
        closed: BaseGeometry = plane.grown(
            shapely.union_all(plane.filled(swollen)), tuning.SLIT - reach
        )
        if closed.area > tuning.HULL_SHARE * convex.area and closed.geom_type == "Polygon":
            return closed.intersection(convex)
    return convex


def _ranked(views: list[View], doors: Shapes) -> list[View]:
    areas = np.array([view.area for view in views], dtype=object)
    weight = shapely.area(areas) * np.where(plane.near(areas, doors, SWELL), 1, tuning.DOORLESS)
    left, _, _, top = shapely.bounds(areas).reshape(-1, 4).T
    # Copies of one plan differ in area by rounding alone, which must not decide.
    return [views[k] for k in np.lexsort((-top, left.round(), -(weight / weight.sum()).round(3)))]


def _outermost(outlines: Shapes) -> Shapes:
    inner = shapely.STRtree(outlines).query(outlines, "contains_properly")[1]
    return np.delete(outlines, inner)

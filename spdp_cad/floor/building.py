"""The buildings on a sheet: what the walls enclose once the doors are closed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.gaps import Gaps, Openings
from spdp_cad.floor.plane import Mask, Shapes
from spdp_cad.floor.tuning import SWELL
from spdp_cad.floor.walls import Walls


class Enclosure:
    """Walls with their doors closed, all swollen."""

    def __init__(self, walls: Walls, doors: Openings) -> None:
        self.walls, self.doors = walls, doors
        closed = shapely.union(walls.body, shapely.union_all(doors.swollen()))
        self.parts = plane.polygons_in(walls.body if not len(doors) else closed)
        self.outlines = plane.filled(self.parts)
        holes, part = plane.holes_in(self.parts)
        roomy = shapely.area(holes) > tuning.SMALLEST_ROOM
        self.rooms, self.part_of_room = holes[roomy], part[roomy]
        self.cavities = holes[~roomy]
        self.floor = np.bincount(part[roomy], shapely.area(self.rooms), len(self.parts))

    def indoors(self, points: plane.Points) -> Mask:
        return plane.near(plane.spots(points), self.outlines[self.floor > 0])

    def loose_walls(self) -> plane.Segments:
        """The lines of walls that have the open air on both sides."""
        segments = self.walls.lines.segments
        segments = segments[plane.lengths(segments) > tuning.SHORTEST_WALL]
        return segments[~self._beside_room(segments.mean(axis=1))]

    def breaches(self, gaps: Gaps) -> Openings:
        """Gaps too wide for a gate, in a wall that encloses nothing while they are open."""
        wide = gaps.openings.only(gaps.facing & ~gaps.likely)
        behind = wide.jambs + plane.headings(wide.jambs)[:, None] * [-SWELL, SWELL]
        loose = ~self._beside_room(behind.ravel()).reshape(-1, 2).all(axis=1)
        return wide.only(loose & ~self.indoors(wide.jambs.mean(axis=1))).apart()

    def _beside_room(self, points: plane.Points) -> Mask:
        found = np.zeros(len(points), dtype=bool)
        tree = shapely.STRtree(plane.spots(points))
        found[tree.query(self.rooms, "dwithin", tuning.WIDEST_PIER + SWELL)[1]] = True
        return found


@dataclass(frozen=True)
class Plans:
    areas: tuple[Geometry, ...]
    """The likeliest first."""
    guessed: tuple[bool, ...]
    """Whether the outline of each is a hull, for want of an outer wall."""


def find_plans(enclosure: Enclosure, zones: Shapes, things: Shapes) -> Plans:
    """`zones` are the areas that markings outline, and `things` the hulls of obstacles."""
    shells = _outermost(enclosure.outlines[enclosure.floor > 0])
    # Shrunk further and grown again, to shed the stubs of walls that stick out.
    shed = tuning.THICKEST_WALL
    shells = plane.polygons_in(plane.grown(plane.grown(shells, -SWELL - shed), shed))
    loose = plane.lines(enclosure.loose_walls())
    zones, things = (each[~_within(each, shells)] for each in (zones, things))
    parts = np.concatenate([shells, zones, loose, things])
    sort = np.repeat(np.arange(4), [len(shells), len(zones), len(loose), len(things)])
    if not len(parts):
        return Plans((), ())
    one, other = shapely.STRtree(parts).query(parts, "dwithin", tuning.WIDEST_AISLE)
    groups = plane.members(plane.components(len(parts), one, other))
    if not len(shells) and not len(zones):
        groups = [np.arange(len(parts))]
    found = [_plan(*(parts[group[sort[group] == k]] for k in range(4))) for group in groups]
    found = [each for each in found if each[0].area > tuning.SMALLEST_ROOM]
    doors = plane.spots(enclosure.doors.jambs.mean(axis=1))
    areas = np.array([area for area, _ in found], dtype=object)
    # An elevation or a table may be larger than the plan, but has no doors.
    weight = shapely.area(areas) * np.where(plane.near(areas, doors, SWELL), 1, tuning.DOORLESS)
    left, _, _, top = shapely.bounds(areas).reshape(-1, 4).T
    order = np.lexsort((-top, left.round(), -(weight / weight.sum()).round(3)))
    return Plans(tuple(areas[order]), tuple(found[k][1] for k in order))


def _plan(shells: Shapes, zones: Shapes, loose: Shapes, things: Shapes) -> tuple[Geometry, bool]:
    """What the walls enclose, unless much of the plan lies outside of that."""
    walled = shapely.union_all(shells)
    open_walls = shapely.length(loose).sum() > tuning.LOOSE_SHARE * walled.length
    open_zones = shapely.area(zones).sum() > walled.area
    if len(shells) and not open_walls and not open_zones:
        return walled, False
    parts = np.concatenate([shells, zones, loose, things])
    if not len(shells) and not len(zones) and not len(loose):
        return shapely.GeometryCollection(list(things)).convex_hull if len(
            things
        ) > 3 else walled, True
    return hull(parts), True


def hull(parts: Shapes) -> Geometry:
    """The outline of scattered things: the tightest that holds them as one, with few corners."""
    convex = shapely.GeometryCollection(list(parts)).convex_hull
    for reach in tuning.HULL_REACHES:
        swollen = plane.polygons_in(shapely.union_all(plane.grown(parts, reach)))
        closed = plane.grown(shapely.union_all(plane.filled(swollen)), -reach)
        if closed.area > tuning.HULL_SHARE * convex.area and closed.geom_type == "Polygon":
            return closed.intersection(convex)
    return convex


def _outermost(outlines: Shapes) -> Shapes:
    inner = shapely.STRtree(outlines).query(outlines, "contains_properly")[1]
    return np.delete(outlines, inner)


def _within(shapes: Shapes, areas: Shapes) -> Mask:
    found = np.zeros(len(shapes), dtype=bool)
    found[shapely.STRtree(shapely.point_on_surface(shapes)).query(areas, "intersects")[1]] = True
    return found

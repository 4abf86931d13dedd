"""What is solid throughout, and the floor that is left."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.enclosure import Enclosure
from spdp_cad.floor.kinds import OBSTACLES, WALLS, Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Mask, Shapes
from spdp_cad.floor.tangles import tangle_bodies
from spdp_cad.floor.tuning import SLIT, SWELL


@dataclass
class Solids:
    """The methods answer in the drawing's coordinates."""

    work: Linework
    enclosure: Enclosure
    walls: BaseGeometry
    """Their lines, in the drawing's coordinates."""
    building: BaseGeometry

    def obstacles(self) -> BaseGeometry:
        bodies, lines = self._obstacles
        return shapely.GeometryCollection(list(self.work.to_drawing(np.append(bodies, lines))))

    def levellers(self) -> tuple[Polygon, ...]:
        """Those that are called so, and other plates of their size that lie in an outer door."""
        named = self._bodies(self.work.of(Kind.LEVELLER))[0]
        middles = plane.spots(self.enclosure.doors.jambs.mean(axis=1))
        outer = middles[shapely.dwithin(self.building.boundary, middles, tuning.THICKEST_WALL)]
        bodies = self._obstacles[0]
        plates = bodies[
            plane.near(bodies, outer, tuning.THICKEST_WALL) & ~plane.near(bodies, named)
        ]
        least, most = tuning.LEVELLER
        found = np.append(named, plates[shapely.area(plates) < most])
        return tuple(self.work.to_drawing(found[shapely.area(found) > least]))

    def free(self) -> BaseGeometry:
        bodies, lines = self._obstacles
        solid = [bodies, plane.grown(lines, SLIT / 2)]
        floor = self.building
        if self.work.of(*WALLS).any():
            floor = self._between_walls()
            strokes = shapely.get_parts(shapely.line_merge(self.work.from_drawing(self.walls)))
            solid.append(plane.grown(strokes, SLIT / 2))
        every = np.concatenate(solid)
        every = every[shapely.STRtree(every).query(floor)]
        parts = plane.polygons_in(floor.difference(shapely.MultiPolygon(list(plane.merged(every)))))
        # What is left between a line and the body that it bounds is no floor.
        parts = parts[shapely.area(parts) > tuning.TOUCHING * shapely.length(parts)]
        parts = plane.polygons_in(shapely.make_valid(self.work.to_drawing(parts)))
        return shapely.MultiPolygon(list(parts))

    def _between_walls(self) -> BaseGeometry:
        """The building less the insides of double walls, which are open at the doors."""
        enclosure = self.enclosure
        # Room by room, which is far quicker than shrinking all the walls as one.
        inner = shapely.STRtree(enclosure.outlines).query(enclosure.rooms, "contains")
        rooms = enclosure.rooms.copy()
        for pairs in plane.members(inner[0]):
            room = inner[0, pairs[0]]
            rooms[room] = rooms[room].difference(
                shapely.union_all(enclosure.outlines[inner[1, pairs]])
            )
        around = plane.grown(self.building, 4 * SWELL).difference(
            shapely.union_all(enclosure.outlines)
        )
        spaces = plane.grown(plane.polygons_in(np.append(rooms, [around])), SWELL - SLIT)
        doors = enclosure.doors.slots(2 * tuning.TOUCHING)
        return self.building.intersection(shapely.union_all(np.append(spaces, doors)))

    @cached_property
    def _obstacles(self) -> tuple[Shapes, Shapes]:
        bodies, lines = self._bodies(self.work.of(*OBSTACLES))
        return np.append(bodies, tangle_bodies(self.work)), lines

    def _bodies(self, chosen: Mask) -> tuple[Shapes, Shapes]:
        """The areas that these curves enclose, and the lines that stick out of them."""
        work, reach = self.work, tuning.MACHINE_GAP / 2
        blocks = chosen & work.in_block
        group = np.unique(work.insert[blocks], return_inverse=True)[1]
        hulls = work.hulls(blocks, group)
        small = (shapely.length(hulls) < 2 * tuning.SMALL_MACHINE) & (shapely.area(hulls) > 0)
        lines = work.shapes(chosen & ~work.mask(np.flatnonzero(blocks)[small[group]]))
        lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(_distinct(lines))))
        rings = shapely.is_ring(lines)
        areas = plane.polygons_in(shapely.build_area(lines[rings]))
        areas = np.append(_distinct(hulls[small]), areas[~self._holds_floor(areas)])
        lines = _outside(lines, areas)
        # Loose lines close outlines too, with each other and with what they touch.
        touched = areas[plane.near(areas, lines, 2 * reach)]
        swollen = plane.merged(plane.grown(np.append(lines, touched), reach))
        holes = plane.holes_in(swollen)[0]
        swollen = plane.merged(np.append(swollen, holes[~self._holds_floor(holes)]))
        closed = plane.grown(plane.grown(swollen, -reach - SLIT), SLIT)
        bodies = plane.merged(np.append(areas, plane.polygons_in(closed)))
        return bodies, _outside(lines, bodies)

    def _holds_floor(self, areas: Shapes) -> Mask:
        """An outline round a door or round much of the building is a fence, and no machine."""
        doors = shapely.STRtree(plane.lines(self.enclosure.doors.jambs))
        holds = shapely.area(areas) > tuning.MUCH_OF_A_PLAN * self.building.area
        large = shapely.area(areas) > tuning.LARGEST_FIXTURE
        holds[doors.query(areas, "contains")[0]] = True
        return np.asarray(holds & large)


def _distinct(shapes: Shapes) -> Shapes:
    kept = dict(zip(shapely.to_wkb(shapes), shapes, strict=True))
    return np.array(list(kept.values()), dtype=object)


def _outside(lines: Shapes, areas: Shapes) -> Shapes:
    inside = shapely.STRtree(lines).query(plane.grown(areas, SLIT), "covers")[1]
    return np.delete(lines, inside)

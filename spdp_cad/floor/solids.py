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
        if self.work.of(*WALLS).any():
            strokes = shapely.get_parts(shapely.line_merge(self.work.from_drawing(self.walls)))
            solid += [self._wall_bodies(), plane.grown(strokes, SLIT / 2)]
        every = np.concatenate(solid)
        every = every[shapely.STRtree(every).query(self.building)]
        parts = plane.polygons_in(self.building.difference(shapely.union_all(every)))
        # What is left between a line and the body that it bounds is no floor.
        parts = parts[shapely.area(parts) > tuning.TOUCHING * shapely.length(parts)]
        parts = plane.polygons_in(shapely.make_valid(self.work.to_drawing(parts)))
        return shapely.MultiPolygon(list(parts))

    def _wall_bodies(self) -> Shapes:
        """The insides of double walls, open at the doors."""
        doors = self.enclosure.doors
        body = shapely.union_all([*self.enclosure.walls.parts, *self.enclosure.cavities])
        bodies = plane.grown(plane.polygons_in(body), -SWELL - SLIT)
        slots = shapely.union_all(doors.slots(tuning.TOUCHING))
        return plane.polygons_in(shapely.union_all(bodies).difference(slots))

    @cached_property
    def _obstacles(self) -> tuple[Shapes, Shapes]:
        bodies, lines = self._bodies(self.work.of(*OBSTACLES))
        tangled = self.work.of(Kind.TANGLE)
        layer = np.unique(self.work.layer[tangled], return_inverse=True)[1]
        return np.append(bodies, self.work.hulls(tangled, layer)), lines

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
        swollen = plane.polygons_in(
            shapely.union_all(plane.grown(np.append(lines, touched), reach))
        )
        holes = plane.holes_in(swollen)[0]
        whole = shapely.union_all(np.append(swollen, holes[~self._holds_floor(holes)]))
        closed = plane.grown(plane.grown(plane.polygons_in(whole), -reach - SLIT), SLIT)
        bodies = plane.polygons_in(shapely.union_all(np.append(areas, closed)))
        return bodies, _outside(lines, bodies)

    def _holds_floor(self, areas: Shapes) -> Mask:
        """An outline round a door or round much of the building is a fence, and no machine."""
        doors = shapely.STRtree(plane.lines(self.enclosure.doors.jambs))
        holds = shapely.area(areas) > 0.3 * self.building.area
        large = shapely.area(areas) > tuning.LARGEST_FIXTURE
        holds[doors.query(areas, "contains")[0]] = True
        return np.asarray(holds & large)


def _distinct(shapes: Shapes) -> Shapes:
    kept = dict(zip(shapely.to_wkb(shapes), shapes, strict=True))
    return np.array(list(kept.values()), dtype=object)


def _outside(lines: Shapes, areas: Shapes) -> Shapes:
    inside = shapely.STRtree(lines).query(plane.grown(areas, SLIT), "covers")[1]
    return np.delete(lines, inside)

"""The floor that lines enclose, in spite of slips of the hand and of the insides of walls."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.departments import tuning
from spdp_cad.floor import plane
from spdp_cad.floor.plane import filled, grown, near, polygons_in
from spdp_cad.geometry.polygons import Geometries, as_array, lines_along, widths


def enclose(lines: Geometries, metre: float) -> Enclosure:
    """Single lines that stop short are carried on, so that neighbours share them exactly."""
    enclosure = Enclosure(lines, metre)
    if enclosure.doubled or not len(enclosure.stubs):
        return enclosure
    pieces, stub = plane.segments_of(enclosure.stubs)
    first, last = np.diff(stub, prepend=-1) != 0, np.diff(stub, append=-1) != 0
    ends = np.vstack([pieces[first, ::-1], pieces[last]])
    reach = [0, tuning.NARROWEST_ROOM * metre / 3]
    beyond = plane.lines(ends[:, 1:] + plane.headings(ends)[:, None] * reach)
    return Enclosure(np.concatenate([lines, beyond]), metre)


class Enclosure:
    """A room is a part of the floor within which a disc of `NARROWEST_ROOM` can move about.

    Rooms have no holes: what stands in one, be it a column or another room, takes nothing from it.
    """

    def __init__(self, lines: Geometries, metre: float) -> None:
        self._metre = metre
        self._radius = radius = tuning.NARROWEST_ROOM * metre / 2
        self.touching = tuning.TOUCHING * metre
        faces, cuts, dangles, _ = shapely.polygonize_full(
            shapely.get_parts(shapely.union_all(lines))
        )
        faces = shapely.get_parts(faces)
        self._faces = faces = faces[shapely.is_valid(faces)]
        # A line that divides no face may yet stop only just short of doing so.
        stubs = shapely.get_parts(shapely.line_merge(np.array([cuts, dangles])))
        self.stubs = stubs[shapely.length(stubs) > radius]
        tree = shapely.STRtree(self.stubs)
        roomy = np.flatnonzero(shapely.area(faces) > (2 * radius) ** 2)
        cores = grown(shapely.simplify(faces[roomy], self.touching / 10), -radius)
        core, stub = tree.query(cores, "dwithin", radius * tuning.INSIDE)
        for index in np.unique(core):
            slits = grown(self.stubs[stub[core == index]], radius)
            cores[index] = cores[index].difference(shapely.union_all(slits))
        cores, face = shapely.get_parts(cores, return_index=True)
        real = shapely.area(cores) > 0
        self.cores, self._face = cores[real], roomy[face[real]]
        self._rooms = _largest(grown(grown(filled(self.cores), 2 * radius), -radius))
        # The inside of a thick wall has room for the disc too, and is no neighbour.
        wide = self._rooms[widths(self._rooms) > tuning.THICKEST_MASONRY * metre]
        outlines, weights = shapely.boundary(wide), shapely.length(wide)
        shared, walled = (
            (lines_along(wide, outlines, reach) > 1).mean(axis=1) @ weights
            for reach in (self.touching, tuning.THICKEST_MASONRY * metre)
        )
        self.doubled = bool(shared < walled / 2)
        """Whether the walls have a thickness."""

    def rooms(self) -> Geometries:
        """One for each core. Stubs of wall and pilasters take nothing out of them."""
        rooms, faces = self._rooms.copy(), filled(self._faces[self._face])
        if self.doubled:
            rooms = shapely.simplify(rooms, self.touching)
        else:
            # Between single lines, the face as drawn is what the neighbours share.
            alone = np.bincount(self._face)[self._face] == 1
            alone &= shapely.length(faces) * tuning.FILLED < shapely.length(rooms)
            alone &= shapely.area(faces) < 2 * shapely.area(rooms)
            rooms[alone] = shapely.simplify(faces[alone], self.touching / 1e4)
        return rooms

    def scraps(self) -> Geometries:
        """The faces that are too narrow for a room."""
        scraps = np.delete(self._faces, self._face)
        return np.asarray(scraps[widths(scraps) > self.touching])


def annexed(rooms: Geometries, scraps: Geometries, reach: float) -> Geometries:
    """The rooms, each with the scraps that it has more of the outline of than any other has."""
    rooms = rooms.copy()
    scraps = scraps[~near(shapely.point_on_surface(scraps), rooms)]
    while len(scraps):
        scrap, room = shapely.STRtree(rooms).query(scraps, "dwithin", reach)
        rims = shapely.intersection(shapely.boundary(scraps[scrap]), grown(rooms[room], reach))
        share = shapely.length(rims) / shapely.length(scraps[scrap])
        best = {
            s: r for _, s, r in sorted(zip(share, scrap, room, strict=True)) if _ > tuning.ANNEXED
        }
        if not best:
            break
        for index in set(best.values()):
            parts = [rooms[index], *(scraps[s] for s, r in best.items() if r == index)]
            whole = grown(shapely.union_all(grown(as_array(parts), reach)), -reach)
            rooms[index] = shapely.simplify(filled(_largest(as_array([whole])))[0], reach / 10)
        scraps = np.delete(scraps, list(best))
    return rooms


def welded(rooms: Geometries, reach: float) -> Geometries:
    """With the corners that only jitter parts made one, in all rooms alike."""
    points, index = np.unique(shapely.get_coordinates(rooms), axis=0, return_inverse=True)
    spots = np.asarray(shapely.points(points))
    group = plane.components(len(points), *shapely.STRtree(spots).query(spots, "dwithin", reach))
    moved = points[np.unique(group, return_index=True)[1]][group]
    # The points of a finely flattened curve chain up, and are not one point.
    moved = np.where(np.hypot(*(moved - points).T)[:, None] < 2 * reach, moved, points)
    result = shapely.set_coordinates(rooms.copy(), moved[index.ravel()])
    return np.where(shapely.is_valid(result), shapely.simplify(result, 0), rooms)


def apart(rooms: Geometries, reach: float) -> Geometries:
    """Where straightening has made two rooms overlap, the smaller keeps its outline."""
    rooms, areas = rooms.copy(), shapely.area(rooms)
    for one, other in shapely.STRtree(rooms).query(rooms, "overlaps").T:
        if areas[one] >= areas[other] and (rooms[one] & rooms[other]).area > reach**2:
            rooms[one] = filled(_largest(as_array([rooms[one] - rooms[other]])))[0]
    return rooms


def _largest(areas: Geometries) -> Geometries:
    """Of each, its largest polygon."""
    areas = areas.copy()
    for index in np.flatnonzero(shapely.get_type_id(areas) != shapely.GeometryType.POLYGON):
        areas[index] = max(polygons_in(areas[index]), key=shapely.area, default=Polygon())
    return areas

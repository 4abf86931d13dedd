"""Departments that are drawn as shapes: on one layer, on a layer per type, or on a layer each."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

import numpy as np
import shapely

from spdp_cad.departments import tuning
from spdp_cad.departments.enclosure import enclose
from spdp_cad.departments.layers import names_departments, names_other_things
from spdp_cad.departments.shapes import Candidate, FoundShape, Way, polygons_of, room_side
from spdp_cad.departments.sheet import Sheet, lines_of
from spdp_cad.departments.sifting import sift
from spdp_cad.floor.kinds import Kind
from spdp_cad.floor.plane import near
from spdp_cad.floor.vocabulary import kind_named
from spdp_cad.geometry.polygons import Geometries, hull, lines_along, shared_areas, widths

_MOST_LINES_PER_SHAPE = 20
_MOST_LOOSE = 1000


class Drawn:
    def __init__(self, sheet: Sheet, ways: Collection[Way]) -> None:
        self._sheet, self._ways = sheet, ways

    def area(self, layer: str) -> float:
        return float(shapely.area(polygons_of(self._shapes([layer]))).sum())

    def on(self, layers: Collection[str]) -> Candidate | None:
        """Those on these layers. Layers that add none are not counted among the reading's."""
        shapes = self._shapes(layers)
        candidate = sift(self._sheet, shapes, layers)
        if candidate is None:
            return None
        likely = "faces" in self._ways and len(self._sheet.loose(layers)) <= _MOST_LOOSE
        if likely and (extra := self._loosely_drawn(candidate)):
            candidate = sift(self._sheet, [*shapes, *extra], layers) or candidate
        used = {shape.layer for plan in candidate.plans for shape in plan}
        if self._sheet.given_layers or None in used or used == set(layers):
            return candidate
        return self.on(set(filter(None, used)))

    def with_partners(self, seed: Candidate, layers: Sequence[str]) -> Candidate:
        """Together with each of the layers, in turn, whose shapes fit in among those so far."""
        taken, chosen = (
            polygons_of(shape for plan in seed.plans for shape in plan),
            set(seed.layers),
        )
        kind = _kind(min(chosen))
        named = np.mean(list(map(bool, self._sheet.labels.within(seed.polygons)))) > tuning.MOST
        side = room_side(taken)
        for layer in layers:
            if layer not in chosen and _kind(layer) == kind:
                kin = _stem(layer) in map(_stem, chosen) or names_departments(layer)
                if len(fitting := self._fitting(layer, taken, side, kin, bool(named))):
                    # The machines that share the layer must keep no later department out.
                    roomy = shapely.area(fitting) > (tuning.FITTING * side) ** 2
                    taken = np.concatenate([taken, fitting[roomy]])
                    chosen.add(layer)
        return seed if chosen == seed.layers else self.on(chosen) or seed

    def _fitting(
        self, layer: str, taken: Geometries, side: float, kin: bool, named: bool
    ) -> Geometries:
        """The layer's shapes that would be further departments, if it is of their kind."""
        shapes = polygons_of(self._shapes([layer]))
        areas = shapely.area(shapes)
        shape, other = shapely.STRtree(taken).query(shapes)
        common, theirs = shared_areas(shapes[shape], taken[other]), shapely.area(taken[other])
        covered = np.bincount(shape, common, len(shapes)) / areas
        holds = (common > tuning.INSIDE * theirs) & (theirs < tuning.SAME * areas[shape])
        around = np.isin(np.arange(len(shapes)), shape[holds])
        roomy = kin | (widths(shapes) > tuning.THIN * side) & (
            areas > (tuning.FITTING * side / 2) ** 2
        )
        labelled = np.array(list(map(bool, self._sheet.labels.within(shapes))))
        free = (covered < tuning.CLASH) & ~around & roomy & (labelled | kin | (not named))
        inside = covered >= tuning.INSIDE
        if len(shapes) == 1 and inside[0] and kin and areas[0] < theirs.max() / 2:
            return shapes
        clashing = areas[~free & ~around & ~inside].sum() > areas[free].sum() / 4
        # Two views of one plan make these equal but for rounding, which must not decide.
        contents = tuning.SAME * areas[inside & ~around].sum() >= areas[free].sum()
        return np.asarray(shapes[free & (not clashing and not contents)])

    def _shapes(self, layers: Collection[str]) -> list[FoundShape]:
        sheet, names = self._sheet, sorted(layers)
        outlines = [x for name in names if "outlines" in self._ways for x in sheet.outlines(name)]
        return outlines + [
            x for name in names if "hatches" in self._ways for x in sheet.hatches(name)
        ]

    def _loosely_drawn(self, candidate: Candidate) -> list[FoundShape]:
        """What loose lines on the same layers enclose, on the floor that the shapes leave free."""
        taken = polygons_of(shape for plan in candidate.plans for shape in plan)
        side = room_side(taken)
        lines = lines_of(self._sheet.loose(candidate.layers))
        lines = lines[shapely.length(lines) > tuning.THIN * side]
        inner = shapely.buffer(taken, -tuning.SLIP * side) if len(lines) else taken
        lines = np.delete(lines, shapely.STRtree(lines).query(inner, "contains")[1])
        if not 0 < len(lines) <= _MOST_LINES_PER_SHAPE * (len(taken) + tuning.FEW):
            return []
        metre = tuning.THIN * side / tuning.NARROWEST_ROOM
        rim = hull(np.append(lines, taken)).buffer(side, quad_segs=1).boundary
        enclosure = enclose(np.concatenate([lines, shapely.boundary(taken), [rim]]), metre)
        free = ~near(shapely.point_on_surface(enclosure.cores), taken)
        faces = enclosure.rooms()[free]
        around = near(faces, shapely.point_on_surface(taken))
        own = (lines_along(faces, lines, enclosure.touching) > 0).mean(axis=1)
        named = np.array(list(map(bool, self._sheet.labels.within(faces))), dtype=bool)
        # Where outlines keep apart, a department would not borrow its sides from them.
        tiled = (lines_along(taken, shapely.boundary(taken), enclosure.touching) > 1).any()
        kept = (own > tuning.INSIDE) | (own > 0) & (named | tiled) & ~around
        if shapely.area(faces[kept & ~around]).sum() > 2 * shapely.area(taken).sum():
            return []  # Then the lines are the plan, and are read as its walls.
        faces = faces[kept]
        layer = min(candidate.layers) if len(candidate.layers) == 1 else None
        return [FoundShape(face, "faces", layer) for face in faces]


def _kind(layer: str) -> Kind | None:
    """Layers of departments go together, whether their names tell or not."""
    return kind_named(layer) if names_other_things(layer) else None


def _stem(layer: str) -> str:
    """What the layers of a series, such as 'E14-433A' and 'E15-401', have in common."""
    series = re.match(r"(\D*)(?:\d+\W|(?<=\W))\d", layer)
    return series[1] + "#" if series else layer

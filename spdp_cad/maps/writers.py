"""A floor as a ROS map with its keep-out mask: two YAML files, each with an image."""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import NDArray

from spdp_cad.errors import Finding
from spdp_cad.export.nav2 import graph_origin
from spdp_cad.export.origin import origin_remarks
from spdp_cad.geometry.polygons import as_array
from spdp_cad.lanes.rules.marks import keep_out_shapes, marked_curves
from spdp_cad.maps.floor import SLIT, enclosed
from spdp_cad.maps.grid import FREE, OCCUPIED, UNKNOWN
from spdp_cad.maps.header import SIGNATURE, Header
from spdp_cad.maps.raster import crossed, inside
from spdp_cad.maps.sheet import RESOLUTIONS, sheet_of
from spdp_cad.model import Plan
from spdp_cad.model.occupancy import MASK_LAYER, is_map
from spdp_cad.text import number

_ROUNDING = 1e-3
"""In cells. A wall whose face lies on the edge of a cell leaves that cell free."""


class _OfTheFloor:
    needs = "layout"
    needs_units = True
    uses_origin = True


class _HeaderWriter(_OfTheFloor):
    companions: tuple[str, ...]
    """The endings of the files that are written with this one, its image first."""

    def write(self, plan: Plan, /) -> bytes:
        return self.write_as(plan, "map")

    def write_as(self, plan: Plan, stem: str, /) -> bytes:
        sheet = sheet_of(plan)
        header = Header(f"{stem}.{self.companions[0]}", sheet.resolution, (*sheet.corner, 0.0))
        return (SIGNATURE + header.text()).encode()


class MapWriter(_HeaderWriter):
    """The floor as a ROS occupancy map, with its image and its keep-out mask."""

    companions = ("pgm", "keepout.yaml", "keepout.pgm")

    def remarks(self, plan: Plan, /) -> list[Finding]:
        found, resolution = origin_remarks(graph_origin(plan)), sheet_of(plan).resolution
        if resolution != RESOLUTIONS[0]:
            message = (
                f"The floor is so large that its map has cells of {number(resolution)} m, and a "
                "door may come out narrower by two of them. For finer ones, use --window."
            )
            found.append(Finding("map-coarse", message))
        if plan.routes and not plan.settings.on_floor:
            message = (
                "The path runs on the departments' boundaries, and the map shows as occupied "
                "those that are walls. For lanes that a robot can drive on it, use route."
            )
            found.append(Finding("map-blocks-path", message))
        return found


class MaskWriter(_HeaderWriter):
    """The keep-out mask of a ROS map, with its image."""

    companions = ("keepout.pgm",)


class MapImageWriter(_OfTheFloor):
    """The image of a ROS map."""

    def write(self, plan: Plan, /) -> bytes:
        sheet = sheet_of(plan)
        free = sheet.in_cells(sheet.floor.free)
        building = sheet.in_cells(sheet.floor.building)
        greys = np.full(sheet.size, UNKNOWN, np.uint8)
        # The building is closed all round, also where it ends with no wall.
        rim = crossed(building.buffer(2 * _ROUNDING, join_style="mitre"), sheet.size)
        greys[rim | inside(building, sheet.size)] = OCCUPIED
        free = free.buffer(_ROUNDING, join_style="mitre")
        greys[inside(free, sheet.size) & ~crossed(free, sheet.size)] = FREE
        return _pgm(greys)


class MaskImageWriter(_OfTheFloor):
    """The image of a keep-out mask."""

    def write(self, plan: Plan, /) -> bytes:
        sheet = sheet_of(plan)
        slit = SLIT / sheet.metres_per_unit
        curves = marked_curves(plan.drawing, plan.settings.keep_out_layer, "--keep-out-layer")
        shapes = [*shapely.buffer(as_array(keep_out_shapes(curves, slit)), slit / 2, quad_segs=1)]
        if plan.drawing is not None and is_map(plan.drawing):
            shapes.append(enclosed(plan.drawing, MASK_LAYER))
        barred = sheet.in_cells(shapely.union_all(as_array(shapes)))
        greys = np.full(sheet.size, FREE, np.uint8)
        greys[inside(barred, sheet.size) | crossed(barred, sheet.size)] = OCCUPIED
        return _pgm(greys)


def _pgm(greys: NDArray[np.uint8]) -> bytes:
    rows, columns = greys.shape
    return f"P5\n{columns} {rows}\n255\n".encode() + greys[::-1].tobytes()

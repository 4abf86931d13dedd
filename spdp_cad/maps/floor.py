"""The floor of a map. Its outlines say what is free, so nothing is guessed."""

from __future__ import annotations

import shapely

from spdp_cad.errors import InputError
from spdp_cad.floor.kinds import ROLES
from spdp_cad.floor.names import given_kinds
from spdp_cad.geometry.polygons import as_array, filled
from spdp_cad.lanes.rules.marks import keep_out_shapes, line_of
from spdp_cad.model import Curve, Drawing, Floor
from spdp_cad.model.floor import Role
from spdp_cad.model.occupancy import FLOOR_LAYER, MAP_LAYERS, MASK_LAYER
from spdp_cad.settings import Settings
from spdp_cad.text import place
from spdp_cad.units import METRES_PER_UNIT

SLIT = 0.001
"""The width of a solid line, in metres."""


def map_floor(drawing: Drawing, settings: Settings) -> Floor:
    """What has been drawn into a map's DXF since is solid, unless an option names its layer."""
    units = drawing.units or settings.units or "m"  # A map knows its scale.
    metre = 1 / METRES_PER_UNIT[units]
    roles: dict[str, Role] = {
        layer: ROLES[kind] for layer, kind in given_kinds(drawing, settings).items()
    }
    roles |= {FLOOR_LAYER: "wall", MASK_LAYER: "obstacle"}
    solid = [c for c in drawing.curves if roles.get(c.layer, "obstacle") in ("wall", "obstacle")]
    added = keep_out_shapes([c for c in solid if c.layer not in MAP_LAYERS], SLIT * metre)
    grown = shapely.buffer(as_array(added), SLIT * metre / 2, quad_segs=1)

    scanned = enclosed(drawing, FLOOR_LAYER)
    whole = shapely.union_all(filled(shapely.get_parts(scanned)))
    building = whole & shapely.box(*settings.window) if settings.window else whole
    solids = shapely.union_all([enclosed(drawing, MASK_LAYER), *grown])
    return Floor(
        units=units,
        metre=metre,
        roles=tuple(roles.get(curve.layer, "obstacle") for curve in drawing.curves),
        walls=shapely.MultiLineString([*shapely.get_rings(shapely.get_parts(whole))]),
        obstacles=(whole - scanned) | solids,
        markings=shapely.MultiLineString(),
        building=building,
        plans=(building,),
        free=(scanned & building) - solids,
    )


def enclosed(drawing: Drawing, layer: str) -> shapely.MultiPolygon:
    """Also where the layer is turned off."""
    curves = [each for each in (*drawing.curves, *drawing.hidden_curves) if each.layer == layer]
    if not curves:
        return shapely.MultiPolygon()
    # Of outlines that cross, as edited ones may, this keeps what an odd number lie round.
    area = shapely.make_valid(shapely.MultiPolygon([*map(_polygon, curves)]))
    parts = shapely.get_parts(shapely.get_parts(area))
    return shapely.MultiPolygon([*parts[shapely.area(parts) > 0]])


def _polygon(curve: Curve) -> shapely.Polygon:
    points = line_of(curve)
    if len(points) < 4 or points[0] != points[-1]:
        raise InputError(
            "bad-map",
            f"The line at {place(points[0])} on the layer '{curve.layer}' is not closed, and that "
            "layer holds only the outlines of a map. Close it, or move it to another layer.",
            location=points[0],
            layer=curve.layer,
        )
    return shapely.Polygon(points)

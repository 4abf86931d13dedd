"""The reader of ROS occupancy maps."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely

from spdp_cad.errors import Finding, InputError
from spdp_cad.geometry.polygons import Geometries
from spdp_cad.maps.grid import Grid, Points, read_grid
from spdp_cad.maps.header import mask_names
from spdp_cad.maps.straightening import rims, wing_axes
from spdp_cad.maps.tracing import traced, without_cracks
from spdp_cad.model import Curve, Drawing, Layer
from spdp_cad.model.occupancy import FLOOR_LAYER, MASK_LAYER, SPECK
from spdp_cad.stages import Context
from spdp_cad.text import number, place

_CRACK = 0.2
"""Free floor that is no wider than this, in metres, is of use to no vehicle."""
_SCRAP_AREA = 1.0
"""Nor is an island of fewer square metres."""
_GREY_PATCH = 0.5
"""The side of the least patch of grey that is worth a warning."""
_IN_LINE = 1e-7


class MapReader:
    """An occupancy map in the format of the ROS map server."""

    def read(self, source: Path, context: Context, /) -> Drawing:
        grid = read_grid(source)
        resolution = grid.header.resolution
        ragged = _large(traced(without_cracks(grid.free, round(_CRACK / resolution)), grid))
        axes = wing_axes(ragged, resolution, grid.header.origin[2])
        floor = _large(shapely.difference(ragged, rims(ragged, axes, resolution)))
        if not len(floor):
            raise InputError(
                "no-free-floor",
                f"The map '{source}' has no free floor: {grid.free.mean():.0%} of its cells are "
                "free, and they leave no room to drive. Check its 'negate', 'mode', 'free_thresh' "
                "and 'resolution'.",
            )
        for finding in (*_grey(grid, floor), *_specks(floor)):
            context.report(finding)
        curves = [*_outlines(floor, FLOOR_LAYER)]
        curves += _outlines(_masked(source, floor, axes, context), MASK_LAYER)
        layers = tuple(map(Layer, dict.fromkeys(curve.layer for curve in curves)))
        return Drawing(curves=tuple(curves), layers=layers, units="m", source=source)


def _large(areas: Geometries) -> Geometries:
    parts = shapely.get_parts(areas)
    return np.asarray(parts[shapely.area(parts) >= _SCRAP_AREA])


def _outlines(areas: Geometries, layer: str) -> Iterator[Curve]:
    for ring in shapely.get_rings(shapely.simplify(areas, _IN_LINE)):
        yield Curve(tuple((x, y) for x, y in ring.coords[:-1]), closed=True, layer=layer)


def _masked(source: Path, floor: Geometries, axes: Points, context: Context) -> Geometries:
    """What the keep-out mask has as occupied. It need not have the map's size or resolution."""
    if (name := context.settings.keep_out_mask) is None:
        for mask in filter(os.path.isfile, mask_names(source)):
            message = f"'{mask.name}' lies beside the map, and counts only with --keep-out-mask."
            context.report(Finding("mask-unused", message, "info"))
        return floor[:0]
    grid = read_grid(Path(name))
    ragged = traced(grid.occupied, grid)
    if not shapely.intersects(ragged, shapely.box(*shapely.total_bounds(floor))).any():
        message = (
            f"The mask '{name}' keeps the vehicle out of nothing: no cell of it that is occupied "
            "lies on the map's floor. If it should, check its 'origin' and 'negate'."
        )
        context.report(Finding("mask-unused", message, "warning" if len(ragged) else "info"))
        return floor[:0]
    straight = shapely.union_all([*ragged, rims(ragged, axes, grid.header.resolution)])
    return np.asarray(shapely.get_parts(straight))


def _grey(grid: Grid, floor: Geometries) -> Iterator[Finding]:
    """Nav2's saver long wrote a threshold under which its own grey is free."""
    if not grid.free_though_grey.any():
        return
    side = round(_GREY_PATCH / grid.header.resolution)
    patches = traced(without_cracks(grid.free_though_grey, side), grid)
    patches = shapely.intersection(patches, max(floor, key=shapely.area))
    if (area := shapely.area(patches).sum()) >= _SCRAP_AREA:
        x, y = max(patches, key=shapely.area).representative_point().coords[0]
        message = (
            f"With free_thresh {number(grid.header.free_thresh)}, the grey that a map saver writes "
            f"for unknown cells is free: {area:,.0f} m² of the floor, as at {place((x, y))}. Lanes "
            "may run there. Set free_thresh to 0.196 to keep them off it."
        )
        yield Finding("map-grey-is-free", message, location=(x, y))


def _specks(floor: Geometries) -> Iterator[Finding]:
    rings = shapely.get_rings(floor)
    if len(specks := rings[shapely.length(rings) <= 4 * SPECK]):
        x, y = specks[0].centroid.coords[0]
        message = (
            f"Lanes keep clear of every speck on the floor, since it may be the leg of a rack or a "
            f"table. The map has {len(specks):,}, such as at {place((x, y))}. Paint those that are "
            "noise white in its image."
        )
        yield Finding("map-specks", message, "info", (x, y))

"""Departments as drawn, made valid and fitted to each other."""

from __future__ import annotations

import dataclasses

import shapely
from shapely import Polygon

from spdp_cad.departments.free_corridors import corridors_as_departments, corridors_left_free
from spdp_cad.errors import Finding, InputError
from spdp_cad.lanes.boundaries.mesh import Mesh, fitted_mesh, noded_mesh, noise_of, polygons_in
from spdp_cad.lanes.boundaries.refine.measures import mean_width, middle_of
from spdp_cad.lanes.boundaries.refine.nesting import (
    cut_from_hosts,
    find_hosts,
    serve_with_hosts,
    with_changes,
)
from spdp_cad.lanes.boundaries.refine.overlaps import fill_slivers, resolve_overlaps, serve_overlaid
from spdp_cad.lanes.boundaries.refine.tiling import tiles
from spdp_cad.model import Department, Dropped, Layout
from spdp_cad.stages import Context
from spdp_cad.text import listing, number, place

# Cutting an overlap makes new vertices, which are noded in their turn.
_MOST_ROUNDS = 4
# Moves below this share of the tolerance are the rounding of the drawing's own numbers.
_WORTH_TELLING = 0.01
# Where some misses exceed this share of the tolerance, others are likely to exceed all of it.
_AMPLE = 0.6


class RepairRefiner:
    """Leaves valid departments that do not overlap. One that needs no repair is not touched."""

    def refine(self, layout: Layout, context: Context, /) -> Layout:
        if context.settings.vehicle_width:
            layout = corridors_left_free(layout, context)
        layout = corridors_as_departments(layout)
        departments = _made_valid(list(layout.departments), context)
        departments, slivers = _without_slivers(departments, layout.tolerance, context)
        departments = serve_overlaid(departments, context)
        free = [department for department in departments if not department.served_with]
        if hosts := find_hosts(free):
            separate = context.settings.nested == "separate"
            free = (cut_from_hosts if separate else serve_with_hosts)(free, hosts, context)
        cells = [cell for cell in free if not cell.served_with]
        tolerance = layout.tolerance
        if context.settings.tolerance is None:
            tolerance = _covering_jitter([cell.polygon for cell in cells], tolerance)
        cells = _fitted(cells, tolerance, context)
        return dataclasses.replace(
            layout,
            departments=with_changes(departments, (*free, *cells)),
            tolerance=tolerance,
            dropped=(*layout.dropped, *slivers),
        )


def valid_part(polygon: Polygon) -> Polygon:
    """The polygon, or the largest piece that it encloses if it crosses itself."""
    if polygon.is_valid:
        return polygon
    parts = polygons_in(shapely.make_valid(polygon, method="structure", keep_collapsed=False))
    return parts[0] if parts else Polygon()


def _made_valid(departments: list[Department], context: Context) -> list[Department]:
    broken = [department for department in departments if not department.polygon.is_valid]
    if not broken:
        return departments
    first = broken[0]
    # GEOS words its reason as "Self-intersection[x y]".
    x, y = shapely.is_valid_reason(first.polygon).rstrip("]").partition("[")[2].split()[:2]
    context.report(
        Finding(
            "outline-repaired",
            f"Outlines that cross or touch themselves: {listing(d.name for d in broken)}, the "
            f"first at {place((float(x), float(y)))}. The largest piece of each was kept. Redraw "
            "them if that is not the department.",
            location=(float(x), float(y)),
            layer=first.layer,
            handle=first.handle,
            departments=tuple(department.name for department in broken),
        )
    )
    return [dataclasses.replace(d, polygon=valid_part(d.polygon)) for d in departments]


def _without_slivers(
    departments: list[Department], tolerance: float, context: Context
) -> tuple[list[Department], list[Dropped]]:
    kept: list[Department] = []
    slivers: list[Department] = []
    for department in departments:
        polygon = department.polygon
        thin = polygon.is_empty or (
            mean_width(polygon) <= tolerance and polygon.buffer(-tolerance / 2).is_empty
        )
        (slivers if thin else kept).append(department)
    if not kept:
        raise InputError(
            "tolerance-too-large",
            f"No department is wider than the tolerance of {number(tolerance)}. Give a smaller "
            "--tolerance, or check --units.",
        )
    visible = [sliver for sliver in slivers if not sliver.polygon.is_empty]
    if slivers:
        location = middle_of(visible[0].polygon) if visible else None
        context.report(
            Finding(
                "sliver-dropped",
                f"Left out, being no wider than the tolerance of {number(tolerance)}: "
                f"{listing(sliver.name for sliver in slivers)}"
                f"{f', at {place(location)}' if location else ''}. Give a smaller --tolerance if "
                "they are departments.",
                location=location,
                layer=slivers[0].layer,
                handle=slivers[0].handle,
            )
        )
    reason = "no wider than the tolerance"
    return kept, [Dropped(sliver.polygon, reason, sliver.layer) for sliver in visible]


def _covering_jitter(polygons: list[Polygon], tolerance: float) -> float:
    """The default tolerance, widened if a layout would tile but for misses of about its size."""
    if not tolerance or fitted_mesh(polygons, tolerance).moved <= _AMPLE * tolerance:
        return tolerance
    for widened in (2 * tolerance, 4 * tolerance):
        mesh = noded_mesh(polygons, widened)
        if mesh.moved <= _AMPLE * widened and tiles(mesh):
            return widened
    return tolerance


def _fitted(cells: list[Department], tolerance: float, context: Context) -> list[Department]:
    """Snap, cut overlaps and fill cracks until the cells share their boundaries exactly."""
    polygons = [cell.polygon for cell in cells]
    noise = noise_of(polygons)
    tolerance = max(tolerance, noise)
    # A tolerance that the user gave holds for true edges too; a default only mends misfits.
    node = fitted_mesh if context.settings.tolerance is None else noded_mesh
    moved = 0.0
    for round_number in range(_MOST_ROUNDS):
        mesh = node(polygons, tolerance)
        snapped = _snapped(cells, mesh, tolerance)
        quiet = context if round_number == 0 else Context(context.settings)
        mended = resolve_overlaps(cells, snapped, tolerance, quiet)
        if mended == snapped:
            mended = fill_slivers(mesh, snapped, tolerance)
        if mended == snapped and mesh.moved <= noise:
            break
        moved = max(moved, mesh.moved)
        polygons = mended
    changed = [
        cell.name
        for cell, polygon in zip(cells, polygons, strict=True)
        if moved > _WORTH_TELLING * tolerance and not polygon.equals(cell.polygon)
    ]
    if changed:
        context.report(
            Finding(
                "outlines-snapped",
                f"Outlines that miss each other by up to {number(moved)} were made to meet: "
                f"{listing(changed)}. --tolerance sets how far, now {number(tolerance)}.",
                "info",
            )
        )
    return [
        cell if polygon is cell.polygon else dataclasses.replace(cell, polygon=polygon)
        for cell, polygon in zip(cells, polygons, strict=True)
    ]


def _snapped(cells: list[Department], mesh: Mesh, tolerance: float) -> list[Polygon]:
    snapped = [valid_part(polygon) for polygon in mesh.polygons()]
    for cell, polygon in zip(cells, snapped, strict=True):
        if polygon.is_empty:
            raise InputError(
                "tolerance-too-large",
                f"The tolerance of {number(tolerance)} leaves nothing of '{cell.name}', at "
                f"{place(middle_of(cell.polygon))}. Give a smaller --tolerance.",
                location=middle_of(cell.polygon),
                layer=cell.layer,
                handle=cell.handle,
                departments=(cell.name,),
            )
    return snapped

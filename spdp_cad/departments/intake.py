"""Taking in a layout, from any extractor or from plain polygons."""

from __future__ import annotations

import dataclasses
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from spdp_cad.departments.free_corridors import corridors_left_free
from spdp_cad.departments.missing import no_departments
from spdp_cad.departments.order import reading_order
from spdp_cad.departments.scale import doubt_units
from spdp_cad.departments.tolerance import default_tolerance
from spdp_cad.errors import Finding, InputError
from spdp_cad.geometry.polygons import typical_side
from spdp_cad.model import Department, Drawing, Layout
from spdp_cad.stages import Context
from spdp_cad.text import listing, number, printable


def layout_of_polygons(polygons: Mapping[str, Polygon] | Iterable[Polygon]) -> Layout:
    """Departments named by their keys, or numbered from 1."""
    if isinstance(polygons, Mapping):
        named = [(str(name), polygon) for name, polygon in polygons.items()]
    elif isinstance(polygons, Polygon | MultiPolygon):
        return layout_of_polygons(list(shapely.get_parts(polygons)))
    elif isinstance(polygons, Iterable):
        named = [(str(count), polygon) for count, polygon in enumerate(polygons, 1)]
    else:
        raise InputError(
            "bad-department",
            f"Give a drawing's path, or shapely polygons in a list or by name, not "
            f"{type(polygons).__name__}.",
        )
    return Layout(tuple(Department(name, polygon) for name, polygon in named))


def complete_layout(layout: Layout, drawing: Drawing | None, context: Context) -> Layout:
    """The layout with sound polygons, unique names, units and a tolerance."""
    if not layout.departments:
        raise no_departments(drawing)
    departments = _told_apart([_checked(each) for each in layout.departments], context)
    polygons = [department.polygon for department in departments]
    settings = context.settings
    units = settings.units or layout.units or (drawing.units if drawing else None)
    if drawing is not None and settings.units is None:
        doubt_units(units, polygons, context)
    if settings.ignore_walls:
        layout = dataclasses.replace(layout, walls=None, building=None, guessed_wall_layers=())
    if settings.tolerance is None:
        tolerance = layout.tolerance or default_tolerance(polygons)
    else:
        tolerance = settings.tolerance.in_units(units)
        _check_tolerance(tolerance, polygons)
    layout = dataclasses.replace(layout, departments=departments, units=units, tolerance=tolerance)
    return corridors_left_free(layout, context) if settings.on_floor else layout


def _checked(department: object) -> Department:
    if not isinstance(department, Department):
        raise InputError(
            "bad-department", f"A layout holds Department values, not {type(department).__name__}."
        )
    name = " ".join(printable(str(department.name)).split())
    polygon: object = department.polygon
    if isinstance(polygon, MultiPolygon) and len(polygon.geoms) == 1:
        polygon = polygon.geoms[0]
    if not isinstance(polygon, Polygon):
        fault = f"is a {type(polygon).__name__}. Give one shapely Polygon for each department"
    elif not np.isfinite(shapely.get_coordinates(polygon)).all():
        fault = "has a coordinate that is not a finite number. Correct its outline"
    elif not polygon.is_empty and not polygon.is_valid:
        fault = f"has a faulty outline ({shapely.is_valid_reason(polygon)}). Redraw it there"
    elif not polygon.area > 0:
        fault = "has no area. Remove it"
    else:
        return dataclasses.replace(department, name=name, polygon=shapely.force_2d(polygon))
    raise InputError(
        "bad-department",
        f"Department '{name}' {fault}.",
        layer=department.layer,
        handle=department.handle,
        departments=(name,),
    )


def _told_apart(departments: Sequence[Department], context: Context) -> tuple[Department, ...]:
    """Twins become 'Store (1)' and 'Store (2)'; the nameless get a free number."""
    names = [department.name for department in departments]
    counts = Counter(names)
    if "" not in counts and len(counts) == len(names):
        return tuple(departments)
    taken = set(names)
    last: Counter[str] = Counter()
    for index in reading_order([department.polygon for department in departments]):
        name = names[index]
        if name and counts[name] == 1:
            continue
        while names[index] in taken:
            last[name] += 1
            names[index] = f"{name} ({last[name]})" if name else str(last[name])
        taken.add(names[index])
    if twins := sorted(name for name, count in counts.items() if name and count > 1):
        message = (
            f"Several departments share a name: {listing(twins)}. They are numbered from the top "
            f"left, as in '{twins[0]} (1)'. Give each its own label to choose the names."
        )
        context.report(Finding("twin-names", message, "info"))
    return tuple(
        dataclasses.replace(each, name=name, numbered=each.numbered or not each.name)
        for each, name in zip(departments, names, strict=True)
    )


def _check_tolerance(tolerance: float, polygons: Sequence[Polygon]) -> None:
    side = typical_side(polygons)
    if tolerance >= side / 2:
        raise InputError(
            "bad-option",
            f"--tolerance is {number(tolerance)} drawing units, and a typical department only "
            f"{number(side)} across. Give a smaller one, or leave it out.",
        )

"""Things in the path's way that no rule was asked to keep it from."""

from __future__ import annotations

from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.departments.layers import names_obstacles
from spdp_cad.errors import Finding
from spdp_cad.floor.layers import select_layers
from spdp_cad.lanes.rules.marks import line_of
from spdp_cad.model import Drawing, Layout, Plan, Point
from spdp_cad.text import listing, place

# Growing may put the outer lane a hair inside a neighbour that shares the wall.
_TOLERANCES = 3


def obstructions(plan: Plan, layout: Layout) -> Iterator[Finding]:
    lines = [line for line in plan.path if len(set(line)) > 1]
    if plan.drawing is None or not lines:
        return
    path, slack = shapely.MultiLineString(lines), _TOLERANCES * layout.tolerance
    shapely.prepare(path)
    if plan.settings.window:
        yield from _in_other_departments(path, layout, shapely.box(*plan.settings.window), slack)
    if plan.settings.vehicle_width:
        reach = plan.settings.vehicle_width.in_units(layout.units) / 2 - layout.tolerance
        yield from _at_fixtures(path, plan, plan.drawing, layout, max(reach, 0.0))


def _in_other_departments(
    path: BaseGeometry, layout: Layout, window: BaseGeometry, slack: float
) -> Iterator[Finding]:
    """Departments grow over those that --window leaves out, as over any free floor."""
    taken = shapely.MultiPoint(
        [(each.drawn or each.polygon).representative_point() for each in layout.departments]
    )
    for shape in layout.dropped:
        floor = shape.polygon
        # A frame or a building's outline lies round the departments.
        if not path.intersects(floor) or window.covers(floor) or floor.intersects(taken):
            continue
        crossing = path.intersection(floor.buffer(-slack))
        if not crossing.is_empty:
            at = _point_of(crossing)
            message = (
                f"At {place(at)} the path runs through a shape that --window leaves out. If that "
                "is a department, widen the window to take it in, and give it to --skip."
            )
            yield Finding("lane-obstructed", message, location=at, layer=shape.layer)
            return


def _at_fixtures(
    path: BaseGeometry, plan: Plan, drawing: Drawing, layout: Layout, reach: float
) -> Iterator[Finding]:
    """A layer's name is too weak a sign to bar a lane by, but enough for a warning."""
    settings = plan.settings
    ruled = settings.keep_out_layer + settings.dock_layer + settings.existing_layer
    known = select_layers(
        drawing, ruled + settings.wall_layer + settings.stop_layer, "a layer option"
    )
    known |= {each.layer for each in layout.departments if each.layer}
    layers = set(filter(names_obstacles, {each.layer for each in drawing.curves} - known))
    curves = [each for each in drawing.curves if each.layer in layers and len(each.points) > 1]
    outlines = [shapely.LineString(line_of(each)) for each in curves]
    hits = sorted(shapely.STRtree(outlines).query(path, "dwithin", reach).tolist())
    if hits:
        first = curves[hits[0]]
        at = _point_of(shapely.shortest_line(path, outlines[hits[0]]))
        message = (
            f"The vehicle would hit shapes on {listing(sorted({curves[i].layer for i in hits}))}, "
            f"such as at {place(at)}. If they are to stay, give them to --keep-out-layer."
        )
        yield Finding("lane-obstructed", message, "warning", at, first.layer, first.handle)


def _point_of(shape: BaseGeometry) -> Point:
    x, y = shapely.get_coordinates(shape)[0].tolist()
    return x, y

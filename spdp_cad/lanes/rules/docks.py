"""--dock-layer: whose each door or dock is, and where on the boundary it is passed."""

from __future__ import annotations

from collections import defaultdict

import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.errors import Finding, InputError
from spdp_cad.lanes.rules.facing import faced_point
from spdp_cad.lanes.rules.site import FARTHEST_DOCK, SiteRules
from spdp_cad.lanes.rules.working_graph import WorkingGraph, lines_of, nearest_point, node_near
from spdp_cad.model import Dock, Edge, Point
from spdp_cad.stages import Context
from spdp_cad.text import listing, place


def docks_by_cell(site: SiteRules) -> tuple[dict[str, list[BaseGeometry]], list[BaseGeometry]]:
    """The marks of each cell, and those of none.

    A mark belongs to the department that its middle is in or nearest to, as drawn; on a shared
    boundary, to both. Those of a department inside another count if the host has none itself.
    A grown cell's marks are given as the points of its boundary that they face.
    """
    departments = site.layout.departments
    outlines = [each.polygon if each.drawn is None else each.drawn for each in departments]
    tree = shapely.STRtree(outlines)
    own: dict[str, list[BaseGeometry]] = defaultdict(list)
    of_guests: dict[str, list[BaseGeometry]] = defaultdict(list)
    strays = []
    for mark in site.docks:
        middle = shapely.Point(_middle(mark))
        distance = middle.distance(outlines[int(tree.nearest(middle))])
        if distance > FARTHEST_DOCK * site.typical_side:
            strays.append(mark)
            continue
        near = sorted(tree.query(middle, "dwithin", distance + site.tolerance))
        owners = [departments[index] for index in near]
        hosts = {each.served_with for each in owners}
        for each in owners:
            if each.served_with is not None:
                of_guests[each.served_with].append(mark)
            elif each.name not in hosts:
                own[each.name].append(mark)
    marks = {**of_guests, **own}
    for cell in (cell for cell in site.cells if cell.name in marks):
        marks[cell.name] = [faced_point(mark, cell, site.tolerance) for mark in marks[cell.name]]
    return marks, strays


def place_docks(graph: WorkingGraph, site: SiteRules, context: Context) -> dict[str, list[Dock]]:
    """For each cell that has docks and needs service, those that usable edges reach."""
    if not site.docks:
        return {}
    marks, strays = docks_by_cell(site)
    _report_strays(strays, bool(marks), context)
    own = graph.edges_by_department()
    barred = defaultdict(list)
    for edge, _ in graph.barred:
        for name in edge.departments:
            barred[name].append(edge)
    reached = {node for edge in graph.edges for node in (edge.u, edge.v)}
    docks: dict[str, list[Dock]] = {name: [] for name in site.needing_service if name in marks}
    for name in docks:
        sides = [graph.edges[index] for index in own[name]] + barred[name]
        for mark in marks[name] if sides else ():
            side = _side_of(mark, sides, site.tolerance)
            point = nearest_point(sides[side].points, _middle(mark))
            node = node_near(sides[side], point, site.tolerance)
            if node is not None and node in reached:
                docks[name].append(Dock(name, graph.nodes[node]))
            elif side < len(own[name]):
                docks[name].append(Dock(name, point, own[name][side]))
    _report_choices([name for name in docks if len(set(docks[name])) > 1], context)
    return {name: list(dict.fromkeys(each)) for name, each in docks.items()}


def _middle(mark: BaseGeometry) -> Point:
    middle = mark.convex_hull.centroid
    return middle.x, middle.y


def _side_of(mark: BaseGeometry, sides: list[Edge], tolerance: float) -> int:
    """The side nearest to the mark; of several that it touches, the one nearest to its middle."""
    lines = lines_of(sides)
    to_mark = shapely.distance(lines, mark)
    to_middle = shapely.distance(lines, shapely.Point(_middle(mark)))
    nearest = (i for i in range(len(sides)) if to_mark[i] <= to_mark.min() + tolerance)
    return min(nearest, key=lambda i: to_middle[i])


def _report_strays(strays: list[BaseGeometry], any_owned: bool, context: Context) -> None:
    if not strays:
        return
    first = _middle(strays[0])
    more = f", and so do {len(strays) - 1} more" if len(strays) > 1 else ""
    cause = f"The mark at {place(first)} on --dock-layer lies far from every department{more}."
    way_out = "Draw each dock on its department's outline."
    if not any_owned:
        raise InputError("dock-astray", f"{cause} That leaves no dock. {way_out}", location=first)
    message = f"{cause} Such marks are ignored. {way_out}"
    context.report(Finding("dock-astray", message, location=first))


def _report_choices(names: list[str], context: Context) -> None:
    if names:
        message = (
            f"Passing any one of its docks serves a department with several: {listing(names)}."
        )
        context.report(Finding("several-docks", message, "info", departments=tuple(names)))

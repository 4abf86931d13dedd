"""The departments, their names and their boundary graph."""

from __future__ import annotations

import math
from collections import Counter, defaultdict

import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.export import palette
from spdp_cad.export.graphics import LineMark, Style
from spdp_cad.export.graphics.labels import fitted_label
from spdp_cad.export.scene.frame import PageFrame
from spdp_cad.export.scene.overlay import Key, Overlay
from spdp_cad.model import Department, Edge, Plan, Point, Problem

_DEPARTMENTS = "Departments"
_ROOM = Key("Department", "area", (Style(fill=palette.ROOM),))
_UNNEEDED = Key("Needs no service", "area", (Style(palette.RULE, 0.5, fill=palette.UNNEEDED),))
_GROWN = Key("Wall or aisle", "area", (Style(palette.RULE, 0.5, fill=palette.FLOOR),))
_BARRED = Key(
    "Barred to lanes",
    "line",
    (Style(palette.WHITE, 1.6), Style(palette.MUTED, 1.2, dashes=(0.1, 3.0))),
)
_DEGREES = {
    2: Key("Corner (2)", "dot", (Style(palette.WHITE, 7), Style(palette.MUTED, 5))),
    3: Key(
        "T-junction (3)",
        "dot",
        (Style(palette.WHITE, 9, cap="square"), Style(palette.BLUE, 7, cap="square")),
    ),
    4: Key(
        "Crossing (4 or more)",
        "diamond",
        (Style(palette.WHITE, 10.5, cap="square"), Style(palette.GREEN, 8.5, cap="square")),
    ),
}


def _as_drawn(department: Department) -> shapely.Polygon:
    return department.polygon if department.drawn is None else department.drawn


def rooms(plan: Plan, frame: PageFrame) -> Overlay:
    """Each department as it was drawn, on the floor that it has grown over."""
    layer = Overlay(_DEPARTMENTS)
    grown = [d.polygon for d in plan.departments if _as_drawn(d).area < d.polygon.area * 0.999]
    layer.draw(_GROWN, frame.rings(grown))
    keys = _room_keys(plan)
    outlines = defaultdict(list)
    for department in plan.departments:
        key = keys.get(department.name) or keys.get(department.served_with or "", _ROOM)
        outlines[key].append(_as_drawn(department))
    for key, polygons in outlines.items():
        layer.draw(key, frame.rings(polygons))
    layer.keys.sort(key=lambda key: key is not _ROOM)
    return layer


def _room_keys(plan: Plan) -> dict[str, Key]:
    keys = dict.fromkeys(plan.problem.skipped if plan.problem else (), _UNNEEDED)
    if len(plan.routes) > 1:
        for name, zone in zone_of(plan).items():
            style = Style(fill=palette.tint(palette.zone_color(zone), 0.17))
            keys[name] = Key("", "area", (style,))
    return keys


def zone_of(plan: Plan) -> dict[str, int]:
    """Each served department's index into `Plan.routes`."""
    zones = {name: zone for zone, route in enumerate(plan.routes) for name in route.served}
    return zones | {s.name: s.zone for s in plan.stations if s.transfer_to is None}


def boundaries(plan: Plan, frame: PageFrame, weight: float) -> Overlay:
    layer = Overlay(_DEPARTMENTS)
    rings = frame.rings(department.polygon for department in plan.departments)
    if rings:
        layer.marks.append(LineMark(rings, Style(palette.BOUNDARY, 0.9 * weight), closed=True))
    if plan.problem:
        barred = [frame.line(_course(edge, plan.problem)) for edge, _ in plan.problem.barred]
        layer.draw(_BARRED, barred)
    return layer


def names(plan: Plan, frame: PageFrame, largest: float, typical_side: float) -> Overlay:
    """Rooms of about the usual size get names of one size, which is calmer than filling each."""
    layer = Overlay("Names")
    guests = defaultdict(list)
    for department in plan.departments:
        guests[department.served_with].append(department.polygon)
    for department in plan.departments:
        room: BaseGeometry = _as_drawn(department)
        if department.name in guests:
            room = room.difference(shapely.union_all(guests[department.name]))
        room = shapely.transform(room, frame.array)
        size = min(largest, max(typical_side / 5.5, math.sqrt(room.area) / 9))
        if label := fitted_label(department.name, room, size, palette.INK):
            layer.marks.append(label)
    return layer


def graph_nodes(plan: Plan, frame: PageFrame) -> Overlay:
    """By their degree in the whole boundary graph, barred edges included."""
    layer = Overlay("Graph nodes")
    if problem := plan.problem:
        edges = [*problem.edges, *(edge for edge, _ in problem.barred)]
        degrees = Counter(_course(edge, problem)[end] for edge in edges for end in (0, -1))
        for degree, key in _DEGREES.items():
            points = [point for point, own in degrees.items() if max(2, min(own, 4)) == degree]
            layer.draw(key, [frame.line(points)])
    return layer


def _course(edge: Edge, problem: Problem) -> tuple[Point, ...]:
    return edge.points or (problem.nodes[edge.u], problem.nodes[edge.v])

"""A plan as a site."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.errors import InputError
from spdp_cad.lanes.rules.marks import keep_out_shapes, marked_curves
from spdp_cad.lanes.vehicles import read_vehicle
from spdp_cad.model import Flows, Plan, Point, Polyline
from spdp_cad.simulation.orders import HOUR
from spdp_cad.simulation.site import Scenario, SiteLane, StationPost
from spdp_cad.stages import Context
from spdp_cad.text import listing, number
from spdp_cad.units import metres_per_unit

_USUAL_SPEED = 1.0
"""In metres a second."""
_LOOSE_JOINT = 0.01
"""Lines that end this near, in metres, close the outline of a keep-out area."""
_MOST_ORDERS = 100_000
"""An hour. More is a table for a month or a year."""


def site_of(plan: Plan, context: Context) -> Scenario:
    settings, flows = plan.settings, _flows(plan)
    metre = 1 / metres_per_unit(plan.units, needed_for="A simulation")
    assert plan.units is not None
    origin = complex(*plan.stations[0].position)

    def local(point: Point) -> complex:
        return (complex(*point) - origin) / metre

    def moved(shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(shape, lambda xy: (xy - (origin.real, origin.imag)) / metre)

    rooms = {department.name: department.polygon for department in plan.departments}
    pinned = {stop.name for stop in plan.stops if stop.heading is not None and settings.on_floor}
    posts = {
        each.name: StationPost(
            local(each.position),
            each.zone,
            each.transfer_to,
            each.name in pinned,
            moved(rooms[each.name]) if each.name in rooms else None,
        )
        for each in plan.stations
    }
    free = free_floor(plan)
    doors = plan.floor.doors if plan.floor and settings.on_floor else ()
    return Scenario(
        ways=tuple(
            SiteLane(start, end, tuple(map(local, points)), one_way, zone)
            for start, end, points, one_way, zone in _ways(plan)
        ),
        posts=posts,
        flows=flows,
        # A block layout's corners are sharp, and only a sketch of the turns.
        vehicle=plan.vehicle
        or dataclasses.replace(read_vehicle(plan.units, context), turn_radius=0.0),
        speed=settings.speed or _USUAL_SPEED,
        acceleration=settings.acceleration,
        handling_time=settings.handling_time,
        battery=None if settings.battery is None else settings.battery * HOUR,
        charge_time=settings.charge_time * HOUR,
        free=None if free is None else moved(free),
        doorways=tuple(moved(shapely.LineString(door.jambs)) for door in doors),
        origin=origin,
        metre=metre,
    )


def free_floor(plan: Plan) -> BaseGeometry | None:
    """Where vehicles may be, in the drawing's coordinates. None in a block layout."""
    if plan.floor is None or not plan.settings.on_floor:
        return None
    curves = marked_curves(plan.drawing, plan.settings.keep_out_layer, "--keep-out-layer")
    if not curves:
        return plan.floor.free
    loose = _LOOSE_JOINT * plan.floor.metre
    shapes = np.array(keep_out_shapes(curves, loose), dtype=object)
    return plan.floor.free.difference(shapely.union_all(shapely.buffer(shapes, loose / 20)))


def _ways(plan: Plan) -> Iterator[tuple[int, int, Polyline, bool, int]]:
    for zone, route in enumerate(plan.routes):
        nodes, solution = route.problem.nodes, route.solution
        for index in solution.edges:
            edge = route.problem.edges[index]
            points = edge.points or (nodes[edge.u], nodes[edge.v])
            if index in solution.backward:
                yield edge.v, edge.u, points[::-1], True, zone
            else:
                yield edge.u, edge.v, points, index in solution.forward, zone


def _flows(plan: Plan) -> Flows:
    flows = {pair: rate for pair, rate in (plan.flows or {}).items() if rate > 0}
    if not flows:
        raise InputError("nothing-to-carry", "The flow table has no trips, so nothing would move.")
    stations = {station.name for station in plan.stations}
    if missing := sorted({name for pair in flows for name in pair} - stations):
        raise InputError(
            "flows-without-station",
            f"The flow table has trips of {listing(missing)}, to which the lanes lead no vehicle. "
            "Lay lanes that serve them, or take their trips out of the table.",
            departments=tuple(missing),
        )
    if sum(flows.values()) > _MOST_ORDERS:
        raise InputError(
            "flows-too-many",
            f"The flow table has {number(sum(flows.values()))} trips an hour, which no fleet "
            "carries. If they are those of a longer time, give its hours with --flow-period.",
        )
    return flows

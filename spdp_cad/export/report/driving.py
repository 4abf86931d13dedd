"""The report's tables for lanes on the floor."""

from __future__ import annotations

import shapely

from spdp_cad.export.report.table import ReportTable
from spdp_cad.export.wording import figure, length_text
from spdp_cad.lanes.check.narrows import ROOM_BESIDE, middle_of
from spdp_cad.model import Plan, Point
from spdp_cad.text import place

_NARROWS_SHOWN = 10


def vehicle(plan: Plan) -> ReportTable | None:
    if (own := plan.vehicle) is None:
        return None
    rows = [
        ("Name", own.name),
        ("Length", f"{figure(own.length)} m"),
        ("Width", f"{figure(own.width)} m"),
        ("Turning", f"radius {figure(own.turn_radius)} m" if own.turn_radius else "on the spot"),
        ("Clearance on each side", f"{figure(own.clearance)} m"),
    ]
    return ReportTable("Vehicle", (), rows)


def narrows(plan: Plan) -> ReportTable:
    found = plan.lane.narrows if plan.lane else ()
    rows = [
        (
            _near(middle_of(each)),
            length_text(shapely.LineString(each.points).length, plan.units),
            length_text(each.clearance, plan.units),
        )
        for each in found[:_NARROWS_SHOWN]
    ]
    share = f"The narrowest {len(rows)} of {len(found):,}. " if len(rows) < len(found) else ""
    note = (
        f"{share}Workplace rules may ask for {ROOM_BESIDE} m on each side, or a lower speed. "
        "spdp-cad certifies nothing."
    )
    return ReportTable("Narrow stretches", ("At", "Length", "Room beside"), rows, note)


def stations(plan: Plan) -> ReportTable:
    rows = [
        (each.name, _near(each.position), "" if each.heading is None else f"{each.heading:.0f}°")
        for each in (plan.stations if plan.vehicle or plan.stops else ())
    ]
    served = {name for route in plan.routes for name in route.served}
    missed = (stop for stop in plan.stops if plan.routes and stop.name not in served)
    rows += [(stop.name, _near(stop.position), "Not served") for stop in missed]
    note = "In the drawing's coordinates. Headings count anticlockwise from the x axis."
    return ReportTable("Stations", ("Name", "At", "Heading"), rows, note)


def _near(point: Point) -> str:
    return place((round(point[0], 2), round(point[1], 2)))

"""Stations at which a standing vehicle is in the way."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.errors import Finding
from spdp_cad.lanes.check.collisions import SLACK
from spdp_cad.lanes.check.course import one_metre
from spdp_cad.lanes.check.footprint import Footprint
from spdp_cad.model import Plan, Station
from spdp_cad.text import listing, number, place


def station_spacing(plan: Plan) -> float:
    """In drawing units."""
    assert plan.vehicle is not None
    if plan.settings.station_spacing is not None:
        return plan.settings.station_spacing.in_units(plan.units)
    return (plan.vehicle.length + 2 * plan.vehicle.clearance) * one_metre(plan)


def _junctions(plan: Plan) -> list[BaseGeometry]:
    """Where lanes branch, and where they merely cross, since a vehicle blocks either."""
    lines = shapely.get_parts(shapely.node(shapely.MultiLineString(plan.path)))
    ends = Counter(line.coords[end] for line in lines if not line.is_empty for end in (0, -1))
    return [shapely.Point(end) for end, count in ends.items() if count > 2]


def doorways(plan: Plan) -> list[BaseGeometry]:
    return [shapely.LineString(door.jambs) for door in (plan.floor.doors if plan.floor else ())]


def standing_doubts(plan: Plan, footprint: Footprint) -> Iterator[Finding]:
    """A department inside another shares its host's station, and a transfer is meant to be near."""
    served = {name for route in plan.routes for name in route.served}
    stations = [station for station in plan.stations if station.name in served]
    if not stations:
        return
    points = shapely.points([station.position for station in stations])
    spacing = station_spacing(plan)
    near = shapely.STRtree(points).query(points, "dwithin", spacing - SLACK * footprint.metre)
    pairs = [(stations[a], stations[b]) for a, b in near.T.tolist() if a < b]
    if pairs and spacing:
        pairs.sort(key=lambda pair: math.dist(pair[0].position, pair[1].position))
        yield _doubt(
            "stations-too-close",
            f"is less than {number(spacing / footprint.metre)} m from the next station",
            [station for pair in pairs for station in pair],
            "Move them apart with --stops, or lower --station-spacing.",
        )
    inside = Footprint(footprint.vehicle, footprint.metre, SLACK)
    bodies = [inside.at_station(station) for station in stations]
    for code, fault, places in (
        ("station-on-junction", "blocks a junction", _junctions(plan)),
        ("station-in-doorway", "blocks a doorway", doorways(plan)),
    ):
        blocking = sorted(set(shapely.STRtree(places).query(bodies, "intersects")[0].tolist()))
        if blocking:
            way_out = "Choose a better place with --stops."
            yield _doubt(code, fault, [stations[index] for index in blocking], way_out)


def _doubt(code: str, fault: str, stations: Sequence[Station], way_out: str) -> Finding:
    first, *others = names = tuple(dict.fromkeys(station.name for station in stations))
    more = f" The same holds for {listing(others)}." if others else ""
    at = stations[0].position
    message = f"A vehicle at the station of '{first}' at {place(at)} {fault}.{more} {way_out}"
    return Finding(code, message, location=at, departments=names)

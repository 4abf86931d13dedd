"""The vehicle swept along the lanes, against all that is solid."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator, Sequence

import shapely

from spdp_cad.errors import Finding
from spdp_cad.lanes.check.course import Line, pieces, xy
from spdp_cad.lanes.check.footprint import Footprint
from spdp_cad.lanes.check.listing import listed
from spdp_cad.lanes.check.solids import Hit, SolidIndex
from spdp_cad.lanes.check.spins import needed_spins
from spdp_cad.model import Plan, Point
from spdp_cad.model.occupancy import FLOOR_LAYER, MASK_LAYER
from spdp_cad.text import number, place

SLACK = 0.005
"""By how much, in metres, the vehicle may fall short of its clearance."""
_STRIDE = 4.0
"""Lanes are swept this many metres at a time, so that each shape meets only what is near."""
_HEADINGS_TRIED = 180
"""For a vehicle that only stands, and may point any way."""


def collisions(
    plan: Plan, zones: Sequence[Sequence[Line]], footprint: Footprint, solids: SolidIndex
) -> list[Finding]:
    body, within = with_slack(footprint)
    lines = [line for zone in zones for line in zone]
    parts = [p for line in lines for each in pieces(line) for p in each.parts(_STRIDE * body.metre)]
    shapes = [shape for part in parts for shape in body.driving(part)]
    hits = [
        *solids.hits(shapes, within).values(),
        *_standing(plan, [line[0][:2] for line in lines if not pieces(line)], footprint, solids),
    ]
    # A lane that is wholly inside something solid meets none of its lines.
    hits = hits or list(solids.buried([line[0][:2] for line in lines]).values())
    driving = [_collision(hit, footprint, solids) for hit in _apart(hits, body)]
    reach = 2 * body.vehicle.spin_radius * body.metre
    reported = shapely.STRtree([shapely.Point(hit.at) for hit in hits])
    blocked = {
        spin.at: spin.hit
        for spin in needed_spins(zones, body, solids, within)
        if spin.hit and not len(reported.query(shapely.Point(spin.hit.at), "dwithin", reach / 2))
    }
    turning = [_no_room(xy(at), hit, footprint, solids) for at, hit in blocked.items()]
    return [*listed(_each_line_first(driving)), *listed(turning)]


def _each_line_first(faults: Sequence[Finding]) -> list[Finding]:
    """Few are listed, and one long wall should not crowd out the rest."""
    firsts = {fault.handle: fault for fault in reversed(faults)}
    return sorted(faults, key=lambda fault: firsts[fault.handle] is not fault)


def with_slack(footprint: Footprint) -> tuple[Footprint, float]:
    """A body, and the distance from it within which nothing solid may lie."""
    short = footprint.vehicle.clearance - SLACK
    return dataclasses.replace(footprint, inset=max(0.0, -short)), max(0.0, short) * footprint.metre


def outdoors(plan: Plan, metre: float) -> list[Finding]:
    assert plan.floor is not None
    building = plan.floor.building.buffer(SLACK * metre, join_style="mitre")
    shapely.prepare(building)
    faults = []
    for line in plan.path:
        lane = shapely.LineString(line) if len(set(line)) > 1 else shapely.Point(line[0])
        if not building.covers(lane):
            outside = (lane - building).representative_point()
            at = outside.x, outside.y
            message = f"The lane at {place(at)} lies outside the building. Move it indoors."
            faults.append(Finding("lane-outdoors", message, "error", at))
    return listed(faults)


def _standing(
    plan: Plan, points: Sequence[Point], footprint: Footprint, solids: SolidIndex
) -> Iterator[Hit]:
    """A lane of one point has no direction: its station's holds, or else any that fits."""
    body, within = with_slack(footprint)
    for point in points:
        own = [s.heading for s in plan.stations if s.position == point and s.heading is not None]
        headings = own[:1] or [180 * index / _HEADINGS_TRIED for index in range(_HEADINGS_TRIED)]
        poses = [body.standing(complex(*point), math.radians(each)) for each in headings]
        hits = solids.hits(poses, within)
        if len(hits) == len(poses):
            yield max(hits.values(), key=lambda hit: hit.gap)


def _apart(hits: Sequence[Hit], body: Footprint) -> list[Hit]:
    """The worst hits first, without those that lie within a vehicle of a worse one."""
    hits = sorted(hits, key=lambda hit: hit.gap)
    tree = shapely.STRtree([shapely.Point(hit.at) for hit in hits])
    reach = 2 * body.vehicle.spin_radius * body.metre
    kept, covered = [], set()
    for index, hit in enumerate(hits):
        if index not in covered:
            kept.append(hit)
            covered.update(tree.query(tree.geometries[index], "dwithin", reach).tolist())
    return kept


def _collision(hit: Hit, footprint: Footprint, solids: SolidIndex) -> Finding:
    vehicle = footprint.vehicle
    subject = f"The vehicle, {number(vehicle.length)} by {number(vehicle.width)} m,"
    way_out = "Move the lane, or if that line is not solid, name its layer to --drive-over-layer."
    curve = solids.curve_at(hit)
    if curve and curve.layer.upper() in (FLOOR_LAYER, MASK_LAYER):
        way_out = "Move the lane, or if nothing stands there, correct the map or its mask."
    return _fault("lane-collides", subject, hit, hit.at, way_out, footprint, solids)


def _no_room(at: Point, hit: Hit, footprint: Footprint, solids: SolidIndex) -> Finding:
    subject = f"Turning on the spot at {place(at)}, the vehicle"
    way_out = "Move the corner to where there is more room, or round it."
    return _fault("no-room-to-turn", subject, hit, at, way_out, footprint, solids)


def _fault(
    code: str, subject: str, hit: Hit, at: Point, way_out: str, body: Footprint, solids: SolidIndex
) -> Finding:
    curve = solids.curve_at(hit)
    layer, handle = (curve.layer, curve.handle) if curve else (None, None)
    drawn = f" (layer '{layer}'{f', handle {handle}' if handle else ''})" if curve else ""
    deed = f"hits {hit.name} at {place(hit.at)}{drawn}"
    if hit.gap > 0:
        deed = (
            f"comes within {number(round(hit.gap / body.metre, 3))} m of {hit.name} at "
            f"{place(hit.at)}{drawn}, and has to keep {number(body.vehicle.clearance)} m"
        )
    return Finding(code, f"{subject} {deed}. {way_out}", "error", at, layer, handle)

"""Lanes on the floor as they are built and driven: their arcs, and the floor that they take."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.errors import Finding
from spdp_cad.lanes.area_taken import area_taken
from spdp_cad.lanes.check.collisions import SLACK, with_slack
from spdp_cad.lanes.check.course import Line, pieces, written_lines
from spdp_cad.lanes.check.footprint import Footprint
from spdp_cad.lanes.check.narrows import narrows, narrows_note
from spdp_cad.lanes.check.solids import SolidIndex
from spdp_cad.lanes.check.spins import needed_spins
from spdp_cad.lanes.check.standing import standing_doubts
from spdp_cad.model import Lane, Plan
from spdp_cad.stages import Context
from spdp_cad.text import place

_GRAIN = 0.001
"""Outlines are drawn to this many metres."""
_MITRE_LIMIT = 2.0


class DrivenAnalyser:
    """Gives lanes on the floor their arcs, swept area and aisle, and finds their narrows."""

    def analyse(self, plan: Plan, context: Context, /) -> Plan:
        if not plan.routes or plan.vehicle is None or plan.floor is None:
            return plan
        zones, footprint = written_lines(plan), Footprint.of(plan)
        lines, solids = (
            [line for zone in zones for line in zone],
            SolidIndex(plan, keep_outs_too=False),
        )
        lane = Lane(rounded=tuple(lines), narrows=narrows(lines, footprint, solids))
        if plan.settings.swept_area:
            lane = dataclasses.replace(lane, swept=_swept(plan, zones, footprint))
        if plan.settings.aisle_width:
            aisle = _aisle(plan, plan.settings.aisle_width.in_units(plan.units))
            _report_overlap(aisle.buffer(-SLACK * footprint.metre), solids, context)
            lane = dataclasses.replace(lane, aisle=aisle, area_taken=area_taken(plan, aisle))
        for finding in (
            *narrows_note(lane.narrows, footprint.metre),
            *standing_doubts(plan, footprint),
        ):
            context.report(finding)
        return dataclasses.replace(plan, lane=lane)


def _swept(plan: Plan, zones: Sequence[Sequence[Line]], body: Footprint) -> shapely.Geometry:
    lines = [line for zone in zones for line in zone]
    shapes = [shape for line in lines for piece in pieces(line) for shape in body.driving(piece)]
    checked, within = with_slack(body)
    for spin in needed_spins(zones, checked, SolidIndex(plan), within):
        shapes += body.spinning(spin.at, spin.heading, spin.angle)
    shapes += (body.at_station(station) for station in plan.stations if station.heading is not None)
    # Shapes that meet edge to edge would leave hairline cracks.
    grain = _GRAIN * body.metre
    whole = shapely.union_all(shapely.buffer(shapes, grain / 2, join_style="mitre"))
    return whole.simplify(grain)


def _aisle(plan: Plan, width: float) -> BaseGeometry:
    lines = shapely.MultiLineString(plan.path)
    aisle = lines.buffer(
        width / 2, cap_style="square", join_style="mitre", mitre_limit=_MITRE_LIMIT
    )
    return aisle.simplify(width * 1e-6)


def _report_overlap(aisle: BaseGeometry, solids: SolidIndex, context: Context) -> None:
    shapely.prepare(aisle)
    for hit in solids.hits([aisle], 0.0).values():
        message = (
            f"The aisle overlaps {hit.name} at {place(hit.at)}, and perhaps elsewhere. To keep the "
            "lanes that far away, raise --clearance."
        )
        context.report(Finding("aisle-obstructed", message, location=hit.at))

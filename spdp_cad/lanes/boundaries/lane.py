"""The guide path as it would be built: its corners rounded, and as wide as an aisle."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import shapely

from spdp_cad.errors import Finding
from spdp_cad.geometry.arcs import flattened, piece_length
from spdp_cad.lanes.area_taken import area_taken
from spdp_cad.lanes.boundaries.rounding import Obstructed, TightCorner, round_corners
from spdp_cad.lanes.rules.site import SiteRules, read_site
from spdp_cad.model import Lane, Plan, Point, Polyline
from spdp_cad.model.lane import Vertex
from spdp_cad.stages import Context
from spdp_cad.text import listing, number, place

_MITRE_LIMIT = 2.0
_CORNERS_NAMED = 5
# A lane that fits exactly is not obstructed.
_SNUG = 0.999


class LaneAnalyser:
    """Rounds the corners to --turn-radius, and lays an aisle of --aisle-width."""

    def analyse(self, plan: Plan, context: Context, /) -> Plan:
        settings = plan.settings
        wanted = settings.turn_radius or settings.aisle_width
        if plan.layout is None or not plan.routes or not wanted:
            return plan
        lane, site = Lane(), read_site(plan.layout, plan.drawing, settings)
        if settings.turn_radius:
            lane = _rounded(plan, site, settings.turn_radius.in_units(plan.units), context)
        if settings.aisle_width:
            lines = [flattened(line) for line in lane.rounded] or plan.path
            aisle = _aisle(lines, settings.aisle_width.in_units(plan.units))
            for what, shapes in _in_the_way(plan, site):
                _report_overlap(aisle, what, shapes, site, context)
            lane = dataclasses.replace(lane, aisle=aisle, area_taken=area_taken(plan, aisle))
        return dataclasses.replace(plan, lane=lane)


def _rounded(plan: Plan, site: SiteRules, radius: float, context: Context) -> Lane:
    obstructed = _obstructed(site)
    results = [round_corners(line, radius, obstructed) for line in plan.path]
    lines = tuple(result.vertices for result in results)
    tight = [corner for result in results for corner in result.tight]
    _report_tight(tight, radius, plan.units, context)
    _report_stations_left_aside(plan, lines, radius, context)
    return Lane(
        rounded=lines,
        rounded_length=math.fsum(
            piece_length(*piece) for line in lines for piece in pairwise(line)
        ),
        cuts=tuple(cut for result in results for cut in result.cuts),
    )


def arc_obstacles(site: SiteRules) -> tuple[shapely.STRtree, float]:
    """All that the site's rules keep the unrounded line clear of, and by how much."""
    obstacles = list(site.keep_outs)
    if site.vehicle_width:
        obstacles += shapely.get_parts(site.layout.walls).tolist()
        obstacles += (cell.drawn for cell in site.cells if cell.drawn)
    return shapely.STRtree(obstacles), _SNUG * (site.vehicle_width or 0.0) / 2


def _obstructed(site: SiteRules) -> Obstructed | None:
    tree, clearance = arc_obstacles(site)
    if not len(tree):
        return None

    def obstructed(cut: Polyline, bulge: float) -> bool:
        arc = flattened([(*cut[0], bulge), (*cut[-1], 0.0)])
        cut_off = shapely.make_valid(shapely.Polygon([*cut, *arc[::-1]]))
        near = tree.geometries[tree.query(cut_off, "dwithin", clearance)]
        return not shapely.dwithin(near, shapely.LineString(cut), clearance).all()

    return obstructed


def _report_tight(
    corners: list[TightCorner], radius: float, units: str | None, context: Context
) -> None:
    """One finding for each of the tightest corners, so that a report can show where they are."""
    corners.sort(key=lambda corner: (corner.widest_radius, corner.position))
    named, others = corners[:_CORNERS_NAMED], corners[_CORNERS_NAMED:]
    for corner in named:
        message = (
            f"The turn at {place(corner.position)} is too tight for a radius of "
            f"{_measure(radius, units)}, and is left as it is: there is room for "
            f"{_measure(corner.widest_radius, units)}. Lower --turn-radius, or ease that turn "
            "in CAD."
        )
        context.report(Finding("corner-too-tight", message, location=corner.position))
    if others:
        places = ", ".join(place(corner.position) for corner in others[:10])
        message = (
            f"{len(others)} more of the turns {'are' if others[1:] else 'is'} too tight, at "
            f"{places}{' and elsewhere' if others[10:] else ''}."
        )
        context.report(Finding("corner-too-tight", message, location=others[0].position))


def _report_stations_left_aside(
    plan: Plan, lines: Sequence[Sequence[Vertex]], radius: float, context: Context
) -> None:
    if not plan.stations:
        return
    centre_line = shapely.MultiLineString([flattened(line) for line in lines])
    distances = shapely.distance(centre_line, shapely.points([s.position for s in plan.stations]))
    aside = [s for s, far in zip(plan.stations, distances, strict=True) if far > radius / 100]
    if aside:
        message = (
            f"Rounding leaves {'stations' if aside[1:] else 'a station'} up to "
            f"{_measure(max(distances), plan.units)} beside the drawn line: "
            f"{listing(each.name for each in aside)}. Move the markers onto it in CAD."
        )
        context.report(Finding("station-beside-line", message, "info", aside[0].position))


def _in_the_way(plan: Plan, site: SiteRules) -> Iterator[tuple[str, Sequence[shapely.Geometry]]]:
    yield "a keep-out", site.keep_outs
    walls = [site.layout.walls, plan.floor.walls if plan.floor else None]
    yield "a wall", shapely.get_parts(shapely.get_parts(walls)).tolist()


def _report_overlap(
    aisle: shapely.Geometry,
    what: str,
    shapes: Sequence[shapely.Geometry],
    site: SiteRules,
    context: Context,
) -> None:
    inside, tree = shapely.buffer(aisle, -site.tolerance), shapely.STRtree(shapes)
    covered = shapely.union_all(tree.geometries[tree.query(inside, "intersects")]) & inside
    if not covered.is_empty:
        first, *more = shapely.get_parts(covered)
        x, y = first.representative_point().coords[0]
        others = " and elsewhere" if more else ""
        message = (
            f"The aisle overlaps {what} at {place((x, y))}{others}. Give the aisle's width as "
            "--vehicle-width too, so that the path keeps that far away."
        )
        context.report(Finding("aisle-obstructed", message, location=(x, y)))


def _measure(length: float, units: str | None) -> str:
    return f"{number(length)} {units}" if units else number(length)


def _aisle(lines: Sequence[Polyline], width: float) -> shapely.Geometry:
    parts = [_strip(line, width) for line in lines]
    # Where branches or zones meet end to end, their flat ends would leave a notch.
    arms: dict[Point, list[Point]] = {}
    for line in lines:
        if line[0] != line[-1]:
            arms.setdefault(line[0], []).append(line[1])
            arms.setdefault(line[-1], []).append(line[-2])
    for junction, ends in arms.items():
        parts += (_strip((a, junction, b), width) for a, b in combinations(ends, 2))
    return shapely.union_all(parts).simplify(width * 1e-6)


def _strip(line: Polyline, width: float) -> shapely.Geometry:
    if len(set(line)) == 1:
        return shapely.Point(line[0]).buffer(width / 2, cap_style="square")
    return shapely.LineString(line).buffer(
        width / 2, cap_style="flat", join_style="mitre", mitre_limit=_MITRE_LIMIT
    )

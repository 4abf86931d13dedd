"""The arcs of a drawn path, which tracing sees only as the corners that they round."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Sequence

import shapely

from spdp_cad.errors import Finding
from spdp_cad.geometry.arcs import flattened
from spdp_cad.lanes.boundaries.lane import arc_obstacles
from spdp_cad.lanes.rules.site import SiteRules
from spdp_cad.model.drawing import DrawnArc
from spdp_cad.text import number, place


def obstructed_arcs(arcs: Sequence[DrawnArc], site: SiteRules) -> Iterator[Finding]:
    """An arc keeps clear of all that the corner which it rounds keeps clear of."""
    tree, clearance = arc_obstacles(site)
    for arc in (arc for arc in arcs if len(arc.cut) > 2):
        line, corner = _line(arc), shapely.LineString(arc.cut)
        near = tree.geometries[tree.query(line, "dwithin", clearance)]
        hits = near[~shapely.dwithin(near, corner, clearance)]
        if len(hits):
            hit = min(hits, key=line.distance)
            x, y = shapely.shortest_line(line, hit).coords[0]
            message = (
                f"The arc of radius {number(arc.radius)} round the corner {place(arc.cut[1])} "
                f"{_deed(hit, site)} at {place((x, y))}. Draw it with a smaller radius."
            )
            yield Finding("rule-broken", message, "error", (x, y))


def with_radius_hint(fault: Finding, arcs: Sequence[DrawnArc]) -> Finding:
    """A path may leave the boundaries only since its arc is wider than --turn-radius allows."""
    if fault.code != "path-off-boundary" or fault.location is None:
        return fault
    at = shapely.Point(fault.location)
    for arc in arcs:
        if len(arc.cut) == 2 and _line(arc).distance(at) < arc.radius / 20:
            hint = f"Or, if that arc rounds a corner, allow it with --turn-radius {arc.radius:.6g}."
            return dataclasses.replace(fault, message=f"{fault.message} {hint}")
    return fault


def _line(arc: DrawnArc) -> shapely.LineString:
    return shapely.LineString(flattened([(*arc.cut[0], arc.bulge), (*arc.cut[-1], 0.0)]))


def _deed(hit: shapely.Geometry, site: SiteRules) -> str:
    thing = next((f"'{cell.name}'" for cell in site.cells if cell.drawn is hit), "a wall")
    if any(shape is hit for shape in site.keep_outs):
        thing = "a shape of --keep-out-layer"
    if site.vehicle_width:
        return f"brings a vehicle {number(site.vehicle_width)} wide against {thing}"
    return f"touches {thing}"

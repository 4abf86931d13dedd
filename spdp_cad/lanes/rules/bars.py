"""The rules that bar edges: keep-outs, the vehicle's width and the outer wall."""

from __future__ import annotations

import dataclasses
import math

import shapely

from spdp_cad.errors import Finding
from spdp_cad.lanes.rules.site import SiteRules
from spdp_cad.lanes.rules.working_graph import WorkingGraph, lines_of
from spdp_cad.model import Edge
from spdp_cad.stages import Context
from spdp_cad.text import number
from spdp_cad.units import METRES_PER_UNIT

_NARROWEST_VEHICLE_METRES = 0.05


def with_bars(graph: WorkingGraph, site: SiteRules, context: Context) -> WorkingGraph:
    """Keep-outs narrow the edges beside them, and each edge that breaks a rule is set aside."""
    allowed, barred = [], []
    for edge, distance in zip(graph.edges, _to_keep_outs(graph, site), strict=True):
        touches = distance <= site.tolerance
        if 2 * distance < (math.inf if edge.clear_width is None else edge.clear_width):
            edge = dataclasses.replace(edge, clear_width=0.0 if touches else 2 * distance)
        flag = "--keep-out-layer" if touches else _other_bar(edge, site)
        if flag is None:
            allowed.append(edge)
        else:
            barred.append((edge, flag))
    _doubt_width(allowed + [edge for edge, _ in barred], site, context)
    return WorkingGraph(graph.nodes, allowed, barred)


def _to_keep_outs(graph: WorkingGraph, site: SiteRules) -> list[float]:
    if not site.keep_outs or not graph.edges:
        return [math.inf] * len(graph.edges)
    _, distances = shapely.STRtree(site.keep_outs).query_nearest(
        lines_of(graph.edges), return_distance=True, all_matches=False
    )
    return [float(distance) for distance in distances]


def _other_bar(edge: Edge, site: SiteRules) -> str | None:
    if site.settings.no_perimeter and edge.perimeter:
        return "--no-perimeter"
    if site.vehicle_width is None or edge.clear_width is None:
        return None
    return None if site.at_least(edge.clear_width, site.vehicle_width) else "--vehicle-width"


def _doubt_width(edges: list[Edge], site: SiteRules, context: Context) -> None:
    width, units = site.vehicle_width, site.layout.units
    if width is None:
        return
    if all(edge.clear_width is None for edge in edges):
        message = (
            "--vehicle-width bars nothing here: the departments meet with no aisle or wall "
            "between them, so any boundary may become an aisle. Name the walls with --wall-layer, "
            "or obstacles with --keep-out-layer."
        )
        context.report(Finding("vehicle-width-unused", message))
    elif units is not None and width * METRES_PER_UNIT[units] < _NARROWEST_VEHICLE_METRES:
        message = (
            f"The vehicle is only {number(width)} {units} wide. A bare number is in drawing "
            "units; give --vehicle-width with its unit, such as 1.2m."
        )
        context.report(Finding("vehicle-width-tiny", message))

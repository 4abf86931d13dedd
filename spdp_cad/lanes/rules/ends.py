"""--start and --end: the nodes at which the path may end."""

from __future__ import annotations

import math

import shapely

from spdp_cad.errors import Finding, InputError
from spdp_cad.lanes.rules.site import SiteRules
from spdp_cad.lanes.rules.working_graph import WorkingGraph, lines_of, nearest_point, node_near
from spdp_cad.model import Point
from spdp_cad.stages import Context
from spdp_cad.text import number, place


def node_at(
    point: Point, flag: str, graph: WorkingGraph, site: SiteRules, context: Context
) -> frozenset[int]:
    """The usable point nearest to the given one, made a node if it lies within an edge."""
    _refuse_far(point, flag, site)
    distances = shapely.distance(lines_of(graph.edges), shapely.Point(point)).tolist()
    nearest = min(distances, default=math.inf)
    if nearest > site.tolerance:
        _refuse_barred(point, flag, graph, site)
    if not distances:
        return frozenset()
    index = distances.index(nearest)
    edge = graph.edges[index]
    node = node_near(edge, nearest_point(edge.points, point), site.tolerance)
    if node is None:
        node = graph.cut(index, point)
    if nearest > site.tolerance:
        message = (
            f"{flag} {place(point)} lies on no usable boundary. The nearest point that does is "
            f"taken: {place(graph.nodes[node])}, {number(nearest)} away."
        )
        context.report(Finding("end-moved", message, location=graph.nodes[node]))
    return frozenset({node})


def _refuse_far(point: Point, flag: str, site: SiteRules) -> None:
    cells = [cell.polygon for cell in site.cells]
    if shapely.distance(cells, shapely.Point(point)).min() > site.typical_side:
        x1, y1, x2, y2 = shapely.total_bounds(cells)
        raise InputError(
            "end-outside",
            f"{flag} {place(point)} lies far outside the layout, which reaches from "
            f"{place((x1, y1))} to {place((x2, y2))}. Give the point in drawing units.",
            location=point,
        )


def _refuse_barred(point: Point, flag: str, graph: WorkingGraph, site: SiteRules) -> None:
    for edge, rule in graph.barred:
        if shapely.dwithin(shapely.LineString(edge.points), shapely.Point(point), site.tolerance):
            raise InputError(
                "contradictory-rules",
                f"{flag} {place(point)} lies on an edge that {rule} bars. Move the point, or "
                "ease that rule.",
                location=point,
            )

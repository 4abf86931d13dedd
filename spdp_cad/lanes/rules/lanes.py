"""--existing-layer: lanes that are built cost less, or have to be kept."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator, Sequence

from spdp_cad.errors import Finding, InputError
from spdp_cad.lanes.rules.marks import line_of
from spdp_cad.lanes.rules.overlap import gaps, length_of, merged, overlaps, point_along
from spdp_cad.lanes.rules.site import FARTHEST_LANE, SiteRules
from spdp_cad.lanes.rules.working_graph import WorkingGraph
from spdp_cad.model import Curve, Demand, Edge, Polyline
from spdp_cad.stages import Context
from spdp_cad.text import number, place


def price_built_lanes(graph: WorkingGraph, site: SiteRules, context: Context) -> list[Demand]:
    """Lower the cost of the edges that are built. Gives a demand for each that must be kept."""
    if not site.lanes:
        return []
    edges = graph.edges + [edge for edge, _ in graph.barred]
    reaches = _reaches(edges, site)
    _check_on_boundaries(edges, reaches, site, context)
    built = _built_lengths(edges, reaches, graph.cuts, site)
    kept = []
    for index, edge in enumerate(graph.edges):
        if built[index]:
            cost = edge.length - built[index] * (1 - site.settings.existing_cost)
            graph.edges[index] = dataclasses.replace(edge, cost=max(cost, 0.0))
            kept.append(Demand(_name(edge), frozenset({index}), department=False))
    if not site.settings.keep_existing:
        return []
    for (edge, rule), length in zip(graph.barred, built[len(graph.edges) :], strict=True):
        if length:
            raise InputError(
                "contradictory-rules",
                f"--keep-existing keeps {_name(edge)}, which {rule} bars. Drop one of the two, or "
                "take that lane off its layer.",
                location=point_along(edge.points, edge.length / 2),
            )
    return kept


def farthest_lane(site: SiteRules) -> float:
    """How far from its edge any built lane may lie."""
    has_aisles = any(cell.drawn is not None for cell in site.cells)
    return max(site.tolerance, FARTHEST_LANE * site.typical_side if has_aisles else 0.0)


def _reaches(edges: Sequence[Edge], site: SiteRules) -> list[float]:
    """How far from each edge a lane may lie: anywhere in its aisle, or else right on it."""
    grown = {cell.name for cell in site.cells if cell.drawn is not None}
    halves = (
        (edge.clear_width or 0.0) / 2 if grown.intersection(edge.departments) else 0.0
        for edge in edges
    )
    farthest = farthest_lane(site)
    return [max(site.tolerance, min(half, farthest)) for half in halves]


def _built_lengths(
    edges: Sequence[Edge], reaches: Sequence[float], cuts: set[int], site: SiteRules
) -> list[float]:
    lanes = [line_of(curve) for curve in site.lanes]
    beside = overlaps([edge.points for edge in edges], lanes, reaches)
    lengths = []
    for edge, reach, spans in zip(edges, reaches, beside, strict=True):
        # A lane off the aisle's middle turns a little before a corner, or a little after it.
        slack = min(reach, edge.length / 3)
        first, last = (site.tolerance if node in cuts else reach for node in (edge.u, edge.v))
        if gaps(spans, edge.length, slack):
            stretches = (
                end - start
                for start, end in merged(spans, slack)
                if end > first and start < edge.length - last
            )
            lengths.append(math.fsum(stretches))
        else:
            lengths.append(edge.length)
    return lengths


def _check_on_boundaries(
    edges: Sequence[Edge], reaches: Sequence[float], site: SiteRules, context: Context
) -> None:
    lines = [(curve, line) for curve in site.lanes for line in straights(curve)]
    beside = overlaps([line for _, line in lines], [e.points for e in edges], 0.0, reaches)
    strays = [
        (end - start, point_along(line, (start + end) / 2), curve)
        for (curve, line), spans in zip(lines, beside, strict=True)
        for start, end in gaps(spans, length_of(line), 2 * max(reaches, default=0.0))
    ]
    if not strays:
        return
    _, point, curve = max(strays, key=lambda stray: stray[0])
    total = number(math.fsum(length for length, _, _ in strays))
    cause = (
        f"A length of {total} of the lanes on '{curve.layer}' follows no boundary between "
        f"departments, most of all at {place(point)}"
    )
    way_out = "Draw built lanes as centre lines along the boundaries, or raise --tolerance."
    if site.settings.keep_existing:
        raise InputError(
            "lane-astray",
            f"{cause}, so --keep-existing cannot keep it. {way_out}",
            location=point,
            layer=curve.layer,
            handle=curve.handle,
        )
    message = f"{cause}, and saves nothing. {way_out}"
    context.report(Finding("lane-astray", message, "warning", point, curve.layer, curve.handle))


def straights(curve: Curve) -> Iterator[Polyline]:
    """A lane without its bends, which cut the corners of the boundaries."""
    line, start = line_of(curve), 0
    for first, last in sorted(curve.arcs):
        yield line[start : first + 1]
        start = last
    yield line[start:]


def _name(edge: Edge) -> str:
    return f"the built lane from {place(edge.points[0])} to {place(edge.points[-1])}"

"""The findings that say how a drawing was read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np
import shapely

from spdp_cad.errors import Finding
from spdp_cad.layout.extract.candidate import Candidate
from spdp_cad.layout.extract.rings import is_outline
from spdp_cad.layout.extract.roll_call import roll_call
from spdp_cad.layout.extract.scoring import WAYS, Rated
from spdp_cad.layout.extract.shapes import (
    FROM_LINES,
    Shape,
    as_array,
    matched,
    point_of,
    polygons_of,
    room_side,
)
from spdp_cad.layout.extract.sheet import Sheet
from spdp_cad.layout.extract.vocabulary import layer_role
from spdp_cad.model import Label
from spdp_cad.stages import Context
from spdp_cad.text import listing, number, place

_ABOUT_EQUAL, _VARIANT = 0.9, 0.7
_MOST_PLACES = 5


def report_reading(
    sheet: Sheet,
    ranking: Sequence[Rated],
    shapes: Sequence[Shape],
    titles: Sequence[Sequence[Label]],
    context: Context,
) -> None:
    candidate = ranking[0].candidate
    if not (sheet.given_layers or set(candidate.layers) == sheet.given_walls):
        message = (
            f"The departments were taken to be {_described(candidate, len(shapes))}. "
            "If that is wrong, name their layers with --layer or --wall-layer."
        )
        context.report(Finding("layers-chosen", message, "info"))
    _report_rival(ranking, context)
    if not sheet.given_layers:
        _report_outliers([shape for shape in candidate.outliers if shape in shapes], context)
    if len(candidate.plans) > 1:
        chosen = context.settings.plan
        message = (
            f"The drawing holds {len(candidate.plans)} plans side by side, and plan {chosen or 1} "
            f"was read. {plan_list(candidate)} Choose with --plan N, or read several as one with "
            "--window."
        )
        context.report(Finding("several-plans", message, "info" if chosen else "warning"))
    reasons = Counter(reason for _, reason in candidate.dropped)
    for layer in candidate.layers:
        reasons += sheet.skipped.get(layer, Counter())
    if reasons:
        counted = "; ".join(f"{reason} ({count})" for reason, count in reasons.most_common())
        message = f"Some shapes are no departments: {counted}. `inspect --export` pictures them."
        context.report(Finding("shapes-dropped", message, "info"))
    for finding in candidate.found.findings:
        context.report(finding)
    _report_repairs(shapes, context)
    for finding in roll_call(sheet.labels, candidate, shapes, titles):
        context.report(finding)
    if len(shapes) == 1:
        message = (
            "Only one department was found. If there are more, name their layers with --layer or "
            "--wall-layer, or close wider gates with --door-width."
        )
        context.report(Finding("single-department", message))
    taken = [shape for plan in candidate.plans for shape in plan]
    report_blind_spots(sheet, candidate.layers, taken, context, outlines=candidate.way != "walls")


def plan_list(candidate: Candidate) -> str:
    sentences = []
    for count, plan in enumerate(candidate.plans[:8], 1):
        bounds = shapely.total_bounds(polygons_of(plan))
        corners = f"{place(point_of(bounds[:2]))} to {place(point_of(bounds[2:]))}"
        sentences.append(f"Plan {count} has {len(plan)} departments, from {corners}.")
    return " ".join(sentences)


def _described(candidate: Candidate, count: int) -> str:
    layers = "layers" if len(candidate.layers) > 1 else "layer"
    return f"the {WAYS[candidate.way]} ({count}) on the {layers} {listing(candidate.layers, 5)}"


def _report_rival(ranking: Sequence[Rated], context: Context) -> None:
    best = ranking[0]
    for rival in ranking[1:]:
        mine, theirs = set(best.candidate.layers), set(rival.candidate.layers)
        # Aisles lower a score, so a variant of the plan on other room layers may lag further.
        variant = mine.isdisjoint(theirs) and rival.candidate.way == best.candidate.way
        variant &= all(layer_role(name) == "room" for name in theirs)
        if rival.score < (_VARIANT if variant else _ABOUT_EQUAL) * best.score:
            continue
        # Fewer layers, or the same outlines read again as lines, are no other opinion.
        redrawn = mine <= theirs and best.candidate.way not in FROM_LINES
        part = theirs < mine or (redrawn and rival.candidate.way == "walls")
        ours, other = best.candidate.shapes, rival.candidate
        alike = matched(ours, other.shapes) >= 0.85 * max(len(ours), len(other.shapes))
        if not part and not alike:
            message = (
                f"Another reading is about as good: {_described(other, len(other.shapes))}. "
                "Check the picture, and choose with --layer and --extractor."
            )
            context.report(Finding("reading-ambiguous", message))
            return


def _report_outliers(outliers: Sequence[Shape], context: Context) -> None:
    if outliers:
        inner = shapely.point_on_surface(polygons_of(outliers))
        middles = list(map(point_of, shapely.get_coordinates(inner)))
        message = (
            "Shapes that stand apart from the plan were taken as departments, at "
            f"{_places(middles)}. If they are a legend or another plan, leave them out with "
            "--window."
        )
        first = outliers[0]
        context.report(
            Finding("reading-ambiguous", message, "warning", middles[0], first.layer, first.handle)
        )


def _report_repairs(shapes: Sequence[Shape], context: Context) -> None:
    if closed := [(shape, shape.closed_at) for shape in shapes if shape.closed_at]:
        shape, location = closed[0]
        places = _places([at for _, at in closed])
        message = f"Outlines whose ends all but meet were closed at {places}."
        context.report(
            Finding("outline-closed", message, "info", location, shape.layer, shape.handle)
        )
    if crossed := [(shape, shape.crossed_at) for shape in shapes if shape.crossed_at]:
        shape, location = crossed[0]
        message = (
            f"Outlines cross themselves at {_places([at for _, at in crossed])}. Each large loop "
            "was taken as a department. Redraw them if that is wrong."
        )
        context.report(
            Finding("outline-crossed", message, "warning", location, shape.layer, shape.handle)
        )


def _places(points: Sequence[tuple[float, float]]) -> str:
    distinct = list(dict.fromkeys(points))
    more = len(distinct) - _MOST_PLACES
    return ", ".join(map(place, distinct[:_MOST_PLACES])) + (f" and {more} more" * (more > 0))


def report_blind_spots(
    sheet: Sheet,
    layers: Collection[str],
    taken: Sequence[Shape],
    context: Context,
    *,
    outlines: bool = True,
) -> None:
    """What may be a department on these layers, and yet could not be read."""
    unreadable = [x for x in sheet.drawing.layers if x.unreadable and x.name in layers]
    if unreadable:
        message = (
            f"{sum(layer.unreadable for layer in unreadable)} proxy or AEC entities on "
            f"{listing(layer.name for layer in unreadable)} cannot be read, and look like free "
            "floor. Explode them in CAD (EXPORTTOAUTOCAD), and save again."
        )
        context.report(Finding("proxy-entities", message, layer=unreadable[0].name))
    if outlines and sheet.curves:
        _report_open_outlines(sheet, layers, taken, context)


def _report_open_outlines(
    sheet: Sheet, layers: Collection[str], taken: Sequence[Shape], context: Context
) -> None:
    curves = sheet.on(layers)
    curves = curves[
        ~is_outline(sheet, curves) & (sheet.count[curves] > 3) & (sheet.gap[curves] > 0)
    ]
    curves = curves[sheet.gap[curves] <= 2.5 * np.sqrt(sheet.area[curves])]
    if context.settings.window and len(curves):
        boxes = shapely.box(*sheet.bounds[curves].T)
        curves = curves[shapely.intersects(boxes, shapely.box(*context.settings.window))]
    if taken and len(curves):
        polygons = as_array(polygons_of(taken))
        curves = curves[sheet.area[curves] > 0.03 * room_side(polygons) ** 2]
        middles = shapely.point_on_surface(shapely.make_valid(sheet.polygons(curves)))
        curves = np.delete(curves, shapely.STRtree(polygons).query(middles, "within")[0])
    if not len(curves):
        return
    curves = curves[np.argsort(-sheet.area[curves], kind="stable")]
    ends = [sheet.curves[index].points[-1] for index in curves]
    first = sheet.curves[curves[0]]
    message = (
        f"An outline on '{first.layer}' is no department, because it has a gap of "
        f"{number(float(sheet.gap[curves[0]]))} from {place(ends[0])} to {place(first.points[0])}."
        + (f" Others are open at {_places(ends[1:])}." if ends[1:] else "")
        + " Close it in CAD (PEDIT, Close)."
    )
    context.report(Finding("outline-open", message, "warning", ends[0], first.layer, first.handle))

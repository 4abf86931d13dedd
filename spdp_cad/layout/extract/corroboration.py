"""What one reading of a drawing says about another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from spdp_cad.layout.extract.nesting import FRAME
from spdp_cad.layout.extract.scoring import Rated, hint
from spdp_cad.layout.extract.shapes import FROM_LINES, Shape, as_array, hull, matched, polygons_of
from spdp_cad.layout.extract.sheet import Sheet

_CLEAR_LEAD = 1.2
_LOOSEST = 12
"""A frame has at most this many times the area of the plan in it."""


def discount_frames(ranking: Sequence[Rated]) -> Iterator[Rated]:
    """Alone on their layer, frames pass for departments. With the other layers they do not."""
    frames = {
        shape.polygon
        for rated in ranking
        for shape, reason in rated.candidate.dropped
        if reason == FRAME
    }
    plans = [hull(as_array(polygons_of(x.candidate.shapes))) for x in ranking if _is_plan(x)]
    for rated in ranking:
        shapes = rated.candidate.shapes
        rest = [shape for shape in shapes if shape.polygon not in frames]
        inner = [x for x in rest if not any(_surrounds(x, plan) for plan in plans)]
        if _area(inner) < 0.15 * _area(rest):
            rest = inner
        if len(rest) < len(shapes):
            reasons = (*rated.reasons, "some are frames around other layers' shapes")
            share = max(_area(rest) / _area(shapes), 0.1)
            yield replace(rated, score=rated.score * share, reasons=reasons)


def prefer_drawn(sheet: Sheet, ranking: Sequence[Rated]) -> Iterator[Rated]:
    """Shapes that sit in the rooms between the walls were drawn to say which rooms count."""
    if not ranking or ranking[0].candidate.way not in FROM_LINES:
        return
    inferred = ranking[0].candidate
    rooms = [shape for plan in inferred.plans for shape in plan]
    for rated in ranking:
        drawn = rated.candidate
        if drawn.way in FROM_LINES or hint(sheet, drawn.way, drawn.layers) < 0.9:
            continue
        # Shapes that are among the lines match themselves, which proves less.
        least = 0.25 if set(drawn.layers).isdisjoint(inferred.layers) else 0.6
        enough = len(drawn.shapes) > 2 and _area(drawn.shapes) > least * _area(inferred.shapes)
        if enough and matched(drawn.shapes, rooms) >= 0.5 * len(drawn.shapes):
            reasons = (*rated.reasons, "they match the rooms between the walls")
            yield replace(rated, score=_CLEAR_LEAD * ranking[0].score, reasons=reasons)
            return


def _is_plan(rated: Rated) -> bool:
    """Whether its shapes lie side by side and fill their floor, as machines do not."""
    areas = [shape.polygon.area for shape in rated.candidate.shapes]
    return rated.cover > 0.55 and max(areas) < 0.8 * sum(areas)


def _surrounds(shape: Shape, plan: BaseGeometry) -> bool:
    outline = shape.polygon
    if not 0.99 * plan.area < outline.area < _LOOSEST * plan.area:
        return False
    return bool(outline.intersection(plan).area > 0.99 * plan.area)


def _area(shapes: Sequence[Shape]) -> float:
    return sum(shape.polygon.area for shape in shapes)

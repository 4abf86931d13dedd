"""What one reading of a drawing says about another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from spdp_cad.layout.extract.nesting import FRAME
from spdp_cad.layout.extract.scoring import Rated, hint
from spdp_cad.layout.extract.shapes import FROM_LINES, Shape, matched
from spdp_cad.layout.extract.sheet import Sheet

_CLEAR_LEAD = 1.2


def discount_frames(ranking: Sequence[Rated]) -> Iterator[Rated]:
    """Alone on their layer, frames pass for departments. With the other layers they do not."""
    frames = {
        shape.polygon
        for rated in ranking
        for shape, reason in rated.candidate.dropped
        if reason == FRAME
    }
    for rated in ranking if frames else ():
        shapes = rated.candidate.shapes
        rest = [shape for shape in shapes if shape.polygon not in frames]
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


def _area(shapes: Sequence[Shape]) -> float:
    return sum(shape.polygon.area for shape in shapes)

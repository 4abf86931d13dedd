"""The plan on one page, as SVG, PNG or PDF."""

from __future__ import annotations

import math

from spdp_cad.errors import Finding
from spdp_cad.export.graphics import Page, TextMark, page_bytes
from spdp_cad.export.scene import (
    Detail,
    PageFrame,
    hidden_at_first,
    legend_order,
    plan_bounds,
    plan_layers,
    typical_side,
)
from spdp_cad.export.scene.legend import Column
from spdp_cad.export.scene.notes import LEGIBLE
from spdp_cad.export.wording import counted, explanation, headline, source_name, verdict
from spdp_cad.model import Plan
from spdp_cad.stages import Needs

PAGE_MARGIN = 28.0
DETAIL = Detail(finest=0.15, most_points=60_000, smallest_text=LEGIBLE)

_NARROWEST, _USUAL, _WIDEST = 700.0, 1100.0, 3200.0
_SMALLEST_TYPICAL_ROOM = 62.0
_NAME_SIZE = 14.0
_MOST_CAUTIONS = 4


class _PictureWriter:
    needs: Needs = "layout"
    _ending: str

    def write(self, plan: Plan, /) -> bytes:
        return page_bytes(plan_page(plan), self._ending)


class _PrintWriter(_PictureWriter):
    """These formats hold the letters' shapes, so they need this computer's fonts."""

    def remarks(self, plan: Plan, /) -> list[Finding]:
        from spdp_cad.export.graphics.fonts import font_advice, without_font

        texts = [source_name(plan), *(each.name for each in plan.departments)]
        texts += (station.name for station in plan.stations)
        texts += (label.text for label in (plan.drawing.labels if plan.drawing else ()))
        # Laying out the page tells which texts are shown, but it is slow.
        if not without_font("".join(texts)):
            return []
        shown = (mark.lines for mark in plan_page(plan).marks if isinstance(mark, TextMark))
        lacking = without_font("".join(line for lines in shown for line in lines))
        message = (
            f"No installed font has {counted(len(lacking), 'character')} of the drawing, which PNG "
            f"and PDF show as boxes. Install {font_advice(lacking)}, or export .svg or .html."
        )
        return [Finding("font-missing", message)] if lacking else []


class SvgWriter(_PictureWriter):
    """A picture of the plan, for the web and for notebooks."""

    _ending = "svg"


class PngWriter(_PrintWriter):
    """A picture of the plan in pixels."""

    _ending = "png"


class PdfWriter(_PrintWriter):
    """A picture of the plan, for printing."""

    _ending = "pdf"


def plan_page(plan: Plan) -> Page:
    frame = _frame(plan)
    hidden = hidden_at_first(plan)
    layers = [
        layer for layer in plan_layers(plan, frame, DETAIL, _NAME_SIZE) if layer.name not in hidden
    ]

    column = Column(max(frame.width, _NARROWEST))
    column.heading(headline(plan))
    column.paragraph(" · ".join(filter(None, (source_name(plan), verdict(plan)))))
    for caution in _cautions(plan):
        column.paragraph(caution)
    column.skip(10)
    marks = [mark for layer in layers for mark in layer.marks]
    column.add(marks, frame.height + 10, left=(column.width - frame.width) / 2)
    column.legend([key for layer in legend_order(layers) for key in layer.keys], frame, plan.units)
    return page_of(column, headline(plan))


def _cautions(plan: Plan) -> list[str]:
    """Why there is no path, or else the warnings that have no place to be marked at."""
    cautions = [finding.message for finding in explanation(plan)] or [
        f"Warning: {finding.message}"
        for finding in plan.findings
        if finding.severity == "warning" and finding.location is None
    ]
    if more := len(cautions[_MOST_CAUTIONS:]):
        cautions[_MOST_CAUTIONS:] = [f"And {more:,} more, which the report (.html) lists."]
    return cautions


def _frame(plan: Plan) -> PageFrame:
    """Of the usual size, or as much larger as it takes to keep the names legible."""
    bounds = plan_bounds(plan) or (0, 0, 1, 1)
    side = typical_side(plan, PageFrame.around(bounds, _USUAL, 0.85 * _USUAL))
    width = min(_WIDEST, _USUAL * max(1.0, _SMALLEST_TYPICAL_ROOM / side))
    return PageFrame.around(bounds, width, 0.85 * width)


def page_of(column: Column, title: str) -> Page:
    marks = [mark.moved(PAGE_MARGIN, PAGE_MARGIN) for mark in column.marks]
    width, height = (math.ceil(side + 2 * PAGE_MARGIN) for side in (column.width, column.height))
    return Page(width, height, marks, title)

"""Designs side by side, and what a longer path saves in travel."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from spdp_cad.export import palette
from spdp_cad.export.graphics import LineMark, Mark, Style, TextMark, dots, page_bytes
from spdp_cad.export.picture import DETAIL, page_of
from spdp_cad.export.plot import AXIS_ROOM, ROOM_BELOW, Axes, ticks
from spdp_cad.export.scene import Key, PageFrame, hidden_at_first, plan_bounds, plan_layers
from spdp_cad.export.scene.legend import Column
from spdp_cad.export.simulation_facts import design_figures
from spdp_cad.export.wording import STATUS_WORDS, figure, length_text, source_name, spoken_unit
from spdp_cad.model import Plan, Point

_PANEL, _GUTTER = 470.0, 24.0
_NAME_SIZE = 10.0
_PLOT_WIDTH, _PLOT_HEIGHT = 760.0, 300.0
_ABREAST = 3
_TITLE = "Forms of guide path compared"


def comparison_picture(shapes: Mapping[str, Plan], trade_off: Sequence[Plan], ending: str) -> bytes:
    """One page as 'svg', 'png' or 'pdf'. The plans are all of one layout."""
    first = next(iter(shapes.values()))
    frame = PageFrame.around(plan_bounds(first) or (0, 0, 1, 1), _PANEL, 1.4 * _PANEL)
    column = Column(max(_ABREAST * (_PANEL + _GUTTER) - _GUTTER, _PLOT_WIDTH + AXIS_ROOM))
    column.heading(_TITLE)
    column.paragraph(source_name(first))
    column.skip(12)
    panels = [_panel(name, plan, frame) for name, plan in shapes.items()]
    for first_in_row in range(0, len(panels), _ABREAST):
        row = [panel for panel, _ in panels[first_in_row : first_in_row + _ABREAST]]
        for place, panel in enumerate(row):
            column.add(panel.marks, 0, left=place * (_PANEL + _GUTTER))
        column.skip(max(panel.height for panel in row) + 10)
    column.legend([key for _, keys in panels for key in keys], frame, first.units)
    if plans := [plan for plan in trade_off if plan.routes and plan.travel is not None]:
        column.skip(34)
        column.heading("Length against travel", 17)
        column.paragraph("One plan for each travel weight W. A hollow point is not proven best.")
        column.skip(16)
        column.add(_plot(plans), _PLOT_HEIGHT + ROOM_BELOW, left=AXIS_ROOM)
    return page_bytes(page_of(column, _TITLE), ending.lower().lstrip("."))


def _panel(name: str, plan: Plan, frame: PageFrame) -> tuple[Column, list[Key]]:
    panel = Column(_PANEL)
    length = "none" if plan.length is None else length_text(plan.length, plan.units)
    panel.heading(f"{name.capitalize()}: {length}", 17)
    facts = [STATUS_WORDS[plan.status]]
    if plan.travel is not None:
        facts.append(f"{length_text(plan.travel, plan.units)} of loaded travel an hour")
    panel.paragraph(" · ".join(facts), most_lines=1)
    if figures := design_figures(plan):
        panel.paragraph(" · ".join(f"{name} {value}" for name, value in figures.items()))
    # Each plan's traffic has a scale of its own, so side by side the bands would mislead.
    hidden = {*hidden_at_first(plan), "Traffic", "Blocking", "Bays"}
    layers = [one for one in plan_layers(plan, frame, DETAIL, _NAME_SIZE) if one.name not in hidden]
    panel.add([mark for layer in layers for mark in layer.marks], frame.height)
    keys = [key for layer in layers if layer.name != "Guide path" for key in layer.keys]
    return panel, keys


def _plot(plans: Sequence[Plan]) -> list[Mark]:
    unit, factor = spoken_unit(plans[0].units)
    values = [((plan.length or 0.0) * factor, (plan.travel or 0.0) * factor) for plan in plans]
    axes = Axes(_PLOT_WIDTH, _PLOT_HEIGHT, *map(ticks, zip(*values, strict=True)))
    at = axes.at
    # Weights that give the same plan share a point, and one label.
    weights: dict[Point, list[float]] = {}
    for plan, value in zip(plans, values, strict=True):
        weights.setdefault(at(*value), []).append(plan.settings.travel_weight)
    proven = {at(*v) for plan, v in zip(plans, values, strict=True) if plan.status == "optimal"}
    marks = axes.marks(f"Length ({unit})", f"Loaded travel an hour ({unit})")
    if len(weights) > 1:
        marks.append(LineMark([sorted(weights)], Style(palette.BLUE, 2)))
    marks.append(dots(weights, Style(palette.BLUE, 11)))
    if weights.keys() - proven:
        marks.append(dots(sorted(weights.keys() - proven), Style(palette.WHITE, 7)))
    return [*marks, *_weight_labels(weights)]


def _weight_labels(weights: Mapping[Point, list[float]]) -> list[TextMark]:
    labels: list[TextMark] = []
    for (x, y), own in sorted(weights.items(), reverse=True):
        span = " to ".join(dict.fromkeys(map(figure, (min(own), max(own)))))
        y -= 13
        while any(abs(x + 8 - t.position[0]) < 110 and abs(y - t.position[1]) < 14 for t in labels):
            y -= 4
        labels.append(TextMark((f"W = {span}",), (x + 8, y), 12, palette.INK))
    return labels

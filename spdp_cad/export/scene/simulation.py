"""A simulation on the plan: where vehicles are blocked, and the bays that it has placed."""

from __future__ import annotations

import math

from spdp_cad.export import palette
from spdp_cad.export.graphics import Style, dots
from spdp_cad.export.scene.frame import PageFrame
from spdp_cad.export.scene.overlay import Key, Overlay
from spdp_cad.export.wording import figure
from spdp_cad.model import Plan

_HEAT = ("#fde8a6", "#fbc15e", "#f08a3c", "#b3261e")
"""From little blocking to the most."""
_SPOT = 1.8
"""The queue at a station is a spot, so many times as wide as a line, to show round its marker."""
_BAYS = {
    "station": ("Station's bay", palette.BLUE),
    "parking": ("Parking", palette.GREEN),
    "passing": ("Proposed passing place", palette.PURPLE),
}


def blocking(plan: Plan, frame: PageFrame, weight: float) -> Overlay:
    layer, stretches = Overlay("Blocking"), plan.simulation.blocking if plan.simulation else ()
    for step, color in enumerate(_HEAT if stretches else (), start=1):
        band = stretches[0].seconds_per_hour / len(_HEAT)
        own = [each for each in stretches if math.ceil(each.seconds_per_hour / band) == step]
        style = Style(color, (9 + 3 * step) * weight)
        key = Key(f"Blocked up to {figure(step * band / 60)} min an hour", "line", (style,))
        layer.draw(key, [frame.line(each.points) for each in own])
        if queues := [frame.point(each.points[0]) for each in own if each.at_station]:
            layer.marks.append(dots(queues, Style(color, _SPOT * style.width)))
    return layer


def bays(plan: Plan, frame: PageFrame, weight: float) -> Overlay:
    layer, result = Overlay("Bays"), plan.simulation
    placed = (*result.bays, *(result.passing.bays if result.passing else ())) if result else ()
    for use, (caption, color) in _BAYS.items():
        lines = [frame.line(bay.points) for bay in placed if bay.use == use]
        layer.draw(Key(caption, "line", (Style(color, 3 * weight),)), lines)
    return layer

"""One layout solved as a path, a loop and a tree."""

from __future__ import annotations

import dataclasses
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from spdp_cad.errors import Finding
from spdp_cad.model import Plan
from spdp_cad.pipeline.run import Run
from spdp_cad.settings import Settings, Shape
from spdp_cad.settings.rules import LINES
from spdp_cad.stages import Progress

if TYPE_CHECKING:
    from spdp_cad.pipeline.run import Source


@dataclass(frozen=True)
class Comparison:
    shapes: Mapping[str, Plan]
    trade_off: tuple[Plan, ...] = ()
    """With --flows, the shape that was asked for, once for each weight of travel."""


def compare(
    source: Source,
    settings: Settings,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Comparison:
    """The drawing is read once. Each search then has the whole time limit to itself."""
    posed = Run(settings, progress, stop).inspect(source)

    def solved(label: str, variant: Settings) -> Plan:
        def labelled(step: Progress) -> None:
            if progress is not None:
                progress(dataclasses.replace(step, activity=f"{label}: {step.activity}"))

        findings = posed.findings
        if (variant.start, variant.end) != (settings.start, settings.end):
            message = f"A {variant.shape} has no two ends, so --start and --end do not bind it."
            findings += (Finding("ends-ignored", message, "info"),)
        so_far = dataclasses.replace(posed, findings=findings)
        return Run(variant, labelled, stop).take_over(so_far).solve()

    shapes = {
        shape: solved(shape.capitalize(), _shaped(settings, shape))
        for shape in dict.fromkeys((*LINES, settings.shape))
    }
    asked = shapes[settings.shape]
    if settings.flows is None or settings.zones > 1 or not asked.routes:
        return Comparison(shapes)
    from spdp_cad.flow.joint import trade_off_weights

    trade_off = (
        asked
        if weight == settings.travel_weight
        else solved(f"Travel weight {weight:g}", settings.replace(travel_weight=weight))
        for weight in trade_off_weights(asked)
    )
    return Comparison(shapes, tuple(trade_off))


def _shaped(settings: Settings, shape: Shape) -> Settings:
    ends = {} if shape == "path" else {"start": None, "end": None}
    return settings.replace(shape=shape, **ends)

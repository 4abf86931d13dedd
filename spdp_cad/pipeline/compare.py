"""One layout solved as a path, a loop and a tree; with flows, as a network and zones too."""

from __future__ import annotations

import dataclasses
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from spdp_cad.errors import Finding, InputError, SpdpError
from spdp_cad.model import Plan
from spdp_cad.pipeline.run import Run
from spdp_cad.settings import Settings, Shape
from spdp_cad.settings.rules import LINES
from spdp_cad.stages import Progress

if TYPE_CHECKING:
    from spdp_cad.pipeline.run import Source


_ZONES = 2
"""How many zones are set beside the other designs, unless --zones divides them all."""


@dataclass(frozen=True)
class ComparedPlans:
    shapes: Mapping[str, Plan]
    trade_off: tuple[Plan, ...] = ()
    """With --flows, the shape that was asked for, once for each weight of travel."""


def compare(
    source: Source,
    settings: Settings,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> ComparedPlans:
    """The drawing is read once. Each search then has the whole time limit to itself."""
    today = None
    if settings.todays_lanes:
        from spdp_cad.pipeline.todays_lanes import measured_for

        today, settings = measured_for(source, settings)
        source = today.drawing or source
    posed = Run(settings, progress, stop).inspect(source, known_stops=today.stops if today else ())

    def labelled(label: str) -> Callable[[Progress], None]:
        def report(step: Progress) -> None:
            if progress is not None:
                progress(dataclasses.replace(step, activity=f"{label}: {step.activity}"))

        return report

    def solved(label: str, variant: Settings) -> Plan:
        findings = posed.findings
        if (variant.start, variant.end) != (settings.start, settings.end):
            ends = "Zones have" if variant.shape == "path" else f"A {variant.shape} has"
            message = f"{ends} no two ends, so --start and --end do not apply."
            findings += (Finding("ends-ignored", message, "info"),)
        so_far = dataclasses.replace(posed, findings=findings)
        return Run(variant, labelled(label), stop).take_over(so_far).solve()

    shapes: dict[str, Plan] = {
        shape: solved(shape.capitalize(), _shaped(settings, shape))
        for shape in dict.fromkeys((*LINES, settings.shape))
    }
    if settings.flows is not None:
        for name, variant in _for_traffic(settings).items():
            try:
                shapes[name] = solved(name.capitalize(), variant)
            except InputError as error:
                finding = dataclasses.replace(error.finding, severity="warning")
                findings = (*posed.findings, finding)
                shapes[name] = dataclasses.replace(
                    posed, settings=variant, status="stopped", findings=findings
                )
        for name, plan in shapes.items():
            shapes[name] = _simulated(plan, labelled(name.capitalize()), stop)
    if today is not None:
        today = today if settings.flows is None else _simulated(today, labelled("Today"), stop)
        shapes = {"today": today, **shapes}
    asked = shapes[settings.shape]
    if settings.flows is None or settings.zones > 1 or not asked.routes:
        return ComparedPlans(shapes)
    from spdp_cad.flow.joint import trade_off_weights

    trade_off = (
        asked
        if weight == settings.travel_weight
        else solved(f"Travel weight {weight:g}", settings.replace(travel_weight=weight))
        for weight in trade_off_weights(asked)
    )
    return ComparedPlans(shapes, tuple(trade_off))


def _shaped(settings: Settings, shape: Shape) -> Settings:
    ends = {} if shape == "path" else {"start": None, "end": None}
    return settings.replace(shape=shape, **ends)


def _for_traffic(settings: Settings) -> dict[str, Settings]:
    """The designs that are built for what they carry, not for their length."""
    if settings.zones > 1:
        return {}
    free = settings.replace(start=None, end=None, travel_weight=0.0)
    if settings.shape == "network":
        return {"zones": free.replace(shape="tree", zones=_ZONES)}
    # Nobody asked for a network, so the plugins that were chosen may not know one.
    network = free.replace(shape="network", solver="auto", analyser=None)
    return {"network": network, "zones": free.replace(zones=_ZONES)}


def _simulated(
    plan: Plan, progress: Callable[[Progress], None], stop: threading.Event | None
) -> Plan:
    """A design that cannot be simulated is still compared by its length."""
    if not plan.routes:
        return plan
    from spdp_cad.pipeline.simulate import with_simulation

    try:
        return with_simulation(plan, "figures", progress, stop)
    except SpdpError as error:
        if not isinstance(error, InputError) and error.finding.code != "simulation-stopped":
            raise
        message = f"The traffic was not simulated. {error}"
        finding = Finding("not-simulated", message, "info" if plan.units is None else "warning")
        return dataclasses.replace(plan, findings=(*plan.findings, finding))

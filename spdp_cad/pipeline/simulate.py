"""Simulating the traffic on the lanes that a drawing holds."""

from __future__ import annotations

import dataclasses
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from spdp_cad import plugins
from spdp_cad.errors import InputError, SpdpError
from spdp_cad.export.trace import trace_bytes
from spdp_cad.files import write_files
from spdp_cad.model import Plan
from spdp_cad.pipeline.audit import audit
from spdp_cad.pipeline.record import RunRecord
from spdp_cad.pipeline.writing import Output, check_outputs
from spdp_cad.settings import OPTIONS, Settings
from spdp_cad.settings.contradictions import idle_options
from spdp_cad.simulation.study import Depth, simulated
from spdp_cad.solve.sweep.warm_up import noticing_compilation
from spdp_cad.stages import Progress

_USED = ("vehicle", "vehicle_length", "clearance", "handling_time", "utilisation")
"""A simulation answers for these, also where the lanes had no use for them."""
_OUTDATED = ("fleet-lower-bound", "stations-together")
"""These speak of the reckoned fleet, which knows neither bays nor blocking."""


def simulate(
    source: Path,
    overrides: Mapping[str, Any],
    trace: Path | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Plan:
    if not plugins.make_settings(overrides).flows:
        raise InputError(
            "bad-option",
            "simulate needs the trips between stations. Add --flows FILE; spdp-cad inspect "
            "DRAWING --export plant.flows.csv writes a table to fill in.",
        )
    if trace is not None:
        _check_trace_target(trace, source, overrides)
    if progress is not None:
        progress(Progress("Checking the lanes"))
    plan = audit(source, overrides)
    faults = [finding for finding in plan.findings if finding.severity == "error"]
    if faults:
        raise InputError(
            "lanes-invalid",
            f"The lanes in '{source.name}' cannot be driven as they are. {faults[0].message} "
            "spdp-cad verify lists every fault.",
            location=faults[0].location,
        )
    plan = with_simulation(plan, "advice" if trace is None else "advice and trace", progress)
    if trace is not None and plan.simulation is not None:
        write_files({trace: trace_bytes(plan.simulation.trace)})
    return plan


def with_simulation(
    plan: Plan,
    depth: Depth,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    """A solved plan with flows, simulated under its own settings."""

    def report(step: Progress) -> None:
        if stop is not None and stop.is_set():
            raise SpdpError("simulation-stopped", "The simulation was stopped before its end.")
        if progress is not None:
            progress(step)

    record = RunRecord(plan.settings, report)
    used = set(idle_options(plan.settings)) - set(idle_options(_unsimulated(plan.settings)))
    findings = (each for each in plan.findings if each not in used and each.code not in _OUTDATED)
    record.adopt(dataclasses.replace(plan, findings=tuple(findings)))
    with (
        record.stage("simulate", "Placing the bays"),
        noticing_compilation(record.context.progress),
    ):
        record.adopt(simulated(record.plan, record.context, depth))
    return record.plan


def _unsimulated(settings: Settings) -> Settings:
    return settings.replace(**{name: OPTIONS[name].default for name in _USED})


def _check_trace_target(trace: Path, source: Path, overrides: Mapping[str, Any]) -> None:
    settings = plugins.make_settings(overrides)
    if trace.suffix.lower() != ".csv":
        raise InputError("unknown-format", f"A trace is CSV, so let '{trace}' end in .csv.")
    check_outputs([Output(trace, settings, "csv")], source, settings)

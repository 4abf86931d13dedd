"""A path that another release laid, on departments that this one may read differently."""

from __future__ import annotations

import contextlib
import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

from spdp_cad._version import __version__
from spdp_cad.errors import InputError
from spdp_cad.model import DrawnPath, Plan

_FIRST_RELEASE = "1.0.0"
"""Its marks name no release."""
_READINGS_TRIED = 3

Check = Callable[[Mapping[str, Any]], Plan]


def as_it_was_laid(checked: Plan, check: Check) -> Plan:
    """The path under the reading that it fits, or else its first fault with the likely cause.

    `check` verifies it again under further options.
    """
    path = checked.drawing.drawn_path if checked.drawing else None
    astray = next((f for f in checked.findings if f.code == "path-off-boundary"), None)
    if path is None or astray is None or (release := _release(path)) in (None, __version__):
        return checked
    if fitting := _under_another_reading(checked, path, check):
        return fitting
    message = (
        f"{astray.message} But spdp-cad {release} laid this path, and may have read the "
        "departments differently. If nothing was edited since, name their layers with --layer or "
        f"--wall-layer, or solve again with --existing-layer '{path.layer}' to reuse what fits."
    )
    explained = dataclasses.replace(astray, message=message)
    # The other faults follow from that one, and would send the user to mend a sound path.
    sound = (each for each in checked.findings if each.severity != "error")
    return dataclasses.replace(checked, findings=(*sound, explained))


def _release(path: DrawnPath) -> str | None:
    marks = [*path.driven_data, *(station.data for station in path.stations)]
    stored = next((mark for mark in marks if mark and "options" in mark), None)
    return None if stored is None else str(stored.get("release", _FIRST_RELEASE))


def _under_another_reading(checked: Plan, path: DrawnPath, check: Check) -> Plan | None:
    """It must give as many stations as are drawn: fewer departments would excuse a cut path."""
    named = sum(station.text is not None for station in path.stations)
    if not (checked.layout and named) or checked.settings.layer or checked.settings.wall_layer:
        return None
    for reading in checked.layout.readings[1 : 1 + _READINGS_TRIED]:
        option = "wall_layer" if reading.extractor == "walls" else "layer"
        with contextlib.suppress(InputError):
            other = check({option: reading.layers})
            if other.status == "feasible" and len(other.stations) >= named:
                return other
    return None

"""The vehicle that the options describe: a preset or a file, and single options over it."""

from __future__ import annotations

import dataclasses
from pathlib import Path

from spdp_cad.errors import Finding, InputError
from spdp_cad.lanes.vehicle_figures import FLAGS, Described, in_metres
from spdp_cad.lanes.vehicle_file import read_vehicle_file
from spdp_cad.model import Vehicle
from spdp_cad.settings import Settings
from spdp_cad.settings.inputs import input_files
from spdp_cad.stages import Context
from spdp_cad.text import listing, number, suggestion

# Round, typical figures, not any maker's.
PRESETS = {
    vehicle.name: vehicle
    for vehicle in (
        Vehicle(name="amr", length=0.8, width=0.6),
        Vehicle(name="pallet", length=1.35, width=0.9),
        Vehicle(name="stacker", length=2.3, width=0.9, turn_radius=2.0),
        Vehicle(name="tugger", length=1.9, width=0.9, turn_radius=3.0),
    )
}


def read_vehicle(units: str, context: Context) -> Vehicle:
    """`units` are the drawing's, in which a single option with no unit of its own is given."""
    settings = context.settings
    given = _single_options(settings, units)
    if "vehicle" not in input_files(vars(settings)):
        preset = _preset(settings.vehicle)
        return dataclasses.replace(preset, name=preset.name, **given)
    path = Path(settings.vehicle)
    described = read_vehicle_file(path, overridden=given.keys())
    figures = {**described.figures, **given}
    for figure, lack in described.lacks.items():
        if figure not in figures:
            raise InputError("vehicle-incomplete", lack)
    if "turn_radius" not in figures:
        message = (
            f"'{path}' gives no turn-radius, so the vehicle is taken to turn on the spot. Write "
            "turn-radius = 0 if it does, or else its radius."
        )
        context.report(Finding("vehicle-turning-assumed", message))
    vehicle = Vehicle(name=described.name or path.stem, **figures)
    if not {"length", "width"} & given.keys():
        _doubt_size(vehicle, described, path, context)
    return vehicle


def _preset(name: str) -> Vehicle:
    if preset := PRESETS.get(name.strip().casefold()):
        return preset
    raise InputError(
        "unknown-vehicle",
        f"--vehicle '{name}' is no preset.{suggestion(name, PRESETS)} Give one of "
        f"{listing(PRESETS)}, or a file with its ending, such as truck.toml or factsheet.json.",
    )


def _single_options(settings: Settings, units: str) -> dict[str, float]:
    lengths = {
        figure: getattr(settings, flag[2:].replace("-", "_")) for figure, flag in FLAGS.items()
    }
    return {
        figure: in_metres(figure, length, units, FLAGS[figure], "bad-option")
        for figure, length in lengths.items()
        if length is not None
    }


def _doubt_size(vehicle: Vehicle, described: Described, path: Path, context: Context) -> None:
    length = max([vehicle.length, *(length for length, _ in described.outlines)])
    width = max([vehicle.width, *(width for _, width in described.outlines)])
    # A centimetre is the rounding of a data sheet.
    if max(length - vehicle.length, width - vehicle.width) > 0.01:
        message = (
            f"The lanes are laid for the body in '{path}', {number(vehicle.length)} by "
            f"{number(vehicle.width)} m, but its loads or envelopes take up to {number(length)} "
            f"by {number(width)} m. To make room for those, add --vehicle-length "
            f"{number(length)}m --vehicle-width {number(width)}m."
        )
        context.report(Finding("vehicle-overhang", message))

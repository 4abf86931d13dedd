"""The size and drive of a vehicle, from a VDA 5050 factsheet of version 2 or 3."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from spdp_cad.errors import InputError
from spdp_cad.lanes.vehicle_figures import FLAGS, Described, in_metres
from spdp_cad.settings import parsers
from spdp_cad.text import printable
from spdp_cad.units import Length

# Version 3 renames fields and values. Both spellings are read, whatever version is stated.
_DRIVE = ("agvKinematic", "agvKinematics", "mobileRobotKinematics")
_GEOMETRY = ("agvGeometry", "mobileRobotGeometry")
_CORNERS = ("polygonPoints", "vertices")
_TURN_ON_THE_SPOT = ("DIFF", "DIFFERENTIAL", "OMNI", "OMNIDIRECTIONAL")


def read_factsheet(text: str, path: Path, overridden: Collection[str]) -> Described:
    sheet = _parsed(text, path)
    kind = _field(sheet, "typeSpecification")
    figures, lacks = {}, {}
    for figure in ("length", "width"):
        lacks[figure] = (
            f"'{path}' gives no physicalParameters.{figure}. Add {FLAGS[figure]} LENGTH."
        )
        value = _field(sheet["physicalParameters"], figure)
        if value is not None and figure not in overridden:
            figures[figure] = _size(figure, value, path)
    drive = _words(_field(kind, *_DRIVE))
    if drive.upper() in _TURN_ON_THE_SPOT:
        figures["turn_radius"] = 0.0
    said = f"has the drive '{drive}'" if drive else "names no kind of drive"
    lacks["turn_radius"] = (
        f"'{path}' {said}, and a factsheet gives no turning radius. Add it from the data sheet, "
        "such as --turn-radius 1.5m, or --turn-radius 0 if the vehicle turns on the spot."
    )
    return Described(_words(_field(kind, "seriesName")), figures, lacks, tuple(_outlines(sheet)))


def _parsed(text: str, path: Path) -> dict[str, Any]:
    try:
        sheet = json.loads(text, parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError(
            "bad-vehicle",
            f"'{path}' is not valid JSON at line {error.lineno}, column {error.colno}: "
            f"{error.msg.removesuffix(' at')}. Mend it there, or save the factsheet again.",
        ) from error
    if not isinstance(sheet, dict) or not isinstance(sheet.get("physicalParameters"), dict):
        raise InputError(
            "bad-vehicle",
            f"'{path}' is no VDA 5050 factsheet: it has no object physicalParameters. Give the "
            "message that the vehicle sends on its factsheet topic, or a TOML file with its "
            "length and width.",
        )
    return sheet


def _size(figure: str, value: object, path: Path) -> float:
    where = f"In '{path}', physicalParameters.{figure}"
    way_out = f"A factsheet is in metres: correct it, or add {FLAGS[figure]} LENGTH."
    try:
        length = Length(parsers.real(value))
    except ValueError as error:
        message = f"{where} is '{printable(str(value))}', which is no number. {way_out}"
        raise InputError("bad-vehicle", message) from error
    return in_metres(figure, length, "m", where, "bad-vehicle", way_out)


def _outlines(sheet: dict[str, Any]) -> Iterator[tuple[float, float]]:
    """These only feed a warning, so one that is malformed is passed over."""
    for load in _items(_field(sheet, "loadSpecification"), "loadSets"):
        size = _field(load, "loadDimensions")
        with contextlib.suppress(ValueError):
            yield parsers.real(_field(size, "length")), parsers.real(_field(size, "width"))
    for envelope in _items(_field(sheet, *_GEOMETRY), "envelopes2d"):
        corners = _items(envelope, *_CORNERS)
        with contextlib.suppress(ValueError):
            xs, ys = ([parsers.real(_field(each, axis)) for each in corners] for axis in "xy")
            yield max(xs) - min(xs), max(ys) - min(ys)


def _field(holder: object, *spellings: str) -> object:
    if not isinstance(holder, dict):
        return None
    return next((holder[key] for key in spellings if key in holder), None)


def _items(holder: object, *spellings: str) -> list[object]:
    items = _field(holder, *spellings)
    return items if isinstance(items, list) else []


def _words(value: object) -> str:
    return printable(value).strip() if isinstance(value, str) else ""

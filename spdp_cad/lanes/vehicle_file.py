"""A vehicle from a file. Its content says whether that is TOML or a VDA 5050 factsheet."""

from __future__ import annotations

import json
import re
from collections.abc import Collection
from pathlib import Path

from spdp_cad.errors import InputError
from spdp_cad.lanes.factsheet import read_factsheet
from spdp_cad.lanes.vehicle_figures import FLAGS, Described, in_metres
from spdp_cad.settings import parsers
from spdp_cad.settings.config import parse_config
from spdp_cad.text import listing, printable, suggestion

_MOST_BYTES = 10**7
_KEYS = ("name", *(figure.replace("_", "-") for figure in FLAGS))
_SYNONYMS = {"turning-radius": "turn-radius"}
_HEADING = re.compile(r"^[ \t]*\[[ \t]*vehicle[ \t]*\]", re.IGNORECASE | re.MULTILINE)


def read_vehicle_file(path: Path, overridden: Collection[str] = ()) -> Described:
    """A figure that is `overridden` is not read, so that an option can mend a maker's file."""
    text = _text(path)
    try:
        if text.lstrip().startswith("{") or path.suffix.lower() == ".json":
            return read_factsheet(text, path, overridden)
        return _read_toml(text, path, overridden)
    except RecursionError as error:
        raise _unreadable(path, "it is nested too deeply") from error


def _text(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            content = stream.read(_MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise _unreadable(path, cause) from error
    if len(content) > _MOST_BYTES:
        raise _unreadable(path, "it is far too large for one")
    # Only a name or a comment can hold letters of a code page, and no figure depends on those.
    text = content.decode(json.detect_encoding(content), errors="replace")
    if "\0" in text:
        raise _unreadable(path, "it is not text")
    return text


def _read_toml(text: str, path: Path, overridden: Collection[str]) -> Described:
    try:
        entries = parse_config(_HEADING.sub("", text).encode(), str(path))
    except InputError as error:
        raise InputError("bad-vehicle", str(error)) from error
    values: dict[str, object] = {}
    for written, value in entries.items():
        key = _key(written, path)
        if key in values:
            raise InputError("bad-vehicle", f"'{path}' gives the {key} twice. Keep one.")
        values[key] = value
    name = printable(str(values.pop("name", ""))).strip()
    figures = {}
    for key, value in values.items():
        figure = key.replace("-", "_")
        if figure not in overridden:
            figures[figure] = _figure(figure, value, f"In '{path}', {key}")
    lacks = {
        figure: f"'{path}' gives no {figure}. Add a line such as {figure} = 1.2, in metres."
        for figure in ("length", "width")
    }
    return Described(name, figures, lacks)


def _key(written: str, path: Path) -> str:
    key = written.casefold().replace("_", "-").removeprefix("vehicle-")
    key = _SYNONYMS.get(key, key)
    if key not in _KEYS:
        raise InputError(
            "bad-vehicle",
            f"'{path}' has the unknown key '{printable(key)}'.{suggestion(key, _KEYS)} A vehicle "
            f"file holds {listing(_KEYS)}; other options go in the file for --config.",
        )
    return key


def _figure(figure: str, value: object, where: str) -> float:
    try:
        length = parsers.length(value)
    except (ValueError, OverflowError) as error:
        message = f"{where} cannot be '{printable(str(value))}': {error}."
        raise InputError("bad-vehicle", message) from error
    return in_metres(figure, length, "m", where, "bad-vehicle")


def _unreadable(path: Path, cause: str) -> InputError:
    return InputError(
        "bad-vehicle",
        f"Cannot read the vehicle file '{path}': {cause}. Give --vehicle a preset, a TOML file or "
        "a VDA 5050 factsheet.",
    )

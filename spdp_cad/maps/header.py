"""The YAML file of a map, as the ROS map server reads it."""

from __future__ import annotations

import contextlib
import math
import os
import re
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

from spdp_cad.errors import InputError
from spdp_cad.text import listing

ENDINGS = (".yaml", ".yml")
IMAGE_ENDINGS = (".pgm", ".png", ".bmp", ".ppm", ".pbm", ".pnm")
"""What is unpacked from an archive for its maps. Photographs are not."""
SIGNATURE = "# Written by spdp-cad\n"
MASK_MARKS = ("_keepout", ".keepout")
"""What Nav2's makers add to a map's name for its keep-out mask, and what we do."""
MODES = ("trinary", "scale", "raw")
_MOST_BYTES = 20_000
_FINEST, _COARSEST = 0.001, 2.0
"""The side of a cell, in metres."""
_FARTHEST = 1e8
_KEYS = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_KEY = re.compile(rf"""(?:^|[{{,]\s*)["']?({"|".join(_KEYS)})["']?\s*:""", re.MULTILINE)
_SWITCH = dict.fromkeys(("1", "true", "yes", "on"), True)
_SWITCH |= dict.fromkeys(("0", "false", "no", "off"), False)


@dataclass(frozen=True)
class Header:
    """The fields are the file's keys."""

    image: str
    resolution: float
    origin: tuple[float, float, float]
    """The outer corner of the lower left cell, and the image's turn about it in radians."""
    negate: bool = False
    occupied_thresh: float = 0.65
    free_thresh: float = 0.196
    mode: str = "trinary"

    def text(self) -> str:
        import yaml

        fields = vars(self) | {"origin": list(self.origin), "negate": int(self.negate)}
        return yaml.safe_dump(fields, sort_keys=False, default_flow_style=None, allow_unicode=True)


def read_header(path: Path) -> Header:
    fields = _fields(path)
    if missing := [key for key in _KEYS if key not in fields and key != "negate"]:
        raise _bad(path, f"it lacks {listing(missing)}", "Give the file that the map saver wrote")
    image, origin = fields["image"], fields["origin"]
    if not isinstance(image, str) or not image or not image.isprintable():
        raise _bad(path, "'image' should be the name of a file")
    if not isinstance(origin, list) or len(origin) != 3:
        raise _bad(path, "'origin' should be three numbers: [x, y, yaw]")
    x, y, yaw = (_number(path, "origin", each, -_FARTHEST, _FARTHEST) for each in origin)
    free, occupied = (
        _number(path, key, fields[key], 0, 1) for key in ("free_thresh", "occupied_thresh")
    )
    if free > occupied:
        raise _bad(path, "'free_thresh' should not be above 'occupied_thresh'")
    negate, mode = fields.get("negate", "0"), fields.get("mode", MODES[0])
    if not isinstance(negate, str) or negate.lower() not in _SWITCH:
        raise _bad(path, "'negate' should be 0 or 1")
    if not isinstance(mode, str) or mode.lower() not in MODES:
        raise _bad(path, f"'mode' should be one of {listing(MODES)}")
    resolution = _number(path, "resolution", fields["resolution"], _FINEST, _COARSEST)
    return Header(
        image, resolution, (x, y, yaw), _SWITCH[negate.lower()], occupied, free, mode.lower()
    )


def find_image(path: Path, header: Header, within: Path | None = None) -> Path:
    """At its path, or else beside the YAML file: a map saver may write its own machine's path."""
    named = path.parent / header.image
    for image in (named, path.parent / PureWindowsPath(header.image).name):
        allowed = within is None or Path(os.path.realpath(image)).is_relative_to(within.resolve())
        if allowed and os.path.isfile(image):  # noqa: PTH113 (it never raises)
            return image
    raise InputError(
        "map-image-missing",
        f"The map '{path.name}' names the image '{header.image}', and there is no such file"
        f"{' in its archive' if within else ''}. Put it beside the map, or correct 'image'.",
    )


def image_files(path: Path) -> list[Path]:
    """The image that reading this file would open, if it is a map and has one."""
    if path.suffix.lower() in ENDINGS:
        with contextlib.suppress(InputError):
            return [find_image(path, read_header(path))]
    return []


def mask_names(path: Path) -> list[Path]:
    return [path.with_stem(path.stem + mark) for mark in MASK_MARKS]


def looks_like_a_map(path: Path) -> bool:
    """By its keys, so that a damaged map is still told from another program's settings."""
    try:
        return len(set(_KEY.findall(_start_of(path)))) >= len(_KEYS) / 2
    except InputError:
        return False


def _start_of(path: Path) -> str:
    try:
        if path.exists() and not path.is_file():
            raise InputError("unreadable-file", f"Cannot read '{path}': it is not a regular file.")
        with path.open("rb") as file:
            return file.read(_MOST_BYTES + 1).decode("utf-8-sig", "replace")
    except FileNotFoundError as error:
        raise InputError("missing-file", f"There is no file '{path}'. Check its name.") from error
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError("unreadable-file", f"Cannot read '{path}': {cause}.") from error


def _fields(path: Path) -> dict[str, Any]:
    import yaml

    text, way_out = _start_of(path), "Give the YAML file that names the map's image"
    if len(text.encode()) > _MOST_BYTES:
        raise _bad(path, f"it has more than {_MOST_BYTES:,} bytes", way_out)
    try:
        # This loader builds nothing but text, lists and dictionaries, whatever the tags ask for.
        fields = yaml.load(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = f" in line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise _bad(path, f"its YAML is broken{line} ({error.problem})") from error
    except (yaml.YAMLError, RecursionError, ValueError, OverflowError) as error:
        raise _bad(path, "it is not YAML", way_out) from error
    if not isinstance(fields, dict):
        raise _bad(path, "it holds no keys such as 'image' and 'resolution'", way_out)
    return fields


def _number(path: Path, key: str, text: object, least: float, most: float) -> float:
    value = math.nan
    if isinstance(text, str):
        with contextlib.suppress(ValueError):
            value = float(text)
    if not least <= value <= most:
        given = f", not {listing([text[:40]])}" if isinstance(text, str) else ""
        raise _bad(path, f"'{key}' takes a number from {least:g} to {most:g}{given}")
    return value


def _bad(path: Path, cause: str, way_out: str = "Correct the file") -> InputError:
    return InputError("bad-map", f"'{path}' cannot be read as a ROS map: {cause}. {way_out}.")

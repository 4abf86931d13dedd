"""Settings files: TOML whose keys are the command line's flags."""

from __future__ import annotations

import codecs
import contextlib
import re
import tomllib
from pathlib import Path
from typing import Any

from spdp_cad.errors import InputError
from spdp_cad.settings.inputs import input_files

CONFIG_VERSION = 1

_TEXT_OR_COMMENT = r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*"""
_CURLY_TEXT = r"[“„‘‚](?P<curly>[^“”‘’\n]*)[“”‘’]"
_PASTED = re.compile(rf"{_TEXT_OR_COMMENT}|{_CURLY_TEXT}|(?P<space>[^\S\r\n]|[\u200b\u2060\ufeff])")


def read_config(path: Path) -> dict[str, Any]:
    """The options in a settings file, with file names taken from the file's own folder."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(
            "bad-config", f"Cannot read the settings file '{path}': {error.strerror}."
        ) from error
    options = parse_config(content, str(path))
    return options | {key: str(path.parent / name) for key, name in input_files(options).items()}


def parse_config(content: bytes, name: str) -> dict[str, Any]:
    """The options in a settings file's bytes, keyed as Settings names them and not yet checked."""
    # Windows editors and PowerShell add byte-order marks, which TOML itself forbids.
    utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        table = _table(content.decode("utf-16" if utf16 else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            "bad-config", f"Line {line} of '{name}' is not UTF-8. Save the file as UTF-8."
        ) from error
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            "bad-config",
            f"'{name}' is not valid TOML: {error}. Write one option a line, with texts and "
            "Windows paths in single quotes, such as vehicle-width = '1.2m'.",
        ) from error
    options = {key.replace("-", "_"): value for key, value in table.items()}
    if len(options) < len(table):
        raise InputError("bad-config", f"'{name}' gives an option twice, with - and _. Keep one.")
    _check_version(options.pop("format_version", CONFIG_VERSION), name)
    for key, value in table.items():
        _check_entry(key, value, name)
    return options


def _table(text: str) -> dict[str, Any]:
    """Web pages and word processors bring odd spaces and curly quotes, which TOML forbids."""
    with contextlib.suppress(tomllib.TOMLDecodeError):
        return tomllib.loads(text)

    def plain(match: re.Match[str]) -> str:
        if match["curly"] is not None:
            return f"'{match['curly']}'"
        return " " if match["space"] else match[0]

    return tomllib.loads(_PASTED.sub(plain, re.sub(r"\r\n?", "\n", text).rstrip("\x1a\0")))


def _check_version(version: object, name: str) -> None:
    if isinstance(version, str | float) and re.fullmatch(r" *[0-9]{1,9}(\.0)? *", str(version)):
        version = int(float(version))
    if type(version) is int and version > CONFIG_VERSION:
        advice = "Upgrade spdp-cad."
    elif type(version) is not int or version < 1:
        advice = f"Write format-version = {CONFIG_VERSION}, or leave the line out."
    else:
        return
    raise InputError(
        "bad-config",
        f"'{name}' has format version {version!r}, and this spdp-cad reads {CONFIG_VERSION}. "
        f"{advice}",
    )


def _check_entry(key: str, value: object, name: str) -> None:
    if isinstance(value, dict):
        raise InputError(
            "bad-config",
            f"'{name}' has a table [{key}], but options stand at the top level. Remove the "
            "heading, and name each option as its flag does.",
        )
    # Between double quotes, the \n of a Windows path is a line break.
    if isinstance(value, str) and any(character < " " for character in value):
        raise InputError(
            "bad-config",
            f"In '{name}', the value of {key} holds a control character. Put a text with "
            "backslashes in single quotes.",
        )

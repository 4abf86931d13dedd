"""The edits file: the options that were chosen in the studio, and the edits in their order."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any

from spdp_cad.errors import InputError
from spdp_cad.settings.edit import Edit, parse_edit
from spdp_cad.settings.inputs import input_files
from spdp_cad.settings.settings import OPTIONS

EDITS_VERSION = 1
MOST_BYTES = 4 * 10**6
# The file travels with a drawing, and so is not trusted to choose the code that runs,
# nor a mask, whose header may name any file.
_REFUSED = ("edits", "solver", "milp_backend", "analyser", "refiner", "keep_out_mask")
_EXTRACTORS = ("auto", "outlines", "hatches", "faces", "walls")


@dataclass(frozen=True)
class EditsFile:
    options: Mapping[str, Any] = field(default_factory=dict)
    """Under their Python names. A table or a vehicle file is named bare, and lies beside it."""
    edits: tuple[Edit, ...] = ()

    def content(self) -> bytes:
        """JSON with one edit a line, so that it reads and compares well."""
        options = {key.replace("_", "-"): value for key, value in self.options.items()}
        rows = ",".join(f"\n    {_json(edit.plain())}" for edit in self.edits)
        text = (
            f'{{\n  "format_version": {EDITS_VERSION},\n  "options": {_json(options)},\n'
            f'  "edits": [{rows}\n  ]\n}}\n'
        )
        return text.encode(errors="backslashreplace")

    def options_beside(self, path: Path) -> dict[str, Any]:
        """The options, with the files that they name taken from the folder of `path`."""
        files = {key: path.parent / name for key, name in input_files(self.options).items()}
        for file in files.values():
            if Path(os.path.realpath(file)).parent != Path(os.path.realpath(path.parent)):
                raise _damaged(path, f"'{file.name}' is a link out of its folder")
        return {**self.options, **{key: str(file) for key, file in files.items()}}


def usual_place(drawing: Path) -> Path:
    return drawing.with_name(f"{drawing.stem}.edits.json")


def read_edits(path: Path) -> EditsFile:
    try:
        if path.exists() and not (path.is_file() and path.stat().st_size <= MOST_BYTES):
            raise _damaged(path, "it is not a small, plain file")
        content = path.read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError("bad-edits", f"Cannot read the edits file '{path}': {cause}.") from error
    try:
        return _parsed(json.loads(content), path)
    except json.JSONDecodeError as error:
        raise _damaged(path, f"line {error.lineno} is not valid JSON ({error.msg})") from error
    except (ValueError, RecursionError) as error:
        raise _damaged(path, str(error)) from error


def checked_options(given: object) -> dict[str, Any]:
    """Under their Python names. Raises ValueError."""
    if not isinstance(given, Mapping):
        raise ValueError('"options" is no table of options')
    options = {key.replace("-", "_"): value for key, value in given.items()}
    for name, value in options.items():
        if name not in OPTIONS or name in _REFUSED:
            raise ValueError(f"'{name.replace('_', '-')}' is no option that edits may hold")
        try:
            checked = OPTIONS[name].value(value)
        except InputError as error:
            raise ValueError(str(error).rstrip(".")) from error
        if (name == "extractor" and checked not in _EXTRACTORS) or (
            name == "lanes" and checked not in ("floor", "boundaries")
        ):
            raise ValueError(f"edits cannot choose the plugin '{checked}'")
    for name in input_files({key: OPTIONS[key].value(options[key]) for key in options}).values():
        if PureWindowsPath(name).name != name or "\0" in name:
            raise ValueError(f"'{name}' is not the bare name of a file beside the edits")
    return options


def named_edits(options: Mapping[str, Any]) -> tuple[dict[str, Any], tuple[Edit, ...]]:
    """The options and the edits of the file that these options name, if they name one."""
    if (name := OPTIONS["edits"].value(options.get("edits"))) is None:
        return {}, ()
    file = read_edits(Path(name))
    return file.options_beside(Path(name)), file.edits


def _parsed(document: object, path: Path) -> EditsFile:
    if not isinstance(document, dict) or type(document.get("format_version")) is not int:
        raise ValueError('it has no "format_version"')
    if document["format_version"] != EDITS_VERSION:
        raise InputError(
            "bad-edits",
            f"'{path}' has format version {document['format_version']}, and this spdp-cad reads "
            f"{EDITS_VERSION}. Upgrade spdp-cad.",
        )
    if spare := document.keys() - {"format_version", "options", "edits"}:
        raise ValueError(f'"{min(spare)}" has no meaning in it')
    if not isinstance(rows := document.get("edits", []), list):
        raise ValueError('"edits" is no list')
    edits = []
    for number, row in enumerate(rows, 1):
        try:
            edits.append(parse_edit(row))
        except ValueError as error:
            raise ValueError(f"edit {number} is faulty, since {error}") from error
    return EditsFile(checked_options(document.get("options", {})), tuple(edits))


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _damaged(path: Path, cause: str) -> InputError:
    return InputError(
        "bad-edits",
        f"The edits file '{path}' cannot be used: {cause}. It is left as it is. Mend it in a text "
        "editor, or move it away to start afresh.",
    )

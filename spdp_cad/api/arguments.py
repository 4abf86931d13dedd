"""Checking the library's arguments that are no options, before a stage is blamed for them."""

from __future__ import annotations

import os
from pathlib import Path

from spdp_cad.errors import InputError
from spdp_cad.model import Plan


def file_name(argument: str, value: object) -> Path:
    if isinstance(value, str | os.PathLike):
        return Path(value)
    advice = "a file's name"
    if argument == "drawing" and isinstance(value, Plan):
        advice += ", after writing the result with result.write('lanes.dxf')"
    raise _unfit(argument, value, advice)


def check_controls(progress: object, stop: object = None) -> None:
    if progress and not callable(progress):
        raise _unfit("progress", progress, "a function of one argument, such as print")
    if stop and not hasattr(stop, "is_set"):
        raise _unfit("stop", stop, "a threading.Event. Places to stop at are 'stops'")


def _unfit(argument: str, value: object, advice: str) -> InputError:
    message = f"'{argument}' cannot be of the type {type(value).__name__}: give {advice}."
    return InputError("bad-option", message)

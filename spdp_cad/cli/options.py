"""Flags: those made from the declared options, and those that several commands share."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

import typer

from spdp_cad.errors import InputError
from spdp_cad.plugins import make_settings, stored_options
from spdp_cad.settings import Option, Settings, parsers

Command = Callable[..., int]

Drawing = Annotated[
    str, typer.Argument(metavar="DRAWING", help="A DXF or DWG file, or a ROS map's YAML file.")
]
BlockLayout = Annotated[str, typer.Argument(metavar="DRAWING", help="A DXF or DWG file.")]
DrawnLanes = Annotated[
    str, typer.Argument(metavar="DRAWING", help="The drawing that route or solve wrote.")
]
Json = Annotated[
    str | None,
    typer.Option(
        "--json", metavar="FILE|-", help="Write the result as JSON. With -, stdout is that alone."
    ),
]
Exports = Annotated[
    list[str] | None,
    typer.Option(
        "--export",
        metavar="FILE",
        help="Also write this file: .html, .png, .svg, .pdf, or another ending in "
        "'spdp-cad plugins'. Repeatable.",
    ),
]
_Config = Annotated[
    str | None,
    typer.Option(
        "--config", metavar="FILE", help="Read options from a TOML file. The command line wins."
    ),
]


@dataclass(frozen=True)
class Options:
    """What the user set, under Python names and not yet checked."""

    given: Mapping[str, Any] = field(default_factory=dict)
    """On the command line."""
    stored: Mapping[str, Any] = field(default_factory=dict)
    """In the file `config`."""
    config: Path | None = None

    @property
    def merged(self) -> dict[str, Any]:
        return {**self.stored, **self.given}

    def settings(self) -> Settings:
        return make_settings(self.merged)


def with_flags(command: Command, offered: Iterable[Option]) -> Command:
    """`command` as typer should see it: its parameter `options` stands for a flag for each."""
    parameters = dict(inspect.signature(command, eval_str=True).parameters)
    if parameters.pop("options", None) is None:
        return command
    # An option's name need not be an identifier: a plugin may be called 3d.
    by_parameter = {f"option_{index}": option for index, option in enumerate(offered)}
    annotations = {"config": _Config} | {key: _flag(option) for key, option in by_parameter.items()}
    for name, annotation in annotations.items():
        parameters[name] = inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
        )

    def run(*, config: str | None, **values: Any) -> int:
        given = {option.name: values.pop(key) for key, option in by_parameter.items()}
        given = {name: value for name, value in given.items() if value is not None}
        given |= {name: _one_table(name, given[name]) for name in _TABLES if name in given}
        if config is None:
            return command(**values, options=Options(given))
        return command(**values, options=Options(given, stored_options(Path(config)), Path(config)))

    functools.update_wrapper(run, command)
    run.__annotations__ = {name: parameter.annotation for name, parameter in parameters.items()}
    run.__signature__ = inspect.Signature(list(parameters.values()))  # type: ignore[attr-defined]
    return run


def _one_table(option: str, files: list[str]) -> str:
    """That the last flag wins would here drop rows in silence."""
    if len(set(files)) > 1:
        message = f"--{option} takes one table. Put all the {_TABLES[option]} in one file."
        raise InputError("bad-option", message)
    return files[0]


def _flag(option: Option) -> object:
    """Values stay text, for the option's own parser. None means that the flag was not given."""
    declaration, kind = option.flag, _VALUE_TYPES.get(option.parse, str)
    if option.name in _TABLES:
        kind = list[str]
    if kind is bool:
        declaration += f"/{option.opposite_flag}"
    flag = typer.Option(
        declaration,
        metavar=option.metavar or None,
        help=_help(option),
        rich_help_panel=option.group,
    )
    return Annotated[kind | None, flag]


_TABLES = {"flows": "trips", "stops": "stops"}
_VALUE_TYPES: dict[object, Any] = {parsers.switch: bool, parsers.texts: list[str]}


def _help(option: Option) -> str:
    default = option.default
    if default is None or default is False or default == ():
        return option.help
    if option.parse is parsers.memory:
        default = f"{default / 10**9:g}GB"
    elif isinstance(default, float):
        default = f"{default:g}"
    elif isinstance(default, tuple):
        default = ", ".join(default)
    return f"{option.help}  [default: {'on' if default is True else default}]".lstrip()

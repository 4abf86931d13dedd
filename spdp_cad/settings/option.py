"""Declaring an option once, for the command line, TOML and the library alike."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from spdp_cad.errors import InputError

Parser = Callable[[object], Any]


@dataclass(frozen=True)
class Option:
    """What is known of one option. A False default makes it a switch, and () repeatable."""

    name: str
    default: Any
    parse: Parser
    help: str
    metavar: str
    group: str

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def opposite_flag(self) -> str:
        """What turns a switch off again, where a settings file has turned it on."""
        name = self.flag[2:]
        return "--" + (name.removeprefix("no-") if name.startswith("no-") else f"no-{name}")

    def value(self, given: object) -> Any:
        """The checked, typed value of what the user gave."""
        if given is None:
            return self.default
        try:
            return self.parse(given)
        except (ValueError, OverflowError) as error:
            raise InputError("bad-option", f"{self.flag} cannot be '{given}': {error}.") from error


def option(default: Any, parse: Parser, metavar: str, help: str) -> Any:
    """A dataclass field that is an option."""
    metadata = {"parse": parse, "metavar": metavar, "help": help}
    return dataclasses.field(default=default, metadata=metadata)


def declared_options(group: Any, title: str) -> tuple[Option, ...]:
    """The options among the fields of a dataclass."""
    return tuple(
        Option(field.name, field.default, group=title, **field.metadata)
        for field in dataclasses.fields(group)
    )

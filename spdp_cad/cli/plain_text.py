"""Text needs no validation, and typer would load pydantic for it: a tenth of a small run."""

from __future__ import annotations

from typing import Any

from typer.core import TyperCommand

_PLAIN = (str, list[str], bool)


class PlainTextCommand(TyperCommand):
    """Numbers, choices and missing arguments are still left to typer."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        for parameter in self.get_params(ctx):
            described = getattr(parameter, "type_descriptor", None)
            if getattr(described, "annotation", None) in _PLAIN:
                _pass_through(parameter)
        return super().parse_args(ctx, args)


def _pass_through(parameter: Any) -> None:
    validated = parameter.process_value

    def process_value(ctx: object, value: object) -> object:
        missing = parameter.required and parameter.value_is_missing(value)
        acts = value and parameter.callback
        return validated(ctx, value) if missing or acts else value

    parameter.process_value = process_value

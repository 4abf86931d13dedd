"""Help with the options grouped by purpose. It is plain text, which appears at once."""

from __future__ import annotations

import inspect
import re
from typing import Any

from typer.core import TyperArgument, TyperCommand

_EXAMPLES = "Examples:"


def split_examples(docstring: str | None) -> tuple[str, str | None]:
    """A command's description, and its examples as an epilog that is not wrapped."""
    description, _, examples = inspect.cleandoc(docstring or "").partition(f"\n{_EXAMPLES}\n")
    return description, f"\b\n{_EXAMPLES}\n{examples}" if examples else None


class GroupedCommand(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [re.sub("[{}]", "", piece) for piece in super().collect_usage_pieces(ctx)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, TyperArgument):
                argument = (parameter.metavar or parameter.name, parameter.help or "")
                groups.setdefault("Arguments", []).append(argument)
            elif record := parameter.get_help_record(ctx):
                title = getattr(parameter, "rich_help_panel", None) or "Options"
                groups.setdefault(title, []).append(record)
        for title, records in groups.items():
            with formatter.section(title):
                formatter.write_dl(records)

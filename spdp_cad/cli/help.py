"""Help that begins with examples and the most used options. Plain text, which appears at once."""

from __future__ import annotations

import inspect
import re
from typing import Any

from typer.core import TyperArgument, TyperGroup

from spdp_cad.cli.plain_text import PlainTextCommand

MOST_USED = {
    "route": "--output --export --vehicle --stops --flows --face-layer --shape --units --edits",
    "solve": "--output --export --layer --shape --vehicle-width --flows --units --time-limit",
    "inspect": "--export --lanes --layer --wall-layer --obstacle-layer --units --json",
    "verify": "--export --vehicle --vehicle-width --todays-lanes --path-layer --json",
    "simulate": "--flows --vehicles --speed --hours --export --json",
    "compare": "--export --flows --speed --lanes --todays-lanes --time-limit",
    "batch": "--output --export --jobs --force --config --time-limit",
}
"""For the commands that take all the settings: the flags that their help begins with."""

_EXAMPLES = "Examples:"
_FLAG_COLUMNS = 24
_Records = list[tuple[str, str]]


def split_examples(docstring: str | None) -> tuple[str, str | None]:
    """A command's description, and its examples."""
    description, _, examples = inspect.cleandoc(docstring or "").partition(f"\n{_EXAMPLES}\n")
    return description, examples or None


class Program(TyperGroup):
    """The commands come before the program's own two options."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        _write(formatter, "Commands", [(n, c.short_help or "") for n, c in self.commands.items()])
        _write_examples(formatter, self.epilog)
        records = (parameter.get_help_record(ctx) for parameter in self.get_params(ctx))
        _write(formatter, "Options", list(filter(None, records)))

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        formatter.write_paragraph()
        formatter.write_text(
            "Exit codes: 0 done; 1 a failed check, plugin or batch member; 2 bad input or usage; "
            "3 proven that there is no path; 4 stopped before any path was found."
        )


class GroupedCommand(PlainTextCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [re.sub("[{}]", "", piece) for piece in super().collect_usage_pieces(ctx)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        most_used = dict.fromkeys(MOST_USED.get(self.name or "", "").split(), ("", ""))
        arguments: _Records = []
        groups: dict[str, _Records] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, TyperArgument):
                arguments.append((parameter.metavar or parameter.name or "", parameter.help or ""))
            elif record := parameter.get_help_record(ctx):
                if parameter.opts[-1] in most_used:
                    most_used[parameter.opts[-1]] = record
                else:
                    title = getattr(parameter, "rich_help_panel", None)
                    title = title or ("General" if most_used else "Options")
                    groups.setdefault(title, []).append(record)
        _write_examples(formatter, self.epilog)
        first = {"Arguments": arguments, "Most used": list(most_used.values())}
        for title, records in (first | groups).items():
            _write(formatter, title, records)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        """The examples stand above the options."""


def _write(formatter: Any, title: str, records: _Records) -> None:
    if records:
        with formatter.section(title):
            formatter.write_dl(records, col_max=_FLAG_COLUMNS)


def _write_examples(formatter: Any, examples: str | None) -> None:
    """Unwrapped, so that they can be pasted."""
    if examples:
        formatter.write(f"\n{_EXAMPLES}\n{examples}\n")

"""Text on the screen. Nothing printed here acts as markup or as a terminal escape."""

from __future__ import annotations

import io
import shutil
import sys
import textwrap
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING

from spdp_cad.errors import Finding
from spdp_cad.text import printable

if TYPE_CHECKING:
    from rich.console import Console

_SEVERITIES = {
    "info": ("Note", "cyan"),
    "warning": ("Warning", "yellow"),
    "error": ("Error", "red"),
}
# In a file or a pipe, a row stays on one line.
_UNLIMITED_WIDTH = 10_000


def prepare_streams() -> None:
    """Spell out what the console's code page lacks, and do without a console, as under pythonw."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: str = "", *, bold: bool = False) -> None:
    """One line of a result, on stdout."""
    _write((text, "bold" if bold else ""), stderr=False)


def paragraph(text: str) -> None:
    """Indented prose on stdout. A terminal would break it within words."""
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else _UNLIMITED_WIDTH
    for line in textwrap.wrap(
        text,
        width,
        initial_indent="  ",
        subsequent_indent="    ",
        break_long_words=False,
        break_on_hyphens=False,
    ):
        say(line)


def note(text: str) -> None:
    """One line that is not a result, on stderr."""
    _write((text, ""), stderr=True)


def show_findings(findings: Iterable[Finding]) -> None:
    """A line for each on stderr, ending in the code to look up in the manual."""
    for finding in findings:
        word, color = _SEVERITIES.get(finding.severity, _SEVERITIES["warning"])
        label, code = (f"{word}: ", f"bold {color}"), (f" [{finding.code}]", "dim")
        _write(label, (finding.message, ""), code, stderr=True)


def facts(rows: Sequence[tuple[str, str]]) -> None:
    """Labelled lines, aligned. An empty label continues the line above."""
    width = max((len(label) for label, _ in rows), default=0)
    for label, text in rows:
        say(f"  {label:<{width}}  {text}")


def table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], *, right: Collection[str] = ()
) -> None:
    """A table on stdout. The columns whose header is in `right` are aligned as numbers."""
    from rich.table import Table

    grid = Table(box=None, padding=(0, 0, 0, 2))
    for header in headers:
        grid.add_column(header, justify="right" if header in right else "left", overflow="fold")
    for row in rows:
        grid.add_row(*map(printable, row))
    screen = console()
    for index, line in enumerate(screen.render_lines(grid, pad=False)):
        say("".join(segment.text for segment in line).rstrip(), bold=index == 0)


def console(*, stderr: bool = False) -> Console:
    """A rich console that takes every string literally."""
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    width = None if stream.isatty() else _UNLIMITED_WIDTH
    return Console(file=stream, width=width, markup=False, emoji=False, highlight=False)


def _write(*pieces: tuple[str, str], stderr: bool) -> None:
    """One line of (text, style) pieces. Only a terminal gets the styles, and pays for rich."""
    stream = sys.stderr if stderr else sys.stdout
    if stream.isatty():
        from rich.text import Text

        line = Text.assemble(*((printable(text), style) for text, style in pieces))
        console(stderr=stderr).print(line, soft_wrap=True)
    else:
        print("".join(printable(text) for text, _ in pieces), file=stream, flush=True)

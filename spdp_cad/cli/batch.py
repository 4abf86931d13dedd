"""spdp-cad batch."""

from __future__ import annotations

import contextlib
import itertools
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from spdp_cad.cli import terminal
from spdp_cad.cli.failure import AbortedError
from spdp_cad.cli.options import Options

if TYPE_CHECKING:
    from spdp_cad.batch import BatchProgress, BatchSummary

_SECONDS_BETWEEN_LOG_LINES = 5.0
_MOST_FAILURES_SHOWN = 10
_STATUSES = {
    "optimal": "with a path that is proven shortest",
    "feasible": "with a path that is not proven shortest",
    "infeasible": "with a proof that there is no path",
    "stopped": "stopped before a path was found",
    "error": "failed",
}


def batch(
    sources: Annotated[
        list[str],
        typer.Argument(metavar="SOURCE", help="Folders, drawings, globs, and zip or tar archives."),
    ],
    output: Annotated[
        str,
        typer.Option("-o", "--output", metavar="DIR", help="The folder that mirrors their tree."),
    ],
    export: Annotated[
        list[str] | None,
        typer.Option(
            "--export",
            metavar="ENDING",
            help="Also write this format for each drawing: html, json, svg, png, pdf and the "
            "other writers in 'spdp-cad plugins'. Repeatable.",
        ),
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(
            "-j", "--jobs", metavar="N", help="Drawings to solve at once.  [default: one a core]"
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster."),
    ] = None,
    timeout: Annotated[
        str | None,
        typer.Option(
            "--timeout",
            metavar="SECONDS",
            help="Take a drawing for hung after this long.  "
            "[default: twice the time limit, plus 30 s, plus 30 s a megabyte]",
        ),
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Also redo the drawings that have not changed.")
    ] = False,
    *,
    options: Options,
) -> int:
    """Solve every drawing in folders and archives.

    DIR gets NAME.path.dxf for each drawing, and summary.csv, summary.jsonl and index.html. The
    same command resumes an interrupted run, and skips what has not changed. A spdp-cad.toml in a
    folder sets options for the drawings below it.

    Examples:
      spdp-cad batch plans -o out
      spdp-cad batch suppliers.zip 'new/**/*.dxf' -o out --export html --jobs 4
      spdp-cad batch plans -o out --scheduler tcp://127.0.0.1:8786
    """
    from spdp_cad.batch import solve_batch

    try:
        with contextlib.redirect_stdout(sys.stderr), _display() as show:
            summary = solve_batch(
                sources,
                output,
                export=export or (),
                jobs=jobs,
                scheduler=scheduler,
                timeout=timeout,
                force=force,
                config=options.config,
                progress=show,
                **options.given,
            )
    except KeyboardInterrupt as interrupt:
        message = "Interrupted. What is finished is kept, and the same command resumes the batch."
        raise AbortedError("aborted", message) from interrupt
    _show(summary)
    return 1 if summary.failed else 0


def _show(summary: BatchSummary) -> None:
    terminal.show_findings(summary.findings)
    if summary.failed:
        failures = (row for row in summary.rows() if row["error"])
        for row in itertools.islice(failures, _MOST_FAILURES_SHOWN):
            terminal.note(f"Failed: {row['drawing']}: {row['error']}")
    if summary.failed > _MOST_FAILURES_SHOWN:
        terminal.note(f"The summary has {summary.failed - _MOST_FAILURES_SHOWN:,} more failures.")
    total = sum(summary.statuses.values())
    skipped = f", {summary.skipped:,} skipped as unchanged" if summary.skipped else ""
    terminal.say(f"{_drawings(total)}{skipped}", bold=True)
    for status, meaning in _STATUSES.items():
        if count := summary.statuses.get(status):
            terminal.say(f"  {count:>{len(f'{total:,}')},} {meaning}")
    if doubtful := sum(map(_is_doubtful, summary.rows())):
        terminal.say(f"Check the warnings of {_drawings(doubtful)} in the summary.")
    files = (Path(summary.output, name) for name in ("summary.csv", "index.html"))
    terminal.say(f"See {' and '.join(map(str, files))}")


def _drawings(count: int) -> str:
    return f"{count:,} drawing{'s' * (count != 1)}"


def _is_doubtful(row: dict[str, Any]) -> bool:
    return not row["error"] and any(each["severity"] == "warning" for each in row["findings"])


@contextlib.contextmanager
def _display() -> Iterator[Callable[[BatchProgress], None]]:
    """A bar on a terminal. Elsewhere, a line every few seconds of long work."""
    if not sys.stderr.isatty():
        yield _Log().show
        return
    from rich import progress as bars

    columns = (
        bars.TextColumn("{task.description}"),
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeRemainingColumn(),
        bars.TextColumn("left{task.fields[failed]}"),
    )
    screen = terminal.console(stderr=True)
    with bars.Progress(
        *columns, console=screen, transient=True, refresh_per_second=2, speed_estimate_period=300
    ) as bar:

        def show(step: BatchProgress) -> None:
            if not bar.tasks or bar.tasks[0].description != step.activity:
                for task in bar.task_ids:
                    bar.remove_task(task)
                bar.add_task(step.activity, total=step.total, completed=step.done, failed="")
            bar.update(bar.task_ids[0], completed=step.done, failed=_failed(step))

        yield show


class _Log:
    def __init__(self) -> None:
        self._logged = self._began = time.monotonic()
        self._first: BatchProgress | None = None

    def show(self, step: BatchProgress) -> None:
        now = time.monotonic()
        # The time until the first is done went into starting workers, and foretells nothing.
        if self._first is None or self._first.activity != step.activity or not self._first.done:
            self._first, self._began = step, now
        if now - self._logged < _SECONDS_BETWEEN_LOG_LINES:
            return
        self._logged = now
        line = f"{step.activity}: {step.done:,}"
        if step.total is not None:
            line += f" of {step.total:,}{_failed(step)}"
            if since := step.done - self._first.done:
                left = round((now - self._began) / since * (step.total - step.done))
                line += f", {left // 3600}:{left // 60 % 60:02}:{left % 60:02} left"
        terminal.note(line)


def _failed(step: BatchProgress) -> str:
    return f", {step.failed:,} failed" if step.failed else ""

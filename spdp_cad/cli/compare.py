"""spdp-cad compare."""

from __future__ import annotations

import dataclasses
import sys
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Annotated

import typer

from spdp_cad import api
from spdp_cad.api.results import Comparison, check_comparison_format, render_comparison
from spdp_cad.cli import terminal
from spdp_cad.cli.failure import EXIT_CODES
from spdp_cad.cli.options import Drawing, Json, Options
from spdp_cad.cli.progress import Watch
from spdp_cad.cli.results import Results
from spdp_cad.cli.summary import show_notes, show_written
from spdp_cad.errors import Finding
from spdp_cad.export.simulation_facts import design_figures
from spdp_cad.export.wording import length_text, percent
from spdp_cad.files import write_files
from spdp_cad.model import Plan

_COLUMNS: dict[str, Callable[[Plan], object]] = {
    "Length": lambda plan: _length(plan.length, plan),
    "Cost": lambda plan: _length(None if plan.cost == plan.length else plan.cost, plan),
    "Gap": lambda plan: percent(plan.gap) if plan.gap else "",
    "Not served": lambda plan: len(plan.unserved) or "",
    "Loaded travel an hour": lambda plan: _length(plan.travel, plan),
    "Vehicles, at least": lambda plan: plan.fleet.vehicles if plan.fleet else "",
}


def compare(
    drawing: Drawing,
    json: Json = None,
    export: Annotated[
        list[str] | None,
        typer.Option(
            "--export",
            metavar="FILE",
            help="Draw the comparison, as .svg, .png or .pdf. Repeatable.",
        ),
    ] = None,
    *,
    options: Options,
) -> int:
    """Put the shortest path, loop and tree side by side.

    With --flows, add a one-way network and zones, simulate each design for its vehicles, its
    waiting time and the most that it carries, and show how length trades against loaded travel.
    No drawing is written.

    Examples:
      spdp-cad compare plant.dxf --export shapes.png
      spdp-cad compare plant.dxf --flows flows.csv --json -
    """
    source, watch = Path(drawing), Watch()
    with watch.displayed():
        results = Results(source, options, json, export)
        for output in results.outputs:
            check_comparison_format(output)
        results.check()
        with results.reporting_failure(), watch.interruptible():
            comparison = api.compare(source, progress=watch.show, stop=watch.stop, **options.merged)
            write_files(
                {o.target: render_comparison(comparison, o.plugin.name) for o in results.outputs}
            )
    findings = list(_findings(comparison))
    if results.json_on_stdout:
        sys.stdout.write(render_comparison(comparison, "json").decode("ascii"))
    else:
        _show(comparison)
        show_notes(findings)
        show_written([output.target for output in results.outputs])
    terminal.show_findings(finding for finding in findings if finding.severity != "info")
    return EXIT_CODES[comparison.status]


def _findings(comparison: Comparison) -> Iterator[Finding]:
    """Each finding once. Those that hold for some shapes only begin with their names."""
    shapes = comparison.shapes
    succeeded = any(result.routes for result in shapes.values())
    for finding in dict.fromkeys(f for result in shapes.values() for f in result.findings):
        concerned = [shape for shape, result in shapes.items() if finding in result.findings]
        if len(concerned) == len(shapes):
            yield finding
        elif finding.severity != "info":
            yield dataclasses.replace(
                finding,
                message=f"{' and '.join(concerned).capitalize()}: {finding.message}",
                severity="warning" if succeeded else finding.severity,
            )


def _show(comparison: Comparison) -> None:
    _table("Shape", comparison.shapes, design_figures)
    if comparison.trade_off:
        terminal.say()
        weighed = {f"{plan.settings.travel_weight:g}": plan for plan in comparison.trade_off}
        _table("Travel weight", weighed, lambda plan: {})


def _table(title: str, plans: Mapping[str, Plan], more: Callable[[Plan], dict[str, str]]) -> None:
    """A row for each plan, without the columns that would be empty."""
    cells = {
        label: {name: str(cell(plan)) for name, cell in _COLUMNS.items()} | more(plan)
        for label, plan in plans.items()
    }
    names = dict.fromkeys(name for row in cells.values() for name in row)
    columns = [name for name in names if any(row.get(name) for row in cells.values())]
    if "Vehicles" in columns:
        columns = [name for name in columns if name != "Vehicles, at least"]
    rows = (
        (label, str(plans[label].status), *(row.get(name, "") for name in columns))
        for label, row in cells.items()
    )
    terminal.table((title, "Status", *columns), rows, right=columns)


def _length(value: float | None, plan: Plan) -> str:
    return "" if value is None else length_text(value, plan.units)

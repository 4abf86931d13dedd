"""spdp-cad compare."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from spdp_cad.cli import terminal
from spdp_cad.cli.failure import EXIT_CODES
from spdp_cad.cli.options import Drawing, Json, Options
from spdp_cad.cli.progress import Watch
from spdp_cad.cli.results import Results
from spdp_cad.cli.summary import length, show_notes, show_written
from spdp_cad.errors import Finding, InputError
from spdp_cad.files import write_files
from spdp_cad.model import Plan, Status

if TYPE_CHECKING:
    from spdp_cad.pipeline.compare import Comparison

_PICTURES = ("svg", "png", "pdf")
_COLUMNS: dict[str, Callable[[Plan], object]] = {
    "Length": lambda plan: _length(plan.length, plan),
    "Cost": lambda plan: _length(None if plan.cost == plan.length else plan.cost, plan),
    "Gap": lambda plan: f"{plan.gap:.2%}" if plan.gap else "",
    "Not served": lambda plan: len(plan.unserved) or "",
    "Loaded travel an hour": lambda plan: _length(plan.travel, plan),
    "Vehicles": lambda plan: plan.fleet.vehicles if plan.fleet else "",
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

    With --flows, also show how length trades against loaded travel. No drawing is written.

    Examples:
      spdp-cad compare plant.dxf --export shapes.png
      spdp-cad compare plant.dxf --flows flows.csv --json -
    """
    from spdp_cad.pipeline import compare as pipeline

    source, watch = Path(drawing), Watch()
    with watch.displayed():
        results = Results(source, options, json, export)
        for output in results.outputs:
            if output.plugin.name not in (*_PICTURES, "json"):
                raise InputError(
                    "unknown-format",
                    f"compare cannot write '{output.target}'. Use .svg, .png, .pdf or .json.",
                )
        results.check()
        with results.reporting_failure(), watch.interruptible():
            comparison = pipeline.compare(source, results.settings, watch.show, watch.stop)
            write_files({o.target: _render(comparison, o.plugin.name) for o in results.outputs})
    if results.json_on_stdout:
        sys.stdout.write(_render(comparison, "json").decode("ascii"))
    else:
        _show(comparison)
        show_notes(_shared_findings(comparison))
        show_written([output.target for output in results.outputs])
    terminal.show_findings(f for f in _shared_findings(comparison) if f.severity != "info")
    return EXIT_CODES[_best_status(comparison)]


def _best_status(comparison: Comparison) -> Status:
    """That of a shape with a line, if any has one; 'infeasible' only if all are."""
    statuses = {plan.status for plan in comparison.shapes.values()}
    ranking: tuple[Status, ...] = ("feasible", "optimal", "stopped", "infeasible")
    return next((status for status in ranking if status in statuses), "error")


def _shared_findings(comparison: Comparison) -> list[Finding]:
    """Those about the drawing, as opposed to those about one shape's line."""
    first, *others = comparison.shapes.values()
    return [f for f in first.findings if all(f in other.findings for other in others)]


def _render(comparison: Comparison, ending: str) -> bytes:
    if ending in _PICTURES:
        from spdp_cad.export.comparison import comparison_picture

        return comparison_picture(comparison.shapes, comparison.trade_off, ending)
    from spdp_cad.export.result_json import FORMAT_VERSION, json_bytes, result_document

    return json_bytes(
        {
            "format_version": FORMAT_VERSION,
            "status": _best_status(comparison),
            "shapes": {shape: result_document(plan) for shape, plan in comparison.shapes.items()},
            "trade_off": [result_document(plan) for plan in comparison.trade_off],
        }
    )


def _show(comparison: Comparison) -> None:
    _table("Shape", comparison.shapes)
    if comparison.trade_off:
        terminal.say()
        weighed = {f"{plan.settings.travel_weight:g}": plan for plan in comparison.trade_off}
        _table("Travel weight", weighed)


def _table(title: str, plans: Mapping[str, Plan]) -> None:
    """A row for each plan, without the columns that would be empty."""
    columns = {name: cell for name, cell in _COLUMNS.items() if any(map(cell, plans.values()))}
    rows = (
        (label, str(plan.status), *(str(cell(plan)) for cell in columns.values()))
        for label, plan in plans.items()
    )
    terminal.table((title, "Status", *columns), rows, right=columns)


def _length(value: float | None, plan: Plan) -> str:
    return "" if value is None else length(value, plan.units)

"""spdp-cad solve."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Annotated

import typer

from spdp_cad import plugins
from spdp_cad.cli.options import BlockLayout, Exports, Json, Options
from spdp_cad.cli.progress import Watch
from spdp_cad.cli.results import Results, file_target
from spdp_cad.cli.summary import show_summary
from spdp_cad.errors import InputError
from spdp_cad.files import same_file
from spdp_cad.model import Plan
from spdp_cad.pipeline.run import Run
from spdp_cad.pipeline.writing import Output

Target = Annotated[
    str | None,
    typer.Option(
        "-o",
        "--output",
        metavar="FILE",
        help="The drawing with the lanes added.  [default: NAME.path.dxf beside it]",
    ),
]
InPlace = Annotated[bool, typer.Option("--in-place", help="Add the lanes to the drawing itself.")]


def solve(
    drawing: BlockLayout,
    output: Target = None,
    in_place: InPlace = False,
    json: Json = None,
    export: Exports = None,
    *,
    options: Options,
) -> int:
    """Find the shortest guide path in a block layout.

    The path runs along at least one edge of every department, and is added to a copy of the
    drawing. Lengths in options are in drawing units unless they carry a unit: 300mm, 1.2m, 4ft.
    Ctrl-C gives the best path so far.

    Examples:
      spdp-cad solve plant.dxf
      spdp-cad solve plant.dxf --layer 'ROOM*' -o out.dxf --export plan.png
      spdp-cad solve plant.dxf --shape tree --vehicle-width 1.2m
      spdp-cad solve plant.dxf --flows flows.csv --speed 1.2m/s --json -
    """
    source, watch = Path(drawing), Watch()
    with watch.displayed():
        results = Results(source, options, json, export)
        if target := _drawing_target(source, output, in_place):
            results.outputs.insert(0, Output(target, results.settings, "dxf"))
        results.check(in_place=in_place)
        run = Run(results.settings, watch.show, watch.stop)
        with results.reporting_failure(lambda: run.plan):
            posed = run.inspect(source)
            _check_formats(posed, results)
            watch.measure = posed.bound_for
            with watch.interruptible():
                plan = results.write(run.solve())
    return results.present(plan, show_summary)


def _drawing_target(source: Path, output: str | None, in_place: bool) -> Path | None:
    if output is None and not os.path.isfile(source):  # noqa: PTH113 (it never raises)
        return None  # The reader says what is wrong, better than a complaint about the target.
    if output is None:
        name = source.stem if plugins.for_file("reader", source) else source.name
        return source if in_place else source.with_name(f"{name}.path.dxf")
    if in_place and not same_file(Path(output), source):
        raise InputError("bad-option", "--in-place contradicts -o. Leave one of them out.")
    if output.lower() == os.devnull:
        return None
    target = file_target(output)
    named = plugins.for_file("writer", target) or plugins.for_file("reader", target)
    if named is not None and named.name != "dxf":
        other = f" Use --export for a .{named.name} file." if named.kind == "writer" else ""
        raise InputError("bad-option", f"-o writes DXF, so '{target}' should end in .dxf.{other}")
    return target


def _check_formats(plan: Plan, results: Results) -> None:
    """Refuse before the search what could not be written after it."""
    assert plan.drawing is not None
    for output in results.outputs:
        output.check_units(plan)
        if plan.drawing.content is None and same_file(output.target, results.source):
            raise InputError(
                "overwrites-input",
                f"--in-place needs a DXF drawing, and '{results.source}' is none: the path alone "
                "would replace it. Leave out --in-place.",
            )

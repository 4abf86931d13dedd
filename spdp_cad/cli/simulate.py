"""spdp-cad simulate."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from spdp_cad import api
from spdp_cad.cli import terminal
from spdp_cad.cli.options import DrawnLanes, Exports, Json, Options
from spdp_cad.cli.progress import Watch
from spdp_cad.cli.results import Results, file_target
from spdp_cad.errors import InputError
from spdp_cad.export.simulation_facts import simulation_facts, simulation_headline
from spdp_cad.files import same_file
from spdp_cad.model import Plan


def simulate(
    drawing: DrawnLanes,
    trace: Annotated[
        str | None,
        typer.Option(
            "--trace", metavar="FILE.csv", help="Write where each vehicle is in the first run."
        ),
    ] = None,
    json: Json = None,
    export: Exports = None,
    *,
    options: Options,
) -> int:
    """Simulate the traffic on the lanes, and find the fleet it needs.

    It needs --flows, the trips an hour. The options that the lanes were laid with are stored with
    them. Any given here override them.

    Examples:
      spdp-cad simulate plant.path.dxf --flows flows.csv --vehicles 6
      spdp-cad simulate plant.path.dxf --flows flows.csv --export traffic.html
    """
    source, watch = Path(drawing), Watch()
    target = None if trace is None else file_target(trace)
    with watch.displayed():
        results = Results(source, options, json, export)
        results.check()
        others = [options.config, *(output.target for output in results.outputs)]
        if target and any(other and same_file(target, other) for other in others):
            raise InputError("bad-option", f"'{target}' is named twice. Rename the trace.")
        with results.reporting_failure():
            result = api.simulate(source, trace=target, progress=watch.show, **options.merged)
            plan = results.write(result)
    results.written += [target] if target else []
    return results.present(plan, _show)


def _show(plan: Plan) -> None:
    terminal.say(f"{simulation_headline(plan)}.", bold=True)
    terminal.facts(list(simulation_facts(plan)))

"""spdp-cad verify."""

from __future__ import annotations

from pathlib import Path

from spdp_cad import api
from spdp_cad.cli import terminal
from spdp_cad.cli.options import DrawnLanes, Exports, Json, Options
from spdp_cad.cli.progress import Watch
from spdp_cad.cli.results import Results
from spdp_cad.cli.summary import length, plan_facts
from spdp_cad.export.wording import counted
from spdp_cad.model import Plan


def verify(
    drawing: DrawnLanes, json: Json = None, export: Exports = None, *, options: Options
) -> int:
    """Check the lanes in a drawing, also after editing in CAD.

    The options that the lanes were laid with are stored with them. Any given here override them.
    The exit code is 0 if the lanes are valid, and 1 if they are not.

    Examples:
      spdp-cad verify plant.path.dxf
      spdp-cad verify plant.path.dxf --vehicle-width 1.5m --export faults.html
      spdp-cad verify plant.dxf --todays-lanes plant.lif.json
    """
    source = Path(drawing)
    with Watch().displayed():
        results = Results(source, options, json, export)
        results.check()
        with results.reporting_failure():
            plan = results.write(api.verify(source, **options.merged))
    return results.present(plan, _show)


def _show(plan: Plan) -> None:
    shape = plan.settings.shape
    subject = f"The guide {shape}s are" if plan.settings.zones > 1 else f"The guide {shape} is"
    if plan.status == "error" or plan.length is None:
        faults = sum(finding.severity == "error" for finding in plan.findings)
        terminal.say(f"{subject} not valid: {counted(faults, 'fault')}.", bold=True)
        return
    terminal.say(f"{subject} valid.", bold=True)
    terminal.facts([("Length", length(plan.length, plan.units)), *plan_facts(plan)])

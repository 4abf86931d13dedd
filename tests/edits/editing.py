"""The sample warehouse under edits, read only once."""

import json

from spdp_cad.pipeline.memory import Memory
from spdp_cad.pipeline.run import Run
from spdp_cad.plugins import make_settings
from spdp_cad.settings.edit import parse_edit
from tests.support import ROOT, SAMPLES

WAREHOUSE = SAMPLES / "warehouse.dxf"
EXAMPLE = ROOT / "tests" / "formats" / "edits-1.json"
ROUTE = {"lanes": "floor", "shape": "tree", "partial": True}
_MEMORY = Memory()


def edit(do, *points, **fields):
    return {"do": do, **fields, **({"points": points} if points else {})}


def run_of(*edits, memory=_MEMORY, **options):
    settings = make_settings(ROUTE | options).replace(edit_list=tuple(map(parse_edit, edits)))
    return Run(settings, memory=memory)


def laid_out(*edits, drawing=None, **options):
    run = run_of(*edits, memory=None if drawing else _MEMORY, **options)
    return run.lay_out(drawing or WAREHOUSE)


def solved(*edits, **options):
    run = run_of(*edits, **options)
    run.inspect(WAREHOUSE)
    return run.solve()


def misfits(plan):
    return [finding.message for finding in plan.findings if finding.code == "edit-unfit"]


def saved(path, *edits, **options):
    path.write_text(json.dumps({"format_version": 1, "options": options, "edits": edits}))
    return path

"""Why there is no path, and what would give one."""

from __future__ import annotations

import dataclasses

from spdp_cad.errors import Finding
from spdp_cad.model import Plan
from spdp_cad.solve.diagnosis.causes import simple_causes
from spdp_cad.solve.diagnosis.conflict import conflict
from spdp_cad.solve.diagnosis.relaxations import relaxations
from spdp_cad.solve.diagnosis.trials import Trials
from spdp_cad.stages import AnalysisContext, Progress

# The answer is already known, so its explanation should not keep the user waiting.
_SECONDS_FOR_RELAXATIONS = _SECONDS_FOR_CONFLICT = 10.0


class DiagnosisAnalyser:
    """Where no path exists, names the cause and the relaxations that give one."""

    def analyse(self, plan: Plan, context: AnalysisContext, /) -> Plan:
        if plan.status != "infeasible" or plan.routes or plan.problem is None:
            return plan
        context.progress(Progress("Finding out why there is no path"))
        causes = simple_causes(plan.problem, context)
        seconds = min(_SECONDS_FOR_RELAXATIONS, context.seconds_left / (1 if causes else 2))
        advice = relaxations(plan, Trials(context, seconds))
        if not causes:
            trials = Trials(context, _SECONDS_FOR_CONFLICT)
            causes = [conflict(plan.problem, trials, on_floor=plan.settings.on_floor)]
        for finding in (*causes, advice):
            context.report(_located(finding, plan))
        return plan


def _located(finding: Finding, plan: Plan) -> Finding:
    """A finding that names departments and no place is placed in the first of them."""
    for department in plan.departments:
        if finding.location is None and (department.name,) == finding.departments[:1]:
            inside = department.polygon.representative_point()
            return dataclasses.replace(finding, location=(inside.x, inside.y))
    return finding

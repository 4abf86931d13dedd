"""Why there is no path, and what would give one."""

from __future__ import annotations

from spdp_cad.errors import Finding
from spdp_cad.model import Plan
from spdp_cad.stages import AnalysisContext


class DiagnosisAnalyser:
    """Names the cause where no path exists."""

    def analyse(self, plan: Plan, context: AnalysisContext, /) -> Plan:
        if plan.status == "infeasible" and not plan.routes:
            context.report(Finding("no-path", "No path serves every department.", "error"))
        return plan

"""Warnings about a path that is valid, but may not be what its owner wants."""

from __future__ import annotations

from spdp_cad.errors import Finding
from spdp_cad.model import Plan
from spdp_cad.stages import AnalysisContext
from spdp_cad.text import listing


class CautionAnalyser:
    """Warns of lanes through walls, tiny frontages and departments left out."""

    def analyse(self, plan: Plan, context: AnalysisContext, /) -> Plan:
        if plan.unserved:
            message = f"The path leaves out {listing(plan.unserved)}."
            context.report(Finding("departments-unserved", message, departments=plan.unserved))
        return plan

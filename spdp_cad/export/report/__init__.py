"""The report: one HTML file that needs no network. Its page, style and script are in templates/."""

from __future__ import annotations

from spdp_cad.export import wording
from spdp_cad.export.report import facts, simulation
from spdp_cad.export.report.chart import chart_of
from spdp_cad.export.simulation_facts import simulation_headline
from spdp_cad.export.templating import template
from spdp_cad.model import Plan
from spdp_cad.stages import Needs


class ReportWriter:
    """A report with a plan to pan and zoom, in one file."""

    needs: Needs = "nothing"

    def write(self, plan: Plan, /) -> bytes:
        departments = facts.department_table(plan)
        problems = wording.explanation(plan)
        chart, simulated = chart_of(plan, departments), plan.simulation
        page = template("report.html").render(
            source=wording.source_name(plan),
            headline=simulation_headline(plan) if simulated else wording.headline(plan),
            verdict=wording.headline(plan) if simulated else wording.verdict(plan),
            status=plan.status or "none",
            status_words=wording.STATUS_WORDS[plan.status],
            figures=simulation.key_figures(simulated) if simulated else facts.key_figures(plan),
            chart=chart,
            playback=simulated and chart and simulation.playback(plan, chart.frame),
            fleet_plot=simulated and simulation.fleet_plot(simulated),
            problems=problems,
            remarks=[finding for finding in plan.findings if finding not in problems],
            departments=departments,
            tables=[*simulation.tables(plan), *facts.tables(plan)],
        )
        return page.encode()

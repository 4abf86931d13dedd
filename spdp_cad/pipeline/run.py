"""One drawing's way through the stages."""

from __future__ import annotations

import dataclasses
import threading
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from spdp_cad import plugins
from spdp_cad.errors import Finding
from spdp_cad.model import Drawing, Plan, Problem, Route, Solution, Stop
from spdp_cad.pipeline import editing
from spdp_cad.pipeline.contracts import analysis_breaches, breach
from spdp_cad.pipeline.guessed_walls import rests_on_guessed_walls, retry_without_walls
from spdp_cad.pipeline.laying_out import find_departments, read_tables, survey_floor
from spdp_cad.pipeline.memory import Memory
from spdp_cad.pipeline.record import RunRecord
from spdp_cad.pipeline.solving import (
    checked_solution,
    choose_solver,
    doubt_infeasible,
    solve_aside,
    solve_network,
    verify_routes,
    verify_site,
)
from spdp_cad.settings import Settings
from spdp_cad.settings.contradictions import check_settings, idle_options
from spdp_cad.stages import AnalysisContext, Context, Progress

if TYPE_CHECKING:
    from spdp_cad.pipeline.laying_out import Polygons

    Source = Path | Drawing | Polygons

_REDESIGNERS = ("zones", "joint")
# Zones and joint design go on from the shortest path, and need most of the time themselves.
_FIRST_SEARCH_SHARE = 0.3


def _analysers(settings: Settings, found: bool) -> list[plugins.Plugin]:
    """The analysers that have work to do, so that the others are never imported."""
    wanted = {
        "zones": settings.zones > 1,
        "diagnosis": not found,
        "joint": settings.travel_weight > 0 and settings.shape != "network",
        "stations": not settings.no_stations,
        "fleet": settings.speed is not None,
        "cautions": not settings.on_floor,
        "lane": not settings.on_floor and bool(settings.aisle_width or settings.turn_radius),
        "service": settings.on_floor,
        "driven": settings.on_floor,
    }
    ours = [plugins.ours("analyser", name) for name in wanted if wanted[name]]
    return ours + [plugins.find("analyser", name) for name in settings.analyser]


class Run:
    def __init__(
        self,
        settings: Settings,
        progress: Callable[[Progress], None] | None = None,
        stop: threading.Event | None = None,
        memory: Memory | None = None,
    ) -> None:
        self._record = RunRecord(settings, progress, stop, memory)
        self._reading_findings: tuple[Finding, ...] = ()

    @property
    def _settings(self) -> Settings:
        return self._record.settings

    @property
    def plan(self) -> Plan:
        return self._record.plan

    def take_over(self, plan: Plan) -> Run:
        """Go on from another run's plan, under this run's settings."""
        self._record.settle(editing.as_edited(self._settings, plan.settings))
        self._record.adopt(plan)
        if self._settings.shape != plan.settings.shape:
            self._record.update(problem=self._pose(self._settings))
        return self

    def read(self, source: Path) -> Drawing:
        record, reader = self._record, plugins.for_file("reader", source)
        with record.stage("read", "Reading the drawing"):
            reader = reader or plugins.find("reader", "dxf")
            drawing = record.recall(
                "read",
                (self._settings.path_layer, self._settings.existing_layer),
                lambda: record.call(reader, "read", source, record.context, returns=Drawing),
            )
        drawing = dataclasses.replace(drawing, source=source)
        record.update(drawing=drawing)
        self._reading_findings = self.plan.findings
        return drawing

    def lay_out(
        self,
        source: Source,
        known_stops: tuple[Stop, ...] = (),
        laid_out_under: Settings | None = None,
    ) -> Plan:
        """Everything that lanes are laid for. Other settings may find and grow the departments."""
        record = self._record
        with record.stage("load", "Loading"):
            check_settings(self._settings)
            record.report(idle_options(self._settings))
            self._check_plugin_names()
            import spdp_cad.departments.intake  # noqa: F401 (so that it is timed as loading)
        if isinstance(source, Path):
            source = self.read(source)
        source = editing.begin_edits(record, source)
        survey_floor(record, source)
        finding = editing.as_edited(laid_out_under or self._settings, self._settings)
        find_departments(record, source, finding)
        editing.add_rules(record)
        read_tables(record, known_stops)
        return self.plan

    def inspect(
        self,
        source: Source,
        laid_out_under: Settings | None = None,
        known_stops: tuple[Stop, ...] = (),
    ) -> Plan:
        """Everything up to the posed problem."""
        record = self._record
        self.lay_out(source, known_stops, laid_out_under)
        with record.stage("graph", "Finding where lanes may run"):
            record.update(problem=self._pose(self._settings, record.context))
        return self.plan

    def solve(self, deadline: float = float("inf")) -> Plan:
        """Search, verify and analyse. Call `inspect` first."""
        record, settings, problem = self._record, self._settings, self.plan.problem
        assert problem is not None
        search = self._search_network if settings.shape == "network" else self._search_line
        solution, solver, deadline = search(problem, deadline)
        record.update(
            status=solution.status,
            routes=(Route(problem, solution),) if solution.found else (),
            lower_bound=solution.lower_bound,
            solver=solver,
            statistics=solution.statistics,
        )
        self._analyse(_analysers(settings, solution.found), deadline)
        with record.stage("verify", "Checking the site's rules"):
            record.report(verify_site(self.plan))
        self._explain_early_end()
        if rests_on_guessed_walls(self.plan):
            context = self._for_side_problems(deadline)
            return retry_without_walls(self.plan, self._reading_findings, context, Run)
        return self.plan

    def describe(self) -> Plan:
        """Analyse the routes that were taken over, and leave them as they are."""
        analysers = [a for a in _analysers(self._settings, True) if a.name not in _REDESIGNERS]
        self._analyse(analysers, time.monotonic() + self._settings.time_limit)
        return self.plan

    def _search_line(self, problem: Problem, deadline: float) -> tuple[Solution, str, float]:
        """The solution, its solver, and the deadline of a clock that started after loading."""
        record, settings = self._record, self._settings
        with record.stage("load", "Loading the solver"):
            plugin, solver = choose_solver(problem, record.context)
        deadline = min(time.monotonic() + settings.time_limit, deadline)
        share = _FIRST_SEARCH_SHARE if settings.zones > 1 or settings.travel_weight else 1.0
        with record.stage("solve", "Searching"):
            context = self._until(deadline - (1 - share) * settings.time_limit)
            with plugin.blamed():
                try:
                    solution = solver.solve(problem, context)
                except KeyboardInterrupt:
                    context.stop.set()
                    solution = Solution("stopped")
        with record.stage("verify", "Checking the path"):
            solution = checked_solution(problem, solution, plugin)
            if solution.status == "infeasible" and not plugin.built_in:
                doubt_infeasible(problem, plugin, self._until(deadline))
        if settings.on_floor and solution.found:
            with record.stage("solve", "Searching"):
                from spdp_cad.lanes.cusps import without_cusps

                solution = without_cusps(
                    problem, solution, lambda p: self._solve_aside(p, context.seconds_left)
                )
                solution = checked_solution(problem, solution, plugin)
        return solution, plugin.name, deadline

    def _search_network(self, _: Problem, deadline: float) -> tuple[Solution, str, float]:
        record = self._record
        with record.stage("load", "Loading the solver"):
            from spdp_cad.flow.network.warm_up import warm_up

            warm_up(record.context.progress)
        deadline = min(time.monotonic() + self._settings.time_limit, deadline)
        with record.stage("solve", "Searching"):
            return solve_network(self.plan, self._until(deadline)), "network", deadline

    def _analyse(self, analysers: Iterable[plugins.Plugin], deadline: float) -> None:
        record, context = self._record, self._for_side_problems(deadline)
        with record.stage("analyse", "Analysing"):
            for analyser in analysers:
                before = self.plan
                after = record.call(analyser, "analyse", before, context, returns=Plan)
                with analyser.blamed():
                    verify_routes(before, after, analyser)
                    if not analyser.built_in and (
                        deed := next(analysis_breaches(before, after), "")
                    ):
                        raise breach(analyser, deed)
                    record.adopt(dataclasses.replace(after, seconds={}))

    def _pose(self, settings: Settings, context: Context | None = None) -> Problem:
        """In silence, unless a context is given."""
        plan = dataclasses.replace(self.plan, settings=settings)
        context = context or Context(settings, floor=plan.floor)
        source = plugins.find("lane", settings.lanes)
        problem = self._record.call(source, "pose", plan, context, returns=Problem)
        return editing.edited_problem(problem, plan, context)

    def _solve_aside(self, problem: Problem, seconds: float) -> Solution:
        return solve_aside(problem, seconds, self._record.context)

    def _explain_early_end(self) -> None:
        explained = any(finding.severity == "error" for finding in self.plan.findings)
        if self.plan.status == "stopped" and not explained:
            cause = "was interrupted" if self._record.context.stop.is_set() else "reached its limit"
            message = (
                f"The search {cause} before it found a path, which does not prove that there is "
                "none. Raise --time-limit, or try --shape tree or --partial."
            )
            self._record.report([Finding("search-stopped", message, "error")])

    def _check_plugin_names(self) -> None:
        settings = self._settings
        plugins.find("extractor", settings.extractor)
        plugins.find("lane", settings.lanes)
        if settings.solver.lower() != "auto":
            plugins.find("solver", settings.solver)
        for kind, chosen in (("refiner", settings.refiner), ("analyser", settings.analyser)):
            for name in chosen:
                plugins.find(kind, name)

    def _for_side_problems(self, deadline: float) -> AnalysisContext:
        timed = vars(self._until(deadline))
        return AnalysisContext(**timed, pose=self._pose, solve=self._solve_aside)

    def _until(self, deadline: float) -> Context:
        return dataclasses.replace(self._record.context, deadline=deadline)

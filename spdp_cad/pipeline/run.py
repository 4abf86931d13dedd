"""One drawing's way through the stages."""

from __future__ import annotations

import contextlib
import dataclasses
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from spdp_cad import plugins
from spdp_cad.errors import Finding, InputError, SpdpError
from spdp_cad.model import Drawing, Layout, Plan, Problem, Route, Solution
from spdp_cad.pipeline.contracts import analysis_breaches, breach, checked_finding, checked_layout
from spdp_cad.pipeline.guessed_walls import narrowest, rests_on_guessed_walls, walls_ignored
from spdp_cad.pipeline.solving import (
    checked_solution,
    choose_solver,
    doubt_infeasible,
    solve_aside,
    verify_routes,
    verify_site,
)
from spdp_cad.settings import Settings
from spdp_cad.settings.contradictions import check_settings, idle_options, idle_without_drawing
from spdp_cad.stages import AnalysisContext, Context, Progress

if TYPE_CHECKING:
    from shapely import Polygon

    Source = Path | Drawing | Mapping[str, Polygon] | Iterable[Polygon]

Value = TypeVar("Value")

_REFINERS = ("repair", "grow")
_REDESIGNERS = ("zones", "joint")
# Zones and joint design go on from the shortest path, and need most of the time themselves.
_FIRST_SEARCH_SHARE = 0.3


def _analysers(settings: Settings, found: bool) -> list[str]:
    """The analysers that have work to do, so that the others are never imported."""
    wanted = {
        "zones": settings.zones > 1,
        "diagnosis": not found,
        "joint": settings.travel_weight > 0,
        "stations": not settings.no_stations,
        "fleet": settings.speed is not None,
        "cautions": True,
        "lane": bool(settings.aisle_width or settings.turn_radius),
    }
    return [name for name in wanted if wanted[name]] + list(settings.analyser)


class Run:
    """Holds the plan so far, so that an error can still show how far the run got."""

    def __init__(
        self,
        settings: Settings,
        progress: Callable[[Progress], None] | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        self._plan = Plan(settings=settings)
        self._findings: list[Finding] = []
        self._reading_findings: tuple[Finding, ...] = ()
        self._seconds: dict[str, float] = {"load": 0.0}
        self._context = Context(
            settings,
            lambda finding: self._findings.append(checked_finding(finding)),
            progress or Context.progress,
            stop=stop or threading.Event(),
        )

    def take_over(self, plan: Plan) -> Run:
        """Go on from another run's plan, under this run's settings."""
        settings = self._context.settings
        self._plan = dataclasses.replace(plan, settings=settings)
        self._context = dataclasses.replace(self._context, floor=plan.floor)
        self._findings.extend(plan.findings)
        self._seconds.update(plan.seconds)
        if settings.shape != plan.settings.shape:
            self._update(problem=self._pose(settings))
        return self

    @property
    def plan(self) -> Plan:
        findings = tuple(dict.fromkeys(self._findings))
        return dataclasses.replace(self._plan, findings=findings, seconds=dict(self._seconds))

    def read(self, source: Path) -> Drawing:
        reader = plugins.for_file("reader", source) or plugins.find("reader", "dxf")
        with self._stage("read", "Reading the drawing"):
            drawing = self._call(reader, "read", source, self._context, returns=Drawing)
        self._update(drawing=dataclasses.replace(drawing, source=source))
        self._reading_findings = tuple(self._findings)
        assert self._plan.drawing is not None
        return self._plan.drawing

    def inspect(self, source: Source, laid_out_under: Settings | None = None) -> Plan:
        """Everything up to the posed problem. Other settings may find and grow the departments."""
        settings = self._context.settings
        with self._stage("load", "Loading"):
            from spdp_cad.layout.intake import layout_of_polygons
            from spdp_cad.layout.pose import pose_problem

            check_settings(settings)
            self._findings.extend(idle_options(settings))
            self._check_plugin_names()
        if isinstance(source, Path):
            source = self.read(source)
        drawing = source if isinstance(source, Drawing) else None
        self._update(drawing=drawing)
        if drawing is not None:
            self._survey(drawing)
        laying_out = dataclasses.replace(self._context, settings=laid_out_under or settings)
        with self._stage("extract", "Finding the departments"):
            if isinstance(source, Drawing):
                extractor = plugins.find("extractor", settings.extractor)
                layout = self._call(extractor, "extract", source, laying_out, returns=Layout)
            else:
                extractor, layout = None, layout_of_polygons(source)
                self._findings.extend(idle_without_drawing(settings))
            layout = checked_layout(layout, drawing, self._context, extractor)
            self._update(layout=layout)
        with self._stage("refine", "Making the departments meet"):
            for name in (*settings.refiner, *_REFINERS):
                refiner = plugins.find("refiner", name)
                layout = self._call(refiner, "refine", layout, laying_out, returns=Layout)
                if not refiner.built_in:
                    layout = checked_layout(layout, None, self._context, refiner)
                self._update(layout=layout)
        with self._stage("graph", "Building the boundary graph"):
            self._update(problem=pose_problem(layout, drawing, self._context))
        if settings.flows is not None:
            self._read_flows()
        return self.plan

    def solve(self) -> Plan:
        """Search, verify and analyse. Call `inspect` first."""
        settings, problem = self._context.settings, self._plan.problem
        assert problem is not None
        with self._stage("load", "Loading the solver"):
            plugin, solver = choose_solver(problem, self._context)
        deadline = min(time.monotonic() + settings.time_limit, self._context.deadline)
        share = _FIRST_SEARCH_SHARE if settings.zones > 1 or settings.travel_weight else 1.0
        with self._stage("solve", "Searching"):
            context = self._until(deadline - (1 - share) * settings.time_limit)
            with plugin.blamed():
                try:
                    solution = solver.solve(problem, context)
                except KeyboardInterrupt:
                    context.stop.set()
                    solution = Solution("stopped")
        with self._stage("verify", "Checking the path"):
            solution = checked_solution(problem, solution, plugin)
            if solution.status == "infeasible" and not plugin.built_in:
                doubt_infeasible(problem, plugin, self._until(deadline))
            self._update(
                status=solution.status,
                routes=(Route(problem, solution),) if solution.found else (),
                lower_bound=solution.lower_bound,
                solver=plugin.name,
                statistics=solution.statistics,
            )
        self._analyse(_analysers(settings, solution.found), deadline)
        with self._stage("verify", "Checking the site's rules"):
            verify_site(self._plan)
        self._explain_early_end()
        if rests_on_guessed_walls(self._plan):
            return self._without_walls(deadline) or self.plan
        return self.plan

    def describe(self) -> Plan:
        """Analyse the routes that were taken over, and leave them as they are."""
        settings = self._context.settings
        names = [name for name in _analysers(settings, True) if name not in _REDESIGNERS]
        self._analyse(names, time.monotonic() + settings.time_limit)
        return self.plan

    def _without_walls(self, deadline: float) -> Plan | None:
        """The result with --ignore-walls, if the walls leave room for no vehicle at all."""
        walled, context = self.plan, self._until(deadline)
        assert walled.drawing is not None
        try:
            tree = self._pose(narrowest(walled))
        except InputError:
            return None  # The site's rules cannot be posed for a tree.
        if self._solve_aside(tree, context.seconds_left).status != "infeasible":
            return None
        again = Run(context.settings.replace(ignore_walls=True), context.progress, context.stop)
        again._context = again._until(deadline)
        read = Plan(settings=self._plan.settings, findings=self._reading_findings)
        again.take_over(dataclasses.replace(read, seconds=walled.seconds)).inspect(walled.drawing)
        free = again.solve()
        if not free.routes:
            return None
        return dataclasses.replace(free, findings=(*free.findings, walls_ignored(walled, free)))

    def _survey(self, drawing: Drawing) -> None:
        with self._stage("survey", "Surveying the floor"):
            from spdp_cad.floor.survey import survey

            floor = survey(drawing, self._context.settings)
        self._update(floor=floor)
        self._context = dataclasses.replace(self._context, floor=floor)

    def _read_flows(self) -> None:
        """A mistake in the table or its units should not have to wait for the search."""
        with self._stage("flows", "Reading the flows"):
            from spdp_cad.flow.fleet import check_units
            from spdp_cad.flow.table import read_flows

            self._update(flows=read_flows(self._plan, self._context))
            if self._context.settings.speed is not None:
                check_units(self._plan)

    def _analyse(self, names: Iterable[str], deadline: float) -> None:
        base = self._until(deadline)
        context = AnalysisContext(**vars(base), pose=self._pose, solve=self._solve_aside)
        with self._stage("analyse", "Analysing"):
            for name in names:
                self._plan = self._analysed(plugins.find("analyser", name), context)

    def _analysed(self, analyser: plugins.Plugin, context: AnalysisContext) -> Plan:
        before = self.plan
        after = self._call(analyser, "analyse", before, context, returns=Plan)
        with analyser.blamed():
            verify_routes(before, after, analyser)
            if not analyser.built_in and (deed := next(analysis_breaches(before, after), "")):
                raise breach(analyser, deed)
            self._findings.extend(map(checked_finding, after.findings))
        return after

    def _pose(self, settings: Settings) -> Problem:
        from spdp_cad.layout.pose import pose_problem

        assert self._plan.layout is not None
        quiet = Context(settings, floor=self._plan.floor)
        return pose_problem(self._plan.layout, self._plan.drawing, quiet)

    def _solve_aside(self, problem: Problem, seconds: float) -> Solution:
        return solve_aside(problem, seconds, self._context)

    def _explain_early_end(self) -> None:
        explained = any(finding.severity == "error" for finding in self._findings)
        if self._plan.status == "stopped" and not explained:
            cause = "was interrupted" if self._context.stop.is_set() else "reached its limit"
            message = (
                f"The search {cause} before it found a path, which does not prove that there is "
                "none. Raise --time-limit, or try --shape tree or --partial."
            )
            self._findings.append(Finding("search-stopped", message, "error"))

    def _check_plugin_names(self) -> None:
        settings = self._context.settings
        plugins.find("extractor", settings.extractor)
        if settings.solver.lower() != "auto":
            plugins.find("solver", settings.solver)
        for kind, chosen in (("refiner", settings.refiner), ("analyser", settings.analyser)):
            for name in chosen:
                plugins.find(kind, name)

    def _until(self, deadline: float) -> Context:
        return dataclasses.replace(self._context, deadline=deadline)

    def _update(self, **changes: Any) -> None:
        self._plan = dataclasses.replace(self._plan, **changes)

    def _call(
        self, plugin: plugins.Plugin, method: str, *arguments: object, returns: type[Value]
    ) -> Value:
        started = time.perf_counter()
        instance = plugin.create(self._context.settings)
        self._seconds["load"] += time.perf_counter() - started
        with plugin.blamed():
            value = getattr(instance, method)(*arguments)
        if not isinstance(value, returns):
            raise breach(plugin, f"returned {type(value).__name__}, not a {returns.__name__}")
        return value

    @contextlib.contextmanager
    def _stage(self, name: str, activity: str) -> Iterator[None]:
        """Time a stage, less the imports inside it, and hand the plan so far to its errors."""
        self._context.progress(Progress(activity))
        started, loading = time.perf_counter(), self._seconds["load"]
        try:
            yield
        except SpdpError as error:
            plan = self.plan
            error.plan = dataclasses.replace(
                plan, status="error", routes=(), findings=(*plan.findings, error.finding)
            )
            raise
        elapsed = time.perf_counter() - started - (self._seconds["load"] - loading)
        self._seconds[name] = self._seconds.get(name, 0.0) + elapsed

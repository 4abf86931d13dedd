"""Checks for the plugins that take a plan: analysers and writers."""

from __future__ import annotations

import dataclasses
import time
import typing
from collections.abc import Iterator
from typing import Any

from spdp_cad.api import inspect, solve
from spdp_cad.errors import Finding
from spdp_cad.lanes.boundaries.pose import pose_problem
from spdp_cad.model import Plan, Problem
from spdp_cad.pipeline.contracts import analysis_breaches
from spdp_cad.pipeline.solving import solve_aside
from spdp_cad.plugins import make_settings
from spdp_cad.settings import Settings
from spdp_cad.solve.verify import check_routes
from spdp_cad.stages import Analyser, AnalysisContext, Context, Needs, Writer
from spdp_cad.testing.cases import (
    CROSSING,
    ISLANDS,
    PAPER_EXAMPLE,
    STAR,
    case,
    report_checked,
    require,
)

_AWKWARD_NAMES = ("<script>", "=1+1", 'R&D "Süd", 走线', "\x1b[31m\nred")
_DEFAULTS: dict[str, Any] = {"units": "m", "gaps": "off"}
_SECONDS_FOR_A_CASE = 10


def check_analyser(analyser: Analyser, /, **options: Any) -> None:
    """It returns the plan with valid routes and JSON extras, also where there is no path.

    Args:
        analyser: An instance of the plugin.
        **options: The settings that it runs under, as for `spdp_cad.solve`.

    Raises:
        AssertionError: It breaks the rule that the message names.
    """
    for name, polygons in (("a path", PAPER_EXAMPLE), ("a layout with no path", ISLANDS)):
        before = solve(polygons, **_DEFAULTS | options)
        assert before.problem is not None
        with case(name):
            after = analyser.analyse(before, _analysis_context(before))
            require(isinstance(after, Plan), "an analyser returns a Plan")
            faults = check_routes(before.problem, after.routes) if after.routes else []
            require(not faults, "a route is not valid: " + " ".join(f.message for f in faults))
            for deed in analysis_breaches(before, after):
                raise AssertionError(f"it {deed}")


def check_writer(writer: Writer, /, **options: Any) -> None:
    """It gives bytes for every plan that it says it takes: any shape, length 0, awkward names.

    Args:
        writer: An instance of the plugin.
        **options: The settings that it runs under, as for `spdp_cad.solve`.

    Raises:
        AssertionError: It breaks the rule that the message names.
    """
    needs = getattr(writer, "needs", "path")
    require(needs in typing.get_args(Needs), "A writer needs 'path', 'layout' or 'nothing'.")
    for name, plan in _plans(_DEFAULTS | options, needs):
        if plan.units is None and getattr(writer, "needs_units", False):
            continue
        with case(name):
            content = writer.write(plan)
            require(isinstance(content, bytes), "a writer returns bytes")
            require(content, "the content is not empty")


def _analysis_context(plan: Plan) -> AnalysisContext:
    def pose(settings: Settings) -> Problem:
        assert plan.layout is not None
        return pose_problem(plan.layout, None, Context(settings))

    return AnalysisContext(
        plan.settings,
        report_checked,
        deadline=time.monotonic() + _SECONDS_FOR_A_CASE,
        pose=pose,
        solve=lambda problem, seconds: solve_aside(problem, seconds, Context()),
    )


def _plans(options: dict[str, Any], needs: str) -> Iterator[tuple[str, Plan]]:
    awkward = dict(zip(_AWKWARD_NAMES, PAPER_EXAMPLE.values(), strict=True))
    cases: list[tuple[str, Any, dict[str, Any]]] = [
        ("a path", PAPER_EXAMPLE, {}),
        ("a loop", PAPER_EXAMPLE, {"shape": "loop"}),
        ("a tree with branches", STAR, {"shape": "tree"}),
        ("a path of length 0", CROSSING, {"serve": "node"}),
        ("awkward names", awkward, {}),
        ("unknown units", PAPER_EXAMPLE, {"units": None}),
    ]
    for name, polygons, changes in cases:
        yield name, solve(polygons, **options | changes)
    if needs != "path":
        yield "a plan that is not solved", inspect(PAPER_EXAMPLE, **options)
        yield "a layout with no path", solve(ISLANDS, **options)
    if needs == "nothing":
        failure = Finding("plugin-failed", "Something went wrong.", "error")
        failed = Plan(settings=make_settings(options), status="error", findings=(failure,))
        yield "an error before reading", failed
        layout = inspect(PAPER_EXAMPLE, **options).layout
        yield "an error after reading", dataclasses.replace(failed, layout=layout)

import dataclasses
import random
import time

import pytest
from shapely import box

import spdp_cad
from spdp_cad.lanes.boundaries.pose import pose_problem
from spdp_cad.model import Solution
from spdp_cad.solve.diagnosis import DiagnosisAnalyser
from spdp_cad.solve.diagnosis.causes import simple_causes
from spdp_cad.solve.diagnosis.conflict import conflict
from spdp_cad.solve.diagnosis.trials import Trials
from spdp_cad.solve.milp import MilpSolver
from spdp_cad.stages import AnalysisContext, Context
from tests.lanes.rules.sites import SQUARES, codes, mark, said, solved, with_aisles
from tests.solve.brute import best_cost, random_problem
from tests.support import SAMPLES

# Three wings, each of which meets the hall at one corner.
WINGS = {
    "Hall": box(0, 0, 10, 10),
    "East": box(10, 10, 15, 15),
    "West": box(-5, 10, 0, 15),
    "South": box(10, -5, 15, 0),
}


def by_milp(problem, seconds):
    return MilpSolver().solve(problem, Context(deadline=time.monotonic() + seconds))


def diagnosed(layout, *marks, solve=by_milp, **options):
    plan, findings = solved(layout, *marks, **options), []
    context = AnalysisContext(
        plan.settings,
        findings.append,
        pose=lambda settings: pose_problem(plan.layout, plan.drawing, Context(settings)),
        solve=solve,
    )
    DiagnosisAnalyser().analyse(plan, context)
    return dataclasses.replace(plan, findings=tuple(findings))


def test_islands_are_named_and_the_smaller_ones_marked():
    plan = diagnosed(SQUARES | {"Shed": box(50, 0, 60, 10), "Gate": box(80, 0, 90, 10)})
    islands = said(plan, "islands")
    assert "3 islands: (1) 'A', 'B', 'C', 'D'; (2) 'Shed'; (3) 'Gate'" in islands.message
    assert (islands.departments, islands.location) == (("Shed", "Gate"), (55, 5))
    assert said(plan, "relaxation-works").message.endswith(": --partial, which serves 4 of 6.")


def test_islands_that_a_rule_makes_name_the_rule():
    row = {name: box(x, 0, x + 10, 10) for name, x in zip("ABC", (0, 10, 20), strict=True)}
    plan = diagnosed(row, no_perimeter=True)
    assert "barred by --no-perimeter" in said(plan, "islands").message
    assert "dropping --no-perimeter" in said(plan, "relaxation-works").message
    assert "tree" not in said(plan, "relaxation-works").message


def test_three_dead_ends():
    plan = diagnosed(WINGS)
    assert set(said(plan, "dead-ends").departments) == {"East", "West", "South"}
    assert "'East' only through (10, 10)" in said(plan, "dead-ends").message
    assert "--shape tree; --serve node; --partial" in said(plan, "relaxation-works").message


def test_a_fixed_end_leaves_one_fewer_for_dead_ends():
    plan = diagnosed(WINGS, skip="South", start="0,0")
    assert "less --start" in said(plan, "dead-ends").message
    assert "dropping --start" in said(plan, "relaxation-works").message


def test_the_widest_vehicle_that_fits_is_found():
    plan = diagnosed(with_aisles(), vehicle_width="4m")
    assert "barred by --vehicle-width" in said(plan, "no-usable-edge").message
    assert said(plan, "relaxation-works").message.endswith("--vehicle-width 3m.")


def test_a_vehicle_that_fits_only_through_walls_is_offered_with_a_doubt():
    plan = diagnosed(with_aisles(), vehicle_width="1m", shape="loop")
    assert "0.2m (so narrow a gap may be a wall)" in said(plan, "relaxation-works").message


@pytest.mark.parametrize(
    ("marks", "options", "words"),
    [
        ([], {"min_frontage": 12}, "is shorter than --min-frontage 12."),
        ([mark("DOCK", (0, 4))], {"no_perimeter": True}, "--no-perimeter, or passes no dock"),
    ],
)
def test_a_department_without_a_usable_edge(marks, options, words):
    finding = said(diagnosed(SQUARES, *marks, **options), "no-usable-edge")
    assert words in finding.message
    assert "A" in finding.departments


def test_two_changes_are_tried_where_one_is_not_enough():
    plan = diagnosed(WINGS, edges="chain", min_frontage=12, skip="Hall", shape="loop")
    assert "--shape tree and dropping --min-frontage" in said(plan, "relaxation-works").message


def test_kept_lanes_that_branch_are_named():
    fork = [mark("LANE", (0, 10), (20, 10)), mark("LANE", (10, 0), (10, 10))]
    finding = said(diagnosed(SQUARES, *fork, keep_existing=True), "conflicting-departments")
    assert finding.message.startswith("No path can contain all of the built lane")
    assert finding.message.count("the built lane from") == 3


def test_nothing_is_recommended_or_ruled_out_that_time_left_untried():
    plan = diagnosed(WINGS, solve=lambda problem, seconds: Solution("stopped"))
    assert codes(plan) == ["dead-ends", "no-relaxation"]
    assert "Time ran out" in said(plan, "no-relaxation").message


def test_a_plan_with_a_path_needs_no_diagnosis():
    assert codes(diagnosed(SQUARES)) == []


def test_a_layout_with_no_simple_cause_gets_a_small_conflict():
    result = spdp_cad.solve(SAMPLES / "no_path.dxf")
    assert 3 <= len(said(result, "conflicting-departments").departments) < len(result.departments)
    assert "--shape tree" in said(result, "relaxation-works").message


def test_causes_are_true_and_conflicts_cannot_be_smaller():
    context, seen = AnalysisContext(pose=None, solve=by_milp), set()
    for seed in range(300):
        problem = random_problem(random.Random(seed), shape=("path", "loop")[seed % 2])
        causes = simple_causes(problem, context)
        seen.update(cause.code for cause in causes)
        if best_cost(problem) is not None:
            assert causes == [], seed
        elif not causes and all(demand.department for demand in problem.demands):
            names = set(conflict(problem, Trials(context, 60)).departments)
            seen.add("conflict")
            for spared in (None, *names):
                demands = tuple(each for each in problem.demands if each.name in names - {spared})
                fewer = dataclasses.replace(problem, demands=demands, partial=False)
                assert (best_cost(fewer) is None) == (spared is None), seed
    assert seen == {"no-usable-edge", "islands", "dead-ends", "conflict"}

"""The order of the stages, and how little the pipeline takes on trust."""

import pytest

import spdp_cad
from tests.plugin_site import add_plugin, add_solver, on_path
from tests.support import PAPER_EXAMPLE, SAMPLES

RIM = "tuple(i for i, e in enumerate(problem.edges) if e.perimeter and e.length != 15)"


@pytest.fixture
def site(tmp_path):
    with on_path(tmp_path):
        yield tmp_path


def add_stage(site, kind, method, expression):
    source = f"class Plugin:\n    def {method}(self, given, context):\n        return {expression}"
    add_plugin(site, kind, "mine", source)


def test_every_stage_is_announced_and_timed():
    seen = []
    result = spdp_cad.solve(SAMPLES / "paper_example.dxf", progress=seen.append)
    activities = [progress.activity for progress in seen]
    assert activities.index("Reading the drawing") < activities.index("Searching")
    assert {"load", "read", "extract", "graph", "solve", "verify"} <= set(result.seconds)
    assert min(result.seconds.values()) >= 0


def test_an_error_carries_the_plan_so_far():
    with pytest.raises(spdp_cad.InputError) as caught:
        spdp_cad.solve(PAPER_EXAMPLE, skip="Canteen")
    plan = caught.value.plan
    assert (plan.status, len(plan.departments), plan.path) == ("error", 4, ())
    assert plan.findings[-1] == caught.value.finding


@pytest.mark.parametrize("kind", ["extractor", "refiner", "solver", "analyser"])
def test_an_unknown_plugin_is_refused_before_reading(kind):
    with pytest.raises(spdp_cad.InputError, match=f"no {kind} called 'nobody'"):
        spdp_cad.solve("missing.dxf", **{kind: "nobody"})


def test_a_refiner_changes_the_layout_that_is_solved(site):
    add_stage(site, "refiner", "refine", "replace(given, departments=given.departments[:2])")
    result = spdp_cad.solve(PAPER_EXAMPLE, refiner="mine")
    assert (len(result.departments), result.length) == (2, 5)


def test_an_analyser_adds_extras_and_findings(site):
    body = "context.report(Finding('mine', 'Hm.')) or replace(given, extras={'mine': given.length})"
    add_stage(site, "analyser", "analyse", body)
    result = spdp_cad.solve(PAPER_EXAMPLE, analyser="mine").to_dict()
    assert result["extras"] == {"mine": 25}
    assert [finding["code"] for finding in result["findings"]].count("mine") == 1


def test_an_analyser_can_solve_a_problem_of_its_own(site):
    loop = "context.solve(context.pose(context.settings.replace(shape='loop')), 30)"
    add_stage(site, "analyser", "analyse", f"replace(given, extras={{'mine': {loop}.lower_bound}})")
    assert spdp_cad.solve(PAPER_EXAMPLE, analyser="mine").extras == {"mine": 60}


def test_an_analysers_route_is_verified(site):
    route = "Route(given.problem, Solution('feasible', (0,)))"
    add_stage(site, "analyser", "analyse", f"replace(given, routes=({route},))")
    with pytest.raises(spdp_cad.VerificationError, match="analyser plugin 'mine'"):
        spdp_cad.solve(PAPER_EXAMPLE, analyser="mine")


@pytest.mark.parametrize(
    ("kind", "method"), [("extractor", "extract"), ("refiner", "refine"), ("analyser", "analyse")]
)
@pytest.mark.parametrize("expression", ["None", "1 / 0", "context.report('Hm')"])
def test_a_faulty_stage_is_named(site, kind, method, expression):
    add_stage(site, kind, method, expression)
    with pytest.raises(spdp_cad.PluginError, match=f"{kind} plugin 'mine'"):
        spdp_cad.solve(SAMPLES / "paper_example.dxf", **{kind: "mine"})


@pytest.mark.parametrize(
    ("answer", "outcome"),
    [
        (f"Solution('feasible', {RIM})", ("feasible", 55, 0)),
        (f"Solution('feasible', {RIM}, lower_bound=55 + 1e-12)", ("feasible", 55, 55)),
        (f"Solution('stopped', {RIM}, lower_bound=9)", ("stopped", None, 9)),
    ],
)
def test_a_solvers_answer_is_tidied(site, answer, outcome):
    add_solver(site, "mine", f"return {answer}")
    result = spdp_cad.solve(PAPER_EXAMPLE, solver="mine")
    assert (result.status, result.length, result.lower_bound) == outcome


@pytest.mark.parametrize(
    ("change", "deed"),
    [
        ("stations=(Station('1', (99, 99)),)", "station '1' off its route"),
        ("stations=(replace(given.stations[0], zone=1),)", "off its route"),
        ("routes=()", "no routes with the status 'optimal'"),
        ("layout=None", "changed the layout"),
        ("extras={'mine': float('nan')}", "not JSON"),
        ("findings=('Hm',)", "no Finding"),
    ],
)
def test_an_analyser_cannot_spoil_the_plan(site, change, deed):
    add_stage(site, "analyser", "analyse", f"replace(given, {change})")
    with pytest.raises(spdp_cad.PluginError, match=f"analyser plugin 'mine'.*{deed}"):
        spdp_cad.solve(PAPER_EXAMPLE, analyser="mine")


@pytest.mark.parametrize("options", [{"serve": "node"}, {"zones": 2}, {"shape": "loop"}])
def test_our_own_plans_keep_to_what_we_ask_of_analysers(site, options):
    add_stage(site, "analyser", "analyse", "given")
    assert spdp_cad.solve(spdp_cad.generate(9), analyser="mine", **options).stations


@pytest.mark.parametrize(("kind", "method"), [("extractor", "extract"), ("refiner", "refine")])
@pytest.mark.parametrize("departments", ["()", "('Press',)", "(Department('Press', None),)"])
def test_a_faulty_layout_names_its_author(site, kind, method, departments):
    add_stage(site, kind, method, f"Layout({departments})")
    with pytest.raises(spdp_cad.InputError, match=f"{kind} plugin 'mine'"):
        spdp_cad.solve(SAMPLES / "paper_example.dxf", **{kind: "mine"})


def test_a_solver_that_says_infeasible_is_believed_only_if_no_line_is_found(site):
    add_solver(site, "mine", "return Solution('infeasible')")
    with pytest.raises(spdp_cad.VerificationError, match="no path, but there is one"):
        spdp_cad.solve(PAPER_EXAMPLE, solver="mine")
    assert spdp_cad.solve(SAMPLES / "no_path.dxf", solver="mine").status == "infeasible"


def test_a_solver_refuses_what_it_does_not_support(site):
    source = "class Plugin:\n    solve = None\n    def refusal(self, problem): return 'loops'"
    add_plugin(site, "solver", "mine", source)
    with pytest.raises(spdp_cad.InputError, match="'mine' does not support loops"):
        spdp_cad.solve(PAPER_EXAMPLE, solver="mine")

"""The contract checks: our plugins pass them, and faulty ones do not."""

import dataclasses

import pytest
import shapely

from spdp_cad import (
    Curve,
    Department,
    Drawing,
    InputError,
    Layout,
    Route,
    Solution,
    plugins,
    solve,
    testing,
)
from spdp_cad.stages import Context
from spdp_cad.testing.cases import STAR
from tests.support import SAMPLES

FLOWS = "from,to,trips\n1,4,10\n4,3,2\n"
# Our analysers run only when an option calls for them.
ANALYSER_OPTIONS = {
    "zones": {"zones": 2, "no_stations": True},
    "joint": {"flows": "flows.csv", "travel_weight": 0.5},
    "fleet": {"flows": "flows.csv", "speed": 1},
    "lane": {"aisle_width": 1, "turn_radius": 1},
}


def built_in(kind):
    return [p.name for p in plugins.installed() if p.kind == kind and p.built_in]


def create(kind, name):
    return plugins.find(kind, name).load()()


def test_our_dxf_reader():
    testing.check_reader(create("reader", "dxf"), SAMPLES / "factory.dxf")


@pytest.mark.parametrize("name", built_in("extractor"))
def test_our_extractors(name):
    sample = "factory_walls.dxf" if name == "walls" else "paper_example.dxf"
    drawing = create("reader", "dxf").read(SAMPLES / sample, Context())
    if name == "hatches":
        hatches = [
            dataclasses.replace(curve, entity="HATCH", group=index)
            for index, curve in enumerate(drawing.curves)
        ]
        drawing = dataclasses.replace(drawing, curves=tuple(hatches))
    testing.check_extractor(create("extractor", name), drawing)


@pytest.mark.parametrize("name", built_in("refiner"))
def test_our_refiners(name):
    testing.check_refiner(create("refiner", name))


@pytest.mark.parametrize("name", built_in("solver"))
def test_our_solvers(name):
    testing.check_solver(create("solver", name))


@pytest.mark.parametrize("name", built_in("analyser"))
def test_our_analysers(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flows.csv").write_text(FLOWS)
    testing.check_analyser(create("analyser", name), **ANALYSER_OPTIONS.get(name, {}))


OF_THE_FLOOR = ("yaml", "pgm", "keepout.yaml", "keepout.pgm")


@pytest.mark.parametrize("name", [each for each in built_in("writer") if each not in OF_THE_FLOOR])
def test_our_writers(name):
    testing.check_writer(create("writer", name))


@pytest.mark.parametrize("name", OF_THE_FLOOR)
def test_a_map_is_refused_for_plain_polygons(name):
    with pytest.raises(InputError, match="shows the floor of a building"):
        create("writer", name).write(solve(STAR, shape="tree", units="m"))


def test_the_tree_that_writers_are_given_has_branches():
    assert len(solve(STAR, shape="tree").path) == 3


def plugin(**methods):
    return type("Faulty", (), {name: staticmethod(body) for name, body in methods.items()})()


def rim(problem):
    """A valid path of 55 in the paper's example."""
    return tuple(i for i, edge in enumerate(problem.edges) if edge.perimeter and edge.length != 15)


@pytest.mark.parametrize(
    ("answer", "rule"),
    [
        (lambda _: None, "returns a Solution"),
        (lambda _: 1 / 0, "raised ZeroDivisionError"),
        (lambda _: Solution("infeasible"), "a line exists"),
        (lambda _: Solution("stopped"), "none of the problems"),
        (lambda _: Solution("feasible", (0,)), "the line is not valid"),
        (lambda problem: Solution("optimal", rim(problem)), "costs 55 and the best 25"),
        (lambda problem: Solution("feasible", rim(problem), lower_bound=30), "exceeds the optimum"),
    ],
)
def test_a_faulty_solver(answer, rule):
    with pytest.raises(AssertionError, match=rule):
        testing.check_solver(plugin(refusal=lambda _: None, solve=lambda p, _: answer(p)))


def first_curve(drawing):
    return Layout((Department("a", shapely.Polygon(drawing.curves[0].points)),))


BOW_TIE = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 1)])
ONE_LINE = Drawing(curves=(Curve(((0, 0), (1, 1))),))


def with_one_edge(plan):
    return dataclasses.replace(plan, routes=(Route(plan.problem, Solution("feasible", (0,))),))


@pytest.mark.parametrize(
    ("kind", "method", "body", "rule"),
    [
        ("extractor", "extract", lambda *_: [], "returns a Layout"),
        ("extractor", "extract", lambda *_: Layout((Department("a", BOW_TIE),)), "valid shapely"),
        ("extractor", "extract", lambda drawing, _: first_curve(drawing), "order of drawing"),
        ("refiner", "refine", lambda layout, _: Layout(layout.departments), "units and tolerance"),
        ("analyser", "analyse", lambda plan, _: with_one_edge(plan), "route is not valid"),
        ("analyser", "analyse", lambda plan, context: context.report("Hm") or plan, "no Finding"),
        ("analyser", "analyse", lambda plan, _: dataclasses.replace(plan, routes=()), "no routes"),
        (
            "analyser",
            "analyse",
            lambda plan, _: dataclasses.replace(plan, extras={"mine": {1, 2}}),
            "JSON",
        ),
        ("writer", "write", lambda _: "text", "returns bytes"),
        ("writer", "write", lambda plan: b"%f" % (1 / plan.length), "a path of length 0"),
        ("writer", "write", lambda plan: plan.units.encode(), "unknown units"),
    ],
)
def test_other_faulty_plugins(kind, method, body, rule):
    with pytest.raises(AssertionError, match=rule):
        getattr(testing, f"check_{kind}")(plugin(**{method: body}))


@pytest.mark.parametrize(
    ("read", "rule"),
    [
        (lambda *_: ONE_LINE, "raises InputError"),
        (lambda source, _: source.read_bytes() and ONE_LINE, "FileNotFoundError"),
        (lambda *_: Drawing(curves=(Curve(((0, float("nan")),)),)), "finite"),
    ],
)
def test_a_faulty_reader(read, rule):
    with pytest.raises(AssertionError, match=rule):
        testing.check_reader(plugin(read=read), SAMPLES / "paper_example.dxf")

import inspect
import os
import runpy
import shutil
import subprocess
import sys
import threading

import pytest
from shapely import LineString

import spdp_cad
import spdp_cad.testing
from tests.cli.running import HEAVY
from tests.support import PAPER_EXAMPLE, ROOT, SAMPLES

PUBLIC = """
    __version__ solve route inspect verify simulate compare generate Result Comparison
    solve_batch BatchSummary BatchProgress
    SpdpError InputError PluginError VerificationError Finding Settings Length
    Drawing Curve Label Layer Layout Department Problem Edge Demand Solution Plan Route Station
    Context AnalysisContext Progress Reader Extractor Refiner LaneSource Solver Analyser Writer
"""


def test_the_public_names():
    assert sorted(spdp_cad.__all__) == sorted(PUBLIC.split())
    assert all(hasattr(spdp_cad, name) for name in spdp_cad.__all__)
    kinds = ["analyser", "extractor", "reader", "refiner", "solver", "writer"]
    assert spdp_cad.testing.__all__ == [f"check_{kind}" for kind in kinds]


@pytest.mark.parametrize(
    ("function", "parameters"),
    [
        (spdp_cad.solve, "source config progress stop options"),
        (spdp_cad.route, "drawing config progress stop options"),
        (spdp_cad.compare, "source config progress stop options"),
        (spdp_cad.inspect, "source config options"),
        (spdp_cad.verify, "drawing config options"),
        (spdp_cad.simulate, "drawing trace config progress options"),
        (spdp_cad.generate, "departments family seed"),
        (spdp_cad.Result.write, "self target in_place"),
    ],
)
def test_the_signatures(function, parameters):
    assert list(inspect.signature(function).parameters) == parameters.split()


def test_a_script_for_version_1_still_runs(tmp_path, monkeypatch):
    shutil.copy(SAMPLES / "paper_example.dxf", tmp_path / "plant.dxf")
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "tests" / "formats" / "script_v1.py"))
    assert (tmp_path / "plant.path.dxf").exists()


def test_importing_is_light():
    script = f"import sys, spdp_cad; print([m for m in {[*HEAVY, 'typer']} if m in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"[]"


@pytest.mark.parametrize("first", ["spdp_cad", "spdp_cad.solve", "spdp_cad.solve.verify"])
def test_the_private_package_solve_never_replaces_the_function(first):
    script = (
        f"import {first}, spdp_cad.solve.diagnosis; from spdp_cad import api, solve; "
        "print(solve is api.solve is spdp_cad.solve)"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"True"


def test_completion_offers_the_public_names_alone():
    assert dir(spdp_cad) == sorted(spdp_cad.__all__)


def test_a_set_may_stand_for_a_list():
    assert spdp_cad.Settings(skip={"b", "a"}).skip == ("a", "b")


def test_a_small_solve_leaves_scipy_unimported_but_importable():
    script = (
        "import sys, spdp_cad; spdp_cad.solve(spdp_cad.generate(5)); "
        "print('scipy.linalg' in sys.modules); import scipy.linalg.cython_blas"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"False"


def test_polygons_may_come_from_any_iterable():
    result = spdp_cad.solve(polygon for polygon in PAPER_EXAMPLE.values())
    assert (result.status, result.length, result.units) == ("optimal", 25, None)


@pytest.mark.parametrize(
    "source", [[], None, 7, b"plant.dxf", [LineString([(0, 0), (1, 1)])], {"a": "b"}], ids=repr
)
def test_what_is_no_source(source):
    with pytest.raises(spdp_cad.InputError):
        spdp_cad.solve(source)


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda result: spdp_cad.verify(result), r"'drawing'.*result\.write"),
        (lambda result: spdp_cad.simulate(result), r"'drawing'.*result\.write"),
        (lambda _: spdp_cad.verify(PAPER_EXAMPLE), "'drawing'.*dict"),
        (lambda _: spdp_cad.simulate("lanes.dxf", trace=True), "'trace'"),
        (lambda _: spdp_cad.simulate("lanes.dxf", progress=True), "'progress'"),
        (lambda _: spdp_cad.solve(PAPER_EXAMPLE, progress=True), "'progress'"),
        (lambda _: spdp_cad.route("plant.dxf", stop="stops.csv"), "'stop'.*'stops'"),
        (lambda _: spdp_cad.compare(PAPER_EXAMPLE, stop=True), "'stop'"),
        (lambda _: spdp_cad.inspect(PAPER_EXAMPLE, config={"shape": "loop"}), "'config'"),
        (lambda _: spdp_cad.solve(PAPER_EXAMPLE, export="plan.png"), r"write\(\)"),
        (lambda _: spdp_cad.solve_batch(SAMPLES, None), "'output'"),
        (lambda _: spdp_cad.solve_batch(SAMPLES, None, progress=True), "'progress'"),
        (lambda result: result.write(None), "'target'"),
        (lambda result: spdp_cad.Comparison({"path": result}).write(None), "'target'"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_named(call, said):
    with pytest.raises(spdp_cad.InputError, match=said):
        call(spdp_cad.Result(settings=spdp_cad.Settings()))


def test_keywords_win_over_the_settings_file_and_none_is_the_default(tmp_path):
    config = tmp_path / "site.toml"
    config.write_text("shape = 'loop'")
    lengths = [
        spdp_cad.solve(PAPER_EXAMPLE, config=config, **options).length
        for options in ({}, {"shape": "tree"}, {"shape": None})
    ]
    assert lengths == [60, 25, 25]


def test_an_error_in_the_settings_file_names_it(tmp_path):
    config = tmp_path / "site.toml"
    config.write_text("shape = 'star'")
    with pytest.raises(spdp_cad.InputError, match=r"site\.toml': --shape cannot be 'star'"):
        spdp_cad.inspect(PAPER_EXAMPLE, config=config)


def test_a_stopped_search_claims_no_proof():
    stop = threading.Event()
    stop.set()
    result = spdp_cad.solve(spdp_cad.generate(300), stop=stop)
    assert result.status in ("stopped", "feasible")


def test_the_drawing_is_overwritten_only_in_place(tmp_path):
    drawing = shutil.copy(SAMPLES / "paper_example.dxf", tmp_path)
    result = spdp_cad.solve(drawing)
    with pytest.raises(spdp_cad.InputError, match="the drawing itself"):
        result.write(drawing)
    result.write(drawing, in_place=True)
    assert spdp_cad.verify(drawing).length == 25


def test_the_drawing_is_safe_after_a_change_of_folder(tmp_path, monkeypatch):
    shutil.copy(SAMPLES / "paper_example.dxf", tmp_path / "plant.dxf")
    monkeypatch.chdir(tmp_path)
    result = spdp_cad.solve("plant.dxf")
    os.chdir(tmp_path.parent)
    with pytest.raises(spdp_cad.InputError, match="the drawing itself"):
        result.write(tmp_path / "plant.dxf")


def test_a_result_without_a_path_has_a_picture_but_no_drawing(tmp_path):
    result = spdp_cad.solve(SAMPLES / "no_path.dxf")
    assert "<svg" in result._repr_svg_()
    with pytest.raises(spdp_cad.InputError, match="needs a path"):
        result.write(tmp_path / "out.dxf")


@pytest.mark.parametrize(
    ("statuses", "overall"),
    [
        ("optimal infeasible optimal", "optimal"),
        ("optimal stopped optimal", "feasible"),
        ("infeasible stopped infeasible", "stopped"),
        ("infeasible infeasible infeasible", "infeasible"),
    ],
)
def test_a_comparison_claims_no_more_than_its_shapes(statuses, overall):
    results = [spdp_cad.Result(settings=spdp_cad.Settings(), status=s) for s in statuses.split()]
    shapes = dict(zip(("path", "loop", "tree"), results, strict=True))
    assert spdp_cad.Comparison(shapes).status == overall


def test_an_unproven_network_takes_nothing_from_the_proofs_of_a_comparison():
    statuses = dict.fromkeys(("path", "loop", "tree"), "optimal") | {"network": "feasible"}
    settings = spdp_cad.Settings()
    shapes = {name: spdp_cad.Result(settings=settings, status=s) for name, s in statuses.items()}
    assert spdp_cad.Comparison(shapes).status == "optimal"


@pytest.mark.parametrize("arguments", [{"departments": 2.5}, {"departments": 3, "seed": "a"}])
def test_generate_wants_whole_numbers(arguments):
    with pytest.raises(spdp_cad.InputError):
        spdp_cad.generate(**arguments)

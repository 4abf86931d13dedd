"""The package under examples/, installed by pip into a folder of its own."""

import ast
import csv
import json
import os
import shutil
import subprocess
import sys

import pytest
import shapely

import spdp_cad
from spdp_cad import plugins, testing
from tests.cli.running import run, run_process
from tests.plugin_site import on_path
from tests.support import ROOT, SAMPLES

PACKAGE = ROOT / "examples" / "spdp-cad-example"
ALL_THREE = ["--extractor", "nearest", "--solver", "backtrack", "--nearest-margin", "300cm"]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    offline = ["--no-index", "--no-build-isolation", "--no-compile", "--disable-pip-version-check"]
    install = [sys.executable, "-m", "pip", "install", "-q", *offline, "--target", site, PACKAGE]
    subprocess.run(install, check=True)
    with on_path(site):
        yield site


def test_all_three_from_the_command_line(site, tmp_path):
    outputs = ["-o", tmp_path / "a.dxf", "--export", tmp_path / "a.wkt", "--wkt-departments"]
    result = run("solve", SAMPLES / "paper_example.dxf", *ALL_THREE, *outputs, "--json", "-").json
    assert (result["status"], result["solver"]) == ("optimal", "backtrack")
    path, *cells = shapely.from_wkt((tmp_path / "a.wkt").read_text().splitlines())
    assert path.length == pytest.approx(result["length"], abs=0.01)
    assert shapely.total_bounds(cells).tolist() == pytest.approx([-0.5, 2, 20.5, 15.5])
    ours = spdp_cad.solve(SAMPLES / "paper_example.dxf", extractor="nearest", nearest_margin=3)
    assert ours.length == pytest.approx(result["length"])
    assert run("verify", tmp_path / "a.dxf").code == 0


def test_all_three_in_batch(site, tmp_path):
    drawings, out = tmp_path / "drawings", tmp_path / "out"
    drawings.mkdir()
    for name in ("a.dxf", "b.dxf"):
        shutil.copy(SAMPLES / "paper_example.dxf", drawings / name)
    (drawings / "spdp-cad.toml").write_text("wkt-departments = true")
    arguments = [
        drawings,
        "-o",
        out,
        "--jobs",
        "2",
        *ALL_THREE,
        "--export",
        ".wkt",
        "--export",
        ".json",
    ]
    search_path = os.pathsep.join(filter(None, [str(site), os.environ.get("PYTHONPATH")]))
    outcome = run_process("batch", *arguments, PYTHONPATH=search_path)
    assert outcome.code == 0, outcome.err
    with (out / "summary.csv").open(encoding="utf-8-sig", newline="") as summary:
        assert [row["status"] for row in csv.DictReader(summary)] == ["optimal", "optimal"]
    assert [len(path.read_text().splitlines()) for path in out.rglob("*.wkt")] == [5, 5]
    solvers = [json.loads(path.read_bytes())["solver"] for path in out.rglob("[ab]*.json")]
    assert solvers == ["backtrack", "backtrack"]


@pytest.mark.parametrize(
    ("kind", "name"), [("extractor", "nearest"), ("solver", "backtrack"), ("writer", "wkt")]
)
def test_each_passes_its_contract_check(site, kind, name):
    getattr(testing, f"check_{kind}")(plugins.find(kind, name).create(spdp_cad.Settings()))


def test_a_search_that_is_cut_short_claims_no_proof(site):
    result = spdp_cad.solve(SAMPLES / "paper_example.dxf", solver="backtrack", backtrack_steps=20)
    assert result.status == "feasible"


def test_it_imports_only_public_names():
    imports = [
        (getattr(node, "module", None) or alias.name, alias.name)
        for source in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(source.read_bytes()))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for alias in node.names
    ]
    ours = {(module, name) for module, name in imports if module.startswith("spdp_cad")}
    assert ours and ours <= {("spdp_cad", name) for name in spdp_cad.__all__}

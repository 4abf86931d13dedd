"""Plugins that were written for release 1.0.0 do what they did then."""

import json
import os
from pathlib import Path

import pytest

import spdp_cad
from spdp_cad import plugins, testing
from tests.cli.running import run, run_process
from tests.plugin_site import on_path
from tests.support import SAMPLES

SITE = Path(__file__).with_name("plugin_v1")
BOXES = "press: 0 0 20 10\nweld: 0 10 12 18\npaint: 12 10 20 18\n"
ALL = "--extractor door --door-layer GATES --refiner capitals --solver subsets --analyser service"


@pytest.fixture(autouse=True)
def installed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plant.yaml").write_text(BOXES)
    with on_path(SITE):
        yield


def test_all_six_kinds_in_one_run():
    export = "--export out.yaml --yaml-order down --yaml-height 50cm --json -"
    result = run("solve", "plant.yaml", *ALL.split(), *export.split()).json
    assert (result["status"], result["length"], result["solver"]) == ("optimal", 16, "subsets")
    assert result["extras"] == {"service": {"tree": 16}}
    assert result["options"]["door-layer"] == "GATES"
    assert [each["message"] for each in result["findings"]] == ["Left out GATES.", "There are 3."]
    assert Path("out.yaml").read_text() == "---\n'WELD': 0.5\n'PRESS': 0.5\n'PAINT': 0.5\n"
    assert sorted(p.name for p in Path().iterdir()) == ["out.yaml", "plant.path.dxf", "plant.yaml"]


def test_in_the_library_and_a_settings_file():
    Path("site.toml").write_text("extractor = 'door'\ndoor-layer = 'GATES'")
    result = spdp_cad.solve("plant.yaml", config="site.toml")
    assert result.findings[0].message == "Left out GATES."
    assert len(spdp_cad.inspect("plant.yaml").problem.edges) == 10
    with pytest.raises(spdp_cad.InputError, match="must stay"):
        result.write("sacred.yaml")


def test_in_a_batch(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(SITE), prepend=os.pathsep)
    outcome = run_process("batch", ".", "-o", "out", "-j", "1", *ALL.split(), "--export", "yaml")
    assert outcome.code == 0, outcome.err
    row = json.loads(Path("out/summary.jsonl").read_bytes())
    assert (row["length"], row["outputs"]) == (16, ["plant.path.dxf", "plant.path.yaml"])


def test_each_is_listed_as_usable():
    lines = [line for line in run("plugins").out.splitlines() if "plugin-v1" in line]
    assert len(lines) == 7 and not [line for line in lines if "CLASH" in line or "BROKEN" in line]
    assert "The layer to leave out." in run("solve", "--help").out


@pytest.mark.parametrize(
    "plugin",
    [
        "reader yaml plant.yaml",
        "extractor door",
        "refiner capitals",
        "solver subsets",
        "analyser service",
        "writer yaml",
    ],
)
def test_each_passes_its_contract_check(plugin):
    kind, name, *source = plugin.split()
    found = plugins.find(kind, name)
    assert found.distribution == "plugin-v1"
    getattr(testing, f"check_{kind}")(found.create(spdp_cad.Settings()), *source)


def test_route_still_uses_the_built_in_plugins_of_those_names():
    result = spdp_cad.route(SAMPLES / "warehouse.dxf")
    result.write("floor.keepout.yaml")
    assert result.lane is not None and result.extras == {}
    assert Path("floor.keepout.pgm").read_bytes().startswith(b"P5")


def test_a_comparison_hands_an_analyser_no_network_unasked():
    Path("flows.csv").write_text("press,weld,5\n")
    options = {"flows": "flows.csv", "analyser": "service", "vehicles": 2, "replications": 1}
    shapes = spdp_cad.compare("plant.yaml", **options).shapes
    assert shapes["path"].extras and not shapes["network"].extras

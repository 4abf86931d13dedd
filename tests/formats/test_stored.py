"""What release 1.0.0 really wrote opens whole.

Its archive holds a drawing and its result JSON for each of FORMS, solved on the sample factory;
the fleet files of the tree; an inspection; a comparison; and a batch of the folder `in` into `out`.
"""

import json
import shutil

import ezdxf
import pytest
from pytest import approx

import spdp_cad
from tests.formats.archives import fields, stored, unpack, validate

FORMS = ["path", "loop", "tree", "zones", "node", "chain", "rules", "walls"]


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    return unpack("1.0.0", tmp_path_factory.mktemp("stored"))


@pytest.fixture(autouse=True)
def among_the_files(unpacked, monkeypatch):
    monkeypatch.chdir(unpacked)


def drawn_path(drawing):
    return ezdxf.readfile(drawing).modelspace().query("*[layer=='AGV-GUIDE-PATH']")


@pytest.mark.parametrize("form", FORMS)
def test_a_drawing_verifies_to_the_result_that_came_with_it(form):
    then = stored(form)
    flows = {key: then["options"][key] for key in ("flows", "speed") if key in then["options"]}
    now = spdp_cad.verify(f"{form}.dxf", **flows).to_dict()
    assert (now["status"], now["options"]) == ("feasible", then["options"])
    assert (now["length"], now["cost"]) == approx((then["length"], then["cost"]))
    assert now["unserved"] == then["unserved"]
    for key, member in (("departments", "name"), ("stations", "name"), ("zones", "departments")):
        assert sorted(e[member] for e in now[key]) == sorted(e[member] for e in then[key])
    assert fields(then) <= fields(now)


def test_solving_an_output_again_replaces_its_lanes(tmp_path):
    result = spdp_cad.solve("zones.dxf")
    result.write(tmp_path / "again.dxf")
    assert result.length == approx(stored("path")["length"])
    assert (len(drawn_path("zones.dxf")), len(drawn_path(tmp_path / "again.dxf"))) == (2, 1)


def test_its_json_fits_the_schema():
    comparison = stored("comparison")
    compared = [*comparison["shapes"].values(), *comparison["trade_off"]]
    for document in [*map(stored, [*FORMS, "inspect"]), *compared]:
        validate(document)


def test_an_inspection_keeps_its_fields():
    assert fields(stored("inspect")) <= fields(spdp_cad.inspect("walls.dxf").to_dict())


def test_a_comparison_keeps_its_fields_and_its_answers():
    then = stored("comparison")
    now = spdp_cad.compare("in/hall.dxf", flows="hall.flows.csv", vehicles=2, hours=1).to_dict()
    assert fields(then) <= fields(now) and now["status"] == then["status"]
    assert all(now["shapes"][name]["length"] == r["length"] for name, r in then["shapes"].items())


@pytest.mark.parametrize("ending", ["lif.json", "opentcs.xml", "nav2.geojson"])
def test_its_fleet_files_open_as_todays_lanes(ending):
    result = spdp_cad.verify("tree.dxf", todays_lanes=f"tree.{ending}", ignore_walls=True)
    assert result.length == approx(stored("tree")["length"])
    assert {each.name for each in result.stations} == {
        s["name"] for s in stored("tree")["stations"]
    }


def test_its_batch_is_redone_once_under_the_same_names(tmp_path):
    """A later release may have corrected a result, so it takes none over."""
    source, out = (shutil.copytree(name, tmp_path / name) for name in ("in", "out"))
    files = sorted(out.rglob("*.path.*"))
    then = list(map(json.loads, (out / "summary.jsonl").read_bytes().splitlines()))
    first, second = (spdp_cad.solve_batch(source, out, export="json", jobs=1) for _ in range(2))
    assert (first.skipped, first.findings, second.skipped) == (0, (), 2)
    assert sorted(out.rglob("*.path.*")) == files
    for row, was in zip(second.rows(), then, strict=True):
        assert row.keys() >= was.keys()
        assert all(row[key] == was[key] for key in ("drawing", "status", "length", "outputs"))

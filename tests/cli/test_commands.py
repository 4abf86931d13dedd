"""inspect, verify, compare and generate."""

import json
import shlex

import ezdxf
import pytest

from tests.cli.running import files_in, run
from tests.support import SAMPLES

pytestmark = pytest.mark.usefixtures("folder")


def test_inspect_shows_departments_and_nodes_and_writes_nothing(folder):
    code, out, _ = run("inspect", "plant.dxf")
    assert code == 0 and out.startswith("4 departments found.")
    assert "11 nodes, 14 edges" in out
    assert "5 corners (degree 2)" in out and "6 T-junctions (degree 3)" in out
    assert "200 m²" in out and "1 (taken)" in out
    assert files_in(folder) == ["plant.dxf"]


def test_inspect_counts_barred_edges():
    assert "9 edges barred by --no-perimeter" in run("inspect", "plant.dxf", "--no-perimeter").out


@pytest.mark.parametrize("sample", ["factory", "factory_walls"])
def test_the_pinned_options_can_be_pasted(sample):
    drawing = SAMPLES / f"{sample}.dxf"
    pinned = run("inspect", drawing).out.partition("To pin this reading, add\n")[2].splitlines()[0]
    guessed = run("inspect", drawing, "--json", "-").json
    told = run("inspect", drawing, "--json", "-", *shlex.split(pinned)).json
    assert "--extractor" in pinned and told["departments"] == guessed["departments"]


def test_inspect_refuses_a_format_that_needs_a_path(folder):
    code, _, err = run("inspect", "plant.dxf", "--export", "a.svg", "--export", "a.lif.json")
    assert code == 2 and "spdp-cad solve" in err
    assert files_in(folder) == ["plant.dxf"]


def test_verify_passes_a_solved_drawing_and_takes_overrides():
    run("solve", "plant.dxf")
    code, out, _ = run("verify", "plant.path.dxf")
    assert code == 0 and out.startswith("The guide path is valid.") and "25 m" in out
    assert run("verify", "plant.path.dxf", "--shape", "loop").code == 1


def test_verify_says_what_is_wrong_with_an_edited_path(folder):
    run("solve", "plant.dxf")
    document = ezdxf.readfile("plant.path.dxf")
    (path,) = document.modelspace().query("LWPOLYLINE[layer=='AGV-GUIDE-PATH']")
    path.set_points([(5, 10), (5, 15), (15, 15), (15, 10)])
    document.save()
    code, out, err = run("verify", "plant.path.dxf", "--export", "faults.svg")
    assert code == 1 and "not valid" in out and "'4'" in err
    assert "faults.svg" in files_in(folder)


def test_verify_without_a_path_is_bad_input():
    assert run("verify", "plant.dxf").code == 2


def test_compare_prints_a_row_for_each_shape(folder):
    code, out, _ = run("compare", "plant.dxf", "--export", "a.svg", "--json", "a.json")
    assert code == 0
    assert [line.split() for line in out.splitlines()[:4]] == [
        ["Shape", "Status", "Length"],
        ["path", "optimal", "25", "m"],
        ["loop", "optimal", "60", "m"],
        ["tree", "optimal", "25", "m"],
    ]
    assert files_in(folder) == ["a.json", "a.svg", "plant.dxf"]
    document = json.loads((folder / "a.json").read_bytes())
    assert (document["format_version"], document["shapes"]["loop"]["length"]) == (1, 60)


def test_compare_with_flows_shows_the_trade_off(folder):
    (folder / "flows.csv").write_text("from,to,trips\n1,4,10\n4,3,2\n")
    code, out, _ = run("compare", "plant.dxf", "--flows", "flows.csv", "--vehicles=2", "--hours=1")
    assert code == 0 and "Travel weight" in out and "Loaded travel an hour" in out
    assert "Carries at most" in out


def test_compare_succeeds_if_one_shape_does():
    outcome = run("compare", SAMPLES / "no_path.dxf", "--json", "-")
    statuses = [shape["status"] for shape in outcome.json["shapes"].values()]
    assert (outcome.code, statuses) == (0, ["infeasible", "infeasible", "optimal"])


def test_compare_says_why_a_shape_has_no_line():
    code, _, err = run("compare", SAMPLES / "no_path.dxf")
    assert code == 0 and "Error" not in err
    assert "Warning: Path: " in err and "Warning: Loop: " in err and "Tree: " not in err


def test_compare_refuses_other_formats():
    assert run("compare", "plant.dxf", "--export", "a.html").code == 2


@pytest.mark.parametrize("family", ["slicing", "merged", "bays"])
def test_a_generated_drawing_has_that_many_departments(folder, family):
    assert run("generate", "--family", family, "-n", "12", "--seed", "3").code == 0
    assert run("generate", "--family", family, "-n", "12", "--seed", "3", "-o", "b.dxf").code == 0
    assert (folder / f"{family}-12-3.dxf").read_bytes() == (folder / "b.dxf").read_bytes()
    departments = run("inspect", "b.dxf", "--json", "-").json["departments"]
    assert {d["name"] for d in departments} == {f"D{number}" for number in range(1, 13)}


@pytest.mark.parametrize("line", ["-n 0", "-n many", "--seed -1", "--family grid", "-o a.png"])
def test_generate_refuses_nonsense(folder, line):
    code, _, err = run("generate", *line.split())
    assert (code, err.count("\n"), files_in(folder)) == (2, 1, ["plant.dxf"])

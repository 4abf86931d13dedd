"""spdp-cad.toml in the folders."""

import shutil
import sys
from pathlib import Path

import pytest

from spdp_cad.batch import solve_batch
from tests.batch.trials import column, drawing, lay_out, outputs

pytestmark = pytest.mark.usefixtures("solved")

TREE = {
    "site.toml": "units = 'cm'",
    "in/top.dxf": drawing(),
    "in/us/spdp-cad.toml": "units = 'ft'\nshape = 'loop'",
    "in/us/deep/a.dxf": drawing(),
    "in/us/small/spdp-cad.toml": "units = 'in'",
    "in/us/small/b.dxf": drawing(),
}


def test_inner_folders_win_over_outer_ones_and_those_over_config():
    lay_out(".", TREE)
    solve_batch("in", "out", config="site.toml")
    assert list(column("units").values()) == ["cm", "ft", "in"]
    assert list(column("length").values()) == ["10", "80", "80"]


def test_the_command_line_wins_even_with_a_default():
    lay_out(".", TREE)
    solve_batch("in", "out", shape="path")
    assert set(column("length").values()) == {"10"}


def test_a_file_above_the_source_applies_and_is_named():
    lay_out(".", TREE)
    summary = solve_batch("in/us/deep/a.dxf", "out")
    assert column("units") == {"a.dxf": "ft"}
    assert str(Path("in/us/spdp-cad.toml")) in summary.findings[0].message


def test_a_change_redoes_only_the_drawings_that_it_bears_on(solved):
    lay_out(".", TREE)
    solve_batch("in", "out")
    solved.clear()
    lay_out(".", {"in/us/spdp-cad.toml": "# as before\nunits = 'yd'\nshape = 'loop'"})
    solve_batch("in", "out")
    assert solved == ["a.dxf"]


def test_a_flow_table_in_the_source_travels_and_counts_as_content(solved):
    flows = {"sub/spdp-cad.toml": "flows = '..\\t.csv'", "t.csv": "from,to,trips\na,z,5\n"}
    lay_out("in", flows | {"sub/a.dxf": drawing()})
    assert solve_batch("in", "out").statuses == {"optimal": 1}
    lay_out("in", {"t.csv": "from,to,trips\na,nowhere,5\n"})
    solve_batch("in", "out")
    assert "nowhere" in column("error")["sub/a.dxf"]


@pytest.mark.parametrize(
    "line",
    [
        "refiner = 'trouble'",
        "solver = 'os:system'",
        "milp-backend = 'GLPK_CMD'",
        "output = '../elsewhere'",
        "export = ['x.svg']",
        "in-place = true",
        "config = 'other.toml'",
        "flows = '../../outside.csv'",
        "flows = 'FOLDER/outside.csv'",
        "flows = 'absent.csv'",
        "lyer = 'A'",
        "time-limit = 'long'",
        "not toml",
        "layer = " + "[" * 5000,
    ],
    ids=lambda line: line[:30],
)
def test_a_bad_or_overreaching_file_fails_only_its_drawings(line, cues, folder):
    files = {"bad/spdp-cad.toml": line.replace("FOLDER", str(folder)), "../outside.csv": "a,z,1"}
    lay_out("in", files | {"bad/a.dxf": drawing(), "good/b.dxf": drawing()})
    solve_batch("in", "out")
    assert column("error")["bad/a.dxf"].startswith("bad-config")
    assert "spdp-cad.toml" in column("error")["bad/a.dxf"]
    assert set(outputs()) == {"good/b.path.dxf"}
    assert not list(cues.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="needs links")
def test_a_link_does_not_lead_a_flow_table_out_of_the_source():
    files = {"spdp-cad.toml": "flows = 't.csv'", "../outside.csv": "from,to,trips\na,z,5\n"}
    lay_out("in", files | {"a.dxf": drawing()})
    Path("in/t.csv").symlink_to("../outside.csv")
    solve_batch("in", "out")
    assert "no file within the source" in column("error")["a.dxf"]


def test_a_folder_may_supply_what_the_command_line_lacks():
    flows = {"b/spdp-cad.toml": "flows = 't.csv'", "b/t.csv": "from,to,trips\na,z,5\n"}
    lay_out("in", flows | {"a/a.dxf": drawing(), "b/b.dxf": drawing()})
    solve_batch("in", "out", speed="1m/s")
    assert column("status") == {"a/a.dxf": "error", "b/b.dxf": "optimal"}


@pytest.mark.parametrize("name", ["spdp-cad.toml.txt", "spdp_cad.toml", "SPDP CAD.TOML"])
def test_a_misnamed_file_is_not_ignored_in_silence(name):
    lay_out("in", {name: "units = 'ft'", "a.dxf": drawing()})
    for source in ("in", shutil.make_archive("packed", "zip", "in")):
        (finding,) = solve_batch(source, "out").findings
        assert f"{name}' as misnamed" in finding.message


def test_built_in_plugins_may_be_chosen():
    lay_out("in", {"spdp-cad.toml": "solver = 'milp'\nextractor = 'outlines'", "a.dxf": drawing()})
    assert solve_batch("in", "out").statuses == {"optimal": 1}

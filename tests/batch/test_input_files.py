"""The vehicle file and the table of stops, which a batch treats as it does the flow table."""

import pytest

from spdp_cad.batch import solve_batch
from spdp_cad.batch.names import FOLDER_OPTIONS
from tests.batch.trials import column, drawing, lay_out
from tests.cli.running import run

FILES = {
    "stops": ("stops.csv", "name,x,y\nGate,4,30\n"),
    "vehicle": ("ox.toml", "length = 1\nwidth = 0.6\nturn-radius = 0\n"),
}


@pytest.mark.parametrize("option", FILES)
def test_a_folders_file_is_found_beside_its_options_and_a_change_is_noticed(option, solved):
    name, content = FILES[option]
    lay_out("in/hall", {"a.dxf": drawing(), name: content, FOLDER_OPTIONS: f"{option} = '{name}'"})
    for _ in range(2):
        solve_batch("in", "out")
    assert (solved, column("status")) == (["a.dxf"], {"hall/a.dxf": "optimal"})
    lay_out("in/hall", {name: f"{content}# changed\n"})
    solve_batch("in", "out")
    assert solved == ["a.dxf", "a.dxf"]


def test_two_tables_of_one_name_both_reach_the_worker(solved):
    tables = {"stops/t.csv": "name,x,y\na,4,30", "flows/t.csv": "from,to,trips\na,z,3"}
    lay_out(".", {"in/a.dxf": drawing(), **tables})
    solve_batch("in", "out", stops="stops/t.csv", flows="flows/t.csv")
    assert column("status") == {"a.dxf": "optimal"}


@pytest.mark.parametrize(("option", "name"), [("stops", "stops.csv"), ("vehicle", "ox.json")])
def test_no_output_overwrites_them(option, name, folder):
    lay_out(".", {"a.dxf": drawing(), name: "mine"})
    outcome = run("solve", "a.dxf", f"--{option}", name, "--export", name)
    assert "overwrites-input" in outcome.err
    assert (folder / name).read_text() == "mine"

"""What release 1.1.0 really wrote for lanes on the floor opens whole.

Its archive holds a drawing and its result JSON for each of FORMS, routed in the sample warehouse;
the files that they were laid with; and the result and the trace of a simulation on the tree.
"""

from pathlib import Path

import pytest
from pytest import approx

import spdp_cad
from tests.formats.archives import fields, stored, unpack, validate

FORMS = ["tree", "network", "map"]


@pytest.fixture(autouse=True)
def among_the_files(tmp_path, monkeypatch):
    monkeypatch.chdir(unpack("1.1.0", tmp_path))


def stations(document):
    return {each["name"]: approx(each["position"]) for each in document["stations"]}


@pytest.mark.parametrize("form", FORMS)
def test_a_drawing_verifies_by_itself_to_the_result_that_came_with_it(form):
    then = stored(form)
    validate(then)
    for name in ("truck.toml", "stops.csv", "warehouse.edits.json"):
        Path(name).unlink()
    now = spdp_cad.verify(f"{form}.dxf", flows=then["options"].get("flows")).to_dict()
    assert (now["status"], now["length"]) == ("feasible", approx(then["length"]))
    assert (now["vehicle"], now["stops"]) == (then["vehicle"], then["stops"])
    assert {each["name"]: each["position"] for each in now["stations"]} == stations(then)
    assert len(now.get("arcs", ())) == len(then.get("arcs", ()))


def test_its_vehicle_stops_and_edits_are_read_as_they_were():
    then = stored("tree")
    now = spdp_cad.route("tree.dxf", **then["options"]).to_dict()
    assert (now["vehicle"], now["stops"]) == (then["vehicle"], then["stops"])
    assert fields(then) <= fields(now)


def test_a_simulation_keeps_its_fields_and_its_trace_its_columns():
    then = stored("simulation")
    validate(then)
    asked = {key: then["options"][key] for key in ("flows", "vehicles", "hours", "replications")}
    now = spdp_cad.simulate("tree.dxf", trace="now.csv", **asked).to_dict()
    assert then["simulation"].keys() <= now["simulation"].keys()
    headers = (Path(name).read_text().partition("\n")[0] for name in ("trace.csv", "now.csv"))
    assert list(headers) == ["vehicle,time,x,y"] * 2

"""simulate, as a user runs it."""

import csv
import json
from pathlib import Path

import jsonschema
import pytest
from shapely import LineString, box

import spdp_cad
from spdp_cad.export.scene.frame import PageFrame
from spdp_cad.export.scene.simulation import blocking
from tests.cli.running import run
from tests.lanes.halls import Hall
from tests.support import ROOT, draw

ROOMS = {
    f"R{x}{y}": box(20 * x, 12 * y, 20 * x + 20, 12 * y + 12) for x in range(3) for y in (0, 1)
}
QUICK = ("--flows", "flows.csv", "--hours", "1", "--replications", "2")


@pytest.fixture(autouse=True)
def plant(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    draw(ROOMS, tmp_path / "plant.dxf")
    Path("flows.csv").write_text("from,to,trips\nR00,R21,20\nR20,R01,15\nR10,R11,5\n")
    spdp_cad.solve("plant.dxf").write("path.dxf")


def test_the_smallest_fleet_is_found_and_the_json_follows_its_schema():
    outcome = run("simulate", "path.dxf", *QUICK, "--json", "-")
    schema = json.loads((ROOT / "spdp_cad/export/result.schema.json").read_bytes())
    jsonschema.validate(outcome.json, schema)
    result = outcome.json["simulation"]
    assert result.keys() == schema["properties"]["simulation"]["properties"].keys()
    assert (outcome.code, result["vehicles"], result["meets_demand"]) == (0, 2, True)
    assert result["ordered"] == result["delivered"] + result["under_way"] + result["waiting"]
    assert sum(share["mean"] for share in result["shares"].values()) == pytest.approx(1)


def test_the_same_seed_gives_the_same_trace_of_every_vehicle_from_start_to_end():
    for name, seed in (("a.csv", 5), ("b.csv", 5), ("c.csv", 6)):
        outcome = run(
            "simulate", "path.dxf", *QUICK, "--vehicles=1", "--seed", seed, "--trace", name
        )
    assert "1 vehicle does not meet" in outcome.out and "[demand-not-met]" in outcome.err
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes() != Path("c.csv").read_bytes()
    with Path("a.csv").open(newline="") as stream:
        heads, *rows = csv.reader(stream)
    assert heads == ["vehicle", "time", "x", "y"]
    assert (rows[0][:2], rows[-1][:2]) == (["1", "0.0"], ["1", "3600.0"])


def test_loads_cross_zones_by_their_transfers():
    spdp_cad.solve("plant.dxf", zones=2, flows="flows.csv").write("zones.dxf")
    options = {"flows": "flows.csv", "hours": 1, "replications": 1}
    result = spdp_cad.simulate("zones.dxf", vehicles=4, **options).simulation
    assert result.by_zone == (2, 2) and result.delivered > 20
    assert any(each.station.startswith("Transfer") for each in result.trace.handlings)
    with pytest.raises(spdp_cad.InputError, match="--vehicles 2 or more"):
        spdp_cad.simulate("zones.dxf", vehicles=1, **options)


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (("path.dxf",), "bad-option"),
        (("plant.dxf", *QUICK), "no-path-layer"),
        (("path.dxf", *QUICK, "--vehicles", "0"), "bad-option"),
        (("path.dxf", *QUICK, "--skip", "R00"), "flows-without-station"),
        (("path.dxf", *QUICK, "--shape", "loop"), "lanes-invalid"),
        (("path.dxf", *QUICK, "--trace", "flows.csv"), "overwrites-input"),
        (("path.dxf", *QUICK, "--trace", "path.dxf"), "unknown-format"),
        (("path.dxf", *QUICK, "--trace", "a.csv", "--export", "a.csv"), "bad-option"),
    ],
)
def test_bad_input_is_refused(arguments, code):
    outcome = run("simulate", *arguments)
    assert outcome.code == 2 and f"[{code}]" in outcome.err


@pytest.mark.parametrize("vehicle", ["amr", "stacker"])
def test_bays_on_the_floor_keep_clear_of_a_column_and_a_keep_out_area(tmp_path, vehicle):
    column, keep_out = box(14, 6.2, 16, 8), box(10, 0.5, 20, 3.8)
    hall = Hall(tmp_path, 30, 10).add("S-COLS", column).add("KEEP", keep_out)
    stops = hall.stops(A=(4, 5), B=(15, 5), C=(26, 5))
    options = {"stops": stops, "vehicle": vehicle, "keep_out_layer": "KEEP"}
    spdp_cad.route(hall.path, **options).write("lanes.dxf")
    Path("flows.csv").write_text("from,to,trips\nA,B,20\nB,C,20\n")
    result = spdp_cad.simulate("lanes.dxf", flows="flows.csv", vehicles=2, hours=0.5).simulation
    assert result.delivered > 10 and result.vehicle.name == vehicle
    for bay in result.bays:
        room = LineString(bay.points).distance(hall.solid | keep_out)
        assert room >= result.vehicle.width / 2 + 0.1 - 1e-6


def test_the_queue_at_a_station_shows_round_its_marker_in_a_picture():
    options = {"flows": "flows.csv", "hours": 1, "replications": 1}
    result = spdp_cad.simulate("path.dxf", vehicles=4, **options)
    queues = {each.points[0] for each in result.simulation.blocking if each.at_station}
    frame = PageFrame(0, 0, 1, 100, 100)
    marks = blocking(result, frame, 1).marks
    spots = {a for mark in marks if mark.style.width > 21 for a, b in mark.lines if a != b}
    assert queues and spots == set(frame.line(queues))

"""Each sample gives, with no options, what the manual says of it."""

import runpy
import subprocess
import sys

import pytest
from shapely import Point

import spdp_cad
from benchmarks.drawn import draw
from tests.support import SAMPLES

PLANT = runpy.run_path(str(SAMPLES / "plant.py"))["DEPARTMENTS"]


def concerns(result):
    return [finding.code for finding in result.findings if finding.severity != "info"]


@pytest.mark.parametrize(
    ("sample", "departments", "length"), [("paper_example", 4, 25), ("layout_45", 45, 745)]
)
def test_block_layouts(sample, departments, length):
    result = spdp_cad.solve(SAMPLES / f"{sample}.dxf")
    assert (result.status, result.length, result.units) == ("optimal", length, "m")
    assert (len(result.departments), concerns(result)) == (departments, [])


@pytest.mark.parametrize(
    ("sample", "within"), [("factory", 1e-9), ("factory_walls", 0.01), ("factory_aisles", 0.03)]
)
def test_the_plant_reads_alike_however_it_is_drawn(sample, within):
    result = spdp_cad.solve(SAMPLES / f"{sample}.dxf")
    assert (result.status, result.units, concerns(result)) == (
        "optimal",
        "mm",
        ["path-through-wall"],
    )
    areas = {department.name: department.polygon.area / 1e6 for department in result.departments}
    assert areas == pytest.approx({name: cell.area for name, cell in PLANT.items()}, rel=within)
    assert result.length / 1000 == pytest.approx(spdp_cad.solve(PLANT).length, rel=within)


def test_no_path_has_no_gap_and_yet_no_path():
    result = spdp_cad.solve(SAMPLES / "no_path.dxf")
    assert (result.status, len(result.departments)) == ("infeasible", 13)
    assert sum(department.polygon.area for department in result.departments) == 72 * 40
    assert not any(d.drawn or d.served_with for d in result.departments)


@pytest.mark.parametrize(
    "rule",
    [
        {"keep_out_layer": "KEEP-OUT"},
        {"dock_layer": "DOCKS"},
        {"existing_layer": "EXISTING-LANES"},
        {"vehicle_width": "1.5m"},
    ],
    ids=str,
)
def test_each_rule_of_the_site_changes_the_answer(rule):
    free, ruled = (spdp_cad.solve(SAMPLES / "factory_aisles.dxf", **r) for r in ({}, rule))
    assert ruled.status == "optimal" and len(ruled.departments) == len(PLANT)
    assert ruled.cost != pytest.approx(free.cost)


def test_the_warehouse_tables_suit_its_drawing(tmp_path):
    sample = runpy.run_path(str(SAMPLES / "warehouse.py"))
    truth = draw(sample["site"](), sample["STYLE"], tmp_path / "warehouse.dxf")
    rooms = {room.name: room.polygon for room in truth.rooms}
    assert {name for flow in sample["FLOWS"] for name in flow[:2]} < set(rooms)
    for name, x, y, _ in sample["STOPS"]:
        assert (rooms[name] & truth.free).contains(Point(x, y).buffer(1))


def test_the_script_draws_these_very_bytes(tmp_path):
    subprocess.run([sys.executable, SAMPLES / "draw.py", tmp_path], check=True)
    drawn = list(tmp_path.iterdir())
    assert len(drawn) == 10
    assert [p.name for p in drawn if p.read_bytes() != (SAMPLES / p.name).read_bytes()] == []

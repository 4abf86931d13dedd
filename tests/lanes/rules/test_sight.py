"""A department is never served through a wall."""

import dataclasses

import ezdxf
import pytest
import shapely
from shapely import affinity, box

import spdp_cad
from spdp_cad.lanes.rules.recheck import check_site
from spdp_cad.model import Department, Station
from tests.lanes.rules.sites import codes, layout_of, mark, posed, said, solved
from tests.support import SHARED, draw, needs_shared

# An aisle of 8 m along x = 14.
HALLS = {"West": box(0, 0, 10, 20), "East": box(18, 0, 28, 20)}
CELLS = {"West": box(-2, -2, 14, 22), "East": box(14, -2, 30, 22)}
LAYERS = {"layer": "DEPT", "wall_layer": "WALL", "extractor": "outlines"}
SHUT = [[(16, -4), (16, 24)]]
GATE = [[(16, -4), (16, 2)], [(16, 5), (16, 24)]]


def halls(walls, angle=0):
    def turned(shape):
        return affinity.rotate(shape, angle, (0, 0))

    departments = (Department(name, turned(CELLS[name]), turned(HALLS[name])) for name in HALLS)
    return layout_of({}, *departments, walls=turned(shapely.MultiLineString(walls)))


def plant(folder, walls):
    document = ezdxf.readfile(draw(HALLS, folder / "plant.dxf"))
    for line in (box(-4, -4, 32, 24).exterior.coords, *walls):
        document.modelspace().add_lwpolyline(line, dxfattribs={"layer": "WALL"})
    document.save()
    return folder / "plant.dxf"


@pytest.mark.parametrize("serve", ["edge", "node"])
@pytest.mark.parametrize("angle", [0, 33])
@pytest.mark.parametrize("x", [16, 17.9, 18])
def test_a_wall_with_no_opening_parts_a_department_from_the_lane(x, angle, serve):
    plan = solved(halls([[(x, -4), (x, 24)]], angle), vehicle_width=1, serve=serve)
    assert plan.status == "infeasible"
    assert said(plan, "behind-wall").departments == ("East",)


def test_a_gate_serves_but_a_crack_does_not():
    assert solved(halls(GATE), vehicle_width=1, no_perimeter=True).length == 24
    crack = [[(16, -4), (16, 9.9)], [(16, 10.2), (16, 24)]]
    assert solved(halls(crack), vehicle_width=1, no_perimeter=True).status == "infeasible"


def test_a_room_has_a_door_in_its_own_walls():
    own = [HALLS["East"].buffer(far, join_style="mitre").exterior.coords for far in (0, 0.2)]
    assert solved(halls(own), vehicle_width=1, no_perimeter=True).length == 24
    assert solved(halls(own + SHUT), vehicle_width=1).status == "infeasible"


def test_a_marked_door_opens_a_wall_and_a_dock_behind_one_does_not_serve():
    rules = {"vehicle_width": 1, "no_perimeter": True}
    door = mark("DOCK", (16, 9), (16, 11))
    assert solved(halls(SHUT), door, **rules).length == 24
    assert solved(halls(SHUT), mark("DOCK", (18, 10)), **rules).status == "infeasible"


def test_the_second_check_finds_service_through_a_wall():
    free = solved(halls(GATE), vehicle_width=1, no_perimeter=True)
    [fault] = check_site(dataclasses.replace(free, layout=posed(halls(SHUT)).layout))
    assert (fault.code, fault.departments) == ("rule-broken", ("East",))
    [fault] = check_site(dataclasses.replace(free, stations=(Station("East", (14, 20)),)))
    assert fault.departments == ("East",)


def test_the_station_stands_at_the_gate(tmp_path):
    result = spdp_cad.solve(plant(tmp_path, GATE), **LAYERS, vehicle_width=1, no_perimeter=True)
    [(x, y)] = [each.position for each in result.stations if each.name == "East"]
    assert x == pytest.approx(14) and 2 < y < 5


def test_verify_refuses_what_only_a_run_without_a_vehicle_lays(tmp_path):
    result = spdp_cad.solve(plant(tmp_path, SHUT), **LAYERS, no_perimeter=True)
    warning = said(result, "behind-wall")
    assert (warning.severity, warning.departments) == ("warning", ("East",))
    result.write(tmp_path / "out.dxf")
    checked = spdp_cad.verify(tmp_path / "out.dxf", vehicle_width=1)
    assert checked.status == "error"
    assert "not-served" in codes(checked)


def test_an_aisle_that_overlaps_a_wall_is_warned_of(tmp_path):
    source, rules = plant(tmp_path, GATE), LAYERS | {"vehicle_width": 1, "no_perimeter": True}
    wide = said(spdp_cad.solve(source, aisle_width=5, **rules), "aisle-obstructed")
    assert wide.location[0] == pytest.approx(16)
    assert "aisle-obstructed" not in codes(spdp_cad.solve(source, aisle_width=4, **rules))


@needs_shared
def test_no_station_of_the_trial_warehouse_is_behind_the_fire_wall():
    trial = SHARED / "trial"
    rules = {"vehicle_width": "1m", "wall_layer": "A-WALL", "keep_out_layer": "S-COLS"}
    result = spdp_cad.solve(trial / "warehouse_column.dxf", **rules)
    rooms = {each.name: each.drawn for each in result.departments}
    assert len(result.stations) == 12
    for station in result.stations:
        way = shapely.shortest_line(shapely.Point(station.position), rooms[station.name])
        assert not way.intersects(result.layout.walls), station.name

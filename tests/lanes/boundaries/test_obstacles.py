import ezdxf
import pytest
from shapely import Point, box

import spdp_cad
from tests.lanes.rules.sites import codes, said
from tests.support import draw

# An aisle of 4 m along y = 12.
HALLS = {"South": box(0, 0, 30, 10), "North": box(0, 14, 30, 24)}


def with_shape(rooms, layer, shape, folder):
    document = ezdxf.readfile(draw(rooms, folder / "plant.dxf"))
    points = shape.exterior.coords[:-1]
    document.modelspace().add_lwpolyline(points, close=True, dxfattribs={"layer": layer})
    document.save()
    return folder / "plant.dxf"


@pytest.mark.parametrize(
    ("layer", "y", "hit"),
    [
        ("COLUMNS", 12, True),
        ("S-COLS", 12.9, True),
        ("Maschinen", 12, True),
        ("COLUMNS", 13.1, False),
        ("Column grid", 12, False),
        ("NOTES", 12, False),
    ],
)
def test_a_column_in_the_vehicles_way_is_warned_of(layer, y, hit, tmp_path):
    source = with_shape(HALLS, layer, box(15, y, 15.5, y + 0.5), tmp_path)
    assert (
        "lane-obstructed" in codes(spdp_cad.solve(source, no_perimeter=True, vehicle_width=2))
    ) == hit
    assert "lane-obstructed" not in codes(spdp_cad.solve(source, no_perimeter=True))


def test_a_lane_through_a_department_outside_the_window_is_warned_of(tmp_path):
    rooms = {"A": box(0, 0, 10, 10), "Furnace": box(11, 0, 19, 40), "B": box(20, 0, 30, 10)}
    result = spdp_cad.solve(draw(rooms, tmp_path / "plant.dxf"), layer="DEPT", window="0,0,30,12")
    assert rooms["Furnace"].contains(Point(said(result, "lane-obstructed").location))


def test_neither_a_neighbour_nor_a_frame_outside_the_window_is_an_obstacle(tmp_path):
    rooms = {name: box(10 * k, 0, 10 * k + 10, 10) for k, name in enumerate("ABCDE")}
    source = with_shape(rooms, "DEPT", box(-20, -20, 70, 30), tmp_path)
    result = spdp_cad.solve(source, layer="DEPT", window="0,0,20,10", start="20,0", end="20,10")
    assert [each.name for each in result.departments] == ["A", "B"]
    assert "lane-obstructed" not in codes(result)


@pytest.mark.parametrize("frames", [0, 1])
def test_a_wipeout_on_a_keep_out_layer_keeps_lanes_out(frames, tmp_path):
    document = ezdxf.readfile(draw(HALLS, tmp_path / "plant.dxf"))
    document.modelspace().add_wipeout([(14, 11), (16, 13)]).dxf.layer = "OUT"
    document.set_wipeout_variables(frames)
    document.save()
    result = spdp_cad.solve(tmp_path / "plant.dxf", keep_out_layer="OUT", no_perimeter=True)
    assert result.status == "infeasible"
    assert "--keep-out-layer" in said(result, "no-usable-edge").message

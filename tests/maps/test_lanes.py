"""Lanes on maps."""

import json
import math
from itertools import pairwise

import ezdxf
import numpy as np
import pytest
import shapely
from PIL import Image
from shapely import affinity

import spdp_cad
from spdp_cad.errors import InputError
from tests.maps.scans import AISLES, HALL, STOPS, codes, lanes, save, scan, stops_table

HALF_WIDTH = 0.4 - 0.003


def along_aisle(line, y, within=0.15):
    return line.intersection(shapely.box(4, y - within, 14, y + within)).length


@pytest.mark.parametrize(("turn", "yaw"), [(0, 0), (0, 0.7), (17, 0), (1.5, 0), (45, -2)])
def test_ragged_and_turned_maps_get_a_straight_lane_down_every_aisle(tmp_path, turn, yaw):
    floor = affinity.rotate(HALL, turn, (0, 0))
    path, solid = scan(tmp_path / "map.yaml", floor, yaw=yaw, ragged=0.025)
    result = spdp_cad.route(path)
    assert not shapely.intersects(solid, result.floor.free.buffer(-1e-6)).any()
    assert shapely.distance(solid, lanes(result)).min() >= HALF_WIDTH
    square = affinity.rotate(lanes(result), -turn, (0, 0))
    assert [along_aisle(square, y) for y in AISLES] == pytest.approx([10] * 3, abs=0.01)
    lines = shapely.get_parts(square.simplify(1e-6))
    steps = [complex(*b) - complex(*a) for line in lines for a, b in pairwise(line.coords)]
    assert len(steps) <= 10
    assert np.abs(np.angle(np.array(steps) ** 4)).max() / 4 < math.radians(0.3)


def test_a_speck_is_solid_and_the_lane_passes_it_in_one_line(tmp_path):
    path, solid = scan(tmp_path / "map.yaml", specks=[(7, 4.75), (11, 4.6), (9, 1.9)])
    result = spdp_cad.route(path)
    assert "map-specks" in codes(result)
    assert shapely.distance(solid, lanes(result)).min() >= HALF_WIDTH
    assert [along_aisle(lanes(result), y, 1) for y in AISLES] == pytest.approx([10] * 3)


def test_a_rack_of_which_only_the_legs_show_is_no_aisle(tmp_path):
    legs = [(x, y) for x in np.arange(3, 16, 2.5) for y in (3, 4.1, 7, 8.1)]
    path, _ = scan(tmp_path / "map.yaml", shapely.box(0, 0, 18.5, 11), specks=legs)
    line = lanes(spdp_cad.route(path))
    assert [along_aisle(line, y, 0.2) for y in (1.5, 5.55, 9.55)] == pytest.approx([10] * 3)
    assert along_aisle(line, 3.55, 0.5) < 2


def test_a_door_that_just_fits_stays_open(tmp_path):
    wall = shapely.box(5, 0, 5.1, 6) - shapely.box(5, 2, 5.1, 2.85)
    path, _ = scan(tmp_path / "map.yaml", shapely.box(0, 0, 10, 6) - wall)
    result = spdp_cad.route(path, stops=stops_table(tmp_path, {"A": (2, 4), "B": (8, 4)}))
    assert result.routes and not result.unserved


def test_stops_that_are_nearly_in_line_are_joined_without_jogs(tmp_path):
    stops = {"A": (3, 1.2), "B": (8, 1.27), "C": (13, 1.22)}
    result = spdp_cad.route(scan(tmp_path / "map.yaml")[0], stops=stops_table(tmp_path, stops))
    assert result.length == pytest.approx(10, abs=0.002)


def test_a_stop_too_near_a_wall_to_turn_is_reached_at_a_slant(tmp_path):
    path, _ = scan(tmp_path / "map.yaml", shapely.box(0, 0, 20, 8))
    result = spdp_cad.route(path, stops=stops_table(tmp_path, {"A": (10, 0.44), "B": (10, 4)}))
    assert result.routes and not result.unserved


def test_the_dxf_holds_the_floor_and_its_mask_and_verifies(tmp_path):
    path, _ = scan(tmp_path / "map.yaml")
    # Smaller and coarser than the map: it bars the west end, from y = 2 to 7.
    black = np.zeros((10, 6), np.uint8)
    mask = save(tmp_path / "map_keepout.yaml", black, "m.png", resolution=0.5, origin=[0, 2, 0])
    stops = stops_table(tmp_path)
    assert "mask-unused" in codes(plain := spdp_cad.route(path, stops=stops))
    result = spdp_cad.route(path, stops=stops, keep_out_mask=mask)
    assert lanes(plain).distance(shapely.box(0, 2, 3, 7)) == 0
    assert lanes(result).distance(shapely.box(0, 2, 3, 7)) >= HALF_WIDTH
    assert {each.name: each.position for each in result.stations} == STOPS
    result.write(tmp_path / "out.dxf")
    assert str(tmp_path) not in (tmp_path / "out.dxf").read_text()
    again = spdp_cad.verify(tmp_path / "out.dxf")
    assert again.status == "feasible" and "option-unused" not in codes(again)
    assert (again.floor.free ^ result.floor.free).area < 1e-6


def test_what_is_drawn_into_the_dxf_is_solid(tmp_path):
    spdp_cad.route(scan(tmp_path / "map.yaml")[0]).write(file := tmp_path / "out.dxf")
    assert spdp_cad.verify(file).status == "feasible"
    document = ezdxf.readfile(file)
    document.modelspace().add_circle((9, 4.75), 0.2, dxfattribs={"layer": "NEW"})
    document.save()
    assert spdp_cad.verify(file).status == "error"
    assert spdp_cad.verify(file, drive_over_layer="NEW").status == "feasible"


@pytest.mark.filterwarnings("ignore:.*origin-far")
def test_the_graph_stays_in_the_frame_of_a_map_far_from_its_origin(tmp_path):
    path, _ = scan(tmp_path / "map.yaml", affinity.translate(HALL, 900, -700))
    spdp_cad.route(path).write(graph := tmp_path / "g.nav2.geojson")
    x, y = json.loads(graph.read_text())["features"][0]["geometry"]["coordinates"]
    assert 900 < x < 918 and -700 < y < -690


def test_grey_that_the_threshold_makes_free_is_pointed_out(tmp_path):
    pixels = np.full((60, 300), 254, np.uint8)
    pixels[:, 200:] = 205
    strict = spdp_cad.route(save(tmp_path / "map.yaml", pixels))
    lax = spdp_cad.route(save(tmp_path / "map.yaml", pixels, free_thresh=0.25))
    assert [round(each.floor.free.area) for each in (strict, lax)] == [30, 45]
    assert codes(lax) - codes(strict) == {"map-grey-is-free"}


@pytest.mark.parametrize(
    ("verb", "code"), [(spdp_cad.route, "nothing-to-serve"), (spdp_cad.solve, "no-departments")]
)
def test_a_closet_has_no_aisle_and_no_map_has_departments(tmp_path, verb, code):
    with pytest.raises(InputError) as raised:
        verb(save(tmp_path / "map.yaml", Image.new("L", (40, 40), 254)))
    assert raised.value.finding.code == code


def test_inspect_takes_a_map_for_a_floor_unless_told_otherwise(tmp_path):
    scan(tmp_path / "hall.yaml")
    assert spdp_cad.inspect(tmp_path / "hall.yaml").vehicle is not None
    with pytest.raises(InputError, match="no departments"):
        spdp_cad.inspect(tmp_path / "hall.yaml", lanes="boundaries")


def test_on_a_map_a_lane_crosses_open_floor_straight_from_stop_to_stop(tmp_path):
    path, _ = scan(tmp_path / "map.yaml", shapely.box(0, 0, 20, 12))
    (stops := tmp_path / "stops.csv").write_text("name,x,y\nA,3,3\nB,15,8\n")
    assert spdp_cad.route(path, stops=stops).length == pytest.approx(13)

"""Where the lanes run, and what the vehicle can take."""

import math
from dataclasses import replace

import ezdxf
import pytest
import shapely
from shapely import LineString, Point, box

import spdp_cad
from benchmarks.drawn import STYLES, curved, draw, machine_hall, warehouse, winged
from spdp_cad.lanes.vehicles import PRESETS
from tests.lanes.halls import Hall, bends, ends, finding, footprints, lanes


def corner(folder, width):
    """An L-shaped corridor, with a stop near each end."""
    hall = Hall(folder, 20, 20).add("S-COLS", box(width, width, 20, 20))
    return hall, hall.stops(A=(width / 2, 17), B=(17, width / 2))


def test_one_straight_lane_runs_down_the_middle_of_a_corridor(tmp_path):
    hall = Hall(tmp_path, 40, 13)
    for x in range(0, 40, 10):
        hall.room(f"Shop {x}", (x, 0, x + 10, 5), (x + 3, 5, 1.2))
        hall.room(f"Store {x}", (x, 8, x + 10, 13), (x + 7, 8, 1.2))
    result = spdp_cad.route(hall.path)
    assert (result.status, result.unserved, len(result.stations)) == ("optimal", (), 8)
    (line,) = result.path
    assert [y for _, y in line] == pytest.approx([6.5] * len(line), abs=0.01)


def test_a_lane_steers_round_a_column_and_keeps_half_a_metre(tmp_path):
    hall = Hall(tmp_path, 40, 6).add("S-COLS", box(19.7, 2.7, 20.3, 3.3))
    result = spdp_cad.route(hall.path, stops=hall.stops(A=(3, 3), B=(37, 3)))
    assert 34 < result.length < 38
    assert lanes(result).distance(hall.solid) >= 0.3 + 0.5


def test_a_door_is_passed_in_its_middle_at_a_right_angle(tmp_path):
    hall = Hall(tmp_path, 30, 20).wall(LineString([(15, 0), (15, 20)]), (15, 12, 1.0))
    result = spdp_cad.route(hall.path, stops=hall.stops(A=(3, 3), B=(27, 18)))
    in_the_door = lanes(result) & box(14.5, 0, 15.5, 20)
    assert in_the_door.bounds == pytest.approx((14.5, 12, 15.5, 12), abs=0.01)


@pytest.mark.parametrize(("door", "passes"), [(0.8, True), (0.78, False)])
def test_a_door_must_be_as_wide_as_the_vehicle_and_its_clearance(tmp_path, door, passes):
    hall = Hall(tmp_path, 30, 10).wall(LineString([(20, 0), (20, 10)]), (20, 4, door))
    result = spdp_cad.route(hall.path, stops=hall.stops(A=(3, 3), B=(9, 3), C=(27, 7)))
    assert result.unserved == (() if passes else ("C",))


@pytest.mark.parametrize(
    ("vehicle", "width", "passes"),
    [
        ("amr", 1.25, True),
        ("amr", 0.85, False),
        ("pallet", 1.55, True),  # Too tight to spin in, but not for an arc.
        ("pallet", 1.2, False),
        ("tugger", 3.0, True),
        ("tugger", 1.8, False),
    ],
)
def test_a_corner_is_taken_only_by_a_vehicle_that_can(tmp_path, vehicle, width, passes):
    hall, stops = corner(tmp_path, width)
    result = spdp_cad.route(hall.path, stops=stops, vehicle=vehicle)
    assert len(result.unserved) == (0 if passes else 1)
    if not passes:
        assert "no way with that much was found" in finding(result, "not-reached").message


def test_a_curve_is_a_true_arc_of_the_turn_radius(tmp_path):
    hall, stops = corner(tmp_path, 4)
    result = spdp_cad.route(hall.path, stops=stops, vehicle="stacker")
    assert result.length == pytest.approx(26 + math.pi, abs=0.01)
    result.write(tmp_path / "out.dxf")
    (lane,) = ezdxf.readfile(tmp_path / "out.dxf").query("LWPOLYLINE[layer=='AGV-GUIDE-PATH']")
    (arc,) = [piece for piece in lane.virtual_entities() if piece.dxftype() == "ARC"]
    assert arc.dxf.radius == pytest.approx(2)


def test_two_doors_that_are_a_little_out_of_line_are_joined(tmp_path):
    hall = Hall(tmp_path, 30, 3)
    hall.wall(LineString([(10, 0), (10, 3)]), (10, 1.2, 0.9))
    hall.wall(LineString([(15, 0), (15, 3)]), (15, 1.7, 0.9))
    result = spdp_cad.route(hall.path, stops=hall.stops(A=(2, 1.2, 0), B=(28, 1.7, 0)))
    assert result.unserved == ()
    assert sum(bends(result)) < 90


@pytest.mark.parametrize(
    ("site", "vehicle", "angle"),
    [
        (warehouse, "stacker", 0),
        (machine_hall, "pallet", 29),
        (winged, "amr", 113),
        (curved, "tugger", 7),
    ],
)
def test_generated_plants_are_served_without_a_collision(tmp_path, site, vehicle, angle):
    style = replace(STYLES["clean"], angle=angle, origin=(4.5e5, 5.4e6))
    truth = draw(site(1), style, tmp_path / "plant.dxf")
    result, own = spdp_cad.route(truth.path, vehicle=vehicle), PRESETS[vehicle]
    assert {room.name for room in truth.rooms if room.wanted} <= {s.name for s in result.stations}
    driven = truth.to_metres(lanes(result))
    assert truth.outline.convex_hull.contains(driven)
    in_metres = type("Lanes", (), {"path": [line.coords for line in driven.geoms]})
    bodies = list(footprints(in_metres, own.length, own.width))
    assert not shapely.STRtree(truth.solids).query(bodies, "dwithin", 0.08).size
    if own.turn_radius:
        assert max(bends(result), default=0) < 2.1
    stations = {each.position for each in result.stations}
    assert ends(result) <= stations
    assert not stations & ends(result, 3)


def test_a_loop_of_stops_on_open_floor_is_closed_and_has_no_cusp(tmp_path):
    hall = Hall(tmp_path, 60, 40)
    stops = hall.stops(A=(20, 8), B=(50, 20), C=(30, 33), D=(8, 22), E=(40, 8))
    result = spdp_cad.route(hall.path, stops=stops, vehicle="tugger", shape="loop")
    (line,) = result.path
    assert (result.unserved, line[0]) == ((), line[-1])
    assert max(bends(result)) < 2.1
    assert result.length < 1.3 * 2 * (42 + 25)


def test_a_loop_comes_back_down_an_aisle_that_has_no_stop(tmp_path):
    hall = Hall(tmp_path, 14, 22)
    for x in (3, 6.5, 10):
        hall.add("RACKS", box(x, 4, x + 1, 17))
    stops = hall.stops(A=(5.25, 10), B=(8.75, 10), C=(12.5, 10))
    result = spdp_cad.route(hall.path, stops=stops, shape="loop")
    assert result.unserved == ()


def test_the_same_building_turned_gets_lanes_as_long(tmp_path):
    lengths = []
    for angle in (0, 29):
        truth = draw(winged(2), replace(STYLES["clean"], angle=angle), tmp_path / f"{angle}.dxf")
        lengths.append(spdp_cad.route(truth.path).length)
    assert lengths[0] == pytest.approx(lengths[1], rel=0.03)


def test_lanes_keep_out_of_keep_outs(tmp_path):
    hall = Hall(tmp_path, 30, 20).add("NO-GO", Point(15, 5).buffer(4))
    stops = hall.stops(A=(3, 5), B=(27, 5))
    result = spdp_cad.route(hall.path, stops=stops, keep_out_layer="NO-GO")
    assert lanes(result).distance(Point(15, 5)) >= 4.39


def test_a_lane_turns_a_corner_at_a_stop_but_does_not_branch_there(tmp_path):
    hall = Hall(tmp_path, 30, 20)
    corner = spdp_cad.route(hall.path, stops=hall.stops(A=(5, 5), B=(25, 5), C=(25, 15)))
    assert corner.length == pytest.approx(30)
    assert sum(bends(corner)) == pytest.approx(90)
    tee = spdp_cad.route(hall.path, stops=hall.stops(A=(5, 5), B=(15, 5), C=(25, 5), D=(15, 15)))
    assert (tee.unserved, len(ends(tee, 3))) == ((), 1)
    assert all(math.dist(junction, (15, 5)) > 0.7 for junction in ends(tee, 3))
    assert tee.length < 33


def test_a_loop_comes_back_down_a_corridor_that_has_room_for_two_lanes(tmp_path):
    hall = Hall(tmp_path, 36, 14)
    for n, x in enumerate((0, 12, 24)):
        hall.room(f"Shop {n}", (x, 4, x + 12, 14), (x + 6, 4, 2))
    result = spdp_cad.route(hall.path, shape="loop")
    assert (result.status, result.unserved) == ("optimal", ())
    assert not ends(result)
    assert lanes(result).within(box(0, 0, 36, 4))


@pytest.mark.parametrize("shape", ["tree", "path", "loop"])
def test_no_corner_at_a_stop_spares_a_lane_its_heading(tmp_path, shape):
    hall = Hall(tmp_path, 30, 20)
    stops = hall.stops(A=(5, 5), B=(25, 5, 30), C=(25, 15))
    result = spdp_cad.route(hall.path, stops=stops, shape=shape)
    near = lanes(result) & Point(25, 5).buffer(0.1)
    assert near.length >= 0.099
    for x, y in shapely.get_coordinates(near):
        assert y - 5 == pytest.approx((x - 25) * math.tan(math.radians(30)), abs=1e-6)

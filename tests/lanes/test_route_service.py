"""What route serves, where its stations stand, and why something is left out."""

import math
from itertools import combinations

import pytest
import shapely
from shapely import LineString, Point, box

import spdp_cad
from tests.lanes.halls import Hall, ends, finding, lanes
from tests.support import SAMPLES, SHARED, needs_shared


@pytest.fixture
def works(tmp_path):
    hall = Hall(tmp_path, 40, 20)
    hall.room("Press", (0, 0, 10, 8), (3, 8, 1.5))
    hall.room("Weld", (30, 0, 40, 8), (37, 8, 1.5))
    return hall.room("Toilets", (0, 14, 6, 20), (6, 17, 1.0)).zone("Pack", (15, 14, 25, 19))


def station(result, name):
    return next(each for each in result.stations if each.name == name)


def test_a_department_is_served_at_its_door_and_not_through_its_wall(works):
    result = spdp_cad.route(works.path)
    assert math.dist(station(result, "Press").position, (3, 8)) < 2.5 + 0.75
    assert math.dist(station(result, "Weld").position, (37, 8)) < 2.5 + 0.75
    x, y = station(result, "Pack").position
    assert 15 < x < 25 or 14 < y < 19, "before a side, and not off a corner"
    assert all(each.heading in (0, 90, 180, 270) for each in result.stations)


def test_a_hall_does_not_take_the_name_of_a_machine_in_it(tmp_path):
    hall = Hall(tmp_path, 40, 20).add("MACHINES", box(20, 10, 24, 13)).text("Press", (21, 11), "0")
    hall.wall(LineString([(10, 0), (10, 20)]), (10, 5, 1.5)).text("Store", (4, 10), "0")
    assert {each.name for each in spdp_cad.route(hall.path).departments} == {"Store", "1"}


def test_a_roadmap_without_a_ring_is_no_proof_that_no_loop_fits(tmp_path):
    hall = Hall(tmp_path, 30, 9.4)
    hall.room("Press", (0, 0, 15, 8), (5, 8, 1.5)).room("Weld", (15, 0, 30, 8), (25, 8, 1.5))
    result = spdp_cad.route(hall.path, shape="loop")
    message = finding(result, "conflicting-departments").message
    assert "roadmap holds no loop" in message and "verify" in message


def test_toilets_are_left_out_and_that_is_said(works):
    result = spdp_cad.route(works.path)
    assert (len(result.stations), result.unserved) == (3, ())
    assert "'Toilets'" in finding(result, "rooms-left-out").message


def test_with_flows_only_what_the_table_names_is_served(works, tmp_path):
    (tmp_path / "flows.csv").write_text("From,To,Trips\nToilets,Press,2\n")
    result = spdp_cad.route(works.path, flows=tmp_path / "flows.csv", speed=1)
    assert {each.name for each in result.stations} == {"Toilets", "Press"}
    assert result.travel == pytest.approx(2 * result.length)


def test_a_stop_is_served_though_it_has_no_trips(works, tmp_path):
    (tmp_path / "flows.csv").write_text("From,To,Trips\nWeld,Press,2\n")
    stops = works.stops(Charger=(30, 17))
    result = spdp_cad.route(works.path, flows=tmp_path / "flows.csv", stops=stops)
    assert {each.name for each in result.stations} == {"Weld", "Press", "Charger"}


def test_a_stop_named_like_a_department_is_its_station(works):
    result = spdp_cad.route(works.path, stops=works.stops(weld=(33, 3, 180)))
    assert (station(result, "Weld").position, station(result, "Weld").heading) == ((33, 3), 180)
    assert len(result.stations) == 3


@pytest.mark.parametrize("spacing", [None, 2.0])
def test_the_stations_of_doors_face_to_face_are_apart(tmp_path, spacing):
    hall = Hall(tmp_path, 20, 12.4)
    for x in range(0, 20, 5):
        hall.room(f"Shop {x}", (x, 0, x + 5, 5), (x + 2.5, 5, 1.0))
        hall.room(f"Store {x}", (x, 7.4, x + 5, 12.4), (x + 2.5, 7.4, 1.0))
    result = spdp_cad.route(hall.path, station_spacing=spacing)
    points = [each.position for each in result.stations]
    assert len(points) == 8
    assert min(math.dist(*pair) for pair in combinations(points, 2)) >= (spacing or 1.0)
    assert ends(result) <= set(points)


def test_lanes_go_round_a_department_and_through_it_only_where_nothing_else_reaches(tmp_path):
    hall = Hall(tmp_path, 40, 30).zone("Paint", (12, 0, 28, 24))
    options = {"stops": hall.stops(A=(3, 3), B=(37, 3)), "layer": "ZONES"}
    assert not lanes(spdp_cad.route(hall.path, **options)).intersects(box(12, 0, 28, 24))
    hall.add("S-COLS", box(12, 24, 28, 30))
    result = spdp_cad.route(hall.path, **options)
    assert result.unserved == ()
    assert finding(result, "lane-through-department").departments == ("Paint",)


def test_a_lane_into_one_room_for_the_sake_of_another_is_reported(works):
    works.room("Lab", (12, 0, 26, 8), (14, 8, 1.5)).room("Vault", (21, 1, 25, 4), (21, 2, 1.2))
    result = spdp_cad.route(works.path)
    assert finding(result, "lane-through-department").departments == ("Lab",)


def test_the_narrowest_place_on_the_best_way_is_named(works):
    works.room("Lab", (12, 0, 26, 8), (14, 8, 0.6), (18, 8, 0.7))
    works.room("Vault", (21, 1, 25, 4), (21, 2, 1.2))
    result = spdp_cad.route(works.path)
    reason = finding(result, "not-reached")
    assert result.unserved == reason.departments == ("Vault",)
    assert reason.location == pytest.approx((18, 8), abs=0.02)
    assert "0.70 m wide, and the vehicle needs 0.80 m" in reason.message


def test_a_room_with_no_door_is_left_out_or_makes_it_infeasible(works):
    works.room("Cage", (14, 0, 20, 6))
    result = spdp_cad.route(works.path)
    assert result.unserved == ("Cage",)
    assert "no door or gap" in finding(result, "not-reached").message
    assert spdp_cad.route(works.path, partial=False).status == "infeasible"


def test_a_line_that_shuts_the_way_is_named_with_its_layer(tmp_path):
    hall = Hall(tmp_path, 40, 10).add("FENCE", LineString([(30, 0), (30, 10)]))
    options = {"stops": hall.stops(A=(3, 3), B=(9, 3), C=(37, 7)), "obstacle_layer": "FENCE"}
    reason = finding(spdp_cad.route(hall.path, **options), "not-reached")
    assert (reason.departments, reason.layer) == (("C",), "FENCE")
    assert reason.location[0] == pytest.approx(30, abs=0.01)


def test_a_tiny_room_with_no_name_gets_no_lane(works):
    works.wall(box(34, 18.4, 36, 20).exterior, (35, 18.4, 0.9)).add("ZONES", box(34, 18.4, 36, 20))
    result = spdp_cad.route(works.text("1", (-3, 10), "GRID").path, layer="ZONES")
    assert (len(result.departments), len(result.stations)) == (5, 3)
    assert "cubicles: '1'" in finding(result, "rooms-left-out").message


def test_every_rack_aisle_is_driven_down_its_middle(tmp_path):
    hall = Hall(tmp_path, 24, 30)
    for x in (0.1, 4.1, 8.1, 12.1):
        for y in range(6, 24, 3):
            hall.add("RACKS", box(x, y, x + 1.1, y + 3))
    result = spdp_cad.route(hall.path, face_layer="RACKS")
    for x in (2.65, 6.65, 10.65):
        assert lanes(result).buffer(0.02).contains(LineString([(x, 6.6), (x, 23.4)]))
    assert result.length < 3 * 21 + 9


def test_a_built_lane_is_used_where_it_is_free_and_whole_where_it_is_kept(tmp_path):
    built = LineString([(3, 3), (3, 16), (27, 16), (27, 3)])
    hall = Hall(tmp_path, 30, 20).add("OLD", built).add("OLD", LineString([(15, 16), (15, 9)]))
    options = {"stops": hall.stops(A=(3, 3), B=(27, 3)), "existing_layer": "OLD"}
    result = spdp_cad.route(hall.path, **options)
    assert (result.length, result.cost) == pytest.approx((50, 0), abs=0.01)
    assert spdp_cad.route(hall.path, **options, existing_cost=1).length == pytest.approx(24)
    assert spdp_cad.route(hall.path, **options, keep_existing=True).length == pytest.approx(57)


def test_a_path_runs_between_the_ends_that_are_given(works):
    result = spdp_cad.route(works.path, start="Press", end="33,17")
    (line,) = result.path
    assert (line[0], line[-1]) == (station(result, "Press").position, (33, 17))
    assert result.unserved == ()


@pytest.mark.parametrize(
    ("stop", "cause"),
    [((20, 5), "in a wall, an obstacle"), ((0.2, 10), "does not fit"), ((41, 10), "outside")],
)
def test_a_stop_that_cannot_be_used_is_refused_with_a_better_place(works, stop, cause):
    works.add("S-COLS", box(19.5, 4.5, 20.5, 5.5))
    with pytest.raises(spdp_cad.InputError, match=f"'Here'.*{cause}.*such as") as raised:
        spdp_cad.route(works.path, stops=works.stops(Here=stop))
    assert (raised.value.finding.code, raised.value.finding.location) == ("stop-blocked", stop)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"vehicle_width": "19m", "vehicle_length": "25m"}, "vehicle-too-large"),
        ({"keep_out_layer": "A-WALL"}, "no-free-floor"),
        ({"skip": ["Press", "Weld", "Pack"]}, "nothing-to-serve"),
    ],
)
def test_what_leaves_nothing_to_lay_is_refused(works, options, code):
    with pytest.raises(spdp_cad.InputError) as raised:
        spdp_cad.route(works.path, **options)
    assert raised.value.finding.code == code


def test_plain_polygons_have_no_floor():
    with pytest.raises(spdp_cad.InputError, match="Give a drawing"):
        spdp_cad.solve([box(0, 0, 5, 5)], lanes="floor")


@pytest.mark.parametrize(
    "options", [{"zones": 2}, {"travel_weight": 0.1}, {"solver": "milp"}, {"shape": "path"}]
)
def test_the_other_forms_of_search_work_on_the_roadmap(options):
    flows = SAMPLES / "warehouse.flows.csv"
    result = spdp_cad.route(SAMPLES / "warehouse.dxf", flows=flows, time_limit=10, **options)
    assert result.status in ("optimal", "feasible")
    assert len(result.routes) == options.get("zones", 1)
    assert all(lanes(result).distance(Point(s.position)) < 1e-6 for s in result.stations)


@needs_shared
def test_the_trial_warehouse_has_its_stations_apart_and_off_the_levellers():
    trial = SHARED / "trial"
    options = {"flows": trial / "warehouse.flows.csv", "dock_layer": "A-DOOR-DOCK"}
    result = spdp_cad.route(trial / "warehouse.dxf", **options)
    points = [each.position for each in result.stations]
    assert result.unserved == ()
    assert min(math.dist(*pair) for pair in combinations(points, 2)) >= 1000
    assert ends(result) <= set(points)
    assert len(result.floor.levellers) == 8
    assert shapely.distance(lanes(result), result.floor.levellers).min() >= 400


def test_a_nameless_hall_with_stops_needs_no_station_and_raises_no_doubt(tmp_path):
    hall = Hall(tmp_path, 30, 20)
    result = spdp_cad.route(hall.path, stops=hall.stops(A=(5, 5), B=(25, 5)))
    assert sorted(each.name for each in result.stations) == ["A", "B"]
    assert [each.code for each in result.findings if each.severity == "warning"] == []

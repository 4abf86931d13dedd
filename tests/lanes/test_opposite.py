"""One-way networks on the floor."""

from itertools import compress

import pytest
import shapely
from shapely import LineString, box

import spdp_cad
from tests.lanes.halls import Hall


def network(hall, vehicle="amr", **stops):
    names = list(stops)
    rows = (f"{a},{b},5\n" for a, b in zip(names, names[1:] + names[:1], strict=True))
    (flows := hall.folder / "flows.csv").write_text("From,To,Trips\n" + "".join(rows))
    result = spdp_cad.route(
        hall.path, shape="network", stops=hall.stops(**stops), flows=flows, vehicle=vehicle
    )
    result.write(hall.folder / "out.dxf")
    checked = spdp_cad.verify(hall.folder / "out.dxf", flows=flows)
    assert (checked.status, result.unserved) == ("feasible", ())
    assert checked.travel == pytest.approx(result.travel, rel=1e-3)
    return result


def two_way(result):
    (route,) = result.routes
    lines = compress(route.polylines, (not each for each in route.one_way))
    return shapely.MultiLineString(list(lines))


def test_a_wide_aisle_carries_two_opposite_lanes_and_a_narrow_one_a_two_way_lane(tmp_path):
    wide = network(Hall(tmp_path, 40, 4), A=(5, 2), B=(35, 2))
    assert two_way(wide).is_empty
    across = LineString([(17.3, 0), (17.3, 4)])
    crossing = [arc for arc in wide.arcs if LineString(arc).intersects(across)]
    points = shapely.get_coordinates(shapely.MultiLineString(crossing) & across)
    assert len(points) == 2
    assert abs(points[0, 1] - points[1, 1]) >= 0.8
    narrow = network(Hall(tmp_path, 40, 1.4), A=(5, 0.7), B=(35, 0.7))
    assert two_way(narrow).length == pytest.approx(narrow.length) == pytest.approx(30)


def test_a_ring_is_one_way_and_the_blind_aisle_off_it_is_not(tmp_path):
    hall = Hall(tmp_path, 30, 30).add("S-COLS", box(1.4, 1.4, 28.6, 13.6))
    hall.add("S-COLS", box(0, 15, 14.3, 30)).add("S-COLS", box(15.7, 15, 30, 30))
    result = network(hall, A=(0.7, 7), B=(29.3, 7), C=(15, 27))
    assert two_way(result).bounds == pytest.approx((15, 14.3, 15, 27), abs=0.05)


@pytest.mark.parametrize("heading", [0, 180])
def test_a_steered_vehicle_drives_round_a_block_forwards_as_a_stop_points(tmp_path, heading):
    hall = Hall(tmp_path, 40, 24).add("S-COLS", box(2.4, 2.4, 37.6, 21.6))
    result = network(hall, "stacker", A=(12, 1.2, heading), B=(38.8, 12), C=(12, 22.8))
    (past_a,) = [each for each in result.traffic if each.ends[0] == "A"]
    assert (past_a.points[1][0] > 12) == (heading == 0)
    assert two_way(result).is_empty
    assert "lane-cusp" not in {each.code for each in result.findings}


def test_an_aisle_that_shortens_trips_is_used_although_it_takes_turns(tmp_path):
    hall = Hall(tmp_path, 36, 22).wall(LineString([(30, 0), (30, 22)]), (30, 10.8, 1.6))
    for bounds in ((4, 4, 15, 9), (4, 13, 15, 18), (19, 4, 27, 18)):
        hall.add("S-COLS", box(*bounds))
    stops = {"A": (2, 6), "B": (10, 11), "C": (23, 2), "D": (33, 16), "E": (23, 20), "F": (9, 20)}
    result = network(hall, **stops)
    assert shapely.MultiLineString(result.path).intersects(box(15, 5, 19, 8))
    assert not two_way(result).intersects(box(0, 0, 27, 22))


def test_a_heavy_trip_against_the_ring_gets_a_short_way_back(tmp_path):
    hall = Hall(tmp_path, 40, 16).add("S-COLS", box(1.4, 1.4, 16, 14.6))
    hall.add("S-COLS", box(24, 1.4, 38.6, 14.6)).add("S-COLS", box(17.4, 1.4, 22.6, 3))
    stops = hall.stops(A=(18.5, 0.7), B=(21.5, 0.7), C=(0.7, 8), D=(39.3, 8))
    (flows := tmp_path / "flows.csv").write_text("From,To,Trips\nA,B,9\nB,A,9\nC,D,1\nD,C,1\n")
    result = spdp_cad.route(hall.path, shape="network", stops=stops, flows=flows)
    assert result.unserved == ()
    # Round the small block is some 20 m, round half the hall over 70, and C to D under 60.
    assert result.travel < 9 * 22 + 2 * 60


def test_travel_is_measured_with_the_headings_that_the_network_was_laid_for(tmp_path):
    hall = Hall(tmp_path, 13.92, 13.84).add("S-COLS", box(1.01, 6.22, 4.9, 8.88))
    hall.add("S-COLS", box(7.34, 3.42, 13.3, 4.5)).add("S-COLS", box(7.19, 2.23, 12.61, 3.27))
    hall.add("S-COLS", box(5.48, 12.58, 7.81, 13.84)).add("S-COLS", box(4.39, 11.18, 7.47, 13.19))
    stops = hall.stops(A=(12, 8, 0), B=(10.4, 7), C=(3.6, 3.3, 0), D=(6.8, 8), E=(5.3, 4.8, 0))
    (flows := tmp_path / "flows.csv").write_text(
        "From,To,Trips\nA,B,2\nB,D,9\nC,A,2\nD,C,2\nE,A,4\n"
    )
    result = spdp_cad.route(hall.path, shape="network", stops=stops, flows=flows, vehicle="stacker")
    assert result.status == "optimal"
    assert result.travel == pytest.approx(result.lower_bound)

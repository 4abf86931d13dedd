import pytest
from shapely import box

import spdp_cad
from tests.lanes.rules.sites import codes, said

ROW = {name: box(10 * k, 0, 10 * k + 10, 10) for k, name in enumerate("ABC")}


def solved(folder, trips, **options):
    (folder / "flows.csv").write_text(f"From,To,Trips an hour\n{trips}")
    return spdp_cad.solve(ROW, flows=folder / "flows.csv", units="m", **options)


def test_trips_between_stations_in_one_place_are_warned_of(tmp_path):
    warning = said(solved(tmp_path, "A,B,7\nA,C,3"), "stations-together")
    assert warning.message.startswith("7 of 10 trips an hour drive no distance")
    assert (warning.severity, warning.departments) == ("warning", ("A", "B"))
    assert "stations-together" not in codes(solved(tmp_path, "A,C,3"))


def test_lane_beyond_the_last_station_is_measured(tmp_path):
    result = solved(tmp_path, "A,B,7\nB,C,3")
    assert result.length == pytest.approx(30)
    assert said(result, "lane-without-station").message.startswith("20 m of lane")


def test_a_loop_or_a_lane_to_a_given_end_is_not_idle(tmp_path):
    assert "lane-without-station" not in codes(solved(tmp_path, "A,C,3", shape="loop"))
    assert "lane-without-station" not in codes(solved(tmp_path, "A,C,3", start="0,0", end="30,0"))

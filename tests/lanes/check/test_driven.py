import dataclasses
import math

import pytest
import shapely

from spdp_cad.errors import Finding
from spdp_cad.export.scene import PageFrame
from spdp_cad.export.scene.driven import under_lanes
from spdp_cad.lanes.driven import DrivenAnalyser
from spdp_cad.model import Door
from spdp_cad.stages import Context
from tests.lanes.check.plans import QUARTER, STACKER, plan_of


def analysed(*arguments, **keywords):
    plan, findings = plan_of(*arguments, **keywords), []
    lane = DrivenAnalyser().analyse(plan, Context(plan.settings, findings.append)).lane
    return lane, {finding.code: finding for finding in findings}


@pytest.mark.parametrize("mirror", [1, -1])
def test_lines_keep_their_arcs_and_lose_idle_vertices(mirror):
    drawn = [(0, 0), (3 * mirror, 0), (5 * mirror, 0, QUARTER * mirror), (7 * mirror, 2)]
    lane, findings = analysed([drawn], vehicle=STACKER)
    forwards = ((0, 0, 0), (5, 0, QUARTER), (7, 2, 0))
    backwards = ((-7, 2, QUARTER), (-5, 0, 0), (0, 0, 0))
    assert lane.rounded == (forwards if mirror == 1 else backwards,)
    assert (lane.swept, lane.aisle, lane.narrows, findings) == (None, None, (), {})


def test_the_swept_area_holds_the_overhang_and_the_turn():
    assert analysed([[(0, 0), (10, 0)]], swept_area=True)[0].swept.area == pytest.approx(6.48, 0.01)
    swept = analysed([[(-5, 0), (0, 0), (0, 5)]], swept_area=True)[0].swept
    assert swept.geom_type == "Polygon" and not swept.interiors
    assert swept.bounds == pytest.approx((-5.4, -0.5, 0.5, 5.4), abs=0.002)


def test_an_aisle_takes_floor_and_may_be_obstructed():
    room, wall = {"A": shapely.box(2, 0, 4, 5)}, [[(5, 0.9), (5, 5)]]
    lane, findings = analysed([[(0, 0), (10, 0)]], wall, rooms=room, aisle_width="2m")
    assert lane.area_taken == {"A": pytest.approx(2)}
    assert math.dist(findings["aisle-obstructed"].location, (5, 0.9)) < 0.11
    assert analysed([[(0, 0), (10, 0)]], wall, aisle_width="1.8m")[1] == {}


def test_narrows_are_measured_beside_the_vehicle_and_not_ahead():
    walls = [[(2.1, 0.6), (3.9, 0.6)], [(7.1, -0.45), (7.1, -3)], [(10.5, -3), (10.5, 3)]]
    lane, findings = analysed([[(0, 0), (10, 0)]], [*walls, [(0, 0.8), (10, 0.8)]])
    assert [each.clearance for each in lane.narrows] == pytest.approx([0.15, 0.3])
    assert lane.narrows[1].points == ((2, 0), (4, 0))
    assert findings["lane-narrow"].severity == "info"
    assert "0.15 m at (7.125, 0)" in findings["lane-narrow"].message
    assert "certifies nothing" in findings["lane-narrow"].message


def test_stations_in_the_way_are_named():
    lanes = [[(0, 0), (0.9, 0), (5, 0), (5.3, 0), (8, 0), (12, 0)], [(5, 0), (5, 5)]]
    stations = {"A": (0, 0), "B": (0.9, 0), "C": (5.3, 0), "D": (8, 0), "E": (12, 0)}
    doors = (Door(((8.2, -1), (8.2, 1))),)
    findings = analysed(lanes, stations=stations, doors=doors)[1]
    assert {code: finding.departments for code, finding in findings.items()} == {
        "stations-too-close": ("A", "B"),
        "station-on-junction": ("C",),
        "station-in-doorway": ("D",),
    }
    assert "stations-too-close" not in analysed(lanes, stations=stations, station_spacing=0.9)[1]


def test_a_station_blocks_a_crossing_too():
    lanes = [[(-5, 0), (5, 0), (5, 5), (0, 5), (0, 0.2), (0, -5)]]
    assert "station-on-junction" in analysed(lanes, stations={"A": (0, 0.2)})[1]
    assert analysed([[(0, 0)]], stations={"A": (0, 0)})[1] == {}


def test_a_picture_marks_a_pinch_but_not_a_room_with_no_door():
    plan = plan_of([[(0, 0), (5, 0)]], rooms={"A": shapely.box(0, 2, 4, 6)})

    def marked(at):
        finding = Finding("not-reached", "", location=at, departments=("A",))
        frame = PageFrame.around((0, 0, 6, 6), 100, 100)
        return under_lanes(dataclasses.replace(plan, findings=(finding,)), frame, 1.0)[-1].keys

    assert [key.caption for key in marked((2, 2))] == ["Too narrow to pass"]
    assert marked((2, 4)) == []

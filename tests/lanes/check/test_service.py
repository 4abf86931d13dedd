import pytest
import shapely

from spdp_cad.model import Curve, Stop
from tests.lanes.check.plans import codes

LANE = [[(0, 0), (2, 0), (5, 0), (20, 0)]]
ROOM = {"A": shapely.box(0, 1, 10, 6)}
OUT = ["station-out-of-reach"]


@pytest.mark.parametrize("thickness", [0, 0.2])
def test_a_room_is_served_at_its_door_and_not_through_its_wall(thickness):
    walls = [
        [(x0, 1), (x1, 1), (x1, 1 - thickness), (x0, 1 - thickness)]
        for x0, x1 in ((-1, 5), (11, 6))
    ]
    assert codes(LANE, walls, rooms=ROOM, stations={"A": (5, 0)}) == []
    assert codes(LANE, walls, rooms=ROOM, stations={"A": (2, 0)}) == OUT
    assert codes(LANE, walls, rooms=ROOM, stations={"A": (5, 0)}, reach="0.9m") == OUT


def test_a_machine_hides_nothing_of_itself_but_a_fence_does():
    served = {"rooms": ROOM, "stations": {"A": (5, 0)}}
    fence = shapely.LineString([(-9, 0.6), (19, 0.6)])
    assert codes(LANE, obstacles=[ROOM["A"]], **served) == []
    assert codes(LANE, obstacles=[ROOM["A"], fence], **served) == OUT
    assert codes(LANE, [[(-9, 1), (19, 1)]], [ROOM["A"]], **served) == OUT
    assert codes(LANE, obstacles=[ROOM["A"].boundary], **served) == OUT


def test_a_department_with_a_dock_is_served_there():
    dock = {"rooms": ROOM, "marks": [Curve(((1, 4), (3, 4)), layer="D")], "dock_layer": "D"}
    assert codes(LANE, stations={"A": (2, 0)}, **dock) == OUT
    leveller = shapely.box(1, 1.5, 3, 4)
    assert codes(LANE, stations={"A": (2, 0)}, levellers=(leveller,), **dock) == []


@pytest.mark.parametrize(
    ("stop", "faults"),
    [
        (Stop("S", (5, 0)), []),
        (Stop("S", (5, 0), 180), []),
        (Stop("S", (5, 0), 90), ["stop-missed"]),
        (Stop("S", (5, 0.1)), ["stop-missed", *OUT]),
    ],
)
def test_a_stop_lies_on_a_lane_along_its_heading(stop, faults):
    assert codes(LANE, stops=(stop,), stations={"S": (5, 0)}) == faults


def test_a_station_lies_on_a_lane():
    assert codes(LANE, rooms=ROOM, stations={"A": (5, 2)}) == ["station-off-lane"]

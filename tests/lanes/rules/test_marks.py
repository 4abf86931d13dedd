"""Whose a dock or a built lane is, and where a dock is passed."""

import dataclasses

import pytest
from shapely import box

from spdp_cad.errors import InputError
from spdp_cad.model import Dropped
from tests.lanes.rules.sites import SQUARES, codes, layout_of, mark, posed, solved, with_aisles


@pytest.mark.parametrize(
    ("door", "x"),
    [
        ([(10.3, 8.5), (11.3, 8.5)], 10.8),
        ([(10.5, 8.5)], 10.5),
        ([(10.5, 8.9)], 10.5),
        ([(10.1, 8.5)], 10.12),
        ([(11.1, 8.5), (10.1, 8.5), (10.1, 7.5)], 10.433),
    ],
)
def test_a_door_near_a_corner_opens_onto_the_aisle_that_it_faces(door, x):
    plan = solved(with_aisles(), mark("DOCK", *door), vehicle_width=2)
    [dock] = plan.problem.docks
    assert (plan.length, dock.department) == (20, "B")
    assert dock.position == pytest.approx((x, 10), abs=1e-3)


def test_a_door_in_a_party_wall_stays_there():
    [dock] = posed(with_aisles(), mark("DOCK", (10.1, 7), (10.1, 8))).problem.docks
    assert dock.position == pytest.approx((10, 7.5))


@pytest.fixture
def beside_another():
    other = Dropped(box(21, 0, 40, 20), "part of plan 2", out_of_scope=True)
    return layout_of(SQUARES, dropped=(other,))


def test_the_dock_of_a_department_that_is_left_out_is_ignored(beside_another):
    theirs, own = mark("DOCK", (21, 4), (21, 6)), mark("DOCK", (20, 15))
    assert [dock.department for dock in posed(beside_another, theirs, own).problem.docks] == ["D"]
    plan = posed(beside_another, theirs)
    assert (plan.problem.docks, codes(plan)) == ((), [])


@pytest.mark.parametrize("grown", [False, True])
def test_the_lanes_of_departments_that_are_left_out_are_ignored(beside_another, grown):
    layout = beside_another
    if grown:
        layout = dataclasses.replace(with_aisles(), dropped=layout.dropped)
    lanes = mark("LANE", (10, 10), (90, 10)), mark("LANE", (40, 0), (40, 20))
    plan = solved(layout, *lanes, keep_existing=True)
    assert (plan.length, plan.cost, codes(plan)) == (20, 10, [])


def test_a_lane_astray_among_the_departments_that_are_read_is_still_refused(beside_another):
    with pytest.raises(InputError, match="A length of 15"):
        posed(beside_another, mark("LANE", (5, 5), (40, 5)), keep_existing=True)

"""A path found without a rule fails the check on the floor once the rule is stated."""

import dataclasses

import pytest
from shapely import LineString, affinity, box

from spdp_cad.departments.generate import generate_layout
from spdp_cad.lanes.rules.recheck import check_site
from tests.lanes.rules.sites import SQUARES, layout_of, mark, posed, solved, square, with_aisles

UP_THE_MIDDLE = {"start": "10,0", "end": "10,20"}


@pytest.mark.parametrize(
    ("layout", "marks", "options", "words"),
    [
        (SQUARES, [mark("OUT", (10, 5))], {}, "--keep-out-layer at (10, 5)"),
        (with_aisles(), [], {"vehicle_width": 1}, "1 wide does not fit"),
        (SQUARES, [square("OUT", 11, 5, 0.6)], {"vehicle_width": 1}, "does not fit"),
        (
            layout_of(SQUARES, walls=LineString([(10, 2), (10, 8)])),
            [],
            {"vehicle_width": 1},
            "does not fit",
        ),
        (SQUARES, [], {"min_frontage": 11}, "too little frontage"),
        (SQUARES, [mark("DOCK", (0, 4))], {}, "no dock of 'A' at (0, 4)"),
        (SQUARES, [mark("LANE", (0, 0), (0, 10))], {"keep_existing": True}, "lane at (0, 5)"),
        (SQUARES, [], {"start": "10,10"}, "--start"),
        (SQUARES, [], {"start": "A", "end": "B"}, "--start"),
        (SQUARES | {"E": box(20, 0, 30, 10)}, [], {}, "or none, to 'E'"),
        (SQUARES | {"E": box(20, 0, 30, 10)}, [], {"serve": "node"}, "or none, to 'E'"),
        ({"A": box(0, 0, 20, 10), "C": box(0, 10, 10, 20)}, [], {"serve": "node"}, "leaves"),
        ({"A": SQUARES["A"], "C": SQUARES["C"]}, [], {"no_perimeter": True}, "outer wall"),
    ],
)
def test_each_rule_is_checked(layout, marks, options, words):
    routes = solved(SQUARES, **UP_THE_MIDDLE).routes
    [fault] = check_site(dataclasses.replace(posed(layout, *marks, **options), routes=routes))
    assert fault.code == "rule-broken"
    assert words in fault.message


def test_touching_is_no_service_by_edge():
    routes = solved(SQUARES, serve="node").routes
    [fault] = check_site(dataclasses.replace(posed(SQUARES), routes=routes))
    assert fault.departments == ("A", "B", "C", "D")


@pytest.mark.parametrize("seed", range(6))
def test_rounding_in_a_turned_plan_is_no_outer_wall(seed):
    turned = {
        name: affinity.translate(affinity.rotate(cell, 27.3, origin=(0, 0)), 4e7, 4e7)
        for name, cell in generate_layout("slicing", 8, seed).items()
    }
    assert check_site(solved(turned, no_perimeter=True, shape="tree")) == []


def test_an_aisle_may_run_up_to_the_outer_wall():
    layout = dataclasses.replace(with_aisles(), walls=box(0, 0, 20, 20).boundary)
    assert solved(layout, vehicle_width=2).length == 20

"""Each form and rule by itself, on layouts small enough to solve by eye."""

import pytest
import shapely
from shapely import Point, box

from spdp_cad.errors import InputError
from spdp_cad.lanes.boundaries.pose import pose_problem
from spdp_cad.model import Department
from spdp_cad.settings import Settings
from spdp_cad.stages import Context
from tests.lanes.rules.sites import (
    SQUARES,
    codes,
    layout_of,
    mark,
    posed,
    said,
    solved,
    square,
    with_aisles,
)
from tests.support import PAPER_EXAMPLE

NESTED = layout_of(SQUARES, Department("Booth", box(12, 12, 15, 15), served_with="D"))


def passes(plan, x, y):
    return shapely.MultiLineString(plan.path).distance(Point(x, y)) < 1e-9


def demanded(plan):
    return [demand.name for demand in plan.problem.demands]


@pytest.mark.parametrize(
    ("options", "length"),
    [
        ({}, 25),
        ({"serve": "node"}, 15),
        ({"edges": "chain"}, 30),
        ({"shape": "loop"}, 60),
        ({"shape": "tree"}, 25),
    ],
)
def test_the_forms_of_the_papers_example(options, length):
    assert solved(PAPER_EXAMPLE, **options).length == length


def test_one_node_can_touch_every_department():
    assert solved(SQUARES, serve="node").path == (((10, 10), (10, 10)),)


def test_a_ring_without_junctions_keeps_its_corners_under_chain():
    alone = {"A": box(0, 0, 10, 4)}
    assert solved(alone, edges="chain").length == 4
    assert solved(alone, edges="chain", shape="loop").length == 28


def test_a_chain_is_barred_as_a_whole():
    plan = posed(SQUARES, mark("OUT", (0, 5)), edges="chain")
    assert [edge.length for edge, _ in plan.problem.barred] == [20]


@pytest.mark.parametrize(
    "marks",
    [
        [mark("OUT", (10, 10))],
        [square("OUT", 10, 10, 1)],
        [mark("OUT", (9, 9), (11, 11))],
        [mark("OUT", (9, 9), (11, 11), (11, 9), (9, 11), closed=True)],
    ],
)
def test_no_lane_touches_a_keep_out(marks):
    plan = solved(SQUARES, *marks)
    assert plan.length == 60
    assert not passes(plan, 10, 10)


def test_keep_outs_fill_what_they_enclose_but_for_a_hatchs_islands():
    ring = [(-5, -5), (25, -5), (25, 25), (-5, 25), (-5, -5)]
    loose = [mark("OUT", *ring[i : i + 2]) for i in range(4)]
    assert solved(SQUARES, *loose).status == "infeasible"
    assert solved(SQUARES, square("OUT", 10, 10, 15)).status == "infeasible"
    hatch = [square("OUT", 10, 10, half, group=1) for half in (15, 12)]
    assert solved(SQUARES, *hatch).length == 20


def test_a_node_in_a_keep_out_serves_nobody():
    assert solved(SQUARES, square("OUT", 10, 10, 1), serve="node").length == 40


@pytest.mark.parametrize(("width", "status"), [("3m", "optimal"), ("3010mm", "infeasible")])
def test_a_vehicle_fits_an_aisle_of_its_own_width(width, status):
    plan = solved(with_aisles(), vehicle_width=width)
    assert plan.status == status
    assert plan.path in ((), (((0, 10), (10, 10), (20, 10)),))


def test_keep_outs_narrow_the_lanes_beside_them():
    column = square("OUT", 5, 11, 0.5)
    assert solved(with_aisles(), column, vehicle_width=1).length == 20
    assert solved(with_aisles(), column, vehicle_width=1.2).status == "infeasible"


def test_a_width_that_can_bar_nothing_is_doubted():
    assert codes(posed(SQUARES, vehicle_width=1)) == ["vehicle-width-unused"]
    assert codes(posed(with_aisles(), vehicle_width="1.2mm")) == ["vehicle-width-tiny"]
    assert codes(posed(with_aisles(), vehicle_width="1.2m")) == []


def test_no_perimeter():
    plan = solved(PAPER_EXAMPLE, no_perimeter=True, shape="tree", skip="1")
    assert plan.length == 10
    assert solved(PAPER_EXAMPLE, no_perimeter=True).status == "infeasible"
    # A lane may still end at the outer wall.
    assert solved(SQUARES, no_perimeter=True).length == 20


def test_min_frontage_leaves_short_edges_usable_but_not_serving():
    cells = {"A": box(0, 0, 10, 10), "B": box(10, 9, 20, 19)}
    assert solved(cells).length == 1
    assert solved(cells, min_frontage=1).length == 1
    assert solved(cells, min_frontage=2).length == 19
    assert solved(cells, min_frontage=11).status == "infeasible"


@pytest.mark.parametrize("serve", ["edge", "node"])
@pytest.mark.parametrize(
    "marks",
    [
        [mark("DOCK", (0, 4))],
        [mark("DOCK", (-1, 4))],
        [square("DOCK", 0.5, 4, 0.5)],
        [mark("DOCK", (0, 3.5), (1, 3.5)), mark("DOCK", (1, 3.5), (1, 4.5), (0, 4.5))],
    ],
)
def test_the_path_passes_a_dock(marks, serve):
    plan = solved(SQUARES, *marks, serve=serve)
    assert [(dock.department, dock.position) for dock in plan.problem.docks] == [("A", (0, 4))]
    assert passes(plan, 0, 4)
    assert plan.length == {"edge": 30, "node": 20}[serve]


def test_one_of_several_docks_is_enough():
    plan = solved(SQUARES, mark("DOCK", (0, 4)), mark("DOCK", (4, 9.5)))
    assert plan.length == 20
    assert said(plan, "several-docks").departments == ("A",)


def test_a_door_on_a_shared_boundary_is_both_departments():
    plan = posed(SQUARES, mark("DOCK", (10, 3), (10, 4)))
    assert [dock.department for dock in plan.problem.docks] == ["A", "B"]


@pytest.mark.parametrize(
    "marks",
    [
        [square("DOCK", x, -1, 1) for x in (7, 9, 11)],
        [mark("DOCK", (x, 0), (x + 2, 0), block="GATE", handle=str(x)) for x in (6, 8, 10)],
    ],
)
def test_docks_in_a_row_stay_apart_though_they_touch(marks):
    docks = [(dock.department, dock.position) for dock in posed(SQUARES, *marks).problem.docks]
    assert docks == [("A", (7, 0)), ("A", (9, 0)), ("B", (11, 0))]


def test_a_dock_at_a_corner_is_passed_along_either_side():
    plan = solved(SQUARES, mark("DOCK", (0, 0)))
    assert [dock.edge for dock in plan.problem.docks] == [None]
    assert passes(plan, 0, 0)
    assert plan.length == 30


def test_a_dock_on_a_barred_edge_cannot_be_passed():
    assert solved(SQUARES, mark("DOCK", (0, 4)), no_perimeter=True).status == "infeasible"
    assert solved(SQUARES, mark("DOCK", (0, 4)), no_perimeter=True, skip="A").length == 20


def test_a_guests_dock_counts_only_where_its_host_has_none():
    booth, hall = mark("DOCK", (14, 12.5)), mark("DOCK", (20, 17))
    assert [dock.position for dock in posed(NESTED, booth).problem.docks] == [(14, 10)]
    assert [dock.position for dock in posed(NESTED, booth, hall).problem.docks] == [(20, 17)]


def test_a_dock_far_away_is_reported():
    plan = posed(SQUARES, mark("DOCK", (0, 4)), mark("DOCK", (90, 90)))
    assert said(plan, "dock-astray").location == (90, 90)


@pytest.mark.parametrize(("share", "cost", "length"), [(0.25, 15, 60), (0.5, 20, 20)])
def test_built_lanes_cost_their_share(share, cost, length):
    lane = mark("LANE", (0, 10), (0, 20), (20, 20), (20, 10), (20, 0), (10, 0), (0, 0))
    plan = solved(SQUARES, lane, existing_cost=share)
    assert (plan.cost, plan.length) == (cost, length)


def test_a_lane_saves_only_where_it_runs_along_an_edge():
    plan = posed(SQUARES, mark("LANE", (10, 10), (10, 14)), mark("LANE", (5, 9), (5, 11)))
    assert sorted(edge.cost for edge in plan.problem.edges)[:2] == [6, 10]
    assert said(plan, "lane-astray").location == (5, 10)


def test_a_lane_anywhere_in_its_aisle_is_that_aisles():
    plan = solved(with_aisles(), mark("LANE", (0.5, 10.8), (19.5, 10.8)), keep_existing=True)
    assert (plan.cost, plan.length, codes(plan)) == (0, 20, [])


def test_a_short_lane_counts_unless_it_only_overshoots_a_corner():
    plan = posed(with_aisles(), mark("LANE", (4, 10), (5, 10)), mark("LANE", (10, 10), (11, 10)))
    assert sum(edge.length - edge.cost for edge in plan.problem.edges) == pytest.approx(1)


def test_a_path_cannot_start_in_the_midst_of_a_kept_lane():
    lane = mark("LANE", (4, 10), (6, 10))
    assert solved(with_aisles(), lane, keep_existing=True, start="5,10").status == "infeasible"


def test_kept_lanes_are_part_of_the_path():
    plan = solved(SQUARES, mark("LANE", (0, 0), (0, 10)), keep_existing=True, existing_cost=1)
    assert passes(plan, 0, 5)
    assert plan.length == 30
    fork = [mark("LANE", (0, 10), (20, 10)), mark("LANE", (10, 0), (10, 10))]
    assert solved(SQUARES, *fork, keep_existing=True).status == "infeasible"
    assert solved(SQUARES, *fork, keep_existing=True, shape="tree").length == 30


def test_a_point_within_an_edge_is_really_the_end():
    plan = solved(SQUARES, start="0,4", end=(20, 13))
    assert plan.path == (((0, 4), (0, 10), (10, 10), (20, 10), (20, 13)),)


def test_part_of_an_edge_serves_only_where_no_whole_one_can():
    assert solved(SQUARES, start="9,10").length > solved(SQUARES, start="0,10").length == 20
    assert solved(with_aisles(), vehicle_width=2, start="4,10").length == 16


def test_both_ends_may_lie_within_one_edge():
    assert solved(SQUARES, start="0,4", end="0,6").length == 58


def test_a_point_off_the_boundaries_is_moved_aloud():
    plan = solved(SQUARES, end="1,4")
    assert plan.path[0][-1] == said(plan, "end-moved").location == (0, 4)


def test_a_path_starts_at_a_department_named_in_any_case():
    plan = solved(PAPER_EXAMPLE | {"Goods  In": box(20, 0, 25, 15)}, start="goods in", end="1")
    assert plan.path[0][0][0] == 20
    assert plan.path[0][-1][0] <= 5


def test_a_name_wins_over_a_point():
    plan = posed({"1,2": box(50, 50, 60, 60)}, start="1,2")
    assert len(plan.problem.start) == 4


def test_guests_are_served_through_their_host():
    assert posed(NESTED, start="Booth").problem.start == posed(NESTED, start="D").problem.start
    assert demanded(posed(NESTED, skip="Booth")) == demanded(posed(NESTED, skip="D")) == [*"ABCD"]
    assert demanded(posed(NESTED, skip=["d", "booth"])) == [*"ABC"]


def test_skipping_everything_leaves_the_way_from_start_to_end():
    assert solved(SQUARES, skip=[*"ABCD"], start="0,0", end="20,10").length == 30


def test_partial_serves_the_most_and_then_is_shortest():
    plan = solved(SQUARES | {"Far": box(50, 0, 51, 1)}, partial=True)
    assert (plan.length, plan.unserved) == (20, ("Far",))
    assert solved(SQUARES, square("OUT", 10, 10, 15), partial=True).status == "infeasible"


@pytest.mark.parametrize(
    ("marks", "options", "code", "words"),
    [
        ([], {"skip": "Boot"}, "unknown-department", "Did you mean 'Booth'?"),
        ([], {"end": "1;2"}, "unknown-department", "X,Y"),
        ([], {"skip": [*"ABCD", "Booth"]}, "contradictory-rules", "nothing to serve"),
        ([], {"start": "A", "shape": "loop"}, "contradictory-rules", "--shape loop"),
        ([], {"start": "0,4", "end": "0,4"}, "contradictory-rules", "same point"),
        ([], {"start": "0,4", "no_perimeter": True}, "contradictory-rules", "--no-perimeter"),
        ([], {"keep_existing": True}, "contradictory-rules", "--existing-layer"),
        ([], {"existing_cost": 0.5}, "contradictory-rules", "--existing-layer"),
        ([], {"start": "4000,4000"}, "end-outside", "(20, 20)"),
        ([], {"vehicle_width": 1200}, "bad-option", "1200mm"),
        ([], {"min_frontage": "2km"}, "bad-option", "--min-frontage"),
        ([mark("OUT", (1, 1))], {"keep_out_layer": "OUTS"}, "unknown-layer", "'OUT'"),
        ([mark("OUT", (1, 1))], {"dock_layer": "out"}, "contradictory-rules", "both"),
        ([mark("DOCK", (90, 90))], {}, "dock-astray", "(90, 90)"),
        ([mark("LANE", (2, 2), (8, 2))], {"keep_existing": True}, "lane-astray", "(5, 2)"),
        (
            [mark("LANE", (0, 0), (0, 10))],
            {"keep_existing": True, "no_perimeter": True},
            "contradictory-rules",
            "(0, 0) to (0, 10)",
        ),
    ],
)
def test_bad_rules_are_refused(marks, options, code, words):
    with pytest.raises(InputError) as caught:
        posed(NESTED, *marks, **options)
    assert caught.value.finding.code == code
    assert words in str(caught.value)


def test_a_layer_needs_a_drawing():
    with pytest.raises(InputError, match="plain polygons"):
        pose_problem(NESTED, None, Context(Settings(dock_layer="DOCK")))

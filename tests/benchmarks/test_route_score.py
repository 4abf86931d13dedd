"""The benchmark's scores, on lanes whose faults are known."""

import pytest
from shapely import MultiLineString, Point, box

from benchmarks.drawn import STYLES, draw, winged
from benchmarks.drawn.builder import Builder
from benchmarks.route_grid import grid_tree
from benchmarks.route_reach import Reach
from benchmarks.route_score import quarter_turns, score


@pytest.fixture(scope="module", params=["clean", "sketch"])
def reach(request, tmp_path_factory):
    """A hall from y = 0 to 6, with rooms to its north."""
    plant = Builder("test", box(0, 0, 40, 12))
    for left, name, width in ((0, "Wide", 1.2), (8, "Narrow", 0.7), (16, "Shut", 0)):
        plant.room(name, box(left, 6, left + 8, 12))
        if width:
            plant.door((left + 4, 6), width)
    plant.room("Toilets", box(24, 6, 32, 12), "toilet")
    plant.door((28, 6), 1)
    plant.zone("Zone", box(34, 1, 39, 11))
    plant.gate((0, 4), 2)
    path = tmp_path_factory.mktemp("drawn") / "test.dxf"
    return Reach(draw(plant.site(), STYLES[request.param], path), 0.6)


def names(rooms):
    return {room.name for room in rooms}


def test_the_flood_fill(reach):
    assert names(reach.enterable) == {"Wide", "Zone"}
    assert names(reach.reachable) == {"Wide", "Narrow", "Zone"}


@pytest.mark.parametrize(
    ("lane", "served"),
    [
        ([(2, 3.6), (31.6, 3.6)], {"Wide", "Narrow", "Zone"}),
        ([(2, 3.4), (31.4, 3.4)], set()),
        ([(4, 5), (4, 11), (7.5, 11)], {"Wide"}),
    ],
)
def test_a_clear_lane_serves_what_it_comes_near(reach, lane, served):
    scored = score(reach, MultiLineString([lane]))
    assert names(scored.served) == served
    assert (scored.colliding.length, scored.outdoors.length, scored.pieces) == (0, 0, 1)


def test_no_room_is_served_through_a_wall(tmp_path):
    plant = Builder("test", box(0, 0, 16, 12))
    for left, name in ((0, "West"), (8, "East")):
        plant.room(name, box(left, 6, left + 8, 12))
        plant.door((left + 7, 6), 1)
    reach = Reach(draw(plant.site(), STYLES["clean"], tmp_path / "test.dxf"), 0.6)
    assert names(reach.served(MultiLineString([[(8.6, 7), (8.6, 8)]]))) == {"East"}


def test_faults_are_measured(reach):
    wall = 0.2 if reach.truth.walls.area else 0
    through = score(reach, MultiLineString([[(20, 3), (20, 9)]]))
    assert through.colliding.length == pytest.approx(wall + 0.6, abs=0.01)
    grazing = score(reach, MultiLineString([[(18, 5.75), (22, 5.75)]]))
    assert grazing.colliding.length == pytest.approx(4)
    out = score(reach, MultiLineString([[(-3, 4), (3, 4)], [(9, 4), (12, 4)]]))
    assert (out.outdoors.length, out.colliding.length, out.pieces) == (3, 0, 2)
    nothing = score(reach, MultiLineString())
    assert (nothing.served, nothing.missed, nothing.pieces) == (set(), reach.reachable, 0)


@pytest.mark.parametrize(
    ("lanes", "turns"),
    [
        ([[(0, 0), (5, 0)], [(5, 0), (9, 0)]], 0),
        ([[(0, 0), (5, 0)], [(5, 5), (5, 0)]], 1),
        ([[(0, 0), (9, 0)], [(5, 0.001), (5, 5)]], 1),
        ([[(0, 0), (9, 0)], [(5, -5), (5, 5)]], 2),
        ([[(0, 0), (5, 0), (6, 1), (9, 1)]], 1),
        ([Point(0, 0).buffer(2).exterior.coords], 4),
    ],
)
def test_quarter_turns(lanes, turns):
    assert quarter_turns(MultiLineString(lanes)) == pytest.approx(turns, abs=0.01)


def test_the_grid_tree_is_as_short_as_can_be(reach):
    # From 2.5 m east of the first door to 2.5 m west of the zone, and a little for its jamb.
    assert 31.5 - 7.1 < grid_tree(reach, reach.reachable).length < 31.5 - 7.1 + 1


def test_the_grid_tree_scores_well(tmp_path):
    reach = Reach(draw(winged(), STYLES["hard"], tmp_path / "test.dxf"), 0.6)
    scored = score(reach, grid_tree(reach, reach.reachable))
    assert (len(scored.served), scored.missed, scored.pieces) == (22, set(), 1)
    assert (scored.colliding.length, scored.outdoors.length) == (0, 0)

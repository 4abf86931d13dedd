"""The check of a network, and directions that the user has fixed."""

from dataclasses import replace

from spdp_cad.flow.network.designer import any_network
from spdp_cad.lanes.check.drawn import DrawnLanes
from spdp_cad.model import Demand, Edge, Plan, Problem, Route, Solution, Station, Stretch
from spdp_cad.settings import Settings
from spdp_cad.solve.directions import check_travel
from spdp_cad.solve.verify import check_solution

NODES = ((0, 0), (10, 0), (0, 10))
TRIANGLE = Problem(
    nodes=NODES,
    edges=tuple(Edge(u, v, 1, 1, (NODES[u], NODES[v])) for u, v in ((0, 1), (1, 2), (2, 0))),
    demands=tuple(Demand(name, nodes=frozenset({node})) for node, name in enumerate("ABC")),
    shape="network",
)
ROUND = Solution("feasible", (0, 1, 2), forward=frozenset({0, 1, 2}))


def codes(problem, solution):
    return [each.code for each in check_solution(problem, solution)]


def test_a_station_that_cannot_be_left_is_named():
    assert codes(TRIANGLE, ROUND) == []
    lens = Edge(0, 1, 1, 1, ((0, 0), (5, -2), (10, 0)))
    problem = replace(TRIANGLE, edges=(*TRIANGLE.edges, lens))
    trap = Solution("feasible", (0, 1, 2, 3), forward=frozenset({0, 1}), backward=frozenset({2, 3}))
    (fault,) = check_solution(problem, trap)
    assert (fault.departments, fault.location) == (("C",), (0, 10))
    assert "'C' can no longer be left" in fault.message


def test_a_two_way_lane_is_for_the_floor_alone():
    solution = replace(ROUND, forward=frozenset({0, 1}))
    assert codes(TRIANGLE, solution) == ["lane-two-way"]
    assert codes(replace(TRIANGLE, two_way=True), solution) == []


def test_a_steered_vehicle_takes_no_cusp_between_one_way_lanes():
    steered = replace(TRIANGLE, two_way=True, steered=True)
    assert codes(steered, ROUND) == ["network-not-round"]
    assert codes(steered, any_network(steered)) == []


def test_a_fixed_direction_is_kept():
    fixed = replace(TRIANGLE, backward=frozenset({1}))
    assert any_network(fixed).backward == {0, 1, 2}
    assert codes(fixed, ROUND) == ["lane-two-way"]
    assert any_network(replace(fixed, forward=frozenset({0}))).status == "infeasible"


def test_travel_against_the_arrows_is_caught():
    def plan(trips):
        traffic = tuple(
            Stretch(edge.points, each, one_way=True)
            for edge, each in zip(TRIANGLE.edges, trips, strict=True)
        )
        return Plan(
            settings=Settings(shape="network"),
            routes=(Route(TRIANGLE, ROUND),),
            flows={("B", "A"): 1.0},
            stations=(Station("A", NODES[0]), Station("B", NODES[1])),
            traffic=traffic,
            travel=sum(each.length * each.trips for each in traffic),
        )

    assert not list(check_travel(plan((0, 1, 1))))
    assert [each.code for each in check_travel(plan((1, 0, 0)))] == ["bound-wrong"]


def test_a_lane_that_is_drawn_both_ways_counts_once_where_a_station_cuts_it():
    line = ((0.0, 0.0, 0.0), (10.0, 0.0, 0.0))
    lanes = DrawnLanes([line, line[::-1]], 1.0)
    lanes.node_at(0, 0.3)
    assert sorted(each.length for each in lanes.pieces()) == [3, 7]

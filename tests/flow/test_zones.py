import itertools
import math
from dataclasses import replace

import pytest
from shapely import MultiLineString, Point, box

import spdp_cad
from spdp_cad.departments.generate import generate_layout
from spdp_cad.errors import InputError
from spdp_cad.flow.transfer import transfers
from spdp_cad.flow.zones.joining import joined
from spdp_cad.flow.zones.lines import LineLayer
from spdp_cad.flow.zones.workload import Workload
from spdp_cad.model import Route, Solution
from spdp_cad.pipeline.solving import solve_aside
from spdp_cad.settings import Settings
from spdp_cad.stages import AnalysisContext, Context
from tests.support import PAPER_EXAMPLE, SAMPLES

ROW = {name: box(10 * i, 0, 10 * i + 10, 10) for i, name in enumerate("ABCDEF")}


def codes(plan):
    return [finding.code for finding in plan.findings]


@pytest.mark.parametrize(
    "options",
    [{}, {"shape": "loop"}, {"shape": "tree"}, {"serve": "node"}, {"edges": "chain"}],
    ids=str,
)
def test_zones_share_no_lane_serve_all_evenly_and_meet_their_neighbours(options):
    cells = generate_layout("slicing", 15, 1)
    plan = spdp_cad.solve(cells, zones=3, **options)
    assert (plan.status, plan.lower_bound) == ("feasible", None)
    assert "zones-heuristic" in codes(plan)
    groups = [route.served for route in plan.routes]
    assert sorted(itertools.chain(*groups)) == sorted(cells)
    assert plan.workloads == tuple(map(len, groups)) == (5, 5, 5)
    lines = [MultiLineString(route.polylines) for route in plan.routes]
    borders = {(s.zone, s.transfer_to) for s in plan.stations if s.transfer_to is not None}
    for a, b in itertools.permutations(range(3), 2):
        assert lines[a].intersection(lines[b]).length == 0
        shared = (cells[x].intersection(cells[y]).length for x in groups[a] for y in groups[b])
        assert (a, b) in borders or not any(shared)
    assert all(Point(s.position).distance(lines[s.zone]) < 1e-9 for s in plan.stations)


def gaps(plan):
    sides = {
        (s.zone, s.transfer_to): s.position for s in plan.stations if s.transfer_to is not None
    }
    return [math.dist(sides[a, b], sides[b, a]) for a, b in sides if a < b]


@pytest.mark.parametrize(
    ("family", "size", "seed", "zones", "shape"),
    [("slicing", 12, 9, 3, "path"), ("merged", 20, 13, 4, "path"), ("merged", 12, 2, 3, "tree")],
)
def test_both_lines_reach_their_transfer_station(family, size, seed, zones, shape):
    plan = spdp_cad.solve(generate_layout(family, size, seed), zones=zones, shape=shape)
    assert len(gaps(plan)) >= zones - 1
    assert not any(gaps(plan))
    assert "transfer-gap" not in codes(plan)


def joined_loops(cells, *groups):
    """Two loops, each at first round the first department of its group."""
    problem = spdp_cad.inspect(cells, shape="loop").problem
    loops = []
    for group in groups:
        demands = tuple(each for each in problem.demands if each.name in group)
        edges = tuple(i for i, edge in enumerate(problem.edges) if group[0] in edge.departments)
        loops.append(Route(replace(problem, demands=demands), Solution("feasible", edges)))
    run = AnalysisContext(Settings(), pose=None, solve=lambda part, _: best_solution(part))
    return joined(loops, LineLayer(problem, Workload(problem, 2, None, {}), run))


def best_solution(problem):
    return solve_aside(problem, 60, Context(Settings()))


def test_two_loops_both_make_a_detour_to_meet_at_a_crossing():
    cells = {"A": box(0, 0, 10, 10), "B": box(10, 0, 20, 10), "E": box(20, 0, 40, 10)}
    cells |= {"F": box(0, 10, 20, 20), "C": box(20, 10, 30, 20), "D": box(30, 10, 40, 20)}
    one, other = joined_loops(cells, "ABF", "DCE")
    assert [one.problem.nodes[node] for node in one.nodes & other.nodes] == [(20, 10)]
    assert (one.length, other.length) == (40, 40)


def test_loops_that_cannot_meet_come_close():
    cells = {"A": box(0, 0, 10, 10), "B": box(10, 0, 40, 10)}
    cells |= {"C": box(40, 0, 42, 10), "D": box(42, 0, 52, 10)}
    assert transfers(joined_loops(cells, "AB", "DC"))[0, 1].gap == 2


def test_loads_between_zones_pass_the_transfer_stations(tmp_path):
    (tmp_path / "flows.csv").write_text("A,F,10\nA,B,4\nC,D,4\nE,F,4\n", encoding="utf-8")
    plan = spdp_cad.solve(ROW, zones=3, flows=tmp_path / "flows.csv", speed=1, units="m")
    assert sorted(route.served for route in plan.routes) == [("A", "B"), ("C", "D"), ("E", "F")]
    assert plan.workloads == (14, 14, 14)
    assert [s.pickups + s.deliveries for s in plan.stations if s.transfer_to is not None] == [
        10
    ] * 4
    assert plan.fleet.handling_seconds == 3 * 14 * 60
    assert plan.fleet.loaded_seconds == pytest.approx(plan.travel)
    assert plan.fleet.by_zone == (1, 1, 1)
    assert math.ceil(plan.fleet.exact_vehicles) < plan.fleet.vehicles == 3


def test_flows_and_not_the_count_of_departments_are_balanced(tmp_path):
    (tmp_path / "flows.csv").write_text("A,B,30\nC,D,10\nD,E,10\nE,F,10\n", encoding="utf-8")
    plan = spdp_cad.solve(ROW, zones=2, flows=tmp_path / "flows.csv")
    assert sorted(route.served for route in plan.routes) == [("A", "B"), ("C", "D", "E", "F")]
    assert plan.workloads == (30, 30)


def test_zones_serve_a_layout_that_no_single_path_can():
    plan = spdp_cad.solve(SAMPLES / "no_path.dxf", zones=2)
    assert (plan.status, len(plan.routes), plan.unserved) == ("feasible", 2, ())
    assert not [finding for finding in plan.findings if finding.severity == "error"]
    assert spdp_cad.solve(SAMPLES / "no_path.dxf", zones=2).path == plan.path


def test_islands_each_get_a_zone_and_the_gap_is_reported():
    plan = spdp_cad.solve({name: ROW[name] for name in "ABCF"}, zones=2, gaps="off")
    assert sorted(route.served for route in plan.routes) == [("A", "B", "C"), ("F",)]
    assert "transfer-gap" in codes(plan)


def test_a_failure_to_find_zones_is_not_called_infeasible():
    plan = spdp_cad.solve(PAPER_EXAMPLE, zones=4, shape="loop")
    assert (plan.status, plan.routes) == ("stopped", ())
    assert [each.code for each in plan.findings if each.severity == "error"] == ["zones-not-found"]


def test_partial_zones_serve_what_they_can():
    cells = {name: ROW[name] for name in "ABDF"}
    plan = spdp_cad.solve(cells, zones=2, gaps="off", partial=True)
    assert len(plan.routes) == 2
    assert plan.unserved in (("D",), ("F",))


def test_more_zones_than_departments_are_refused():
    with pytest.raises(InputError, match="--zones cannot be 5"):
        spdp_cad.solve(PAPER_EXAMPLE, zones=5)


def test_zones_keep_built_lanes_and_put_stations_at_docks():
    rules = {"dock_layer": "DOCKS", "existing_layer": "EXISTING-LANES", "keep_existing": True}
    plan = spdp_cad.solve(SAMPLES / "factory_aisles.dxf", zones=2, **rules)
    used = {index for route in plan.routes for index in route.solution.edges}
    kept = [demand for demand in plan.problem.demands if not demand.department]
    assert kept
    assert all(demand.edges & used for demand in kept)
    at = {station.name: station.position for station in plan.stations}
    assert plan.problem.docks
    for dock in plan.problem.docks:
        assert at[dock.department] == pytest.approx(dock.position)

"""A network from the drawing to the files, and back."""

import csv
import json
from itertools import pairwise
from xml.etree import ElementTree

import ezdxf
import networkx as nx
import pytest
from shapely import box

import spdp_cad
from benchmarks.network import case
from spdp_cad.errors import InputError
from tests.support import draw

CELLS = {"A": box(0, 0, 10, 10), "B": box(10, 0, 30, 10), "C": box(0, 10, 30, 20)}


@pytest.fixture
def site(tmp_path):
    (tmp_path / "flows.csv").write_text("From,To,Trips\nA,B,10\nB,C,4\n")
    (tmp_path / "stops.csv").write_text("name,x,y\nA,5,0\nB,20,0\nC,12,20\n")
    tables = {"flows": tmp_path / "flows.csv", "stops": tmp_path / "stops.csv"}
    return draw(CELLS, tmp_path / "site.dxf"), {"shape": "network", **tables}


def test_travel_traffic_and_the_fleet_follow_the_arrows(site):
    result = spdp_cad.solve(site[0], **site[1], speed=1, handling_time=0, utilisation=1)
    # Anticlockwise round the outside. Empty vehicles go on from C to A.
    assert (result.status, result.length, result.bound_for) == ("optimal", 100, "travel")
    assert result.travel == result.lower_bound == pytest.approx(10 * 15 + 4 * 48)
    assert result.empty_travel == pytest.approx(6 * 85 + 4 * 37)
    assert result.fleet.exact_vehicles == pytest.approx((342 + 658) / 3600)
    assert {each.ends for each in result.traffic} == {("A", "B"), ("B", "C"), ("C", "A")}


def test_counting_empty_trips_adds_the_lane_that_they_need(site):
    result = spdp_cad.solve(site[0], **site[1], count_empty=True)
    assert (result.status, result.length) == ("optimal", 130)
    assert result.objective == pytest.approx(342 + 6 * 65 + 4 * 37)


def test_every_format_carries_the_directions(site, tmp_path):
    result = spdp_cad.solve(site[0], **site[1])
    for ending in ("json", "lif.json", "nav2.geojson", "opentcs.xml", "csv"):
        result.write(tmp_path / f"out.{ending}")

    def loaded(ending):
        return json.loads((tmp_path / f"out.{ending}").read_text())

    lif = loaded("lif.json")["layouts"][0]
    at = {each["nodeId"]: tuple(each["nodePosition"].values()) for each in lif["nodes"]}
    model = ElementTree.parse(tmp_path / "out.opentcs.xml")
    for point in model.iter("point"):
        at[point.get("name")] = tuple(int(point.get(f"position{xy}")) / 1000 for xy in "XY")
    shapes = (each["geometry"] for each in loaded("nav2.geojson")["features"])
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as stream:
        rows = list(csv.DictReader(stream))
    assert {row["direction"] for row in rows} == {"one-way"}
    for steps in (
        [step for arc in loaded("json")["arcs"] for step in pairwise(arc)],
        [(at[each["startNodeId"]], at[each["endNodeId"]]) for each in lif["edges"]],
        [(at[p.get("sourcePoint")], at[p.get("destinationPoint")]) for p in model.iter("path")],
        [each["coordinates"][0] for each in shapes if each["type"] != "Point"],
        pairwise((float(row["x"]), float(row["y"])) for row in rows),
    ):
        # The area that the steps go round is the building's only if each is there once, its way.
        assert sum(a[0] * b[1] - a[1] * b[0] for a, b in steps) / 2 == pytest.approx(600)


def test_verify_reads_the_directions_and_catches_a_reversed_lane(site, tmp_path):
    result, target = spdp_cad.solve(site[0], **site[1], count_empty=True), tmp_path / "out.dxf"
    result.write(target)
    checked = spdp_cad.verify(target, flows=site[1]["flows"])
    assert (checked.status, checked.travel) == ("feasible", pytest.approx(result.travel))
    assert spdp_cad.verify(target).status == "feasible"
    document = ezdxf.readfile(target)
    assert document.modelspace().query('*[layer=="AGV-ARROWS"]')
    faults = []
    for lane in document.modelspace().query('*[layer=="AGV-GUIDE-PATH"]'):
        lane.set_points(lane.get_points()[::-1])
        document.save()
        faults += (each for each in spdp_cad.verify(target).findings if each.severity == "error")
        lane.set_points(lane.get_points()[::-1])
    # Three lanes join two junctions, and only one of them leads back.
    (fault,) = faults
    assert fault.code == "network-not-round"
    assert "can no longer be" in fault.message


def test_branching_and_the_plain_model_prove_the_same(tmp_path):
    cells, flows, stops = case(8, 3, tmp_path, flows_each=2)
    one, other = (
        spdp_cad.solve(cells, shape="network", flows=flows, stops=stops, solver=solver)
        for solver in ("auto", "milp")
    )
    assert (one.status, other.status) == ("optimal", "optimal")
    assert (one.travel, one.length) == pytest.approx((other.travel, other.length))
    assert nx.is_strongly_connected(nx.DiGraph(s for arc in one.arcs for s in pairwise(arc)))


def test_without_flows_it_is_the_shortest_and_says_so():
    result = spdp_cad.solve(CELLS, shape="network")
    assert (result.status, result.length) == ("optimal", 40)
    assert "network-without-flows" in {each.code for each in result.findings}


def test_where_only_a_bridge_is_left_there_is_no_network():
    cells = {"A": box(0, 0, 10, 10), "B": box(10, 0, 20, 10)}
    result = spdp_cad.solve(cells, shape="network", no_perimeter=True)
    assert result.status == "infeasible"
    assert "--shape tree" in " ".join(each.message for each in result.findings)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"solver": "sweep"}, "solver-unsupported"),
        ({"zones": 2}, "bad-option"),
        ({"count_empty": True}, "bad-option"),
        ({"start": "A"}, "contradictory-rules"),
    ],
)
def test_what_a_network_cannot_do_is_refused(options, code):
    with pytest.raises(InputError) as raised:
        spdp_cad.solve(CELLS, shape="network", **options)
    assert raised.value.finding.code == code

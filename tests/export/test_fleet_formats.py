import json
import math
import re

import jsonschema
import networkx
import numpy as np
import pytest
import shapely
from lxml import etree

import spdp_cad
from spdp_cad.errors import InputError
from spdp_cad.export.lif import LifWriter
from spdp_cad.export.nav2 import Nav2Writer
from spdp_cad.export.opentcs import OpenTcsWriter
from spdp_cad.text import printable
from spdp_cad.units import METRES_PER_UNIT
from tests.export.fleet_files import read_lif, read_nav2, read_opentcs
from tests.export.plans import WITH_PATH, plan_along, result
from tests.support import PAPER_EXAMPLE, SHARED, needs_shared

FORMATS = {
    "lif.json": (LifWriter(), read_lif),
    "opentcs.xml": (OpenTcsWriter(), read_opentcs),
    "nav2.geojson": (Nav2Writer(), read_nav2),
}
each_format = pytest.mark.parametrize("ending", FORMATS)


def read_back(plan, ending):
    writer, read = FORMATS[ending]
    return read(writer.write(plan))


def length_of(graph):
    return sum(math.dist(graph.nodes[start], graph.nodes[end]) for start, end in graph.edges) / 2


@each_format
@pytest.mark.parametrize("kind", [kind for kind in WITH_PATH if kind != "surveyed"])
def test_the_same_network_reads_back(kind, ending):
    plan = result(kind)
    graph, metres = read_back(plan, ending), METRES_PER_UNIT[plan.units]
    assert length_of(graph) == pytest.approx(plan.length * metres, abs=0.002)
    lanes = [shapely.LineString([graph.nodes[end] for end in edge]) for edge in graph.edges]
    read = shapely.GeometryCollection([*lanes, shapely.MultiPoint(list(graph.nodes.values()))])
    path = shapely.MultiLineString([np.array(line) * metres for line in plan.path])
    assert shapely.hausdorff_distance(read, path) < 0.001
    places = {printable(s.name): np.array(s.position) * metres for s in plan.stations}
    assert sorted(name for name, _ in graph.stations) == sorted(places)
    for name, node in graph.stations:
        assert math.dist(graph.nodes[node], places[name]) < 0.001
    if kind != "zones":
        assert len(graph.edges) / 2 == len(graph.nodes) - (kind != "loop")


@needs_shared
@pytest.mark.parametrize("kind", WITH_PATH)
def test_the_files_fit_the_published_schemas(kind):
    schemas = SHARED / "schemas"
    lif = json.loads(LifWriter().write(result(kind)))
    jsonschema.Draft7Validator(json.loads((schemas / "LIF.schema.json").read_bytes())).validate(lif)
    stamp = lif["metaInformation"]["exportTimestamp"]
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d\dZ", stamp)
    model = etree.fromstring(OpenTcsWriter().write(result(kind)))
    etree.XMLSchema(file=str(schemas / "opentcs-model-7.0.0.xsd")).assertValid(model)


@each_format
def test_stations_split_a_lane_in_order_and_share_a_node_where_they_share_a_place(ending):
    stations = [("Far", (8, 0)), ("Near", (2, 0)), ("Twin", (2, 0)), ("Bend", (10 - 1e-12, 0))]
    graph = read_back(plan_along([[(0, 0), (10, 0), (10, 5)]], stations), ending)
    assert list(graph.nodes.values()) == [(0, 0), (2, 0), (8, 0), (10, 0), (10, 5)]
    assert length_of(graph) == 15
    assert dict(graph.stations)["Near"] == dict(graph.stations)["Twin"]


@each_format
def test_the_origin_is_in_drawing_units_and_the_file_in_its_own(ending):
    plan = plan_along([[(100, 50), (110, 50)]], units="ft", origin="100,40")
    assert list(read_back(plan, ending).nodes.values()) == [(0, 3.048), (3.048, 3.048)]


@each_format
def test_two_edges_between_the_same_nodes_stay_a_loop(ending):
    graph = read_back(plan_along([[(0, 0), (8, 0)], [(0, 0), (4, 3), (8, 0)]]), ending)
    assert (len(graph.nodes), len(graph.edges), length_of(graph)) == (3, 6, 18)


@each_format
def test_crumbs_are_merged_and_leave_the_network_in_one_piece(ending):
    crumbs = [(5 + step * 0.0004, 0) for step in range(12)]
    branch = [
        [crumbs[-1], (5.0044, 0.0003)],
        [(5.0044, 0.0003), (5, 7)],
        [(5.0044, 0.0003), (9, 9)],
    ]
    plan = plan_along([[(0, 0), *crumbs], [crumbs[-1], (10, 0)], *branch], [("A", (5.0001, 0))])
    graph = read_back(plan, ending)
    assert networkx.is_tree(networkx.Graph(graph.edges))
    assert length_of(graph) == pytest.approx(plan.length, abs=0.005)


def test_opentcs_lengths_add_up_however_many_are_rounded():
    plan = plan_along([[(step * 0.0104, 0) for step in range(501)]])
    lengths = etree.fromstring(OpenTcsWriter().write(plan)).xpath("path/@length")
    assert sum(map(int, lengths)) == 2 * 5200


def test_opentcs_locations_never_take_another_name_of_the_model():
    names = ["Point-0001", "Transfer station", "a\x01", "a\x02", ""]
    plan = plan_along([[(0, 0), (9, 0)]], [(name, (1 + at, 0)) for at, name in enumerate(names)])
    assert [name for name, _ in read_back(plan, "opentcs.xml").stations] == [
        "Point-0001 (2)",
        "Transfer station (2)",
        "a\ufffd",
        "a\ufffd (2)",
        "(2)",
    ]


def test_speed_and_vehicle_width_reach_the_files():
    plan = plan_along([[(0, 0), (900, 0)]], units="cm", speed="90m/min", vehicle_width=140)
    model = etree.fromstring(OpenTcsWriter().write(plan))
    assert set(model.xpath("path/@maxVelocity")) == {"1500"}
    assert set(model.xpath("point/maxVehicleBoundingBox/@width")) == {"1400"}
    edge = json.loads(LifWriter().write(plan))["layouts"][0]["edges"][0]
    assert edge["vehicleTypeEdgeProperties"][0]["maxSpeed"] == 1.5


def test_each_zone_has_its_own_vehicle_type_in_lif():
    edges = json.loads(LifWriter().write(result("zones")))["layouts"][0]["edges"]
    types = {edge["vehicleTypeEdgeProperties"][0]["vehicleTypeId"] for edge in edges}
    assert types == {"AGV-zone-1", "AGV-zone-2"}


def test_nav2_moves_survey_coordinates_to_a_local_origin_and_says_so():
    plan = result("surveyed")
    content = Nav2Writer().write(plan)
    assert json.loads(content)["origin"] == {"x": 4e7, "y": 5e6, "units": "m"}
    graph = read_nav2(content)
    graph.nodes = {node: np.float32(point).tolist() for node, point in graph.nodes.items()}
    assert length_of(graph) == 25
    (remark,) = Nav2Writer().remarks(plan)
    assert remark.code == "origin-moved" and "40000000,5000000" in remark.message
    assert Nav2Writer().remarks(result("optimal")) == []


@each_format
@pytest.mark.parametrize(("x", "y"), [(500_000, 5_400_000), (5000, 0), (-1500, 20)])
def test_far_coordinates_get_one_local_origin_in_every_format(ending, x, y):
    plan = plan_along([[(x + 1, y + 1), (x + 9, y + 1)]])
    assert list(read_back(plan, ending).nodes.values()) == [(1, 1), (9, 1)]
    writer, _ = FORMATS[ending]
    (remark,) = writer.remarks(plan)
    assert (remark.code, remark.location) == ("origin-moved", (x, y))
    assert str(x).encode() in writer.write(plan)


@each_format
def test_a_near_or_chosen_origin_stays(ending):
    for x, options in ((400, {}), (5000, {"origin": "0,0"})):
        plan = plan_along([[(x, 1), (x + 9, 1)]], **options)
        assert list(read_back(plan, ending).nodes.values()) == [(x, 1), (x + 9, 1)]
        drifts = x == 5000 and ending == "nav2.geojson"
        assert [each.code for each in FORMATS[ending][0].remarks(plan)] == ["origin-far"] * drifts


def test_opentcs_refuses_an_origin_at_which_its_editor_would_overflow():
    with pytest.raises(InputError, match="--origin 0,5400000"):
        OpenTcsWriter().write(plan_along([[(1, 5_400_001), (9, 5_400_001)]], origin="0,0"))


def test_nav2_refuses_a_chosen_origin_that_is_too_far_away():
    plan = plan_along([[(500_001, 1), (500_009, 1)]], origin="0,0")
    with pytest.raises(InputError, match="--origin 500000,0"):
        Nav2Writer().write(plan)


def test_nav2_refuses_more_ids_than_it_has():
    plan = plan_along([[(step / 10, step % 2) for step in range(21_847)]])
    with pytest.raises(InputError, match="needs 65,539"):
        Nav2Writer().write(plan)


@each_format
def test_unknown_units_are_refused_by_naming_the_option(ending, tmp_path):
    with pytest.raises(InputError, match="--units"):
        spdp_cad.solve(PAPER_EXAMPLE, solver="milp").write(tmp_path / f"plan.{ending}")
    assert not list(tmp_path.iterdir())

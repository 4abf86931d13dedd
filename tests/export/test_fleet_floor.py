"""What the fleet formats hold of lanes on the floor."""

import dataclasses
import json
import math

import ezdxf
import jsonschema
import pytest
import shapely
import yaml
from lxml import etree

import spdp_cad
from spdp_cad.export.fleet import fleet_network
from spdp_cad.export.lif import LifWriter
from spdp_cad.export.rmf import RmfWriter
from spdp_cad.todays.reading import read_graph
from tests.export.plans import plan_along
from tests.lanes.halls import Hall
from tests.support import SHARED, needs_shared
from tests.todays.sites import RING, errors, hall, lif, places

ENDINGS = ("lif.json", "opentcs.xml", "nav2.geojson", "building.yaml")
QUARTER = math.tan(math.pi / 8)
STOPS = "name,x,y,heading\nIn,6,5,\nOut,25,5,0\nCharger 1,4,10,\nAGV parking,8,18,\n"
CORNER = (4e8, 5e9)
pytestmark = pytest.mark.filterwarnings("ignore:The drawing's coordinates are too large")


def written(plan, ending, folder):
    plan.write(folder / f"plant.{ending}")
    return folder / f"plant.{ending}"


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    """A one-way ring with one bend, a spur through the door and one to park in, far from (0, 0)."""
    folder = tmp_path_factory.mktemp("plant")
    ring = [(4, 5), (12, 5), (12, 13, QUARTER), (10, 15), (8, 15), (4, 15), (4, 5)]
    drawing = hall(folder, [ring, [(12, 5), (25, 5)], [(8, 15), (8, 18)]], 1000, CORNER)
    rows = [row.split(",") for row in STOPS.splitlines()[1:]]
    table = [
        f"{n},{CORNER[0] + int(x) * 1000},{CORNER[1] + int(y) * 1000},{h}" for n, x, y, h in rows
    ]
    (folder / "stops.csv").write_text("\n".join(["name,x,y,heading", *table]))
    options = {"stops": folder / "stops.csv", "vehicle_width": "0.8m", "skip": ["1", "2"]}
    plan = spdp_cad.verify(drawing, todays_lanes="MINE", shape="network", **options)
    assert not errors(plan)
    return plan


@pytest.mark.parametrize("ending", ENDINGS)
def test_the_same_network_reads_back(plant, ending, tmp_path):
    plan, drawing = plant, hall(tmp_path, (), 1000, CORNER)
    file = written(plan, ending, tmp_path)
    again = spdp_cad.verify(drawing, todays_lanes=file, vehicle_width="0.8m", skip=["1", "2"])
    assert not [each.message for each in again.findings if each.severity == "error"]
    assert again.length == pytest.approx(plan.length, abs=2)
    for one, other in ((plan, again), (again, plan)):
        lanes = shapely.MultiLineString(other.path)
        assert shapely.MultiLineString(one.path).within(lanes.buffer(3))
    assert {s.name: s.position for s in again.stations} == {
        s.name: pytest.approx(s.position, abs=1) for s in plan.stations
    }
    ring = [way.line for way in read_graph(file).ways if not way.two_way]
    anticlockwise_area = sum(a[0] * b[1] - b[0] * a[1] for a, b in ring) / 2
    assert anticlockwise_area == pytest.approx(79, abs=1.1)


@needs_shared
def test_the_files_fit_the_published_schemas(plant, tmp_path):
    schema = json.loads((SHARED / "schemas/LIF.schema.json").read_bytes())
    jsonschema.validate(json.loads(written(plant, "lif.json", tmp_path).read_bytes()), schema)
    model = etree.parse(written(plant, "opentcs.xml", tmp_path))
    etree.XMLSchema(file=str(SHARED / "schemas/opentcs-model-7.0.0.xsd")).assertValid(model)


def test_lif_has_exact_arcs_and_limits_only_where_they_are_needed(plant, tmp_path):
    (layout,) = json.loads(written(plant, "lif.json", tmp_path).read_bytes())["layouts"]
    x_of = {node["nodeId"]: node["nodePosition"]["x"] for node in layout["nodes"]}
    edges = [edge | edge["vehicleTypeEdgeProperties"][0] for edge in layout["edges"]]
    (bend,) = (edge for edge in edges if "trajectory" in edge)
    corner = bend["trajectory"]["controlPoints"][1]
    assert (corner["x"], corner["y"]) == pytest.approx((12, 15))
    assert bend["maxSpeed"] == round(math.sqrt(0.3 * 2), 2)
    slow = [edge for edge in edges if "maxSpeed" in edge and edge is not bend]
    assert [edge["maxSpeed"] for edge in slow] == [0.3, 0.3]
    assert all(abs(x_of[edge["startNodeId"]] - 15) < 0.5 for edge in slow)
    actions = [n["vehicleTypeNodeProperties"][0].get("actions") for n in layout["nodes"]]
    assert sorted(own[0]["actionType"] for own in actions if own) == [
        "pick",
        "pick",
        "startCharging",
    ]


def test_opentcs_has_the_vehicle_and_places_to_park_and_charge(plant, tmp_path):
    model = etree.parse(written(plant, "opentcs.xml", tmp_path)).getroot()
    assert model.xpath("vehicle/boundingBox/@width") == ["800"]
    assert model.xpath("point[@type='PARK_POSITION']/@positionY") == ["18000"]
    assert model.xpath("location[@name='Charger 1']/@type") == ["Recharge station"]
    operations = set(model.xpath("locationType/allowedOperation/@name"))
    assert operations >= {"pick", "drop", "startCharging", "Load cargo", "CHARGE"}
    members = model.xpath("block/member/@name")
    assert len(set(members)) == len(members) and set(members) <= set(model.xpath("*/@name"))
    blocking = model.xpath("locationType/property[contains(@name, '.pick.blockingType')]/@value")
    assert blocking == ["HARD"]
    loose = "property[@name='vda5050:deviationTheta']"
    binding = model.xpath(f"point[@vehicleOrientationAngle != 'NaN' and not({loose})]/@positionX")
    assert binding == ["25000"]
    assert set(model.xpath("path/@maxVelocity")) == {"1000", "770", "300"}


def test_nav2_has_its_limits_as_the_floats_that_its_plugins_ask_for(plant, tmp_path):
    features = json.loads(written(plant, "nav2.geojson", tmp_path).read_bytes())["features"]
    metadata = [feature["properties"].get("metadata", {}) for feature in features]
    limits = {(m["abs_speed_limit"], m["speed_limit"]) for m in metadata if "speed_limit" in m}
    assert limits == {(0.3, 30), (0.77, 77)}
    assert all(isinstance(value, float) for pair in limits for value in pair)


def test_rmf_has_walls_and_mutex_groups_and_a_door_only_where_one_is_drawn(plant, tmp_path):
    def level_of(plan):
        return yaml.safe_load(written(plan, "building.yaml", tmp_path).read_bytes())["levels"]["L1"]

    level = level_of(plant)
    at = [vertex[:2] for vertex in level["vertices"]]
    assert sum(math.dist(at[a], at[b]) for a, b, _ in level["walls"]) == pytest.approx(118.4)
    assert shapely.Polygon([at[i] for i in level["floors"][0]["vertices"]]).area == pytest.approx(
        600, abs=2
    )
    named = {vertex[3]: vertex[4] for vertex in level["vertices"] if vertex[3]}
    assert named["Charger 1"]["is_charger"] == [4, True] and "mutex" not in named["AGV parking"]
    (last,) = (lane[2] for lane in level["lanes"] if at[lane[1]] == [25, 5])
    assert last["mutex"] == named["Out"]["mutex"] and last["orientation"] == [1, "forward"]
    assert not level["doors"]

    document = ezdxf.readfile(hall(tmp_path, [[(4, 5), (25, 5)]]))
    document.modelspace().add_line((15, 4.2), (15, 5.8), dxfattribs={"layer": "DOORS"})
    document.save()
    options = {"todays_lanes": "MINE", "door_layer": "DOORS", "vehicle_width": "0.7m"}
    level = level_of(spdp_cad.verify(document.filename, **options))
    ((start, end, _),) = level["doors"]
    assert sorted(level["vertices"][i][1] for i in (start, end)) == pytest.approx(
        [4.2, 5.8], abs=0.05
    )
    # The narrow stretch ends nearer to the door than a vehicle can wait.
    lanes = {
        tuple(round(level["vertices"][end][0], 2) for end in ends): own["speed_limit"][1]
        for *ends, own in level["lanes"]
    }
    assert (lanes[7.5, 14.5], lanes[14.5, 15.5]) == (0, 0.3)


def test_rmf_has_the_outside_of_a_rack_as_walls(tmp_path):
    document = ezdxf.readfile(hall(tmp_path, [[(4, 5), (12, 5)]]))
    for left, bottom, right, top in ((4, 10, 10, 12), (5, 10.5, 6, 11.5)):
        corners = shapely.box(left, bottom, right, top).exterior.coords
        document.modelspace().add_lwpolyline(corners, dxfattribs={"layer": "RACKS"})
    document.save()
    plan = spdp_cad.verify(document.filename, todays_lanes="MINE", obstacle_layer="RACKS")
    level = yaml.safe_load(RmfWriter().write(plan))["levels"]["L1"]
    at = [vertex[:2] for vertex in level["vertices"]]
    assert sum(math.dist(at[a], at[b]) for a, b, _ in level["walls"]) == pytest.approx(118.4 + 16)


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("edges", ["ab bc cd da", "ab ba bc cb cd dc da ad", "bc cb cd dc da ad"])
def test_a_crossing_and_stations_on_one_node_read_back_quietly(tmp_path, edges, ending):
    file = lif(tmp_path, RING | {"c": (4, 13), "d": (12, 13)}, edges, "cc")
    options = {"skip": ["1", "2"]}
    plan = spdp_cad.verify(hall(tmp_path), todays_lanes=file, **options)
    assert places(plan, "crossing-without-node") == [(8, 9)]
    again = spdp_cad.verify(hall(tmp_path), todays_lanes=written(plan, ending, tmp_path), **options)
    assert not [each.message for each in again.findings if each.severity != "info"]
    assert sorted(station.name for station in again.stations) == ["C", "C (2)"]


def test_rmf_takes_a_path_from_solve_and_keeps_names_as_text():
    names = ["yes", "1", "a: [b", "冲压"]
    plan = plan_along([[(0, 0), (9, 0)]], [(name, (1 + at, 0)) for at, name in enumerate(names)])
    level = yaml.safe_load(RmfWriter().write(plan))["levels"]["L1"]
    assert [vertex[3] for vertex in level["vertices"] if vertex[3]] == names
    assert {lane[2]["mutex"][1] for lane in level["lanes"]} == {"Group-0001"}


def groups_of(plan):
    network = fleet_network(plan, (0, 0))
    lines = {}
    for link in network.links:
        lines.setdefault(link.group, []).append([network.nodes[end] for end in link.ends])
    return {group: shapely.MultiLineString(own) for group, own in lines.items()}


def test_a_crossing_with_no_node_is_a_group_and_outside_it_vehicles_cannot_touch(tmp_path):
    file = lif(tmp_path, RING | {"c": (4, 13), "d": (12, 13)}, "ab bc cd da")
    plan = spdp_cad.verify(hall(tmp_path), todays_lanes=file)
    groups = groups_of(plan)
    assert groups.keys() == {None, 1}
    vehicle, gap = plan.vehicle, groups[None].distance(shapely.Point(8, 9))
    assert (vehicle.length + vehicle.width) / 2 + vehicle.clearance <= gap < 1.5


@pytest.mark.parametrize("ring", ["ab bc cd de ea", "ab ba bc cb cd dc de ed ea ae"])
def test_a_dead_end_for_parking_is_in_a_group_until_it_is_clear_of_a_crossing(tmp_path, ring):
    file = lif(tmp_path, RING | {"e": (4, 10), "p": (14, 10)}, f"{ring} ep pe", "ap")
    file.write_text(file.read_text().replace('"P"', '"Parking"'))
    plan = spdp_cad.verify(hall(tmp_path), todays_lanes=file)
    assert places(plan, "crossing-without-node") == [(12, 10)]
    groups = groups_of(plan)
    assert groups[None].distance(shapely.Point(12, 10)) > 0.8
    assert groups[None].covers(shapely.LineString([(13, 10), (14, 10)]))
    again = spdp_cad.verify(hall(tmp_path), todays_lanes=written(plan, "opentcs.xml", tmp_path))
    assert not places(again, "crossing-without-node")


def test_two_way_runs_are_groups_but_a_ring_is_none(tmp_path):
    tee = hall(tmp_path, [[(2, 5), (12, 5)], [(6, 5), (6, 9), (9, 9)]])
    lengths = [
        each.length for each in groups_of(spdp_cad.verify(tee, todays_lanes="MINE")).values()
    ]
    assert sorted(lengths) == pytest.approx([4, 6, 7])
    ring = hall(tmp_path, [[*RING.values(), RING["a"]]])
    assert groups_of(spdp_cad.verify(ring, todays_lanes="MINE")).keys() == {None}


@pytest.mark.parametrize(
    ("name", "use"),
    [
        ("Battery charging", "charging"),
        ("Ladestation 2", "charging"),
        ("Parking B", "parking"),
        ("Furnace charging", "loads"),
        ("Discharge", "loads"),
        ("Car park", "loads"),
    ],
)
def test_a_station_is_for_what_it_is_called(plant, name, use):
    station = dataclasses.replace(plant.stations[0], name=name)
    for pickups, expected in ((0, use), (1, "loads")):
        stations = (dataclasses.replace(station, pickups=pickups),)
        plan = dataclasses.replace(plant, stations=stations)
        assert fleet_network(plan, CORNER).stops[0].use == expected


def test_a_simulation_of_todays_lanes_is_exported_with_its_bays_and_its_fleet(tmp_path):
    (tmp_path / "flows.csv").write_text("from,to,trips\nB,D,20\n")
    drawing, file = hall(tmp_path), lif(tmp_path, RING, "ab bc cd da", "bd")
    options = {"flows": tmp_path / "flows.csv", "vehicles": 2, "hours": 0.2, "replications": 1}
    plan = spdp_cad.simulate(drawing, todays_lanes=file, battery=4, **options)
    model = written(plan, "opentcs.xml", tmp_path)
    assert len(etree.parse(model).findall("vehicle")) == 2
    again, bays = (
        spdp_cad.verify(drawing, todays_lanes=model, skip=["1", "2"]),
        plan.simulation.bays,
    )
    spurs = sum(shapely.LineString(bay.points).length for bay in bays)
    assert again.length == pytest.approx(36 + spurs, abs=0.01)
    assert {s.name for s in again.stations} == {"B", "D", "Charging 1", "Charging 2"}
    stands = [bay.points[-1] for bay in bays]
    assert all(min(math.dist(s.position, at) for at in stands) < 0.002 for s in again.stations)


@pytest.mark.parametrize(("parking", "warned"), [((15, 5), True), ((15, 12), False)])
def test_parking_on_a_lane_that_leads_on_is_warned_of(tmp_path, parking, warned):
    hall = Hall(tmp_path, 30, 20)
    stops = hall.stops(A=(5, 5), B=(25, 5), Parking=parking)
    remarks = LifWriter().remarks(spdp_cad.route(hall.path, stops=stops))
    assert [each.code for each in remarks] == ["parking-on-lane"] * warned

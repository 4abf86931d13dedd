"""spdp-cad verify, on lanes as route wrote them, as edited in CAD, and as drawn by hand."""

import csv
import dataclasses
import itertools
import json
import math
import shutil
from xml.etree import ElementTree

import ezdxf
import pytest

import spdp_cad
from tests.support import PAPER_EXAMPLE, SAMPLES

LAYER, STATIONS = "AGV-GUIDE-PATH", "AGV-STATIONS"
STOPS = "name,x,y,heading\nIn,3,5,180\nOut,27,5,\nSide,22,16,90\n"


def hall(target, lanes=(), layer="MINE"):
    """Two halls, and a door of 1.6 m between them at (15, 5)."""
    document = ezdxf.new(units=6)
    space, wall = document.modelspace(), {"layer": "WALLS"}
    space.add_lwpolyline([(0, 0), (30, 0), (30, 20), (0, 20)], close=True, dxfattribs=wall)
    space.add_line((15, 0), (15, 4.2), dxfattribs=wall)
    space.add_line((15, 5.8), (15, 20), dxfattribs=wall)
    for line in lanes:
        space.add_lwpolyline(line, format="xyb", dxfattribs={"layer": layer})
    document.saveas(target)
    return target


def codes(plan, severity="error"):
    return [finding.code for finding in plan.findings if finding.severity == severity]


def stations(plan):
    return {s.name: (*s.position, s.heading) for s in plan.stations}


@pytest.fixture(scope="module")
def routed(tmp_path_factory):
    """The result and its drawing, with the files that it was made from gone."""
    folder, inputs = tmp_path_factory.mktemp("out"), tmp_path_factory.mktemp("private")
    (inputs / "stops.csv").write_text(STOPS)
    (inputs / "truck.toml").write_text('length = "1.2m"\nwidth = "0.9m"\nturn-radius = 0\n')
    (inputs / "flows.csv").write_text("from,to,trips\nIn,Out,4\nSide,In,2\n")
    files = {"stops": "stops.csv", "vehicle": "truck.toml", "flows": "flows.csv"}
    options = {key: str(inputs / name) for key, name in files.items()}
    result = spdp_cad.route(hall(inputs / "hall.dxf"), swept_area=True, **options)
    result.write(folder / "out.dxf")
    shutil.rmtree(inputs)
    return result, folder / "out.dxf"


@pytest.fixture
def edited(routed, tmp_path):
    def verify(edit, **options):
        document = ezdxf.readfile(routed[1])
        edit(document.modelspace())
        document.saveas(tmp_path / "edited.dxf")
        return spdp_cad.verify(tmp_path / "edited.dxf", **options)

    return verify


@pytest.fixture
def drawn(tmp_path):
    def verify(*lanes, **options):
        source = hall(tmp_path / "hall.dxf", lanes)
        return spdp_cad.verify(source, lanes="floor", path_layer="MINE", **options)

    return verify


def on(space, layer, kind="*"):
    return list(space.query(f'{kind}[layer=="{layer}"]'))


def test_what_route_wrote_verifies_without_its_files(routed):
    result, target = routed
    checked = spdp_cad.verify(target)
    assert (checked.status, codes(checked, "warning")) == ("feasible", [])
    assert checked.length == pytest.approx(result.length)
    assert (checked.vehicle, checked.stops) == (result.vehicle, result.stops)
    assert stations(checked) == {name: pytest.approx(s) for name, s in stations(result).items()}
    assert b"private" not in target.read_bytes()


def test_flows_given_again_give_the_same_travel(routed, tmp_path):
    (tmp_path / "f.csv").write_text("from,to,trips\nIn,Out,4\nSide,In,2\n")
    checked = spdp_cad.verify(routed[1], flows=tmp_path / "f.csv")
    assert checked.travel == pytest.approx(routed[0].travel)


def test_a_wider_vehicle_fails_at_the_door(routed):
    checked = spdp_cad.verify(routed[1], vehicle_width="1.5m")
    (fault,) = (finding for finding in checked.findings if finding.severity == "error")
    assert (checked.status, fault.code, fault.layer) == ("error", "lane-collides", "WALLS")
    assert fault.location[0] == pytest.approx(15) and fault.handle
    assert checked.vehicle.length == 1.2
    assert spdp_cad.verify(routed[1], vehicle="amr").vehicle.width == 0.6


def test_exploded_lanes_and_lanes_without_markers_verify(routed, edited):
    def explode(space):
        for line in on(space, LAYER):
            line.explode()

    def clear(space):
        for entity in on(space, STATIONS):
            space.delete_entity(entity)

    for edit in (explode, clear):
        checked = edited(edit)
        assert checked.length == pytest.approx(routed[0].length)
        assert (checked.vehicle, len(checked.stations)) == (routed[0].vehicle, 3)


def test_redrawn_lanes_must_still_serve_every_stop(edited):
    def redraw(*lines):
        def edit(space):
            for line in on(space, LAYER):
                space.delete_entity(line)
            for line in lines:
                space.add_lwpolyline(line, dxfattribs={"layer": LAYER})

        return edit

    main = [(3, 5), (27, 5)]
    assert edited(redraw(main, [(22, 5), (22, 16)])).length == pytest.approx(35)
    assert codes(edited(redraw(main))) == ["stop-missed"]
    assert codes(edited(redraw(main, [(25, 5), (25, 16), (20, 16)]))) == ["stop-missed"]


def test_the_drawing_shows_headings_and_the_swept_area(routed):
    space = ezdxf.readfile(routed[1]).modelspace()
    ticks = [line.get_points("xy") for line in on(space, STATIONS, "LWPOLYLINE")]
    (tick,) = (tick for tick in ticks if math.dist(tick[0], (3, 5)) < 1e-6)
    assert len(ticks) == 3 and tick[1] == pytest.approx((2.28, 5))
    assert len(on(space, "AGV-SWEPT")) == 1


def test_every_output_holds_the_additions(routed, tmp_path):
    def text(name):
        routed[0].write(tmp_path / name)
        return (tmp_path / name).read_text(encoding="utf-8-sig")

    document = json.loads(text("a.json"))
    assert document["vehicle"]["width"] == 0.9
    assert document["stops"][0] == {"name": "In", "position": [3, 5], "heading": 180}
    assert document["lane"]["swept"] and document["lane"]["narrows"][0]["clearance"] < 0.5
    for page in (text("a.svg"), text("a.html")):
        assert all(words in page for words in ("Side", "Swept area", "1.2 × 0.9 m", "0.5 m a side"))
    assert ElementTree.fromstring(text("a.svg").encode()).tag.endswith("svg")


@pytest.mark.parametrize(
    ("lanes", "faults"),
    [
        ([[(3, 5), (27, 5)], [(22, 5.003), (22, 16)]], []),
        ([[(3, 5), (20, 5)], [(18, 5), (27, 5)]], []),
        ([[(3, 5), (27, 5)], [(22, 2), (22, 5), (22, 16)]], []),
        ([[(18, 5), (27, 5), (27, 15), (18, 15), (18, 5)]], []),
        ([[(3, 5), (27, 5)], [(22, 2), (22, 16)]], ["path-broken"]),
        ([[(3, 8), (27, 8)]], ["lane-collides"]),
        ([[(3, 5), (27, 5), (27, 15), (18, 15), (18, 5)]], ["path-meets-itself"]),
        ([[(3, 5), (27, 5)], [(22, 5), (22, 25)]], ["lane-collides", "lane-outdoors"]),
    ],
)
def test_lanes_drawn_by_hand(drawn, lanes, faults):
    checked = drawn(*lanes)
    assert (checked.status, codes(checked)) == ("error" if faults else "feasible", faults)


def test_ends_that_nearly_meet_are_named(drawn):
    checked = drawn([(3, 5), (27, 5)], [(22, 5.04), (22, 9)])
    (fault,) = (finding for finding in checked.findings if finding.severity == "error")
    assert fault.location == pytest.approx((22, 5.04)) and "a gap of 0.04 m" in fault.message


def test_the_shape_and_the_turning_are_held(drawn):
    tee = [(3, 5), (27, 5)], [(22, 5), (22, 16)]
    assert codes(drawn(*tee, shape="path")) == ["path-branches"]
    assert codes(drawn(*tee, vehicle="stacker")) == ["lane-kinked"]
    angles = [math.radians(step) for step in range(0, 91, 2)]
    flattened = [(20 + 2 * math.sin(a), 7 - 2 * math.cos(a)) for a in angles]
    for curve in ([(20, 5, math.tan(math.pi / 8)), (22, 7)], flattened):
        checked = drawn(tee[0], [*curve, (22, 16)], vehicle="stacker")
        assert checked.length == pytest.approx(33 + math.pi, abs=0.001)


def test_a_path_on_boundaries_keeps_its_stops(tmp_path):
    (tmp_path / "stops.csv").write_text("name,x,y\nGate,0,1\n")
    result = spdp_cad.solve(PAPER_EXAMPLE, stops=tmp_path / "stops.csv")
    result.write(tmp_path / "out.dxf")
    (tmp_path / "stops.csv").unlink()
    checked = spdp_cad.verify(tmp_path / "out.dxf")
    assert checked.stops == result.stops and stations(checked)["Gate"] == stations(result)["Gate"]


def test_fleet_formats_hold_the_headings(routed, tmp_path):
    def text(plan, name):
        plan.write(tmp_path / name)
        return (tmp_path / name).read_text(encoding="utf-8-sig")

    def lif(plan):
        (layout,) = json.loads(text(plan, "a.lif.json"))["layouts"]
        edges = [edge["vehicleTypeEdgeProperties"][0] for edge in layout["edges"]]
        thetas = {s["stationName"]: s["stationPosition"]["theta"] for s in layout["stations"]}
        return thetas, {e[f"rotationAt{end}NodeAllowed"] for e in edges for end in ("Start", "End")}

    result = routed[0]
    thetas, rotations = lif(result)
    assert (thetas["In"], thetas["Side"], rotations) == (math.pi, math.pi / 2, {"BOTH"})
    steered = dataclasses.replace(result.vehicle, turn_radius=2.0)
    assert lif(dataclasses.replace(result, vehicle=steered))[1] == {"NONE"}
    points = ElementTree.fromstring(text(result, "a.opentcs.xml").encode()).findall("point")
    (side,) = (point for point in points if point.get("positionY") == "16000")
    assert float(side.get("vehicleOrientationAngle")) == 90
    nodes = (f["properties"] for f in json.loads(text(result, "a.nav2.geojson"))["features"])
    assert {"stations": ["Side"], "yaw": math.pi / 2} in [node.get("metadata") for node in nodes]
    rows = csv.DictReader(text(result, "a.csv").splitlines())
    assert [row["heading"] for row in rows if row["station"] == "Side"] == ["90"]


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    target = tmp_path_factory.mktemp("warehouse") / "out.dxf"
    result = spdp_cad.route(SAMPLES / "warehouse.dxf", vehicle="stacker")
    result.write(target)
    return result, target


def test_departments_keep_their_stations_and_their_claim(warehouse, tmp_path):
    result, target = warehouse
    checked = spdp_cad.verify(target)
    assert stations(checked) == {name: pytest.approx(s) for name, s in stations(result).items()}
    assert any(bulge for line in checked.lane.rounded for _, _, bulge in line)

    document = ezdxf.readfile(target)
    on(document.modelspace(), STATIONS, "CIRCLE")[0].translate(70, 70, 0)
    document.saveas(tmp_path / "moved.dxf")
    checked = spdp_cad.verify(tmp_path / "moved.dxf")
    assert checked.status == "feasible" and "station-moved" in codes(checked, "warning")

    *others, _ = sorted(on(document.modelspace(), LAYER), key=len)
    for line in others:
        document.modelspace().delete_entity(line)
    document.saveas(tmp_path / "cut.dxf")
    assert codes(spdp_cad.verify(tmp_path / "cut.dxf")) == ["not-served"]


def test_a_users_lanes_get_stations_at_the_departments_that_they_pass(warehouse, tmp_path):
    document = ezdxf.readfile(SAMPLES / "warehouse.dxf")
    for line in warehouse[0].lane.rounded:
        document.modelspace().add_lwpolyline(line, format="xyb", dxfattribs={"layer": "MINE"})
    document.saveas(tmp_path / "own.dxf")
    checked = spdp_cad.verify(tmp_path / "own.dxf", lanes="floor", path_layer="MINE")
    assert checked.status == "feasible"
    assert stations(checked).keys() >= stations(warehouse[0]).keys()


def test_stops_need_no_departments(tmp_path):
    document = ezdxf.new(units=6)
    for x, y in itertools.product(range(0, 31, 10), range(0, 21, 10)):
        document.modelspace().add_line((x, y), (x + 0.4, y), dxfattribs={"layer": "COLUMNS"})
    document.saveas(tmp_path / "a.dxf")
    (tmp_path / "stops.csv").write_text(STOPS)
    result = spdp_cad.route(tmp_path / "a.dxf", stops=tmp_path / "stops.csv")
    for name in ("out.dxf", "out.svg", "out.html"):
        result.write(tmp_path / name)
        assert "Side" in (tmp_path / name).read_text(encoding="utf-8")
    checked = spdp_cad.verify(tmp_path / "out.dxf")
    assert (checked.departments, stations(checked).keys()) == ((), {"In", "Out", "Side"})
    markers = on(ezdxf.readfile(tmp_path / "out.dxf").modelspace(), STATIONS, "CIRCLE")
    assert {marker.dxf.radius for marker in markers} == {0.24}

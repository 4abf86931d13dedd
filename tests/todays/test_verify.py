"""verify, compare and simulate on the lanes of --todays-lanes."""

import math

import pytest
import shapely

import spdp_cad
from spdp_cad.cli.summary import _directions
from spdp_cad.errors import InputError
from spdp_cad.pipeline.simulate import with_simulation
from spdp_cad.pipeline.todays_lanes import measured_for
from spdp_cad.plugins import make_settings
from tests.maps.scans import scan
from tests.support import PAPER_EXAMPLE, SHARED, needs_shared
from tests.todays.sites import RING, errors, hall, lif, places

ROUND = "ab bc cd da"


def flows(folder):
    (folder / "flows.csv").write_text("from,to,trips\nB,A,6\n")
    return folder / "flows.csv"


def test_travel_follows_the_directions_of_the_file_in_a_drawing_of_other_units(tmp_path):
    drawing = hall(tmp_path, metre=1000, corner=(7e5, 9e5))
    options = {"todays_lanes": lif(tmp_path, RING, ROUND, "ab"), "flows": flows(tmp_path)}
    result = spdp_cad.verify(drawing, origin="700000,900000", **options)
    assert (result.length, result.travel) == pytest.approx((36_000, 6 * 28_000))
    assert not places(result, "option-unused")
    with pytest.raises(InputError, match=r"lie off the floor: 0%.*--origin X,Y"):
        spdp_cad.verify(drawing, **options)


@pytest.mark.parametrize(
    ("edges", "words"),
    [
        (ROUND, "one-way throughout"),
        ("ab ba", "two-way throughout"),
        (f"{ROUND} ba", "one-way but for 8 m"),
    ],
)
def test_the_summary_gives_the_directions_of_the_file(tmp_path, edges, words):
    result = spdp_cad.verify(hall(tmp_path), todays_lanes=lif(tmp_path, RING, edges, "ab"))
    assert list(_directions(result)) == [("Directions", words)]


def test_a_collision_on_a_map_is_mended_in_the_map(tmp_path):
    path, _ = scan(tmp_path / "map.yaml", shapely.box(0, 0, 16, 18), specks=[(8, 5)])
    result = spdp_cad.verify(path, todays_lanes=lif(tmp_path, RING, ROUND))
    (fault,) = (each for each in result.findings if each.code == "lane-collides")
    assert "correct the map" in fault.message and "--drive-over-layer" not in fault.message


def test_one_node_that_is_absurdly_far_off_is_refused(tmp_path):
    file = lif(tmp_path, RING | {"z": (9e11, 5)}, f"{ROUND} az")
    with pytest.raises(InputError, match="lie off the floor"):
        spdp_cad.verify(hall(tmp_path), todays_lanes=file)


def test_stations_that_cannot_be_reached_or_left_are_named(tmp_path):
    nodes = RING | {"e": (8, 9), "f": (8, 12)}
    file = lif(tmp_path, nodes, f"{ROUND} ae fc", "acef")
    result = spdp_cad.verify(hall(tmp_path), todays_lanes=file, skip=["1", "2"])
    assert [
        each.message.split(". ")[0] for each in result.findings if each.severity == "error"
    ] == [
        "The station 'E' at (8, 9) cannot be left",
        "The station 'F' at (8, 12) cannot be reached",
    ]
    assert result.status == "error" and not result.routes


def test_a_broken_ring_is_named_where_it_is_broken(tmp_path):
    file = lif(tmp_path, RING | {"e": (4, 2)}, "ae ea ab bc da", "abd")
    found = spdp_cad.verify(hall(tmp_path), todays_lanes=file).findings
    assert any("cannot be left. The lanes from it end at (12, 15)." in f.message for f in found)
    assert any("be reached. The lanes to it begin at (4, 15)." in f.message for f in found)


def test_a_nameless_hall_is_no_station_and_no_cause_for_a_warning(tmp_path):
    drawing = hall(tmp_path, parted=False)
    shapes = spdp_cad.compare(drawing, todays_lanes=lif(tmp_path, RING, ROUND, "ab")).shapes
    for result in (shapes["today"], shapes["tree"]):
        assert [each.name for each in result.departments] == ["1"]
        assert [each.name for each in result.stations] == ["A", "B"]
        assert not [each.message for each in result.findings if each.severity != "info"]


@pytest.mark.parametrize(("stations", "severity"), [("ab", "info"), ("", "warning")])
def test_lanes_with_stations_of_their_own_may_leave_a_department_out(tmp_path, stations, severity):
    file = lif(tmp_path, {"a": (4, 5), "b": (4, 15)}, "ab ba", stations)
    found = spdp_cad.verify(hall(tmp_path), todays_lanes=file).findings
    assert [each.severity for each in found if each.code == "left-unserved"] == [severity]


def test_a_one_way_dead_end_is_a_fault_without_a_station_too(tmp_path):
    file = lif(tmp_path, RING | {"e": (8, 9)}, f"{ROUND} be", "a")
    result = spdp_cad.verify(hall(tmp_path), todays_lanes=file, skip=["1", "2"])
    assert places(result, "network-not-round") == [(12, 5)]


def test_a_file_is_judged_by_its_nodes_and_not_by_how_it_looks(tmp_path):
    file = lif(tmp_path, RING | {"z": RING["a"]}, "ab bc cd dz", "bd")
    result = spdp_cad.verify(hall(tmp_path), todays_lanes=file)
    assert places(result, "ends-nearly-meet") == [(4, 5)]
    assert set(errors(result)) == {"station-stranded"}


def test_near_misses_and_crossings_are_listed_on_a_layer(tmp_path):
    ring = [*RING.values(), RING["a"]]
    lanes = [ring, [(4, 10), (11.9, 10)], [(8, 15), (8, 5)]]
    result = spdp_cad.verify(hall(tmp_path, lanes), todays_lanes="mine")
    assert places(result, "ends-nearly-meet") == [(11.9, 10)]
    assert places(result, "crossing-without-node") == [(8, 10)]
    assert result.length == pytest.approx(36 + 7.9 + 10)
    assert not any(result.routes[0].one_way)


def test_lines_on_a_layer_are_one_way_only_as_a_network(tmp_path):
    drawing = hall(tmp_path, [[(4, 5), (12, 5), (12, 15)], [(4, 5), (4, 15), (12, 15)]])
    assert not errors(spdp_cad.verify(drawing, todays_lanes="MINE"))
    directed = spdp_cad.verify(drawing, todays_lanes="MINE", shape="network")
    assert errors(directed) == ["network-not-round"]
    with pytest.raises(InputError, match="no lines on the layer 'MINES'"):
        spdp_cad.verify(drawing, todays_lanes="MINES")


def test_stretches_and_corners_where_the_vehicle_does_not_fit(tmp_path):
    drawing = hall(tmp_path)
    file = lif(tmp_path, {"a": (4, 5), "b": (20, 5), "c": (20, 9)}, "ab ba bc cb")
    assert not errors(spdp_cad.verify(drawing, todays_lanes=file))
    result = spdp_cad.verify(drawing, todays_lanes=file, vehicle_width="1.7m", turn_radius="1m")
    assert math.dist(places(result, "lane-collides")[0], (15, 5)) < 1
    assert places(result, "lane-kinked") == [(20, 5)]


def test_compare_lays_ours_for_the_same_stations_even_if_todays_are_too_tight(tmp_path):
    file = lif(tmp_path, RING | {"c": (14.8, 15), "d": (4, 15)}, ROUND, "ab")
    options = {"todays_lanes": file, "skip": ["1", "2"], "solver": "milp", "time_limit": 2}
    shapes = spdp_cad.compare(hall(tmp_path), **options).shapes
    assert shapes["today"].length == pytest.approx(8 + math.hypot(2.8, 10) + 10.8 + 10)
    assert places(shapes["today"], "lane-collides") and not errors(shapes["today"])
    assert shapes["tree"].length == pytest.approx(8, abs=0.1)
    with pytest.raises(InputError, match="floor of a drawing"):
        spdp_cad.compare(PAPER_EXAMPLE, todays_lanes=file)


def test_lanes_that_are_too_tight_are_simulated_all_the_same(tmp_path):
    file = lif(tmp_path, {"a": (5, 5), "b": (22, 5)}, "ab ba", "ab")
    (flows := tmp_path / "flows.csv").write_text("from,to,trips\nA,B,6\n")
    options = {"todays_lanes": file, "flows": flows, "lanes": "floor", "clearance": "0.6m"}
    today, _ = measured_for(hall(tmp_path), make_settings(options))
    assert places(today, "lane-collides")
    assert with_simulation(today, "figures").simulation.vehicles == 1


def test_a_location_with_no_link_is_named_unless_it_is_not_for_vehicles(tmp_path):
    (file := tmp_path / "model.xml").write_text(
        """<model>
        <point name="a" positionX="4000" positionY="5000"/>
        <point name="b" positionX="9000" positionY="5000"/>
        <path name="ab" sourcePoint="a" destinationPoint="b" maxReverseVelocity="1"/>
        <locationType name="Bay"><allowedOperation name="pick"/></locationType>
        <locationType name="Gate"><allowedPeripheralOperation name="open"/></locationType>
        <location name="Lost" type="Bay" positionX="6000" positionY="7000"/>
        <location name="Fire door" type="Gate" positionX="8000" positionY="7000"/>
        </model>"""
    )
    result = spdp_cad.verify(hall(tmp_path), todays_lanes=file)
    assert places(result, "station-stranded") == [(6, 7)] and result.status == "feasible"


def test_other_commands_say_that_they_ignore_it():
    result = spdp_cad.inspect(PAPER_EXAMPLE, todays_lanes="MINE")
    assert any("--todays-lanes does nothing" in each.message for each in result.findings)


@needs_shared
def test_a_track_of_lines_and_arcs_is_as_long_as_its_entities():
    import ezdxf

    drawing, layer = SHARED / "drawings/plans/agv_test_track.dxf", "Fahrkurs_1_als_Linie"
    own = ezdxf.readfile(drawing).query(f'*[layer=="{layer}"]')
    length = sum(line.dxf.start.distance(line.dxf.end) for line in own.query("LINE"))
    for arc in own.query("ARC"):
        length += arc.dxf.radius * math.radians((arc.dxf.end_angle - arc.dxf.start_angle) % 360)
    assert spdp_cad.verify(drawing, todays_lanes=layer).length == pytest.approx(length, abs=5)


@needs_shared
def test_the_depot_has_two_nodes_in_one_place():
    maps, small = SHARED / "maps", {"vehicle_length": "0.3m", "vehicle_width": "0.3m"}
    result = spdp_cad.verify(
        maps / "depot.yaml", todays_lanes=maps / "depot_graph.geojson", **small
    )
    assert places(result, "nodes-coincide") == [pytest.approx((13.698, 1.328), abs=0.001)]
    assert not errors(result)

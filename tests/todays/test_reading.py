import json
import math

import pytest

from spdp_cad.errors import InputError
from spdp_cad.geometry.arcs import flattened
from spdp_cad.todays.faults import Joints
from spdp_cad.todays.reading import read_graph
from tests.support import SHARED, needs_shared
from tests.todays.sites import lif

POINTS = (
    '<point name="a" positionX="0" positionY="0"/><point name="b" positionX="4000" positionY="0"/>'
)


def read(folder, name, text):
    (folder / name).write_text(text)
    return read_graph(folder / name)


def test_a_nurbs_of_two_spans_is_followed_whichever_way_it_is_given(tmp_path):
    corners = [(2, 0, 1), (2, 2, 0.5**0.5), (0, 2, 1), (-2, 2, 0.5**0.5), (-2, 0, 1)]
    half_circle = {
        "degree": 2,
        "knotVector": [0, 0, 0, 0.5, 0.5, 1, 1, 1],
        "controlPoints": [{"x": x, "y": y, "weight": weight} for x, y, weight in corners],
    }
    file = lif(tmp_path, {"a": (2, 0), "b": (-2, 0)}, "ab ba", ab=half_circle, ba=half_circle)
    (way,) = read_graph(file).ways
    points = flattened(way.line)
    assert way.two_way and len(points) > 50 and min(y for _, y in points) == 0
    assert [math.hypot(*point) for point in points] == pytest.approx([2] * len(points))


@pytest.mark.parametrize(
    ("velocities", "expected"),
    [((1, 0), ("a", False)), ((0, 1), ("b", False)), ((1, 1), ("a", True))],
)
def test_an_opentcs_path_is_driven_as_its_velocities_allow(tmp_path, velocities, expected):
    path = '<path sourcePoint="a" destinationPoint="b" maxVelocity="{}" maxReverseVelocity="{}"/>'
    locked = '<path sourcePoint="b" destinationPoint="a" locked="true"/>'
    (way,) = read(
        tmp_path, "m.xml", f"<model>{POINTS}{path.format(*velocities)}{locked}</model>"
    ).ways
    assert (way.start, way.two_way) == expected


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.json", "{", "line 1"),
        ("a.json", "[]", "no 'layouts'"),
        ("a.json", '{"layouts": [3]}', "not built as"),
        ("a.json", '{"layouts": [{"nodes": [{}]}]}', "lacks 'nodeId'"),
        ("a.json", '{"layouts": [{"layoutLevelId": "0"}, {"layoutLevelId": "1"}]}', "levels"),
        ("a.geojson", '{"features": []}', "no lane"),
        ("a.xml", "<model>", "line 1"),
        ("a.xml", '<!DOCTYPE m [<!ENTITY a "b">]><model/>', "DOCTYPE"),
        ("a.xml", '<model><point name="a" positionX="NaN"/></model>', "'NaN' where a number"),
        ("a.xml", f'<model>{POINTS}<path sourcePoint="a" destinationPoint="c"/></model>', "'c'"),
        ("a.yaml", "levels: [", "line 1"),
        ("a.yaml", "levels: !!python/name:math.pi", "could not determine a constructor"),
        ("a.yaml", "a: &a [1]\nlevels: *a", "aliases"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, name, text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(tmp_path, name, text)
    assert refusal.value.finding.code == "lanes-bad-file" and name in str(refusal.value)


def test_a_station_on_no_node_is_not_passed_over(tmp_path):
    file = lif(tmp_path, {"a": (0, 0), "b": (4, 0)}, "ab ba", "a")
    with pytest.raises(InputError, match="the station 'A' has no interaction node"):
        read(tmp_path, "a.json", file.read_text().replace('["a"]', "[]"))


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        read_graph(tmp_path / "a.xml")
    with pytest.raises(InputError, match="not a regular file"):
        read_graph(tmp_path)


@needs_shared
def test_the_makers_own_examples_are_read():
    demo = read_graph(SHARED / "schemas/opentcs-Demo-01.xml")
    joints = Joints(demo.ways, 1.0)
    assert len(demo.ways) == 75 and len(list(joints.crossings())) == 2  # Three more have blocks.
    assert not [*joints.near_misses(), *joints.stranded({s.name: s.position for s in demo.stops})]

    example = read_graph(SHARED / "schemas/lif-example.json")
    assert [stop.position for stop in example.stops] == [(9.2, 3.4), (9.4, 3.2)]

    sample = SHARED / "schemas/nav2-sample_graph.geojson"
    edges = sum("startid" in f["properties"] for f in json.loads(sample.read_bytes())["features"])
    assert sum(1 + way.two_way for way in read_graph(sample).ways) == edges

    office = {s.name: s.position for s in read_graph(SHARED / "maps/office.building.yaml").stops}
    assert office["pantry"] == pytest.approx((16.85, -5.4), abs=0.05)

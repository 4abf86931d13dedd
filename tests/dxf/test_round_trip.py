"""Solving a drawing and verifying the output, through every stage."""

import math

import pytest
import shapely
from pytest import approx
from shapely.affinity import rotate

import spdp_cad
from tests.dxf.drawings import new, read, saved
from tests.support import PAPER_EXAMPLE

HALL, OFFICE = shapely.box(0, 0, 30, 30), shapely.box(10, 10, 20, 20)


def curved_plant(folder):
    """One hall borders two others along a single arc, of which each of them has a part."""

    def at(degrees, radius=20):
        return radius * math.cos(math.radians(degrees)), radius * math.sin(math.radians(degrees))

    document, space = new()
    rooms = [[(0, 0, 0), (*at(0), math.tan(math.radians(90) / 4)), (*at(90), 0)]]
    for start, end in [(0, 37.3), (37.3, 90)]:
        bulge = math.tan(math.radians(end - start) / 4)
        rooms.append([(*at(start), 0), (*at(start, 45), 0), (*at(end, 45), 0), (*at(end), -bulge)])
    for room in rooms:
        space.add_lwpolyline(room, format="xyb", close=True, dxfattribs={"layer": "DEPT"})
    return saved(document, folder)


@pytest.mark.parametrize("options", [{}, {"shape": "loop", "turn_radius": 2, "aisle_width": 2}])
def test_a_path_along_a_shared_arc_verifies(tmp_path, options):
    result = spdp_cad.solve(curved_plant(tmp_path), layer="DEPT", solver="milp", **options)
    if not options:
        assert result.length == approx(10 * math.pi, rel=1e-4)
    result.write(tmp_path / "out.dxf")
    drawn = shapely.MultiLineString(read(tmp_path / "out.dxf").drawn_path.polylines)
    assert drawn.length == approx(result.length, rel=1e-9)
    checked = spdp_cad.verify(tmp_path / "out.dxf")
    assert (checked.status, checked.length) == ("feasible", approx(result.length))


def test_plain_polygons_give_a_drawing_that_verifies(tmp_path):
    spdp_cad.solve(PAPER_EXAMPLE, solver="milp").write(tmp_path / "out.dxf")
    checked = spdp_cad.verify(tmp_path / "out.dxf")
    assert (checked.status, checked.length) == ("feasible", 25)
    assert sorted(each.name for each in checked.departments) == sorted(PAPER_EXAMPLE)


@pytest.mark.parametrize("angle", [0, 31])
@pytest.mark.parametrize(
    "polygons",
    [
        {"Court": HALL - OFFICE},
        {"Court": HALL - OFFICE - shapely.box(22, 3, 25, 7), "Annex": shapely.box(30, 0, 40, 30)},
        {"Court": HALL - OFFICE, "Office": OFFICE},
        {"Hall": HALL, "Office": OFFICE},
    ],
)
def test_polygons_with_holes_and_guests_come_back_as_they_were(tmp_path, polygons, angle):
    turned = {name: rotate(each, angle, origin=(0, 0)) for name, each in polygons.items()}
    result = spdp_cad.solve(turned, solver="milp")
    result.write(tmp_path / "out.dxf")
    checked = spdp_cad.verify(tmp_path / "out.dxf")
    assert (checked.status, checked.length) == ("feasible", approx(result.length))
    areas = {each.name: each.polygon.area for each in result.departments}
    assert {each.name: each.polygon.area for each in checked.departments} == approx(areas)


def corner_plant(folder, aisle=0, keep_out=None):
    """A square in the crook of an L. The shortest loop runs around the square."""
    document, space = new()
    square = shapely.box(10, 10, 20, 20)
    rooms = shapely.box(0, 0, 20, 20) - square, square
    for room in rooms:
        outline = room.buffer(-aisle / 2, join_style="mitre").exterior.coords
        space.add_lwpolyline(outline, close=True, dxfattribs={"layer": "DEPT"})
    if keep_out:
        space.add_lwpolyline(keep_out.exterior.coords, close=True, dxfattribs={"layer": "COLUMN"})
    return saved(document, folder)


def lane_of(source, **options):
    """How many of the loop's corners are rounded, and the findings about its lane."""
    result = spdp_cad.solve(source, layer="DEPT", shape="loop", solver="milp", **options)
    arcs = sum(1 for *_, bulge in result.lane.rounded[0] if bulge)
    wanted = ("corner-too-tight", "aisle-obstructed")
    return arcs, [each for each in result.findings if each.code in wanted]


def test_a_corner_is_not_rounded_through_a_keep_out(tmp_path):
    source = corner_plant(tmp_path, keep_out=shapely.box(10.5, 10.5, 12, 12))
    arcs, (tight,) = lane_of(source, keep_out_layer="COLUMN", turn_radius=4)
    assert (arcs, tight.code, tight.location) == (3, "corner-too-tight", (10, 10))
    # An arc passes (sqrt 2 - 1) radii from its corner, so 1.707 would touch.
    assert "room for 1.7 m" in tight.message
    assert lane_of(source, keep_out_layer="COLUMN", turn_radius=1.7) == (4, [])


def test_an_aisle_over_a_keep_out_is_reported(tmp_path):
    source = corner_plant(tmp_path, keep_out=shapely.box(14, 10.5, 16, 12))
    options = {"keep_out_layer": "COLUMN", "turn_radius": 1}
    _, (overlap,) = lane_of(source, aisle_width=2, **options)
    assert overlap.code == "aisle-obstructed"
    assert shapely.box(14, 10.5, 16, 11).covers(shapely.Point(overlap.location))
    assert lane_of(source, aisle_width=1, **options) == (4, [])


def test_a_rounded_corner_leaves_room_for_the_vehicle(tmp_path):
    source = corner_plant(tmp_path, aisle=2)
    assert lane_of(source, turn_radius=3) == (4, [])
    assert lane_of(source, turn_radius=1, vehicle_width=2) == (4, [])
    arcs, tight = lane_of(source, turn_radius=3, vehicle_width=1.8)
    assert arcs == 0
    assert all("room for 1.24 m" in each.message for each in tight) and len(tight) == 4


def test_a_path_layer_that_holds_departments_is_warned_of(tmp_path):
    findings = []
    read(corner_plant(tmp_path), findings, path_layer="dept")
    assert [(each.code, each.severity) for each in findings] == [("path-unmarked", "warning")]
    assert "--path-layer" in findings[0].message

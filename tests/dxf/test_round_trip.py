"""Solving a drawing and verifying the output, through every stage."""

import math

import pytest
import shapely
from pytest import approx

import spdp_cad
from tests.dxf.drawings import new, read, saved
from tests.support import PAPER_EXAMPLE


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


def test_a_courtyard_does_not_come_back_as_a_department(tmp_path):
    court = shapely.box(0, 0, 30, 30) - shapely.box(10, 10, 20, 20)
    polygons = {"Court": court, "Annex": shapely.box(30, 0, 40, 30)}
    spdp_cad.solve(polygons, solver="milp").write(tmp_path / "out.dxf")
    assert {each.name for each in spdp_cad.verify(tmp_path / "out.dxf").departments} == {*polygons}

"""Reference layouts and a real drawing, from the DXF file to the verified output."""

import pytest

import spdp_cad
from tests.support import SHARED, draw, needs_shared, reference_layout

pytestmark = needs_shared

PROVEN = [
    path
    for path in sorted(SHARED.glob("layouts/*/*.json"))
    if not any(status in path.read_bytes() for status in (b'"best known"', b'"unknown"'))
]


@pytest.mark.parametrize("path", PROVEN, ids=lambda path: path.stem)
def test_a_proven_reference_is_reproduced(path, tmp_path):
    polygons, document = reference_layout(path)
    result = spdp_cad.solve(draw(polygons, tmp_path / "plan.dxf"), gaps="off", tolerance=1e-5)
    assert {department.name for department in result.departments} == set(polygons)
    assert result.status == document["path"]["status"]
    assert result.length == pytest.approx(document["path"].get("length"))


def test_an_office_of_single_lines(tmp_path):
    drawing = SHARED / "drawings/plans/office_singleline.dxf"
    result = spdp_cad.solve(drawing, layer=["room", "hall"])
    assert (len(result.departments), result.status, result.solver) == (37, "optimal", "sweep")
    result.write(tmp_path / "out.dxf")
    checked = spdp_cad.verify(tmp_path / "out.dxf")
    assert (checked.status, checked.length) == ("feasible", pytest.approx(result.length))

import pytest
import shapely

import spdp_cad
from tests.support import SHARED, needs_shared, reference_layout

pytestmark = needs_shared

AS_GIVEN = {"gaps": "off", "tolerance": 1e-5, "no_stations": True}
FORMS = {
    "loop": {"shape": "loop"},
    "tree": {"shape": "tree"},
    "node": {"serve": "node"},
    "chain": {"edges": "chain"},
}
WITH_FORMS = [
    path for path in sorted(SHARED.glob("layouts/*/*.json")) if b'"loop"' in path.read_bytes()
]


@pytest.mark.parametrize("solver", ["sweep", "milp"])
@pytest.mark.parametrize("path", WITH_FORMS, ids=lambda path: path.stem)
def test_every_form_matches_its_reference(path, solver):
    polygons, references = reference_layout(path)
    for form, options in FORMS.items():
        result = spdp_cad.solve(polygons, solver=solver, **AS_GIVEN, **options)
        assert result.status == references[form]["status"], form
        assert result.length == pytest.approx(references[form]["length"]), form


def test_a_published_layout_falls_into_three_islands():
    polygons, _ = reference_layout(SHARED / "layouts/published/SC35-FBS.json")
    result = spdp_cad.solve(polygons, **AS_GIVEN)
    [islands] = [finding for finding in result.findings if finding.code == "islands"]
    assert "3 islands" in islands.message
    assert all(f"'{name}'" in islands.message for name in polygons)


def test_lanes_for_a_vehicle_cross_no_room_of_a_real_factory():
    drawing = SHARED / "drawings/plans/factory_proxymix.dxf"
    result = spdp_cad.solve(drawing, vehicle_width="0.8m", shape="tree", no_stations=True)
    assert (result.status, result.unserved) == ("optimal", ())
    lanes = shapely.MultiLineString(result.path)
    for room in result.departments:
        assert not lanes.intersects((room.drawn or room.polygon).buffer(-result.layout.tolerance))

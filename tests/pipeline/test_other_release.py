"""A path from a release that chose other layers for the departments."""

import ezdxf
import pytest
from shapely import box

import spdp_cad
from spdp_cad.dxf import writer
from tests.support import PAPER_EXAMPLE, draw

ZONES = [box(1, 1, 8, 7), box(8, 1, 18, 7), box(1, 7, 18, 13)]


@pytest.fixture
def laid_on_the_zones(tmp_path, monkeypatch):
    def by(release):
        file = draw(PAPER_EXAMPLE, tmp_path / "plant.dxf", layer="ROOMS")
        document = ezdxf.readfile(file)
        for zone in ZONES:
            corners = zone.exterior.coords[:-1]
            document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": "Z"})
        document.save()
        with monkeypatch.context() as patch:
            patch.setattr(writer, "__version__", release)
            patch.setattr(writer, "_shareable", lambda settings: {})
            spdp_cad.solve(file, layer="Z").write(file, in_place=True)
        return file

    return by


def test_it_is_checked_under_the_reading_that_it_fits(laid_on_the_zones):
    result = spdp_cad.verify(laid_on_the_zones("1.0.0"))
    assert (result.status, len(result.departments), result.settings.layer) == (
        "feasible",
        3,
        ("Z",),
    )


def test_where_none_fits_the_first_fault_names_the_release(laid_on_the_zones):
    result = spdp_cad.verify(laid_on_the_zones("1.0.0"), layer="ROOMS")
    faults = [each.message for each in result.findings if each.severity == "error"]
    assert result.status == "error" and "spdp-cad 1.0.0 laid this path" in faults[0]


def test_a_path_of_this_release_has_no_such_excuse(laid_on_the_zones):
    result = spdp_cad.verify(laid_on_the_zones(spdp_cad.__version__))
    assert result.status == "error"
    assert not any("laid this path" in each.message for each in result.findings)

"""A plan is found on a layout tab or in another plane, and its path is drawn there."""

import ezdxf
import pytest
from ezdxf.math import Matrix44, Vec3
from ezdxf.path import make_path
from pytest import approx

from tests.dxf.drawings import PATH, PATH_LAYER, R, bounds, codes, new, read, saved, with_path


def two_rooms(space):
    for shift in (0, 10):
        space.add_polyline2d([(x + shift, y) for x, y in R], close=True)
    space.add_text("Hall").set_placement((2, 2))


@pytest.mark.parametrize(("version", "tab"), [("R12", None), ("R2010", None), ("R2010", "Other")])
def test_a_plan_on_a_layout_takes_its_path_there(tmp_path, version, tab):
    document, _ = new(version)
    two_rooms(document.layouts.new(tab) if tab else document.paperspace())
    findings, source = [], saved(document, tmp_path)
    assert (len(read(source, findings).curves), codes(findings)) == (2, ["plan-on-layout"])
    output = with_path(with_path(source), "again.dxf")
    assert read(output).drawn_path.polylines == (PATH,)
    result = ezdxf.readfile(output)
    assert len(result.paperspace(tab or "").query(f"*[layer=='{PATH_LAYER}']")) == 1
    assert not len(result.modelspace())


@pytest.mark.parametrize(
    ("version", "tilt", "saved_view"),
    [("R12", 90, False), ("R2010", 90, False), ("R2010", 40, True)],
)
def test_a_plan_in_another_plane_takes_its_path_in_that_plane(tmp_path, version, tilt, saved_view):
    document, space = new(version)
    two_rooms(space)
    matrix = Matrix44.translate(0, 0, 7) @ Matrix44.x_rotate(tilt / 180 * 3.141592653589793)
    for entity in space:
        entity.transform(matrix)
    if saved_view:
        document.viewports.get_config("*Active")[0].dxf.direction = matrix.uz
    findings, source = [], saved(document, tmp_path)
    assert bounds(read(source, findings).curves[1]) == approx((10, 0, 20, 5), abs=1e-6)
    assert codes(findings) == ["plan-not-level"]
    output = with_path(source)
    assert read(output).drawn_path.polylines[0] == tuple(approx(at, abs=1e-6) for at in PATH)
    (line,) = ezdxf.readfile(output).query(f"*[layer=='{PATH_LAYER}']").query("POLYLINE LWPOLYLINE")
    assert make_path(line).start.isclose(matrix.transform(Vec3(PATH[0])), abs_tol=1e-6)


def test_a_model_with_depth_is_seen_from_above_whatever_the_saved_view(tmp_path):
    document, space = new()
    two_rooms(space)
    space.add_line((0, 0, 0), (0, 0, 4))
    document.viewports.get_config("*Active")[0].dxf.direction = (0, -1, 0)
    findings = []
    assert (bounds(read(saved(document, tmp_path), findings).curves[0]), findings) == (
        (0, 0, 10, 5),
        [],
    )


@pytest.mark.parametrize("set_up", [True, False])
def test_a_text_over_a_viewport_lies_where_it_is_seen(tmp_path, set_up):
    document, space = new()
    space.add_lwpolyline(R, close=True)
    sheet = document.paperspace()
    if set_up:
        sheet.page_setup()
    sheet.add_viewport((100, 100), (200, 100), view_center_point=(5, 2.5), view_height=10)
    sheet.add_text("Hall", height=5).set_placement((120, 110))
    sheet.add_text("Sheet 1", height=5).set_placement((250, 10))
    (label,) = read(saved(document, tmp_path)).labels
    assert (label.text, label.anchor, label.height) == ("Hall", approx((7, 3.5)), approx(0.5))


def test_a_drawing_with_all_its_layers_off_says_so(tmp_path):
    document, space = new()
    two_rooms(space)
    document.layers.get("0").off()
    findings = []
    read(saved(document, tmp_path), findings)
    assert codes(findings) == ["layers-hidden"]


def test_a_note_in_model_space_does_not_hide_the_plan_on_a_layout(tmp_path):
    document, space = new()
    space.add_text("See the layout")
    space.add_point((0, 0))
    two_rooms(document.paperspace())
    document.layouts.new("Cover").add_lwpolyline(R, close=True)
    findings = []
    assert len(read(saved(document, tmp_path), findings).curves) == 2
    assert codes(findings) == ["plan-on-layout"] and "'Cover'" in findings[0].message
    space.add_circle((0, 0), 1)
    assert [each.text for each in read(saved(document, tmp_path)).labels] == ["See the layout"]

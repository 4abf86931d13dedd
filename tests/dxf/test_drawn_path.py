"""The path that a drawing holds is found again, however it was edited."""

import dataclasses
import math

import ezdxf
import pytest
import shapely

from spdp_cad.dxf.writer import DxfWriter
from spdp_cad.errors import InputError
from spdp_cad.model import Station
from tests.dxf.drawings import (
    PATH,
    PATH_LAYER,
    R,
    codes,
    hall,
    new,
    plan_of,
    read,
    route_along,
    saved,
    with_path,
    written,
)

OURS = {"layer": PATH_LAYER}
STATIONS = [Station("Hall", (5.0, 5.0))]


def edited(folder, **options):
    document = ezdxf.readfile(with_path(hall(folder), **options))
    layer = options.get("path_layer", PATH_LAYER)
    return document, document.modelspace(), document.modelspace().query(f'*[layer=="{layer}"]')[0]


def assert_path(drawing, *expected):
    ours, theirs = map(shapely.MultiLineString, (drawing.drawn_path.polylines, expected))
    assert ours.hausdorff_distance(theirs) < 1e-7
    assert ours.length == pytest.approx(theirs.length)
    assert len(ours.geoms) == len(expected)


def test_our_layers_are_no_part_of_the_drawing(tmp_path):
    source = hall(tmp_path)
    before = read(source)
    after = read(with_path(source, stations=STATIONS, aisle_width=1, path_layer="ROUTE"))
    assert before.drawn_path is None
    assert (after.curves, after.labels, after.layers) == (
        before.curves,
        before.labels,
        before.layers,
    )
    assert after.drawn_path.options == {"aisle-width": "1", "path-layer": "ROUTE"}


def test_an_earlier_path_may_be_named_as_the_built_lanes(tmp_path):
    drawing = read(with_path(hall(tmp_path)), existing_layer=PATH_LAYER.lower())
    assert [curve.points for curve in drawing.curves if curve.layer == PATH_LAYER] == [PATH]


@pytest.mark.parametrize("line", [PATH, (*R, R[0])], ids=["path", "loop"])
@pytest.mark.parametrize("radius", [1, "2500mm"])
@pytest.mark.parametrize("version", ["R12", "R2010"])
def test_rounded_corners_are_sharp_again(tmp_path, line, radius, version):
    findings = []
    drawing = read(with_path(hall(tmp_path, version), lines=[line], turn_radius=radius), findings)
    assert_path(drawing, line)
    assert (len(drawing.drawn_path.polylines[0]), findings) == (len(line), [])


def test_a_corner_rounded_onto_a_curved_wall_is_restored_exactly(tmp_path):
    wall = [(20 * math.cos(angle / 60), 20 * math.sin(angle / 60)) for angle in range(40)]
    line = [(5.0, 0.0), *wall]
    output = with_path(hall(tmp_path), lines=[line], turn_radius=2)
    assert ezdxf.readfile(output).modelspace()[-1].has_arc
    assert_path(read(output), line)


@pytest.mark.parametrize("layer", [PATH_LAYER, "ROUTE"])
def test_an_exploded_path_is_joined_and_keeps_its_options(tmp_path, layer):
    document, _, path = edited(tmp_path, stations=STATIONS, turn_radius=1, path_layer=layer)
    path.explode()
    findings = []
    drawing = read(saved(document, tmp_path), findings)
    assert_path(drawing, PATH)
    assert (drawing.drawn_path.options["turn-radius"], codes(findings)) == ("1", ["path-unmarked"])


def test_with_no_stored_radius_unrounding_is_reported(tmp_path):
    document, _, path = edited(tmp_path, turn_radius=2)
    path.discard_xdata("SPDP_CAD")
    source, findings = saved(document, tmp_path), []
    assert_path(read(source, findings), PATH)
    assert codes(findings) == ["path-unmarked", "path-unrounded"]
    assert len(read(source, turn_radius=1).drawn_path.polylines[0]) > 50


def test_an_arc_that_cuts_a_corner_unasked_stays_an_arc(tmp_path):
    document, _, path = edited(tmp_path)
    path.set_points([(0, 5, 0), (6, 5, -math.tan(math.pi / 8)), (10, 1, 0), (10, 0, 0)], "xyb")
    source = saved(document, tmp_path)
    assert shapely.LineString(read(source).drawn_path.polylines[0]).length < 14
    assert_path(read(source, turn_radius=4), PATH)


def test_a_path_drawn_along_a_curved_wall_has_the_walls_points(tmp_path):
    document, space = new()
    space.add_arc((0, 0), 10, 10, 80)
    space.add_arc((0, 0), 10, 10, 80, dxfattribs=OURS)
    space.add_text("Drawn by hand", dxfattribs=OURS)
    drawing = read(saved(document, tmp_path))
    assert drawing.drawn_path.polylines == (drawing.curves[0].points,)
    assert drawing.labels == ()


def test_lines_joined_to_the_path_belong_to_it_and_others_do_not(tmp_path):
    document, space, _ = edited(tmp_path)
    space.add_line((0, 0), (4, 0), dxfattribs=OURS)
    space.add_line((4, 0), (10, 0), dxfattribs=OURS)
    space.add_line((50, 50), (60, 60), dxfattribs=OURS)
    source, findings = saved(document, tmp_path), []
    assert_path(read(source, findings), [*PATH, (0, 0)])
    assert [(f.code, f.location) for f in findings] == [("path-layer-shared", (50, 50))]
    # After solving again they are older than the path, and so not edits of it.
    assert_path(read(with_path(source)), PATH)


def test_a_renamed_path_layer_is_still_ours(tmp_path):
    document, _, _ = edited(tmp_path)
    document.layers.get(PATH_LAYER).rename("Fahrkurs")
    source = saved(document, tmp_path)
    assert read(source).drawn_path.layer == "Fahrkurs"
    assert len(ezdxf.readfile(with_path(source)).modelspace()) == 3


def test_a_hidden_path_layer_is_reported(tmp_path):
    document, _, _ = edited(tmp_path)
    document.layers.get(PATH_LAYER).off()
    findings = []
    assert_path(read(saved(document, tmp_path), findings), PATH)
    assert codes(findings) == ["path-layer-hidden"]


def test_damaged_options_are_reported_and_a_newer_format_is_refused(tmp_path):
    document, _, path = edited(tmp_path)
    path.set_xdata("SPDP_CAD", [(1070, 1), (1000, "path"), (1000, '{"options":')])
    findings = []
    assert read(saved(document, tmp_path), findings).drawn_path.options == {}
    assert codes(findings) == ["path-options-damaged"]
    path.set_xdata("SPDP_CAD", [(1070, 2), (1000, "path")])
    with pytest.raises(InputError, match="format version 2"):
        read(saved(document, tmp_path))


def test_the_lines_of_two_zones_that_meet_stay_two(tmp_path):
    zones = route_along(PATH[:2]), route_along(PATH[1:])
    plan = dataclasses.replace(plan_of(read(hall(tmp_path))), routes=zones)
    assert read(written(DxfWriter().write(plan), tmp_path)).drawn_path.polylines == plan.path

"""Blocks, their layers and external references."""

import math

import pytest
from ezdxf import xref
from ezdxf.xclip import XClip
from pytest import approx

from spdp_cad.dxf.xrefs import referenced_files
from tests.dxf.drawings import R, bounds, codes, new, polygon, read, saved, tags, written


def with_room(layer="0", base_point=(0, 0)):
    document, space = new()
    room = document.blocks.new("Room", base_point)
    room.add_lwpolyline(R, close=True, dxfattribs={"layer": layer})
    return document, space


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ({"xscale": -1}, (90, 0, 100, 5)),
        ({"xscale": 2, "yscale": 3}, (100, 0, 120, 15)),
        ({"rotation": 90}, (95, 0, 100, 10)),
        ({"extrusion": (0, 0, -1)}, (-110, 0, -100, 5)),
    ],
)
def test_an_insert_transforms_its_block(tmp_path, attributes, expected):
    document, space = with_room()
    insert = space.add_blockref("ROOM", (100, 0), dxfattribs=attributes)
    (curve,) = read(saved(document, tmp_path)).curves
    assert (bounds(curve), curve.block, curve.handle) == (expected, "Room", insert.dxf.handle)


def test_nested_blocks_compose_their_base_points_and_inherit_the_layer(tmp_path):
    document, space = with_room(base_point=(10, 5))
    document.blocks.new("Wing", (1, 1)).add_blockref("Room", (1, 1), dxfattribs={"rotation": 90})
    space.add_blockref("Wing", (100, 0), dxfattribs={"layer": "DEPT", "xscale": 2})
    (curve,) = read(saved(document, tmp_path)).curves
    assert (bounds(curve), curve.layer) == ((100, -10, 110, 0), "DEPT")


def test_an_unevenly_scaled_circle_is_an_ellipse(tmp_path):
    document, space = new()
    document.blocks.new("Tank").add_circle((0, 0), 1)
    space.add_blockref("Tank", (0, 0), dxfattribs={"xscale": -3, "yscale": 2, "rotation": 20})
    assert polygon(read(saved(document, tmp_path)).curves[0]).area == approx(6 * math.pi, rel=1e-4)


@pytest.mark.parametrize(
    ("inner", "state", "shown"),
    [("WALL", "freeze", False), ("WALL", "off", True), ("0", "freeze", False), ("0", "off", False)],
)
def test_a_hidden_layer_hides_what_it_hides_in_cad(tmp_path, inner, state, shown):
    document, space = with_room(inner)
    getattr(document.layers.add("Dept"), state)()
    space.add_blockref("Room", (0, 0), dxfattribs={"layer": "DEPT"})
    drawing = read(saved(document, tmp_path))
    (curve,) = drawing.curves if shown else drawing.hidden_curves
    assert curve.layer == ("Dept" if inner == "0" else "WALL")
    assert [layer.name for layer in drawing.layers if layer.hidden] == ["Dept"]


def test_an_array_repeats_the_block_and_its_attributes_unscaled(tmp_path):
    document, space = with_room()
    insert = space.add_blockref("Room", (0, 0), dxfattribs={"rotation": 90, "xscale": 0.5})
    insert.grid(size=(2, 3), spacing=(7, 20)).add_attrib("NAME", "Bay", (0, 0))
    drawing = read(saved(document, tmp_path))
    corners = {(-7 * row, 20 * column) for row in range(2) for column in range(3)}
    assert {curve.points[0] for curve in drawing.curves} == corners
    assert {label.anchor for label in drawing.labels} == corners


def test_counts_and_scales_of_zero_mean_one(tmp_path):
    content = tags(
        "0|SECTION|2|BLOCKS|0|BLOCK|2|B|0|LINE|10|0|20|0|11|1|21|1|0|ENDBLK|0|ENDSEC|"
        "0|SECTION|2|ENTITIES|0|INSERT|2|B|10|5|20|5|41|0|43|0|70|0|71|0|44|3|0|ENDSEC|0|EOF"
    )
    assert [curve.points for curve in read(written(content, tmp_path)).curves] == [((5, 5), (6, 6))]


def test_model_space_may_lie_in_its_block(tmp_path):
    content = tags(
        "0|SECTION|2|BLOCKS|0|BLOCK|2|*MODEL_SPACE|0|POINT|10|1|20|2|0|ENDBLK|0|ENDSEC|0|EOF"
    )
    (curve,) = read(written(content, tmp_path)).curves
    assert (curve.points, curve.block) == (((1, 2),), None)


def test_an_undefined_block_is_reported(tmp_path):
    document, space = with_room()
    space.add_blockref("Gone", (0, 0))
    space.add_blockref("Room", (0, 0))
    findings = []
    assert len(read(saved(document, tmp_path), findings).curves) == 1
    assert codes(findings) == ["block-missing"]
    assert "'Gone'" in findings[0].message


@pytest.mark.parametrize(
    ("boundary", "expected"),
    [
        ([(0, 0), (10, 5)], [((100, 0, 120, 5), True)]),
        ([(-1, -1), (3, 9)], [((100, 0, 106, 5), False)]),
        ([(20, 0), (30, 5)], []),
    ],
)
def test_a_clipped_block_shows_what_lies_within_its_boundary(tmp_path, boundary, expected):
    document, space = with_room()
    document.blocks["Room"].add_text("Hall", height=0.1).set_placement((8, 2))
    insert = space.add_blockref("Room", (100, 0), dxfattribs={"xscale": 2})
    XClip(insert).set_block_clipping_path(boundary)
    drawing = read(saved(document, tmp_path))
    shown = [(bounds(curve), curve.closed) for curve in drawing.curves]
    assert shown == [(approx(box, abs=1e-4), closed) for box, closed in expected]
    assert len(drawing.labels) == sum(closed for _, closed in expected)


def test_clips_nest_and_cut_a_fill_as_an_area(tmp_path):
    document, space = new()
    document.blocks.new("Fill").add_hatch().paths.add_polyline_path(R)
    inner = document.blocks.new("Wing").add_blockref("Fill", (0, 0))
    XClip(inner).set_block_clipping_path([(2, -1), (20, 9)])
    XClip(space.add_blockref("Wing", (0, 0))).set_block_clipping_path([(-9, -9), (6, 4)])
    (curve,) = read(saved(document, tmp_path)).curves
    assert (polygon(curve).area, curve.filled) == (16, True)


def test_the_look_is_that_of_the_layer_the_block_or_the_entity(tmp_path):
    document, space = new(setup=True)
    document.layers.add("AXES", color=1, linetype="CENTER", lineweight=13)
    block = document.blocks.new("Post")
    block.add_line(*R[:2])
    block.add_line(*R[:2], dxfattribs={"color": 0, "linetype": "ByBlock", "lineweight": -2})
    block.add_line(*R[:2], dxfattribs={"true_color": 0x00FF00, "lineweight": -3})
    own = {"layer": "AXES", "color": 5, "linetype": "Continuous", "lineweight": 50}
    for _ in range(2):
        space.add_blockref("Post", (0, 0), dxfattribs=own)
    curves = read(saved(document, tmp_path)).curves
    assert [(c.linetype, c.dashed, c.lineweight, c.color) for c in curves[:3]] == [
        ("CENTER", True, 0.13, 1),
        ("CONTINUOUS", False, 0.5, 5),
        ("CENTER", True, None, 3),
    ]
    assert curves[0].insert == curves[2].insert != curves[3].insert == curves[5].insert


def building(folder, name="building.dxf", refers_to=None, overlay=False):
    folder.mkdir(parents=True, exist_ok=True)
    document, space = new()
    space.add_lwpolyline(R, close=True, dxfattribs={"layer": "DEPT"})
    if refers_to:
        xref.attach(document, block_name="next", filename=refers_to, overlay=overlay)
    return saved(document, folder, name)


def site(folder, reference, frozen=None):
    folder.mkdir(exist_ok=True)
    document, _ = new()
    xref.attach(document, block_name="base", filename=reference, insert=(100, 0))
    if frozen:
        document.layers.add("placeholder").freeze()
    source = saved(document, folder)
    source.write_bytes(source.read_bytes().replace(b"placeholder", (frozen or "").encode()))
    return source


@pytest.mark.parametrize(
    ("reference", "stored"),
    [
        ("building.dxf", "."),
        (r".\Refs\BUILDING.dwg", "refs"),
        (r"C:\Projects\refs\building.dwg", "refs"),
        (r"..\elsewhere\building.dxf", "."),
    ],
)
def test_a_reference_in_the_folder_is_followed(tmp_path, reference, stored):
    target, source = building(tmp_path / stored), site(tmp_path, reference)
    findings = []
    (curve,) = read(source, findings).curves
    assert (bounds(curve), curve.layer, curve.block) == ((100, 0, 110, 5), "base|DEPT", None)
    assert (findings, referenced_files(source)) == ([], (target,))


def test_the_host_may_freeze_a_layer_of_its_reference(tmp_path):
    building(tmp_path)
    drawing = read(site(tmp_path, "building.dxf", frozen="base|DEPT"))
    assert (len(drawing.curves), len(drawing.hidden_curves)) == (0, 1)


@pytest.mark.parametrize("way", ["relative", "absolute", "link", "damaged"])
def test_a_reference_that_is_outside_or_damaged_is_reported(tmp_path, way):
    outside = building(tmp_path)
    spelled = {"relative": "../building.dxf", "absolute": str(outside)}.get(way, "building.dxf")
    source = site(tmp_path / "site", spelled)
    if way == "link":
        try:
            source.with_name("building.dxf").symlink_to(outside)
        except OSError:
            pytest.skip("this account may not make links")
    elif way == "damaged":
        source.with_name("building.dxf").write_bytes(outside.read_bytes()[:2000])
    findings = []
    assert read(source, findings).curves == ()
    assert codes(findings) == ["xref-missing"]
    assert "building.dxf" in findings[0].message
    assert "Bind" in findings[0].message


def test_a_wider_root_lists_references_beside_the_folder(tmp_path):
    target, source = building(tmp_path / "refs"), site(tmp_path / "site", "../refs/building.dxf")
    assert (referenced_files(source), referenced_files(source, tmp_path)) == ((), (target,))


@pytest.mark.parametrize(("overlay", "rooms"), [(False, 2), (True, 1)])
def test_references_nest_but_overlays_and_circles_do_not(tmp_path, overlay, rooms):
    building(tmp_path, refers_to="annex.dxf", overlay=overlay)
    building(tmp_path, "annex.dxf", refers_to="plant.dxf")
    source = site(tmp_path, "building.dxf")
    assert len(read(source).curves) == len(referenced_files(source)) == rooms

"""The output is the user's own bytes, plus records that other programs accept."""

import dataclasses
import difflib
import os
import subprocess
import sys

import ezdxf
import pyogrio.raw
import pytest
import shapely
from ezdxf import bbox
from pytest import approx

from spdp_cad.dxf.blank import drawing_of_polygons
from spdp_cad.dxf.tags import open_tags
from spdp_cad.dxf.writer import DxfWriter
from spdp_cad.errors import InputError
from spdp_cad.model import Drawing, Station
from tests.dxf.drawings import (
    PATH,
    PATH_LAYER,
    R,
    bare,
    hall,
    new,
    plan_of,
    polygon,
    read,
    saved,
    tags,
    with_path,
    written,
)
from tests.support import PAPER_EXAMPLE

EVERYTHING = {"stations": [Station("Süd 车间", (5.0, 5.0))], "aisle_width": 1, "turn_radius": 1}
POINT = "0|POINT|8|0|10|1|20|2"


def records(source, kind=None):
    found = open_tags(source.read_bytes()).records()
    return [record for record in found if kind in (None, record.kind)]


def on_layer(source, layer=PATH_LAYER):
    return [entity for entity in ezdxf.readfile(source).modelspace() if entity.dxf.layer == layer]


@pytest.mark.parametrize("version", ["R12", "R2000", "R2007", "R2018"])
@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_ezdxf_finds_the_original_and_the_path_and_no_fault(tmp_path, version, fmt):
    source = hall(tmp_path, version, fmt=fmt)
    output = with_path(source, **EVERYTHING)
    document = ezdxf.readfile(output)
    auditor = document.audit()
    assert (auditor.errors, auditor.fixes) == ([], [])
    assert document.dxfversion == ezdxf.readfile(source).dxfversion
    assert output.read_bytes()[:22] == source.read_bytes()[:22]
    layers = [entity.dxf.layer for entity in document.modelspace()]
    assert layers == ["DEPT", "0", "AGV-AISLE", PATH_LAYER, "AGV-STATIONS", "AGV-STATIONS"]
    assert ezdxf.decode_dxf_unicode(document.modelspace()[-1].dxf.text) == "Süd 车间"


@pytest.mark.parametrize("version", ["R12", "R2018"])
def test_gdal_finds_the_original_and_the_path(tmp_path, version):
    _, _, shapes, (layers,) = pyogrio.raw.read(
        with_path(hall(tmp_path, version)), columns=["Layer"]
    )
    assert list(layers) == ["DEPT", "0", PATH_LAYER]
    assert shapely.from_wkb(shapes[-1]).length == 15


@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
def test_only_counts_and_the_handle_seed_are_replaced(tmp_path, newline):
    content = b"999\nA comment\n" + hall(tmp_path).read_bytes().replace(b"\r\n", b"\n")
    source = written(content.replace(b"\n", newline), tmp_path)
    output = with_path(source, **EVERYTHING).read_bytes()
    before, after = (
        [data[each.start : each.end] for each in open_tags(data).records()]
        for data in (source.read_bytes(), output)
    )
    changes = difflib.SequenceMatcher(None, before, after, autojunk=False).get_opcodes()
    differing = [
        old != new
        for kind, start, end, new_start, _ in changes
        if kind in ("replace", "delete")
        for old, new in zip(
            b"".join(before[start:end]).split(newline)[:-1],
            b"".join(after[new_start:]).split(newline),
            strict=False,
        )
    ]
    assert sum(differing) == 3
    assert output.startswith(b"999" + newline + b"A comment")
    assert output.count(b"\n") == output.count(newline)


@pytest.mark.parametrize("seed", [b"9\n$HANDSEED\n  5\n2\n", b"9\n$HANDSEED\n  5\nFFFF\n", None])
def test_handles_are_new_and_below_the_seed(tmp_path, seed):
    content = hall(tmp_path).read_bytes().replace(b"\r\n", b"\n")
    start = content.index(b"  9\n$HANDSEED")
    content = content[:start] + (seed or b"") + content[content.index(b"  9\n", start + 4) :]
    content = content.replace(b"DIMSTYLE\n105\n", b"DIMSTYLE\n105\nA")
    header, *others = records(with_path(written(content, tmp_path), **EVERYTHING))
    handles = [int(word, 16) for each in others if (word := each.word(105) or each.word(5))]
    assert len(set(handles)) == len(handles)
    assert max(handles) < int(header.word(5), 16)
    ours = next(each for each in others if each.kind == "LWPOLYLINE")
    assert int(ours.word(5), 16) > (0xFFFF if seed and b"FFFF" in seed else 0xA00)


def test_new_records_have_what_autocad_insists_on(tmp_path):
    output = with_path(hall(tmp_path, "R2000"))
    tables = {table.word(2): table for table in records(output, "TABLE")}
    first, *_, layer = records(output, "LAYER")
    assert layer.every(100) == [b"AcDbSymbolTableRecord", b"AcDbLayerTableRecord"]
    assert (layer.word(330), layer.word(390)) == (tables[b"LAYER"].word(5), first.word(390))
    assert layer.word(6) in [linetype.word(2) for linetype in records(output, "LTYPE")]
    assert int(tables[b"LAYER"].word(70)) == len(records(output, "LAYER"))
    assert records(output, "APPID")[-1].word(2) == b"SPDP_CAD"
    (path,) = records(output, "LWPOLYLINE")
    assert path.word(330) == records(output, "BLOCK_RECORD")[0].word(5)


@pytest.mark.parametrize(
    ("version", "kind", "modern"),
    [("AC1009", "POLYLINE", False), ("AC1012", "POLYLINE", True), ("AC1014", "LWPOLYLINE", True)],
)
def test_old_versions_get_only_what_they_know(tmp_path, version, kind, modern):
    output = with_path(written(bare(POINT, f"9|$ACADVER|1|{version}"), tmp_path), **EVERYTHING)
    used = {code for record in records(output) for code in record.codes}
    assert records(output, kind)
    assert (100 in used, 5 in used, used & {370, 390}) == (modern, modern, set())


@pytest.mark.parametrize(
    "content",
    [
        bare(POINT),
        bare(f"{POINT}|5|2F"),
        tags("0|SECTION|2|TABLES|0|TABLE|2|LAYER|70|0|0|ENDTAB|0|ENDSEC") + bare(POINT),
        tags(f"0|SECTION|2|BLOCKS|0|BLOCK|2|$MODEL_SPACE|{POINT}|0|ENDBLK|0|ENDSEC|0|EOF"),
    ],
)
def test_missing_sections_and_tables_are_added_in_their_order(tmp_path, content):
    output = with_path(written(content, tmp_path))
    assert [table.word(2) for table in records(output, "TABLE")] == [b"LTYPE", b"LAYER", b"APPID"]
    sections = [section.word(2) for section in records(output, "SECTION")]
    assert sections == [s for s in (b"HEADER", b"TABLES", b"BLOCKS", b"ENTITIES") if s in sections]
    assert len(on_layer(output)) == len(read(output).curves) == 1


@pytest.mark.parametrize(
    ("code_page", "spelled"),
    [("ANSI_1251", b"\xd6\xe5\xf5 \\U+00FC"), ("DOS850", b"\\U+0426\\U+0435\\U+0445 \x81")],
)
def test_the_code_page_is_kept_and_the_rest_escaped(tmp_path, code_page, spelled):
    source = written(bare(POINT, f"9|$ACADVER|1|AC1015|9|$DWGCODEPAGE|3|{code_page}"), tmp_path)
    output = with_path(source, path_layer="Цех ü")
    assert records(output, "LWPOLYLINE")[0].word(8) == spelled
    assert read(output).drawn_path.layer == "Цех ü"


@pytest.mark.parametrize(("name", "offer"), [("AGV path", "AGV_path"), ("L" * 32, "L" * 31)])
def test_an_old_file_takes_only_the_layer_names_of_its_time(tmp_path, name, offer):
    with pytest.raises(InputError, match=f"--path-layer {offer} "):
        with_path(hall(tmp_path, "R12"), path_layer=name)
    assert read(with_path(hall(tmp_path, "R12"), path_layer=offer)).drawn_path.layer == offer
    assert read(with_path(hall(tmp_path, "R2000"), path_layer=name)).drawn_path.layer == name


def test_a_name_cannot_become_a_record_or_outgrow_a_text(tmp_path):
    stations = [Station("a\n0\nEOF\x00", PATH[0]), Station("车" * 400, PATH[1])]
    output = with_path(hall(tmp_path, "R12"), stations=stations)
    _, first, second = (text.word(1) for text in records(output, "TEXT"))
    assert (first, len(second)) == (b"a 0 EOF\\U+FFFD", 252)


@pytest.mark.parametrize("version", ["R12", "R2010"])
def test_solving_again_replaces_ours_and_keeps_the_users(tmp_path, version):
    document = ezdxf.readfile(with_path(hall(tmp_path, version), **EVERYTHING))
    space = document.modelspace()
    space.add_line((50, 50), (60, 60), dxfattribs={"layer": PATH_LAYER})
    space.add_circle((5, 5), 1, dxfattribs={"layer": "AGV-STATIONS"})
    keepsake = space.query(f'*[layer=="{PATH_LAYER}"]')[0].copy()
    keepsake.dxf.layer = "LAST-YEAR"
    space.add_entity(keepsake)
    output = with_path(saved(document, tmp_path), path_layer="ROUTE")
    layers = [entity.dxf.layer for entity in ezdxf.readfile(output).modelspace()]
    assert layers == ["DEPT", "0", PATH_LAYER, "AGV-STATIONS", "LAST-YEAR", "ROUTE"]
    assert len(records(output, "SEQEND")) == len(records(output, "POLYLINE"))
    assert {curve.layer for curve in read(output).curves} == {"DEPT", "LAST-YEAR"}
    assert len(records(with_path(output, "again.dxf", path_layer="ROUTE"))) == len(records(output))


def test_a_path_on_a_layer_of_the_users_leaves_that_layer_theirs(tmp_path):
    document, space = new()
    document.layers.add("Dept", color=3)
    space.add_lwpolyline(R, close=True, dxfattribs={"layer": "Dept"})
    output = with_path(saved(document, tmp_path), path_layer="DEPT", path_color="blue")
    assert ezdxf.readfile(output).layers.get("Dept").color == 3
    assert on_layer(output, "DEPT")[0].dxf.color == 5
    drawing = read(output)
    assert (len(drawing.curves), drawing.drawn_path.polylines) == (1, (PATH,))


def test_the_colour_follows_the_option_but_a_choice_in_cad_stays(tmp_path):
    def color(source):
        return ezdxf.readfile(source).layers.get(PATH_LAYER).color

    green = with_path(with_path(hall(tmp_path)), path_color="green")
    assert color(green) == 3
    document = ezdxf.readfile(with_path(green))
    assert document.layers.get(PATH_LAYER).color == 1
    document.layers.get(PATH_LAYER).color = 42
    assert color(with_path(saved(document, tmp_path))) == 42


@pytest.mark.parametrize(
    ("lines", "closed"),
    [
        ([[*R, R[0]]], [True]),
        ([[(0, 0), (5, 0), (9, 0)], [(5, 0), (5, 5)]], [False] * 3),
        ([[(3, 3)]], [False]),
    ],
    ids=["loop", "tree", "one node"],
)
def test_each_shape_has_its_polylines_and_its_length(tmp_path, lines, closed):
    output, plan = with_path(hall(tmp_path), lines=lines), plan_of(None, lines)
    assert [polyline.closed for polyline in on_layer(output)] == closed
    drawn = read(output).drawn_path.polylines
    assert (drawn, shapely.MultiLineString(drawn).length) == (plan.path, plan.length)


def test_options_are_stored_within_the_limits_of_xdata(tmp_path):
    skip = [f"Süd ^ \\U+{index:04}" for index in range(150)]
    output = with_path(hall(tmp_path, "R12"), skip=skip, flows=tmp_path / "trips.csv")
    assert read(output).drawn_path.options == {"skip": skip, "flows": "trips.csv"}
    assert max(map(len, records(output, "POLYLINE")[-1].every(1000))) <= 255
    with pytest.raises(InputError, match="too long"):
        with_path(hall(tmp_path), skip=skip * 3)


def test_no_folder_of_the_author_is_stored(tmp_path):
    folders = {"pdf_logo": "/home/ada/logo.png", "pdf_fonts": (r"C:\Users\ada\a.ttf",)}
    output = with_path(hall(tmp_path), plugin_options=folders, threads=1)
    assert read(output).drawn_path.options == {"pdf-logo": "logo.png", "pdf-fonts": ["a.ttf"]}


def test_a_drawing_without_dxf_bytes_gets_the_path_alone(tmp_path):
    plan = dataclasses.replace(plan_of(None), drawing=Drawing())
    document = ezdxf.readfile(written(DxfWriter().write(plan), tmp_path))
    (path,) = document.modelspace()
    assert (tuple(path.vertices()), document.units) == (PATH, 6)
    assert not document.audit().has_errors


def test_plain_polygons_are_drawn_with_their_path(tmp_path):
    drawing = read(written(DxfWriter().write(plan_of(None)), tmp_path))
    assert [polygon(curve).area for curve in drawing.curves] == [50]
    assert (drawing.labels[0].text, drawing.drawn_path.polylines) == ("Hall", (PATH,))


def test_a_new_drawing_has_each_name_inside_its_department(tmp_path):
    drawing = read(written(drawing_of_polygons(PAPER_EXAMPLE, None), tmp_path))
    assert drawing.units is None
    for curve, label in zip(drawing.curves, drawing.labels, strict=True):
        assert polygon(curve).area == approx(PAPER_EXAMPLE[label.text].area)
        assert polygon(curve).contains(shapely.Point(label.position))


def test_a_new_drawing_is_the_same_in_every_process():
    script = (
        "import sys; from spdp_cad.dxf.blank import blank_drawing\n"
        "sys.stdout.buffer.write(blank_drawing('m', (0, 0, 1, 1)))"
    )
    first, second = (
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | changes)
        for changes in ({"PYTHONHASHSEED": "1"}, {"PYTHONHASHSEED": "2", "TZ": "UTC-9"})
    )
    assert first == second


def test_the_names_of_crowded_stations_do_not_overlap(tmp_path):
    stations = [Station(f"Store {index}", (4 + index // 2 / 5, 5.0)) for index in range(8)]
    output = with_path(hall(tmp_path), stations=stations)
    markers = on_layer(output, "AGV-STATIONS")
    assert [each.dxftype() for each in markers] == ["CIRCLE"] * 4 + ["TEXT"] * 8
    boxes = [
        shapely.MultiPoint(list(bbox.extents([text]).rect_vertices())).envelope
        for text in markers[4:]
    ]
    assert shapely.union_all(boxes).area == approx(shapely.area(boxes).sum())


def test_taking_out_the_old_path_does_not_join_strays_to_an_unterminated_polyline(tmp_path):
    unterminated = "0|POLYLINE|8|WALL|66|1|0|VERTEX|10|0|20|0|0|VERTEX|10|5|20|0"
    old_path = "0|LINE|8|AGV-GUIDE-PATH|10|0|20|0|11|1|21|1|1001|SPDP_CAD|1070|1|1000|path"
    source = written(bare(f"{unterminated}|{old_path}|0|VERTEX|10|99|20|99|0|SEQEND"), tmp_path)
    assert [curve.points for curve in read(with_path(source)).curves] == [((0, 0), (5, 0))]

"""What cannot be read is refused with its cause, and never with a traceback."""

import math
import random
from itertools import pairwise

import pytest

from spdp_cad.dxf import limits, tags
from spdp_cad.dxf.writer import DxfWriter
from spdp_cad.errors import InputError
from spdp_cad.model import Station
from tests.dxf.drawings import PATH, R, bare, codes, hall, new, plan_of, read, saved, written
from tests.dxf.test_entities import curved_entities
from tests.support import SHARED, needs_shared

LINE = "0|LINE|5|A1|8|WALL|10|0|20|0|11|1|21|1"


def refusal(source):
    with pytest.raises(InputError) as caught:
        read(source)
    return caught.value.finding


@pytest.mark.parametrize(
    ("content", "code", "hint"),
    [
        (b"", "empty-file", "empty"),
        (b"name;area\n", "not-dxf", "save it as DXF"),
        (b"0\n1\n0\n2\n", "not-dxf", "save it as DXF"),
        (b"AC1032\x00\x00", "not-dxf", "DWG"),
        (b"%PDF-1.7", "not-dxf", "PDF"),
        ("0\nSECTION\n".encode("utf-16"), "not-dxf", "UTF-16"),
        (bare(f"{LINE}|stray line|8|0"), "damaged-file", "line 19"),
    ],
)
def test_a_file_that_is_no_drawing(tmp_path, content, code, hint):
    finding = refusal(written(content, tmp_path))
    assert finding.code == code
    assert hint in finding.message
    assert "plant.dxf" in finding.message


def test_a_missing_file_and_a_folder(tmp_path):
    assert refusal(tmp_path / "absent.dxf").code == "missing-file"
    assert refusal(tmp_path).code == "unreadable-file"


@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_a_file_cut_anywhere_is_truncated(tmp_path, fmt):
    content = hall(tmp_path, fmt=fmt).read_bytes()
    for length in [*range(30, len(content), 1499), len(content) - 2]:
        assert refusal(written(content[:length], tmp_path)).code == "truncated-file"


@pytest.mark.parametrize(
    "spell",
    [
        lambda content: content.replace(b"\n", b"\r\n"),
        lambda content: content.replace(b"\n", b"\r"),
        lambda content: content.replace(b"\n", b"\r\r\n"),
        lambda content: b"\xef\xbb\xbf" + content,
        lambda content: b"\n999\ncomment\n" + content.replace(b"\n8\n", b"\n999\nEOF\n8\n"),
        lambda content: content.rstrip() + b"\x1a",
        lambda content: content + b"anything\nat all\n",
    ],
)
def test_harmless_oddities_are_read_and_written(tmp_path, spell):
    drawing = read(written(spell(bare(LINE)), tmp_path))
    assert [(curve.points, curve.layer) for curve in drawing.curves] == [(((0, 0), (1, 1)), "WALL")]
    again = read(written(DxfWriter().write(plan_of(drawing)), tmp_path))
    assert (again.curves, again.drawn_path.polylines) == (drawing.curves, (PATH,))


@pytest.mark.parametrize(
    ("content", "slip"),
    [
        (bare(LINE.replace("11|1", "11|1,0").replace("21|1", "21|0,1e1")), "decimal commas"),
        (bare(LINE).removesuffix(b"0\nEOF\n"), "no end-of-file mark"),
        (bare(f"0|TEXT|10|0|20|0|1|Hall||40|1|{LINE}"), "empty lines"),
        (bare(f"0|TEXT|10|0|20|0|1|Main|hall|40|1|{LINE}"), "line breaks"),
    ],
)
@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
def test_slips_are_mended_in_the_output_too(tmp_path, content, slip, newline):
    findings = []
    drawing = read(written(content.replace(b"\n", newline), tmp_path), findings)
    assert (drawing.curves[0].points, codes(findings)) == (((0, 0), (1, 1)), ["file-mended"])
    assert slip in findings[0].message
    again = read(written(DxfWriter().write(plan_of(drawing)), tmp_path), findings)
    assert (again.curves, again.labels, len(findings)) == (drawing.curves, drawing.labels, 1)


@pytest.mark.parametrize(
    "content",
    [
        bare(LINE.replace("LINE", "line")),
        bare(LINE.replace("LINE", "3DLINE")),
        bare(LINE).replace(b"ENTITIES", b"ENTITIES "),
        bare(LINE).replace(b"0\nENDSEC\n", b""),
        bare("0|LINE|10|0|11|1|20|0|21|1|62|red"),
        bare("0|POLYLINE|0|VERTEX|10|0|20|0|0|VERTEX|10|1|20|1|0|TEXT"),
        bare("0|SPLINE|71|1|10|0|20|0|10|1|20|1"),
        bare("0|HATCH|91|1|92|2|93|2|10|0|20|0|10|1|20|1"),
        bare("0|LINE|100|AcDbEntity|100|AcDbLine|10|0|20|0|11|1|21|1", "9|$ACADVER|1|AC1009"),
        bare(f"0|LAYER|2|A|{LINE.replace('A1', 'no handle')}"),
        bare(LINE, "9|$INSUNITS|9|$EXTMIN|10|what"),
        b"0\nSECTION\n2\nBLOCKS\n0\nBLOCK\n2\nB\n0\nLINE\n10\n0\n20\n0\n11\n1\n21\n1\n0\nENDSEC\n"
        + bare("0|INSERT|2|B|66|1|10|0|20|0"),
    ],
    ids=range(12),
)
def test_what_ezdxf_would_refuse_or_pass_over_is_repaired(tmp_path, content):
    assert [c.points for c in read(written(content, tmp_path)).curves] == [((0, 0), (1, 1))]


@pytest.mark.parametrize("size", [7, 64, 1000])
def test_records_may_straddle_the_chunks_that_are_read(tmp_path, monkeypatch, size):
    content = hall(tmp_path).read_bytes()
    whole = list(tags.open_tags(content).records())
    monkeypatch.setattr(tags, "_CHUNK_BYTES", size)
    assert list(tags.open_tags(content).records()) == whole
    assert b"".join(content[record.start : record.end] for record in whole) == content


@pytest.mark.parametrize(
    "broken",
    [
        "0|CIRCLE|5|B2|8|DEPT|10|0|20|zero|40|1",
        "0|CIRCLE|5|B2|8|DEPT|10|0|20|1e300|40|1",
        "0|LWPOLYLINE|5|B2|8|DEPT|10|0|20|0|10|1",
        "0|SPLINE|5|B2|8|DEPT|71|3|10|0|20|0",
        "0|HATCH|5|B2|8|DEPT|91|1|92|1|93|1|72|9",
    ],
)
def test_one_broken_entity_is_a_finding(tmp_path, broken):
    findings = []
    assert len(read(written(bare(f"{broken}|{LINE}"), tmp_path), findings).curves) == 1
    assert [(f.code, f.layer, f.handle) for f in findings] == [("broken-entity", "DEPT", "B2")]


def test_many_broken_entities_are_one_finding(tmp_path):
    findings = []
    read(written(bare("|".join(["0|CIRCLE|10|0"] * 500)), tmp_path), findings)
    assert codes(findings) == ["broken-entity"]
    assert "500 entities" in findings[0].message


@pytest.mark.parametrize("number", ["nan", "-inf", "1e999", "-1.#IND", "-nan(ind)"])
def test_a_coordinate_that_is_no_number_is_refused(tmp_path, number):
    finding = refusal(written(bare(LINE.replace("11|1", f"11|{number}")), tmp_path))
    assert (finding.code, finding.layer, finding.handle) == ("not-finite", "WALL", "A1")


def nested(levels, copies=1):
    document, space = new()
    document.blocks.new("B0").add_lwpolyline(R)
    for level in range(1, levels):
        block = document.blocks.new(f"B{level}")
        for _ in range(copies):
            block.add_blockref(f"B{level - 1}", (0, 0))
    return document, space.add_blockref(f"B{levels - 1}", (0, 0))


def test_nesting_is_read_up_to_its_limit(tmp_path):
    assert len(read(saved(nested(limits.NESTING)[0], tmp_path)).curves) == 1
    for levels in (limits.NESTING + 1, 1200):
        assert refusal(saved(nested(levels)[0], tmp_path)).code == "blocks-too-deep"


def test_a_block_that_includes_itself_is_refused(tmp_path):
    document, _ = nested(3)
    document.blocks["B0"].add_blockref("B2", (1, 1))
    assert refusal(saved(document, tmp_path)).code == "block-cycle"


def test_what_would_expand_without_bounds_is_refused_unexpanded(tmp_path):
    assert refusal(saved(nested(30, copies=10)[0], tmp_path)).code == "drawing-too-large"
    document, insert = nested(1)
    insert.grid(size=(30_000, 30_000), spacing=(1, 1))
    assert refusal(saved(document, tmp_path)).code == "drawing-too-large"


def test_a_small_file_may_not_expand_to_millions(tmp_path):
    assert refusal(saved(nested(18, copies=2)[0], tmp_path)).code == "drawing-too-large"


def test_a_stack_of_copies_is_a_tangle(tmp_path):
    assert refusal(saved(nested(13, copies=2)[0], tmp_path)).code == "lines-tangled"


def test_a_tangle_is_left_out_unless_it_is_asked_for_or_all_there_is(tmp_path):
    (document, space), chance = new(), random.Random(1)
    scribble = [(chance.random(), chance.random()) for _ in range(5000)]
    space.add_lwpolyline(scribble, dxfattribs={"layer": "SCRIBBLE"})
    assert refusal(saved(document, tmp_path)).code == "lines-tangled"
    space.add_lwpolyline(R)
    source, findings = saved(document, tmp_path), []
    assert [curve.layer for curve in read(source, findings).curves] == ["0"]
    assert [(each.code, each.layer) for each in findings] == [("lines-tangled", "SCRIBBLE")]
    with pytest.raises(InputError, match="SCRIBBLE"):
        read(source, keep_out_layer="scr*")


def test_a_file_past_the_size_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    assert refusal(hall(tmp_path)).code == "drawing-too-large"


@needs_shared
def test_every_public_drawing_is_read_and_keeps_its_content(tmp_path):
    sources = sorted((SHARED / "drawings").glob("*/*.dxf"))
    assert sources
    for source in (each for each in sources if each.stat().st_size < 500_000):
        drawing = read(source)
        again = read(written(DxfWriter().write(plan_of(drawing)), tmp_path))
        assert (again.curves, again.labels) == (drawing.curves, drawing.labels), source.name
        assert again.drawn_path.polylines == (PATH,), source.name


def fuzz_sample(folder, version, fmt):
    """A drawing with something of every kind, a path included, and little else."""
    document, space = new(version)
    block = document.blocks.new("Room")
    block.add_polyline2d([(0, 0, 0.5), (4, 0, 0), (4, 4, 0)], format="xyb", close=True)
    space.add_blockref("Room", (1, 2)).grid((2, 2), (5, 5)).add_attrib("NAME", "Süd")
    if version != "R12":
        curved_entities(space)
        space.add_mtext(r"{\H2x;Hall}\P1")
        space.add_mline(R)
        paths = space.add_hatch().paths
        paths.add_polyline_path(R)
        paths.add_edge_path().add_ellipse((0, 0), (2, 1), 0.5)
    drawing = read(saved(document, folder, fmt=fmt))
    stations = [Station("Hall", PATH[0])]
    content = DxfWriter().write(plan_of(drawing, stations=stations, turn_radius=1))
    file = tags.open_tags(content)
    header, *records = file.records()
    noise = ("CLASS", "VISUALSTYLE", "LAYOUT", "MATERIAL", "DIMSTYLE", "MLEADERSTYLE", "DICTIONARY")
    pieces = [
        (code, content[start:end])
        for record in records[:-1]
        if record.kind not in noise
        for code, (start, end) in zip(record.codes, pairwise(file.tag_offsets(record)), strict=True)
    ]
    return file, content[: header.end], pieces


def mutated(sample, chance):
    """With tags changed, dropped or copied, and now and then a stray byte."""
    file, header, pieces = sample[0], sample[1], list(sample[2])
    words = [b"", b"0", b"-1", b"\xff", b"F" * 16, b"ENDSEC", b"SECTION", b"SEQEND", b"INSERT"]
    words += [b"POLYLINE", b"TABLE", b"ENDTAB", b"BLOCK", b"Room"]
    for _ in range(chance.randint(1, 6)):
        # Entities come late in a file, and deserve most of the attention.
        at, other = int(len(pieces) * chance.random() ** 0.4), chance.randrange(len(pieces))
        code, piece = pieces[at]
        match chance.randrange(8):
            case 0 | 1 | 2 | 3:
                value = chance.choice(words)
                if layout := tags._NUMBER_FORMATS.get(code):
                    reals = [0.0, -1.0, 1e308, 1e14, 1e-320, math.nan]
                    value = chance.choice(reals if layout.format == "<d" else [0, 1, 2, 16, 255])
                pieces[at] = code, file.encode([(code, value)])
            case 4 | 5:
                del pieces[at : at + chance.randint(1, 9)]
            case 6:
                pieces[at:at] = pieces[other : other + chance.randint(1, 9)]
            case _:
                cut = chance.randrange(len(piece))
                pieces[at] = code, piece[:cut] + chance.randbytes(1) + piece[cut + 1 :]
    return header + b"".join(piece for _, piece in pieces) + file.encode([(0, b"EOF")])


@pytest.mark.parametrize(
    ("version", "fmt"), [("R12", "asc"), ("R2010", "asc"), ("R12", "bin"), ("R2000", "bin")]
)
def test_mutated_files_are_refused_or_take_a_path(tmp_path, version, fmt, rounds=20):
    sample, survivors = fuzz_sample(tmp_path, version, fmt), 0
    for seed in range(rounds):
        try:
            drawing = read(written(mutated(sample, random.Random(seed)), tmp_path))
        except InputError:
            continue
        again = read(written(DxfWriter().write(plan_of(drawing)), tmp_path))
        assert (again.curves, again.labels) == (drawing.curves, drawing.labels), seed
        assert PATH in again.drawn_path.polylines, seed
        survivors += 1
    assert survivors >= rounds / 2

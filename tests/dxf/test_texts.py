"""Names read as CAD shows them, and lie where it shows them."""

import pytest
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Vec2
from ezdxf.render import mleader
from pytest import approx

from spdp_cad.dxf.encoding import Encoding
from spdp_cad.dxf.formatting import literal_text, plain_mtext, plain_text
from tests.dxf.drawings import bare, new, read, saved, written


def named(value, version, code_page):
    text = value.decode("latin-1")
    header = f"9|$ACADVER|1|{version}|9|$DWGCODEPAGE|3|{code_page}"
    return bare(f"0|TEXT|8|{text}|10|0|20|0|40|1|1|{text}", header)


@pytest.mark.parametrize(
    ("value", "version", "code_page", "name"),
    [
        (rb"B\U+00FCro", "AC1015", "ANSI_1252", "Büro"),
        (rb"\M+5D7DF\M+5CFDF", "AC1027", "ANSI_1252", "走线"),
        (rb"\U+D83C\U+DFED \U+D83C", "AC1015", "ANSI_1252", "🏭 \ufffd"),
        ("车间".encode("gbk"), "AC1015", "ANSI_936", "车间"),
        ("图".encode("gbk"), "AC1015", "ANSI_936", "图"),
        ("表示".encode("cp932"), "AC1012", "dos932", "表示"),
        ("Цех".encode("cp1251"), "AC1018", "ansi_1251", "Цех"),
        ("Büro".encode("cp850"), "AC1009", "DOS850", "Büro"),
        ("Цех".encode(), "AC1015", "ANSI_1251", "Цех"),
        ("车间".encode(), "AC1015", "ANSI_936", "车间"),
        ("Цех".encode("cp1251"), "AC1024", "ANSI_1251", "Цех"),
        ("Büro".encode("cp1252"), "AC1015", "nonsense", "Büro"),
        ("조립실".encode("cp949"), "AC1015", "KCS5601", "조립실"),
        ("Цех".encode("cp1251"), "AC1015", "windows-1251", "Цех"),
        ("Кладовая".encode("cp1251"), "AC1009", "", "Кладовая"),
        ("Кладовая".encode("cp1251"), "AC1015", "ANSI_1252", "Кладовая"),
        ("Größe".encode("cp1252"), "AC1009", "", "Größe"),
        (b"Hall\x00", "AC1015", "ANSI_1252", "Hall"),
        (b"a\x81\x1b[0m", "AC1015", "ANSI_1252", "a\ufffd\ufffd[0m"),
    ],
)
def test_code_pages_and_escapes(tmp_path, value, version, code_page, name):
    (label,) = read(written(named(value, version, code_page), tmp_path)).labels
    assert (label.text, label.layer) == (name, name)


@pytest.mark.parametrize(
    ("coded", "shown"),
    [
        (r"{\fArial|b1|i0;\H1.5x;\C1;Press}\~shop\P\pxqc;\L120\l m\S2^ ;", "Press shop\n120 m2"),
        (r"\A1;1\S1/2; \{a\} C:\\Plant", r"1 1/2 {a} C:\Plant"),
        (r"B\U+00FCro\P\P %%c5^Jb", "Büro\nØ5\nb"),
        (r"\U+007Bx\U+005CP", r"{x\P"),
    ],
)
def test_mtext_loses_its_formatting(coded, shown):
    assert plain_mtext(coded) == shown


def test_text_loses_its_control_codes():
    assert plain_text("%%uPaint%%u 20%%d 5%%% {a}") == "Paint 20° 5% {a}"


@pytest.mark.parametrize("codec", ["ascii", "cp1252", "cp932", "utf-8"])
@pytest.mark.parametrize(
    "name", ["R&D Süd", "100%%c", "5% %%%", r"a\U+0041\P", "x^J^", "¥表 🏭", "<script>", "=1+1"]
)
def test_a_name_survives_being_written_and_read(codec, name):
    encoding = Encoding((codec,), codec)
    assert plain_text(encoding.characters(encoding.encode(literal_text(name)))) == name


@pytest.mark.parametrize(
    ("align", "side"),
    [("LEFT", (1, 1)), ("MIDDLE", (0, 0)), ("TOP_RIGHT", (-1, -1)), ("BOTTOM_CENTER", (0, 1))],
)
def test_a_label_lies_in_the_middle_of_its_text(tmp_path, align, side):
    document, space = new()
    space.add_text("Hall", height=2).set_placement((10, 20), align=TextEntityAlignment[align])
    (label,) = read(saved(document, tmp_path)).labels
    assert label.anchor == (10, 20)
    assert label.position == approx((10 + 3 * side[0], 20 + side[1]))


def test_mtext_follows_its_attachment_rotation_and_block(tmp_path):
    document, space = new()
    text = document.blocks.new("Tag").add_mtext("x" * 300, dxfattribs={"char_height": 1})
    text.set_location((1, 0), rotation=90, attachment_point=5)
    space.add_blockref("Tag", (10, 0), dxfattribs={"xscale": 2, "yscale": 2, "layer": "NAMES"})
    (label,) = read(saved(document, tmp_path)).labels
    assert (label.text, label.position, label.layer) == ("x" * 300, (12, 0), "NAMES")
    assert (label.height, label.rotation) == approx((2, 90))


def test_attributes_are_labels_and_their_templates_are_not(tmp_path):
    document, space = new()
    block = document.blocks.new("Tag")
    block.add_attdef("NAME", text="default")
    block.add_attdef("SITE", text="North", dxfattribs={"flags": 2})
    insert = space.add_blockref("Tag", (0, 0))
    insert.add_attrib("NAME", "Paint")
    insert.add_attrib("COST", "4711").is_invisible = True
    drawing = read(saved(document, tmp_path))
    assert {label.tag: label.text for label in drawing.labels} == {"SITE": "North", "NAME": "Paint"}
    assert [label.text for label in drawing.hidden_labels] == ["4711"]


def test_a_multileader_stands_at_its_arrow(tmp_path):
    document, space = new()
    builder = space.add_multileader_mtext()
    builder.set_content("Boiler room")
    builder.add_leader_line(mleader.ConnectionSide.left, [Vec2(3, 4)])
    builder.build(insert=Vec2(50, 50))
    (label,) = read(saved(document, tmp_path)).labels
    assert (label.text, label.anchor, label.position) == ("Boiler room", (3, 4), (3, 4))


@pytest.mark.parametrize(
    ("codec", "names"),
    [
        ("cp932", "倉庫 溶接 塗装 組立 プレス 出荷"),
        ("cp1250", "Tłocznia Montaż Wysyłka"),
        ("cp850", "Büro Prüfung Entrepôt"),
        ("cp1252", "Büro 5m³/h 12m³ ¿Qué? £20 Nº3 l\u2019entrée"),
    ],
)
def test_short_names_under_the_western_code_page(tmp_path, codec, names):
    texts = "|".join(
        f"0|TEXT|10|0|20|{9 * y}|40|1|1|{name}" for y, name in enumerate(names.split())
    )
    header = "9|$ACADVER|1|AC1015|9|$DWGCODEPAGE|3|ANSI_1252"
    content = bare("@", header).replace(b"@", texts.replace("|", "\n").encode(codec))
    assert [label.text for label in read(written(content, tmp_path)).labels] == names.split()

import dataclasses
import io
import itertools
import math
import random
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
import shapely
from lxml import etree
from matplotlib import font_manager, image
from matplotlib.colors import to_rgb
from shapely import LineString, Point, Polygon, affinity, box

import spdp_cad
from spdp_cad.errors import Finding
from spdp_cad.export import palette
from spdp_cad.export.comparison import comparison_picture
from spdp_cad.export.graphics import LineMark, Page, TextMark, page_bytes
from spdp_cad.export.graphics.fonts import families_for
from spdp_cad.export.graphics.labels import fitted_label
from spdp_cad.export.graphics.lettering import outline, text_width
from spdp_cad.export.graphics.marks import LINE_HEIGHT
from spdp_cad.export.picture import PdfWriter, PngWriter, SvgWriter, plan_page
from spdp_cad.export.scene import Detail, Overlay, PageFrame, plan_bounds, plan_layers
from spdp_cad.export.scene.backdrop import backdrop
from spdp_cad.export.scene.station_names import station_names
from spdp_cad.model import Curve, Drawing, DrawnPath, Label, Lane, Plan, Stretch
from spdp_cad.settings import Settings
from tests.export.plans import WITH_LAYOUT, grid, plan_along, result, unsolved

SVG = "{http://www.w3.org/2000/svg}"
UNSCALED = PageFrame(left=0, top=100, scale=1, width=100, height=100)


def texts_in(svg):
    return [" ".join(text.itertext()) for text in etree.fromstring(svg).iter(f"{SVG}text")]


def pixels_of(png):
    return image.imread(io.BytesIO(png))[..., :3]


def floor_of(plan):
    return np.concatenate(next(m for m in plan_page(plan).marks if isinstance(m, LineMark)).lines)


def marks_on(plan, name):
    layers = plan_layers(plan, UNSCALED, Detail(0.1, 1000, 6), 14)
    return [mark for layer in layers if layer.name == name for mark in layer.marks]


@pytest.mark.parametrize("kind", WITH_LAYOUT)
def test_every_kind_is_plain_svg_that_is_the_same_each_time(kind):
    svg = SvgWriter().write(result(kind))
    tags = {element.tag.removeprefix(SVG) for element in etree.fromstring(svg).iter()}
    assert tags == {"svg", "title", "rect", "g", "path", "text", "tspan"}
    assert svg == SvgWriter().write(result(kind))
    assert len(texts_in(svg)) > len(result(kind).departments)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("optimal", {"Shortest guide path: 25 m", "Guide path", "Station", "2 m"}),
        ("feasible", {"Guide path: 25 m"}),
        ("loop", {"Shortest guide loop: 60 m"}),
        ("point", {"Shortest guide path: 0 m", "Guide path (one point)"}),
        ("partial", {"Not served"}),
        ("nested", {"Needs no service", "Office"}),
        ("factory", {"Press shop", "Original drawing", "Aisle", "10 m"}),
        ("zones", {"Transfer station"}),
        ("awkward", {"=1+1", "R&D Süd", "冲压车间"}),
        ("inspected", {"20 departments found", "Dropped: a legend"}),
        ("infeasible", {"No guide path exists", "Cause of the trouble"}),
        ("stopped", {"No guide path found yet"}),
    ],
)
def test_heading_names_legend_and_scale_bar(kind, expected):
    assert expected <= set(texts_in(SvgWriter().write(result(kind))))


def test_the_scale_bar_is_true():
    marks = plan_page(result("optimal")).marks
    label = next(at for at, mark in enumerate(marks) if mark.lines == ("2 m",))
    bar, floor = np.concatenate(marks[label - 1].lines), floor_of(result("optimal"))
    assert np.ptp(bar[:, 0]) / np.ptp(floor[:, 0]) == pytest.approx(2 / 20)


def test_survey_coordinates_give_the_same_floor():
    assert floor_of(result("surveyed")) == pytest.approx(floor_of(result("optimal")), abs=1e-3)


@pytest.mark.parametrize(
    ("kind", "colors"),
    [("point", [palette.VERMILION]), ("zones", [palette.VERMILION, palette.BLUE])],
)
def test_the_png_shows_the_path_in_the_colour_of_its_zone(kind, colors):
    pixels = pixels_of(PngWriter().write(result(kind)))
    plan_itself = pixels[200:-160]
    for color in colors:
        assert (np.abs(plan_itself - to_rgb(color)).max(axis=2) < 0.01).sum() > 300


@pytest.mark.filterwarnings("error")
def test_a_pdf_takes_any_name_and_ignores_the_users_matplotlib_settings():
    pdf = PdfWriter().write(result("awkward"))
    assert pdf.startswith(b"%PDF")
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight"}):
        assert PdfWriter().write(result("awkward")) == pdf


def test_an_svg_needs_no_matplotlib():
    code = (
        "import sys; from spdp_cad.export.picture import SvgWriter, Plan;"
        "from spdp_cad.model import Department, Layout; from spdp_cad.settings import Settings;"
        "from shapely import box; layout = Layout((Department('A', box(0, 0, 1, 1)),));"
        "SvgWriter().write(Plan(settings=Settings(), layout=layout));"
        "print('matplotlib' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_a_name_stays_inside_a_room_of_any_shape():
    rng = random.Random(8)
    names = ["7", "Goods-in inspection", "Raw material store north", "冲压车间东区", "W" * 200]
    for _ in range(200):
        width, height = rng.uniform(8, 300), rng.uniform(8, 300)
        x, y = rng.uniform(0.1, 0.7) * width, rng.uniform(0.1, 0.7) * height
        bite = rng.choice([Polygon(), box(x, y, 999, 999), box(x, y, 0.9 * width, 0.9 * height)])
        room = affinity.rotate(box(0, 0, width, height) - bite, rng.choice([0, 0, 30, 75]))
        label = fitted_label(rng.choice(names), room, 14, palette.INK)
        across = label.size * max(map(text_width, label.lines)) / 2
        down = label.size * LINE_HEIGHT * len(label.lines) / 2
        extent = affinity.rotate(box(-across, -down, across, down), label.angle)
        assert room.contains(affinity.translate(extent, *label.position))
        assert label.size > 0


def test_a_name_is_broken_or_turned_only_where_that_helps():
    def label(width, height):
        text = fitted_label("Final assembly", box(0, 0, width, height), 14, palette.INK)
        return text.lines, text.angle, text.size

    assert label(200, 200) == (("Final assembly",), 0, 14)
    assert label(76, 76) == (("Final", "assembly"), 0, 14)
    assert label(25, 200) == (("Final assembly",), -90, 14)


@pytest.mark.parametrize(
    "name", ["Press shop", "ЩИТОВАЯ", "冲压车间", "ورشة اللحام", "$a$ and $b$"]
)
def test_printed_text_is_no_wider_than_was_allowed_for(name):
    page = Page(400, 60, [TextMark((name,), (200, 30), 20, "#000000", "middle")], "")
    inked = np.flatnonzero((pixels_of(page_bytes(page, "png")) < 0.5).any(axis=(0, 2))) / 2
    allowed = 20 * text_width(name) / 2
    assert 200 - allowed - 1 <= inked[0] < 200 - allowed / 3 < inked[-1] <= 200 + allowed + 1


def test_a_script_gets_the_installed_font_that_has_it():
    if not any("CJK" in file for file in font_manager.findSystemFonts()):
        pytest.skip("no CJK font is installed")
    latin, other = families_for("Halle 冲压")
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[other])))
    assert families_for("Halle") == [latin] and font.get_char_index(ord("冲"))


def test_only_the_departments_that_an_error_names_are_marked():
    findings = (
        Finding("a", "", "error", departments=("Room 1-0", "Gone")),
        Finding("b", "", "warning", location=(5, 5), departments=("Room 0-0",)),
    )
    marked, *pins = marks_on(
        unsolved(grid(3, 1), status="infeasible", findings=findings), "Findings"
    )
    assert [Polygon(ring).bounds for ring in marked.lines] == [(10, 90, 20, 100)]
    assert pins[0].lines[0][0] == (5, 95)


def test_a_drawn_path_that_failed_its_check_is_shown():
    drawing = Drawing(drawn_path=DrawnPath("AGV", (((0, 0), (7, 3)),)))
    (path,) = marks_on(unsolved(grid(2, 1), status="error", drawing=drawing), "Guide path")
    assert path.lines == [[(0, 100), (7, 97)]]


def test_graph_nodes_are_told_apart_by_degree():
    corners, junctions, crossings = marks_on(result("point"), "Graph nodes")[::2]
    assert [len(mark.lines) for mark in (corners, junctions, crossings)] == [4, 4, 1]


def test_traffic_widens_in_proportion_to_trips():
    traffic = tuple(Stretch(((x, 0), (x + 9, 0)), trips) for x, trips in enumerate((0, 5, 10, 15)))
    plan = dataclasses.replace(plan_along([[(0, 0), (40, 0)]]), traffic=traffic)
    low, middle, high = (mark.style.width for mark in marks_on(plan, "Traffic"))
    assert high - middle == pytest.approx(middle - low) and high > middle


def test_a_rounded_corner_is_drawn_as_its_arc():
    rounded = ((0, 0, 0), (6, 0, math.tan(math.pi / 8)), (10, 4, 0), (10, 10, 0))
    plan = dataclasses.replace(plan_along([[(0, 0), (10, 0), (10, 10)]]), lane=Lane((rounded,)))
    arc = marks_on(plan, "Guide path")[0].lines[0][1:-1]
    assert len(arc) > 10
    assert [Point(6, 96).distance(Point(point)) for point in arc] == pytest.approx([4] * len(arc))


def test_traffic_follows_the_rounded_corner():
    corner = ((0, 0), (10, 0), (10, 10))
    rounded = ((0, 0, 0), (6, 0, math.tan(math.pi / 8)), (10, 4, 0), (10, 10, 0))
    plan = plan_along([corner])
    plan = dataclasses.replace(plan, lane=Lane((rounded,)), traffic=(Stretch(corner, 3),))
    band, path = (LineString(marks_on(plan, n)[0].lines[0]) for n in ("Traffic", "Guide path"))
    assert band.hausdorff_distance(path) < 0.3


def test_a_big_drawing_is_clipped_to_the_frame_and_loses_its_smallest_curves():
    walls = [Curve(((-1e9, 50), (1e9, 50))), Curve(((500, 0), (600, 0))), Curve(((1, 1),))]
    bolts = [Curve(((x, y), (x + 0.5, y))) for x in range(99) for y in range(1, 40)]
    (shape,) = backdrop(Drawing(curves=(*bolts, *walls)), UNSCALED, Detail(0.1, 200, 6)).marks
    assert len(shape.lines) == 100 and shape.lines[0] == [(0, 50), (100, 50)]


def test_a_stray_entity_does_not_shrink_a_drawing_without_departments():
    curves = [Curve(((x, 0), (x, 30))) for x in range(51)] + [Curve(((9e8, 9e8), (9e8, 8e8)))]
    plan = Plan(settings=Settings(), drawing=Drawing(curves=tuple(curves)))
    assert plan_bounds(plan) == (0, 0, 50, 30)


def test_the_comparison_shows_each_shape_and_the_trade_off():
    base = result("optimal")
    shapes = {"path": base, "loop": result("loop"), "tree": result("stopped")}
    trade_off = [
        dataclasses.replace(plan, travel=travel, settings=base.settings.replace(travel_weight=w))
        for plan, travel, w in ((base, 900, 0), (base, 900, 0.01), (result("loop"), 400, 0.5))
    ]
    texts = set(texts_in(comparison_picture(shapes, trade_off, "svg")))
    assert {"Path: 25 m", "Loop: 60 m", "Tree: none", "W = 0 to 0.01", "W = 0.5"} <= texts
    assert "Length (m)" in texts_in(comparison_picture(shapes, trade_off[:1], "svg"))
    assert "Length (m)" not in texts_in(comparison_picture(shapes, (), "svg"))
    assert comparison_picture(shapes, trade_off, "pdf").startswith(b"%PDF")


def test_the_drawings_own_texts_are_shown_unless_they_would_clutter():
    labels = (
        Label("Gate <3>\x07", (80, 20), 4.4, rotation=90),
        Label("Store\n12 m²", (25, 85), 4.4),
        Label("under", (50, 50), 4.4),
        Label("tiny", (20, 20), 1),
        Label("off the page", (99, 70), 4.4),
        Label("nowhere", (math.nan, 5), 4.4),
        Label(" ", (20, 20), 4.4),
    )
    plan = unsolved({"Store (2)": box(0, 0, 100, 100)}, drawing=Drawing(labels=labels))
    (text,) = marks_on(plan, "Original drawing")
    assert (text.lines, text.position, text.angle) == (("Gate <3>\ufffd",), (80, 80), -90)


def test_a_picture_states_the_warnings_that_it_cannot_mark():
    doubts = [Finding("doubt", f"Doubt {n}.", "warning") for n in range(6)]
    marked = Finding("spot", "Marked.", "warning", (5, 5))
    plan = dataclasses.replace(result("optimal"), findings=(marked, *doubts))
    assert texts_in(SvgWriter().write(plan))[2:7] == [
        *(f"Warning: Doubt {n}." for n in range(4)),
        "And 2 more, which the report (.html) lists.",
    ]


def test_a_name_is_broken_at_a_space_rather_than_within_a_word():
    label = fitted_label("EQ-201: 自动钻铆机", box(0, 0, 90, 45), 14, palette.INK)
    assert label.lines == ("EQ-201:", "自动钻铆机")


def test_a_missing_font_is_named(monkeypatch, tmp_path):
    from spdp_cad.export.graphics import fonts
    from spdp_cad.export.picture import PngWriter

    monkeypatch.setattr(
        fonts, "_family_with", lambda each: "DejaVu Sans" if each < "\u2e80" else None
    )
    rooms = [shapely.box(0, 0, 9, 9), shapely.box(9, 0, 18, 9)]
    plan = spdp_cad.inspect(dict(zip(("冲压", "Süd"), rooms, strict=True)))
    with pytest.warns(UserWarning, match="2 characters.*Noto Sans CJK.*font-missing"):
        plan.write(tmp_path / "plan.pdf")
    assert PngWriter().remarks(spdp_cad.inspect(rooms)) == []


def test_stations_on_the_floor_are_named_clear_of_the_lanes_and_of_each_other():
    stations = [("Saw", (40, 50)), ("Paint shop", (52, 50)), ("Dock", (90, 50))]
    plan = plan_along([[(10, 50), (90, 50)]], stations)
    assert not station_names(plan, UNSCALED, Overlay("Names")).marks
    plan = dataclasses.replace(plan, settings=Settings(lanes="floor"))
    names = station_names(plan, UNSCALED, Overlay("Names")).marks
    assert [name.lines for name in names] == [("Saw",), ("Paint shop",), ("Dock",)]
    shapes = [*map(outline, names), LineString([(10, 50), (90, 50)])]
    assert not any(one.intersects(other) for one, other in itertools.combinations(shapes, 2))
    assert box(0, 0, 100, 100).contains(shapely.union_all(shapes))

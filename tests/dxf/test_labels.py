"""Texts that were cut up are whole again, and those with a leader stand where it points."""

import itertools
import math

import pytest
from pytest import approx

from tests.dxf.drawings import R, new, read, saved

# Helvetica's widths, in thousandths of a size whose capitals are 718 high.
WIDTHS = dict.fromkeys("adeghnopu0123456789", 556) | {"i": 222, "l": 222, "r": 333, "s": 500}
WIDTHS |= {" ": 278, "t": 278, "m": 833, "P": 667, "T": 611, "W": 944, "M": 833}
FONTS = {"sans": lambda letter: WIDTHS[letter] / 718, "typewriter": lambda letter: 1.05}


def texts(document, folder):
    return [label.text for label in read(saved(document, folder)).labels]


@pytest.mark.parametrize("font", FONTS)
@pytest.mark.parametrize("cut", ["words", "letters"])
def test_pieces_are_joined(tmp_path, font, cut):
    document, space = new()
    names = ["Press shop", "Tool room", "Milling", "Welding 12", "Paint line"]
    turn = math.radians(30)
    for row, name in enumerate(names):
        starts = itertools.accumulate(map(FONTS[font], name), initial=0)
        for index, (letter, start) in enumerate(zip(name, starts, strict=False)):
            if letter != " " and (cut == "letters" or index == 0 or name[index - 1] == " "):
                piece = letter if cut == "letters" else name[index:].split()[0]
                at = 2 * start * math.cos(turn), 2 * start * math.sin(turn) + 9 * row
                space.add_text(piece, height=2, rotation=30).set_placement(at)
    assert texts(document, tmp_path) == names


@pytest.mark.parametrize(
    ("first", "second", "start", "wall"),
    [
        ("Saw", "Paint", 9, None),
        ("Saw", "Paint", 4, 3.5),
        ("A1", "A2", 3, None),
        ("WC", "WC", 3, None),
    ],
)
def test_names_side_by_side_stay_apart(tmp_path, first, second, start, wall):
    document, space = new()
    space.add_text(first, height=1)
    space.add_text(second, height=1).set_placement((start, 0))
    if wall:
        space.add_line((wall, -5), (wall, 5))
    assert texts(document, tmp_path) == [first, second]


def test_a_loose_attribute_definition_shows_its_tag(tmp_path):
    document, space = new()
    space.add_attdef("PAINT", text="default")
    assert texts(document, tmp_path) == ["PAINT"]


@pytest.mark.parametrize("kind", ["leader", "lwpolyline"])
def test_a_text_stands_where_its_leader_points(tmp_path, kind):
    document, space = new()
    space.add_lwpolyline(R, close=True)
    names = {"layer": "NAMES"}
    space.add_text("Store", height=0.5, dxfattribs=names).set_placement((15.2, 8))
    space.add_text("Yard", height=0.5, dxfattribs=names).set_placement((15.2, 2))
    getattr(space, f"add_{kind}")([(4, 3), (14, 8), (15, 8)], dxfattribs=names)
    drawing = read(saved(document, tmp_path))
    assert [label.anchor for label in drawing.labels] == [(4, 3), (15.2, 2)]
    assert (drawing.labels[0].position, len(drawing.curves)) == (approx((4, 3)), 1)


def test_an_underline_is_no_leader(tmp_path):
    document, space = new()
    space.add_text("Store", height=1, dxfattribs={"layer": "NAMES"})
    space.add_line((0, -0.2), (4, -0.2), dxfattribs={"layer": "NAMES"})
    drawing = read(saved(document, tmp_path))
    assert (drawing.labels[0].anchor, len(drawing.curves)) == ((0, 0), 1)


def test_a_dimension_gives_its_measure_and_no_lines_or_labels(tmp_path):
    document, space = new()
    space.add_linear_dim((0, 9), R[0], R[2], text="10 m").render()
    drawing = read(saved(document, tmp_path))
    assert [(each.measured, each.text) for each in drawing.dimensions] == [(10, "10 m")]
    assert drawing.curves == drawing.labels == ()

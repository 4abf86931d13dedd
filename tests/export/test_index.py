import itertools

import pytest
from lxml import etree, html
from playwright.sync_api import expect
from shapely import Point

from spdp_cad.export.index import IndexRow, index_page, thumbnail
from tests.export.plans import AWKWARD_NAMES, WITH_LAYOUT, grid, result, unsolved


def page_of(rows):
    return "".join(index_page(rows)).encode()


def names(page):
    return page.locator("#rows td:nth-child(2) > :first-child").all_text_contents()


@pytest.mark.parametrize("kind", WITH_LAYOUT)
def test_a_thumbnail_has_the_floor_and_each_zones_line(kind):
    svg = thumbnail(result(kind))
    assert len(etree.fromstring(svg)) == 1 + len(result(kind).routes)
    assert len(svg) < 2500


def test_a_thumbnail_stays_small_however_large_the_layout():
    assert len(thumbnail(unsolved(grid(40, 25)))) < 1000
    assert len(thumbnail(unsolved({"Silo": Point(0, 0).buffer(9, quad_segs=2000)}))) < 1000
    assert thumbnail(result("missing file")) == ""


def test_the_page_is_made_as_the_rows_arrive():
    endless = (IndexRow(f"hall {number}", "optimal") for number in itertools.count())
    assert any("hall 50" in piece for piece in index_page(endless))


def test_links_stay_relative_whatever_the_files_are_called():
    outputs = ("javascript:x.html", "süd/hall #2?.path.dxf", "a.lif.json")
    links = html.fromstring(page_of([IndexRow("a", "optimal", outputs=outputs)])).find_class(
        "files"
    )
    assert [(link.text, link.get("href")) for link in links[0]] == [
        ("html", "javascript%3Ax.html"),
        ("dxf", "s%C3%BCd/hall%20%232%3F.path.dxf"),
        ("lif.json", "a.lif.json"),
    ]


def test_sorting_and_filtering(visit):
    picture = thumbnail(result("optimal"))
    rows = [
        IndexRow("hall 10", "optimal", 4, 9000.0, "mm", 0.0, 0.1, thumbnail=picture),
        IndexRow("broken", "error", message="The file is truncated."),
        IndexRow("hall 9", "feasible", 300, 100.0, "m", 0.02, 60.0),
        IndexRow("annex", "optimal", 20, 25.0, "m", 0.0, 0.2),
    ]
    page = visit(page_of(rows))
    expect(page.locator("#rows img")).not_to_have_js_property("naturalWidth", 0)
    page.get_by_role("button", name="Drawing").click()
    assert names(page) == ["annex", "broken", "hall 9", "hall 10"]
    page.get_by_role("button", name="Length").click()
    assert names(page) == ["hall 10", "annex", "hall 9", "broken"]
    page.keyboard.press("Enter")
    assert names(page) == ["hall 9", "annex", "hall 10", "broken"]
    page.get_by_role("button", name="optimal 2").click()
    assert names(page) == ["annex", "hall 10"]
    expect(page.locator("#count")).to_have_text("2 of 4 drawings")
    page.get_by_role("button", name="all 4").click()
    page.get_by_role("searchbox").fill("TRUNC")
    assert names(page) == ["broken"]


def test_a_large_batch_is_shown_a_page_at_a_time_and_sorted_as_a_whole(visit):
    page = visit(page_of(IndexRow(f"hall {n}", "optimal", n) for n in range(700)))
    for _ in range(2):
        page.get_by_role("button", name="Departments").click()
    assert (len(names(page)), names(page)[0]) == (200, "hall 699")
    page.get_by_role("button", name="Show more").click()
    assert len(names(page)) == 700


def test_nothing_in_a_row_can_run(visit):
    picture = "<svg xmlns='http://www.w3.org/2000/svg' onload='window.hacked=1'/>"
    page = visit(page_of(IndexRow(n, n, message=n, thumbnail=picture) for n in AWKWARD_NAMES))
    assert names(page)[:4] == list(AWKWARD_NAMES[:4])
    assert page.evaluate("window.hacked") is None

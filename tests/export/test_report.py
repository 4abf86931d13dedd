import dataclasses

import pytest
from lxml import html
from playwright.sync_api import expect
from shapely import LineString

from spdp_cad.errors import Finding
from spdp_cad.export.report import ReportWriter
from spdp_cad.model import Drawing, Label
from spdp_cad.text import printable
from tests.export.plans import AWKWARD_NAMES, EVERY_KIND, grid, result, unsolved

PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True, "is_mobile": True}


def report(kind):
    return ReportWriter().write(result(kind))


def view_box(page):
    return [float(number) for number in page.locator("#plan").get_attribute("viewBox").split()]


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def room(page, name):
    return page.locator(f'#rooms [data-name="{name}"]')


def settle(page):
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_every_kind_of_result_gets_a_report_with_all_its_findings(kind):
    page = html.fromstring(report(kind))
    assert len(page.xpath("//script")) == 1
    assert page.xpath("//@src | //@href") == ["data:,"]
    assert len(page.xpath("//*[@id='rooms']/*")) == len(result(kind).departments)
    for finding in result(kind).findings:
        assert printable(finding.message) in page.text_content()
    assert report(kind) == report(kind)


def test_the_report_gives_figures_and_options_but_not_the_senders_folders():
    page = html.fromstring(report("factory"))
    rows = {row[0].text_content(): row[-1].text_content() for row in page.xpath("//tbody/tr")}
    assert rows["--speed"] == "1.2 m/s" and rows["--flows"] == "factory.flows.csv"
    assert rows["Vehicles, at least"] == str(result("factory").fleet.vehicles)
    assert "sample_drawings" not in page.text_content()


def test_the_wheel_zooms_about_the_pointer_and_dragging_pans(visit):
    page = visit(report("optimal"))
    x, y = middle(room(page, "4"))
    before = room(page, "4").bounding_box()["width"]
    page.mouse.move(x, y)
    page.mouse.wheel(0, -300)
    expect(page.locator("#map")).to_have_class("zoomed")
    assert room(page, "4").bounding_box()["width"] > 1.5 * before
    assert middle(room(page, "4")) == pytest.approx((x, y), abs=2)
    page.mouse.down()
    page.mouse.move(x - 90, y - 40, steps=3)
    page.mouse.up()
    assert middle(room(page, "4")) == pytest.approx((x - 90, y - 40), abs=2)
    page.get_by_role("button", name="Fit the whole plan").click()
    assert middle(room(page, "4")) == pytest.approx((x, y), abs=1)


def test_the_scale_bar_stays_true_when_zoomed_and_on_paper(visit):
    page = visit(report("optimal"))

    def assert_true_scale():
        metres = float(page.locator("#scale").inner_text().removesuffix(" m"))
        bar, five_metres = (
            one.bounding_box()["width"] for one in (page.locator("#scale"), room(page, "4"))
        )
        assert bar / metres == pytest.approx(five_metres / 5, rel=0.01)

    assert_true_scale()
    for _ in range(3):
        page.get_by_role("button", name="Zoom in").click()
    assert_true_scale()
    zoomed = view_box(page)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    settle(page)
    assert view_box(page)[:2] == pytest.approx([0, 0], abs=1e-6)
    expect(page.locator("#zoom")).to_be_hidden()
    assert_true_scale()
    page.emulate_media(media="screen")
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    settle(page)
    assert view_box(page) == pytest.approx(zoomed)


def test_each_switch_shows_and_hides_its_layer(visit):
    page = visit(report("factory"))
    for name in ("Departments", "Graph nodes", "Guide path", "Stations", "Traffic"):
        switch, layer = page.get_by_label(name, exact=True), page.locator(f'[data-layer="{name}"]')
        assert switch.is_checked() == (name != "Graph nodes")
        switch.uncheck()
        expect(layer.first).to_be_hidden()
        switch.check()
        expect(layer.first).to_be_visible()


def test_hovering_tells_a_departments_name_area_and_frontage(visit):
    page = visit(report("loop"))
    frontage = result("loop").departments[0].polygon.boundary
    room(page, "1").hover()
    on_loop = frontage.intersection(LineString(result("loop").path[0])).length
    assert page.locator("#tip").inner_text().splitlines() == [
        "1",
        "Area: 25 m²",
        f"Frontage: {on_loop:g} m",
    ]


def test_clicking_a_finding_highlights_its_place(visit):
    findings = (
        Finding("here", "A spot.", location=(17.5, 12.5)),
        Finding("these", "Two rooms.", departments=("1", "4")),
        Finding("nowhere", "No place."),
    )
    page = visit(ReportWriter().write(dataclasses.replace(result("optimal"), findings=findings)))
    whole = view_box(page)
    page.get_by_text("A spot.").click()
    assert middle(page.locator("#pin")) == pytest.approx(middle(room(page, "3")), abs=1)
    assert view_box(page)[2] < whole[2]
    page.get_by_text("Two rooms.").click()
    expect(page.locator("#pin")).to_be_hidden()
    assert [lit.get_attribute("data-name") for lit in page.locator(".lit").all()] == ["1", "4"]
    page.get_by_text("Two rooms.").click()
    assert page.locator(".lit").count() == 0 and view_box(page) == pytest.approx(whole)
    assert page.locator(".finding button").count() == 2


def test_the_keyboard_reaches_everything(visit):
    findings = (Finding("here", "A spot.", location=(5, 5)),)
    page = visit(ReportWriter().write(unsolved(grid(3, 3), findings=findings)))
    whole = view_box(page)
    page.keyboard.press("Tab")
    page.keyboard.press("+")
    zoomed = view_box(page)
    page.keyboard.press("ArrowRight")
    assert zoomed[2] < whole[2] and view_box(page)[0] > zoomed[0]
    page.keyboard.press("0")
    assert view_box(page) == pytest.approx(whole)
    for key, name in (("Tab", "0-0"), ("ArrowRight", "1-0"), ("ArrowUp", "1-1")):
        page.keyboard.press(key)
        expect(page.locator("#tip")).to_contain_text(f"Room {name}")
    for _ in range(4):
        page.keyboard.press("Tab")
    page.keyboard.press("Space")
    expect(page.locator('[data-layer="Findings"]')).to_be_hidden()
    for _ in range(page.get_by_role("checkbox").count()):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#pin")).to_be_visible()


def test_a_phone_needs_no_sideways_scrolling_and_can_tap_and_pinch(visit):
    page = visit(report("factory"), **PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    room(page, "Milling").tap()
    expect(page.locator("#tip")).to_contain_text("Milling")
    whole, (x, y) = view_box(page), middle(page.locator("#map"))
    device = page.context.new_cdp_session(page)
    for phase, reach in (("Start", 30), ("Move", 45), ("Move", 60), ("End", 0)):
        fingers = [{"x": x + side * reach, "y": y} for side in (-1, 1) if reach]
        device.send("Input.dispatchTouchEvent", {"type": f"touch{phase}", "touchPoints": fingers})
    settle(page)
    assert view_box(page)[2] == pytest.approx(whole[2] / 2, rel=0.05)


def test_names_stay_text(visit):
    page = visit(report("awkward"))
    for index, department in enumerate(result("awkward").departments):
        page.locator(f"#room-{index}").focus()
        assert page.locator("#tip > :first-child").text_content() == printable(department.name)
    assert page.locator(".finding").count() == len(AWKWARD_NAMES)
    assert page.evaluate("window.hacked") is None and page.locator("img").count() == 0


@pytest.mark.parametrize("kind", ["infeasible", "unknown layer", "missing file"])
def test_a_report_without_a_path_shows_why(visit, kind):
    page = visit(report(kind))
    cause = next(finding for finding in result(kind).findings if finding.severity == "error")
    expect(page.locator(".problems")).to_contain_text(cause.message)
    assert page.locator("#plan").count() == (kind != "missing file")


def test_a_thousand_departments_are_not_redrawn_during_a_drag(visit):
    page = visit(ReportWriter().write(unsolved(grid(40, 25))))
    whole, (x, y) = view_box(page), middle(page.locator("#map"))
    page.clock.install(time=0)
    page.clock.pause_at(60)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 50, y, steps=5)
    assert view_box(page) == whole
    assert "translate(50px" in page.locator("#plan").get_attribute("style")
    page.mouse.up()
    assert view_box(page)[0] < whole[0]
    names = page.locator('[data-layer="Names"] text:not([hidden])')
    assert names.count() == 0
    for _ in range(4):
        page.keyboard.press("+")
    assert 0 < names.count() < 500


def test_the_wheel_scrolls_the_page_once_the_whole_plan_shows(visit):
    page = visit(report("factory"))
    whole = view_box(page)
    page.keyboard.press("Tab")
    page.keyboard.press("+")
    page.mouse.move(*middle(page.locator("#map")))
    page.mouse.wheel(0, 400)
    expect(page.locator("#map")).not_to_have_class("zoomed")
    page.mouse.wheel(0, 400)
    expect(page.locator("h1")).not_to_be_in_viewport()
    assert view_box(page) == pytest.approx(whole)


@pytest.mark.parametrize("kind", ["zones", "inspected", "factory"])
def test_no_table_is_cut_off_or_squeezed_on_a_laptop(visit, kind):
    page = visit(report(kind), viewport={"width": 1366, "height": 768})
    hidden = "all => all.map(b => b.scrollWidth - b.clientWidth + b.scrollHeight - b.clientHeight)"
    assert set(page.locator(".scroll").evaluate_all(hidden)) == {0}
    assert max(page.locator("tr").evaluate_all("rows => rows.map(row => row.clientHeight)")) < 80


def test_the_drawings_small_texts_appear_on_zooming_in(visit):
    drawing = Drawing(labels=(Label("<b>Gate</b>", (15, 15.6), 0.1),))
    page = visit(ReportWriter().write(unsolved(grid(3, 3), drawing=drawing)))
    expect(page.get_by_text("<b>Gate</b>")).to_be_hidden()
    for _ in range(3):
        page.get_by_role("button", name="Zoom in").click()
    expect(page.get_by_text("<b>Gate</b>")).to_be_visible()
    page.get_by_label("Original drawing").uncheck()
    expect(page.get_by_text("<b>Gate</b>")).to_be_hidden()

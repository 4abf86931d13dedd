"""Whole tasks, in Chromium."""

import shlex
import threading

import ezdxf
import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

from spdp_cad.pipeline import editing
from spdp_cad.settings.edits_file import read_edits
from tests.cli.running import run
from tests.edits.editing import WAREHOUSE, edit
from tests.maps.scans import save
from tests.support import SAMPLES

HOSTILE = "<img src=x onerror=alert(1)>"


def states(client):
    return {each["name"]: each["state"] for each in client.scene()["departments"]}


def lanes(client):
    return shapely.MultiLineString([lane["points"] for lane in client.scene()["lanes"]])


def test_a_barred_room_shows_its_pinch_and_a_door_mends_it(serve, visit):
    client = serve()
    tab = visit(client)
    page = tab.page
    tab.click((9000, 14000))
    tab.press("Close the door")
    expect(page.locator("#result")).to_contain_text("10 of 11 served")
    tab.click((5000, 18500))
    expect(page.locator("#inspector")).to_contain_text("No lane reaches 'Charging'")

    (pinch,) = (each for each in client.scene()["findings"] if each["code"] == "not-reached")
    tab.open("Findings").get_by_text("No lane reaches").click()
    box, ring = (page.locator(each).bounding_box() for each in ("#map", "#highlight .ring circle"))
    for shape in (box, ring):
        middle = [shape["x"] + shape["width"] / 2, shape["y"] + shape["height"] / 2]
        assert tab.pixel(pinch["at"]) == pytest.approx(middle, abs=2)

    tab.draw("Door", (9120, 17500), (9120, 19000))
    assert [x for x, _ in read_edits(client.file).edits[1].points] == [9100, 9100]
    assert states(client)["Charging"] == "served"
    tab.press("Undo")
    assert client.kinds() == ["close-door"] and states(client)["Charging"] == "unserved"
    tab.press("Redo")
    expect(page.locator("#result")).to_contain_text("11 of 11 served")


def test_corrections_are_downloaded_as_the_shown_command_writes_them(serve, visit, tmp_path):
    client = serve()
    tab = visit(client, 1920, 1080)
    page = tab.page
    tab.click((30000, 5600))
    tab.press("Marking", "#inspector")
    tab.draw("Department", (13000, 33500), (15000, 35000), answer="Empties")
    tab.draw("Split", (18000, 2000), (18000, 12000))
    tab.click((41000, 9000))
    page.keyboard.down("Shift")
    tab.click((52000, 9000))
    page.keyboard.up("Shift")
    tab.press("Merge")
    tab.click((52000, 9000))
    tab.enter("Name", "Dispatch")
    tab.click((4000, 5000))
    tab.press("Skip")
    tab.draw("Keep out", (26000, 11500), (29000, 15000))

    (station,) = (each for each in client.scene()["stations"] if each["name"] == "Returns")
    page.mouse.move(*tab.pixel(station["at"]))
    page.mouse.down()
    page.mouse.move(*tab.pixel((55500, 22000)), steps=3)
    page.mouse.up()
    tab.wait()
    kinds = "entity department split merge rename skip keep-out stop"
    assert client.kinds() == kinds.split()
    wanted = {"Empties": "served", "Receiving 2": "served", "Dispatch": "served"}
    assert (wanted | {"Office": "skipped"}).items() <= states(client).items()
    assert lanes(client).distance(shapely.Point(55500, 22000)) < 100

    download = tab.download(".dxf")
    assert run(*shlex.split(page.inner_text("#command"))[1:]).code == 0
    written = tmp_path / download.suggested_filename
    assert download.path().read_bytes() == written.read_bytes()
    assert client.drawing.read_bytes() == WAREHOUSE.read_bytes()
    client.file.unlink()
    assert run("verify", written).code == 0


def test_a_lane_is_forbidden_or_required_and_a_second_tab_follows(serve, visit):
    client = serve()
    tab, second = visit(client), visit(client)
    tab.click((10600, 22000))
    tab.press("Forbid", "#inspector")
    assert not lanes(client).intersects(shapely.LineString([(9100, 22000), (15900, 22000)]))
    second.draw("Require", (39000, 20000), (39040, 30000))
    assert client.kinds() == ["forbid", "require"]
    wanted = read_edits(client.file).edits[1].points
    assert wanted[0][0] == wanted[1][0]
    assert lanes(client).buffer(25).covers(shapely.LineString(wanted))
    tab.open("Edits").get_by_text("Require a lane").wait_for()
    tab.page.get_by_label("Delete: Forbid").click()
    assert tab.wait() and client.kinds() == ["require"]


def test_the_keyboard_alone_places_a_stop_and_undoes_it(serve, visit, shed):
    client = serve(shed)
    tab = visit(client)
    for key in ("s", "ArrowDown", "Space"):
        tab.page.keyboard.press(key)
    tab.wait()
    for key in ("Escape", "Space", "Tab", "Tab", *"Bay", "Enter"):
        tab.page.keyboard.press(key)
    tab.wait()
    assert [(each["name"], each["state"]) for each in client.scene()["stops"]] == [
        ("Bay", "served")
    ]
    for key in ("Escape", "Control+z", "Control+z"):
        tab.page.keyboard.press(key)
    assert tab.wait() and client.kinds() == []


def test_a_plan_is_picked_and_scaled_and_its_text_stays_text(serve, visit, tmp_path):
    document = ezdxf.new(units=0)
    space = document.modelspace()
    for left, width, names in ((0, 40, ["Saw", "Paint"]), (80, 30, [HOSTILE, "Store"])):
        boxes = [("WALLS", 0, 0, width, 20), ("ZONES", 2, 8, 12, 18), ("ZONES", 18, 8, 28, 18)]
        for layer, x, y, far_x, far_y in boxes:
            corners = [(left + x, y), (left + far_x, y), (left + far_x, far_y), (left + x, far_y)]
            space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
        for name, x in zip(names, (3, 22), strict=True):
            space.add_text(name, height=0.25).set_placement((left + x, 13))
    document.saveas(tmp_path / "sheet.dxf")
    client = serve(tmp_path / "sheet.dxf")
    tab = visit(client)
    tab.open("Layers").get_by_label("Role of ZONES").select_option("departments")
    assert tab.wait() and client.kinds() == ["layer"]
    tab.draw("Scale", (0.1, 0.1), (39.9, 0.1), answer="50 m")
    assert client.scene()["units"] == "x1250mm"
    tab.draw("Plan", (95, 10))
    assert len(states(client)) == 2 and states(client)["Store"] == "served"
    tab.open("Departments").get_by_text("onerror").click()
    expect(tab.page.get_by_role("heading", name="onerror")).to_be_visible()
    assert tab.page.locator("img").count() == 0
    tab.press("Fit the plan")
    tab.draw("Scale", (80.1, 0.1), (109.9, 0.1), answer="far")
    expect(tab.page.get_by_role("alert")).to_contain_text("cannot be used")


def test_a_vehicle_and_a_flow_table_are_chosen_and_the_traffic_is_played(serve, visit):
    client = serve()
    tab = visit(client)
    tab.page.get_by_label("Vehicle", exact=True).select_option("pallet")
    tab.wait().page.set_input_files("[data-option=flows]", SAMPLES / "warehouse.flows.csv")
    expect(tab.wait().page.locator("#result")).to_contain_text("Loaded travel")
    assert client.scene()["vehicle"]["width"] == 0.9 and states(client)["Office"] == "skipped"

    tab.page.get_by_text("Simulation", exact=True).click()
    tab.page.get_by_label("Vehicles").fill("3")
    tab.enter("Hours", "0.2")
    tab.page.get_by_role("button", name="Pause").click()
    expect(tab.page.locator("#figures")).to_contain_text("3 vehicles")
    vehicles, places = tab.page.locator("#vehicles rect"), []
    for time in ("0", "400"):
        tab.page.get_by_label("Time", exact=True).fill(time)
        places.append([each.bounding_box() for each in vehicles.all()])
    assert len(places[0]) == 3 and places[0] != places[1]
    (left, top), (right, bottom) = tab.pixel((0, 36000)), tab.pixel((60000, 0))
    assert all(left < box["x"] < right and top < box["y"] < bottom for box in places[1])
    tab.press("Undo")
    expect(vehicles).to_have_count(0)


def test_a_long_run_shows_its_stage_and_can_be_cancelled(serve, shed, visit, monkeypatch):
    client, go_on, surveyed = serve(shed), threading.Event(), editing.surveyed
    tab = visit(client)
    monkeypatch.setattr(editing, "surveyed", lambda *given: go_on.wait() and surveyed(*given))
    tab.page.get_by_label("Shape", exact=True).select_option("path")
    tab.page.get_by_text("Surveying the floor").wait_for()
    tab.page.get_by_role("button", name="Cancel").click()
    tab.page.get_by_text("Cancelled").wait_for()
    assert client.ask("export/dxf").status == 409
    go_on.set()
    tab.press("Solve again")
    assert "path" in tab.page.inner_text("#result")


def test_lanes_follow_stops_on_a_map_whose_scale_is_its_own(serve, visit, tmp_path):
    save(tmp_path / "map.yaml", np.full((200, 400), 254, np.uint8), origin=[0, 0, 0])
    client = serve(tmp_path / "map.yaml")
    tab = visit(client)
    result = tab.page.locator("#result")
    expect(result).not_to_contain_text("served")
    client.add(edit("stop", (2, 5), name="In"), edit("stop", (18, 5), name="Out"))
    expect(result).to_contain_text("2 of 2 served", timeout=120_000)
    expect(result).to_contain_text("16 m")
    client.add(edit("scale", (0, 0), (20, 0), length="40m"))
    assert [each["unfit"] for each in client.state()["edits"]] == [False, False, True]
    tools = tab.page.locator("#tools button:visible").all_inner_texts()
    assert "Keep out" in tools and {"Wall", "Scale"}.isdisjoint(tools)


def test_the_complaint_about_a_damaged_file_ends_when_it_is_mended(serve, shed, visit):
    tab, file = visit(serve(shed)), shed.with_suffix(".edits.json")
    file.write_text("{")
    tab.page.get_by_text("not valid JSON").wait_for()
    tab.page.get_by_label("Shape", exact=True).select_option("path")
    tab.page.locator("#dismiss").wait_for()
    file.unlink()
    expect(tab.page.locator("#trouble")).to_be_empty(timeout=30_000)

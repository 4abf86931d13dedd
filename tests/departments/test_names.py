import pytest
from shapely import box

from spdp_cad.departments.scoring import layer_weight
from spdp_cad.departments.tuning import FITTING_LAYER, SOLID_LAYER, UNFITTING_LAYER
from spdp_cad.model import Label
from tests.departments import sketch
from tests.departments.sketch import (
    PLANT,
    as_outlines,
    assert_cells,
    cells_of,
    drawing,
    extracted,
)

TWO = {"A": box(0, 0, 10, 10), "B": box(10, 0, 20, 10)}


def left_name(*labels, **options):
    layout, _ = extracted(drawing(as_outlines(TWO), labels), **options)
    return next(name for name, cell in cells_of(layout).items() if cell.equals(TWO["A"]))


@pytest.mark.parametrize(
    ("texts", "name"),
    [
        (["250 m²", "CNC-01", "Welding"], "Welding"),
        (["A = 12,5 m2", "+0.00", "101"], "101"),
        (["12 x 8 m", "0,75kW", "M12", "仓库"], "仓库"),
        (["Press\nshop\n1 250.5 m²"], "Press shop"),
        (["Hall 2 (300 sq ft)"], "Hall 2"),
        (["7"], "7"),
        (["3.5"], "3.5"),
    ],
)
def test_a_name_beats_figures_and_tags_however_large(texts, name):
    labels = [Label(text, (5, 2 + row), 1 / (1 + row)) for row, text in enumerate(texts)]
    assert left_name(*labels) == name


def test_codes_on_the_layer_of_names_beat_the_names_of_machines():
    codes = {f"D{count}": cell for count, cell in enumerate(PLANT.values())}
    equipment, tags = sketch.machines(PLANT)
    lathes = [Label("Lathe", tag.position, 0.2, "NOTES") for tag in tags]
    layout, _ = extracted(drawing(as_outlines(codes) + equipment, sketch.names(codes) + lathes))
    assert_cells(layout, codes)


def test_small_names_beat_the_large_ones_of_machines_on_another_layer():
    equipment, tags = sketch.machines(PLANT)
    lathes = [Label("Lathe", tag.position, 0.2, "L2") for tag in tags]
    labels = sketch.names(PLANT, "L1", 0.002) + lathes
    assert_cells(extracted(drawing(as_outlines(PLANT) + equipment, labels))[0], PLANT)


def test_a_hall_is_not_named_after_one_of_its_machines():
    machines = [
        Label(text, (2 + 2 * k, 5), 0.2) for k, text in enumerate(["Saw", "Press", "Mill", "Drill"])
    ]
    assert left_name(*machines) == "1"
    assert left_name(*machines, Label("Joinery", (5, 8), 0.5)) == "Joinery"


def test_a_name_may_be_a_text_for_each_line():
    lines = Label("store", (5, 4.5), 0.8), Label("Raw material", (5, 5.7), 0.8)
    assert left_name(*lines) == "Raw material store"


def test_codes_beat_a_small_note_where_most_departments_go_by_one():
    codes = {f"D{count}": cell for count, cell in enumerate(PLANT.values())}
    labels = [*sketch.names(codes), Label("see detail A", (2, 1), 0.2, "NAMES")]
    assert_cells(extracted(drawing(as_outlines(codes), labels))[0], codes)


def test_label_layer():
    labels = Label("Welding", (5, 5), 1, "NAMES"), Label("17", (5, 3), 0.2, "NUMBERS")
    assert left_name(*labels) == "Welding"
    assert left_name(*labels, label_layer="num*") == "17"


def test_the_attribute_called_name_wins():
    owner = Label("Maintenance crew", (5, 5), 1, tag="OWNER")
    assert left_name(owner, Label("Forge", (5, 3), 0.5, tag="ROOM_NAME")) == "Forge"


def test_a_long_text_belongs_to_the_room_where_it_starts():
    long = Label("Incoming goods inspection", (12, 5), 1, anchor=(2, 5))
    assert left_name(long, Label("Stores", (15, 2), 1)) == "Incoming goods inspection"


def test_a_hosts_label_may_lie_in_its_tenant():
    cells = {"Hall": box(0, 0, 30, 30), "Booth": box(10, 10, 22, 22), "Store": box(30, 0, 50, 30)}
    assert_cells(extracted(drawing(as_outlines(cells), sketch.names(cells)))[0], cells)


def test_numbers_do_not_depend_on_drawing_order():
    curves = as_outlines(PLANT)
    forward, backward = (cells_of(extracted(drawing(c))[0]) for c in (curves, curves[::-1]))
    assert forward == backward
    assert forward["1"] == PLANT["Stores"]


@pytest.mark.parametrize(
    ("name", "weight"),
    [
        ("01_Office_Furnitures", SOLID_LAYER),
        ("Machine shop", FITTING_LAYER),
        ("Wall plan|A-DOOR", UNFITTING_LAYER),
        ("Außenwände", SOLID_LAYER),
        ("A—墙体", SOLID_LAYER),
        ("Помещения", FITTING_LAYER),
        ("MeetingRooms", FITTING_LAYER),
        ("A-AREA-PATT", FITTING_LAYER),
        ("Aisles", UNFITTING_LAYER),
        ("TITLE-BLOCK", UNFITTING_LAYER),
        ("E14-433A", 1),
    ],
)
def test_layer_names_weigh_in(name, weight):
    assert layer_weight(name) == weight


def test_a_nameless_hall_is_not_named_after_notes_that_lose_elsewhere():
    cells = {name: cell for name, cell in PLANT.items() if name != "Assembly"}
    notes = [
        Label(text, (cell.bounds[0] + 2, cell.bounds[1] + y), 0.25, "NAMES")
        for cell in PLANT.values()
        for text, y in (("Lathe", 1), ("Saw", 3))
    ]
    layout, _ = extracted(drawing(as_outlines(PLANT), sketch.names(cells) + notes))
    assert_cells(layout, cells | {"1": PLANT["Assembly"]})


def test_codes_beat_a_note_beside_a_machine_in_every_department():
    codes = {f"D{count}": cell for count, cell in enumerate(PLANT.values())}
    equipment, tags = sketch.machines(PLANT)
    notes = [Label("Lathe", (x.position[0], x.position[1] - 1), 0.2, "NAMES") for x in tags[::3]]
    layout, _ = extracted(drawing(as_outlines(codes) + equipment, sketch.names(codes) + notes))
    assert_cells(layout, codes)


def test_tags_along_the_walls_are_no_names():
    spots = (0.5, 5), (5, 0.5), (10.5, 5), (15, 0.5), (15, 9.5)
    tags = [Label(f"W{count}", spot, 0.35) for count, spot in enumerate(spots)]
    assert left_name(*tags) == "1"

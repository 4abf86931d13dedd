"""What is drawn around and over a plan, on its own layer or on the departments'."""

import itertools

import pytest
from shapely import Point, Polygon, box

from spdp_cad.model import Label
from tests.departments import sketch
from tests.departments.sketch import (
    PLANT,
    as_exploded_outlines,
    as_lines,
    as_outlines,
    as_walls,
    assert_cells,
    drawing,
    exploded,
    extracted,
    line,
    names,
    outline,
)

AISLES = sketch.shrunk(PLANT, 3)


def notes(layer):
    texts = [Label("NOTES:", (70, 38), 0.8, layer), Label("Verify on site", (77, 34), 0.6, layer)]
    return [outline(box(66, 20, 88, 40), layer)], texts


def table(layer):
    cells = {
        f"{column} {row}": box(left, 38 - 2 * row, right, 40 - 2 * row)
        for row in range(11)
        for column, left, right in (("Room", 66, 78), ("Area", 78, 84))
    }
    return as_outlines(cells, layer), names(cells, layer, 0.6)


def north_arrow(layer):
    shapes = Polygon([(66, 30), (68, 36), (70, 30)]), Point(68, 32).buffer(4.2)
    return [outline(shape, layer) for shape in shapes], [Label("N", (68, 38), 1.5, layer)]


def frame_of_lines(layer):
    curves = exploded(box(-8, -20, 90, 50), layer) + exploded(box(60, -20, 90, -10), layer)
    return curves, [Label("Example Works", (75, -12), 1, layer)]


def axes(layer):
    curves, labels = [], []
    for count, x in enumerate(range(5, 60, 12), 1):
        bubble = outline(Point(x, 47).buffer(1), layer, entity="CIRCLE")
        curves += [line((x, -6), (x, 46), layer), bubble]
        labels.append(Label(str(count), (x, 47), 0.8, layer))
    return curves, labels


def dimensions(layer):
    stops = 0, 9, 21, 38, 60
    curves = [line((x, 40.2), (x, 44.3), layer) for x in stops]
    figures = [
        Label(f"{1000 * (right - left)}", ((left + right) / 2, 44.5), 0.5, layer)
        for left, right in itertools.pairwise(stops)
    ]
    return [*curves, line((-0.3, 44), (60.3, 44), layer)], figures


@pytest.mark.parametrize("layer", ["DEPT", "X"])
@pytest.mark.parametrize("extra", [notes, table, north_arrow, frame_of_lines, axes])
def test_no_departments_in_the_margin(extra, layer):
    curves, labels = extra(layer)
    assert_cells(extracted(drawing(as_outlines(PLANT) + curves, names(PLANT) + labels))[0], PLANT)


@pytest.mark.parametrize("extra", [axes, dimensions])
@pytest.mark.parametrize("way", [as_lines, as_walls])
def test_axes_and_dimensions_are_no_walls(way, extra):
    curves, labels = extra("DEPT")
    layout, findings = extracted(drawing(way(PLANT) + curves, names(PLANT) + labels))
    assert_cells(layout, PLANT, within=0.15)
    assert "grid axis" in findings["shapes-dropped"].message


def test_walls_with_their_lengths_beside_them_are_no_dimensions():
    lengths = [Label(text, (x, 40.5), 0.5) for text, x in (("9", 4.5), ("12", 15), ("17", 29.5))]
    for way in (as_lines, sketch.as_sloppy_lines):
        assert_cells(extracted(drawing(way(PLANT), names(PLANT) + lengths))[0], PLANT, within=0.2)


def test_a_legend_may_be_larger_than_the_plan():
    cells = {"A": box(0, 0, 10, 10), "B": box(10, 0, 20, 10), "Legend": box(25, 0, 45, 20)}
    layout, _ = extracted(drawing(as_outlines(cells), names(cells)))
    assert sorted(sketch.cells_of(layout)) == ["A", "B"]


def test_a_title_block_does_not_outvote_two_departments():
    cells = {"A": box(0, 0, 10, 10), "B": box(10, 0, 20, 10)}
    texts = "Example Works", "Layout", "Scale 1:200", "Rev B"
    fields = {text: box(20 * k, -30, 20 * k + 20, -25) for k, text in enumerate(texts)}
    curves = as_outlines(cells, "L1") + as_outlines(fields, "L2")
    curves.append(outline(box(-20, -30, 80, 30), "L2"))
    assert_cells(extracted(drawing(curves, names(cells) + names(fields, "L2")))[0], cells)


def test_a_department_between_aisles_may_hold_a_date():
    labels = [*names(AISLES), Label("Date: 2024-05-01", (45, 30), 0.3)]
    assert_cells(extracted(drawing(as_outlines(AISLES), labels))[0], AISLES)


def test_an_outline_labelled_as_an_aisle_is_none():
    cells = {**AISLES, "Main aisle": box(0, -4, 60, -1)}
    assert_cells(extracted(drawing(as_outlines(cells), names(cells)))[0], AISLES)


def test_lines_across_aisles_make_no_departments_of_them():
    curves = as_outlines(AISLES) + sketch.grid("DEPT")
    assert len(extracted(drawing(curves))[0].departments) == len(AISLES)


def test_columns_take_no_bites_out_of_single_line_rooms():
    curves = as_lines(PLANT) + sketch.columns("DEPT")
    assert_cells(extracted(drawing(curves, names(PLANT)))[0], PLANT)


def test_a_lane_and_a_dock_do_not_join_named_rooms():
    others = [outline(PLANT["Paint shop"], "L1"), outline(box(3, -1.5, 6, 1.5), "L2")]
    assert_cells(extracted(drawing(as_outlines(AISLES) + others, names(AISLES)))[0], AISLES)


def test_a_department_may_share_its_layer_with_all_machines():
    curves = sketch.as_layer_each(PLANT, "B") + sketch.machines(PLANT, "B-7")[0]
    assert_cells(extracted(drawing(curves, names(PLANT)))[0], PLANT)


def test_a_hole_between_exploded_outlines_is_floor():
    cells = {name: cell for name, cell in PLANT.items() if name != "Tool room"}
    assert_cells(extracted(drawing(as_exploded_outlines(cells), names(cells)))[0], cells)


def test_a_letter_names_a_department_inside_another():
    cells = {"Hall": box(0, 0, 30, 30), "A": box(2, 2, 8, 8), "Store": box(30, 0, 50, 30)}
    assert_cells(extracted(drawing(as_outlines(cells), names(cells)))[0], cells)


def test_two_names_in_one_face_tell_of_a_lost_wall():
    walls = [wall for wall in as_lines(PLANT) if set(wall.points) != {(50, 9), (50, 26)}]
    message = extracted(drawing(walls, names(PLANT)))[1]["rooms-merged"].message
    assert "'Paint shop'" in message
    assert "'Drying'" in message
    assert "rooms-merged" not in extracted(drawing(as_lines(PLANT), names(PLANT)))[1]


def test_two_bare_figures_in_one_face_are_no_lost_wall():
    walls = [wall for wall in as_lines(PLANT) if set(wall.points) != {(50, 9), (50, 26)}]
    marks = {f"{10 * k},670": cell for k, cell in enumerate(PLANT.values(), 1)}
    assert "rooms-merged" not in extracted(drawing(walls, names(marks)))[1]


def test_specks_on_the_departments_layer_are_nothing():
    spots = itertools.product(range(1, 120), range(1, 60))
    specks = [line((x / 2, y / 2), (x / 2 + 0.01, y / 2)) for x, y in spots]
    layout, findings = extracted(drawing(as_outlines(PLANT) + specks, names(PLANT)))
    assert_cells(layout, PLANT)
    assert {finding.severity for finding in findings.values()} == {"info"}


def test_large_machines_keep_no_layer_of_departments_out():
    cells = {
        name: box(20 * k, 0, 20 * k + 18, 15) for k, name in enumerate(["Saw", "Weld", "Pack"])
    }
    units = {
        f"M-{k}": box(20 * (k // 2) + 1, 1 + 9 * (k % 2), 20 * (k // 2) + 6, 5 + 9 * (k % 2))
        for k in range(6)
    }
    curves = sketch.as_layer_each(cells, "B") + as_outlines(units, "X")
    assert_cells(extracted(drawing(curves, names(cells) + names(units, "X", 0.2)))[0], cells)


def test_a_titled_frame_around_coded_departments_with_aisles():
    cells = {f"D{count}": cell for count, cell in enumerate(AISLES.values())}
    curves = [*as_outlines(cells), outline(box(-30, -30, 100, 70))]
    labels = [*names(cells), Label("Ground floor", (30, -10), 2, "NAMES")]
    assert_cells(extracted(drawing(curves, labels))[0], cells)


def test_two_departments_with_racks_and_columns():
    cells = {"Goods in": box(0, 0, 20, 12), "Store": box(23, 0, 50, 12)}
    racks = [box(x, y, x + 2, y + 1) for x in range(25, 45, 2) for y in (1, 10)]
    columns = [box(x, -2, x + 0.5, -1.5) for x in range(0, 50, 12)]
    curves = as_outlines(cells) + [outline(shape) for shape in racks + columns]
    assert_cells(extracted(drawing(curves, names(cells)))[0], cells)


def test_wings_across_a_wide_aisle_are_one_plan():
    lefts = [6 * k + 4.5 * (k >= 7) for k in range(14)]
    cells = {f"R{x} {y}": box(x, y, x + 6, y + 6) for x in lefts for y in (0, 8)}
    assert_cells(extracted(drawing(as_outlines(cells), names(cells)))[0], cells)


def test_loose_lines_on_a_layer_for_each_department():
    curves = [x for k, cell in enumerate(PLANT.values()) for x in exploded(cell, f"B{k}")]
    assert_cells(extracted(drawing(curves, names(PLANT)))[0], PLANT)


def test_nameless_departments_on_a_layer_each_around_tagged_machines():
    cells = {f"B-{k}": box(20 * k, 0, 20 * k + 20, 15) for k in range(3)}
    equipment, tags = sketch.machines(cells, "X")
    assert_cells(extracted(drawing(sketch.as_layer_each(cells, "B") + equipment, tags))[0], cells)


def test_single_lines_among_many_racks():
    racks = [
        box(x, y, x + 2, y + 0.6)
        for cell in PLANT.values()
        for x, y in itertools.product(range(1, 60, 2), range(1, 40, 2))
        if cell.buffer(-0.5).contains(box(x, y, x + 2, y + 0.6))
    ]
    curves = as_lines(PLANT) + [outline(rack) for rack in racks]
    labels = [Label(name, (x.bounds[0] + 0.3, x.bounds[1] + 0.3), 0.5) for name, x in PLANT.items()]
    assert_cells(extracted(drawing(curves, labels))[0], PLANT)


def test_like_departments_that_stand_apart_are_no_grid():
    cells = {
        f"D{k}": box(13 * (k // 2), 13 * (k % 2), 13 * (k // 2) + 10, 13 * (k % 2) + 10)
        for k in range(6)
    }
    layout, _ = extracted(drawing(as_exploded_outlines(cells)))
    assert len(layout.departments) == len(cells)
    assert not any("grid" in reason for reason in layout.readings[0].reasons)


def test_a_name_in_no_department_tells_of_a_missing_one():
    cells = {name: cell for name, cell in PLANT.items() if name != "Assembly"}
    findings = extracted(drawing(as_outlines(cells), names(PLANT)))[1]
    assert "'Assembly'" in findings["names-unplaced"].message
    assert "names-unplaced" not in extracted(drawing(as_outlines(PLANT), names(PLANT)))[1]


def test_a_layer_of_departments_may_hold_the_frame_and_all_machines():
    layers = itertools.cycle(["Making", "Stores", "Offices"])
    curves = [outline(cell, layer) for cell, layer in zip(PLANT.values(), layers, strict=False)]
    frame, texts = sketch.sheet("Making")
    curves += frame + sketch.machines(PLANT, "Making")[0]
    assert_cells(extracted(drawing(curves, names(PLANT) + texts))[0], PLANT)


def test_the_samples_of_a_legend_are_no_departments():
    samples = [outline(box(66, y, 69, y + 3)) for y in range(10, 30, 4)]
    keys = [Label("Storage", (73, y + 1.5), 0.8, "KEY") for y in range(10, 30, 4)]
    layout, _ = extracted(drawing(as_outlines(PLANT) + samples, keys))
    assert {each.polygon for each in layout.departments} == set(PLANT.values())


def test_the_frames_of_views_do_not_outvote_the_rooms_in_one():
    frames = [outline(box(x, -30, x + 70, 60), "X") for x in (-5, 67, 139)]
    titles = [Label(f"View {x}", (x + 30, -15), 1, "X") for x in (-5, 67, 139)]
    layout, _ = extracted(drawing(as_walls(PLANT, "W") + frames, names(PLANT) + titles))
    assert set(PLANT) <= set(sketch.cells_of(layout))


def test_a_roomy_outline_round_the_plan_is_a_frame_though_a_panel_stands_beside_it():
    around = [outline(box(-15, -15, 75, 55)), outline(box(80, 20, 110, 55))]
    text = [Label("NOTES:", (90, 50), 0.8)]
    assert_cells(extracted(drawing(as_outlines(PLANT) + around, names(PLANT) + text))[0], PLANT)


@pytest.mark.parametrize("layers", [("Departments", "Roof"), ("Roof", "Departments")])
def test_the_names_of_layers_decide_between_like_readings(layers):
    bays = {x: box(x, 0, x + 6, 40) for x in range(0, 60, 6)}
    curves = as_outlines(PLANT, layers[0]) + as_outlines(bays, layers[1])
    assert extracted(drawing(curves))[0].pinned["layer"] == ["Departments"]

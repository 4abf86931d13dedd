"""What is a department, and what only looks like one."""

import cmath
import math

import pytest
import shapely
from shapely import Point, Polygon, box

import spdp_cad
from spdp_cad.departments.generate import generate_layout
from spdp_cad.errors import InputError
from spdp_cad.model import Curve, Label, Layer
from tests.departments import sketch
from tests.departments.sketch import (
    PLANT,
    as_outlines,
    assert_cells,
    cells_of,
    drawing,
    extracted,
    hatch,
    names,
    outline,
)

R = box(0, 0, 10, 5)


def areas(source, **options):
    return sorted(cell.area for cell in cells_of(extracted(source, **options)[0]).values())


def open_ring(last):
    return Curve(((0, 0), (10, 0), (10, 5), (0, 5), last), False, "DEPT", handle="2F")


@pytest.mark.parametrize("last", [(0, 0), (0, 0.01), (0, -0.01)])
def test_nearly_closed_outline(last):
    assert areas(drawing([open_ring(last)])) == pytest.approx([50])


def test_wide_gap_is_reported_with_its_position():
    source = drawing([open_ring((0, 2)), outline(box(10, 0, 20, 5)), outline(box(20, 0, 30, 5))])
    layout, findings = extracted(source, extractor="outlines")
    assert len(layout.departments) == 2
    assert (findings["outline-open"].location, findings["outline-open"].handle) == ((0, 2), "2F")
    assert "(0, 2)" in extracted(source)[1]["outline-open"].message


def test_outline_that_crosses_itself():
    bow = Curve(((0, 0), (10, 10), (10, 0), (0, 10)), True)
    layout, findings = extracted(drawing([bow]))
    assert [cell.area for cell in cells_of(layout).values()] == [25, 25]
    assert findings["outline-crossed"].location == (5, 5)


def test_arcs_are_handed_on():
    bay = sketch.arc((5, 0), 5, 180, 360)
    apse = Curve((*bay.points, (10, 8), (0, 8)), True, "DEPT", arcs=((0, 18),))
    layout, _ = extracted(drawing([apse, outline(box(10, 0, 20, 8))]))
    assert layout.arcs == (bay.points,)


def test_hatch_regions_and_holes():
    assert areas(drawing(hatch(R, box(10, 0, 14, 5)))) == [20, 50]
    assert areas(drawing(hatch(box(1, 1, 3, 2), R, box(5, 1, 6, 3)))) == [50]
    assert areas(drawing(hatch(box(0, 0, 30, 30), box(5, 5, 25, 25)))) == [500]
    inner = box(2, 2, 8, 8)
    assert areas(drawing(hatch(box(0, 0, 30, 30), inner) + hatch(inner))) == [36, 864]


def test_duplicates_frames_and_label_boxes_are_dropped_with_reasons():
    boxes = [outline(Point(x.position).buffer(1, cap_style="square")) for x in names(PLANT)]
    extra = [outline(PLANT["Test"]), *hatch(PLANT["Stores"]), outline(box(0, 0, 60, 40))]
    layout, findings = extracted(drawing(as_outlines(PLANT) + boxes + extra, names(PLANT)))
    assert_cells(layout, PLANT)
    assert {dropped.reason for dropped in layout.dropped} == {
        "a duplicate",
        "a frame or the outline of a building",
        "the box around a label",
    }
    assert layout.building.equals(box(0, 0, 60, 40))
    assert "shapes-dropped" in findings


@pytest.mark.parametrize("labelled", [True, False])
@pytest.mark.parametrize("way", [as_outlines, sketch.as_layer_each, sketch.as_hatches])
def test_clean_layout_keeps_every_cell(way, labelled):
    cells = {
        "Hall": box(0, 0, 100, 60),
        "Strip": box(100, 0, 100.3, 60),
        "Speck": box(0, 60, 0.5, 60.5),
        "Wing": box(100.3, 0, 130, 40),
        "Annex": box(100.3, 40, 130, 60),
        "Island": box(136, 10, 150, 30),
    }
    found = areas(drawing(way(cells), names(cells, height=0.1) * labelled))
    assert found == pytest.approx(sorted(cell.area for cell in cells.values()))


@pytest.mark.parametrize(("family", "count"), [("slicing", 1), ("merged", 2), ("bays", 600)])
def test_any_number_of_departments(family, count):
    cells = generate_layout(family, count, 1)
    assert_cells(extracted(drawing(as_outlines(cells, "FURNITURE"), names(cells)))[0], cells)


def test_floor_between_closed_outlines_is_no_department():
    ring = {name: cell for name, cell in PLANT.items() if name != "Assembly"}
    for extractor in ("auto", "faces"):
        assert_cells(
            extracted(drawing(as_outlines(ring), names(ring)), extractor=extractor)[0], ring
        )


@pytest.mark.parametrize("way", [as_outlines, sketch.as_lines, sketch.as_layer_each])
def test_department_inside_another_stays(way):
    cells = PLANT | {"Foreman": box(11, 22, 16, 26)}
    assert_cells(extracted(drawing(way(cells), names(cells)))[0], cells)


def test_building_outline_divided_by_lines():
    cells = {"A": box(0, 0, 8, 10), "B": box(8, 0, 20, 10)}
    curves = [outline(box(0, 0, 20, 10)), sketch.line((8, 0), (8, 10))]
    assert_cells(extracted(drawing(curves, names(cells)))[0], cells)


def test_a_layer_per_type_names_the_departments():
    kinds = ["Lager", "Fertigung", "Montage"]
    cells = sketch.shrunk(PLANT, 2.5)
    curves = [outline(cell, kinds[count % 3]) for count, cell in enumerate(cells.values())]
    others = [
        *sketch.machines(cells, "X1")[0],
        *sketch.columns("X2"),
        outline(box(0, 0, 60, 40), "X3"),
    ]
    layout, _ = extracted(drawing(curves + others))
    assert layout.pinned == {"extractor": "outlines", "layer": sorted(kinds)}
    assert sum(name.startswith("Lager (") for name in cells_of(layout)) == 4
    assert layout.building.equals(box(0, 0, 60, 40))


def test_the_users_word_stands():
    equipment, tags = sketch.machines(PLANT)
    source = drawing(as_outlines(PLANT) + equipment, names(PLANT) + tags)
    assert set(cells_of(extracted(source, layer="mach*")[0])) == {tag.text for tag in tags}


def test_hidden_layers_are_read_only_when_named():
    source = drawing([], hidden_curves=tuple(as_outlines(PLANT)), layers=(Layer("DEPT", True),))
    with pytest.raises(InputError, match=r"no departments found.*Hidden.*'DEPT'"):
        extracted(source)
    assert len(areas(source, layer="dept")) == len(PLANT)


@pytest.mark.parametrize("option", ["keep_out_layer", "dock_layer", "existing_layer", "path_layer"])
def test_layers_of_other_options_are_never_departments(option):
    pit = Polygon([(60, 0), (75, 0), (75, 15), (60, 15)])
    source = drawing([*as_outlines(PLANT), outline(pit, "X")])
    assert len(areas(source)) == len(PLANT) + 1
    assert len(areas(source, **{option: "x"})) == len(PLANT)


def test_proxies_on_a_chosen_layer_are_reported():
    layers = (Layer("DEPT", unreadable=3), Layer("OTHER", unreadable=5))
    _, findings = extracted(drawing(as_outlines(PLANT), layers=layers))
    assert findings["proxy-entities"].message.startswith("3 proxy")


def test_no_departments_lists_the_layers():
    source = drawing([sketch.line((0, 0), (5, 0), "AXES")], [Label("Note", (1, 1), layer="NOTES")])
    with pytest.raises(InputError, match=r"no departments found.*'AXES', 'NOTES'"):
        extracted(source)


def test_two_good_readings_are_mentioned():
    other = {
        name: Polygon([(60 - x, y) for x, y in c.exterior.coords]) for name, c in PLANT.items()
    }
    layout, findings = extracted(drawing(as_outlines(PLANT, "OLD") + as_outlines(other, "NEW")))
    assert {reading.layers for reading in layout.readings[:2]} == {("OLD",), ("NEW",)}
    assert "reading-ambiguous" in findings
    _, findings = extracted(drawing(as_outlines(PLANT) + sketch.as_hatches(PLANT, "FILL")))
    assert "reading-ambiguous" not in findings


@pytest.mark.parametrize("way", [as_outlines, sketch.as_lines, sketch.as_walls])
def test_plans_side_by_side(way):
    upper = sketch.shifted({f"Upper {name}": PLANT[name] for name in list(PLANT)[:5]}, 80)
    frame = outline(box(-10, -10, 150, 50))
    source = drawing([*way(upper), *way(PLANT), frame], names(upper) + names(PLANT))
    layout, findings = extracted(source)
    assert set(cells_of(layout)) == set(PLANT)
    assert "Plan 2 has 5 departments" in findings["several-plans"].message
    second, _ = extracted(source, plan=2)
    assert set(cells_of(second)) == set(upper)
    assert extracted(source, **second.pinned)[0].departments == second.departments
    windowed, _ = extracted(source, window="70,-5,145,45")
    assert set(cells_of(windowed)) == set(upper)
    for part in (second, windowed):
        others = [shape.polygon for shape in part.dropped if shape.out_of_scope]
        assert all(any(x.contains(room.centroid) for x in others) for room in PLANT.values())
    assert sum(shape.out_of_scope for shape in second.dropped) == len(PLANT)
    with pytest.raises(InputError, match="no plan 3"):
        extracted(source, plan=3)
    with pytest.raises(InputError, match="in the window"):
        extracted(source, window="500,500,600,600")


def test_a_title_block_is_known_by_its_place_in_any_language():
    fields = {"Zakład Przykładowy": box(55, -14, 90, -8), "Rysunek": box(55, -20, 90, -14)}
    curves = as_outlines(PLANT | fields | {"frame": box(-10, -20, 90, 50)})
    assert_cells(extracted(drawing(curves, names(PLANT | fields)))[0], PLANT)


def test_a_box_of_notes_is_no_island():
    island = {"Gatehouse": box(-25, 0, -15, 10)}
    notes = [Label("Keep clear", (80, 12 + 3 * row), 1, "NAMES") for row in range(5)]
    curves = [*as_outlines(PLANT | island), outline(box(72, 10, 90, 30))]
    assert_cells(extracted(drawing(curves, names(PLANT | island) + notes))[0], PLANT | island)


def test_a_sparse_array_is_one_plan():
    cells = [box(x, y, x + 10, y + 5) for x in (0, 60) for y in (0, 6, 12)]
    assert areas(drawing(map(outline, cells))) == [50] * 6


def test_a_hall_with_two_offices_is_no_frame():
    cells = {"Hall": box(0, 0, 60, 40), "Office": box(2, 2, 10, 8), "Lab": box(40, 2, 50, 9)}
    assert_cells(extracted(drawing(as_outlines(cells), names(cells)))[0], cells)


def test_a_variant_with_aisles_on_another_room_layer_is_mentioned():
    turned = {
        name: Polygon([(60 - x, y) for x, y in cell.exterior.coords])
        for name, cell in PLANT.items()
    }
    curves = as_outlines(PLANT, "ROOMS-2019") + as_outlines(sketch.shrunk(turned, 3), "ROOMS")
    layout, findings = extracted(drawing(curves))
    assert layout.readings[1].score < 0.9
    assert "reading-ambiguous" in findings


def test_an_outer_wall_of_loose_lines_on_any_layer_is_the_building():
    inside = shapely.union_all(list(PLANT.values())).buffer(1, join_style="mitre")
    wall = inside.buffer(0.3, join_style="mitre") - inside
    layout, _ = extracted(drawing(as_outlines(PLANT) + sketch.exploded(wall, "0")), layer="DEPT")
    assert layout.building.area == pytest.approx(inside.area, rel=0.04)


def test_columns_alone_are_no_departments():
    with pytest.raises(InputError, match="no departments found"):
        extracted(drawing(sketch.columns()))


@pytest.mark.parametrize("degrees", [0, 29])
def test_named_machines_are_served_where_a_hall_holds_nothing_else(degrees):
    spots = [(x, y) for x in range(5, 55, 10) for y in (5, 20)]
    units = {f"Lathe {k}": box(x, y, x + 4, y + 3) for k, (x, y) in enumerate(spots)}
    hazards = {"Clean area": box(1, 1, 59, 29), "No flames": box(3, 3, 22, 10)}
    curves = [outline(box(0, 0, 60, 30), "WALL"), *as_outlines(units, "EQUIPMENT")]
    curves += as_outlines(hazards, "ZONES")
    source = drawing(curves, names(units, "TAGS", 0.3) + names(hazards, "ZONES", 0.5))
    turn = cmath.rect(1, math.radians(degrees))
    source = sketch.moved(source, lambda x, y: ((z := complex(x, y) * turn).real, z.imag))
    assert set(cells_of(extracted(source)[0])) == set(units)


def test_two_layouts_across_one_another_are_solved_with_a_warning():
    upright = {f"U{k}": box(2 * k, 0, 2 * k + 2, 20) for k in range(45)}
    lying = {f"L{k}": box(0, 2 * k, 90, 2 * k + 2) for k in range(10)}
    result = spdp_cad.inspect(upright | lying)
    assert {x.name for x in result.layout.departments if x.served_with} == set(lying)
    assert [x.severity for x in result.findings if x.code == "overlap-resolved"] == ["warning"]

"""Small plans that share their layer with everything else on the sheet."""

import itertools
import math

import pytest
import shapely
from shapely import Point, Polygon, box

from spdp_cad.geometry.polygons import as_array, shared_areas
from spdp_cad.model import Curve, Label
from tests.departments import sketch
from tests.departments.sketch import (
    as_lines,
    as_outlines,
    as_walls,
    assert_cells,
    cells_of,
    drawing,
    extracted,
    names,
    outline,
)

SMALL = {"Stores": box(0, 0, 12, 16), "Welding": box(12, 0, 28, 7), "Paint": box(12, 7, 28, 16)}
WAYS = [as_outlines, as_lines, as_walls]


def assert_read(curves, labels, cells=SMALL):
    layout, findings = extracted(drawing(curves, labels))
    assert_cells(layout, cells, within=0.15)
    assert [code for code, finding in findings.items() if finding.severity != "info"] == []


def cloud():
    corners = Point(12, 7).buffer(4, quad_segs=3).exterior.coords[::-1]
    points = []
    for (x1, y1), (x2, y2) in itertools.pairwise(corners):
        start = math.degrees(math.atan2(y1 - y2, x1 - x2))
        middle, radius = ((x1 + x2) / 2, (y1 + y2) / 2), math.dist((x1, y1), (x2, y2)) / 2
        points += sketch.arc(middle, radius, start, start + 180).points[:-1]
    arcs = tuple((first, first + 18) for first in range(0, len(points), 18))
    return [Curve(tuple(points), True, "DEPT", arcs=arcs)], []


def arrow():
    corners = [(8, 11.5), (14, 11.5), (14, 10.5), (17, 12), (14, 13.5), (14, 12.5), (8, 12.5)]
    return [outline(Polygon(corners))], []


def label_boxes():
    spots = [label.position for label in names(SMALL)]
    return [outline(box(x - 5, y - 1.2, x + 5, y + 1.2)) for x, y in spots], []


def racks():
    bays = [box(x, y, x + 2.5, y + 1.1) for x in (1, 3.5, 6, 8.5) for y in (0.8, 4, 11, 14.1)]
    return [outline(bay) for bay in bays], []


def title_block():
    fields = {"Zakład": box(30, -9, 46, -6), "Hala 2": box(30, -12, 38, -9)}
    fields["Arkusz 1"] = box(38, -12, 46, -9)
    return as_outlines(fields), names(fields, height=0.6)


def remarks():
    lines = "Uwagi", "Wymiary sprawdzić", "Nośność posadzki"
    texts = [Label(text, (6, -6 - row), 0.5, "NAMES") for row, text in enumerate(lines)]
    return [outline(box(0, -9, 12, -5))], texts


def double_frame():
    return [outline(box(-6, -10, 44, 22)), outline(box(-7.4, -10.7, 44.7, 22.7))], []


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    "extra", [cloud, arrow, label_boxes, racks, title_block, remarks, double_frame]
)
def test_clutter_on_the_departments_layer(extra, way):
    curves, labels = extra()
    assert_read(way(SMALL) + curves, names(SMALL) + labels)


def test_a_cloud_is_counted_among_what_was_dropped():
    findings = extracted(drawing(as_outlines(SMALL) + cloud()[0]))[1]
    assert "a revision cloud or an arrow (1)" in findings["shapes-dropped"].message


def test_a_nameless_department_full_of_racks_is_no_frame():
    layout, _ = extracted(drawing(as_outlines(SMALL) + racks()[0]))
    assert set(cells_of(layout).values()) == set(SMALL.values())


def test_a_frame_and_a_building_outline_are_no_departments():
    others = [outline(box(-10, -10, 45, 25), "L1"), outline(box(-1, -1, 29, 17), "L2")]
    assert_read(as_outlines(SMALL, "TEXT") + others, names(SMALL))


def test_a_captioned_frame_around_two_departments():
    cells = {"D1": box(0, 0, 8, 10), "D2": box(8, 0, 16, 10)}
    curves, texts = remarks()
    curves += [*as_outlines(cells), outline(box(-0.5, -9.5, 30, 18))]
    assert_read(curves, [*names(cells), *texts, Label("Parter", (20, -3), 1, "NAMES")], cells)


def test_a_layer_may_hold_one_department_and_the_frame():
    curves = [outline(x, layer) for x, layer in zip(SMALL.values(), "AAB", strict=True)]
    assert_read([*curves, outline(box(-10, -10, 45, 25), "B")], names(SMALL))


def test_a_row_of_like_offices_is_no_legend():
    offices = {f"Office {k}": box(-9, 4 * k, -5, 4 * k + 4) for k in range(3)}
    cells = sketch.PLANT | offices
    assert_read(as_outlines(cells), names(cells, height=0.4), cells)


def test_a_department_with_three_texts_is_no_panel():
    cells = {f"Shop {k}": box(13 * k, 0, 13 * k + 8, 12) for k in range(3)}
    texts = [Label("96 m²", (30, 4), 0.6, "NAMES"), Label("Band saw", (30, 2), 0.5, "NAMES")]
    assert_read(as_outlines(cells), names(cells) + texts, cells)


def test_small_rooms_with_their_areas_are_no_panel():
    annex = {"Gate": box(33, 0, 42, 3), "First aid": box(33, 3, 42, 6)}
    areas = [Label("27 m²", (37.5, y), 0.3, "NAMES") for y in (0.7, 3.7)]
    source = drawing(as_outlines(SMALL | annex), names(SMALL) + names(annex, height=0.5) + areas)
    assert_cells(extracted(source)[0], SMALL | annex)


@pytest.mark.parametrize("way", WAYS)
def test_a_second_plan_of_two_departments_is_listed(way):
    upper = {"Office": box(82, 0, 90, 10), "Canteen": box(90, 0, 100, 10)}
    source = drawing(way(sketch.PLANT) + way(upper), names(sketch.PLANT | upper))
    layout, findings = extracted(source)
    assert set(cells_of(layout)) == set(sketch.PLANT)
    assert "Plan 2 has 2 departments" in findings["several-plans"].message


def test_two_small_groups_far_apart_are_doubted():
    cells = SMALL | {"Office": box(50, 0, 58, 10), "Canteen": box(58, 0, 68, 10)}
    layout, findings = extracted(drawing(as_outlines(cells), names(cells)))
    assert_cells(layout, cells)
    assert "stand apart" in findings["reading-ambiguous"].message


def test_columns_beside_walls_do_not_split_a_room():
    cells = {"Hall": box(0, 0, 9, 14), "Stores": box(9, 0, 20, 14)}
    columns = [outline(box(x - 0.2, 3, x + 0.2, 3.4)) for x in (0.55, 8.45)]
    assert_read(as_walls(cells) + columns, names(cells), cells)


def test_a_column_in_a_doorway_between_single_lines():
    columns = [outline(Point(x, y).buffer(0.2)) for x in (0, 6) for y in (4, 8, 12)]
    assert_read(sketch.as_lines_with_doors(SMALL) + columns, names(SMALL))


def test_two_stubs_of_wall_do_not_split_a_room():
    stubs = shapely.MultiLineString([[(15, 0), (15, 0.8)], [(15, 7), (15, 6.2)]])
    solid = sketch.boundaries(SMALL).union(stubs).buffer(0.1, join_style="mitre", cap_style="flat")
    assert_read(sketch.exploded(solid), names(SMALL))


def test_many_names_in_one_room_tell_of_lost_walls():
    lost = [Label(f"Cell {c}", (12 + 7 * k, 26), 0.8, "NAMES") for k, c in enumerate("ABCD")]
    labels = [x for x in names(sketch.PLANT) if x.text != "Assembly"] + lost
    assert "rooms-merged" in extracted(drawing(as_lines(sketch.PLANT), labels))[1]


def test_a_lost_name_may_be_lettered_a_little_smaller():
    cells = {name: cell for name, cell in sketch.PLANT.items() if name != "Assembly"}
    labels = [*names(cells), Label("Final assembly", (20, 26), 0.7, "NAMES")]
    assert "names-unplaced" in extracted(drawing(as_outlines(cells), labels))[1]


def test_slanted_neighbours_share_no_area():
    first = shapely.from_wkt(
        "POLYGON ((100017.0749428986 -14056.483196966608, 103844.33521930041 13175.888693426577,"
        "116717.82011294083 11366.638380945726, 112890.55983653903 -15865.73350944746,"
        "100017.0749428986 -14056.483196966608))"
    )
    second = shapely.from_wkt(
        "POLYGON ((114630.22359853984 -3487.3826501778317, 116717.82011294083 11366.638380945726,"
        "136523.18148777224 8583.176361744418, 134435.58497337124 -6270.844669379139,"
        "114630.22359853984 -3487.3826501778317))"
    )
    assert shared_areas(as_array([first]), as_array([second]))[0] == pytest.approx(0, abs=1e-3)

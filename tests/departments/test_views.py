"""What lies beside a building, and sizes at which rounding might decide."""

import cmath

import pytest
from shapely import LineString, Point, box

from spdp_cad import plugins
from spdp_cad.floor.survey import survey
from spdp_cad.model import Label
from tests.departments import sketch
from tests.departments.sketch import (
    PLANT,
    as_lines_with_doors,
    as_outlines,
    as_walls,
    cells_of,
    drawing,
    exploded,
    extracted,
    line,
    names,
    outline,
)


def frames(left):
    return [box(x, y, x + 68, y + 48) for x in (left, left + 70) for y in (-4, 46)]


def placed(source, step):
    turn = cmath.rect(1, 0.37 * step)

    def move(x, y):
        z = complex(x, y) * turn + 1234.567 * step
        return z.real, z.imag

    return sketch.moved(source, move)


@pytest.mark.parametrize("way", [as_walls, as_lines_with_doors])
@pytest.mark.parametrize("left", [-4, 66], ids=["round", "beside"])
@pytest.mark.parametrize("layer", ["0", "L5", "FRAME"])
@pytest.mark.parametrize("captioned", [False, True])
def test_the_frames_of_empty_views_are_no_departments(way, left, layer, captioned):
    boxes = frames(left)
    captions = [Label("North elevation", (x.bounds[0] + 9, x.bounds[1] + 1), 0.8) for x in boxes]
    curves = way(PLANT, "0") + [outline(x, layer) for x in boxes]
    layout, _ = extracted(drawing(curves, names(PLANT) + captions * captioned))
    assert sorted(cells_of(layout)) == sorted(PLANT)


def test_frames_of_loose_lines_are_no_rooms_and_no_floor():
    curves = as_walls(PLANT, "0") + [side for x in frames(66) for side in exploded(x, "0")]
    source = placed(drawing(curves), 1)
    assert len(extracted(source)[0].departments) == len(PLANT)
    assert len(survey(source, plugins.make_settings({})).plans) == 1


@pytest.mark.parametrize(("layer", "named"), [("0", True), ("DEPT", False)])
def test_halls_beside_a_building_are_no_frames(layer, named):
    halls = dict(zip(["Foundry", "Forge", "Coil store", "Scrap"], frames(66), strict=True))
    curves = as_walls(PLANT, "0") + as_outlines(halls, layer)
    layout, _ = extracted(drawing(curves, names(halls) * named))
    assert sum(x.polygon.area == 68 * 48 for x in layout.departments) == 4


@pytest.mark.parametrize("way", [as_outlines, sketch.as_lines, as_walls])
def test_frames_that_pass_for_departments_are_warned_of(way):
    curves = way(PLANT, "WALL") + [outline(x, "WALL") for x in frames(66)]
    layout, findings = extracted(drawing(curves, names(PLANT)))
    assert len(layout.departments) > len(PLANT)
    assert "frames of views" in findings["reading-ambiguous"].message


@pytest.mark.parametrize("aside", [-100, 100])
def test_of_two_views_of_a_building_that_with_names_is_read(aside):
    named, bare = sketch.shrunk(PLANT, 2), sketch.shifted(sketch.shrunk(PLANT, 1), aside)
    walls = as_walls(PLANT, "WALL") + as_walls(sketch.shifted(PLANT, aside), "WALL")
    source = drawing(walls + as_outlines(named) + as_outlines(bare), names(named))
    assert sorted(cells_of(extracted(source, extractor="outlines")[0])) == sorted(PLANT)


def test_a_terrace_with_no_door_is_a_department_only_with_the_yard():
    rail = exploded(LineString([(60.1, 5), (70, 5), (70, 35), (60.1, 35)]), "WALL")
    source = drawing(as_walls(PLANT, "WALL") + rail, names(PLANT | {"Terrace": Point(65, 20)}))
    assert sorted(cells_of(extracted(source)[0])) == sorted(PLANT)
    assert "Terrace" in cells_of(extracted(source, yard=True)[0])


@pytest.mark.parametrize("step", range(6))
def test_a_nameless_room_a_metre_wide_is_left_out_wherever_it_lies(step):
    cells = PLANT | {"Drying": box(50, 9, 58.8, 26)}
    curves = as_walls(cells | {"Duct": box(58.8, 9, 60, 26)}, "WALL")
    assert len(extracted(placed(drawing(curves, names(cells)), step))[0].departments) == len(cells)


@pytest.mark.parametrize("step", range(6))
def test_a_thick_leaf_is_a_door_wherever_it_lies(step):
    walls = [line((-5, 0), (0, 0), "0"), line((0.82, 0), (5, 0), "0")]
    leaf = outline(box(0, 0, 0.06, 0.82), "0")
    source = drawing([leaf, sketch.arc((0, 0), 0.82, 0, 90, "0"), *walls])
    source = sketch.moved(source, lambda x, y: (x * (1 + step / 7), y * (1 + step / 7)))
    assert survey(source, plugins.make_settings({"units": "m"})).roles[0] == "door"

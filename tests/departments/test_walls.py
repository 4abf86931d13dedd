import pytest
from shapely import LineString, box

from spdp_cad.layout.refine.repair import RepairRefiner
from spdp_cad.settings import Settings
from spdp_cad.stages import Context
from tests.departments import sketch
from tests.departments.sketch import (
    PLANT,
    as_walls,
    assert_cells,
    cells_of,
    drawing,
    extracted,
    names,
)

ROOMS = sketch.shrunk(PLANT, 0.2)


@pytest.mark.parametrize(("thickness", "door"), [(0.1, 0.9), (0.3, 3), (0.5, 5)])
def test_doors_and_gates(thickness, door):
    layout, findings = extracted(drawing(as_walls(PLANT, "W", thickness, door), names(PLANT)))
    assert_cells(layout, sketch.shrunk(PLANT, thickness), within=0.01)
    assert f"widest is {door:g} m at" in findings["doors-closed"].message
    assert layout.building.area == pytest.approx((60 + thickness) * (40 + thickness))


def test_door_width_limits_what_is_closed():
    cells = {"A": box(0, 0, 20, 16), "B": box(20, 0, 40, 16)}
    solid = sketch.boundaries(cells).buffer(0.1, join_style="mitre").difference(box(19, 3, 21, 13))
    source = drawing(sketch.exploded(solid, "WALL"), names(cells))
    assert len(extracted(source)[0].departments) == 1
    assert set(cells_of(extracted(source, door_width="10m")[0])) == {"A", "B"}
    assert len(extracted(source, door_width="9m")[0].departments) == 1


def test_walls_without_end_caps():
    lines = [c for c in as_walls(PLANT, "WALL") if LineString(c.points).length > 0.3]
    assert_cells(extracted(drawing(lines, names(PLANT)))[0], ROOMS, within=0.01)


def test_swings_and_columns_take_nothing_from_a_room():
    symbols = []
    for doorway in sketch.doorways(PLANT, 1.2):
        (x, y), (other_x, other_y) = sorted(doorway.coords)
        tip = (x, y + 1.2) if abs(y - other_y) < abs(x - other_x) else (x + 1.2, y)
        symbols += [sketch.arc((x, y), 1.2, 0, 90, "W"), sketch.line((x, y), tip, "W")]
    free = [sketch.outline(box(x, 24, x + 0.4, 24.4), "W") for x in (14, 20, 26, 32)]
    layout, _ = extracted(drawing(as_walls(PLANT, "W") + symbols + free, names(PLANT)))
    assert_cells(layout, ROOMS, within=0.01)
    assert not any(layout.walls.intersects(door.centroid) for door in sketch.doorways(PLANT, 1.2))


def test_a_long_window_on_its_own_layer_closes_the_room():
    solid = sketch.boundaries(PLANT).buffer(0.1, join_style="mitre").difference(box(40, 39, 58, 41))
    glass = sketch.line((40, 40), (58, 40), "A-GLAZ")
    source = drawing([*sketch.exploded(solid, "A-WALL"), glass], names(PLANT))
    assert_cells(extracted(source, wall_layer="a-wall")[0], ROOMS, within=0.11)


def test_outlines_win_over_the_walls_around_them():
    chosen = dict(list(ROOMS.items())[:7])
    layout, _ = extracted(drawing(sketch.as_outlines(chosen, "X") + as_walls(PLANT, "WALLS")))
    assert layout.pinned["extractor"] == "outlines"
    assert len(layout.departments) == 7
    assert layout.walls.length > 500
    assert layout.building.area == pytest.approx(60.2 * 40.2)


def test_single_lines_are_walls_only_when_called_so():
    source = drawing(sketch.as_lines(PLANT, "X"))
    assert extracted(source)[0].walls is None
    layout, _ = extracted(source, wall_layer="X")
    assert layout.walls.length == pytest.approx(sketch.boundaries(PLANT).length)
    assert extracted(source, **layout.pinned)[0] == layout


def test_guessed_walls_can_be_ignored():
    source = drawing(sketch.as_outlines(ROOMS) + as_walls(PLANT, "WALLS"), names(PLANT))
    assert extracted(source)[0].guessed_wall_layers == ("WALLS",)
    assert extracted(source, wall_layer="walls")[0].guessed_wall_layers == ()
    layout, _ = extracted(source, ignore_walls=True)
    assert (layout.walls, layout.building, layout.guessed_wall_layers) == (None, None, ())


@pytest.mark.parametrize("label", [None, "Corridor"])
def test_a_corridor_is_left_free_for_a_vehicle(label):
    rooms = {
        f"Shop {k}": box(10 * (k // 2), 13 * (k % 2), 10 * (k // 2) + 10, 13 * (k % 2) + 10)
        for k in range(8)
    }
    cells = {**rooms, label: box(0, 10, 40, 13)}
    source = drawing(as_walls(cells), names(cells if label else rooms))
    layout, _ = extracted(source)
    assert extracted(source, vehicle_width="1.2m")[0] == layout
    as_planned = RepairRefiner().refine(layout, Context())
    assert (len(as_planned.departments), as_planned.corridors) == (9, ())
    driven = RepairRefiner().refine(layout, Context(Settings(vehicle_width="1.2m")))
    on_floor, findings = extracted(source, lanes="floor")
    for freed in (driven, on_floor):
        assert_cells(freed, rooms, within=0.15)
        assert [corridor.area for corridor in freed.corridors] == pytest.approx([39.8 * 2.8])
    assert "a corridor" in findings["shapes-dropped"].message

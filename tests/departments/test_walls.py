import pytest
from shapely import LineString, box

from spdp_cad.lanes.boundaries.refine.repair import RepairRefiner
from spdp_cad.model import Label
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


@pytest.mark.parametrize(("thickness", "door"), [(0.1, 0.9), (0.3, 3), (0.5, 5), (0.8, 1.5)])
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


def test_zones_that_lines_part_in_a_hall():
    rooms = {"Hall": box(0, 0, 30, 20), "Office": box(30, 0, 36, 20)}
    zones = {"Saw": box(0, 0, 10, 20), "Weld": box(10, 0, 20, 20), "Pack": box(20, 0, 30, 20)}
    lines = [sketch.line((x, 0.1), (x, 19.9), "BORDERS") for x in (10, 20)]
    expected = zones | {"Office": rooms["Office"]}
    source = drawing(as_walls(rooms, "WALLS") + lines, names(expected))
    assert_cells(extracted(source)[0], expected, within=0.15)
    painted_lane = drawing(as_walls(rooms, "WALLS") + lines, names(rooms))
    assert_cells(extracted(painted_lane)[0], rooms, within=0.15)


def test_on_the_floor_the_rooms_beside_painted_zones_count():
    offices = {"Office": box(40, 0, 46, 10), "Canteen": box(40, 10, 46, 20)}
    zones = {f"Cell {c}": box(3 + 9 * k, 4, 10 + 9 * k, 16) for k, c in enumerate("ABCD")}
    curves = as_walls(offices | {"": box(0, 0, 40, 20)}, "WALLS") + sketch.as_outlines(
        zones, "ZONES"
    )
    source = drawing(curves, names(offices | zones))
    layout, findings = extracted(source)
    assert set(cells_of(layout)) == set(zones)
    assert "'Office'" in findings["names-unplaced"].message
    assert set(cells_of(extracted(source, lanes="floor")[0])) == {*zones, *offices}


def test_stalls_are_no_departments():
    rooms = {"Hall": box(0, 0, 20, 8), "Women": box(20, 0, 26, 8)}
    stalls = {k: box(26, 4 * k, 27.4, 4 * k + 4) for k in range(2)}
    assert set(cells_of(extracted(drawing(as_walls(rooms | stalls), names(rooms)))[0])) == {*rooms}
    stores = {"Hall": rooms["Hall"], "Stores": rooms["Women"]}
    assert len(extracted(drawing(as_walls(stores | stalls), names(stores)))[0].departments) == 4


def test_a_leader_takes_a_name_out_of_the_hall():
    cells = {"Hall": box(0, 0, 30, 20), "Lab": box(30, 0, 34, 20)}
    labels = [*names({"Hall": cells["Hall"]}), Label("Lab", (24, 3), 0.8, "NAMES")]
    source = drawing([*as_walls(cells, "WALLS"), sketch.line((25.5, 3), (32, 5), "NAMES")], labels)
    assert_cells(extracted(source)[0], cells, within=0.15)


def test_nameless_rooms_that_lost_their_walls_are_not_silent():
    cells = {"": box(0, 0, 60, 40), " ": box(60, 0, 66, 40)}
    loose = [
        x for k in range(1, 10) for x in sketch.exploded(box(6 * k, 10, 6 * k + 0.2, 30), "WALLS")
    ]
    findings = extracted(drawing(as_walls(cells, "WALLS") + loose))[1]
    assert "bound no department" in findings["reading-ambiguous"].message
    assert "reading-ambiguous" not in extracted(drawing(as_walls(cells, "WALLS")))[1]


def walled(floors):
    """Double-line walls round these rooms, with a door between each and the next."""
    return as_walls(dict(enumerate(floors)), "WALL")


@pytest.mark.parametrize("name", ["Tool crib", None])
def test_a_recess_with_a_name_is_a_room(name):
    recess = box(8, 10, 12, 15)
    rooms = {"Hall": box(0, 0, 20, 10), "Store": box(20, 0, 30, 10), "Lab": box(30, 0, 40, 10)}
    curves = walled([rooms["Hall"] | recess, rooms["Store"], rooms["Lab"]])
    rooms |= {name: recess} if name else {}
    layout, findings = extracted(drawing(curves, names(rooms)))
    rooms |= {} if name else {"Hall": rooms["Hall"] | recess}
    assert_cells(layout, rooms, within=0.25)
    assert "rooms-merged" not in findings


def test_a_courtyard_is_doubted_until_it_is_labelled_and_is_then_no_department():
    cells = {f"Shop {x}{y}": box(x, y, x + 8, y + 8) for x in (0, 8, 16) for y in (0, 8, 16)}
    solid = sketch.boundaries(cells).buffer(0.1, join_style="mitre")
    for y in (3, 11, 19):
        solid -= box(-1, y, 20, y + 1)
    curves, court = sketch.exploded(solid, "0"), cells.pop("Shop 88")
    findings = extracted(drawing(curves, names(cells)))[1]
    assert findings["reading-ambiguous"].location == pytest.approx((12, 12), abs=3)
    labelled = drawing(curves, names(cells | {"Courtyard": court}))
    layout, findings = extracted(labelled)
    assert set(cells_of(layout)) == set(cells)
    assert not {"reading-ambiguous", "names-unplaced"} & set(findings)
    assert "Courtyard" in cells_of(extracted(labelled, yard=True, lanes="floor")[0])


def test_no_width_is_stated_in_a_doubted_unit():
    findings = extracted(drawing(as_walls(PLANT, "WALL"), names(PLANT), units="mm"))[1]
    assert "widest is 1.2 drawing units" in findings["doors-closed"].message


def test_a_hall_is_not_named_after_its_one_machine():
    rooms = {"Hall": box(0, 0, 30, 20), "Office": box(30, 0, 36, 10), "Lab": box(30, 10, 36, 20)}
    curves = [*as_walls(rooms, "WALL"), sketch.outline(box(12, 8, 18, 12), "MACHINES")]
    rooms["Big press"] = rooms.pop("Hall")
    assert set(cells_of(extracted(drawing(curves, names(rooms, "TEXT")))[0])) == {
        "1",
        "Office",
        "Lab",
    }


@pytest.mark.parametrize("options", [{}, {"wall_layer": "DEPT"}])
def test_a_sketch_of_three_metres_is_read_though_its_unit_is_stated(options):
    source = drawing(sketch.as_lines(PLANT), names(PLANT, height=0.02))
    layout, _ = extracted(sketch.moved(source, lambda x, y: (x / 20, y / 20)), units="m", **options)
    assert set(cells_of(layout)) == set(PLANT)

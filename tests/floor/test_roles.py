import random

import pytest
import shapely
from shapely import box

from spdp_cad.errors import InputError
from spdp_cad.floor.vocabulary import role_named
from spdp_cad.model import Curve
from tests.floor.sketch import arc, codes, hall, is_free, joined, line, lines, ring, surveyed

NAMES = {
    "wall": "A-WALL|A-GLAZ-CWMG|Außenwand|MURS|стены|A—墙体|plan$0$I-WALL|Fensterrahmen|A-21----E-",
    "obstacle": "S-COLS|Office furniture|Palettenregal|Q-DOCK|Guard rail|Safety fence|货架",
    "door": "A-DOOR-FRAM|Türen|Overhead doors|ворота|A-32----E-",
    "marking": "Machine shop|M-EQUIP-SAFE|Bodenmarkierung|A-AREA",
    "overhead": "E-CRANE-20T|Kranbahn|Overhead conveyor|PONT_ROULANT",
    "annotation": "Column grid|A-DOOR-IDEN|Bemaßung|A-FLOR-PATT|Dims walls|A-21----D-",
    None: "0|Layer 7|PDF_Geometry",
}


@pytest.mark.parametrize("role", NAMES)
def test_names(role):
    names = NAMES[role].split("|")
    assert {name: role_named(name) for name in names} == dict.fromkeys(names, role)


@pytest.mark.parametrize("layer", ["MACHINES", "0", "WALLS"])
@pytest.mark.parametrize("draw", [ring, lines])
def test_a_machine_and_a_double_wall_are_solid_throughout(draw, layer):
    floor = surveyed(hall(layer="WALLS") + draw(box(2, 6, 6, 9), layer))
    assert floor.roles[-1] == "obstacle"
    assert floor.free.area == pytest.approx(200 - 1.8 + 0.6 - 12, abs=0.3)


def test_a_closed_room_is_not_solid():
    floor = surveyed(hall(None))
    assert is_free(floor, (16, 5))
    assert not joined(floor)


def test_a_small_closed_room_is_no_thing():
    floor = surveyed(
        hall()
        + ring(box(2, 6, 5, 8))
        + line((1.8, 5.8), (5.2, 5.8), (5.2, 10))
        + line((1.8, 5.8), (1.8, 10))
        + line((1.8, 8.2), (5.2, 8.2))
    )
    assert is_free(floor, (3, 7))


def test_an_unknown_line_is_solid_and_said_to_be():
    curves = hall(layer="WALLS") + line((9, 0), (9, 10), layer="L7")
    floor = surveyed(curves)
    assert not joined(floor)
    assert codes(floor) == ["unknown-lines-solid"]
    assert "'L7'" in floor.findings[0].message
    crossed = surveyed(curves, drive_over_layer=["l*"])
    assert joined(crossed)
    assert codes(crossed) == []


def axes():
    marks = [(str(x), (x, 13)) for x in (3, 9, 15)]
    bubbles = [ring(shapely.Point(at).buffer(0.5), arcs=((0, 64),)) for _, at in marks]
    return [
        c
        for (_, (x, _)), b in zip(marks, bubbles, strict=True)
        for c in b + line((x, -2), (x, 12.5))
    ], marks


CLUTTER = {
    "axes": axes(),
    "bare axes": ([c for x in (3, 9, 15) for c in line((x, -3), (x, 13))], []),
    "dashed": (line((9, 0), (9, 10), dashed=True, linetype="HIDDEN"), []),
    "dimension": (
        line((9, 0.1), (9, 9.9)) + line((7, 0.1), (9.2, 0.1)) + line((7, 9.9), (9.2, 9.9)),
        [("9800", (8.7, 5))],
    ),
    "tiles": (
        [c for k in range(19) for c in line((0.5 + 0.6 * k, 0), (0.5 + 0.6 * k, 10))]
        + [c for k in range(16) for c in line((0, 0.45 + 0.6 * k), (11.9, 0.45 + 0.6 * k))],
        [],
    ),
    "hatch": (ring(box(1, 1, 11, 9), entity="HATCH", group=1), []),
    "zone": (ring(box(1, 1, 11, 9)), [("Packing", (6, 6))]),
}


@pytest.mark.parametrize("clutter", CLUTTER)
def test_what_is_not_there_stops_no_vehicle(clutter):
    curves, labels = CLUTTER[clutter]
    floor = surveyed(hall() + curves, labels)
    assert not {"wall", "obstacle"} & set(floor.roles[-len(curves) :])
    assert joined(floor)


def test_a_stair_is_no_floor_pattern():
    treads = [c for k in range(12) for c in line((2 + 0.28 * k, 7), (2 + 0.28 * k, 9))]
    assert set(surveyed(hall() + treads).roles[-12:]) == {"obstacle"}


def test_a_dashed_beam_among_machines():
    curves = ring(box(1, 6, 6, 9), "EQUIP") + line((9, 0), (9, 10), layer="EQUIP", dashed=True)
    assert surveyed(hall() + curves).roles[-2:] == ("obstacle", "overhead")


def test_a_dashed_margin_round_a_machine():
    curves = ring(box(3, 6, 5, 8), "EQUIP") + ring(box(2, 5, 6, 9), "EQUIP", dashed=True)
    assert surveyed(hall() + curves).roles[-2:] == ("obstacle", "marking")


@pytest.mark.parametrize("layer", ["A-DOOR-DOCK", "LEVELLERS", "0"])
def test_a_leveller_is_solid_and_listed(layer):
    floor = surveyed(hall(layer="WALLS") + ring(box(0.05, 2.05, 2.5, 3.95), layer))
    assert [round(plate.area, 1) for plate in floor.levellers] == [4.7]
    assert not is_free(floor, (1, 3))


@pytest.mark.parametrize("layer", ["DEPARTMENTS", "0"])
@pytest.mark.parametrize("draw", [ring, lines])
def test_a_block_layout_has_markings_and_no_walls(draw, layer):
    cells = [box(x, y, x + 10, y + 8) for x in (0, 10, 20) for y in (0, 8)]
    floor = surveyed([curve for cell in cells for curve in draw(cell, layer)])
    assert set(floor.roles) == {"marking"}
    assert floor.walls.is_empty and floor.obstacles.is_empty
    assert floor.free.area == pytest.approx(480, rel=0.001)


@pytest.mark.parametrize(
    ("options", "role"),
    [
        ({}, "overhead"),
        ({"wall_layer": ["crane"]}, "wall"),
        ({"obstacle_layer": ["crane"]}, "obstacle"),
        ({"face_layer": ["crane"]}, "obstacle"),
        ({"door_layer": ["crane"]}, "door"),
        ({"layer": ["crane"]}, "marking"),
        ({"layer": ["crane"], "obstacle_layer": ["crane"]}, "obstacle"),
        ({"existing_layer": ["crane"]}, "annotation"),
    ],
)
def test_options_override_names(options, role):
    assert surveyed(hall() + line((9, 0), (9, 10), layer="CRANE"), **options).roles[-1] == role


def test_machines_that_are_departments_stay_solid():
    floor = surveyed(hall() + ring(box(2, 6, 6, 9), "Q-EQPM"), layer=["Q-EQPM"])
    assert not is_free(floor, (4, 7))


def test_an_option_must_name_a_layer():
    with pytest.raises(InputError, match="--door-layer 'Tür'"):
        surveyed(hall(), door_layer=["Tür"])


def test_ignored_walls_stop_nothing():
    floor = surveyed(hall(None), ignore_walls=True)
    assert floor.walls.is_empty
    assert joined(floor)


def test_a_tangle_is_solid():
    chance = random.Random(1)
    points = [(chance.uniform(30, 90), chance.uniform(0, 60)) for _ in range(3000)]
    floor = surveyed(hall(layer="WALLS") + line(*points))
    assert floor.obstacles.contains(shapely.Point(60, 30))
    assert joined(floor)


def test_copies_on_one_spot_share_their_role():
    floor = surveyed(hall() + ring(box(2, 6, 4, 8)) * 5000)
    assert set(floor.roles[-5000:]) == {"obstacle"}


def test_a_block_called_door_opens_a_wall_that_runs_on():
    symbol = ring(box(11.9, 4, 12.1, 5), block="Door 100", insert=1)
    assert joined(surveyed(hall(None) + symbol))


def test_an_unknown_block_against_a_wall_is_solid_and_no_room():
    desk = line((3, 10), (3, 8), (6, 8), (6, 10), block="B7", insert=1)
    assert not is_free(surveyed(hall() + desk), (4.5, 9))


def test_a_revision_cloud_stops_no_vehicle():
    bulges = [arc((x, 6), 0.5, 180, 360) for x in (3, 4, 5, 6)]
    bulges += [arc((6.5, y), 0.5, -90, 90) for y in (6.5, 7.5)]
    bulges += [arc((x, 8), 0.5, 0, 180) for x in (6, 5, 4, 3)]
    bulges += [arc((2.5, y), 0.5, 90, 270) for y in (7.5, 6.5)]
    points = tuple(point for (each,) in bulges for point in each.points[:-1])
    cloud = Curve(points, True, arcs=tuple((k, k + 12) for k in range(0, len(points), 12)))
    assert joined(surveyed([*hall(), cloud]), (4.5, 7))


def test_a_wall_that_keeps_the_spacing_of_a_pattern_stays_solid():
    tiles = [c for x in range(1, 12) for c in line((x, 0), (x, 10), color=8 if x != 5 else 7)]
    tiles += [c for y in range(1, 10) for c in line((0, y), (11.9, y), color=8)]
    floor = surveyed(tiles + hall((4.5, 5.5)))
    assert floor.roles[3:6] == ("annotation", "wall", "annotation")


def test_an_outer_wall_of_two_rings_is_no_zone():
    curves = ring(box(0, 0, 40, 30)) + ring(box(0.3, 0.3, 39.7, 29.7)) + ring(box(5, 5, 15, 15))
    floor = surveyed(curves, [("Assembly", (10, 10)), ("Main hall", (30, 20))])
    assert floor.roles == ("wall", "wall", "marking")


def test_a_column_between_two_walls_is_no_door():
    column = ring(box(11.6, 4, 12.4, 4.8), "COLUMNS")
    assert len(surveyed(hall((4, 4.8), "WALLS") + column).doors) == 1

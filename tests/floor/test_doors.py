import math

import pytest
import shapely
from shapely import LineString, box

from tests.floor.sketch import arc, hall, is_free, joined, line, lines, ring, surveyed, swing

SYMBOLS = {
    "bare gap": lambda layer: [],
    "swing": lambda layer: swing((12.1, 4), 1, 90, 0, layer),
    "ajar": lambda layer: swing((12.1, 4), 1, 90, 60, layer),
    "drawn shut": lambda layer: swing((12.1, 4), 1, 0, 90, layer),
    "double": lambda layer: (
        swing((12.1, 4), 0.5, 90, 0, layer) + swing((12.1, 5), 0.5, -90, 0, layer)
    ),
    "block": lambda layer: (
        arc((12.1, 4), 1, 0, 90, layer, block="X", insert=1)
        + ring(box(12.1, 4, 13.1, 4.04), layer, block="X", insert=1)
    ),
    "leaf": lambda layer: ring(box(11.98, 4, 12.02, 5), layer),
    "sliding": lambda layer: (
        ring(box(11.96, 4, 12, 4.55), layer) + ring(box(12, 4.45, 12.04, 5), layer)
    ),
    "roller": lambda layer: (
        line((12.1, 4), (12.1, 5), layer=layer)
        + line((12.1, 4), (12.45, 4), (12.45, 5), (12.1, 5), layer=layer, dashed=True)
    ),
}


def inner_doors(floor):
    return [door for door in floor.doors if not door.outer]


@pytest.mark.parametrize(("walls", "doors"), [("WALLS", "DOORS"), ("0", "0")])
@pytest.mark.parametrize("symbol", SYMBOLS)
def test_every_usual_door_is_open_between_its_true_jambs(symbol, walls, doors):
    floor = surveyed(hall(layer=walls) + SYMBOLS[symbol](doors))
    (door,) = inner_doors(floor)
    assert LineString(door.jambs).hausdorff_distance(LineString([(12, 4), (12, 5)])) < 0.01
    assert door.depth == pytest.approx(0.2, abs=0.01)
    assert joined(floor, width=0.95)


@pytest.mark.parametrize("symbol", ["swing", "ajar", "drawn shut", "double", "block", "roller"])
def test_a_symbol_opens_a_wall_that_runs_on(symbol):
    floor = surveyed(hall(None, "WALLS") + SYMBOLS[symbol]("DOORS"))
    assert len(inner_doors(floor)) == 1
    assert joined(floor, width=0.95)
    assert not floor.walls.intersects(LineString([(11, 4.5), (13, 4.5)]))
    assert not is_free(floor, (12, 5.2))


def test_a_sliding_leaf_that_stands_open_cuts_no_second_door():
    floor = surveyed(hall(layer="WALLS") + ring(box(12.12, 5, 12.16, 6.1), "DOORS"))
    assert len(inner_doors(floor)) == 1
    assert not is_free(floor, (12, 5.5))


@pytest.mark.parametrize("layer", ["WINDOWS", "0"])
def test_a_window_stays_shut(layer):
    panes = [each for x in (11.9, 12, 12.1) for each in line((x, 4), (x, 5), layer=layer)]
    assert not joined(surveyed(hall() + panes))


def test_a_casement_opens_no_window():
    pane = ring(box(11.9, 4, 12.1, 5), "WINDOWS")
    assert not joined(surveyed(hall(layer="WALLS") + pane + SYMBOLS["swing"]("WINDOWS")))


def test_leaves_without_arcs():
    gaps = shapely.union_all([box(11, y, 13, y + 1) for y in (1, 4, 7)])
    walls = lines(
        ((box(-0.3, -0.3, 20.3, 10.3) - box(0, 0, 20, 10)) | box(11.9, 0, 12.1, 10)) - gaps
    )
    leaves = [each for y in (1, 4, 7) for each in line((12.1, y), (12.6, y + 0.866))]
    floor = surveyed(walls + leaves)
    assert floor.roles[-3:] == ("door",) * 3
    assert len(floor.doors) == 3


def test_walls_and_doors_close_every_room():
    floor = surveyed(hall((3, 7)))
    shut = shapely.union_all([floor.walls, *(LineString(d.jambs) for d in floor.doors)]).buffer(
        1e-6
    )
    assert sum(shapely.Polygon(hole).area > 50 for hole in shut.interiors) == 2
    assert sorted(door.outer for door in floor.doors) == [False, True]


def test_door_width_limits_what_is_a_door():
    floor = surveyed(hall((3, 7)), door_width="3m")
    assert [round(math.dist(*door.jambs)) for door in floor.doors] == [2]
    assert joined(floor)


def test_a_row_of_gates_between_piers():
    solid = box(-0.2, -0.2, 28.2, 20.2) - box(0, 0, 28, 20)
    for x in range(0, 29, 7):
        solid |= box(x - 0.1, 10, x + 0.1, 20) | box(max(x - 0.6, 0), 10, min(x + 0.6, 28), 10.2)
    widths = [math.dist(*door.jambs) for door in surveyed(lines(solid, "WALLS")).doors]
    assert widths == [pytest.approx(5.8)] * 4


def test_two_doors_at_a_crossing_of_thick_walls():
    solid = (box(-0.3, -0.3, 20.3, 10.3) - box(0, 0, 20, 10)) | box(12, 0, 12.36, 10)
    solid |= box(0, 5, 20, 5.36) | box(10.6, 0, 10.85, 5)
    solid -= box(10.85, 4.9, 11.75, 5.5) | box(11.9, 5.6, 12.5, 6.5)
    assert len(surveyed(lines(solid, "WALLS")).doors) == 2

"""Where a vehicle has an aisle to every room, growing leaves it a lane."""

import math
import random

import pytest
import shapely
from shapely import Polygon, box

import spdp_cad
from spdp_cad.model import Drawing
from spdp_cad.pipeline.run import Run
from spdp_cad.settings import Settings
from tests.departments import sketch
from tests.lanes.boundaries.refine import plans


def tree_in(rooms, building, width):
    """A tree inside the building, as far from each room as the vehicle needs."""
    curves = [*map(sketch.outline, rooms), sketch.outline(building, "WALLS")]
    run = Run(Settings(layer="DEPT", wall_layer="WALLS", vehicle_width=width, shape="tree"))
    run.inspect(Drawing(curves=tuple(curves), units="m"))
    plan = run.solve()
    lanes = shapely.MultiLineString(plan.path)
    assert plan.status == "optimal"
    assert building.covers(lanes)
    assert 2 * min(shapely.distance(lanes, rooms)) > 0.999 * width
    return plan


def row(x, y, count, width=10, depth=10):
    return [box(x + k * width, y, x + (k + 1) * width - 0.2, y + depth) for k in range(count)]


@pytest.mark.parametrize("seed", range(12))
def test_any_network_of_aisles_carries_the_vehicle(seed):
    rooms, building = plans.aisled_plant(seed)
    if len(shapely.get_parts(shapely.union_all(rooms))) == 1:
        rooms = [room.buffer(-0.1, join_style="mitre") for room in rooms]
    tree_in(rooms, building, 2)


def test_an_aisle_along_the_outer_wall_has_a_lane_down_its_middle():
    plan = tree_in(row(0, 0, 4), box(-0.3, -0.3, 40.1, 13), 2)
    assert {round(y, 6) for line in plan.path for _, y in line} == {11.5}


def test_the_room_in_the_elbow_of_an_outer_aisle_is_served():
    wing = [box(0, y, 10, y + 9.8) for y in (10.2, 20.2)]
    building = box(-0.3, -0.3, 42.1, 13.5).union(box(-0.3, 0, 13.5, 30.3))
    tree_in(row(0, 0, 3, width=14) + wing, building, 2)


def test_the_aisle_between_two_wings_keeps_off_the_yard_wall():
    wings = [box(x, 13.5, x + 8, 35) for x in (0, 11, 40.8, 51.8)]
    building = box(-0.5, -0.5, 60.3, 35.5) - box(19.5, 13.5, 40.3, 40)
    tree_in(row(0, 0, 6) + wings, building, 2.5)


def test_a_slanting_wall_at_the_end_of_an_aisle_does_not_narrow_it():
    floor = Polygon([(0, 0), (40, 0), (37, 23), (0, 23)])
    rooms = [room & floor for room in row(0, 0, 4) + row(0, 13, 2, width=15)]
    rooms.append(box(30, 13, 40, 23) & floor)
    assert tree_in(rooms, floor.buffer(0.6, join_style="mitre"), 2.8).length > 20


@pytest.mark.parametrize("seed", range(5))
def test_ragged_fronts_leave_a_bulky_vehicle_a_straight_lane(seed):
    rng = random.Random(seed)
    rooms = [
        *(box(x, 0, x + 11.8, 12 - rng.choice([0, 1, 3])) for x in range(0, 60, 12)),
        *(box(x, 15 + rng.choice([0, 1, 3]), x + 14.8, 27) for x in range(0, 60, 15)),
    ]
    plan = tree_in(rooms, box(-0.3, -0.3, 60.1, 27.3), 2.5)
    assert len({round(y, 6) for line in plan.path for _, y in line}) == 1


@pytest.mark.parametrize("degrees", [0, 17])
def test_a_curved_aisle_in_short_pieces_is_one_edge_between_junctions(degrees):
    def sector(near, far, first, last):
        angles = [math.radians(first + 0.2 + k * (last - first - 0.4) / 20) for k in range(21)]
        inner, outer = ([(r * math.cos(a), r * math.sin(a)) for a in angles] for r in (near, far))
        return Polygon(inner + outer[::-1])

    rooms = {f"In{k}": sector(30, 40, 30 * k, 30 * k + 30) for k in range(2)}
    rooms |= {f"Out{k}": sector(43, 55, 20 * k, 20 * k + 20) for k in range(3)}
    result = spdp_cad.solve(plans.placed(rooms, degrees), vehicle_width=2.8, no_perimeter=True)
    assert len(result.problem.edges) == 4
    assert result.length == pytest.approx(math.radians(60) * 41.5, abs=3)

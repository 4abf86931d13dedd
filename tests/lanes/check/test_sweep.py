import cmath
import dataclasses
import math
import random

import pytest
import shapely

from spdp_cad.lanes.check import check_lanes
from spdp_cad.lanes.check.course import Piece
from spdp_cad.lanes.check.footprint import Footprint
from spdp_cad.model import Curve
from tests.lanes.check.plans import AMR, QUARTER, STACKER, codes, plan_of

STRAIGHT = [[(0, 0), (10, 0)]]
CORNER = [[(-5, 0), (0, 0), (0, 5)]]


def door(width):
    return [[(5, -9), (5, -width / 2)], [(5, width / 2), (5, 9)]]


@pytest.mark.parametrize(("width", "faults"), [(0.8, 0), (0.792, 0), (0.788, 1), (0.3, 1)])
def test_a_door_must_leave_the_clearance(width, faults):
    assert codes(STRAIGHT, door(width)) == ["lane-collides"] * faults


def test_a_collision_names_its_line_and_place_in_any_units():
    plan = plan_of(
        [[(0, 0), (9000, 0)]], [[(0, 900), (1, 900)], [(5000, 350), (5000, 900)]], units="mm"
    )
    (fault,) = check_lanes(plan)
    assert (fault.location, fault.layer, fault.handle) == ((5000, 350), "WALLS", "A1")
    assert "within 0.05 m of a wall" in fault.message


def test_a_vehicle_without_clearance_may_graze_but_not_cut():
    bare = dataclasses.replace(AMR, clearance=0)
    assert codes(STRAIGHT, door(0.6), vehicle=bare) == []
    assert codes(STRAIGHT, door(0.58), vehicle=bare) == ["lane-collides"]


@pytest.mark.parametrize(("x", "faults"), [(10.5, 0), (10.45, 1)])
def test_the_nose_sticks_out_beyond_the_end(x, faults):
    assert codes(STRAIGHT, [[(x, -1), (x, 1)]]) == ["lane-collides"] * faults


def test_a_lane_inside_a_machine_or_a_keep_out_collides():
    assert codes(STRAIGHT, obstacles=[shapely.box(-5, -5, 15, 5)]) == ["lane-collides"]
    zone = Curve(((-5, -5), (15, -5), (15, 5), (-5, 5)), True, "NO", handle="K")
    assert codes(STRAIGHT, marks=[zone]) == []
    (fault,) = check_lanes(plan_of(STRAIGHT, marks=[zone], keep_out_layer="NO"))
    assert (fault.layer, fault.handle) == ("NO", "K")


def test_no_lane_leaves_the_building():
    assert codes(STRAIGHT, building=shapely.box(-1, -1, 8, 1)) == ["lane-outdoors"]


def test_a_lane_of_one_point_needs_room_to_stand():
    walls = [[(-0.42, -5), (-0.42, 5)], [(0.42, -5), (0.42, 5)]]
    assert codes([[(0, 0)]], walls) == []
    assert codes([[(0, 0)]], walls, stations={"A": (0, 0)}) == ["lane-collides"]


def test_a_corner_needs_room_to_turn():
    def outer(gap):
        return [[(-5, -gap), (gap, -gap), (gap, 5)]]

    assert codes(CORNER, outer(0.6)) == []
    assert codes(CORNER, outer(0.55)) == ["no-room-to-turn"]


def test_a_blocked_turn_may_be_made_the_other_way_round():
    slim = dataclasses.replace(AMR, length=2.0, width=0.2)
    posts = [shapely.Point(0.7, -0.7), shapely.Point(0.7, 0.7)]
    assert codes(CORNER, obstacles=posts[:1], vehicle=slim) == []
    assert codes(CORNER, obstacles=posts[1:], vehicle=slim) == []
    assert codes(CORNER, obstacles=posts, vehicle=slim) == ["no-room-to-turn"]
    junction = [*CORNER, [(0, 0), (5, 0)]]
    assert codes(junction, obstacles=posts, vehicle=slim) == ["no-room-to-turn"]
    crossing = [[(-5, 0), (5, 0), (5, 5), (0, 5), (0, -5)]]
    assert codes(crossing, obstacles=posts, vehicle=slim) == []


@pytest.mark.parametrize("seed", range(12))
def test_a_turn_sweeps_what_many_poses_cover(seed):
    draw = random.Random(seed)
    vehicle = dataclasses.replace(AMR, length=draw.uniform(0.4, 3), width=draw.uniform(0.4, 1.5))
    body = Footprint(vehicle, 1.0)
    radius, sweep = draw.choice([0, 0.1, 0.5, 3]), draw.uniform(-4, 4)
    arc = Piece(radius + 0j, cmath.rect(radius, sweep), sweep)
    shares = [index / 400 for index in range(401)]
    if radius:
        shapes, poses = body.driving(arc), [(arc.point(t), arc.heading(t)) for t in shares]
    else:
        shapes, poses = body.spinning(0j, 1, sweep), [(0j, 1 + t * sweep) for t in shares]
    swept, sampled = (
        shapely.union_all(shapes),
        shapely.union_all([body.standing(*p) for p in poses]),
    )
    assert swept.buffer(0.001).covers(sampled)
    assert sampled.buffer(0.02).covers(swept)


def bend(radius, steps=None):
    curve = [(0, 0, QUARTER), (radius, radius)]
    if steps:
        angles = (math.pi / 2 * step / steps for step in range(steps + 1))
        curve = [(radius * math.sin(a), radius * (1 - math.cos(a))) for a in angles]
    return [[(-5, 0), *curve, (radius, radius + 5)]]


@pytest.mark.parametrize("steps", [None, 6, 45, 200])
def test_no_curve_is_tighter_than_the_vehicle_turns(steps):
    assert codes(bend(2, steps), vehicle=STACKER) == []
    assert codes(bend(1.6, steps), vehicle=STACKER) == ["curve-too-tight"]
    assert codes(bend(0.2, steps)) == []


def test_the_tail_swings_out_in_a_curve():
    post = 2j + cmath.rect(2.7, -math.pi / 4)
    assert codes(bend(2), obstacles=[shapely.Point(post.real, post.imag)]) == []
    faults = codes(bend(2), obstacles=[shapely.Point(post.real, post.imag)], vehicle=STACKER)
    assert faults == ["lane-collides"]


def test_steered_lanes_meet_only_tangentially():
    assert codes(CORNER, vehicle=STACKER) == ["lane-kinked"]
    assert codes([[(0, 0), (10, 0), (20, 1.5)]], vehicle=STACKER) == ["lane-kinked"]
    assert codes([*bend(2), [(0, 0), (9, 0)]], vehicle=STACKER) == []
    assert codes([*bend(2, 8), [(0, 0), (9, 0)]], vehicle=STACKER) == []
    assert codes([*bend(2), [(0, 0), (0, -9)]], vehicle=STACKER) == ["lane-kinked"]


def test_a_cusp_earns_a_warning():
    (cusp,) = check_lanes(plan_of([[(9, 0), (0, 0, QUARTER), (2, 2)]], vehicle=STACKER))
    assert (cusp.code, cusp.severity, cusp.location) == ("lane-cusp", "warning", (0, 0))


def test_one_long_wall_does_not_crowd_out_the_rest():
    walls = [[(0, 0.2), (280, 0.2)], [(290, -0.35), (290, -9)]]
    faults = check_lanes(plan_of([[(0, 0), (299, 0)]], walls))
    assert [fault.handle for fault in faults] == ["A0", "A1", *["A0"] * 38]

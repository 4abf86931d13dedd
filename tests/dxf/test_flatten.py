"""Arcs become points finely, cheaply, and alike for all who share them."""

import math
import random

import pytest
import shapely
from pytest import approx

from tests.dxf.drawings import new, polygon, read, saved


def on_circle(centre, radius, degrees):
    angle = math.radians(degrees)
    return centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)


def assert_same_points(first, second, noise=1e-9):
    assert len(first) == len(second)
    assert max(map(math.dist, first, second)) < noise


@pytest.mark.parametrize("seed", range(12))
def test_one_arc_drawn_in_five_ways_has_the_same_points(tmp_path, seed):
    chance = random.Random(seed)
    centre, radius = (chance.uniform(-50, 50), chance.uniform(-50, 50)), chance.uniform(1, 40)
    start, sweep = chance.uniform(0, 360), chance.uniform(5, 340)
    first, last = on_circle(centre, radius, start), on_circle(centre, radius, start + sweep)
    bulge = math.tan(math.radians(sweep) / 4)
    document, space = new()
    space.add_arc(centre, radius, start, start + sweep)
    space.add_lwpolyline([(*first, bulge), (*last, 0)], format="xyb")
    space.add_ellipse(centre, on_circle((0, 0), radius, start), 1, 0, math.radians(sweep))
    space.add_lwpolyline([(*last, -bulge), (*first, 0)], format="xyb")
    document.blocks.new("Arc").add_arc((0, 0), 1, 0, sweep)
    mirrored = {"xscale": radius, "yscale": -radius, "rotation": start + sweep}
    space.add_blockref("Arc", centre, dxfattribs=mirrored)
    arc, *others = read(saved(document, tmp_path)).curves
    for other, direction in zip(others, (1, 1, -1, -1), strict=True):
        assert_same_points(arc.points, other.points[::direction])


@pytest.mark.parametrize("offset", [0, 4e7])
@pytest.mark.parametrize("cut", [37.3, 40, 40.0001, 0.2])
def test_neighbours_that_share_part_of_an_arc_agree_on_that_part(tmp_path, cut, offset):
    document, space = new()
    for start, end in [(-20, 90), (-20, cut), (cut, 90)]:
        space.add_arc((offset, offset), 30, start, end)
    whole, lower, upper = read(saved(document, tmp_path)).curves
    assert_same_points(whole.points, lower.points + upper.points[1:], 1e-7)


def test_an_ellipse_is_the_same_from_either_end_of_its_axis(tmp_path):
    document, space = new()
    space.add_ellipse((0, 0), (6, 2), 0.5, 0.3, 2.0)
    space.add_ellipse((0, 0), (-6, -2), 0.5, 0.3 + math.pi, 2.0 + math.pi)
    first, second = read(saved(document, tmp_path)).curves
    assert_same_points(first.points, second.points)


def test_a_spline_is_the_same_backwards(tmp_path):
    document, space = new()
    controls = [(0, 0), (4, 3), (7, -1), (9, 5), (2, 8)]
    space.add_open_spline(controls)
    space.add_open_spline(controls[::-1])
    first, second = read(saved(document, tmp_path)).curves
    assert_same_points(first.points, second.points[::-1])
    assert first.arcs == ((0, len(first.points) - 1),)


@pytest.mark.parametrize("degrees", [0.5, 3, 20, 90, 180, 300])
def test_a_room_with_a_curved_wall_has_its_area_and_length(tmp_path, degrees):
    document, space = new()
    sweep = math.radians(degrees)
    room = [(0, 0, math.tan(sweep / 4)), (10, 0, 0), (10, 10, 0), (0, 10, 0)]
    space.add_lwpolyline(room, format="xyb", close=True)
    radius = 5 / math.sin(sweep / 2)
    shape = polygon(read(saved(document, tmp_path)).curves[0])
    assert shape.area == approx(100 + radius**2 * (sweep - math.sin(sweep)) / 2, rel=1e-4)
    assert shape.length == approx(30 + radius * sweep, rel=1e-4)


def test_furniture_is_cheap_and_leaves_the_departments_exact(tmp_path):
    document, space = new()
    space.add_circle((50, 50), 10)
    for index in range(1000):
        space.add_circle((index % 40 * 3, index // 40 * 4), 0.3)
    hall, *stools = read(saved(document, tmp_path)).curves
    assert polygon(hall).area == approx(100 * math.pi, rel=1e-4)
    assert max(len(stool.points) for stool in stools) <= 24
    assert shapely.area([polygon(stool) for stool in stools]) == approx(0.09 * math.pi, rel=0.02)

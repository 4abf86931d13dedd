"""Rounded corners and the aisle."""

import itertools
import math
import random

import pytest
import shapely
from ezdxf.math import bulge_to_arc
from pytest import approx

from spdp_cad.lanes.boundaries.lane import LaneAnalyser
from spdp_cad.lanes.boundaries.rounding import round_corners
from spdp_cad.model import Department, Plan, Station
from spdp_cad.settings import Settings
from spdp_cad.stages import Context
from tests.dxf.drawings import PATH, R, codes, plan_of

LOOP = (*R, R[0])
SAVED_PER_CORNER = 2 - math.pi / 2


def headings(vertices):
    """The direction at the start and at the end of each piece."""
    for (x, y, bulge), (u, v, _) in itertools.pairwise(vertices):
        chord, half = math.atan2(v - y, u - x), 2 * math.atan(bulge)
        yield chord - half, chord + half


def sharpest_kink(vertices):
    pieces = list(headings(vertices))
    kinks = (after[0] - before[1] for before, after in itertools.pairwise(pieces))
    return max(abs(math.remainder(kink, math.tau)) for kink in kinks)


def test_without_a_path_nothing_is_done():
    plan = Plan(settings=Settings(turn_radius=1, aisle_width=1))
    assert LaneAnalyser().analyse(plan, Context()) is plan


@pytest.mark.parametrize(("line", "corners"), [(PATH, 1), (LOOP, 4)])
@pytest.mark.parametrize("radius", [1, 2.5])
def test_rounding_shortens_the_line_but_not_the_optimum(line, corners, radius):
    findings = []
    plan = plan_of(None, [line], findings=findings, turn_radius=radius)
    assert plan.length == shapely.LineString(line).length
    assert plan.lane.rounded_length == approx(plan.length - corners * radius * SAVED_PER_CORNER)
    assert findings == []


def test_a_node_on_a_straight_does_not_crowd_a_corner():
    rounded = round_corners(((0, 0), (9.9, 0), (10, 0), (10, 0.1), (10, 10)), 3)
    assert [vertex[:2] for vertex in rounded.vertices] == [(0, 0), (7, 0), (10, 3), (10, 10)]


@pytest.mark.parametrize("seed", range(20))
def test_arcs_are_tangent_and_have_the_radius(seed):
    chance, line, heading = random.Random(seed), [(4e7, 4e7)], 0.0
    for _ in range(8):
        heading += chance.choice((-1, 1)) * chance.uniform(0.1, 2.4)
        line.append((line[-1][0] + 12 * math.cos(heading), line[-1][1] + 12 * math.sin(heading)))
    rounded = round_corners(tuple(line), 2)
    pieces = zip(rounded.vertices, rounded.vertices[1:], strict=False)
    radii = [bulge_to_arc(start[:2], end[:2], start[2])[3] for start, end in pieces if start[2]]
    assert (radii, rounded.tight) == (approx([2] * 7), ())
    assert sharpest_kink(rounded.vertices) < 1e-6


def test_tight_corners_stay_sharp_and_say_what_would_fit():
    findings = []
    line = [(0, 0), (10, 0), (10, 3), (20, 3), (20, 13)]
    plan = plan_of(None, [line], findings=findings, turn_radius=2)
    assert [(f.code, f.location) for f in findings] == [
        ("corner-too-tight", (10, 0)),
        ("corner-too-tight", (10, 3)),
    ]
    assert "room for 1.5 m." in findings[0].message
    assert plan.lane.rounded_length == approx(plan.length - 2 * SAVED_PER_CORNER)


def test_many_tight_corners_are_few_findings():
    findings = []
    plan_of(None, [[(k // 2, (k + 1) // 2) for k in range(60)]], findings=findings, turn_radius=5)
    assert len(findings) == 6
    assert "53 more" in findings[-1].message


@pytest.mark.parametrize("side", [(5.0, 0.0), (35.0, 0.0)])
def test_a_corner_is_rounded_onto_a_curved_wall(side):
    wall = [(20 * math.cos(angle / 60), 20 * math.sin(angle / 60)) for angle in range(40)]
    for line in ((side, *wall), (*wall[::-1], side)):
        rounded = round_corners(line, 2)
        assert (rounded.tight, len(rounded.cuts)) == ((), 1)
        assert sharpest_kink(rounded.vertices) < 1.01 / 60


def test_a_curved_wall_that_is_too_narrow_is_reported():
    ring = [(math.cos(math.radians(d)), math.sin(math.radians(d))) for d in range(360)]
    (tight,) = round_corners((*ring, ring[0]), 2).tight
    assert tight.widest_radius == approx(1, rel=1e-3)
    assert round_corners((*ring, ring[0]), 1).tight == ()


def test_a_station_at_a_rounded_corner_is_reported():
    findings, stations = [], [Station("Corner", PATH[1]), Station("Side", (5, 5))]
    plan_of(None, stations=stations, findings=findings, turn_radius=2)
    assert codes(findings) == ["station-beside-line"]
    assert "'Side'" not in findings[0].message


@pytest.mark.parametrize(
    ("lines", "options", "area"),
    [
        ([PATH], {}, 15),
        ([LOOP], {}, 30),
        ([PATH], {"turn_radius": 2}, 15 - 2 * SAVED_PER_CORNER),
        ([[(0, 0), (5, 0), (10, 0)], [(5, 0), (5, 5)]], {}, 14.5),
        ([[(3, 3)]], {"turn_radius": 2}, 1),
    ],
)
def test_the_aisle_covers_its_width(lines, options, area):
    plan = plan_of(None, lines, aisle_width="1000mm", **options)
    assert plan.lane.aisle.area == approx(area, rel=1e-4)


def test_floor_is_taken_from_departments_as_they_are_drawn():
    departments = (
        Department("South", shapely.Polygon(R)),
        Department("North", shapely.box(0, 5, 10, 9), drawn=shapely.box(0, 5.75, 10, 9)),
        Department("Far", shapely.box(0, 9, 10, 12)),
    )
    plan = plan_of(None, [PATH[:2]], departments=departments, aisle_width=2)
    assert plan.lane.area_taken == approx({"South": 10, "North": 2.5})

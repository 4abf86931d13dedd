"""verify accepts whatever solve wrote, also where arcs leave the path at a tangent."""

import math
import random

import pytest

import spdp_cad
from spdp_cad.departments.generate import generate_layout
from tests.dxf.drawings import new, saved

QUARTER = math.tan(math.pi / 8)


def rounded(bounds, radii):
    """A rectangle's vertices with their bulges, anticlockwise from its lower left corner."""
    left, bottom, right, top = bounds
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    headings = [(0, -1), (1, 0), (0, 1), (-1, 0), (0, -1)]
    for index, ((x, y), radius) in enumerate(zip(corners, radii, strict=True)):
        (in_x, in_y), (out_x, out_y) = headings[index : index + 2]
        if radius:
            yield x - in_x * radius, y - in_y * radius, QUARTER
        yield x + out_x * radius, y + out_y * radius, 0


def plant(folder, chance):
    document, space = new(chance.choice(["R12", "R2018"]), units=0)
    rooms = generate_layout("slicing", chance.randint(4, 9), chance.randrange(1000))
    for name, room in rooms.items():
        left, bottom, right, top = room.bounds
        side = min(right - left, top - bottom)
        radii = [side * chance.choice([0, 0, 0.05, 0.15, 0.4]) for _ in range(4)]
        space.add_polyline2d(rounded(room.bounds, radii), format="xyb", close=True)
        space.add_text(name, height=side / 20).set_placement(room.centroid.coords[0])
    return saved(document, folder)


@pytest.mark.parametrize("seed", [1, 12, 13, 34, 50])
def test_a_solved_drawing_is_valid(tmp_path, seed):
    chance = random.Random(seed)
    source = plant(tmp_path, chance)
    options = {"shape": chance.choice(["path", "tree"]), "units": "m"}
    options |= chance.choice([{}, {"gaps": "off"}, {"turn_radius": "0.5m"}])
    plan = spdp_cad.solve(source, **options)
    plan.write(tmp_path / "solved.dxf")
    verdict = spdp_cad.verify(tmp_path / "solved.dxf")
    assert [each.message for each in verdict.findings if each.severity == "error"] == []
    assert verdict.length == pytest.approx(plan.length, rel=1e-3)

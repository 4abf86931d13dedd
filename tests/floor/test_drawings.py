"""Whole drawings: generated ones against their truth, and public ones."""

import cmath
import dataclasses
import functools
import pickle
import random

import pytest
from shapely import Point

from benchmarks import drawn
from benchmarks.floor import score
from spdp_cad import plugins
from spdp_cad.dxf.reader import DxfReader
from spdp_cad.floor.survey import survey
from spdp_cad.settings import Settings
from spdp_cad.stages import Context
from tests.cli.running import run
from tests.floor.sketch import joined
from tests.support import ROOT, SHARED, needs_shared

PLANS = SHARED / "drawings" / "plans"


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    @functools.cache
    def made(site, style):
        path = tmp_path_factory.mktemp("floor") / "plant.dxf"
        truth = drawn.draw(getattr(drawn, site)(0), drawn.STYLES[style], path)
        return DxfReader().read(path, Context()), truth

    return made


@pytest.mark.parametrize(
    ("site", "style"),
    [
        ("machine_hall", "german"),
        ("machine_hall", "hard"),
        ("curved", "flat"),
        ("winged", "sketch"),
    ],
)
def test_against_the_truth(plant, site, style):
    drawing, truth = plant(site, style)
    scores = score(survey(drawing, Settings()), truth)
    assert scores["safe"] and scores["scale"]
    assert min(scores["floor"], scores["reach"], scores["door recall"]) > 0.95


def test_turned_mirrored_moved_rescaled_and_shuffled(plant):
    drawing, _ = plant("machine_hall", "hard")

    def move(point):
        moved = complex(*point).conjugate() * cmath.rect(10, 0.5) + (3e7 - 2e6j)
        return moved.real, moved.imag

    order = random.Random(1).sample(range(len(drawing.curves)), len(drawing.curves))
    curves = [drawing.curves[k] for k in order]
    other = dataclasses.replace(
        drawing,
        curves=tuple(dataclasses.replace(c, points=tuple(map(move, c.points))) for c in curves),
        labels=tuple(
            dataclasses.replace(x, position=move(x.position), height=10 * x.height)
            for x in drawing.labels
        ),
    )
    before, after = survey(drawing, Settings()), survey(other, Settings())
    assert (before.units, after.units) == ("cm", "mm")
    assert after.roles == tuple(before.roles[k] for k in order)
    assert len(after.doors) == len(before.doors)
    assert after.free.area == pytest.approx(100 * before.free.area, rel=1e-4)


def test_pinned_options_give_the_same_floor(plant):
    drawing, _ = plant("machine_hall", "german")
    floor = survey(drawing, Settings())
    pinned = survey(drawing, plugins.make_settings(dict(floor.pinned)))
    assert {"wall-layer", "obstacle-layer", "door-layer", "drive-over-layer"} < set(floor.pinned)
    assert pinned.roles == floor.roles
    assert pinned.free.area == pytest.approx(floor.free.area)


def test_a_floor_travels_between_processes(plant):
    floor = survey(plant("winged", "sketch")[0], Settings())
    assert pickle.loads(pickle.dumps(floor)).free.equals(floor.free)


def test_inspect_shows_the_floor(tmp_path):
    picture = tmp_path / "floor.svg"
    outcome = run("inspect", ROOT / "sample_drawings" / "factory_walls.dxf", "--export", picture)
    assert "--wall-layer WALLS --door-layer DOORS" in outcome.out
    legend = picture.read_text(encoding="utf-8")
    assert all(f">{caption}<" in legend for caption in ("Wall", "Doorway", "Free floor"))


@needs_shared
def test_a_public_plant():
    floor = survey(DxfReader().read(PLANS / "woodworking_plant.dxf", Context()), Settings())
    assert floor.findings == ()
    assert joined(floor, (40_000, 49_000), (115_000, 60_000), width=900)
    assert not floor.building.contains(Point(70_000, 80_000))
    assert not floor.free.contains(Point(70_000, 55_000))

"""One layout, however it is drawn and wherever it lies, gives the same departments and length."""

import math
import random

import pytest
import shapely

from spdp_cad.pipeline.run import Run
from spdp_cad.settings import Settings
from tests.departments import sketch
from tests.departments.sketch import PLANT, WAYS, assert_cells, drawing, extracted, names

COS, SIN = math.cos(0.5), math.sin(0.5)
MOVES = {
    "as drawn": lambda x, y: (x, y),
    "rotated": lambda x, y: (COS * x - SIN * y, SIN * x + COS * y),
    "mirrored": lambda x, y: (-x, y),
    "surveyed": lambda x, y: (COS * x - SIN * y + 4e7, SIN * x + COS * y + 5e6),
}


def jitter():
    rng = random.Random(3)
    return lambda x, y: (x + rng.uniform(-0.003, 0.003), y + rng.uniform(-0.003, 0.003))


def length_of(source):
    run = Run(Settings())
    run.inspect(source)
    plan = run.solve()
    assert plan.status == "optimal"
    return plan.length


@pytest.fixture(scope="module")
def true_length():
    return length_of(PLANT)


def expected_cells(way, move=MOVES["as drawn"]):
    cells = sketch.shrunk(PLANT, 0.2) if way is sketch.as_walls else PLANT
    return {
        name: shapely.Polygon([move(*point) for point in cell.exterior.coords])
        for name, cell in cells.items()
    }


@pytest.mark.parametrize("move", MOVES)
@pytest.mark.parametrize("way", WAYS)
def test_same_departments(way, move):
    layout, _ = extracted(sketch.moved(drawing(way(PLANT), names(PLANT)), MOVES[move]))
    assert_cells(layout, expected_cells(way, MOVES[move]), within=0.04)


@pytest.mark.parametrize("way", WAYS)
def test_same_length_when_surveyed_and_jittered(way, true_length):
    source = sketch.moved(drawing(way(PLANT), names(PLANT)), MOVES["surveyed"])
    assert length_of(source) == pytest.approx(true_length, rel=2e-3)
    assert length_of(sketch.moved(source, jitter())) == pytest.approx(true_length, rel=2e-3)


@pytest.mark.parametrize("way", WAYS)
def test_needs_neither_labels_nor_units(way):
    in_millimetres = sketch.moved(
        drawing(way(PLANT, "0"), units=None), lambda x, y: (1e3 * x, 1e3 * y)
    )
    layout, _ = extracted(in_millimetres)
    areas = sorted(cell.area / 1e6 for cell in sketch.cells_of(layout).values())
    assert areas == pytest.approx(sorted(c.area for c in expected_cells(way).values()), rel=2e-3)


@pytest.mark.parametrize("gap", [0.2, 2.5])
@pytest.mark.parametrize(
    "way", [sketch.as_outlines, sketch.as_hatches, sketch.as_exploded_outlines, sketch.as_mixture]
)
def test_departments_apart_are_handed_over_as_drawn(way, gap):
    cells = sketch.shrunk(PLANT, gap)
    layout, _ = extracted(drawing(way(cells), names(cells)))
    assert_cells(layout, cells, within=0.04)


LAYER_NAMES = {
    "telling": ("DEPT", "MACHINES", "COLUMNS", "GRID", "SHEET"),
    "mute": ("L3", "L1", "L2", "L4", "L5"),
    "misleading": ("Möbel", "Räume", "Zones", "Murs", "Pièces"),
}


def factory(way, layers, labelled=True):
    departments, machines, columns, grid, sheet = layers
    equipment, tags = sketch.machines(PLANT, machines)
    frames, titles = sketch.sheet(sheet)
    curves = frames + equipment + sketch.columns(columns) + sketch.grid(grid)
    return drawing(curves + way(PLANT, departments), titles + tags + names(PLANT) * labelled)


@pytest.mark.parametrize("layers", LAYER_NAMES)
@pytest.mark.parametrize("way", WAYS)
def test_whole_factory_and_its_pinned_options(way, layers):
    source = factory(way, LAYER_NAMES[layers])
    layout, _ = extracted(source)
    assert_cells(layout, expected_cells(way), within=0.04)
    again, findings = extracted(source, **layout.pinned)
    assert_cells(again, sketch.cells_of(layout))
    assert "layers-chosen" not in findings


@pytest.mark.parametrize("way", WAYS)
def test_unlabelled_departments_beat_tagged_machines(way):
    layout, _ = extracted(factory(way, LAYER_NAMES["mute"], labelled=False))
    areas = sorted(cell.area for cell in sketch.cells_of(layout).values())
    assert areas == pytest.approx(sorted(c.area for c in expected_cells(way).values()), rel=2e-3)


@pytest.mark.parametrize("way", [sketch.as_outlines, sketch.as_lines, sketch.as_walls])
def test_everything_on_one_layer(way):
    equipment, tags = sketch.machines(PLANT, "0")
    frames, titles = sketch.sheet("0")
    columns = sketch.columns("0") if way is sketch.as_outlines else []
    curves = frames + equipment + columns + way(PLANT, "0")
    layout, _ = extracted(drawing(curves, titles + tags + names(PLANT, "0")))
    assert_cells(layout, expected_cells(way), within=0.04)

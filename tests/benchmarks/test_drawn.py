"""The generated drawings show what their truth says, as ezdxf reads them."""

from dataclasses import replace

import ezdxf
import pytest
import shapely
from ezdxf import disassemble

from benchmarks import drawn
from benchmarks.drawn import STYLES, draw
from benchmarks.drawn.words import LAYERS
from tests.support import needs_shared

SITES = [drawn.warehouse, drawn.machine_hall, drawn.winged, drawn.curved]


def lines(truth, *roles):
    layers = {layer for kind, layer in truth.layers.items() if LAYERS[kind].role in roles}
    entities = [e for e in ezdxf.readfile(truth.path).modelspace() if e.dxf.layer in layers]
    flat = [e for e in disassemble.recursive_decompose(entities) if e.dxftype() != "HATCH"]
    points = [[(v.x, v.y) for v in p.vertices()] for p in disassemble.to_primitives(flat)]
    return truth.to_metres(shapely.MultiLineString(points))


@pytest.mark.parametrize(
    ("site", "style"), list(zip(SITES, ("german", "office", "french", "sketch"), strict=True))
)
def test_the_solid_lines_are_the_truth(site, style, tmp_path):
    truth = draw(site(), replace(STYLES[style], mirrored=True), tmp_path / "a.dxf")
    solid = lines(truth, "wall", "obstacle")
    assert truth.solid.buffer(0.03).contains(solid)
    edge = shapely.points(shapely.get_coordinates(truth.solid.segmentize(0.5)))
    near = shapely.STRtree(solid.geoms).query(edge, "dwithin", 0.03)
    assert len(set(near[0])) == len(edge)
    assert not any(truth.walls.intersects(door.line.centroid.buffer(0.3)) for door in truth.doors)


def test_a_block_lies_where_its_loose_lines_would(tmp_path):
    style = replace(STYLES["clean"], mirrored=True, angle=33, units="ft", origin=(900, -70))
    as_blocks, loose = (
        lines(draw(drawn.winged(), replace(style, loose=loose), tmp_path / "a.dxf"), "door")
        for loose in (False, True)
    )
    assert as_blocks.hausdorff_distance(loose) < 0.01


def test_a_seed_gives_the_same_bytes_and_another_gives_others(tmp_path):
    first, again, other = (
        draw(drawn.curved(seed), STYLES["hard"], tmp_path / "a.dxf", seed).path.read_bytes()
        for seed in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.parametrize("count", [7, 100])
def test_a_plant_has_as_many_departments_as_asked(count):
    assert len({room.name for room in drawn.departments(count).rooms if room.wanted}) == count


@needs_shared
def test_a_third_of_the_buildings_is_held_out():
    assert len(drawn.TUNING) == 2 * len(drawn.HELD_OUT) == 24
    assert all(0.79 < door.width < 1.81 for door in drawn.building(drawn.TUNING[0]).doors)

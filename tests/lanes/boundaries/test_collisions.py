"""`solve` says how much of its path runs into what is drawn."""

import itertools
import shlex

import ezdxf
import pytest
import shapely
from shapely import box

import spdp_cad
from spdp_cad.export.wording import headline
from tests.lanes.rules.sites import codes, said
from tests.support import PAPER_EXAMPLE, SAMPLES, SHARED, draw, needs_shared

# An aisle of 4 m along y = 12, whose lane runs from x = -2 to 42.
HALLS = {"South": box(0, 0, 40, 10), "North": box(0, 14, 40, 24)}
RULES = {"layer": "DEPT", "no_perimeter": True}


def plant(folder, layer, shape):
    document = ezdxf.readfile(draw(HALLS, folder / "my plant.dxf"))
    points = shape.exterior.coords[:-1]
    document.modelspace().add_lwpolyline(points, close=True, dxfattribs={"layer": layer})
    document.save()
    return folder / "my plant.dxf"


def test_the_share_the_first_place_and_the_command_are_given(tmp_path):
    source = plant(tmp_path, "MACHINES", box(10, 11, 20, 13))
    result = spdp_cad.solve(source, vehicle_width="1m", **RULES)
    warning = said(result, "path-through-wall")
    assert (result.length, warning.severity) == (pytest.approx(44), "warning")
    assert "25% of it" in warning.message and "25% of it" in headline(result)
    assert warning.location == pytest.approx((9.5, 12), abs=0.01)
    command = ["spdp-cad", "route", source.name, "--layer", "DEPT", "--vehicle-width", "1m"]
    assert shlex.split(warning.message.partition("run: ")[2]) == command


def test_what_the_vehicle_clears_is_no_matter(tmp_path):
    source = plant(tmp_path, "COLUMNS", box(10, 12.5, 10.5, 13))
    clear = spdp_cad.solve(source, vehicle_width="1m", **RULES)
    assert "path-through-wall" not in codes(clear) and headline(clear).endswith("44 m")
    assert "path-through-wall" in codes(spdp_cad.solve(source, vehicle_width="1.2m", **RULES))


def test_a_path_within_double_walls_touches_them():
    result = spdp_cad.solve(SAMPLES / "factory_walls.dxf")
    assert int(said(result, "path-through-wall").message.partition("%")[0][-2:]) > 85


@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("style", ["outlines", "lines", "hatches"])
@pytest.mark.parametrize(("scale", "units"), [(1, 6), (1, 0), (10, 6), (1000, 4), (0.2, 6)])
def test_a_plain_block_layout_has_no_walls(style, named, scale, units, tmp_path):
    document = ezdxf.new(units=units)
    space = document.modelspace()
    for name, cell in PAPER_EXAMPLE.items():
        cell = shapely.transform(cell, lambda points: points * scale)
        if style == "outlines":
            space.add_lwpolyline(cell.exterior.coords[:-1], close=True)
        elif style == "hatches":
            space.add_hatch().paths.add_polyline_path(cell.exterior.coords[:-1])
        else:
            for ends in itertools.pairwise(cell.exterior.coords):
                space.add_line(*ends)
        if named:
            space.add_text(name, height=scale / 4).set_placement(cell.centroid.coords[0])
    document.saveas(tmp_path / "blocks.dxf")
    result = spdp_cad.solve(tmp_path / "blocks.dxf")
    assert result.length == pytest.approx(25 * scale)
    assert "path-through-wall" not in codes(result)


def test_a_lane_over_a_dock_leveller_is_warned_of_once(tmp_path):
    result = spdp_cad.solve(plant(tmp_path, "DOCK LEVELLERS", box(10, 11, 12, 13.5)), **RULES)
    warning = said(result, "lane-over-leveller")
    assert warning.location == pytest.approx((11, 12)) and "spdp-cad route" in warning.message
    assert "path-through-wall" not in codes(result)


@needs_shared
def test_the_trial_warehouse_has_its_lane_over_eight_levellers():
    rules = {"vehicle_width": "1m", "dock_layer": "A-DOOR-DOCK", "aisle_width": "3m"}
    result = spdp_cad.solve(SHARED / "trial" / "warehouse.dxf", **rules)
    assert "8 dock levellers" in said(result, "lane-over-leveller").message
    assert "a wall" in said(result, "aisle-obstructed").message


@pytest.mark.parametrize(("unit", "factor"), [("ft", 1 / 304.8), ("mm", 1)])
def test_a_wrong_header_is_doubted_and_thins_no_wall(unit, factor, tmp_path):
    document = ezdxf.readfile(SAMPLES / "factory_walls.dxf")
    assert document.units == ezdxf.units.MM
    document.units = ezdxf.units.M
    for entity in document.modelspace():
        entity.scale_uniform(factor)
    document.saveas(tmp_path / "plant.dxf")
    result = spdp_cad.solve(tmp_path / "plant.dxf")
    assert f"probably --units {unit}." in said(result, "units-doubtful").message
    assert int(said(result, "path-through-wall").message.partition("%")[0][-2:]) > 85

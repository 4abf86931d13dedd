"""Walls that were only guessed, and leave the vehicle no way."""

import ezdxf
import pytest
import shapely
from shapely import box

import spdp_cad
from tests.lanes.rules.sites import codes, said
from tests.support import draw

# Two rows of three rooms, with 3 m aisles between them all.
ROOMS = {
    name: box(13 * (i % 3), 13 * (i // 3), 13 * (i % 3) + 10, 13 * (i // 3) + 10)
    for i, name in enumerate(("Saw", "Lathe", "Mill", "Weld", "Paint", "Pack"))
}
OUTER_WALL = [(-0.2, -0.2), (36.2, -0.2), (36.2, 23.2), (-0.2, 23.2), (-0.2, -0.2)]
ACROSS_ONE_AISLE = [(5, 10), (5, 13)]
ACROSS_THE_OTHER = [(10, 5), (13, 5)]
TREE = {"shape": "tree", "vehicle_width": "1m"}


def plant(folder, *partitions):
    target = draw(ROOMS, folder / "plant.dxf")
    document = ezdxf.readfile(target)
    for line in (OUTER_WALL, *partitions):
        document.modelspace().add_lwpolyline(line, dxfattribs={"layer": "WALLS"})
    document.save()
    return target


@pytest.fixture
def walled_in(tmp_path):
    """Both aisles of 'Saw' are shut."""
    return plant(tmp_path, ACROSS_ONE_AISLE, ACROSS_THE_OTHER)


def test_guessed_walls_count_while_some_line_fits(tmp_path):
    source = plant(tmp_path, ACROSS_ONE_AISLE)
    tree = spdp_cad.solve(source, **TREE)
    assert tree.status == "optimal"
    assert not shapely.MultiLineString(tree.path).intersects(shapely.LineString(ACROSS_ONE_AISLE))
    loop = spdp_cad.solve(source, shape="loop", vehicle_width="1m")
    assert loop.status == "infeasible"
    assert "walls-ignored" not in codes(tree) + codes(loop)


def test_where_none_fits_they_are_ignored_with_a_warning(walled_in):
    result = spdp_cad.solve(walled_in, **TREE)
    warning = said(result, "walls-ignored")
    assert (result.status, warning.severity) == ("optimal", "warning")
    assert (warning.layer, warning.departments) == ("WALLS", ("Saw",))
    assert shapely.MultiLineString(result.path).distance(shapely.Point(warning.location)) < 1e-9
    assert result.path == spdp_cad.solve(walled_in, ignore_walls=True, **TREE).path


def test_named_walls_and_partial_results_keep_them(walled_in):
    assert spdp_cad.solve(walled_in, wall_layer="WALLS", **TREE).status == "infeasible"
    partial = spdp_cad.solve(walled_in, partial=True, **TREE)
    assert said(partial, "departments-left-out").departments == ("Saw",)


def test_a_vehicle_too_wide_for_the_aisles_stays_infeasible(walled_in):
    result = spdp_cad.solve(walled_in, shape="tree", vehicle_width="4m")
    assert result.status == "infeasible"
    assert "walls-ignored" not in codes(result)


def test_verify_accepts_the_result_but_warns_again(walled_in, tmp_path):
    target = tmp_path / "out.dxf"
    spdp_cad.solve(walled_in, **TREE).write(target)
    checked = spdp_cad.verify(target)
    assert checked.status == "feasible"
    assert "--wall-layer" in said(checked, "walls-ignored").message
    held_to_walls = spdp_cad.verify(target, wall_layer="WALLS")
    assert held_to_walls.status == "error"
    assert "walls-ignored" not in codes(held_to_walls)


def test_walls_that_a_narrower_vehicle_can_pass_are_believed(tmp_path):
    source = plant(tmp_path, ACROSS_ONE_AISLE, [(10, 5), (11, 5)])
    assert spdp_cad.solve(source, shape="tree", vehicle_width="0.8m").status == "optimal"
    wide = spdp_cad.solve(source, shape="tree", vehicle_width="2m")
    assert wide.status == "infeasible"
    assert "walls-ignored" not in codes(wide)

"""Faces, fills, meshes and regions give the outlines that CAD shows, and no others."""

import itertools
import random

import pytest
import shapely
from ezdxf.acis import api as acis
from ezdxf.render import MeshBuilder, forms
from pytest import approx

from tests.dxf.drawings import R, bounds, new, polygon, read, saved

HALVES = [[R[0], R[1], R[2]], [R[2], R[3], R[0]]]


def areas(document, folder):
    return sorted(polygon(curve).area for curve in read(saved(document, folder)).curves)


def test_faces_join_across_hidden_edges_but_not_across_visible_ones(tmp_path):
    document, space = new()
    for shift, half in itertools.product((0, 10), HALVES):
        space.add_3dface([(x + shift, y) for x, y in half]).set_edge_visibility(3, False)
    space.add_3dface([(0, 9), (2, 9), (2, 11)])
    assert areas(document, tmp_path) == [2, 50, 50]


def test_a_face_with_a_hidden_edge_alone_is_an_open_line(tmp_path):
    document, space = new()
    space.add_3dface(R).set_edge_visibility(1, False)
    (curve,) = read(saved(document, tmp_path)).curves
    assert (curve.closed, {curve.points[0], curve.points[-1]}) == (False, {R[1], R[2]})


def test_an_upright_face_is_a_line(tmp_path):
    document, space = new()
    space.add_3dface([(0, 0, 0), (8, 6, 0), (8, 6, 3), (4, 3, 5)])
    (curve,) = read(saved(document, tmp_path)).curves
    assert (curve.points, curve.closed) == (((0, 0), (8, 6)), False)


def test_filled_triangles_of_one_colour_are_one_fill_with_its_holes(tmp_path):
    document, space = new()
    ring = shapely.box(0, 0, 10, 5) - shapely.box(2, 2, 4, 4)
    for triangle in shapely.constrained_delaunay_triangles(ring).geoms:
        space.add_solid(triangle.exterior.coords[:3], dxfattribs={"true_color": 0x808080})
    for half in HALVES:
        space.add_solid([(x + 10, y) for x, y in half], dxfattribs={"true_color": 0x808081})
    *loops, other = read(saved(document, tmp_path)).curves
    assert sorted(polygon(loop).area for loop in loops) == [4, 50]
    assert loops[0].group == loops[1].group is not None
    assert (polygon(other).area, other.filled, other.group) == (50, True, None)


@pytest.mark.parametrize("kind", ["mesh", "polyface", "3dsolid"])
def test_a_box_shows_its_outline_however_it_is_made(tmp_path, kind):
    document, space = new()
    box = forms.cube().translate(0.5, 0.5, 0.5).scale(10, 5, 3)
    getattr(box if kind == "3dsolid" else box.mesh_tessellation(3), f"render_{kind}")(space)
    curves = read(saved(document, tmp_path)).curves
    assert [polygon(curve).area for curve in curves if curve.closed] == [approx(50)]
    edge = shapely.LinearRing(R).buffer(1e-6)
    assert all(edge.covers(shapely.LineString(curve.points)) for curve in curves)


def test_a_detailed_body_gives_its_contour_and_not_each_facet(tmp_path):
    document, space = new()
    forms.sphere(count=32, stacks=16, radius=2).render_mesh(space)
    (curve,) = read(saved(document, tmp_path)).curves
    assert bounds(curve) == approx((-2, -2, 2, 2))


def test_a_region_is_read(tmp_path):
    document, space = new("R2018")
    flat = MeshBuilder()
    flat.add_face(R)
    acis.export_dxf(space.add_region(), [acis.body_from_mesh(flat)])
    drawing = read(saved(document, tmp_path))
    assert [polygon(curve).area for curve in drawing.curves] == [approx(50)]
    assert not any(layer.unreadable for layer in drawing.layers)


@pytest.mark.parametrize(("frames", "count"), [(0, 1), (1, 2)])
def test_a_wipeout_counts_unless_it_is_the_unframed_mask_of_a_symbol(tmp_path, frames, count):
    document, space = new()
    document.set_wipeout_variables(frames)
    space.add_wipeout(R)
    document.blocks.new("Door").add_wipeout(R)
    space.add_blockref("Door", (0, 0))
    assert areas(document, tmp_path) == approx([50] * count)


@pytest.mark.parametrize("seed", range(6))
def test_hatch_edges_may_come_in_any_order_and_direction(tmp_path, seed):
    chance, (document, space) = random.Random(seed), new()
    island = [(2, 2), (4, 2), (4, 4), (2, 4)]
    sides = [list(side) for ring in (R, island) for side in itertools.pairwise([*ring, ring[0]])]
    chance.shuffle(sides)
    path = space.add_hatch().paths.add_edge_path()
    for side in sides:
        chance.shuffle(side)
        path.add_line(*side)
    assert areas(document, tmp_path) == [4, 50]

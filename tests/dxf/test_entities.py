"""Each kind of entity gives the geometry that CAD shows."""

import math

import pytest
import shapely
from ezdxf.math import Matrix44
from ezdxf.path import make_path
from pytest import approx

from tests.dxf.drawings import R, bare, bounds, new, polygon, read, saved, written


@pytest.mark.parametrize("version", ["R12", "R2000", "R2004", "R2007", "R2013", "R2018"])
@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_every_version_is_read(tmp_path, version, fmt):
    document, space = new(version)
    space.add_polyline2d(R, close=True, dxfattribs={"layer": "Büro"})
    space.add_text("Süd").set_xdata("ACAD", [(1000, "note"), (1004, b"\x00\x01"), (1040, 1.5)])
    drawing = read(saved(document, tmp_path, fmt=fmt))
    assert [(c.points, c.closed, c.layer) for c in drawing.curves] == [(tuple(R), True, "Büro")]
    assert [label.text for label in drawing.labels] == ["Süd"]


@pytest.mark.parametrize("kind", ["lwpolyline", "polyline2d"])
def test_extrusion_mirrors(tmp_path, kind):
    document, space = new()
    getattr(space, f"add_{kind}")(R, close=True, dxfattribs={"extrusion": (0, 0, -1)})
    assert bounds(read(saved(document, tmp_path)).curves[0]) == (-10, 0, 0, 5)


@pytest.mark.parametrize("kind", ["lwpolyline", "polyline2d"])
def test_bulge_on_the_last_vertex_closes_with_an_arc(tmp_path, kind):
    document, space = new()
    square = [(0, 0, 0), (10, 0, 0), (10, 10, 0), (0, 10, 1)]
    getattr(space, f"add_{kind}")(square, format="xyb", close=True)
    (curve,) = read(saved(document, tmp_path)).curves
    assert polygon(curve).area == approx(100 + 12.5 * math.pi, rel=2e-5)
    assert curve.arcs == ((3, len(curve.points)),)


def test_a_repeated_first_vertex_is_dropped_only_from_a_closed_polyline(tmp_path):
    document, space = new()
    space.add_lwpolyline([*R, R[0]], close=True)
    space.add_lwpolyline([*R, R[0]])
    space.add_polyline3d([(*point, 3) for point in [*R, R[0]]], close=True)
    curves = read(saved(document, tmp_path)).curves
    assert [(len(c.points), c.closed) for c in curves] == [(4, True), (5, False), (4, True)]


def test_solids_faces_and_points(tmp_path):
    document, space = new()
    space.add_solid([R[0], R[1], R[3], R[2]])
    space.add_solid(R[:3])
    space.add_3dface(R)
    space.add_point((3, 4, 5))
    *faces, point = read(saved(document, tmp_path)).curves
    assert [polygon(face).area for face in faces] == [50, 25, 50]
    assert point.points == ((3, 4),)


def test_multiline_gives_both_faces_of_the_wall(tmp_path):
    document, space = new()
    space.add_mline(R, close=True, dxfattribs={"scale_factor": 1, "justification": 1})
    areas = sorted(polygon(curve).area for curve in read(saved(document, tmp_path)).curves)
    assert areas == approx([9 * 4, 11 * 6])


def test_a_spline_fitted_polyline_is_read_without_its_frame_or_strays(tmp_path):
    vertices = "|".join(
        f"0|VERTEX|10|{x}|20|{y}|70|{flags}" for x, y, flags in [(9, 9, 16), (0, 0, 8), (1, 1, 8)]
    )
    drawing = read(
        written(bare(f"0|POLYLINE|70|4|{vertices}|0|SEQEND|0|VERTEX|10|7|20|7"), tmp_path)
    )
    assert drawing.curves[0].points == ((0, 0), (1, 1))


def curved_entities(space):
    space.add_arc((1, 2), 3, 300, 40)
    space.add_circle((1, 2, 3), 3)
    space.add_ellipse((1, 2), (3, 4), 0.4, 1, 5)
    space.add_spline([(0, 0), (4, 3), (7, -1), (9, 5)])
    space.add_open_spline([(0, 0), (4, 3), (7, -1), (9, 5), (2, 8)])
    space.add_rational_spline([(0, 0), (4, 3), (7, -1), (9, 5)], [1, 3, 0.5, 1])
    space.add_lwpolyline([(0, 0, 0.4), (5, 1, -1.7), (5, 6, 0)], format="xyb")
    space.add_line((0, 0, 1), (3, 4, 5))


@pytest.mark.parametrize(
    "matrix",
    [
        Matrix44(),
        Matrix44.scale(-1, 1, 1),
        Matrix44.chain(Matrix44.x_rotate(0.6), Matrix44.z_rotate(2), Matrix44.translate(5, 6, 7)),
    ],
    ids=["plain", "mirrored", "tilted"],
)
def test_curves_agree_with_ezdxf(tmp_path, matrix):
    document, space = new()
    curved_entities(space)
    for entity in space:
        entity.transform(matrix)
    for entity, curve in zip(space, read(saved(document, tmp_path)).curves, strict=True):
        if entity.dxftype() == "SPLINE":
            points = entity.construction_tool().approximate(1000)
        else:
            points = make_path(entity).flattening(1e-3)
        expected = shapely.LineString([point.vec2 for point in points])
        ours = shapely.LineString(curve.points + curve.points[: curve.closed])
        assert ours.hausdorff_distance(expected) < 5e-3, entity.dxftype()


def test_a_periodic_spline_is_closed(tmp_path):
    document, space = new()
    space.add_spline().set_closed([(0, 0, 0), (6, 0, 0), (6, 6, 0), (0, 6, 0)])
    (curve,) = read(saved(document, tmp_path)).curves
    assert curve.closed
    # Half-way along a span, the four control points weigh 1, 23, 23 and 1.
    assert bounds(curve) == approx((0.25, 0.25, 5.75, 5.75), abs=1e-3)


def test_a_polygon_exported_as_a_spline_keeps_its_corners(tmp_path):
    document, space = new()
    controls = [
        (x + (u - x) * third / 3, y + (v - y) * third / 3)
        for (x, y), (u, v) in zip(R, [*R[1:], R[0]], strict=True)
        for third in range(3)
    ]
    knots = [0, *(knot for knot in range(5) for _ in range(3)), 4]
    space.add_open_spline([*controls, R[0]], knots=knots)
    (curve,) = read(saved(document, tmp_path)).curves
    assert (len(curve.points), curve.arcs, polygon(curve).area) == (4, (), approx(50))


@pytest.mark.parametrize("kind", ["hatch", "mpolygon"])
def test_the_loops_of_one_hatch_share_a_group(tmp_path, kind):
    document, space = new()
    for _ in range(2):
        paths = getattr(space, f"add_{kind}")().paths
        paths.add_polyline_path(R)
        paths.add_polyline_path([(20, 0, 1), (30, 0, 0)])
    curves = read(saved(document, tmp_path)).curves
    assert [polygon(curve).area for curve in curves] == approx([50, 12.5 * math.pi] * 2, rel=1e-4)
    assert curves[0].group == curves[1].group != curves[2].group == curves[3].group


def test_hatch_edges_of_every_kind(tmp_path):
    document, space = new()
    hatch = space.add_hatch()
    hatch.set_pattern_fill("ANSI31")
    hatch.set_seed_points([(99, 99)])
    clockwise = hatch.paths.add_edge_path()
    clockwise.add_line((0, 0), (0, 4))
    clockwise.add_arc((0, 0), 4, 0, 90, ccw=False)
    clockwise.add_line((4, 0), (0, 0))
    hatch.paths.add_edge_path().add_arc((20, 0), 2)
    sector = hatch.paths.add_edge_path()
    sector.add_ellipse((40, 0), (4, 0), 0.5, 0, 45)
    sector.add_line((40 + 4 / 5**0.5, 4 / 5**0.5), (40, 0))
    sector.add_line((40, 0), (44, 0))
    any_direction = hatch.paths.add_edge_path()
    for start, end in [(1, 0), (1, 2), (3, 2), (3, 0)]:
        any_direction.add_line(R[start], R[end])
    parabola = hatch.paths.add_edge_path()
    parabola.add_line((3, 0), (0, 0))
    knots = [0, 0, 0, 1, 1, 1]
    parabola.add_spline(control_points=[(0, 0), (1.5, 4), (3, 0)], knot_values=knots, degree=2)
    hatch.paths.add_polyline_path([(1, 1), (2, 1), (2, 2)], flags=8)
    areas = [polygon(curve).area for curve in read(saved(document, tmp_path)).curves]
    assert areas == approx([4 * math.pi, 4 * math.pi, 4 * math.atan(2), 50, 4], rel=1e-4)


def test_paper_space_and_invisible_entities_are_ignored(tmp_path):
    document, space = new()
    document.paperspace().add_lwpolyline(R, close=True)
    document.layouts.new("Second").add_lwpolyline(R, close=True)
    space.add_lwpolyline(R, close=True, dxfattribs={"invisible": 1})
    space.add_line((1, 2), (3, 4))
    drawing = read(saved(document, tmp_path))
    assert ([curve.entity for curve in drawing.curves], drawing.hidden_curves) == (["LINE"], ())


def test_proxies_are_counted_on_their_layer(tmp_path):
    entities = "0|ACAD_PROXY_ENTITY|8|A|0|AEC_WALL|8|A|0|REGION|8|B|0|DIMENSION|8|C|0|LINE|8|D"
    drawing = read(written(bare(f"{entities}|10|0|20|0|11|1|21|1"), tmp_path))
    assert {layer.name: layer.unreadable for layer in drawing.layers} == {"A": 2, "B": 1, "D": 0}


@pytest.mark.parametrize(("code", "units"), [(0, None), (1, "in"), (4, "mm"), (6, "m"), (20, None)])
def test_units_come_from_the_header(tmp_path, code, units):
    assert read(saved(new(units=code)[0], tmp_path)).units == units


def test_without_a_header_units_are_unknown_and_modern_entities_are_read(tmp_path):
    entities = "0|LWPOLYLINE|90|2|10|0|20|0|10|1|20|1|0|MTEXT|10|0|20|0|40|1|1|Hall"
    drawing = read(written(bare(entities), tmp_path))
    assert (drawing.units, len(drawing.curves), len(drawing.labels)) == (None, 1, 1)

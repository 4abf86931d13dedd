"""Keep-outs that are not quite closed, and layers that hold less than an option expects."""

import itertools

import ezdxf
import pytest
from shapely import Point

import spdp_cad
from spdp_cad.errors import InputError
from spdp_cad.lanes.rules.marks import keep_out_shapes
from tests.lanes.rules.sites import SQUARES, codes, mark, posed, said
from tests.support import draw

CORNERS = [(4, 4), (16, 4), (16, 16), (4, 16)]


def fence(gap, exploded):
    points = [*CORNERS, (4, 4 + gap)]
    if exploded:
        return [mark("OUT", *piece) for piece in itertools.pairwise(points)]
    return [mark("OUT", *points)]


@pytest.mark.parametrize("exploded", [False, True])
@pytest.mark.parametrize("gap", [0, 1e-9, 0.009])
def test_lines_that_meet_within_the_tolerance_enclose_their_floor(gap, exploded):
    lines = fence(gap, exploded)
    assert any(shape.contains(Point(10, 10)) for shape in keep_out_shapes(lines, 0.01))
    assert codes(posed(SQUARES, *lines)) == []


@pytest.mark.parametrize("exploded", [False, True])
@pytest.mark.parametrize("gap", [0.02, 0.4, 3])
def test_a_wider_gap_is_warned_of(gap, exploded):
    warning = said(posed(SQUARES, *fence(gap, exploded)), "outline-open")
    assert warning.location in [(4, 4), pytest.approx((4, 4 + gap))]


@pytest.mark.parametrize(
    "lines",
    [
        [mark("OUT", *CORNERS)],
        [mark("OUT", (2, 2), (8, 2))],
        [mark("OUT", (2, 2), (8, 2)), mark("OUT", (2, 5), (8, 5))],
        [*fence(0, exploded=True), mark("OUT", (4, 10), (15.9, 10))],
    ],
)
def test_an_open_fence_is_meant(lines):
    assert codes(posed(SQUARES, *lines)) == []


def with_a_solid(folder, layer, *, also_a_line=True):
    document = ezdxf.readfile(draw(SQUARES, folder / "plant.dxf"))
    solid = document.modelspace().add_3dsolid(dxfattribs={"layer": layer})
    solid.sat = ["400 0 1 0"]
    if also_a_line:
        document.modelspace().add_line((1, 0), (2, 0), dxfattribs={"layer": layer})
    document.save()
    return folder / "plant.dxf"


@pytest.mark.parametrize(
    ("layer", "options"),
    [
        *(("X", {f"{rule}_layer": "X"}) for rule in ("keep_out", "dock", "existing", "wall")),
        ("WALLS", {"vehicle_width": 1}),
    ],
)
def test_what_cannot_be_read_on_a_ruling_layer_is_warned_of(layer, options, tmp_path):
    source = with_a_solid(tmp_path, layer)
    assert said(spdp_cad.inspect(source, **options), "proxy-entities").layer == layer
    assert "proxy-entities" not in codes(spdp_cad.inspect(source))


def test_a_rule_layer_of_solids_alone_says_to_explode_them(tmp_path):
    with pytest.raises(InputError, match="explode"):
        spdp_cad.inspect(with_a_solid(tmp_path, "X", also_a_line=False), keep_out_layer="X")


@pytest.mark.parametrize(
    "options",
    [
        {"label_layer": "DEPT"},
        {"wall_layer": "NAMES"},
        {"handling_time": 5},
        {"utilisation": 0.5},
        {"milp_backend": "CBC"},
    ],
)
def test_an_option_that_does_nothing_is_warned_of(options, tmp_path):
    plan = spdp_cad.inspect(draw(SQUARES, tmp_path / "plant.dxf"), **options)
    assert next(iter(options)).replace("_", "-") in said(plan, "option-unused").message


def test_departments_cannot_be_their_own_keep_outs(tmp_path):
    with pytest.raises(InputError, match="both --layer and --keep-out-layer"):
        spdp_cad.inspect(draw(SQUARES, tmp_path / "a.dxf"), layer="DEPT", keep_out_layer="dept")

"""spdp-cad verify, on paths as written and as edited in CAD."""

from itertools import pairwise

import ezdxf
import pytest
from shapely import Point, box

import spdp_cad
from spdp_cad.departments.generate import generate_layout
from spdp_cad.errors import InputError
from spdp_cad.lanes.boundaries.refine.grow import GrowRefiner
from spdp_cad.pipeline.stored import audit_settings
from tests.lanes.rules.sites import SQUARES, codes, said
from tests.support import PAPER_EXAMPLE, SAMPLES, draw

LAYER = "AGV-GUIDE-PATH"
ACROSS = [(0, 10), (10, 10), (20, 10)]


@pytest.fixture
def drawn(tmp_path):
    """Verify lines drawn by hand over four squares."""

    def verify(*lines, **options):
        target = draw(SQUARES, tmp_path / "plant.dxf")
        document = ezdxf.readfile(target)
        for line in lines:
            document.modelspace().add_lwpolyline(line, dxfattribs={"layer": LAYER})
        document.save()
        return spdp_cad.verify(target, **options)

    return verify


def written(source, folder, **options):
    source = draw(source, folder / "plant.dxf") if isinstance(source, dict) else source
    result = spdp_cad.solve(source, **options)
    result.write(folder / "out.dxf")
    return result, folder / "out.dxf"


def errors(plan):
    return [finding.code for finding in plan.findings if finding.severity == "error"]


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (PAPER_EXAMPLE, {"shape": "loop", "edges": "chain"}),
        (PAPER_EXAMPLE, {"start": "2,0", "end": "1", "turn_radius": 1}),
        (PAPER_EXAMPLE, {"no_perimeter": True, "partial": True, "path_layer": "LANES"}),
        (SQUARES, {"serve": "node"}),
        ({"Bay": box(0, 0, 20, 20).difference(Point(20, 20).buffer(8))}, {"shape": "loop"}),
        (SAMPLES / "no_path.dxf", {"shape": "tree"}),
        (generate_layout("slicing", 12, 1), {"zones": 3}),
        (generate_layout("merged", 14, 2), {"zones": 2, "shape": "tree"}),
        (
            SAMPLES / "factory_aisles.dxf",
            {
                "vehicle_width": "1.5m",
                "keep_out_layer": "KEEP-OUT",
                "dock_layer": "DOCKS",
                "existing_layer": "EXISTING-LANES",
            },
        ),
    ],
)
def test_what_solve_writes_is_valid_with_no_options(source, options, tmp_path):
    result, target = written(source, tmp_path, **options)
    checked = spdp_cad.verify(target)
    assert (checked.status, errors(checked)) == ("feasible", [])
    assert (checked.length, checked.cost) == pytest.approx((result.length, result.cost))
    assert checked.unserved == result.unserved


@pytest.mark.parametrize(
    "lines",
    [
        [ACROSS[::-1]],
        [[(0, 10), (20, 10)]],
        [[(0, 10), (3, 10), (3, 10), (12, 10), (20, 10)]],
        [[(0, 10), (4, 10)], [(20, 10), (4, 10)]],
        [[(0.001, 10.001), (10, 9.999), (20.001, 10)]],
    ],
)
def test_the_way_that_a_path_is_drawn_does_not_matter(drawn, lines):
    assert drawn(*lines).path == (tuple(ACROSS),)


@pytest.mark.parametrize(
    ("lines", "options", "code", "words"),
    [
        ([[*ACROSS, (15, 15)]], {}, "path-off-boundary", "from (20, 10) to (15, 15)"),
        ([[*ACROSS, (20, 14)]], {}, "path-part-of-edge", "lacks (20, 14) to (20, 20)"),
        ([[*ACROSS, (20, 20)]], {"edges": "chain"}, "path-part-of-edge", "(20, 20)"),
        ([[*ACROSS, (10, 10)]], {}, "path-doubled", "(10, 10) to (20, 10)"),
        ([ACROSS, [(0, 0), (10, 0)]], {}, "path-broken", "2 pieces"),
        ([ACROSS, [(10, 10), (10, 0)]], {}, "path-branches", "(10, 10)"),
        ([[*ACROSS, (20, 0), (0, 0), (0, 10)]], {}, "path-meets-itself", "which a path may not"),
        ([ACROSS], {"shape": "loop"}, "loop-open", "(0, 10)"),
        ([ACROSS[:2]], {}, "not-served", "'B'"),
        ([ACROSS], {"start": "10,0"}, "wrong-end", "--start"),
        ([[*ACROSS, (20, 0)]], {"no_perimeter": True}, "edge-barred", "--no-perimeter"),
        (
            [ACROSS, [(0, 0), (10, 0)], [(0, 20), (10, 20)]],
            {"zones": 2},
            "path-broken",
            "3 separate lines",
        ),
    ],
)
def test_a_fault_is_named_and_placed(drawn, lines, options, code, words):
    plan = drawn(*lines, **options)
    assert (plan.status, plan.routes, errors(plan)) == ("error", (), [code])
    assert words in said(plan, code).message
    assert said(plan, code).location is not None


def test_zones_may_touch(drawn):
    assert len(drawn(ACROSS, [(10, 10), (10, 0)], zones=2).routes) == 2


def test_zones_that_meet_end_to_end_stay_apart(tmp_path):
    result, target = written(SQUARES, tmp_path, zones=2, no_perimeter=True)
    first, second = result.path
    assert {first[0], first[-1]} & {second[0], second[-1]}
    assert len(spdp_cad.verify(target).routes) == 2


def test_many_faults_of_a_kind_are_counted(drawn):
    plan = drawn(ACROSS, *([(x, 2), (x, 4)] for x in range(1, 10)))
    assert errors(plan) == ["path-off-boundary"] * 5
    assert "4 more" in plan.findings[-1].message


def test_a_department_along_a_barred_edge_is_not_a_second_fault(drawn):
    outer = [(0, 0), (10, 0), (20, 0), (20, 10), (20, 20), (10, 20), (0, 20)]
    assert set(errors(drawn(outer, no_perimeter=True))) == {"edge-barred"}


def test_overrides_win_over_stored_options(tmp_path):
    _, target = written(PAPER_EXAMPLE, tmp_path, serve="node", start="1")
    assert errors(spdp_cad.verify(target, serve="edge")) == ["not-served"]
    assert spdp_cad.verify(target, shape="tree").status == "feasible"


def test_a_flow_table_that_is_gone_does_not_matter(tmp_path):
    table = tmp_path / "flows.csv"
    table.write_text("from,to,trips\n1,4,10\n", encoding="utf-8")
    _, target = written(PAPER_EXAMPLE, tmp_path, flows=table, speed=1, travel_weight=0.01)
    table.unlink()
    assert spdp_cad.verify(target).status == "feasible"


def test_plugins_that_are_gone_do_not_matter():
    stored = {"solver": "x", "analyser": ["x"], "x-depth": 3, "refiner": ["x"], "extractor": "y"}
    settings, [note] = audit_settings(stored | {"shape": "tree"}, {})
    assert settings.changed() == {"shape": "tree"}
    assert "'x', 'y'" in note.message


def test_a_stored_option_that_is_damaged_can_be_given_again():
    with pytest.raises(InputError, match="stored with the path"):
        audit_settings({"shape": "star"}, {})
    assert audit_settings({"shape": "star"}, {"shape": "loop"})[0].shape == "loop"


def test_a_drawing_without_a_path_is_bad_input(drawn):
    with pytest.raises(InputError, match="holds no guide path"):
        drawn()


def test_a_checked_path_has_the_stations_and_the_fleet_of_a_solved_one(tmp_path):
    flows = SAMPLES / "factory.flows.csv"
    result, target = written(
        SAMPLES / "factory.dxf", tmp_path, flows=flows, speed=1, aisle_width="2m"
    )
    checked = spdp_cad.verify(target, flows=flows)
    assert checked.travel == pytest.approx(result.travel)
    assert checked.fleet.exact_vehicles == pytest.approx(result.fleet.exact_vehicles, rel=0.05)
    assert checked.lane.aisle.area == pytest.approx(result.lane.aisle.area)

    bare = spdp_cad.verify(target)
    assert (len(bare.stations), bare.travel) == (len(result.stations), None)
    assert "factory.flows.csv" in said(bare, "stored-flows-missing").message


def edited(target, edit):
    document = ezdxf.readfile(target)
    edit(document.modelspace())
    document.save()
    return target


def explode(space):
    for line in space.query(f'LWPOLYLINE[layer=="{LAYER}"]'):
        line.explode()


def zones_of(plan):
    return [(route.served, route.length) for route in plan.routes]


@pytest.mark.parametrize("shape", ["path", "tree"])
def test_zones_are_verified_as_they_were_solved(shape, tmp_path):
    layout, table = generate_layout("slicing", 8, 1), tmp_path / "flows.csv"
    rows = (f"{a},{b},{len(a + b)}\n" for a, b in pairwise(layout))
    table.write_text("From,To,Trips\n" + "".join(rows), encoding="utf-8")
    result, target = written(layout, tmp_path, zones=3, shape=shape, flows=table, speed=1)
    checked = spdp_cad.verify(target, flows=table)
    assert zones_of(checked) == zones_of(result)
    assert (checked.stations, checked.workloads) == (result.stations, result.workloads)
    assert (checked.travel, checked.fleet) == (result.travel, result.fleet)
    assert "zones-assumed" not in codes(checked)


def test_zones_that_meet_end_to_end_stay_apart_when_exploded(tmp_path):
    result, target = written(SQUARES, tmp_path, zones=2, no_perimeter=True)
    assert zones_of(spdp_cad.verify(edited(target, explode))) == zones_of(result)


def test_a_department_between_unmarked_zones_goes_to_the_smaller(drawn):
    plan = drawn(ACROSS[:2], [(10, 0), (20, 0), (20, 10), (20, 20), (10, 20), (0, 20)], zones=2)
    assert [route.served for route in plan.routes] == [("C", "A"), ("D", "B")]
    assert said(plan, "zones-assumed").departments == ("C",)


def test_fewer_lines_than_zones_are_told_of(drawn):
    assert "as only 1" in said(drawn(ACROSS, zones=2), "zones-assumed").message


@pytest.mark.parametrize(
    ("radius", "options", "words"),
    [
        (1, {"turn_radius": 8, "keep_out_layer": "OUT"}, None),
        (8, {"turn_radius": 8, "keep_out_layer": "OUT"}, None),
        (5, {"turn_radius": 8, "keep_out_layer": "OUT"}, "touches a shape of --keep-out-layer"),
        (8, {"turn_radius": 8, "keep_out_layer": "OUT", "vehicle_width": 2}, "a vehicle 2 wide"),
        (5, {"turn_radius": 1}, "allow it with --turn-radius 5."),
    ],
)
def test_an_arc_is_checked_as_it_is_drawn(radius, options, words, tmp_path):
    def add(space):
        space.add_circle((18.4, 11.6), 0.4, dxfattribs={"layer": "OUT"})
        line = [(0, 10, 0), (20 - radius, 10, 2**0.5 - 1), (20, 10 + radius, 0), (20, 20, 0)]
        space.add_lwpolyline(line, format="xyb", dxfattribs={"layer": LAYER})

    target = edited(draw(SQUARES, tmp_path / "plant.dxf"), add)
    plan = spdp_cad.verify(target, layer="DEPT", **options)
    faults = [each.message for each in plan.findings if each.severity == "error"]
    assert words in faults[0] if words else not faults


@pytest.mark.parametrize("stored", [None, "2m"])
def test_another_width_is_checked_on_the_layout_as_solved(stored, drawn, tmp_path, monkeypatch):
    _, target = written(SQUARES, tmp_path, vehicle_width=stored)
    widths = []

    def refine(_, layout, context):
        widths.append(context.settings.changed().get("vehicle-width"))
        return layout

    monkeypatch.setattr(GrowRefiner, "refine", refine)
    assert str(spdp_cad.verify(target, vehicle_width="1m").settings.vehicle_width) == "1m"
    drawn(ACROSS, vehicle_width="1m")
    assert widths == [stored, "1m"]


def test_a_path_is_not_its_own_built_lane(tmp_path):
    _, first = written(SQUARES, tmp_path)
    _, target = written(first.rename(tmp_path / "first.dxf"), tmp_path, existing_layer=LAYER)
    checked = spdp_cad.verify(target)
    assert checked.cost == 20
    assert "has replaced the lanes" in said(checked, "option-unused").message


def test_an_overlay_cannot_be_verified_by_itself(tmp_path):
    def keep_the_path(space):
        for entity in space.query('*[layer ? "DEPT|NAMES"]'):
            space.delete_entity(entity)

    with pytest.raises(InputError, match="cannot be verified by itself"):
        spdp_cad.verify(edited(written(SQUARES, tmp_path)[1], keep_the_path))


def test_options_on_reading_do_nothing_to_plain_polygons_or_their_drawing(tmp_path):
    result = spdp_cad.solve(SQUARES, window=(0, 0, 20, 10), plan=2, wall_layer="WALLS")
    assert codes(result).count("option-unused") == 3
    result.write(tmp_path / "out.dxf")
    assert len(spdp_cad.verify(tmp_path / "out.dxf").departments) == 4

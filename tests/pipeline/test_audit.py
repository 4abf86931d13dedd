"""spdp-cad verify, on paths as written and as edited in CAD."""

import ezdxf
import pytest
from shapely import Point, box

import spdp_cad
from spdp_cad.errors import InputError
from spdp_cad.layout.generate import generate_layout
from spdp_cad.pipeline.stored import audit_settings
from tests.layout.rules.sites import SQUARES, said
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

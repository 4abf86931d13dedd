import threading

from spdp_cad.pipeline.compare import compare
from spdp_cad.settings import Settings
from tests.lanes.rules.sites import codes
from tests.support import PAPER_EXAMPLE


def lengths(comparison):
    return {shape: plan.length for shape, plan in comparison.shapes.items()}


def test_path_loop_and_tree_side_by_side():
    steps = []
    comparison = compare(iter(PAPER_EXAMPLE.values()), Settings(shape="loop"), steps.append)
    assert lengths(comparison) == {"path": 25, "loop": 60, "tree": 25}
    assert comparison.trade_off == ()
    assert any(step.activity == "Tree: Searching" for step in steps)


def test_ends_bind_the_path_alone():
    comparison = compare(PAPER_EXAMPLE, Settings(start="0,0"))
    assert lengths(comparison) == {"path": 40, "loop": 60, "tree": 25}
    assert "ends-ignored" in codes(comparison.shapes["loop"])
    assert "ends-ignored" not in codes(comparison.shapes["path"])


def test_a_shape_that_cannot_be_does_not_stop_the_others():
    comparison = compare(PAPER_EXAMPLE, Settings(no_perimeter=True, skip="1"))
    assert lengths(comparison) == {"path": 10, "loop": None, "tree": 10}


def test_a_stop_ends_every_search():
    stop = threading.Event()
    stop.set()
    comparison = compare(PAPER_EXAMPLE, Settings(solver="milp"), stop=stop)
    assert {plan.status for plan in comparison.shapes.values()} == {"stopped"}


def test_flows_add_a_plan_for_each_weight_of_travel(tmp_path):
    table = tmp_path / "flows.csv"
    table.write_text("from,to,trips\n1,4,10\n2,3,4\n", encoding="utf-8")
    comparison = compare(PAPER_EXAMPLE, Settings(flows=table))
    weights = [plan.settings.travel_weight for plan in comparison.trade_off]
    assert len(weights) > 1
    assert weights == sorted(set(weights))
    assert comparison.trade_off[0] is comparison.shapes["path"]
    assert comparison.trade_off[-1].travel <= comparison.trade_off[0].travel


def test_flows_add_a_network_and_zones_and_simulate_each_design(tmp_path):
    table = tmp_path / "flows.csv"
    table.write_text("from,to,trips\n1,4,10\n2,3,4\n", encoding="utf-8")
    options = {"units": "m", "vehicles": 2, "hours": 1, "replications": 1}
    shapes = compare(PAPER_EXAMPLE, Settings(flows=table, **options)).shapes
    assert list(shapes) == ["path", "loop", "tree", "network", "zones"]
    assert [len(plan.routes) for plan in shapes.values()] == [1, 1, 1, 1, 2]
    assert all(plan.simulation.meets_demand for plan in shapes.values())

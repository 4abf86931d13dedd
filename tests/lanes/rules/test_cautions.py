import dataclasses

import pytest
from shapely import affinity, box

from spdp_cad.lanes.boundaries.cautions import cautions
from spdp_cad.model import Demand, Department, Stop
from tests.lanes.rules.sites import SQUARES, layout_of, solved, with_aisles

OFFSET = {"A": box(0, 0, 10, 10), "B": box(10, 9.9, 20, 19.9)}


def warned(layout, **options):
    return list(cautions(solved(layout, **options)))


@pytest.mark.parametrize("units", ["m", None, "mm"])
def test_a_path_through_a_wall_is_warned_of_where_there_are_aisles(units):
    layout = dataclasses.replace(with_aisles(), units=units)
    [warning] = warned(layout, start="10,0", end="10,20")
    assert warning.code == "path-through-wall"
    assert "--vehicle-width" in warning.message
    assert warning.location in ((10, 5), (10, 15))


def test_no_wall_is_warned_of_without_cause():
    assert warned(with_aisles(), start="0,10", end="20,10") == []
    assert warned(with_aisles(), start="10,0", end="10,20", vehicle_width=0.1) == []
    walls_only = [Department(name, cell, cell.buffer(-0.1)) for name, cell in SQUARES.items()]
    assert warned(layout_of({}, *walls_only)) == []
    assert warned(layout_of(SQUARES, walls=box(0, 0, 20, 20).boundary), start="0,0") == []


@pytest.mark.parametrize(("scale", "units"), [(1, "m"), (1000, "mm"), (0.01, None)])
def test_a_tiny_frontage_is_warned_of_at_any_scale(scale, units):
    cells = {n: affinity.scale(p, scale, scale, origin=(0, 0)) for n, p in OFFSET.items()}
    [warning] = warned(layout_of(cells, units=units, tolerance=scale / 1000))
    assert (warning.code, warning.departments) == ("tiny-frontage", ("A", "B"))
    assert "--min-frontage" in warning.message


def test_a_tiny_edge_is_no_matter_where_no_department_leans_on_it():
    assert warned(OFFSET, min_frontage=1) == []
    assert warned(OFFSET, start="10,0", end="10,19.9") == []


def test_partial_lists_what_it_leaves_out_with_the_guests():
    booth = Department("Booth", box(52, 2, 54, 4), served_with="Far")
    [warning] = warned(layout_of(SQUARES | {"Far": box(50, 0, 60, 10)}, booth), partial=True)
    assert (warning.code, warning.departments) == ("departments-left-out", ("Far", "Booth"))


def test_partial_lists_a_stop_that_it_leaves_out():
    plan = solved(SQUARES, partial=True)
    problem = dataclasses.replace(plan.problem, demands=(*plan.problem.demands, Demand("Charger")))
    [warning] = cautions(
        dataclasses.replace(plan, problem=problem, stops=(Stop("Charger", (5, 5)),))
    )
    assert (warning.departments, warning.location) == (("Charger",), (5, 5))

import math
import random
from collections import Counter

import networkx as nx
import pytest
import shapely
from shapely import LineString, Point, Polygon, box

from spdp_cad.departments.generate import generate_layout
from tests.lanes.boundaries.refine.plans import (
    assert_block_layout,
    edges_of,
    graph_of,
    jittered,
    layout_of,
    lengths_of,
    placed,
    refined,
)
from tests.support import PAPER_EXAMPLE

PAIR = [box(0, 0, 10, 10), box(10, 0, 20, 10)]


def degrees(layout):
    return Counter(degree for _, degree in graph_of(layout).degree)


def arc(start, end, steps=16, radius=5):
    angles = (math.radians(start + (end - start) * step / steps) for step in range(steps + 1))
    return tuple((round(radius * math.cos(a), 12), round(radius * math.sin(a), 12)) for a in angles)


def between(layout, *names):
    (edge,) = (edge for edge in edges_of(layout) if edge.departments == names)
    return edge


def test_the_paper_example_has_corners_t_junctions_and_no_other_node():
    layout = layout_of(PAPER_EXAMPLE)
    assert degrees(layout) == {2: 5, 3: 6}
    assert sum(lengths_of(layout)) == 100
    assert sum(edge.length for edge in edges_of(layout) if edge.perimeter) == 70


def test_four_cells_meet_in_one_crossing():
    cells = [box(x, y, x + 1, y + 1) for x in (0, 1) for y in (0, 1)]
    assert degrees(layout_of(cells)) == {2: 4, 3: 4, 4: 1}


def test_order_direction_and_extra_vertices_change_nothing():
    cells = generate_layout("merged", 30, 1)
    redrawn = [(name, shapely.segmentize(cell, 3).reverse()) for name, cell in cells.items()]
    random.Random(1).shuffle(redrawn)
    assert edges_of(layout_of(dict(redrawn))) == edges_of(layout_of(cells))


@pytest.mark.parametrize("family", ["slicing", "merged", "bays"])
@pytest.mark.parametrize("jitter", [0, 0.003])
def test_rotation_survey_coordinates_and_jitter_add_no_node(family, jitter):
    cells = generate_layout(family, 20, 2)
    dense = {name: shapely.segmentize(cell, 7) for name, cell in cells.items()}
    layout, findings = refined(layout_of(jittered(placed(dense, 31, 4e7), jitter)))
    assert lengths_of(layout) == pytest.approx(lengths_of(layout_of(cells)), abs=0.02)
    assert set(findings) == ({"outlines-snapped"} if jitter else set())
    assert_block_layout(layout)


def test_a_true_edge_below_the_default_tolerance_is_kept_but_not_below_a_given_one():
    cells = [box(0, 0, 5, 5), box(5, 0, 9, 5), box(0, 5, 5.01, 9), box(5.01, 5, 9, 9)]
    assert lengths_of(refined(layout_of(cells))[0])[0] == pytest.approx(0.01)
    assert degrees(refined(layout_of(cells), tolerance=0.02)[0])[4] == 1


def test_a_courtyard_is_not_the_perimeter():
    cells = [box(x, y, x + 1, y + 1) for x in range(3) for y in range(3) if (x, y) != (1, 1)]
    unshared = [edge for edge in edges_of(layout_of(cells)) if len(edge.departments) == 1]
    assert Counter(edge.perimeter for edge in unshared) == {True: 12, False: 4}


def test_cells_that_touch_at_a_point_share_a_node_and_islands_do_not():
    graph = graph_of(layout_of([box(0, 0, 1, 1), box(1, 1, 2, 2), box(5, 5, 6, 6)]))
    assert sorted(map(len, nx.connected_components(graph))) == [4, 7]


def test_an_arc_is_one_edge():
    curve = arc(0, 180)
    layout = layout_of([Polygon(curve)], arcs=(curve,))
    assert lengths_of(layout) == pytest.approx([10, LineString(curve).length])


def test_a_t_junction_on_an_arc_is_a_node():
    curve = arc(0, 180)
    right = Polygon([*curve[:9], (0, 9), (5, 9)])
    left = Polygon([*curve[8:], (-5, 9), (0, 9)])
    edges = edges_of(layout_of([Polygon(curve), right, left], arcs=(curve,)))
    assert sorted(len(edge.points) for edge in edges)[-3:] == [2, 9, 9]


@pytest.mark.parametrize(
    "arcs", [(arc(0, 360, 32),), (arc(90, 450, 32),), (arc(45, 135, 8), arc(135, 405, 24))]
)
def test_a_circle_is_split_in_the_same_two_halves_however_it_is_drawn(arcs):
    edges = edges_of(layout_of([Polygon([p for each in arcs for p in each[:-1]])], arcs=arcs))
    assert [(edge.points[0], edge.points[-1]) for edge in edges] == [((-5, 0), (5, 0))] * 2


def test_a_ring_that_starts_in_a_straight_run_gets_no_node_there():
    bowed = Polygon([(0, 0), (10, 0), (10, 10), (0, 10), (-0.005, 5)])
    assert len(graph_of(layout_of([bowed]))) == 4


def test_a_circle_that_touches_at_one_point_makes_no_self_loop():
    circle = arc(0, 360, 32)
    graph = graph_of(layout_of([Polygon(circle), box(5, -5, 9, 5)], arcs=(circle,)))
    assert nx.is_connected(graph)
    assert (len(graph), nx.number_of_selfloops(graph)) == (6, 0)


def test_nothing_narrows_a_layout_that_tiles():
    assert {edge.clear_width for edge in edges_of(layout_of(PAIR))} == {None}


def test_a_wall_on_a_boundary_closes_it():
    layout = layout_of(PAIR, walls=LineString([(10, 2), (10, 8)]))
    assert between(layout, "D0", "D1").clear_width == 0


def test_the_outer_wall_closes_the_perimeter_but_not_a_lane_that_ends_on_it():
    layout = layout_of(PAIR, walls=box(0, 0, 20, 10).boundary)
    assert {edge.clear_width for edge in edges_of(layout) if edge.perimeter} == {0}
    assert between(layout, "D0", "D1").clear_width is None


def test_an_aisle_may_end_in_the_thickness_of_the_outer_wall():
    building = box(-0.3, -0.3, 20.3, 10.3)
    walls = building.boundary | box(0, 0, 20, 10).boundary
    rooms = [box(0, 0, 9, 10), box(11, 0, 20, 10)]
    layout, _ = refined(layout_of(rooms, walls=walls, building=building, units="m"))
    aisle = between(layout, "D0", "D1")
    assert aisle.points == ((10, -0.15), (10, 10.15))
    assert aisle.clear_width == pytest.approx(2)


def test_a_wall_across_a_lane_and_a_column_beside_it_narrow_it():
    across = layout_of(PAIR, walls=LineString([(5, 9), (15, 9)]))
    beside = layout_of(PAIR, walls=Point(11, 5).buffer(0.25, cap_style="square").boundary)
    assert between(across, "D0", "D1").clear_width == 0
    assert between(beside, "D0", "D1").clear_width == 1.5

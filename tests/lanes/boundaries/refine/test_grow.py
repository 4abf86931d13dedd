import math
from collections import Counter

import networkx as nx
import pytest
import shapely
from shapely import Point, box

from spdp_cad.departments.generate import generate_layout
from spdp_cad.errors import InputError
from spdp_cad.lanes.boundaries.refine import grow, partition
from tests.lanes.boundaries.refine import plans
from tests.lanes.boundaries.refine.plans import (
    assert_block_layout,
    cells_of,
    edges_of,
    graph_of,
    jittered,
    layout_of,
    lengths_of,
    placed,
    refined,
    shrunk,
)
from tests.support import SHARED, needs_shared, reference_layout

# A wide aisle from south to north, whose two halves do not quite line up, crosses a narrow one.
CROSSROADS = {
    "SW": box(0, 0, 10, 10),
    "SE": box(14, 0, 24, 10),
    "NW": box(0, 12, 10.3, 22),
    "NE": box(14.1, 12, 24, 22),
}


def grown(polygons, **fields):
    layout, _ = refined(layout_of(polygons, **fields))
    assert_block_layout(layout)
    return layout


def bearings(edges):
    """The directions of lanes, in degrees from square."""
    chords = (complex(*edge.points[-1]) - complex(*edge.points[0]) for edge in edges)
    return {round(math.degrees(math.atan2(chord.imag, chord.real)), 3) % 90 for chord in chords}


@pytest.mark.parametrize("family", ["slicing", "merged", "bays"])
@pytest.mark.parametrize("gap", [0.2, 2.5])
@pytest.mark.parametrize("by_ridges", [False, True])
def test_a_shrunk_layout_is_recovered(family, gap, by_ridges, monkeypatch):
    if by_ridges:
        monkeypatch.setattr(grow, "evenly_grown", lambda *_, **__: None)
    cells = placed(generate_layout(family, 20, 2), 31, 4e7)
    layout = grown(shrunk(cells, gap))
    for name, cell in cells_of(layout).items():
        assert cell.hausdorff_distance(cells[name]) < 1e-4
    assert len(edges_of(layout)) == len(edges_of(layout_of(cells)))


def test_a_shrunk_and_jittered_layout_keeps_its_edges():
    cells = generate_layout("slicing", 20, 1)
    layout = grown(jittered(shrunk(cells, 0.2), 0.003))
    assert lengths_of(layout) == pytest.approx(lengths_of(layout_of(cells)), abs=0.03)


def test_aisles_of_different_widths_cross_in_one_node_and_keep_their_widths():
    layout = grown(CROSSROADS)
    assert Counter(degree for _, degree in graph_of(layout).degree) == {2: 4, 3: 4, 4: 1}
    widths = {edge.departments: edge.clear_width for edge in edges_of(layout)}
    assert widths["NW", "SW"] == pytest.approx(2)
    assert 3.4 <= widths["SE", "SW"] <= 4


def test_a_wall_meets_an_aisle_in_a_clean_t():
    cells = cells_of(grown([box(0, 0, 9.9, 10), box(10.1, 0, 20, 10), box(0, 13, 20, 23)]))
    assert cells["D0"].equals(box(-1.5, -1.5, 10, 11.5))
    assert cells["D2"].equals(box(-1.5, 11.5, 21.5, 24.5))


def test_columns_and_notches_add_no_node():
    marks = [(10, 5), (14, 3), (5, 12), (0, 0), (24, 17), (20, 5)]
    columns = shapely.union_all([Point(mark).buffer(0.5, cap_style="square") for mark in marks])
    layout = grown({name: room - columns for name, room in CROSSROADS.items()})
    assert len(graph_of(layout)) == 9


@pytest.mark.parametrize("jitter", [0, 0.003])
def test_aisles_cross_in_one_node_between_cut_and_rounded_corners(jitter):
    cores = [box(13 * x, 11 * y, 13 * x + 7, 11 * y + 5) for x in range(4) for y in range(3)]
    styles = ("round", "bevel")
    rooms = {f"D{i}": core.buffer(1.5, join_style=styles[i % 2]) for i, core in enumerate(cores)}
    edges = edges_of(grown(jittered(rooms, jitter)))
    inner = [edge for edge in edges if not edge.perimeter]
    assert len(inner) == 17
    assert {round(bearing, 1) % 90 for bearing in bearings(inner)} == {0}


@pytest.mark.parametrize("depth", [0.15, 0.2])
def test_a_lane_runs_straight_past_door_recesses(depth):
    south = [box(6.2 * x, 0, 6.2 * x + 6, 5) for x in range(3)]
    north = [box(6.2 * x, 5.2, 6.2 * x + 6, 10) for x in range(3)]
    doors = [box(6.2 * x + 1, 5.2 - depth, 6.2 * x + 2, 6) for x in range(3)]
    assert len(edges_of(grown([*south, *shapely.union(north, doors)], units="m"))) == 17


def test_a_shrunk_layout_keeps_its_courtyard_unless_a_vehicle_needs_the_floor():
    spots = [(x, y) for x in range(4) for y in range(3) if (x, y) not in ((1, 1), (2, 1))]
    cells = {f"D{x}{y}": box(9 * x, 9 * y, 9 * x + 9, 9 * y + 9) for x, y in spots}
    assert lengths_of(grown(shrunk(cells, 0.2))) == pytest.approx(lengths_of(layout_of(cells)))
    crossed, _ = refined(layout_of(shrunk(cells, 0.2)), vehicle_width="1")
    assert cells_of(crossed)["D10"].equals(box(9, 0, 18, 13.5))


def test_the_order_and_direction_of_drawing_change_nothing():
    rooms = plans.uneven(1)
    redrawn = {name: rooms[name].reverse() for name in reversed(rooms)}
    assert edges_of(grown(redrawn)) == edges_of(grown(rooms))


def test_lanes_are_square_to_a_rotated_building():
    assert bearings(edges_of(grown(placed(CROSSROADS, 17)))) == {17}


def test_each_wing_has_lanes_square_to_itself():
    layout = grown(plans.winged())
    for bearing, in_wing in ((0, False), (30, True)):
        own = [e for e in edges_of(layout) if all(("W" in n) == in_wing for n in e.departments)]
        assert bearings(own) == {bearing}
    assert len(graph_of(layout)) <= 36


def test_a_curved_aisle_has_nodes_only_at_its_junctions():
    rooms, arcs = plans.crescent()
    edges = edges_of(grown(rooms, arcs=arcs))
    aisle = [edge for edge in edges if {name[1] for name in edge.departments} == {"0", "1"}]
    assert len(aisle) == 5
    assert min(edge.clear_width for edge in aisle) > 2


def test_the_outer_lane_stays_inside_the_building():
    floor = shapely.union_all(
        list(cells_of(grown(CROSSROADS, building=box(-0.6, -9, 40, 40))).values())
    )
    assert floor.bounds[0] == pytest.approx(-0.3)
    assert floor.bounds[2] >= 25


def test_a_distant_department_is_linked():
    assert len(cells_of(grown(CROSSROADS | {"Gatehouse": box(200, 150, 205, 155)}))) == 5


def test_a_widest_gap_leaves_wider_ones_open():
    layout, _ = refined(layout_of(CROSSROADS), gaps="2")
    assert nx.number_connected_components(graph_of(layout)) == 2


@pytest.mark.parametrize("gaps", ["off", "1"])
def test_with_no_gap_to_close_the_outlines_stay(gaps):
    layout = layout_of(CROSSROADS)
    assert refined(layout, gaps=gaps) == (layout, {})


def test_a_tiling_with_a_courtyard_and_a_ragged_outline_is_left_alone():
    spots = [(x, y) for x in range(4) for y in range(3) if (x, y) not in ((1, 1), (3, 1))]
    layout = layout_of([box(9 * x, 9 * y, 9 * x + 9, 9 * y + 9) for x, y in spots])
    assert refined(layout) == (layout, {})


def test_rooms_that_touch_in_rows_are_grown_over_the_aisle_between():
    rows = [box(x, y, x + 5, y + 5) for x in range(0, 25, 5) for y in (0, 7)]
    layout = grown([*rows, box(25, 0, 30, 12)])
    widths = {edge.departments: edge.clear_width for edge in edges_of(layout)}
    assert widths["D2", "D3"] == 2
    assert widths["D2", "D4"] == 0


def test_one_wall_in_a_tiling_is_closed_and_the_outline_stays():
    rooms = [box(0, 0, 9.9, 10), box(10.1, 0, 20, 10), box(0, 10, 20, 20), box(0, -10, 20, 0)]
    assert cells_of(grown(rooms))["D0"].equals(box(0, 0, 10, 10))


def test_a_room_that_its_neighbour_grows_round_is_served_with_it():
    hall = box(0, 0, 30, 30) - box(9, 9, 21, 21) - box(14.9, 0, 15.1, 9)
    rooms = {"Hall": hall, "Core": box(9.2, 9.2, 20.8, 20.8), "Yard": box(30.2, 0, 40, 30)}
    assert [d.served_with for d in grown(rooms).departments] == [None, "Hall", None]


@pytest.mark.parametrize("plan", [plans.uneven, plans.scattered, plans.sloppy])
@pytest.mark.parametrize("seed", [0, 2, 12, 14])
def test_any_plan_becomes_a_block_layout(plan, seed):
    rooms = plan(seed)
    assert len(grown(rooms).departments) == len(rooms)


def test_rooms_are_parted_even_with_no_ridge_between_them(monkeypatch):
    monkeypatch.setattr(grow, "find_ridges", lambda *_: [])
    assert len(cells_of(grown(plans.scattered(1, 5)))) == 5


def test_a_failed_overlay_is_tried_again_and_at_last_refused(monkeypatch):
    def failing(*arguments):
        if next(failures, False):
            raise shapely.errors.GEOSException("side location conflict")
        return partition.partition(*arguments)

    monkeypatch.setattr(grow, "partition", failing)
    failures = iter([True])
    assert len(graph_of(grown(CROSSROADS))) == 9
    failures = iter([True] * 9)
    with pytest.raises(InputError, match="--gaps"):
        grown(CROSSROADS)


@needs_shared
def test_published_layouts_that_are_one_piece_are_left_alone():
    changed = []
    for file in sorted((SHARED / "layouts" / "published").glob("*.json")):
        layout = layout_of(reference_layout(file)[0], tolerance=1e-3)
        if refined(layout)[0] != layout:
            changed.append(file.stem)
    assert changed == ["SC35-FBS"]

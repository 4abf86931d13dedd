import pytest
from shapely import Polygon, box

from spdp_cad.departments.generate import generate_layout
from spdp_cad.errors import InputError
from tests.lanes.boundaries.refine.plans import (
    assert_block_layout,
    cells_of,
    jittered,
    layout_of,
    lengths_of,
    refined,
)

HALL, YARD = box(0, 0, 20, 20), box(20, 0, 30, 20)


def repaired(polygons, **options):
    return refined(layout_of(polygons), gaps="off", **options)


def hosts(layout):
    return {d.name: d.served_with for d in layout.departments if d.served_with}


def test_a_near_miss_is_snapped_to_a_point_that_was_drawn():
    layout, findings = repaired([box(0, 0, 10, 10), box(10.01, 0, 20, 10)])
    assert cells_of(layout)["D1"].equals(box(10, 0, 20, 10))
    assert findings["outlines-snapped"].severity == "info"


@pytest.mark.parametrize("seed", range(4))
def test_jitter_a_little_past_the_default_tolerance_is_still_mended(seed):
    cells = generate_layout("slicing", 15, seed)
    layout, findings = refined(layout_of(jittered(cells, 0.015, seed)))
    assert lengths_of(layout) == pytest.approx(lengths_of(layout_of(cells)), abs=0.06)
    assert list(findings) == ["outlines-snapped"]


def test_an_outline_that_crosses_itself_keeps_its_largest_piece():
    knotted = Polygon([(0, 0), (11, 0), (10, -1), (10, 10), (0, 10)])
    layout, findings = repaired([knotted])
    assert cells_of(layout)["D0"].equals(box(0, 0, 10, 10))
    assert findings["outline-repaired"].location == (10, 0)


def test_a_sliver_is_dropped_and_named():
    layout, findings = repaired({"Hall": HALL, "Hair": box(20, 0, 20.01, 20)})
    assert list(cells_of(layout)) == ["Hall"]
    assert "'Hair'" in findings["sliver-dropped"].message
    assert len(layout.dropped) == 1


def test_a_tolerance_that_swallows_everything_is_refused():
    with pytest.raises(InputError, match="smaller --tolerance"):
        refined(layout_of([HALL, YARD], tolerance=50))


@pytest.mark.parametrize("order", [1, -1])
def test_a_small_overlap_goes_to_the_smaller_department(order):
    layout, findings = repaired(dict([("Hall", HALL), ("Yard", box(19.5, 0, 30, 20))][::order]))
    assert cells_of(layout)["Hall"].equals(box(0, 0, 19.5, 20))
    assert set(findings["overlap-resolved"].departments) == {"Hall", "Yard"}
    assert_block_layout(layout)


@pytest.mark.parametrize("other", [box(15, 0, 25, 20), HALL])
def test_a_heavy_overlap_is_refused_with_names_and_coordinates(other):
    with pytest.raises(InputError, match=r"'\w+' and '\w+' at \([\d.]+, 10\)") as caught:
        repaired({"Hall": HALL, "Paint": other})
    assert caught.value.finding.code == "heavy-overlap"
    assert set(caught.value.finding.departments) == {"Hall", "Paint"}


def test_a_crack_a_little_wider_than_the_tolerance_is_filled():
    bowed = Polygon([(20, 0), (30, 0), (30, 20), (20, 20), (20.03, 10)])
    layout, _ = repaired([HALL, bowed])
    assert sum(cell.area for cell in cells_of(layout).values()) == pytest.approx(600)


@pytest.mark.parametrize(
    ("hall", "office"),
    [
        (HALL, box(5, 5, 9, 9)),
        (HALL, box(0, 0, 4, 4)),
        (HALL - box(5, 5, 9, 9), box(5, 5, 9, 9)),
        (HALL - box(4.8, 4.8, 9.2, 9.2), box(5, 5, 9, 9)),
        (HALL - box(0.4, 0.4, 19.6, 19.6), box(0.4, 0.4, 19.6, 19.6)),
    ],
    ids=["inside", "in a corner", "in a hole", "walled in a hole", "in a thin ring"],
)
def test_a_department_inside_another_is_served_with_it_and_adds_no_edge(hall, office):
    layout, findings = repaired({"Office": office, "Hall": hall, "Yard": YARD})
    assert hosts(layout) == {"Office": "Hall"}
    assert findings["nested-department"].departments == ("Office",)
    assert lengths_of(layout) == lengths_of(layout_of([HALL, YARD]))


def test_a_chain_of_nested_departments_is_served_with_the_outermost():
    layout, _ = repaired({"Safe": box(6, 6, 7, 7), "Office": box(5, 5, 9, 9), "Hall": HALL})
    assert hosts(layout) == {"Safe": "Hall", "Office": "Hall"}


def test_a_separate_guest_is_cut_out_of_its_host():
    layout, _ = repaired({"Office": box(0, 0, 4, 4), "Hall": HALL}, nested="separate")
    assert cells_of(layout)["Hall"].area == 384
    assert not hosts(layout)
    assert_block_layout(layout)


def test_a_separate_guest_may_not_cut_its_host_in_two():
    with pytest.raises(InputError, match=r"'Belt' out of 'Hall'.*one piece"):
        repaired({"Belt": box(9, 0, 11, 20), "Hall": HALL}, nested="separate")

import pytest
import shapely
from shapely import affinity, box

from spdp_cad.floor.survey import survey
from spdp_cad.model import Curve, Drawing
from spdp_cad.model.drawing import Dimension
from spdp_cad.settings import Settings
from tests.floor.sketch import codes, drawn, hall, is_free, line, lines, ring, surveyed, swing

OUTSIDE = 20.6 * 10.6


def scaled(curves, factor, shift=0):
    return [
        Curve(
            tuple((x * factor + shift, y * factor) for x, y in c.points),
            c.closed,
            c.layer,
            arcs=c.arcs,
        )
        for c in curves
    ]


@pytest.mark.parametrize("labels", [[], [("Scale 1:100", (27, -8))]])
def test_a_frame_is_not_the_building(labels):
    frame = ring(box(-8, -9, 30, 16)) + ring(box(22, -9, 30, -7))
    floor = surveyed(hall() + frame, labels)
    assert floor.building.area == pytest.approx(OUTSIDE, rel=0.002)


def test_a_larger_elevation_is_not_the_plan():
    assert surveyed(hall() + ring(box(0, -22, 30, -8))).building.area == pytest.approx(
        OUTSIDE, 0.002
    )


@pytest.mark.parametrize(
    ("options", "point"),
    [({}, (60, 5)), ({"plan": 2}, (5, 5)), ({"window": "-2,-2,25,15"}, (5, 5))],
)
def test_one_plan_of_several(options, point):
    floor = surveyed(hall() + scaled(hall(), 1.2, 50), **options)
    assert [is_free(floor, each) for each in ((60, 5), (5, 5))].count(True) == 1
    assert is_free(floor, point)


def test_a_courtyard_and_the_grounds_count_only_when_asked():
    court = lines((box(3, 3, 9, 8) - box(3.3, 3.3, 8.7, 7.7)) - box(5, 2, 6, 4))
    curves, labels = hall() + court, [("Courtyard", (6, 6))]
    for yard in (False, True):
        floor = surveyed(curves, labels, yard=yard)
        assert [is_free(floor, (6, 6)), is_free(floor, (-5, 5))] == [yard, yard]
        assert is_free(floor, (1, 1))


def test_a_hangar_door_closes_the_building():
    walls = (box(-0.3, -0.3, 60.3, 40.3) - box(0, 0, 60, 40)) - box(15, -1, 45, 1)
    floor = surveyed(lines(walls, "WALLS"))
    assert floor.building.area == pytest.approx(60.6 * 40.6, rel=0.002)
    assert [door.outer for door in floor.doors] == [True]


def test_columns_with_no_outer_wall():
    line_of_machines = lines(box(20, 18, 40, 24)) + line((33, 18), (33, 24))
    column = box(0, 0, 0.7, 0.7)
    columns = [affinity.translate(column, 15 * x, 15 * y) for x in range(6) for y in range(4)]
    floor = surveyed([c for each in columns for c in ring(each)] + line_of_machines)
    assert set(floor.roles) == {"obstacle"}
    assert floor.building.area == pytest.approx(75.7 * 45.7)
    assert not is_free(floor, (30, 20))
    assert "no-outer-wall" in codes(floor)


@pytest.mark.parametrize("header", ["m", "mm", "in", None])
@pytest.mark.parametrize(
    ("units", "metres"), [("mm", 0.001), ("cm", 0.01), ("m", 1), ("ft", 0.3048)]
)
def test_doors_and_walls_overrule_the_header(units, metres, header):
    doors = swing((12.1, 4), 1, 90, 0) + swing((0, 2), 1, 90, 0) + swing((0, 4), 1, -90, 0)
    floor = survey(drawn(scaled(hall() + doors, 1 / metres), units=header), Settings())
    assert floor.units == units
    assert ("units-inferred" in codes(floor)) == (header != units)


def test_dimensions_tell_the_unit():
    curves = ring(box(0, 0, 3000, 2000))
    assert survey(drawn(curves, units=None), Settings()).units is None
    stated = drawn(curves, units=None, dimensions=(Dimension(3000, "250'-0\""),))
    assert survey(stated, Settings()).units == "in"


def test_stated_areas_tell_the_unit():
    corners = [(x, y) for x in range(0, 1600, 400) for y in range(0, 1200, 400)]
    cells = [curve for x, y in corners for curve in ring(box(x, y, x + 400, y + 400), "DEPT")]
    for area, units in ((16, "cm"), (103, "in")):
        labels = [(f"Shop\n{area} m²", (x + 200, y + 200)) for x, y in corners]
        assert survey(drawn(cells, labels, units=None), Settings()).units == units


def test_a_closed_curve_of_two_points_is_one_line():
    floor = surveyed([*hall(), Curve(((9, 0), (9, 10)), closed=True)])
    assert not is_free(floor, (9, 5))


def test_the_option_overrules_all():
    assert surveyed(hall(), units="ft").units == "ft"


@pytest.mark.parametrize(
    "curves",
    [
        [],
        [Curve(())],
        [Curve(((1, 1),))],
        line((0, 0), (0, 0)),
        line((0, 0), (5, 0), layer="DOORS"),
        [Curve(((0, 0), (float("nan"), 0), (1e300, 1)))],
        [Curve(((0, 0), (5, 0)), True, "WALLS", group=1, filled=True)],
    ],
)
def test_next_to_nothing(curves):
    floor = survey(Drawing(curves=tuple(curves)), Settings())
    assert len(floor.roles) == len(curves)
    assert floor.free.is_empty and floor.levellers == ()
    assert shapely.is_valid(floor.obstacles)


def block_of_nine(court_wall, names):
    """Nine rooms of 8 by 8 in walls of 0.1, the outer one 0.4, with doors from west to east."""
    cells = [box(x, y, x + 8, y + 8) for x in (0, 8, 16) for y in (0, 8, 16)]
    solid = shapely.union_all(shapely.boundary(cells)).buffer(0.05, join_style="mitre")
    solid |= box(0, 0, 24, 24).exterior.buffer(0.2, join_style="mitre")
    solid |= cells[4].exterior.buffer(court_wall / 2, join_style="mitre")
    solid -= shapely.union_all([box(-1, y, 20, y + 1) for y in (3, 11, 19)])
    rooms = [cell.centroid.coords[0] for cell in cells if cell is not cells[4]]
    return lines(solid), [("Office", middle) for middle in rooms if names]


@pytest.mark.parametrize(
    ("wall", "names", "doubted"), [(0.4, False, True), (0.1, True, True), (0.1, False, False)]
)
def test_what_may_be_a_courtyard_is_asked_about(wall, names, doubted):
    curves, labels = block_of_nine(wall, names)
    floor = surveyed(curves, labels)
    places = [each.location for each in floor.findings if each.code == "reading-ambiguous"]
    assert places == [pytest.approx((12, 12), abs=3)] * doubted
    for answer, indoors in (("Courtyard", False), ("Canteen", True)):
        floor = surveyed(curves, [*labels, (answer, (12, 12))])
        assert "reading-ambiguous" not in codes(floor)
        assert is_free(floor, (12, 12)) == indoors


def test_a_drawing_scaled_to_no_unit_keeps_its_doors():
    doors = swing((12.1, 4), 1, 90, 0) + swing((0, 2), 1, 90, 0) + swing((0, 4), 1, -90, 0)
    floor = survey(drawn(scaled(hall() + doors, 1e4), units="mm"), Settings())
    assert (floor.units, floor.metre, len(floor.doors)) == (None, 1e4, 2)


def test_a_corridor_with_no_wall_at_its_end_is_indoors():
    rooms = [box(x, y, x + 6, y + 6) for x in (0, 6, 12) for y in (0, 9)] + [box(18, 0, 24, 15)]
    solid = shapely.union_all(shapely.boundary(rooms)).buffer(0.1, join_style="mitre")
    solid -= shapely.union_all([box(x, 5, x + 1, 10) for x in (2, 8, 14)])
    floor = surveyed(lines(solid, "WALLS"))
    assert is_free(floor, (9, 7.5))
    assert "no-outer-wall" in codes(floor)

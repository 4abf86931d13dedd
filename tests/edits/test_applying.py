import dataclasses

import pytest
import shapely

from spdp_cad.edits.roles import entity_edit
from spdp_cad.pipeline.memory import Memory
from spdp_cad.settings.edit import LINE_ROLES
from spdp_cad.units import METRES_PER_UNIT
from tests.edits.editing import WAREHOUSE, edit, laid_out, misfits, run_of, solved

BENCH = (30750, 4800)
SPARES, OFFICE, PACKING, SHIPPING = (4500, 33000), (4500, 3500), (41000, 7000), (52000, 7000)


def roles(plan, **traits):
    pairs = zip(plan.drawing.curves, plan.floor.roles, strict=True)
    return [role for c, role in pairs if all(getattr(c, k) == v for k, v in traits.items())]


def areas(plan):
    return {each.name: round(each.polygon.area / 1e6, 2) for each in plan.departments}


def is_free(plan, point):
    return plan.floor.free.contains(shapely.Point(point))


def pointed(role, *, placing=False, **traits):
    curves = laid_out().drawing.curves
    index = next(i for i, c in enumerate(curves) if all(getattr(c, k) == traits[k] for k in traits))
    return entity_edit(curves, index, role, placing=placing).plain()


def revised(change):
    drawing = laid_out().drawing
    return dataclasses.replace(drawing, curves=tuple(filter(None, map(change, drawing.curves))))


def shifted(curve, by):
    return dataclasses.replace(curve, points=tuple((x + by, y) for x, y in curve.points))


@pytest.mark.parametrize("role", LINE_ROLES)
def test_one_entity_takes_any_role_and_no_other_changes(role):
    line = next(c for c in laid_out().drawing.curves if c.layer == "S-GRID")
    plan = laid_out(pointed(role, handle=line.handle))
    assert roles(plan, layer="S-GRID") == [role] + ["annotation"] * 9
    assert plan.drawing.curves == laid_out().drawing.curves
    assert "<edits>" not in str(plan.floor.pinned)


def test_the_narrowest_edit_wins_whatever_the_order():
    plan = laid_out(
        pointed("obstacle", placing=True, block="Machine_3600x1600"),
        edit("block", block="Machine_3600x1600", role="overhead"),
        edit("layer", layer="Q-EQPM", role="marking"),
    )
    assert sorted(roles(plan, layer="Q-EQPM")) == ["marking"] + ["obstacle"] * 4 + ["overhead"] * 4
    assert is_free(plan, BENCH) and not is_free(laid_out(), BENCH)
    assert areas(plan) == areas(laid_out())


def test_a_layer_can_hold_the_departments_or_the_racks():
    plan = laid_out(
        edit("layer", layer="A-FLOR-MRKG", role="departments"),
        edit("layer", layer="Q-RACK", role="racks"),
    )
    assert len(plan.departments) == 7 and plan.settings.face_layer == ("Q-RACK",)


@pytest.mark.parametrize(
    "change",
    [
        lambda curve: shifted(curve, 500) if curve.layer == "Q-EQPM" else curve,
        lambda curve: dataclasses.replace(curve, handle=f"F{curve.handle}"),
    ],
    ids=["moved", "renumbered"],
)
def test_an_entity_is_known_again_in_a_revision(change):
    plan = laid_out(pointed("marking", layer="Q-EQPM", block=None), drawing=revised(change))
    assert roles(plan, layer="Q-EQPM", block=None) == ["marking"] and not misfits(plan)


def test_edits_that_no_longer_fit_are_listed_and_the_others_hold():
    lost = [
        pointed("marking", layer="Q-EQPM", block=None),
        edit("layer", layer="Q-EQPM", role="racks"),
        edit("block", block="Machine_3600x1600", role="door"),
        edit("plan", (1e7, 1e7), (2e7, 2e7)),
        edit("door", (30000, 14000), (31000, 14000)),
        edit("close-door", (30000, 14000)),
        edit("rename", SPARES, departments=["Paint shop"], name="Paint"),
        edit("rename", SPARES, departments=["Spares"], name="office"),
        edit("split", (30000, 14000), (31000, 14000)),
        edit("merge", SPARES, SHIPPING, departments=["Spares", "Shipping"]),
        edit("department", (0, 0), (9, 9), (9, 0), (0, 9), name="Bow"),
        edit("stop", (-5000, 0), name="Yard"),
        edit("keep-out", (-9000, 0), (-8000, 0), (-8000, 900)),
        edit("require", (5000, 22000), (12000, 22000)),
    ]
    drawing = revised(lambda curve: curve.layer != "Q-EQPM" and curve)
    plan = laid_out(*lost, edit("skip", OFFICE, departments=["Office"]), drawing=drawing)
    assert len(misfits(plan)) == len(lost)
    assert areas(plan) == areas(laid_out()) and plan.settings.skip == ("Office",)


def test_departments_are_drawn_split_merged_renamed_and_skipped_in_turn():
    plan = laid_out(
        edit("remove", SPARES, departments=["Spares"]),
        edit("department", (13000, 33000), (15000, 33000), (15000, 35000), name="Bins"),
        edit("split", (17500, 3700), (17500, 10800)),
        edit("merge", PACKING, SHIPPING, departments=["Packing", "Shipping"]),
        edit("skip", SHIPPING, departments=["Packing"]),
        edit("rename", SHIPPING, departments=["Packing"], name="Dispatch"),
    )
    before, after = areas(laid_out()), areas(plan)
    assert before.keys() - after.keys() == {"Spares", "Packing", "Shipping"}
    new = {"Bins": 2, "Receiving": 60, "Receiving 2": 30, "Dispatch": 21 * 7.5}
    assert new.items() <= after.items() and plan.settings.skip == ("Dispatch",)


def test_a_closed_door_bars_a_room_and_a_new_one_opens_it():
    shut = edit("close-door", (9000, 15000))
    assert solved(shut).unserved == ("Charging",)
    plan = solved(shut, edit("door", (9100, 17500), (9100, 19500)))
    assert not plan.unserved and is_free(plan, (9000, 18500)) and not is_free(plan, (9000, 15000))
    assert plan.floor.doors[-1].depth == pytest.approx(200)
    assert plan.floor.doors[-1].jambs == ((9000, 17500), (9000, 19500))


def test_lanes_keep_to_what_is_required_forbidden_and_placed():
    zone = [(26000, 11500), (29000, 11500), (29000, 15000), (26000, 15000)]
    bar, wanted = [(9200, 22000), (12000, 22000)], [(39000, 20000), (39000, 30000)]
    stop = edit("stop", (55000, 25000), name="Returns", heading=90)
    plan = solved(edit("keep-out", *zone), edit("forbid", *bar), edit("require", *wanted), stop)
    before, lanes = shapely.MultiLineString(solved().path), shapely.MultiLineString(plan.path)
    for barred in (shapely.Polygon(zone), shapely.LineString(bar)):
        assert lanes.distance(barred) >= 399 > before.distance(barred)
    assert lanes.buffer(25).covers(shapely.LineString(wanted)) and not plan.unserved
    assert {s.name: s.position for s in plan.stations}["Returns"] == pytest.approx((55000, 25000))
    assert plan.cost == pytest.approx(plan.length)


@pytest.mark.parametrize("way", [1, -1])
def test_a_fixed_direction_is_kept_by_a_network(way):
    aisle = [(39000, 20000), (39000, 30000)]
    edits = edit("require", *aisle), edit("one-way", *aisle[::way])
    plan = solved(*edits, shape="network", time_limit=2)
    strip = shapely.LineString(aisle).buffer(100, cap_style="flat")
    arcs = [shapely.LineString(arc) & strip for route in plan.routes for arc in route.arcs]
    rises = [arc.coords[-1][1] - arc.coords[0][1] for arc in arcs if arc.length]
    assert not misfits(plan) and sum(rises) == pytest.approx(way * 10000)


def test_two_points_give_a_known_unit_or_one_of_any_size():
    points = (0, 0), (60000, 0)
    assert laid_out(edit("scale", *points, length="61m")).units == "mm"
    plan = laid_out(edit("scale", *points, length="75m"))
    assert plan.units == "x1.25mm" and METRES_PER_UNIT[plan.units] == pytest.approx(0.00125)
    assert plan.floor.metre == pytest.approx(800)
    assert laid_out(edit("scale", *points, length="75m"), units="mm").units == "mm"


def test_only_the_stages_that_an_edit_touches_are_run_again():
    memory = Memory()

    def under(*edits, **options):
        return run_of(*edits, memory=memory, **options).lay_out(WAREHOUSE)

    first, late = under(), under(edit("stop", (20000, 14000), name="A"), vehicle="pallet")
    assert late.floor is first.floor and late.departments[0] is first.departments[0]
    assert set(first.findings) < set(late.findings)
    early = under(edit("layer", layer="I-FURN", role="marking"))
    assert early.drawing.curves is first.drawing.curves and early.floor is not first.floor

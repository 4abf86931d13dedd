"""Vehicles never meet and never lock up, and a fleet is found where one exists."""

import dataclasses

import pytest
import shapely

from benchmarks.simulation_sites import crowded_run
from spdp_cad import InputError
from spdp_cad.lanes.vehicles import PRESETS
from spdp_cad.simulation import limits
from spdp_cad.simulation.motion import trace_of
from spdp_cad.simulation.study import verify_trace
from tests.simulation.sites import fleets, shift, shuttle, site


@pytest.mark.parametrize("seed", range(10))
def test_a_crowded_random_site_delivers_with_a_faultless_trace(seed):
    run = crowded_run(seed, loads=20)
    assert run.delivered == 20
    assert run.ordered == run.delivered + run.under_way + run.waiting


def corridor(hall):
    """Four stations in a corridor as wide as one vehicle, with a hall at one end."""
    free = shapely.box(-1, -0.5, 61, 0.5) | shapely.box(-1, -0.5, hall, 2)
    flows = {("A", "D"): 10, ("C", "B"): 10, ("D", "A"): 5}
    return site([0, 60], {"A": 20, "B": 30, "C": 40, "D": 50}, flows, free=free)


def test_stations_without_room_for_a_bay_are_served_on_the_lane():
    tight = corridor(hall=8)
    run = shift(tight, 4, 1, traced=True)
    verify_trace(trace_of(run, 3600), run.course, tight.free)
    assert [bay.use for bay in run.course.bays] == ["parking"] * 4
    assert run.delivered > 15


def test_too_many_vehicles_for_the_parking_are_refused_with_the_number_that_fits():
    on_site = fleets(corridor(hall=5))
    with pytest.raises(InputError, match=r"--vehicles \d or fewer") as refusal:
        on_site.lay_out(20)
    fits = int(str(refusal.value).split("--vehicles ")[1][0])
    assert on_site.lay_out(fits)[0] == (fits,)
    with pytest.raises(InputError, match="parking"):
        on_site.lay_out(fits + 1)


def test_a_lone_vehicle_needs_no_parking():
    run = shift(corridor(hall=-0.9), 1, 1)
    assert not run.course.bays and run.delivered > 15


def test_a_station_that_cannot_be_left_is_named():
    ring = site([0, 9, 9j, 0], {"A": 3, "B": 6, "C": -5}, {("A", "B"): 1, ("A", "C"): 1})
    spur = dataclasses.replace(ring.ways[0], end=7, points=(0, -5), one_way=True)
    with pytest.raises(InputError, match=r"'C' at \(-5, 0\)") as refusal:
        fleets(dataclasses.replace(ring, ways=(*ring.ways, spur)))
    assert refusal.value.finding.code == "station-trapped"


def test_the_smallest_fleet_meets_the_demand_and_one_fewer_does_not():
    ring = site([0, 60, 60 + 40j, 40j, 0], {"A": 9, "B": 50 + 40j}, {("A", "B"): 30}, one_way=True)
    on_site = fleets(ring)
    found = on_site.search()
    assert found.vehicles == 3
    assert on_site.tried[2].rate < 30 < found.rate


def test_a_full_station_is_named_as_the_limit():
    on_site = fleets(site([0, 8], {"A": 0, "B": 8}, {("A", "B"): 90}, handling_time=60.0))
    best = on_site.search()
    assert not on_site.meets_demand(best) and best.rate < 60
    assert limits.limit(on_site, best).kind == "station"


def test_a_long_single_lane_is_the_limit_and_passing_places_relieve_it():
    on_site = fleets(shuttle(60, handling_time=5.0))
    trial = on_site.of_size(3)
    assert limits.limit(on_site, trial).description == "the stretch between 'A' and 'B'"
    places = limits.passing_places(on_site, trial)
    assert 40 < places[0].spur.points[0].real < 60
    assert on_site.trial(trial.by_zone, [*trial.course.bays, *places]).rate > 1.1 * trial.rate


def test_conflicts_are_mutual_where_vehicles_are_exactly_their_gap_apart():
    long = dataclasses.replace(PRESETS["amr"], length=1.9)
    conflicts = fleets(shuttle(1, vehicle=long)).course([1], []).moves.conflicts
    pairs = set(zip(conflicts.owners(), conflicts.items, strict=True))
    assert pairs == {(other, one) for one, other in pairs}


def test_a_bay_leads_through_a_door_where_the_corridor_has_no_room():
    room, door = shapely.box(8, 0.8, 12, 6), shapely.box(9.5, 0.7, 10.5, 0.8)
    free = shapely.union_all([shapely.box(-0.5, -0.7, 20.5, 0.7), door, room])
    plain = site([0, 20], {"A": 10, "B": 20}, {("A", "B"): 5}, free=free, doorways=(door,))
    (bay,) = fleets(plain).lay_out(1)[1]
    assert bay.use == "parking" and room.contains(bay.spur.stand)

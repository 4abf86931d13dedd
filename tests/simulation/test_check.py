"""The check of a trace finds each kind of fault."""

import dataclasses

import numpy as np
import pytest
import shapely

from spdp_cad.model.simulation import Handling, Trace
from spdp_cad.simulation.check import Rules, trace_faults

RULES = Rules(
    length=2.0,
    width=1.0,
    speed=1.0,
    handling_time=5.0,
    free=shapely.box(-2, -3, 12, 3),
    stations={"A": (0, 0), "B": (10, 0)},
    transfers={},
    flows={("A", "B"): 1},
)
TRIP = [(0, 0, 0), (5, 0, 0), (15, 10, 0), (20, 10, 0)]
FETCH, BRING = Handling(1, 0, "A", True, 0, 5), Handling(1, 0, "B", False, 15, 20)


def faults(*others, handlings=(FETCH, BRING), **rules):
    tracks = tuple(np.array(rows, dtype=float) for rows in (TRIP, *others))
    return "; ".join(trace_faults(Trace(tracks, handlings), dataclasses.replace(RULES, **rules)))


def test_a_vehicle_may_stand_alongside_but_not_across():
    assert faults([(0, 4.9, 1.2), (1, 5, 1.2), (20, 5, 1.2)]) == ""
    assert "1 and 2 overlap" in faults([(0, 5, 1.1), (1, 5, 1.2), (20, 5, 1.2)])


def test_vehicles_that_swap_places_between_two_rows_collide():
    assert "overlap at second 9" in faults([(0, 10, 0), (5, 10, 0), (15, 0, 0), (20, 0, 0)])


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"speed": 0.99}, "too fast at second 5"),
        ({"free": RULES.free - shapely.box(5, 0.49, 5.01, 1)}, "touches something solid"),
        ({"handling_time": 6}, "does not stand at its station"),
        ({"stations": {"A": (0, 0), "B": (9, 0)}}, "does not stand at its station"),
        ({"flows": {("B", "A"): 1}}, "load 1 goes astray"),
        ({"handlings": (BRING,)}, "loses a load"),
        ({"handlings": (FETCH, dataclasses.replace(BRING, load=2, pick_up=True))}, "loses a load"),
    ],
)
def test_a_fault_is_found(changes, fault):
    assert fault in faults(**changes)

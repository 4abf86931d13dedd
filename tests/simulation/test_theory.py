"""The simulator against formulas."""

import dataclasses

import numpy as np
import pytest

from spdp_cad.simulation.control import Doing
from spdp_cad.simulation.estimates import estimate
from spdp_cad.simulation.motion import trace_of
from spdp_cad.simulation.site import SiteLane
from tests.simulation.sites import fleets, shift, shuttle, site

# Out and back at 1 m/s, two handlings, and two stops that each cost speed over acceleration.
CYCLE = 2 * 100 + 2 * 30 + 2 * 2


def m_d_1_wait(rate, service):
    busy = rate / 3600 * service
    return busy * service / (2 * (1 - busy))


def test_one_vehicle_carries_what_the_fleet_formula_says():
    trial = fleets(shuttle(10)).of_size(1)
    assert trial.rate == pytest.approx(3600 / CYCLE)
    shares = trial.ledger.seconds / trial.ledger.seconds.sum()
    assert shares == pytest.approx(np.array([102, 102, 60, 0, 0, 0]) / CYCLE)


def test_a_corner_costs_a_stop_and_a_turn():
    bent = site([0, 50, 50 + 50j], {"A": 0, "B": 50 + 50j}, {("A", "B"): 10})
    assert fleets(bent).of_size(1).rate == pytest.approx(3600 / (CYCLE + 2 * (2 + 2)))


def test_a_curve_is_driven_slower():
    arc = tuple(np.exp(1j * np.linspace(0, np.pi, 91)))
    curve = site(arc[::90], {"A": 1, "B": -1}, {("A", "B"): 10})
    curve = dataclasses.replace(curve, ways=(SiteLane(0, 1, arc),))
    cycle = 2 * np.pi / 0.3**0.5 + 64
    assert fleets(curve).of_size(1).rate == pytest.approx(3600 / cycle, rel=1e-3)


def test_a_one_way_ring_is_driven_all_the_way_round():
    ring, flows = [0, 40, 40 + 10j, 10j, 0], {("B", "A"): 10}
    trial = fleets(site(ring, {"A": 10, "B": 20}, flows, one_way=True)).of_size(1)
    assert trial.rate == pytest.approx(3600 / (100 + 4 * 4 + 64))


def test_one_vehicle_is_the_server_of_an_m_d_1_queue():
    """Each load is fetched from where the last was left, so its service always takes a cycle."""
    waits = shift(shuttle(8), 1, 700).waits
    assert np.mean(waits) == pytest.approx(m_d_1_wait(8, CYCLE) + 102, rel=0.07)


def test_one_station_is_the_server_of_an_m_d_1_queue():
    """Vehicles are plenty and near, and the loads go all over, so they queue only to be fetched."""
    others = {f"B{n}": x for n, x in enumerate(np.linspace(-15, 15, 20))}
    flows = {("A", name): 0.06 / len(others) for name in others}
    star = site([-20, 20], {"A": 0, **others}, flows, handling_time=30_000.0)
    waits = shift(star, 14, 120_000).waits
    assert np.mean(waits) == pytest.approx(m_d_1_wait(0.06, 30_000), rel=0.1)


def test_charging_takes_its_share_of_the_capacity():
    trial = fleets(shuttle(10, battery=4 * 3600.0, charge_time=3600.0)).of_size(1)
    assert trial.ledger.seconds[Doing.CHARGING] / trial.ledger.seconds.sum() == pytest.approx(
        0.2, abs=0.01
    )
    assert trial.rate == pytest.approx(0.8 * 3600 / CYCLE, rel=0.02)


def test_the_trace_keeps_to_the_acceleration_and_reaches_the_speed():
    run = shift(shuttle(40, speed=2.0), 3, 0.5, traced=True)
    for rows in trace_of(run, 1800).tracks:
        speeds = np.hypot(*np.diff(rows[:, 1:], axis=0).T) / np.diff(rows[:, 0])
        between = np.diff(rows[1:, 0] + rows[:-1, 0]) / 2
        assert speeds.max() == pytest.approx(2.0)
        assert (np.abs(np.diff(speeds)) / between).max() == pytest.approx(0.5, rel=0.01)


def test_an_interval_is_students():
    assert estimate([1.0, 2.0, 3.0, 4.0, 5.0]).margin == pytest.approx(2.776 * 0.5**0.5, rel=1e-3)
    assert estimate([1.0]).margin is None

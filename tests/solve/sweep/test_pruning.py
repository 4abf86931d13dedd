"""Prices, pruning and thinning may save work, but never change an optimum or overstate a bound."""

import dataclasses
import random

import numpy as np
import pytest

from spdp_cad.solve.sweep import prover, step
from spdp_cad.solve.sweep.frontier import LEAST_ROOM, Sweep
from spdp_cad.solve.sweep.moves import list_moves
from spdp_cad.solve.sweep.network import ProblemArrays
from spdp_cad.solve.sweep.order import narrow_order
from spdp_cad.solve.sweep.relaxation import _FIRST_STRETCH, Relaxation, no_prices
from tests.solve.brute import assert_best, random_problem
from tests.solve.sweep.floors import FAMILIES, floor, repriced, running, sweep

AMPLE_ROOM = 2**20
COSTS = {
    "ties": [1.0],
    "fractional ties": [0.1, 0.2, 0.30000000000000004, 1 / 3],
    "free lanes": [0.0, 2.0, 4.0],
    "near ties": [1.0, 1.000001, 1.000002],
    "wide range": [1e-3, 0.7, 3.14159, 2718.28],
}


@pytest.mark.parametrize("block", range(4))
def test_the_priced_sweep_agrees_with_brute_force(block, monkeypatch):
    monkeypatch.setattr(prover, "_UNPRICED_STATES", 0)
    for seed in range(60 * block, 60 * block + 60):
        problem = random_problem(random.Random(seed))
        assert_best(problem, sweep(problem))


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("shape", ["path", "loop", "tree"])
@pytest.mark.parametrize("family", FAMILIES)
def test_pruning_keeps_the_optimum_of_the_unpruned_sweep(family, shape, costs):
    rng = random.Random(f"{family}{shape}{costs}")
    problem = floor(family, 22, rng.randrange(3), shape=shape, serve=rng.choice(["edge", "node"]))
    problem = dataclasses.replace(repriced(problem, rng, COSTS[costs]), partial=rng.random() < 0.3)
    network = ProblemArrays.of(problem)
    moves, order = list_moves(network), narrow_order(network, 2, 2, running())
    plain = Sweep(network, moves, order.nodes, no_prices(network, moves))
    optimum = plain.run(network.ceiling, AMPLE_ROOM, running()).bound

    relaxation = Relaxation(network, moves, running())
    for iterations in (1, 30, 300, 300):
        relaxation.improve(iterations)
        relaxation.tighten(reach=30, patches=10)
        assert relaxation.prices.bound <= optimum + network.tolerance
        priced = Sweep(network, moves, order.reversed().nodes, relaxation.prices)
        # The tightest value to beat that still lets the optimum through.
        tight = priced.run(optimum + 2 * network.least_gain, AMPLE_ROOM, running())
        assert tight.line.value == pytest.approx(optimum, rel=1e-9)
        thin = priced.run(network.ceiling, LEAST_ROOM, running())
        assert thin.bound <= optimum + network.tolerance
        # What a thin sweep learnt of the floor must not keep the opposite one from the optimum.
        opposite = Sweep(network, moves, order.nodes, relaxation.prices)
        thin = priced.run(optimum + 2 * network.least_gain, LEAST_ROOM, running())
        for behind in (thin.behind, priced.run(network.ceiling, LEAST_ROOM, running()).behind):
            met = opposite.run(optimum + 2 * network.least_gain, AMPLE_ROOM, running(), behind)
            assert met.line.value == pytest.approx(optimum, rel=1e-9)
            narrow = opposite.run(network.ceiling, LEAST_ROOM, running(), behind)
            assert narrow.bound <= optimum + network.tolerance


def test_prices_prune_most_states():
    network = ProblemArrays.of(floor("slicing", 45))
    moves, order = list_moves(network), narrow_order(network, 4, 4, running())
    plain = Sweep(network, moves, order.nodes, no_prices(network, moves))
    unpruned = plain.run(network.ceiling, AMPLE_ROOM, running())
    relaxation = Relaxation(network, moves, running())
    relaxation.improve(300)
    priced = Sweep(network, moves, order.nodes, relaxation.prices)
    pruned = priced.run(unpruned.line.value, AMPLE_ROOM, running())
    assert (pruned.line, pruned.bound) == (None, unpruned.line.value)
    assert pruned.states < unpruned.states / 5


@pytest.mark.parametrize("shape", ["path", "loop", "tree"])
def test_steps_that_are_too_long_shrink_until_the_bound_rises(shape, monkeypatch):
    network, bounds = ProblemArrays.of(floor("merged", 22, shape=shape)), []
    for stretch in (1.0, 8.0):
        monkeypatch.setitem(_FIRST_STRETCH, shape, stretch)
        relaxation = Relaxation(network, list_moves(network), running())
        relaxation.improve(1200)
        bounds.append(relaxation.prices.bound)
    assert bounds[1] == pytest.approx(bounds[0], rel=0.01)


def test_a_halted_sweep_claims_no_more_than_its_prices():
    network = ProblemArrays.of(floor("bays", 22))
    moves = list_moves(network)
    sweep = Sweep(network, moves, np.arange(network.size), no_prices(network, moves))
    assert sweep.run(network.ceiling, AMPLE_ROOM, running() + 1)[:3] == (None, 0.0, 0)


@pytest.mark.parametrize("excess", [[5.0] * 8 + [1.0] * 8, [1.0] * 8 + [5.0] * 8, [2.0] * 16])
def test_thinning_gains_room_however_the_states_tie(excess):
    reals = np.column_stack([excess] * step.KEY)
    kept, cut = step._thin(reals.view(np.int64), reals, 0, len(excess), np.zeros(32))
    assert (kept, cut) == (8, max(excess))
    assert reals[:kept, 0].tolist() == sorted(excess)[:8]

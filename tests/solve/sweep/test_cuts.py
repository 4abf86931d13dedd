"""Parity cuts hold for every line, raise the bound, and are charged no more than is owed."""

import random

import numpy as np
import pytest

from spdp_cad.solve.sweep.frontier import LEAST_ROOM, Sweep
from spdp_cad.solve.sweep.moves import list_moves
from spdp_cad.solve.sweep.network import ProblemArrays
from spdp_cad.solve.sweep.order import narrow_order
from spdp_cad.solve.sweep.relaxation import Relaxation, no_prices
from tests.solve.sweep.floors import floor, repriced, running, sweep

AMPLE_ROOM = 2**18
FORMS = [
    {},
    {"shape": "loop"},
    {"serve": "node"},
    {"shape": "loop", "serve": "node"},
    {"start": "D3", "end": "D30"},
]


def with_cuts(network, moves):
    """The bound on regions alone, and the prices once cuts are added."""
    relaxation = Relaxation(network, moves, running())
    bounds = []
    for patches in (0, 30):
        for _ in range(5):
            relaxation.improve(200)
            relaxation.tighten(reach=10, patches=patches)
        relaxation.improve(400)
        bounds.append(relaxation.bound)
    return bounds[0], relaxation.prices


def only(line, network, moves, prices):
    """Prices under which a sweep can follow no other edges than the line's."""
    astray = np.bincount(moves.leg_moves, ~np.isin(moves.legs.items, line.edges), len(moves.node))
    return prices._replace(move_excess=np.where(astray, np.inf, prices.move_excess))


@pytest.mark.parametrize("options", FORMS, ids=str)
def test_no_line_is_charged_more_than_its_value(options):
    rng, cuts = random.Random(str(options)), 0
    for family in ("slicing", "merged"):
        problem = floor(family, 60, **options)
        network = ProblemArrays.of(problem)
        moves, order = list_moves(network), narrow_order(network, 2, 4, running())
        _, prices = with_cuts(network, moves)
        cuts += (prices.rows.targets == 1).sum()
        for _ in range(5):
            # Any line will do, and under other costs the sweep finds very different ones.
            other = sweep(repriced(problem, rng, [1.0, 2.0, 5.0]))
            line = network.line(np.array(other.edges), 0)
            for nodes in (order.nodes, order.reversed().nodes):
                followed = Sweep(network, moves, nodes, only(line, network, moves, prices))
                found = followed.run(line.value + 2 * network.least_gain, AMPLE_ROOM, running())
                assert found.line.value <= line.value
    assert cuts > 0


@pytest.mark.parametrize("options", [*FORMS, {"shape": "tree"}], ids=str)
def test_sweeps_from_both_sides_keep_the_optimum_of_the_unpruned_sweep(options):
    network = ProblemArrays.of(floor("slicing", 40, 1, **options))
    moves, order = list_moves(network), narrow_order(network, 4, 8, running())
    plain = Sweep(network, moves, order.nodes, no_prices(network, moves))
    optimum = plain.run(network.ceiling, AMPLE_ROOM, running()).line.value
    _, prices = with_cuts(network, moves)
    sweeps = [Sweep(network, moves, each.nodes, prices) for each in (order, order.reversed())]
    ahead, tight = None, optimum + 2 * network.least_gain
    for turn in range(6):
        _, bound, _, ahead = sweeps[turn % 2].run(tight, LEAST_ROOM * 2**turn, running(), ahead)
        assert prices.bound <= bound + network.tolerance <= optimum + 2 * network.tolerance
        wide = sweeps[1 - turn % 2].run(tight, AMPLE_ROOM, running(), ahead)
        assert wide.line.value == optimum


def test_cuts_close_most_of_the_gap_and_the_opposite_sweep_prunes():
    network = ProblemArrays.of(floor("slicing", 200))
    moves, order = list_moves(network), narrow_order(network, 4, 8, running())
    before, prices = with_cuts(network, moves)
    there = Sweep(network, moves, order.nodes, prices)
    back = Sweep(network, moves, order.reversed().nodes, prices)
    optimum = there.run(network.ceiling, 2**12, running()).line.value
    assert optimum - prices.bound < 0.6 * (optimum - before)

    ahead = there.run(optimum, 2**9, running()).behind
    alone, helped = (back.run(optimum, AMPLE_ROOM, running(), each) for each in (None, ahead))
    assert alone.bound == helped.bound == optimum
    assert helped.states < 0.8 * alone.states

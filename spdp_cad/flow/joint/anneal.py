"""Improving a line by simulated annealing, in ever longer rounds.

Moves, not seconds, set the temperature, so the result repeats unless the time limit ends it.
"""

from __future__ import annotations

import functools
import random

from spdp_cad.flow.joint.design import JointDesign
from spdp_cad.flow.joint.moves import DraftLine
from spdp_cad.flow.joint.windows import relaid

Edges = tuple[int, ...]

# Moves in each round, for each station. The quick rounds are enough where a proof follows.
_QUICK_ROUNDS = (5, 20)
_LONG_ROUNDS = (50, 100, 200, 400, 400)
_CONVERGED_FROM = 200
# The first temperature of a long round, as a share of one station's part of the value.
_HEAT = 0.5
_COOLING = 0.03
# A window takes as long as some thirty ears, so the two share the time about equally.
_WINDOW_SHARE = 0.04
_REMEMBERED_EDGES = 2 * 10**6


def anneal(design: JointDesign, *, thorough: bool) -> None:
    """Offer better lines, until a long round finds none."""
    if not design.best.edges:
        return
    rng, line = random.Random(0), DraftLine(design, design.best.edges)
    value = functools.lru_cache(_REMEMBERED_EDGES // len(design.problem.edges))(design.quick_value)

    def changed(edges: Edges) -> Edges:
        if thorough and rng.random() < _WINDOW_SHARE:
            return relaid(design, edges, rng)
        line.become(edges)
        return tuple(sorted(line.edges)) if line.change(rng) else ()

    for effort in _QUICK_ROUNDS + (_LONG_ROUNDS if thorough else ()):
        before, moves = design.best_value, effort * design.trips.stations
        # A short round has no time to recover from much heat.
        heat = _HEAT * min(1.0, effort / _CONVERGED_FROM) * before / design.trips.stations
        best = current = design.best.edges
        for move in range(moves):
            if design.time_is_up:
                break
            allowance = heat * _COOLING ** (move / moves) * rng.expovariate(1.0)
            if (edges := changed(current)) and value(edges) <= value(current) + allowance:
                current, best = edges, min(best, edges, key=value)
        design.offer(best, min(value(best), design.value(best)))
        if design.time_is_up or (effort >= _CONVERGED_FROM and design.best_value == before):
            return

"""Improving a line by simulated annealing, in ever longer rounds.

Moves, not seconds, set the temperature, so the result repeats unless the time limit ends it.
"""

from __future__ import annotations

import functools
import random
from collections.abc import Callable

from spdp_cad.flow.joint.design import Design
from spdp_cad.flow.joint.moves import Line

# Moves in each round, for each station. The first are enough where a proof follows.
_QUICK_ROUNDS = (5, 20, 50)
_THOROUGH_ROUNDS = (*_QUICK_ROUNDS, 200, 400, 800, 800)
# The first temperature of a long round, as a share of one station's part of the value.
_HEAT = 0.5
_COOLING = 0.03
_REMEMBERED_EDGES = 2 * 10**6


def anneal(design: Design, *, thorough: bool) -> None:
    """Offer better lines, until a long round finds none."""
    if not design.best.edges:
        return
    rng = random.Random(0)
    value = functools.lru_cache(_REMEMBERED_EDGES // len(design.problem.edges))(design.quick_value)
    line = Line(design, design.best.edges)
    for effort in _THOROUGH_ROUNDS if thorough else _QUICK_ROUNDS:
        before = design.best_value
        # A short round has no time to recover from much heat.
        heat = _HEAT * min(1.0, effort / 200) * before / design.trips.stations
        edges = _round(design, line, value, effort * design.trips.stations, heat, rng)
        design.offer(edges, min(value(edges), design.value(edges)))
        if design.time_is_up or (effort > 200 and design.best_value == before):
            return


def _round(
    design: Design,
    line: Line,
    value: Callable[[tuple[int, ...]], float],
    moves: int,
    heat: float,
    rng: random.Random,
) -> tuple[int, ...]:
    best = current = design.best.edges
    least = now = value(current)
    for move in range(moves):
        if design.time_is_up:
            break
        line.become(current)
        if line.change(rng):
            changed = tuple(sorted(line.edges))
            allowance = heat * _COOLING ** (move / moves) * rng.expovariate(1.0)
            if (then := value(changed)) <= now + allowance:
                current, now = changed, then
                if now < least:
                    best, least = current, now
    return best

"""Simulated annealing over lanes, directions and stations at once."""

from __future__ import annotations

import time
from collections.abc import Callable

from spdp_cad.flow.network.graph import Design
from spdp_cad.flow.network.moves import Ground, walk
from spdp_cad.flow.network.task import Task
from spdp_cad.stages import Context

_MOVES_AT_ONCE = 1000
"""Between two looks at the clock, and two plans for the empty trips."""
_HOT, _COLD = 1.0, 0.02
"""The first and last temperature, in the value that falls to one lane."""


def anneal(
    task: Task,
    start: Design,
    moves: int,
    context: Context,
    *,
    scale: Callable[[Design], float] | None = None,
    seed: int = 0,
    lanes_fixed: bool = False,
) -> Design:
    """The best design met. It cools faster if the moves would not be made in the time.

    `scale` gives the value that the temperature is a share of, if that is not the whole.
    """
    graph, best, least = task.graph, start, task.value(start)
    design, found = (Design(start.ways.copy(), start.seats.copy()) for _ in range(2))
    began, seconds, made = time.monotonic(), context.seconds_left, 0
    while made < moves and context.seconds_left and len(design.ways):
        done = max(made / moves, (time.monotonic() - began) / seconds)
        share = _HOT * (_COLD / _HOT) ** done / len(design.ways)
        temperature = share * (scale(best) if scale else least)
        trips = task.trips(design)
        ground = Ground(graph.arcs, graph.sites, task.least, task.prices, trips, lanes_fixed)
        count = min(_MOVES_AT_ONCE, moves // 20 + 1)
        walk(ground, design, found, count, temperature, (seed * moves + made) % 2**32)
        made += count
        if (value := task.value(found)) < least:
            best, least = Design(found.ways.copy(), found.seats.copy()), value
    return best

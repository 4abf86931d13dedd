"""Simulated annealing over lanes, directions and stations at once."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator

from spdp_cad.flow.network.graph import NetworkDesign
from spdp_cad.flow.network.moves import MoveTables, walk
from spdp_cad.flow.network.task import Task
from spdp_cad.stages import Context

_MOVES_AT_ONCE = 1000
"""Between two looks at the clock, and two plans for the empty trips."""
_WORK_AT_ONCE = 100_000_000
"""Moves times trips times lanes: fewer moves are made at once where each takes long."""
_LEAST_WALKS = 20
_HOT, _COLD = 1.2, 0.08
"""The first and last temperature, in the value that falls to one lane."""


def anneal(
    task: Task,
    start: NetworkDesign,
    moves: int,
    context: Context,
    *,
    scale: Callable[[NetworkDesign], float] | None = None,
    seed: int = 0,
    lanes_fixed: bool = False,
) -> NetworkDesign:
    """The best design met. It cools faster if the moves would not be made in the time.

    `scale` gives the value that the temperature is a share of, if that is not the whole.
    """
    graph, best, least = task.graph, start, task.value(start)
    design, found = (NetworkDesign(start.ways.copy(), start.seats.copy()) for _ in range(2))
    work = (len(task.loaded.rate) + 1) * (len(design.ways) + 1)
    count = min(_MOVES_AT_ONCE, moves // _LEAST_WALKS + 1, _WORK_AT_ONCE // work + 1)
    for number, done in enumerate(progress(moves // count if len(design.ways) else 0, context)):
        share = _HOT * (_COLD / _HOT) ** done / len(design.ways)
        temperature = share * (scale(best) if scale else least)
        trips = task.trips(design)
        ground = MoveTables(graph.arcs, graph.sites, task.least, task.prices, trips, lanes_fixed)
        walk(ground, design, found, count, temperature, (seed * moves + number) % 2**32)
        if (value := task.value(found)) < least:
            best, least = NetworkDesign(found.ways.copy(), found.seats.copy()), value
    return best


def progress(rounds: int, context: Context) -> Iterator[float]:
    """Before each round the share that is done: of the rounds, or of the time if that is more."""
    began, seconds = time.monotonic(), context.seconds_left
    for made in range(rounds):
        if not context.seconds_left:
            return
        yield max(made / rounds, (time.monotonic() - began) / seconds)

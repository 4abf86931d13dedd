"""A narrow order of the nodes. States multiply with the frontier's width, so this decides all."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from spdp_cad.solve.sweep.compiled import Floats, Ints, kernel
from spdp_cad.solve.sweep.network import ProblemArrays, random_names

# A forced edge adds no choice of its own, only more ways to pair up the others.
_EDGE_WIDTH, _FORCED_WIDTH = 5, 2
# States grow about threefold with each frontier edge.
_STATES_BY_WIDTH = 3.0 ** (np.arange(200 * _EDGE_WIDTH) / _EDGE_WIDTH)
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_VISITED = 2**30


class Order(NamedTuple):
    nodes: Ints
    work: float
    """An estimate of the states that an unpruned sweep would make."""

    def reversed(self) -> Order:
        return Order(self.nodes[::-1].copy(), self.work)


def narrow_order(network: ProblemArrays, directions: int, beam: int, halt: Ints) -> Order:
    """The best of several beam searches, each drawn across the floor in its own direction."""
    count, names = network.size, random_names(network.size)
    widths = np.where(network.forced, _FORCED_WIDTH, _EDGE_WIDTH)[network.incident.items]
    best = Order(np.arange(count), math.inf)
    for turn in range(directions):
        along = network.points @ (math.cos(turn * _GOLDEN_ANGLE), math.sin(turn * _GOLDEN_ANGLE))
        pull = along.argsort(kind="stable").argsort().astype(np.float64) * (_EDGE_WIDTH / count)
        found = _search(*network.neighbours, widths, pull, names, _STATES_BY_WIDTH, beam, halt)
        best = min(best, Order(*found), key=lambda order: order.work)
    return best


@kernel
def _search(
    starts: Ints, neighbours: Ints, widths: Ints, pull: Floats, node_names: Ints, states: Floats,
    beam: int, halt: Ints,
) -> tuple[Ints, float]:  # fmt: skip
    """Grow `beam` visited sets a node at a time, keeping the narrowest that lag least behind.

    `pull` rises across the floor. Without it the search would take every easy pocket first, and
    be left with a wide frontier at the end.
    """
    count = len(pull)
    # The sets of two steps take turns in the halves of these tables. For each set: how much each
    # node would widen its frontier, the nodes on its rim, and its name, width and rim's size.
    widening, rim = np.zeros((2 * beam, count), np.int32), np.zeros((2 * beam, count), np.int32)
    names, width = np.zeros(2 * beam, np.int64), np.zeros(2 * beam, np.int64)
    rim_size, degree = np.zeros(2 * beam, np.int64), np.zeros(count, np.int64)
    rank, lag, work = np.zeros(2 * beam), np.zeros(2 * beam), np.zeros(2 * beam)
    parents, picks = np.zeros((count, 2 * beam), np.int32), np.zeros((count, 2 * beam), np.int32)
    for node in range(count):
        for arc in range(starts[node], starts[node + 1]):
            degree[node] += widths[arc]
        widening[0, node] = degree[node]
    order, old, old_end = np.zeros(count, np.int64), 0, 1
    for step in range(count):
        if halt[0]:
            return order, np.inf
        new = new_end = worst = beam - old
        for parent in range(old, old_end):
            first, last, least = 0, rim_size[parent] or count, 1
            # A node that does not widen the frontier is best taken at once.
            for at in range(rim_size[parent]):
                if widening[parent, rim[parent, at]] < least:
                    first, last, least = at, at + 1, widening[parent, rim[parent, at]]
            for at in range(first, last):
                node = rim[parent, at] if rim_size[parent] else at
                wide, behind = width[parent] + widening[parent, node], lag[parent] + pull[node]
                if widening[parent, node] > degree[node] or (
                    new_end == new + beam and wide + behind > rank[worst] + 1e-9
                ):
                    continue
                total = work[parent] + states[min(wide, len(states) - 1)]
                name, place = names[parent] ^ node_names[node], new
                while place < new_end and names[place] != name:
                    place += 1
                if place < new_end and total >= work[place]:
                    continue
                if place == new + beam:
                    place = worst
                new_end = max(new_end, place + 1)
                rank[place], lag[place], work[place] = wide + behind, behind, total
                names[place], width[place] = name, wide
                parents[step, place], picks[step, place] = parent, node
                for other in range(new, new_end):
                    if rank[other] > rank[worst]:
                        worst = other
        for place in range(new, new_end):
            parent, node, size = parents[step, place], picks[step, place], 0
            for other in range(count):
                widening[place, other] = widening[parent, other]
            for at in range(rim_size[parent]):
                rim[place, size] = rim[parent, at]
                size += rim[parent, at] != node
            widening[place, node] = _VISITED
            for arc in range(starts[node], starts[node + 1]):
                other = neighbours[arc]
                if widening[place, other] == degree[other]:
                    rim[place, size] = other
                    size += 1
                widening[place, other] -= 2 * widths[arc]
            rim_size[place] = size
        old, old_end = new, new_end
    place = old
    for step in range(count - 1, -1, -1):
        order[step], place = picks[step, place], parents[step, place]
    return order, work[old]

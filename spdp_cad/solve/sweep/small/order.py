"""A narrow order of a few nodes: the best of many greedy walks across the floor."""

from __future__ import annotations

import math

from spdp_cad.model import Problem

# States grow about this much with each frontier edge.
_GROWTH = 3.0
_MOST_WALKS = 16
# One more walk pays while the best so far has this many states a node, for each walk made.
_STATES_A_WALK = 100
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
# How many edges of width a walk would pay to take the hindmost node before the foremost.
_PULL = 2.0


def greedy_order(problem: Problem) -> tuple[list[int], float]:
    """The nodes, and an estimate of the states that a sweep in that order makes."""
    neighbours: list[list[int]] = [[] for _ in problem.nodes]
    for edge in problem.edges:
        neighbours[edge.u].append(edge.v)
        neighbours[edge.v].append(edge.u)
    count = len(neighbours)
    best, least = list(range(count)), math.inf
    for walk in range(_MOST_WALKS):
        if least <= walk * _STATES_A_WALK * count:
            break
        east, north = math.cos(walk * _GOLDEN_ANGLE), math.sin(walk * _GOLDEN_ANGLE)
        along = [x * east + y * north for x, y in problem.nodes]
        across = sorted(range(count), key=along.__getitem__)
        order, states = _walk(neighbours, across)
        if states < least:
            best, least = order, states
    return best, least


def _walk(neighbours: list[list[int]], across: list[int]) -> tuple[list[int], float]:
    """Always visit the neighbour that widens the frontier least, and lies farthest back."""
    widening = {node: len(neighbours[node]) for node in across}
    ahead = {node: _PULL * place / len(across) for place, node in enumerate(across)}
    rim: dict[int, float] = {}

    def in_the_end(node: int) -> float:
        """With the neighbours that would then narrow the frontier."""
        return rim[node] + sum(min(0, widening.get(other, 2) - 2) for other in neighbours[node])

    order, width, states = [], 0, 0.0
    while widening:
        node = min(rim, key=rim.__getitem__) if rim else next(iter(widening))
        if rim and widening[node] > 0:
            node = min(rim, key=in_the_end)
        rim.pop(node, None)
        order.append(node)
        width += widening.pop(node)
        states += _GROWTH**width
        for other in neighbours[node]:
            if other in widening:
                change = widening[other] = widening[other] - 2
                # A node that does not widen the frontier is best taken at once.
                rim[other] = change + ahead[other] if change > 0 else change
    return order, states

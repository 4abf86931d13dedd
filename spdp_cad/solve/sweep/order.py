"""A narrow order of the nodes. States multiply with the frontier's width, so this decides all."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from spdp_cad.solve.sweep.compiled import Flags, Floats, Ints, Lists, kernel
from spdp_cad.solve.sweep.network import ProblemArrays, components

# States grow about this much with each frontier edge.
_GROWTH = 3.0
# A forced edge adds no choice of its own, only more ways to pair up the others.
_FORCED_WIDTH = 0.4
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


class Order(NamedTuple):
    nodes: Ints
    work: float
    """An estimate of the states that an unpruned sweep would make."""

    def reversed(self) -> Order:
        return Order(self.nodes[::-1].copy(), self.work)


def narrow_order(network: ProblemArrays, directions: int, beam: int, halt: Ints) -> Order:
    """The best of several beam searches, each drawn across the floor in its own direction."""
    widths = np.where(network.forced, _FORCED_WIDTH, 1.0)
    # The corners between two junctions never widen the frontier: order the junctions alone.
    corner = network.incident.sizes() == 2
    corner[network.tails[network.forced]] = corner[network.heads[network.forced]] = False
    junctions = np.flatnonzero(~corner)
    neighbours, weights = _between_junctions(network, corner, widths)

    count = len(junctions)
    best, least = np.arange(count), math.inf
    keys = np.random.default_rng(0).integers(1, 2**62, count)
    for turn in range(directions):
        direction = math.cos(turn * _GOLDEN_ANGLE), math.sin(turn * _GOLDEN_ANGLE)
        pull = np.empty(count)
        along = network.points[junctions] @ direction
        pull[np.argsort(along, kind="stable")] = np.arange(count) / max(count, 1)
        found, work = _search(*neighbours, weights, pull, keys, beam, halt)
        if work < least:
            best, least = found, work
    nodes = _with_corners(*network.neighbours, junctions[best], corner.astype(np.int64))
    return Order(nodes, _work(network, nodes, widths))


def _between_junctions(
    network: ProblemArrays, corner: Flags, widths: Floats
) -> tuple[Lists, Floats]:
    """Each junction's neighbours once chains of corners are contracted, and those edges' widths."""
    inner = corner[network.tails] & corner[network.heads]
    chain = components(network.size, network.tails[inner], network.heads[inner])
    near, far = network.neighbours.owners(), network.neighbours.items
    leaving = np.flatnonzero(corner[near] & ~corner[far])
    ends = far[leaving[np.argsort(chain[near[leaving]], kind="stable")]].reshape(-1, 2)
    ends = ends[ends[:, 0] != ends[:, 1]]
    direct = ~corner[network.tails] & ~corner[network.heads]
    index = np.cumsum(~corner) - 1
    tails = index[np.concatenate([network.tails[direct], ends[:, 0]])]
    heads = index[np.concatenate([network.heads[direct], ends[:, 1]])]
    weights = np.tile(np.concatenate([widths[direct], np.ones(len(ends))]), 2)
    count = int((~corner).sum())
    arcs = Lists.grouped(np.concatenate([tails, heads]), np.arange(len(weights)), count)
    return Lists(arcs.starts, np.concatenate([heads, tails])[arcs.items]), weights[arcs.items]


def _work(network: ProblemArrays, nodes: Ints, widths: Floats) -> float:
    step = np.argsort(nodes)
    steps = step[network.tails], step[network.heads]
    opened = np.bincount(np.minimum(*steps), widths, network.size)
    closed = np.bincount(np.maximum(*steps), widths, network.size)
    return float((_GROWTH ** np.minimum(np.cumsum(opened - closed), 200)).sum())


@kernel
def _search(
    starts: Ints, neighbours: Ints, weights: Floats, pull: Floats, keys: Ints, beam: int,
    halt: Ints,
) -> tuple[Ints, float]:  # fmt: skip
    """Grow `beam` visited sets a node at a time, keeping the narrowest that lag least behind.

    `pull` rises across the floor. Without it the search would take every easy pocket first, and
    be left with a wide frontier at the end.
    """
    count = len(pull)
    # How much visiting each node would widen each set's frontier; infinite once it is visited.
    widening, next_widening = np.zeros((beam, count)), np.zeros((beam, count))
    degree = np.zeros(count)
    for node in range(count):
        for arc in range(starts[node], starts[node + 1]):
            degree[node] += weights[arc]
        widening[0, node] = degree[node]
    # Columns: the rank in the beam, the frontier's width, the pull so far, the work so far.
    scores, next_scores = np.zeros((beam, 4)), np.zeros((beam, 4))
    names, next_names = np.zeros(beam, np.int64), np.zeros(beam, np.int64)
    parents, picks = np.zeros((count, beam), np.int64), np.zeros((count, beam), np.int64)
    order, alive = np.zeros(count, np.int64), 1
    for step in range(count):
        if halt[0]:
            return order, np.inf
        kept, worst = 0, 0
        for parent in range(alive):
            # A node that does not widen the frontier is best taken at once.
            free, adjacent = -1, False
            for node in range(count):
                if widening[parent, node] < degree[node]:
                    adjacent = True
                    if widening[parent, node] < 1e-9 and (
                        free < 0 or widening[parent, node] < widening[parent, free]
                    ):
                        free = node
            for node in range(max(free, 0), count if free < 0 else free + 1):
                change = widening[parent, node]
                if change == np.inf or (adjacent and change >= degree[node]):
                    continue
                width, lag = scores[parent, 1] + change, scores[parent, 2] + pull[node]
                rank = width + lag
                if kept == beam and rank > next_scores[worst, 0] + 1e-9:
                    continue
                work = scores[parent, 3] + _GROWTH ** min(width, 200.0)
                name = names[parent] ^ keys[node]
                place = 0
                while place < kept and next_names[place] != name:
                    place += 1
                if place < kept and work >= next_scores[place, 3]:
                    continue
                if place == kept and kept < beam:
                    kept += 1
                elif place == kept:
                    place = worst
                next_scores[place, 0], next_scores[place, 1] = rank, width
                next_scores[place, 2], next_scores[place, 3] = lag, work
                next_names[place], parents[step, place], picks[step, place] = name, parent, node
                for other in range(kept):
                    if next_scores[other, 0] > next_scores[worst, 0]:
                        worst = other
        for place in range(kept):
            parent, node = parents[step, place], picks[step, place]
            for other in range(count):
                next_widening[place, other] = widening[parent, other]
            next_widening[place, node] = np.inf
            for arc in range(starts[node], starts[node + 1]):
                next_widening[place, neighbours[arc]] -= 2 * weights[arc]
        widening, next_widening = next_widening, widening
        scores, next_scores = next_scores, scores
        names, next_names = next_names, names
        alive = kept
    place = 0
    for step in range(count - 1, -1, -1):
        order[step], place = picks[step, place], parents[step, place]
    return order, scores[0, 3]


@kernel
def _with_corners(starts: Ints, neighbours: Ints, junctions: Ints, waiting: Ints) -> Ints:
    """Put each chain of corners right after its first junction, and bare rings last."""
    order, placed = np.zeros(len(waiting), np.int64), 0
    for turn in range(len(junctions) + len(waiting)):
        node = junctions[turn] if turn < len(junctions) else turn - len(junctions)
        if turn >= len(junctions) and not waiting[node]:
            continue
        order[placed], waiting[node] = node, 0
        placed += 1
        for arc in range(starts[node], starts[node + 1]):
            corner = neighbours[arc]
            while waiting[corner]:
                order[placed], waiting[corner] = corner, 0
                placed += 1
                ahead = neighbours[starts[corner]]
                corner = ahead if waiting[ahead] else neighbours[starts[corner] + 1]
    return order

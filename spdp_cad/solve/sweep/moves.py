"""Moves: the ways in which a line can behave at a node.

A line is one move at every node, such that both nodes of each edge agree on whether it is used.
The sweep picks moves node by node, and the linear relaxation mixes them.
"""

from __future__ import annotations

import functools
import itertools
from typing import NamedTuple

import numpy as np

from spdp_cad.settings import Shape
from spdp_cad.solve.sweep.compiled import Flags, Floats, Ints, Lists, kernel
from spdp_cad.solve.sweep.network import ProblemArrays

# A path's ends are counted in one number: START for each start, END for each end. Where it may end
# anywhere, both count as starts, so that no path is found once in each direction.
START, END = 1, 4


class NodeMoves(NamedTuple):
    starts: Ints
    """The moves at node v are starts[v] to starts[v + 1]."""
    node: Ints
    legs: Lists
    """The edges that each move uses."""
    leg_moves: Ints
    """Beside the legs: their moves."""
    visits: Flags
    ends: Ints
    cost: Floats
    """Half the cost of each leg: the other half falls to the edge's other node."""


def list_moves(network: ProblemArrays) -> NodeMoves:
    degrees = tuple(np.bincount(network.incident.sizes()).nonzero()[0].tolist())
    # A line of one node has to meet by itself all that must be met.
    binding, touching = np.isinf(network.penalty), network.demand_nodes
    meets = np.bincount(touching.items[binding[touching.owners()]], minlength=network.size)
    barred = np.zeros(network.size, np.int64)
    if network.terminals is not None:
        barred = START * ~network.terminals[0] + END * ~network.terminals[1]
    starts, node, leg_starts, legs, leg_moves, visits, ends, cost = _allowed(
        *_patterns(network.shape, degrees, network.terminals is not None), *network.incident,
        network.cost, network.forced, meets == binding.sum(), barred,
    )  # fmt: skip
    return NodeMoves(starts, node, Lists(leg_starts, legs), leg_moves, visits == 1, ends, cost)


@kernel
def _allowed(
    pattern_starts: Ints, patterns: Ints, edge_starts: Ints, edges: Ints, edge_cost: Floats,
    forced: Flags, enough_alone: Flags, barred_ends: Ints,
) -> tuple[Ints, Ints, Ints, Ints, Ints, Ints, Ints, Floats]:  # fmt: skip
    """The patterns at each node that use all its forced edges and end only where a line may."""
    count, room = len(enough_alone), 0
    for node in range(count):
        degree = edge_starts[node + 1] - edge_starts[node]
        room += pattern_starts[degree + 1] - pattern_starts[degree]
    starts, leg_starts = np.zeros(count + 1, np.int64), np.zeros(room + 1, np.int64)
    nodes, visits = np.zeros(room, np.int64), np.zeros(room, np.int64)
    ends, cost = np.zeros(room, np.int64), np.zeros(room)
    legs = np.zeros(room * patterns.shape[1], np.int64)
    leg_moves, move = np.zeros(len(legs), np.int64), 0
    for node in range(count):
        first, degree, needed = edge_starts[node], edge_starts[node + 1] - edge_starts[node], 0
        for at in range(first, first + degree):
            needed += forced[edges[at]]
        for pattern in range(pattern_starts[degree], pattern_starts[degree + 1]):
            nodes[move], visits[move], ends[move] = node, patterns[pattern, 0], patterns[pattern, 1]
            leg, missing, cost[move] = leg_starts[move], needed, 0.0
            for column in range(2, patterns.shape[1]):
                if patterns[pattern, column] >= 0:
                    legs[leg], leg_moves[leg] = edges[first + patterns[pattern, column]], move
                    cost[move] += edge_cost[legs[leg]] / 2
                    missing -= forced[legs[leg]]
                    leg += 1
            in_vain = visits[move] and leg == leg_starts[move] and not enough_alone[node]
            if not (missing or in_vain or ends[move] & barred_ends[node]):
                move += 1
                leg_starts[move] = leg
        starts[node + 1] = move
    size = leg_starts[move]
    return (
        starts, nodes[:move], leg_starts[: move + 1], legs[:size], leg_moves[:size], visits[:move],
        ends[:move], cost[:move],
    )  # fmt: skip


@functools.lru_cache
def _patterns(shape: Shape, degrees: tuple[int, ...], directed: bool) -> tuple[Ints, Ints]:
    """Where each degree's rows start, and a row for each move: visits, ends, its edges' places."""
    widest = max(2, *degrees) if shape == "tree" else 2
    ends_by_legs: dict[int, tuple[int, ...]]
    if shape == "tree":
        ends_by_legs = dict.fromkeys(range(widest + 1), (0,))
    elif shape == "loop":
        ends_by_legs = {2: (0,)}
    elif directed:
        ends_by_legs = {0: (START + END,), 1: (START, END), 2: (0,)}
    else:
        ends_by_legs = {0: (2 * START,), 1: (START,), 2: (0,)}
    starts, rows = [0], []
    for degree in range(max(degrees) + 1):
        if degree in degrees:
            rows.append([0, 0] + [-1] * widest)
            for count, kinds in ends_by_legs.items():
                for places in itertools.combinations(range(degree), count):
                    rows += [[1, ends, *places] + [-1] * (widest - count) for ends in kinds]
        starts.append(len(rows))
    return np.array(starts, np.int64), np.array(rows, np.int64)

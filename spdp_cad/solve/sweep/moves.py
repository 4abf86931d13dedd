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
from spdp_cad.solve.sweep.compiled import Flags, Floats, Ints, Lists, starts_of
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
    visits: Flags
    ends: Ints
    cost: Floats
    """Half the cost of each leg: the other half falls to the edge's other node."""


def list_moves(network: ProblemArrays) -> NodeMoves:
    degree, first_edge = network.incident.sizes(), network.incident.starts
    directed = network.terminals is not None
    widest = max(2, int(degree.max())) if network.shape == "tree" else 2
    parts = []
    for count in np.unique(degree).tolist():
        nodes = np.flatnonzero(degree == count)
        pattern = _patterns(network.shape, count, directed, widest)
        parts.append(
            np.column_stack([nodes.repeat(len(pattern)), np.tile(pattern, (len(nodes), 1))])
        )
    table = np.concatenate(parts)
    table = table[np.argsort(table[:, 0], kind="stable")]
    node, ends, places = table[:, 0], table[:, 2], table[:, 3:]
    # The index -1 stands for no leg, in arrays that have a neutral last entry for it.
    legs = np.append(network.incident.items, -1)[
        np.where(places < 0, -1, first_edge[node, None] + places)
    ]

    forced = network.forced
    needed = np.bincount(
        network.incident.owners()[forced[network.incident.items]], minlength=network.size
    )
    allowed = np.append(forced, False)[legs].sum(axis=1) == needed[node]
    # A line of one node has to meet by itself all that must be met.
    binding, touching = np.isinf(network.penalty), network.demand_nodes
    meets = np.bincount(touching.items[binding[touching.owners()]], minlength=network.size)
    allowed &= (table[:, 1] == 0) | (legs[:, 0] >= 0) | (meets == binding.sum())[node]
    if network.terminals is not None:
        may_start, may_end = network.terminals
        allowed &= (may_start[node] | (ends & START == 0)) & (may_end[node] | (ends & END == 0))

    node, legs = node[allowed], legs[allowed]
    return NodeMoves(
        starts_of(node, network.size),
        node,
        Lists(starts_of(np.nonzero(legs >= 0)[0], len(node)), legs[legs >= 0]),
        table[allowed, 1] == 1,
        ends[allowed],
        np.append(network.cost, 0.0)[legs].sum(axis=1) / 2,
    )


@functools.cache
def _patterns(shape: Shape, degree: int, directed: bool, widest: int) -> Ints:
    """A row for each move at a node of this degree: visits, ends, then its edges' places."""
    ends_by_legs: dict[int, tuple[int, ...]]
    if shape == "tree":
        ends_by_legs = dict.fromkeys(range(degree + 1), (0,))
    elif shape == "loop":
        ends_by_legs = {2: (0,)}
    elif directed:
        ends_by_legs = {0: (START + END,), 1: (START, END), 2: (0,)}
    else:
        ends_by_legs = {0: (2 * START,), 1: (START,), 2: (0,)}
    rows = [[0, 0] + [-1] * widest]
    for count, kinds in ends_by_legs.items():
        for places in itertools.combinations(range(degree), count):
            rows += [[1, ends, *places] + [-1] * (widest - count) for ends in kinds]
    return np.array(rows, np.int64)

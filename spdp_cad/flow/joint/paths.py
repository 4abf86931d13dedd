"""The best path: depth-first search over simple paths, each carrying a table of station sets."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection

import numpy as np

from spdp_cad.flow.joint.design import Design
from spdp_cad.flow.joint.subsets import Subsets
from spdp_cad.flow.track import Values

Arc = tuple[int, int]
"""An edge, and the node at which it is entered."""


def prove_path(design: Design) -> bool:
    """Offer the best path. False if time ran out first."""
    problem, subsets = design.problem, Subsets(design)
    everywhere = range(len(problem.nodes))
    starts = everywhere if problem.start is None else sorted(problem.start)
    ends = everywhere if problem.end is None else problem.end
    ahead = _walks_to_an_end(design, subsets, ends)
    waiting: list[tuple[float, tuple[int, ...], tuple[int, ...], Values]] = [
        (0.0, (node,), (), subsets.at(node)) for node in starts
    ]
    while waiting and not design.time_is_up:
        bound, nodes, edges, table = waiting.pop()
        if design.is_beaten(bound):
            continue
        here = nodes[-1]
        if here in ends:
            design.offer(edges, float(table[-1]), here)
        steps = []
        for index, onward in design.exits[here]:
            if onward not in nodes and (index, here) in ahead:
                bound = float((table + ahead[index, here][::-1]).min())
                if not design.is_beaten(bound):
                    longer = subsets.cross(table, index, here)
                    steps.append((bound, (*nodes, onward), (*edges, index), longer))
        waiting += sorted(steps, key=lambda step: -step[0])
    return not design.time_is_up


def _walks_to_an_end(design: Design, subsets: Subsets, ends: Collection[int]) -> dict[Arc, Values]:
    """A bound on the rest of a path that goes on by each arc, for each set yet to be placed.

    It is the best walk that never turns straight back, though it may meet itself.
    """
    ahead: dict[Arc, Values] = {}
    waiting = deque((index, node) for node, exits in enumerate(design.exits) for index, _ in exits)
    queued = set(waiting)
    while waiting and not design.time_is_up:
        index, far = waiting.popleft()
        queued.remove((index, far))
        beyond = [ahead[i, far] for i, _ in design.exits[far] if i != index and (i, far) in ahead]
        beyond += [subsets.at(far)] if far in ends else []
        if not beyond:
            continue
        table = subsets.cross(np.minimum.reduce(beyond), index, far)
        edge = design.problem.edges[index]
        near = edge.u + edge.v - far
        if (index, near) not in ahead or (table < ahead[index, near]).any():
            ahead[index, near] = table
            before = [(i, near) for i, _ in design.exits[near] if i != index]
            waiting += [arc for arc in before if arc not in queued]
            queued.update(before)
    return ahead

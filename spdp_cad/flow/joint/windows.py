"""Large changes to a line: the solver lays it again within a window, at shaken costs."""

from __future__ import annotations

import dataclasses
import random
from collections.abc import Sequence

from spdp_cad.flow.joint.design import JointDesign

# Nodes in a window. One solve of that size takes milliseconds.
_SIZES = (20, 35, 60)
_SHAKE = 0.6


def relaid(design: JointDesign, edges: Sequence[int], rng: random.Random) -> tuple[int, ...]:
    """Another valid line, which uses no new edge outside the window. Empty if none is found."""
    problem = design.problem
    window = [problem.edges[rng.choice(edges)].u]
    size = rng.choice(_SIZES)
    for node in window:
        if len(window) < size:
            window += {onward for _, onward in design.exits[node]}.difference(window)
    inside = {i for node in window for i, onward in design.exits[node] if onward in window}
    usable = sorted(inside.union(edges))
    rank = {index: position for position, index in enumerate(usable)}
    shaken = []
    for index in usable:
        edge = problem.edges[index]
        shake = rng.lognormvariate(0, _SHAKE) if index in inside else 1.0
        shaken.append(dataclasses.replace(edge, cost=(edge.cost + edge.length) * shake))
    demands = tuple(
        dataclasses.replace(each, edges=frozenset(rank[i] for i in each.edges if i in rank))
        for each in problem.demands
    )
    part = dataclasses.replace(problem, edges=tuple(shaken), demands=demands, barred=(), docks=())
    found = design.context.solve(part, design.context.seconds_left)
    return tuple(sorted(usable[index] for index in found.edges))

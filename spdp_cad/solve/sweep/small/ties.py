"""Which of several equally short lines wins, so that the small and the compiled sweep agree."""

from __future__ import annotations

import collections
import random

from spdp_cad.model import Problem

# A layout has a cycle for each department. Past this many, no order is narrow enough.
_MOST_CYCLES = 64
_MOST_NODES = 700
# As a share of all costs together: far above rounding, far below any drawing.
_NUDGE = 1e-10


def is_small(problem: Problem) -> bool:
    nodes = len(problem.nodes)
    return nodes <= _MOST_NODES and len(problem.edges) - nodes < _MOST_CYCLES


def nudged_costs(problem: Problem) -> list[float]:
    """Each edge's cost plus a trifle of its own, which leaves one line the cheapest."""
    trifle = _NUDGE * (sum(edge.cost for edge in problem.edges) or 1.0)
    rng = random.Random(0)
    return [edge.cost + trifle * rng.random() for edge in problem.edges]


def best_node(problem: Problem) -> int | None:
    """Of the nodes that are a line by themselves, the first that meets the most demands."""
    if problem.shape == "loop":
        return None
    musts = [each.nodes for each in problem.demands if not (problem.partial and each.department)]
    ends = [nodes for nodes in (problem.start, problem.end) if nodes is not None]
    able = set(range(len(problem.nodes))).intersection(*musts, *ends)
    met = collections.Counter(node for demand in problem.demands for node in demand.nodes)
    return max(sorted(able), key=met.__getitem__, default=None)

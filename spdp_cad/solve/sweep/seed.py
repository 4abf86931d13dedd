"""Walks by fewest edges, and a first short line from which windows grow a whole one."""

from __future__ import annotations

from collections import deque

import numpy as np

from spdp_cad.solve.sweep.compiled import Flags, Ints
from spdp_cad.solve.sweep.network import Line, ProblemArrays, components, marked


def reachable(network: ProblemArrays) -> Flags:
    """The connected part that can meet the most demands, if any can meet all that must be met."""
    part = components(network.size, network.tails, network.heads)
    pairs = np.unique(network.sites.owners() * network.size + part[network.sites.items])
    demands, parts = pairs // network.size, pairs % network.size
    binding = np.isinf(network.penalty)
    able = np.bincount(parts[binding[demands]], minlength=network.size) == binding.sum()
    able &= part == np.arange(network.size)
    for allowed in network.terminals or ():
        able &= marked(part[allowed], network.size)
    score = np.where(able, np.bincount(parts, minlength=network.size), -1)
    return np.asarray((part == score.argmax()) & able.any())


def walk(
    network: ProblemArrays, sources: Ints, goals: Flags, barred: int = -1
) -> tuple[Ints, Ints] | None:
    """The nodes and edges from the nearest goal back to a source, without the edge `barred`."""
    starts, edges = (column.tolist() for column in network.incident)
    far, is_goal = network.neighbours.items.tolist(), goals.tolist()
    came_by: dict[int, tuple[int, int] | None] = dict.fromkeys(sources.tolist())
    queue = deque(came_by)
    while queue:
        node = queue.popleft()
        if is_goal[node]:
            nodes, taken = [node], []
            while (back := came_by[nodes[-1]]) is not None:
                nodes.append(back[0])
                taken.append(back[1])
            return np.array(nodes, np.int64), np.array(taken, np.int64)
        for arc in range(starts[node], starts[node + 1]):
            if far[arc] not in came_by and edges[arc] != barred:
                came_by[far[arc]] = node, edges[arc]
                queue.append(far[arc])
    return None


def seed_line(network: ProblemArrays, rng: np.random.Generator) -> Line | None:
    """A line of the right shape and ends, wherever chance puts it. It need meet no demand."""
    within = reachable(network)
    if network.shape == "loop":
        for edge in rng.permutation(np.flatnonzero(within[network.tails]))[:50].tolist():
            goal = marked(network.heads[[edge]], network.size)
            if found := walk(network, network.tails[[edge]], goal, barred=edge):
                return network.line(np.sort(np.append(found[1], edge)), 0)
        return None
    may_start, may_end = network.terminals or (within, within)
    if may_start.sum() > may_end.sum():
        may_start, may_end = may_end, may_start
    found = walk(network, rng.permutation(np.flatnonzero(may_start & within))[:1], may_end)
    return None if found is None else network.line(np.sort(found[1]), int(found[0][0]))

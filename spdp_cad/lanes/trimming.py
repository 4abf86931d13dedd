"""No lane runs on past the last station."""

from __future__ import annotations

import dataclasses
from collections import Counter, defaultdict

from spdp_cad.model import Problem, Solution


def trimmed(problem: Problem, line: Solution) -> Solution:
    """Without the ends that serve nothing, which cost nothing on a built lane."""
    edges, last = set(line.edges), line.node
    fixed = (problem.start or frozenset()) | (problem.end or frozenset())
    at_node, on_edge = defaultdict(list), defaultdict(list)
    for number, demand in enumerate(problem.demands):
        for node in demand.nodes:
            at_node[node].append(number)
        for index in demand.edges:
            on_edge[index].append(number)
    exits = defaultdict(set)
    for index in edges:
        exits[problem.edges[index].u].add(index)
        exits[problem.edges[index].v].add(index)
    met = Counter(d for node in exits for d in at_node[node]) + Counter(
        d for i in edges for d in on_edge[i]
    )
    waiting = sorted(exits)
    while waiting:
        node = waiting.pop()
        if len(exits[node]) == 1 and node not in fixed:
            (index,) = exits[node]
            lost = Counter(at_node[node] + on_edge[index])
            if all(met[demand] > count for demand, count in lost.items()):
                met -= lost
                last = problem.edges[index].u + problem.edges[index].v - node
                exits[node].clear()
                exits[last].remove(index)
                edges.remove(index)
                waiting.append(last)
    return dataclasses.replace(line, edges=tuple(sorted(edges)), node=None if edges else last)

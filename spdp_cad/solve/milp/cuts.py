"""Finding the connectivity rows that a solution, whole or fractional, breaks."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Collection, Iterator

from spdp_cad.solve.backend import Values
from spdp_cad.solve.milp.model import Cut, StrongModel

_SOURCE, _SINK = -1, -2
_ZERO = 1e-6
# A row that is broken by less than this is not worth its place in the model.
_WORTHWHILE = 0.02

Support = list[tuple[int, int, int | None, float]]
"""The tail, head, edge and capacity of each arc in use."""


def broken_cuts(model: StrongModel, values: Values) -> Iterator[Cut]:
    """For each demand and visited node that too little can flow to, the nearest minimum cut."""
    support = [
        (_SOURCE if arc.tail is None else arc.tail, arc.head, arc.edge, capacity)
        for arcs in model.arcs_into
        for arc in arcs
        if (capacity := sum(values[each.name] * share for each, share in arc.capacity)) > _ZERO
    ]
    for d, demand in enumerate(model.problem.demands):
        behind = _cut_off(support, demand.nodes, demand.edges, values[model.served[d].name])
        if behind is not None:
            yield Cut(behind, demand=d)
    visits = [values[y.name] for y in model.y]
    covered: set[int] = set()
    for v in sorted(range(len(visits)), key=lambda v: -visits[v]):
        behind = None if v in covered else _cut_off(support, {v}, (), visits[v])
        if behind is not None:
            covered |= behind
            yield Cut(behind, node=v)


def _cut_off(
    support: Support, nodes: Collection[int], edges: Collection[int], wanted: float
) -> frozenset[int] | None:
    """The nodes behind the bottleneck, if less than `wanted` can reach these nodes and edges.

    Augmenting paths are sought from the sink, and only until enough flows. On these small, sparse
    networks that takes a fraction of the time that a library needs to set itself up.
    """
    if wanted <= _WORTHWHILE:
        return None
    spare: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for tail, head, edge, capacity in support:
        if tail not in nodes:
            spare[_SINK if head in nodes or edge in edges else head][tail] += capacity
    while wanted > _WORTHWHILE:
        onward = _ways_to_sink(spare)
        if _SOURCE not in onward:
            return frozenset(onward.keys() - {_SINK}).union(nodes)
        steps, tail = [], _SOURCE
        while tail != _SINK:
            steps.append((tail, onward[tail]))
            tail = onward[tail]
        amount = min(spare[head][tail] for tail, head in steps)
        for tail, head in steps:
            spare[head][tail] -= amount
            spare[tail][head] += amount
        wanted -= amount
    return None


def _ways_to_sink(spare: dict[int, dict[int, float]]) -> dict[int, int]:
    """The next node on the way to the sink from each node, as far back as the source."""
    onward, queue = {_SINK: _SINK}, deque([_SINK])
    while queue and _SOURCE not in onward:
        head = queue.popleft()
        for tail, capacity in spare[head].items():
            if capacity > _ZERO and tail not in onward:
                onward[tail] = head
                queue.append(tail)
    return onward

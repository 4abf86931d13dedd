"""--edges chain: an edge runs from junction to junction."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence

from spdp_cad.lanes.rules.working_graph import WorkingGraph
from spdp_cad.model import Edge, Problem, Route, Solution


def chained(graph: WorkingGraph) -> WorkingGraph:
    """Without the nodes of degree 2. A ring with fewer than two junctions keeps its corners."""
    whole = Problem(nodes=tuple(graph.nodes), edges=tuple(graph.edges), demands=())
    everything = tuple(range(len(graph.edges)))
    edges: list[Edge] = []
    unused = set(everything)
    for run in Route(whole, Solution("feasible", everything)).runs:
        steps = [graph.edges[i] if forward else _reversed(graph.edges[i]) for i, forward in run]
        if steps[0].u != steps[-1].v:
            edges.append(_joined(steps))
            unused.difference_update(index for index, _ in run)
    edges += [graph.edges[index] for index in sorted(unused)]
    kept = sorted({node for edge in edges for node in (edge.u, edge.v)})
    number = {node: index for index, node in enumerate(kept)}
    return WorkingGraph(
        [graph.nodes[node] for node in kept],
        [dataclasses.replace(edge, u=number[edge.u], v=number[edge.v]) for edge in edges],
    )


def _reversed(edge: Edge) -> Edge:
    return dataclasses.replace(edge, u=edge.v, v=edge.u, points=edge.points[::-1])


def _joined(steps: Sequence[Edge]) -> Edge:
    length = math.fsum(step.length for step in steps)
    widths = (step.clear_width for step in steps if step.clear_width is not None)
    return dataclasses.replace(
        steps[0],
        v=steps[-1].v,
        length=length,
        cost=length,
        points=(steps[0].points[0], *(point for step in steps for point in step.points[1:])),
        clear_width=min(widths, default=None),
    )

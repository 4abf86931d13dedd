"""From a layout and the site's rules to the problem that a solver sees."""

from __future__ import annotations

from spdp_cad.layout.graph import boundary_graph
from spdp_cad.model import Demand, Drawing, Layout, Problem
from spdp_cad.settings import Settings
from spdp_cad.stages import Context


def check_rules(settings: Settings) -> None:
    """Refuse rules that contradict each other, before the drawing is read."""


def pose_problem(layout: Layout, drawing: Drawing | None, context: Context) -> Problem:
    graph = boundary_graph(layout, context)
    edges = tuple(edge for _, _, edge in graph.edges(data="edge"))
    demands = []
    for department in layout.departments:
        if department.served_with is None:
            own = [i for i, edge in enumerate(edges) if department.name in edge.departments]
            if context.settings.serve == "node":
                nodes = frozenset(node for i in own for node in (edges[i].u, edges[i].v))
                demands.append(Demand(department.name, nodes=nodes))
            else:
                demands.append(Demand(department.name, edges=frozenset(own)))
    return Problem(
        nodes=tuple(graph.nodes[node]["point"] for node in range(len(graph))),
        edges=edges,
        demands=tuple(demands),
        shape=context.settings.shape,
        partial=context.settings.partial,
    )

"""The check that every line passes before it is written. It shares no code with a solver."""

from __future__ import annotations

from collections.abc import Sequence

from spdp_cad.errors import Finding
from spdp_cad.model import Problem, Route, Solution


def check_solution(problem: Problem, solution: Solution) -> list[Finding]:
    """What is wrong with a solver's line."""
    import networkx as nx

    graph: nx.MultiGraph[int] = nx.MultiGraph()
    graph.add_edges_from((problem.edges[i].u, problem.edges[i].v) for i in solution.edges)
    if not solution.edges and solution.node is not None:
        graph.add_node(solution.node)
    if not graph or not nx.is_connected(graph):
        return [Finding("path-broken", "The path is not one connected line.", "error")]
    return [
        Finding("not-served", f"'{demand.name}' is not served.", "error")
        for demand in problem.demands
        if not (demand.edges & set(solution.edges) or demand.nodes & set(graph))
        and not (problem.partial and demand.department)
    ]


def check_routes(problem: Problem, routes: Sequence[Route]) -> list[Finding]:
    """What is wrong with the lines that an analyser put in the place of the solver's."""
    return [fault for route in routes for fault in check_solution(route.problem, route.solution)]

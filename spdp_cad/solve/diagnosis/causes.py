"""The causes that the graph shows without any search. Each is a proof by itself."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import networkx as nx

from spdp_cad.errors import Finding
from spdp_cad.model import Demand, Problem
from spdp_cad.stages import Context
from spdp_cad.text import listing, place

_MOST_GROUPS, _MOST_NAMES = 6, 25


@dataclass(frozen=True)
class _DeadEnd:
    """Nodes that are reached only through `entrance`, and the demands met nowhere else."""

    entrance: int
    nodes: frozenset[int]
    demands: tuple[Demand, ...]


def simple_causes(problem: Problem, context: Context) -> list[Finding]:
    required = required_demands(problem)
    ends = [
        Demand(f"the point for {flag}", nodes=nodes, department=False)
        for flag, nodes in (("--start", problem.start), ("--end", problem.end))
        if nodes is not None
    ]
    graph: nx.Graph[int] = nx.Graph((edge.u, edge.v) for edge in problem.edges)
    graph.add_nodes_from(node for demand in (*required, *ends) for node in demand.nodes)
    reachable = [demand for demand in (*required, *ends) if demand.edges or demand.nodes]
    return [
        *_unusable(problem, [*required, *ends], context),
        *_islands(problem, graph, reachable, context),
    ] or list(_dead_ends(problem, graph, required, context))


def required_demands(problem: Problem) -> list[Demand]:
    return [each for each in problem.demands if not (problem.partial and each.department)]


def described(demands: Sequence[Demand], most: int = 8) -> str:
    """Departments in quotes, and then the other demands by their descriptions."""
    others = [demand.name for demand in demands if not demand.department]
    more = f" and {len(others) - 3} more" if len(others) > 3 else ""
    return ", ".join(filter(None, [listing(names_of(demands), most), *others[:3]])) + more


def names_of(demands: Sequence[Demand]) -> tuple[str, ...]:
    return tuple(demand.name for demand in demands if demand.department)


def _unusable(problem: Problem, demands: list[Demand], context: Context) -> Iterator[Finding]:
    usable = {name for edge in problem.edges for name in edge.departments}
    rules = defaultdict(set)
    for edge, flag in problem.barred:
        for name in edge.departments:
            rules[name].add(flag)
    by_reason = defaultdict(list)
    for demand in demands:
        if not demand.edges and not demand.nodes:
            barring = " and ".join(sorted(rules[demand.name]))
            by_reason[_reason(demand.name in usable, barring, context)].append(demand)
    for reason, group in by_reason.items():
        message = f"No usable edge reaches {described(group, most=20)}{reason}."
        yield Finding("no-usable-edge", message, "error", departments=names_of(group))


def _reason(has_edges: bool, barring: str, context: Context) -> str:
    frontage, docks = context.settings.min_frontage, context.settings.dock_layer
    flaws = {
        f"is barred by {barring}": barring,
        f"is shorter than --min-frontage {frontage}": has_edges and frontage,
        "passes no dock": has_edges and docks,
    }
    flawed = ", or ".join(flaw for flaw, applies in flaws.items() if applies)
    return f": every edge there {flawed}" if flawed else ""


def _islands(
    problem: Problem, graph: nx.Graph[int], demands: list[Demand], context: Context
) -> Iterator[Finding]:
    island_of = _numbered(list(nx.connected_components(graph)))
    left = {demand: _parts(problem, demand, island_of) for demand in demands}
    groups: list[list[Demand]] = []
    while left:
        [(island, _)] = Counter(each for on in left.values() for each in sorted(on)).most_common(1)
        groups.append([demand for demand in left if island in left[demand]])
        left = {demand: on for demand, on in left.items() if island not in on}
    if len(groups) < 2:
        return
    shown = groups[:_MOST_GROUPS]
    parts = [f"({n}) {described(each, _MOST_NAMES)}" for n, each in enumerate(shown, 1)]
    parts += [f"and {len(groups) - len(shown)} more"] if len(groups) > len(shown) else []
    whole: nx.Graph[int] = nx.Graph([*graph.edges, *((e.u, e.v) for e, _ in problem.barred)])
    if problem.barred and nx.is_connected(whole):
        flags = " and ".join(sorted({flag for _, flag in problem.barred}))
        why = f"The edges between them are barred by {flags}."
    else:
        why = f"Floor lies between them that was not closed under --gaps {context.settings.gaps}."
    message = f"The departments fall into {len(groups)} islands: {'; '.join(parts)}. {why}"
    cut_off = names_of([demand for group in groups[1:] for demand in group])
    yield Finding("islands", message, "error", departments=cut_off)


def _dead_ends(
    problem: Problem, graph: nx.Graph[int], demands: list[Demand], context: Context
) -> Iterator[Finding]:
    if problem.shape in ("tree", "network"):
        return
    apart: list[_DeadEnd] = []
    taken: set[int] = set()
    for each in sorted(
        _all_dead_ends(problem, graph, demands, context), key=lambda d: len(d.nodes)
    ):
        if taken.isdisjoint(each.nodes):
            apart.append(each)
            taken |= each.nodes
    fixed = [
        flag
        for flag, nodes in (("--start", problem.start), ("--end", problem.end))
        if nodes is not None and taken.isdisjoint(nodes)
    ]
    if len(apart) + len(fixed) <= (2 if problem.shape == "path" else 1):
        return
    if problem.shape == "loop":
        limit = "A loop cannot pass one point twice."
    else:
        limit = "A path has only two ends" + (f", less {' and '.join(fixed)}." if fixed else ".")
    parts = "; ".join(
        f"{described(each.demands, most=3)} only through {place(problem.nodes[each.entrance])}"
        for each in apart[:_MOST_GROUPS]
    )
    count = "is 1 dead end" if len(apart) == 1 else f"are {len(apart)} dead ends"
    yield Finding(
        "dead-ends",
        f"There {count} to serve. A lane reaches {parts}. {limit}",
        "error",
        problem.nodes[apart[0].entrance],
        departments=names_of([demand for each in apart for demand in each.demands]),
    )


def _all_dead_ends(
    problem: Problem, graph: nx.Graph[int], demands: list[Demand], context: Context
) -> Iterator[_DeadEnd]:
    for entrance in sorted(nx.articulation_points(graph)):
        if context.seconds_left == 0:
            return
        sides = list(nx.connected_components(nx.restricted_view(graph, [entrance], [])))
        side_of, confined = _numbered(sides), defaultdict(list)
        for demand in demands:
            on = _parts(problem, demand, side_of)
            if len(on) == 1 and entrance not in demand.nodes:
                confined[on.pop()].append(demand)
        for side in {side_of[neighbour] for neighbour in graph[entrance]} & confined.keys():
            yield _DeadEnd(entrance, frozenset(sides[side]), tuple(confined[side]))


def _numbered(parts: Sequence[set[int]]) -> dict[int, int]:
    return {node: index for index, nodes in enumerate(parts) for node in nodes}


def _parts(problem: Problem, demand: Demand, part_of: Mapping[int, int]) -> set[int]:
    """The parts of the graph in which the demand can be met."""
    ends = (node for e in demand.edges for node in (problem.edges[e].u, problem.edges[e].v))
    return {part_of[node] for node in (*demand.nodes, *ends) if node in part_of}

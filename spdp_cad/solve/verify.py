"""The check that every line passes before it is written. It shares no code with a solver."""

from __future__ import annotations

import dataclasses
import math
import numbers
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from spdp_cad.errors import Finding
from spdp_cad.model import Demand, Edge, Point, Polyline, Problem, Route, Solution
from spdp_cad.text import listing, number, place

# A bound may miss the cost by this share, which is the solvers' own rounding.
_ROUNDING = 1e-6


def check_solution(problem: Problem, solution: Solution) -> list[Finding]:
    """What is wrong with a solver's line, or with what it claims of it."""
    return list(_check_indices(problem, solution)) or [
        *check_line(problem, solution),
        *check_service(problem, [solution]),
        # A network's bound is on travel, which `check_travel` sees once its stations stand.
        *(() if problem.shape == "network" else _check_bound(problem, solution)),
    ]


def check_routes(problem: Problem, routes: Sequence[Route]) -> list[Finding]:
    """What is wrong with the lines that an analyser put in the place of the solver's.

    Each must solve its own problem, and all of them together the one that was posed.
    """
    faults = [fault for route in routes for fault in check_solution(route.problem, route.solution)]
    if faults:
        return faults
    lines = [_as_posed(problem, route) for route in routes]
    posed = [line for line in lines if isinstance(line, Solution)]
    if len(posed) < len(lines):
        return [line for line in lines if isinstance(line, Finding)]
    each = problem if len(posed) == 1 else dataclasses.replace(problem, start=None, end=None)
    return [
        *(fault for line in posed for fault in check_line(each, line)),
        *_check_apart(problem, posed),
        *check_service(problem, posed),
    ]


def check_line(problem: Problem, solution: Solution) -> Iterator[Finding]:
    """Whether the edges make one connected line of the problem's shape, with the right ends."""
    degrees = _degrees(problem, solution)
    pieces, closing = _pieces(problem, solution.edges)
    if len(pieces) > 1:
        yield _broken(problem, pieces, degrees)
    if problem.shape == "network":
        from spdp_cad.solve.directions import check_directions  # It is slow to import networkx.

        yield from check_directions(problem, solution) if len(pieces) < 2 else ()
        return
    branches = sorted(node for node, degree in degrees.items() if degree > 2)
    if branches and problem.shape != "tree":
        at = problem.nodes[branches[0]]
        more = f" and at {len(branches) - 1} more place(s)" if len(branches) > 1 else ""
        message = f"The path branches at {place(at)}{more}, which a {problem.shape} may not."
        yield Finding("path-branches", message, "error", at)
    if closing and problem.shape != "loop":
        ring = problem.edges[closing[0]]
        at = problem.nodes[max([ring.u, *branches], key=lambda node: degrees[node])]
        message = f"The path meets itself at {place(at)}, which a {problem.shape} may not."
        yield Finding("path-meets-itself", message, "error", at)
    ends = sorted(node for node, degree in degrees.items() if degree < 2)
    if ends and problem.shape == "loop":
        at = problem.nodes[ends[0]]
        yield Finding("loop-open", f"The loop is not closed: it ends at {place(at)}.", "error", at)
    if problem.shape == "path" and 0 < len(ends) <= 2:
        yield from _check_ends(problem, ends[0], ends[-1])


def check_service(problem: Problem, lines: Sequence[Solution]) -> Iterator[Finding]:
    """Whether the lines between them meet every demand that has to be met."""
    edges = {index for line in lines for index in line.edges}
    nodes = {node for line in lines for node in _degrees(problem, line)}
    unmet = [each for each in problem.demands if not (each.edges & edges or each.nodes & nodes)]
    missed = [demand for demand in unmet if demand.department and not problem.partial]
    if missed:
        names, at = tuple(demand.name for demand in missed), _whereabouts(problem, missed[0])
        docked = {dock.department for dock in problem.docks}
        message = f"The path does not serve {listing(names)}."
        if docked.intersection(names):
            message += f" It has to pass a dock of {listing(n for n in names if n in docked)}."
        yield Finding("not-served", message, "error", at, departments=names)
    dropped = [demand for demand in unmet if not demand.department]
    if dropped:
        more = f" and {len(dropped) - 1} more" if len(dropped) > 1 else ""
        message = f"The path leaves out {dropped[0].name}{more}, which it has to keep."
        yield Finding("lane-not-kept", message, "error", _whereabouts(problem, dropped[0]))


def _check_indices(problem: Problem, solution: Solution) -> Iterator[Finding]:
    def is_index(value: object, items: Sequence[object]) -> bool:
        whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
        return whole and value in range(len(items))

    cause = None
    if not isinstance(solution.edges, tuple | list):
        cause = f"gives its edges as a {type(solution.edges).__name__}, not as a tuple"
    elif strays := [index for index in solution.edges if not is_index(index, problem.edges)]:
        cause = f"names the edge {strays[0]!r}, and the problem has {len(problem.edges)} edges"
    elif twice := [index for index, count in Counter(solution.edges).items() if count > 1]:
        cause = f"names the edge {twice[0]} twice"
    elif not solution.edges and not is_index(solution.node, problem.nodes):
        cause = "has no edge, and no node of the problem"
    elif solution.lower_bound is not None and not isinstance(solution.lower_bound, numbers.Real):
        cause = "has a lower bound that is no number"
    if cause is not None:
        yield Finding("solution-malformed", f"The solution {cause}.", "error")


def _check_bound(problem: Problem, solution: Solution) -> Iterator[Finding]:
    bound = solution.lower_bound
    if bound is None:
        return
    cost = math.fsum(problem.edges[index].cost for index in solution.edges)
    slack = _ROUNDING * max([cost, *(edge.cost for edge in problem.edges)])
    if not bound <= cost + slack:
        message = f"The lower bound of {number(bound)} is above the path's cost of {number(cost)}."
        yield Finding("bound-wrong", message, "error")
    elif solution.status == "optimal" and bound < cost - slack:
        message = f"A cost of {number(cost)} is called optimal, with a bound of {number(bound)}."
        yield Finding("bound-wrong", message, "error")


def _check_ends(problem: Problem, one: int, other: int) -> Iterator[Finding]:
    def misses(first: int, last: int) -> list[str]:
        wanted = (("--start", problem.start, first), ("--end", problem.end, last))
        return [flag for flag, nodes, node in wanted if nodes is not None and node not in nodes]

    missed = min(misses(one, other), misses(other, one), key=len)
    if missed:
        message = (
            f"The path runs from {place(problem.nodes[one])} to {place(problem.nodes[other])}, "
            f"which does not meet {' and '.join(missed)}."
        )
        yield Finding("wrong-end", message, "error", problem.nodes[one])


def _check_apart(problem: Problem, lines: Sequence[Solution]) -> Iterator[Finding]:
    uses = Counter(index for line in lines for index in line.edges)
    shared = [problem.edges[index] for index, count in uses.items() if count > 1]
    if shared:
        start, end = problem.nodes[shared[0].u], problem.nodes[shared[0].v]
        message = f"Two zones share the lane from {place(start)} to {place(end)}."
        yield Finding("zones-share-lane", message, "error", start)


def _as_posed(problem: Problem, route: Route) -> Solution | Finding:
    """The route by the posed problem's indices. Its own may have other numbers and costs."""
    line = route.solution
    if route.problem.nodes is problem.nodes and route.problem.edges is problem.edges:
        return line
    if not line.edges:
        at = route.problem.nodes[line.node or 0]
        if at in problem.nodes:
            return Solution("feasible", node=problem.nodes.index(at))
        return Finding("path-off-boundary", f"The point {place(at)} is no node.", "error", at)
    allowed = defaultdict(list)
    for index, edge in enumerate(problem.edges):
        allowed[_course(problem, edge)].append(index)
    indices = []
    for index in line.edges:
        course = _course(route.problem, route.problem.edges[index])
        if not allowed[course]:
            start, end = course[0][0], course[0][-1]
            message = f"The path runs from {place(start)} to {place(end)} on no usable edge."
            return Finding("path-off-boundary", message, "error", start)
        indices.append(index if index in allowed[course] else allowed[course][0])
    one_way = [
        (posed, (own in line.forward) == (_start(route.problem, own) == _start(problem, posed)))
        for own, posed in zip(line.edges, indices, strict=True)
        if own in line.forward or own in line.backward
    ]
    forward, backward = (frozenset(i for i, way in one_way if way == w) for w in (True, False))
    return Solution("feasible", tuple(indices), forward=forward, backward=backward)


def _start(problem: Problem, index: int) -> Point:
    return problem.nodes[problem.edges[index].u]


def _course(problem: Problem, edge: Edge) -> tuple[Polyline, float]:
    points = edge.points or (problem.nodes[edge.u], problem.nodes[edge.v])
    return min(points, points[::-1]), edge.length


def _degrees(problem: Problem, solution: Solution) -> Counter[int]:
    if not solution.edges and solution.node is not None:
        return Counter({solution.node: 0})
    edges = (problem.edges[index] for index in solution.edges)
    return Counter(node for edge in edges for node in (edge.u, edge.v))


def _pieces(problem: Problem, edges: Collection[int]) -> tuple[list[set[int]], list[int]]:
    """The nodes of each connected piece, and the edges that each close a ring."""
    piece_of: dict[int, set[int]] = {}
    closing = []
    for index in edges:
        ends = (problem.edges[index].u, problem.edges[index].v)
        small, large = sorted((piece_of.setdefault(node, {node}) for node in ends), key=len)
        if small is large:
            closing.append(index)
        else:
            large |= small
            piece_of.update(dict.fromkeys(small, large))
    return list({id(piece): piece for piece in piece_of.values()}.values()), closing


def _broken(problem: Problem, pieces: list[set[int]], degrees: Counter[int]) -> Finding:
    """Names the narrowest gap between the loose ends of the smallest piece and the others."""
    smallest, *others = sorted(pieces, key=len)
    here, there = (
        [problem.nodes[node] for node in [n for n in nodes if degrees[n] == 1] or nodes]
        for nodes in (sorted(smallest), sorted(set().union(*others)))
    )
    _, start, end = min((math.dist(a, b), a, b) for a in here for b in there)
    message = (
        f"The path falls into {len(pieces)} pieces: nothing joins {place(start)} to {place(end)}."
    )
    return Finding("path-broken", message, "error", start)


def _whereabouts(problem: Problem, demand: Demand) -> Point | None:
    """A point at which the demand could be met."""
    for dock in problem.docks:
        if dock.department == demand.name:
            return dock.position
    nodes = demand.nodes or {problem.edges[index].u for index in demand.edges}
    return problem.nodes[min(nodes)] if nodes else None

"""Brute force, and small random problems to hold the solvers to it."""

import math
from collections import Counter

from spdp_cad.model import Demand, Edge, Problem

SHAPES = ("path", "loop", "tree")


def all_lines(problem):
    """The (edges, nodes) of every connected subgraph of the problem's shape, each once."""
    for node in range(len(problem.nodes)):
        if _has_shape(problem, frozenset(), {node: 0}):
            yield frozenset(), frozenset({node})
    level = {frozenset({index}) for index in range(len(problem.edges))}
    while level:
        larger = set()
        for chosen in level:
            degrees = Counter(v for i in chosen for v in (problem.edges[i].u, problem.edges[i].v))
            if problem.shape != "tree" and max(degrees.values()) > 2:
                continue
            if _has_shape(problem, chosen, degrees):
                yield chosen, frozenset(degrees)
            if len(chosen) < len(degrees):
                larger.update(
                    chosen | {index}
                    for index, edge in enumerate(problem.edges)
                    if index not in chosen and (edge.u in degrees or edge.v in degrees)
                )
        level = larger


def _has_shape(problem, edges, degrees):
    if problem.shape == "loop":
        return all(degree == 2 for degree in degrees.values())
    if len(edges) != len(degrees) - 1:
        return False
    if problem.shape == "tree":
        return True
    ends = [node for node, degree in degrees.items() if degree < 2]
    return any(
        (problem.start is None or first in problem.start)
        and (problem.end is None or last in problem.end)
        for first, last in ((ends[0], ends[-1]), (ends[-1], ends[0]))
    )


def score(problem, edges, nodes):
    """(departments left out, cost) of a line, or None if it misses a demand that it must meet."""
    unmet = [each for each in problem.demands if not (each.edges & edges or each.nodes & nodes)]
    if not all(problem.partial and demand.department for demand in unmet):
        return None
    return len(unmet), math.fsum(problem.edges[index].cost for index in edges)


def best_score(problem):
    """The least (departments left out, cost), or None where there is no line."""
    scores = (score(problem, edges, nodes) for edges, nodes in all_lines(problem))
    return min((each for each in scores if each is not None), default=None)


def best_cost(problem):
    """The cost of the best line, or None where there is none."""
    best = best_score(problem)
    return None if best is None else best[1]


def assert_best(problem, solution):
    """The solution is a line, is as good as any, and says so; or rightly says there is none."""
    lines = dict.fromkeys(all_lines(problem))
    scores = [each for line in lines if (each := score(problem, *line)) is not None]
    assert solution.status == ("optimal" if scores else "infeasible"), solution
    if scores:
        edges = frozenset(solution.edges)
        nodes = frozenset(v for i in edges for v in (problem.edges[i].u, problem.edges[i].v))
        line = edges, nodes or frozenset({solution.node})
        assert line in lines, f"{solution} is no {problem.shape}"
        found, best = score(problem, *line), min(scores)
        assert found is not None, f"{solution} misses a demand"
        assert found[0] == best[0], (found, best)
        assert math.isclose(found[1], best[1], rel_tol=1e-9), (found, best)


def random_problem(rng, shape=None, plain=False):
    """A problem of at most 14 edges. A plain one is the paper's: a path, and edge demands alone."""
    nodes, pairs, faces = rng.choice([_grid, _grid, _any_graph])(rng)
    edges = _edges(rng, pairs)
    shape = "path" if plain else shape or rng.choice(SHAPES)
    serve = "edge" if plain else rng.choice(["edge", "edge", "node", "mixed"])
    demands = [_demand(rng, f"D{i}", face, edges, serve) for i, face in enumerate(faces)]
    if plain:
        return Problem(nodes=nodes, edges=edges, demands=tuple(demands))
    demands = [demand for demand in demands if rng.random() < 0.9]
    if edges and rng.random() < 0.2:
        for index in rng.sample(range(len(edges)), min(len(edges), rng.randint(1, 2))):
            demands.append(Demand(f"lane {index}", frozenset({index}), department=False))
    start, end = (
        frozenset(rng.sample(range(len(nodes)), rng.randint(1, min(3, len(nodes)))))
        if shape == "path" and rng.random() < 0.3
        else None
        for _ in range(2)
    )
    return Problem(
        nodes=nodes,
        edges=edges,
        demands=tuple(demands),
        shape=shape,
        start=start,
        end=end,
        partial=rng.random() < 0.25,
    )


def _grid(rng):
    """Cells of a grid, some of whose sides are missing."""
    columns, rows = rng.choice([(1, 1), (2, 1), (3, 1), (4, 1), (2, 2), (2, 2), (3, 2), (3, 2)])
    nodes = [(float(x), float(y)) for x in range(columns + 1) for y in range(rows + 1)]
    rng.shuffle(nodes)
    cells = []
    for x in range(columns):
        for y in range(rows):
            ring = [nodes.index(at) for at in ((x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1))]
            cells.append({tuple(sorted((ring[i - 1], ring[i]))) for i in range(4)})
    sides = sorted(set().union(*cells))
    pairs = rng.sample(sides, min(14, len(sides) - rng.choice([0, 0, 1, 2])))
    faces = [[i for i, pair in enumerate(pairs) if pair in cell] for cell in cells]
    return tuple(nodes), pairs, faces


def _any_graph(rng):
    """Not always planar or connected, with parallel edges and lone nodes."""
    count = rng.randint(2, 8)
    nodes = tuple((rng.uniform(0, 10), rng.uniform(0, 10)) for _ in range(count))
    pairs = [tuple(rng.sample(range(count), 2)) for _ in range(rng.randint(count - 2, count + 4))]
    faces = [
        rng.sample(range(len(pairs)), min(len(pairs), rng.randint(1, 4)))
        for _ in range(rng.randint(1, 6))
    ]
    return nodes, pairs, faces


def _edges(rng, pairs):
    scale = rng.choice([1, 1, 1, 1e-6, 1e7])
    length = rng.choice(
        [lambda: 1, lambda: rng.randint(1, 4), lambda: rng.randint(1, 9) / 10, rng.random]
    )
    built = rng.choice([0, 0, 0.3, 0.7])
    edges = []
    for pair in pairs:
        size = float(length() * scale)
        share = rng.choice([0, 0, 0.25]) if rng.random() < built else 1
        edges.append(Edge(*rng.sample(pair, 2), size, size * share))
    return tuple(edges)


def _demand(rng, name, face, edges, serve):
    if rng.random() < 0.2:
        face = rng.sample(face, min(len(face), rng.randint(1, 2)))
    nodes = sorted({v for index in face for v in (edges[index].u, edges[index].v)})
    if serve == "mixed":
        face, nodes = ([each for each in some if rng.random() < 0.5] for some in (face, nodes))
    return Demand(
        name,
        frozenset(face if serve != "node" else ()),
        frozenset(nodes if serve != "edge" else ()),
    )

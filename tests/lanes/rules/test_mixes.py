"""Random mixes of forms and rules, against a brute force that reads the rules afresh.

The layouts are regions of a grid, so the reference needs no geometry but the grid's own sides.
"""

import math
import random
from collections import defaultdict
from itertools import pairwise, product

import pytest
import shapely

from spdp_cad.errors import InputError
from spdp_cad.model import Demand, Edge, Problem
from spdp_cad.solve.milp import MilpSolver
from spdp_cad.solve.paper import PaperSolver
from spdp_cad.solve.sweep import SweepSolver
from tests.lanes.rules.sites import mark, posed, solved
from tests.solve.brute import best_score


class Grid:
    def __init__(self, rng):
        xs, ys = (sorted(rng.sample(range(0, 100, 7), count)) for count in (4, 3))
        name = {cell: "ABCDEF"[i] for i, cell in enumerate(product(range(3), range(2)))}
        while len(set(name.values())) > rng.choice([2, 3, 4, 4]):
            a, b = rng.choice([(a, b) for a in name for b in name if math.dist(a, b) == 1])
            name = {cell: name[a] if each == name[b] else each for cell, each in name.items()}
        boxes, self.sides = defaultdict(list), defaultdict(dict)
        for (i, j), each in name.items():
            cell = shapely.box(xs[i] / 3, ys[j] / 3, xs[i + 1] / 3, ys[j + 1] / 3)
            boxes[each].append(cell)
            for side in pairwise(cell.exterior.coords):
                owners = self.sides[tuple(sorted(side))]
                if owners.pop(each, None) is None:
                    owners[each] = cell.centroid.coords[0]
        self.sides = {side: owners for side, owners in self.sides.items() if owners}
        self.polygons = {each: shapely.union_all(cells) for each, cells in boxes.items()}

    def edges(self, chain):
        """Runs of sides, each a list of points."""
        runs = [list(side) for side in self.sides]
        for point in sorted({point for side in self.sides for point in side}):
            here = [r if r[-1] == point else r[::-1] for r in runs if point in (r[0], r[-1])]
            if len(here) == 2:
                (x1, y1), (x2, y2) = here[0][-2], here[1][-2]
                if chain or x1 == x2 or y1 == y2:
                    runs = [run for run in runs if point not in (run[0], run[-1])]
                    runs.append(here[0] + here[1][-2::-1])
        return runs

    def owners(self, run):
        return self.sides[tuple(sorted(run[:2]))]


def middle(side, towards=None):
    x, y = ((a + b) / 2 for a, b in zip(*side, strict=True))
    return (x, y) if towards is None else (x + (towards[0] - x) / 20, y + (towards[1] - y) / 20)


def random_rules(rng, grid):
    sides, names = sorted(grid.sides), sorted(grid.polygons)
    options = {
        "shape": rng.choice(["path", "path", "loop", "tree"]),
        "serve": rng.choice(["edge", "edge", "node"]),
        "edges": rng.choice(["segment", "chain"]),
        "partial": rng.random() < 0.25,
        "no_perimeter": rng.random() < 0.15,
        "min_frontage": rng.choice([None, None, 5.0, 11.0]),
        "skip": rng.sample(names, rng.choice([0, 0, 1])),
    }
    for end in ("start", "end") if options["shape"] == "path" else ():
        options[end] = rng.choice([None, None, rng.choice(names)])
    pits = [middle(side) for side in rng.sample(sides, rng.choice([0, 0, 1]))]
    if rng.random() < 0.3:
        pits.append(rng.choice([at for side in sides for at in grid.sides[side].values()]))
        options["vehicle_width"] = rng.choice([3.0, 6.0])
    docks = [
        (side, rng.choice(sorted(grid.sides[side])))
        for side in rng.sample(sides, rng.choice([0, 0, 1, 2]))
    ]
    lanes = rng.sample(sides, rng.choice([0, 0, 1, 3]))
    if lanes:
        options |= {"existing_cost": rng.choice([0, 0.3]), "keep_existing": rng.random() < 0.4}
    return options, pits, docks, lanes


def reference(grid, options, pits, docks, lanes):
    """The best (departments left out, cost), None if there is no line, or "refused"."""
    runs = grid.edges(options["edges"] == "chain")
    nodes = sorted({end for run in runs for end in (run[0], run[-1])})

    def holds(run, side):
        return side in {tuple(sorted(step)) for step in pairwise(run)}

    def length(run):
        return sum(map(math.dist, run, run[1:]))

    def is_usable(run):
        room = min((shapely.LineString(run).distance(shapely.Point(p)) for p in pits), default=99)
        outer = options["no_perimeter"] and len(grid.owners(run)) == 1
        return not outer and 2 * room > options.get("vehicle_width", 1e-9)

    usable = [run for run in runs if is_usable(run)]
    reached = {end for run in usable for end in (run[0], run[-1])}

    def corners(name, least=0):
        own = [run for run in runs if name in grid.owners(run) and length(run) >= least]
        return frozenset(nodes.index(e) for run in own for e in (run[0], run[-1]) if e in reached)

    edges, demands, least = [], [], options["min_frontage"] or 0
    for run in usable:
        built = sum(length(lane) for lane in lanes if holds(run, lane))
        cost = length(run) - built * (1 - options.get("existing_cost", 0))
        edges.append(Edge(nodes.index(run[0]), nodes.index(run[-1]), length(run), cost))
    for name in sorted(set(grid.polygons) - set(options["skip"])):
        doors = [side for side, owner in docks if owner == name]
        if options["serve"] == "node" and not doors:
            demands.append(Demand(name, nodes=corners(name, least)))
            continue
        serving = (
            index
            for index, run in enumerate(usable)
            if name in grid.owners(run) and length(run) >= least
            if not doors or any(holds(run, door) for door in doors)
        )
        demands.append(Demand(name, frozenset(serving)))
    partial = options["partial"] and any(demand.edges or demand.nodes for demand in demands)
    for lane in lanes if options.get("keep_existing") else ():
        on = frozenset(index for index, run in enumerate(usable) if holds(run, lane))
        if not on:
            return "refused"
        demands.append(Demand("lane", on, department=False))
    ends = {end: corners(options[end]) for end in ("start", "end") if options.get(end)}
    return best_score(
        Problem(
            nodes=tuple(nodes),
            edges=tuple(edges),
            demands=tuple(demands),
            shape=options["shape"],
            partial=partial,
            **ends,
        )
    )


@pytest.mark.parametrize("seed", range(150))
def test_every_solver_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    grid = Grid(rng)
    options, pits, docks, lanes = random_rules(rng, grid)
    marks = [
        *(mark("OUT", pit) for pit in pits),
        *(mark("DOCK", middle(side, grid.sides[side][owner])) for side, owner in docks),
        *(mark("LANE", *lane) for lane in lanes),
    ]
    best = reference(grid, options, pits, docks, lanes)
    if best == "refused":
        with pytest.raises(InputError, match="--keep-existing keeps"):
            posed(grid.polygons, *marks, **options)
        return
    problem = posed(grid.polygons, *marks, **options).problem
    for solver in (SweepSolver, MilpSolver, PaperSolver):
        if solver().refusal(problem) is None:
            plan = solved(grid.polygons, *marks, solver=solver, **options)
            assert plan.status == ("infeasible" if best is None else "optimal"), solver
            if best is not None:
                assert (len(plan.unserved), plan.cost) == pytest.approx(best), solver

"""Results of every kind, and hand-made paths that no solver would give."""

import dataclasses
import functools
import itertools
import math
import tempfile
from pathlib import Path

from shapely import MultiPoint, Polygon, affinity, box

import spdp_cad
from spdp_cad.errors import Finding, InputError
from spdp_cad.model import (
    Demand,
    Department,
    Dropped,
    Edge,
    Layout,
    Plan,
    Problem,
    Route,
    Solution,
    Station,
)
from spdp_cad.settings import Settings
from tests.support import PAPER_EXAMPLE, SAMPLES

AWKWARD_NAMES = (
    "</script><script>window.hacked=1</script>",
    '"><img src=x onerror=window.hacked=1>',
    "=1+1",
    "R&D Süd",
    "bell\x07 escape\x1b[31m\nnext\ud800",
    "$x^{ and $\\frac",
    "冲压车间",
    "{{ 7 * 7 }}",
)


def grid(columns, rows, side=10.0):
    cells = itertools.product(range(columns), range(rows))
    return {
        f"Room {x}-{y}": box(x * side, y * side, (x + 1) * side, (y + 1) * side) for x, y in cells
    }


def _solve(source, **options):
    return spdp_cad.solve(source, **{"solver": "milp", "units": "m"} | options)


def _factory(**options):
    flows = SAMPLES / "factory.flows.csv"
    return _solve(SAMPLES / "factory.dxf", units="mm", flows=flows, speed=1.2, **options)


def _zones():
    with tempfile.TemporaryDirectory() as folder:
        flows = Path(folder, "flows.csv")
        flows.write_text("from,to,trips\nRoom 0-0,Room 3-1,6\nRoom 1-1,Room 2-0,4\n", "utf-8")
        return _solve(grid(4, 2), zones=2, flows=flows, speed=1, time_limit=5)


def _failure(source, **options):
    try:
        _solve(source, **options)
    except InputError as error:
        return error.plan
    raise AssertionError("the run should have failed")


def _inspected():
    plan = spdp_cad.inspect(SAMPLES / "factory.dxf")
    dropped = (Dropped(box(0, -9000, 20_000, -3000), "a legend", "NOTES"),)
    return dataclasses.replace(plan, layout=dataclasses.replace(plan.layout, dropped=dropped))


def _awkward():
    plan = _solve(grid(4, 2))
    names = dict(zip(grid(4, 2), AWKWARD_NAMES, strict=True))
    cells = tuple(dataclasses.replace(d, name=names[d.name]) for d in plan.departments)
    return dataclasses.replace(
        plan,
        layout=dataclasses.replace(plan.layout, departments=cells),
        stations=tuple(dataclasses.replace(s, name=names[s.name]) for s in plan.stations),
        settings=plan.settings.replace(label_layer=AWKWARD_NAMES),
        findings=tuple(Finding("odd", name, departments=(name,)) for name in AWKWARD_NAMES),
    )


_ISLANDS = {**PAPER_EXAMPLE, "Annex": box(60, 0, 70, 10)}
_COURTYARD = Polygon(box(0, 0, 30, 30).exterior, [box(10, 10, 20, 20).exterior])
_SURVEYED = {name: affinity.translate(cell, 4e7, 5e6) for name, cell in PAPER_EXAMPLE.items()}
_WITH_PATH = {
    "optimal": lambda: _solve(PAPER_EXAMPLE),
    "feasible": lambda: dataclasses.replace(result("optimal"), status="feasible", lower_bound=20.0),
    "loop": lambda: _solve(PAPER_EXAMPLE, shape="loop"),
    "tree": lambda: _solve(SAMPLES / "no_path.dxf", shape="tree"),
    "point": lambda: _solve(grid(2, 2), serve="node"),
    "partial": lambda: _solve(_ISLANDS, gaps="off", partial=True),
    "surveyed": lambda: _solve(_SURVEYED),
    "nested": lambda: _solve({**PAPER_EXAMPLE, "Office": box(6, 2, 9, 5)}, skip="3"),
    "skipped": lambda: _solve(PAPER_EXAMPLE, skip="3"),
    "courtyard": lambda: _solve({"Hall": _COURTYARD, "Dock": box(30, 0, 40, 30)}, gaps="off"),
    "factory": lambda: _factory(aisle_width="2m", turn_radius="1.5m"),
    "zones": _zones,
    "awkward": _awkward,
}
_WITHOUT_PATH = {
    "inspected": _inspected,
    "infeasible": lambda: _solve(_ISLANDS, gaps="off"),
    "stopped": lambda: dataclasses.replace(spdp_cad.inspect(PAPER_EXAMPLE), status="stopped"),
}
_FAILED = {
    "unknown layer": lambda: _failure(SAMPLES / "factory.dxf", layer="NO-SUCH-LAYER"),
    "missing file": lambda: _failure(SAMPLES / "no-such-file.dxf"),
}
WITH_PATH = list(_WITH_PATH)
WITH_LAYOUT = [*_WITH_PATH, *_WITHOUT_PATH]
EVERY_KIND = [*WITH_LAYOUT, *_FAILED]


@functools.cache
def result(kind):
    return (_WITH_PATH | _WITHOUT_PATH | _FAILED)[kind]()


def plan_along(lines, stations=(), units="m", **options):
    """A plan whose path has one edge for each of `lines`, with stations as (name, position)."""
    nodes = list(dict.fromkeys(line[end] for line in lines for end in (0, -1)))
    edges = []
    for line in lines:
        length = sum(itertools.starmap(math.dist, itertools.pairwise(line)))
        edges.append(Edge(nodes.index(line[0]), nodes.index(line[-1]), length, length, tuple(line)))
    problem = Problem(nodes=tuple(nodes), edges=tuple(edges), demands=(Demand("Hall"),))
    hall = MultiPoint([point for line in lines for point in line]).envelope.buffer(1).envelope
    return Plan(
        settings=Settings(**options),
        status="feasible",
        layout=Layout((Department("Hall", hall),), units),
        problem=problem,
        routes=(Route(problem, Solution("feasible", tuple(range(len(edges))))),),
        stations=tuple(Station(*station) for station in stations),
    )


def unsolved(polygons, **fields):
    layout = Layout(tuple(itertools.starmap(Department, polygons.items())), "m")
    return Plan(settings=Settings(), layout=layout, **fields)

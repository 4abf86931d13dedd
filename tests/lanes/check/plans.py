"""Plans with lanes on a floor, built by hand."""

import math
from itertools import pairwise

import shapely

from spdp_cad.geometry.arcs import flattened, piece_length
from spdp_cad.lanes.check import check_lanes
from spdp_cad.model import (
    Curve,
    Demand,
    Department,
    Drawing,
    Edge,
    Floor,
    Layout,
    Plan,
    Problem,
    Route,
    Solution,
    Station,
    Vehicle,
)
from spdp_cad.settings import Settings

AMR = Vehicle(name="amr", length=0.8, width=0.6)
STACKER = Vehicle(name="stacker", length=2.3, width=0.9, turn_radius=2.0)
QUARTER = math.tan(math.pi / 8)
"""The bulge of a quarter turn to the left."""


def plan_of(lanes, walls=(), obstacles=(), *, vehicle=AMR, rooms=None, stations=None, **more):
    """Each piece of `lanes` is an edge. `stations` gives a node for each name that is served."""
    lanes = [[(*vertex, 0.0)[:3] for vertex in lane] for lane in lanes]
    nodes = list(dict.fromkeys(vertex[:2] for lane in lanes for vertex in lane))
    number = {node: index for index, node in enumerate(nodes)}
    edges = [
        Edge(
            number[a[:2]],
            number[b[:2]],
            piece_length(a, b),
            piece_length(a, b),
            flattened((a, b)),
            vertices=(a, (*b[:2], 0.0)) if a[2] else (),
        )
        for lane in lanes
        for a, b in pairwise(lane)
    ]
    stations = stations or {}
    demands = [Demand(name, nodes=frozenset({number.get(at, 0)})) for name, at in stations.items()]
    problem = Problem(nodes=tuple(nodes), edges=tuple(edges), demands=tuple(demands), shape="tree")
    curves = [Curve(tuple(wall), layer="WALLS", handle=f"A{i}") for i, wall in enumerate(walls)]
    marks = more.pop("marks", ())
    units = more.pop("units", "m")
    building = more.pop("building", shapely.box(-1e6, -1e6, 1e6, 1e6))
    floor = Floor(
        units=units,
        roles=("wall",) * len(curves) + ("marking",) * len(marks),
        walls=shapely.MultiLineString(list(walls)),
        obstacles=shapely.GeometryCollection(list(obstacles)),
        markings=shapely.GeometryCollection(),
        building=building,
        free=building,
        doors=more.pop("doors", ()),
        levellers=more.pop("levellers", ()),
    )
    departments = tuple(Department(name, area) for name, area in (rooms or {}).items())
    return Plan(
        status="feasible",
        drawing=Drawing(curves=(*curves, *marks), units=units),
        floor=floor,
        layout=Layout(departments, units),
        vehicle=vehicle,
        stops=more.pop("stops", ()),
        problem=problem,
        routes=(Route(problem, Solution("feasible", tuple(range(len(edges))), 0)),),
        stations=tuple(Station(name, at, heading=0.0) for name, at in stations.items()),
        settings=Settings().replace(lanes="floor", shape="tree", **more),
    )


def codes(*arguments, **keywords):
    return [finding.code for finding in check_lanes(plan_of(*arguments, **keywords))]

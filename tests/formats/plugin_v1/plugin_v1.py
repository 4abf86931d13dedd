"""A plugin of each kind, written for release 1.0.0. Never edit it: every later one must run it.

Some of its names were free then and are built in now: `yaml`, `pgm`, `service` and --door-layer.
"""

import itertools
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Literal

import networkx as nx
from shapely import Point, Polygon, box

from spdp_cad import (
    Curve,
    Department,
    Drawing,
    Finding,
    InputError,
    Label,
    Layer,
    Layout,
    Length,
    Progress,
    Solution,
)


class BoxReader:
    """Lines of 'name: left bottom right top', in metres."""

    def read(self, source, context):
        try:
            rows = [line.split(": ") for line in source.read_text(encoding="utf-8").splitlines()]
            boxes = {name: box(*map(float, corners.split())) for name, corners in rows}
        except (OSError, TypeError, ValueError) as error:
            raise InputError("bad-boxes", f"'{source.name}' holds no boxes.") from error
        curves = (
            Curve(points=tuple(each.exterior.coords[:-1]), closed=True, layer="BOXES")
            for each in boxes.values()
        )
        labels = (Label(text=name, position=boxes[name].centroid.coords[0]) for name in boxes)
        layers = (Layer(name="BOXES"),)
        return Drawing(curves=tuple(curves), labels=tuple(labels), layers=layers, units="m")


class DoorExtractor:
    """Every outline but those of the doors."""

    @dataclass(frozen=True)
    class Options:
        layer: str = field(default="DOORS", metadata={"help": "The layer to leave out."})

    def __init__(self, options):
        self.options = options

    def extract(self, drawing, context):
        kept = (c for c in drawing.curves if c.closed and c.layer != self.options.layer)
        polygons = [Polygon(curve.points) for curve in kept]
        context.report(Finding("doors-left-out", f"Left out {self.options.layer}."))
        return Layout(
            departments=tuple(
                Department(label.text, polygon)
                for polygon, label in itertools.product(polygons, drawing.labels)
                if polygon.contains(Point(label.position))
            )
        )


class CapitalsRefiner:
    """Names in capitals."""

    def refine(self, layout, context):
        renamed = (replace(each, name=each.name.upper()) for each in layout.departments)
        return replace(layout, departments=tuple(renamed))


class SubsetSolver:
    """Tries every set of edges."""

    def refusal(self, problem):
        by_nodes = any(demand.nodes for demand in problem.demands)
        special = problem.start or problem.end or problem.partial or by_nodes
        return (
            "this form" if problem.shape != "path" or special or len(problem.edges) > 14 else None
        )

    def prepare(self, context):
        context.progress(Progress("Getting ready"))

    def solve(self, problem, context):
        if not context.seconds_left:
            return Solution(status="stopped")
        indices = range(len(problem.edges))
        subsets = (s for size in indices for s in itertools.combinations(indices, size + 1))
        paths = [(sum(problem.edges[i].cost for i in s), s) for s in subsets if fits(problem, s)]
        if not paths:
            return Solution(status="infeasible")
        cost, edges = min(paths)
        context.progress(Progress("Trying subsets", cost, cost))
        return Solution(status="optimal", edges=edges, lower_bound=cost)


def fits(problem, subset):
    if any(set(subset).isdisjoint(demand.edges) for demand in problem.demands):
        return False
    pairs = [(problem.edges[i].u, problem.edges[i].v) for i in subset]
    degrees = Counter(itertools.chain(*pairs))
    is_thin = max(degrees.values()) <= 2 and len(degrees) == len(pairs) + 1
    return is_thin and nx.is_connected(nx.Graph(pairs))


class TreeAnalyser:
    """What a tree would cost."""

    def analyse(self, plan, context):
        problem = context.pose(context.settings.replace(shape="tree"))
        cost = sum(problem.edges[index].cost for index in context.solve(problem, 10).edges)
        return replace(plan, extras={**plan.extras, "service": {"tree": cost}})


class StationWriter:
    """A line for each station."""

    needs = "layout"
    needs_units = True

    @dataclass(frozen=True)
    class Options:
        order: Literal["up", "down"] = "up"
        height: Length | None = None

    def __init__(self, options):
        self.options = options

    def write(self, plan):
        height = self.options.height.in_units(plan.units) if self.options.height else 0
        names = sorted((each.name for each in plan.stations), reverse=self.options.order == "down")
        return ("---\n" + "".join(f"{name!a}: {height:g}\n" for name in names)).encode()

    def remarks(self, plan):
        return [Finding("stations-listed", f"There are {len(plan.stations)}.", "info")]

    def check_target(self, path):
        if path.stem == "sacred":
            raise InputError("sacred-file", f"'{path}' must stay as it is.")

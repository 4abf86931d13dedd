"""Drawings and plans for the tests of reading and writing DXF."""

import dataclasses
import itertools
import math

import ezdxf
import shapely

from spdp_cad.dxf.reader import DxfReader
from spdp_cad.dxf.writer import DxfWriter
from spdp_cad.lanes.boundaries.lane import LaneAnalyser
from spdp_cad.model import Department, Edge, Layout, Plan, Problem, Route, Solution
from spdp_cad.settings import Settings
from spdp_cad.stages import Context

R = [(0, 0), (10, 0), (10, 5), (0, 5)]
PATH = ((0.0, 5.0), (10.0, 5.0), (10.0, 0.0))
PATH_LAYER = "AGV-GUIDE-PATH"


def new(version="R2010", **options):
    document = ezdxf.new(version, **options)
    return document, document.modelspace()


def read(source, findings=None, **options):
    report = findings.append if findings is not None else lambda finding: None
    return DxfReader().read(source, Context(Settings(**options), report))


def saved(document, folder, name="plant.dxf", **options):
    document.saveas(folder / name, **options)
    return folder / name


def written(content, folder, name="plant.dxf"):
    (folder / name).write_bytes(content)
    return folder / name


def tags(text):
    """A DXF fragment from its lines, written with | between them."""
    return text.replace("|", "\n").encode("latin-1") + b"\n"


def bare(entities, header=None):
    """A file that holds nothing but the entities, and perhaps a header."""
    start = tags(f"0|SECTION|2|HEADER|{header}|0|ENDSEC") if header else b""
    return start + tags(f"0|SECTION|2|ENTITIES|{entities}|0|ENDSEC|0|EOF")


def polygon(curve):
    assert curve.closed
    return shapely.Polygon(curve.points)


def bounds(curve):
    return shapely.MultiPoint(curve.points).bounds


def codes(findings):
    return [finding.code for finding in findings]


def route_along(*lines):
    """A route with an edge for each segment. A line of one point is a route of one node."""
    nodes = list(dict.fromkeys(point for line in lines for point in line))
    edges = tuple(
        Edge(nodes.index(a), nodes.index(b), math.dist(a, b), math.dist(a, b), (a, b))
        for line in lines
        for a, b in itertools.pairwise(line)
    )
    problem = Problem(nodes=tuple(nodes), edges=edges, demands=())
    return Route(problem, Solution("optimal", tuple(range(len(edges))), None if edges else 0))


def plan_of(drawing, lines=(PATH,), stations=(), findings=None, departments=None, **options):
    settings = Settings(**options)
    layout = Layout(departments or (Department("Hall", shapely.Polygon(R)),), units="m")
    plan = Plan(settings=settings, drawing=drawing, layout=layout, routes=(route_along(*lines),))
    report = findings.append if findings is not None else lambda finding: None
    plan = dataclasses.replace(plan, stations=tuple(stations))
    return LaneAnalyser().analyse(plan, Context(settings, report))


def with_path(source, name="out.dxf", **arguments):
    """The drawing with a path added, saved beside it."""
    return written(DxfWriter().write(plan_of(read(source), **arguments)), source.parent, name)


def hall(folder, version="R2010", **options):
    document, space = new(version)
    space.add_polyline2d(R, close=True, dxfattribs={"layer": "DEPT"})
    space.add_text("Hall", height=0.5).set_placement((2, 2))
    return saved(document, folder, **options)

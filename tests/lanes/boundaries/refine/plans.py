"""Layouts to refine, and what must hold of every result."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import shapely
from shapely import Point, Polygon, affinity, box

from spdp_cad.departments.generate import generate_layout
from spdp_cad.lanes.boundaries.graph import boundary_graph
from spdp_cad.lanes.boundaries.refine.grow import GrowRefiner
from spdp_cad.lanes.boundaries.refine.repair import RepairRefiner
from spdp_cad.model import Department, Layout
from spdp_cad.settings import Settings
from spdp_cad.stages import Context


def layout_of(polygons, tolerance=0.02, **fields):
    named = polygons if isinstance(polygons, dict) else {f"D{i}": p for i, p in enumerate(polygons)}
    departments = tuple(Department(name, polygon) for name, polygon in named.items())
    return Layout(departments, tolerance=tolerance, **fields)


def refined(layout, **options):
    """The block layout, and the findings by their code."""
    findings = []
    context = Context(Settings().replace(**options), findings.append)
    layout = GrowRefiner().refine(RepairRefiner().refine(layout, context), context)
    return layout, {finding.code: finding for finding in findings}


def graph_of(layout):
    nodes, edges = boundary_graph(layout, Context())
    graph = nx.MultiGraph()
    graph.add_nodes_from((node, {"point": point}) for node, point in enumerate(nodes))
    graph.add_edges_from((edge.u, edge.v, {"edge": edge}) for edge in edges)
    return graph


def edges_of(layout):
    return [edge for *_, edge in graph_of(layout).edges(data="edge")]


def lengths_of(layout):
    return sorted(edge.length for edge in edges_of(layout))


def cells_of(layout):
    return {d.name: d.polygon for d in layout.departments if not d.served_with}


def shrunk(polygons, gap):
    return {name: p.buffer(-gap / 2, join_style="mitre") for name, p in polygons.items()}


def placed(polygons, degrees=0.0, offset=0.0):
    return {
        name: affinity.translate(affinity.rotate(p, degrees, origin=(0, 0)), offset, offset)
        for name, p in polygons.items()
    }


def jittered(polygons, by, seed=0):
    noise = np.random.default_rng(seed)
    return {
        name: Polygon(
            (points := np.array(p.exterior.coords[:-1])) + noise.uniform(-by, by, points.shape)
        )
        for name, p in polygons.items()
    }


def assert_block_layout(layout):
    """Valid cells that hold their rooms, do not overlap, and are one piece with lanes on them."""
    cells = [d for d in layout.departments if not d.served_with]
    polygons = np.array([cell.polygon for cell in cells])
    assert shapely.is_valid(polygons).all()
    for cell in cells:
        assert cell.drawn is None or cell.polygon.buffer(1e-5).covers(cell.drawn), cell.name
    inner = shapely.buffer(polygons, -1e-5)
    assert shapely.STRtree(inner).query(inner, "intersects").shape[1] == len(cells)
    graph = graph_of(layout)
    assert nx.is_connected(graph)
    outlines = {cell.name: cell.polygon.boundary for cell in cells}
    for *_, edge in graph.edges(data="edge"):
        for name in edge.departments:
            assert shapely.distance(outlines[name], shapely.points(edge.points)).max() < 1e-5


def uneven(seed, count=20):
    """Walls, aisles and shared sides mixed, with columns in the rooms and some rooms missing."""
    chance = random.Random(seed)
    rooms = {}
    for name, cell in generate_layout("slicing", count, seed).items():
        insets = [chance.choice([0, 0.1, 0.1, 0.15, 1, 1.25, 2]) for _ in range(4)]
        x0, y0, x1, y1 = np.add(cell.bounds, np.multiply(insets, (1, 1, -1, -1)))
        column = Point(chance.choice([x0, (x0 + x1) / 2]), y0).buffer(0.4, cap_style="square")
        if chance.random() > 0.15:
            rooms[name] = box(x0, y0, x1, y1) - column
    return placed(rooms, chance.choice([0, 17, 45]), chance.choice([0, 4e7]))


def scattered(seed, count=15):
    """Boxes at any angle, tanks and triangles, with no order among them."""
    chance = random.Random(seed)
    rooms = []
    while len(rooms) < count:
        x, y = (chance.uniform(0, 14 * count**0.5) for _ in range(2))
        w, h = chance.uniform(3, 16), chance.uniform(3, 16)
        room = chance.choice(
            [
                box(x, y, x + w, y + h),
                affinity.rotate(box(x, y, x + w, y + h), chance.uniform(0, 90)),
                Point(x, y).buffer(w / 2, quad_segs=8),
                Polygon([(x, y), (x + w, y), (x + chance.uniform(0, w), y + h)]),
            ]
        )
        if all(room.distance(other) > 0.1 for other in rooms):
            rooms.append(room)
    return {f"D{index}": room for index, room in enumerate(rooms)}


def crescent(wall=0.2, aisle=3.0):
    """Two curved rows of five rooms along a curved aisle, and the arcs of their outlines."""
    rooms, arcs = {}, []
    for row, (near, far) in enumerate([(20, 28), (28 + aisle, 37 + aisle)]):
        for bay in range(5):
            sides = []
            for radius in (near, far):
                trim = wall / 2 / radius
                angles = np.linspace(bay * 0.5 + trim, (bay + 1) * 0.5 - trim, 12)
                sides.append(tuple((radius * math.cos(a), radius * math.sin(a)) for a in angles))
            rooms[f"R{row}{bay}"] = Polygon(sides[0] + sides[1][::-1])
            arcs += sides
    return rooms, tuple(arcs)


def winged():
    """Two rows of rooms along a corridor, and a wing like it at 30 degrees."""
    rows = {
        f"{side}{bay}": box(6 * bay, y, 6 * bay + 5.8, y + 5)
        for side, y in (("S", 0), ("N", 7.5))
        for bay in range(5)
    }
    wing = {f"W{name}": affinity.translate(p, 37, 1) for name, p in placed(rows, 30).items()}
    return rows | wing


def sloppy(seed, count=16):
    """A layout traced by hand: corners off by more than the tolerance, so sides gape and cross."""
    chance = random.Random(seed)
    cells = generate_layout(chance.choice(["slicing", "merged", "bays"]), count, seed)
    kept = {name: cell for name, cell in cells.items() if chance.random() > 0.2}
    return jittered(kept, chance.choice([0.01, 0.03, 0.1, 0.3]), seed)


def aisled_plant(seed):
    """Rooms and their building. Each room fronts on one network of aisles at least 2.2 wide."""
    rng = random.Random(seed)
    wall, skirt = rng.choice([0, 0.2]), rng.choice([0.1, 0.3, 0.5])
    length, spine = rng.choice([40, 55]), rng.choice([2.2, 3, 4.5])
    # Across the plant: aisles, rooms and walls. An aisle along one end joins the others.
    bands = rng.choice(["ar", "arwra", "rarwra", "rarar", "arara", "rarwrar", "arar"])
    rooms, y = [], 0.0
    for band in bands:
        depth = {"a": rng.choice([2.2, 3, 4]), "r": rng.choice([8, 10, 13]), "w": wall}[band]
        if band == "r":
            cuts = [0, *sorted(rng.sample(range(8, length - 7, 7), 3)), length + wall]
            rooms += [box(a, y, b - wall, y + depth) for a, b in itertools.pairwise(cuts)]
        y += depth
    low, high = (0 if band == "a" else skirt for band in (bands[0], bands[-1]))
    return rooms, box(-spine, -low, length + skirt, y + high)

"""Drawings made in memory: one layout in each way of drawing, and the things around it."""

import dataclasses
import itertools
import math
import random

import shapely
from shapely import LineString, Polygon, affinity, box

from spdp_cad import plugins
from spdp_cad.departments.intake import complete_layout
from spdp_cad.model import Curve, Drawing, Label
from spdp_cad.stages import Context

PLANT = {
    "Receiving": box(0, 0, 14, 12),
    "Press shop": Polygon([(14, 0), (38, 0), (38, 20), (26, 20), (26, 12), (14, 12)]),
    "Welding": box(38, 0, 60, 9),
    "Paint shop": box(38, 9, 50, 26),
    "Drying": box(50, 9, 60, 26),
    "Stores": box(0, 12, 9, 40),
    "Tool room": box(9, 12, 26, 20),
    "Assembly": box(9, 20, 38, 33),
    "Test": box(9, 33, 21, 40),
    "Packing": box(21, 33, 38, 40),
    "Dispatch": box(38, 26, 60, 40),
}
_hatch_numbers = itertools.count(1)


def outline(polygon, layer="DEPT", **fields):
    return Curve(tuple(polygon.exterior.coords[:-1]), True, layer, **{"handle": "A1", **fields})


def line(start, end, layer="DEPT"):
    return Curve((tuple(start), tuple(end)), False, layer, "LINE")


def hatch(*loops, layer="DEPT"):
    group = next(_hatch_numbers)
    return [outline(loop, layer, entity="HATCH", group=group) for loop in loops]


def arc(centre, radius, start, end, layer="DEPT"):
    angles = [math.radians(start + (end - start) * step / 18) for step in range(19)]
    points = [(centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a)) for a in angles]
    return Curve(tuple(points), False, layer, "ARC", arcs=((0, 18),))


def exploded(geometry, layer="DEPT"):
    """Its lines or its boundary, as loose LINEs."""
    linework = geometry.boundary if geometry.area else geometry
    return [
        line(start, end, layer)
        for part in shapely.get_parts(linework)
        for start, end in itertools.pairwise(part.coords)
    ]


def names(cells, layer="NAMES", height=0.8):
    return [
        Label(name, cell.representative_point().coords[0], height, layer)
        for name, cell in cells.items()
    ]


def shrunk(cells, gap):
    return {name: cell.buffer(-gap / 2, join_style="mitre") for name, cell in cells.items()}


def boundaries(cells):
    return shapely.union_all([cell.boundary for cell in cells.values()])


def as_outlines(cells, layer="DEPT"):
    return [outline(cell, layer) for cell in cells.values()]


def as_open_outlines(cells, layer="DEPT"):
    rings = [list(cell.exterior.coords) for cell in cells.values()]
    return [Curve((*ring[:-1], (ring[0][0] + 0.003, ring[0][1])), False, layer) for ring in rings]


def as_hatches(cells, layer="DEPT"):
    return [loop for cell in cells.values() for loop in hatch(cell, layer=layer)]


def as_lines(cells, layer="DEPT"):
    return exploded(boundaries(cells), layer)


def as_exploded_outlines(cells, layer="DEPT"):
    return [side for cell in cells.values() for side in exploded(cell, layer)]


def as_sloppy_lines(cells, layer="DEPT"):
    """Each wall stops short or overshoots, by up to 15 cm."""
    rng = random.Random(1)
    sloppy = []
    for wall in as_lines(cells, layer):
        ends = LineString(wall.points)
        (x1, y1), (x2, y2) = wall.points
        first, last = (rng.uniform(-0.15, 0.15) / ends.length for _ in range(2))
        dx, dy = x2 - x1, y2 - y1
        sloppy.append(
            line((x1 + first * dx, y1 + first * dy), (x2 + last * dx, y2 + last * dy), layer)
        )
    return sloppy


def as_mixture(cells, layer="DEPT"):
    ways = itertools.cycle([as_outlines, as_hatches, as_exploded_outlines])
    return [
        c
        for (name, cell), way in zip(cells.items(), ways, strict=False)
        for c in way({name: cell}, layer)
    ]


def as_layer_each(cells, layer="DEPT"):
    return [outline(cell, f"{layer}-{count}") for count, cell in enumerate(cells.values())]


def doorways(cells, width):
    """One in the middle of every stretch of wall that is long enough."""
    walls = [LineString(wall.points) for wall in as_lines(cells)]
    return [
        LineString([wall.interpolate((wall.length + side * width) / 2) for side in (-1, 1)])
        for wall in walls
        if wall.length > width + 2
    ]


def as_lines_with_doors(cells, layer="DEPT"):
    holes = shapely.union_all([door.buffer(0.1, cap_style="flat") for door in doorways(cells, 1.2)])
    return exploded(boundaries(cells).difference(holes), layer)


def as_walls(cells, layer="DEPT", thickness=0.2, door=1.2):
    solid = boundaries(cells).buffer(thickness / 2, join_style="mitre", cap_style="square")
    holes = [doorway.buffer(thickness, cap_style="flat") for doorway in doorways(cells, door)]
    return exploded(solid.difference(shapely.union_all(holes)).simplify(1e-9), layer)


WAYS = [
    as_outlines,
    as_open_outlines,
    as_hatches,
    as_lines,
    as_exploded_outlines,
    as_sloppy_lines,
    as_lines_with_doors,
    as_mixture,
    as_layer_each,
    as_walls,
]


def drawing(curves, labels=(), units="m", **fields):
    return Drawing(curves=tuple(curves), labels=tuple(labels), units=units, **fields)


def moved(original, move):
    """The drawing with each point moved by a function of x and y."""
    curves = [
        dataclasses.replace(curve, points=tuple(move(*point) for point in curve.points))
        for curve in original.curves
    ]
    labels = [dataclasses.replace(x, position=move(*x.position)) for x in original.labels]
    return dataclasses.replace(original, curves=tuple(curves), labels=tuple(labels))


def shifted(cells, x, y=0):
    return {name: affinity.translate(cell, x, y) for name, cell in cells.items()}


def machines(cells, layer="MACHINES"):
    """Three tagged machines in each department, and their tags."""
    curves, labels = [], []
    for cell in cells.values():
        left, bottom, _, _ = cell.bounds
        for x, y in ((1, 1), (4.5, 1), (1, 4.5)):
            curves.append(
                outline(box(left + x, bottom + y, left + x + 2.4, bottom + y + 1.6), layer)
            )
            spot = (left + x + 1.2, bottom + y + 0.8)
            labels.append(Label(f"M-{len(labels):02}", spot, 0.2, layer))
    return curves, labels


def columns(layer="COLUMNS"):
    spots = itertools.product(range(0, 61, 10), range(0, 41, 10))
    return [outline(box(x - 0.2, y - 0.2, x + 0.2, y + 0.2), layer) for x, y in spots]


def grid(layer="GRID"):
    upright = [line((x, -4), (x, 44), layer) for x in range(0, 61, 10)]
    return upright + [line((-4, y), (64, y), layer) for y in range(0, 41, 10)]


def sheet(layer="SHEET"):
    """A double frame, a title block and a legend, and their texts."""
    frames = [box(-12, -22, 92, 52), box(-10, -20, 90, 50)]
    fields = {
        "Works of Example Ltd": box(55, -13, 90, -8),
        "Scale 1:200": box(55, -20, 72, -13),
        "Date: 2024-05-01": box(72, -20, 90, -13),
    }
    swatches = [box(72, 20 + 4 * row, 75, 22 + 4 * row) for row in range(4)]
    keys = [Label(f"Kind {row}", (80, 21 + 4 * row), 0.8, layer) for row in range(4)]
    curves = [outline(shape, layer) for shape in (*frames, *fields.values(), *swatches)]
    return curves, names(fields, layer) + keys


def extracted(source, **options):
    """The completed layout, and the findings by their codes."""
    findings = []
    context = Context(plugins.make_settings(options), findings.append)
    extractor = plugins.find("extractor", context.settings.extractor).create(context.settings)
    layout = complete_layout(extractor.extract(source, context), source, context)
    return layout, {finding.code: finding for finding in findings}


def cells_of(layout):
    return {department.name: department.polygon for department in layout.departments}


def assert_cells(layout, expected, within=1e-6):
    found = cells_of(layout)
    assert sorted(found) == sorted(expected)
    for name, cell in expected.items():
        assert found[name].hausdorff_distance(cell) <= within, name

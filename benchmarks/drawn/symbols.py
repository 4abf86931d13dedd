"""The usual symbols. A door or window runs along x from the origin; a fixture is centred on it."""

import itertools

from shapely import LineString, box

from benchmarks.drawn.pen import Pen
from benchmarks.drawn.site import step

LEAF = 0.04
TREAD = 0.28


def swing(pen: Pen, kind: str, width: float, wall: float) -> None:
    pen.line(kind, (0, wall / 2), (0, wall / 2 + width))
    pen.arc(kind, (0, wall / 2), width, 0, 90)


def hung(pen: Pen, kind: str, width: float, wall: float) -> None:
    """As libraries of blocks have it: the leaf has a thickness."""
    pen.polylines(kind, box(0, wall / 2, LEAF, wall / 2 + width))
    pen.arc(kind, (0, wall / 2), width, 0, 90)


def ajar(pen: Pen, kind: str, width: float, wall: float) -> None:
    pen.line(kind, (0, wall / 2), step((0, wall / 2), 30, width))
    pen.arc(kind, (0, wall / 2), width, 0, 30)


def double(pen: Pen, kind: str, width: float, wall: float) -> None:
    swing(pen, kind, width / 2, wall)
    pen.line(kind, (width, wall / 2), (width, wall / 2 + width / 2))
    pen.arc(kind, (width, wall / 2), width / 2, 90, 180)


def sliding(pen: Pen, kind: str, width: float, wall: float) -> None:
    """Two leaves that overlap."""
    pen.lines(kind, box(0, 0, 0.55 * width, LEAF))
    pen.lines(kind, box(0.45 * width, -LEAF, width, 0))


def roller(pen: Pen, kind: str, width: float, wall: float) -> None:
    """The curtain, and dashed the box above it."""
    pen.line(kind, (0, wall / 2), (width, wall / 2))
    corners = [(0, wall / 2), (0, wall / 2 + 0.35), (width, wall / 2 + 0.35), (width, wall / 2)]
    for start, end in itertools.pairwise(corners):
        pen.line(kind, start, end, dashed=True)


def closed(pen: Pen, kind: str, width: float, wall: float) -> None:
    pen.lines(kind, box(0, -LEAF / 2, width, LEAF / 2))


def window(pen: Pen, kind: str, width: float, wall: float) -> None:
    for y in (-wall / 2, -0.02, 0.02, wall / 2) if wall else (-0.05, 0, 0.05):
        pen.line(kind, (0, y), (width, y))


def plain(pen: Pen, kind: str, length: float, depth: float) -> None:
    pen.lines(kind, box(-length / 2, -depth / 2, length / 2, depth / 2))


def crossed(pen: Pen, kind: str, length: float, depth: float) -> None:
    plain(pen, kind, length, depth)
    for y in (-depth / 2, depth / 2):
        pen.line(kind, (-length / 2, y), (length / 2, -y))


def stair(pen: Pen, kind: str, length: float, depth: float) -> None:
    plain(pen, kind, length, depth)
    treads = round(length / TREAD)
    for tread in range(1, treads):
        x = length * (tread / treads - 0.5)
        pen.line(kind, (x, -depth / 2), (x, depth / 2))
    tip = length / 2 - 0.1
    pen.line(kind, (-tip, 0), (tip, 0))
    pen.lines(kind, LineString([(tip - 0.2, 0.1), (tip, 0), (tip - 0.2, -0.1)]))


def rack(pen: Pen, kind: str, length: float, depth: float) -> None:
    """A bay, with its pallets."""
    plain(pen, kind, length, depth)
    places = max(1, int(length / 0.89))
    for place in range(places):
        x = length * ((place + 0.5) / places - 0.5)
        pen.lines(kind, box(x - 0.36, 0.1 - depth / 2, x + 0.36, depth / 2 - 0.1))


def machine(pen: Pen, kind: str, length: float, depth: float) -> None:
    plain(pen, kind, length, depth)
    pen.line(kind, (length / 4, -depth / 2), (length / 4, depth / 2))
    pen.circle(kind, (-length / 8, 0), min(length, depth) / 4)
    pen.lines(kind, box(0.3 * length, -0.4 * depth, 0.45 * length, -0.1 * depth))


DOORS = {
    "block": hung,
    "swing": swing,
    "ajar": ajar,
    "double": double,
    "sliding": sliding,
    "roller": roller,
    "closed": closed,
}
FIXTURES = {
    "column": plain,
    "furniture": plain,
    "leveller": crossed,
    "stair": stair,
    "rack": rack,
    "machine": machine,
}

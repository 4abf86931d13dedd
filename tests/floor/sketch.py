"""Small drawings in metres. The hall is 20 by 10, with a partition at x = 12."""

import itertools
import math

import shapely
from shapely import LineString, Point, box

from spdp_cad.floor.survey import survey
from spdp_cad.model import Curve, Drawing, Label
from spdp_cad.settings import Settings

WEST, EAST = (6, 5), (16, 5)


def lines(shape, layer="0", **fields):
    """Its boundary or its lines, as loose LINEs."""
    parts = shapely.get_parts(shape.boundary if shape.area else shape)
    pairs = (pair for part in parts for pair in itertools.pairwise(part.coords))
    return [Curve(pair, False, layer, "LINE", **fields) for pair in pairs]


def line(*points, layer="0", **fields):
    return lines(LineString(points), layer, **fields)


def ring(polygon, layer="0", **fields):
    return [Curve(tuple(polygon.exterior.coords[:-1]), True, layer, **fields)]


def arc(centre, radius, start, end, layer="0", **fields):
    angles = [math.radians(start + (end - start) * step / 12) for step in range(13)]
    points = [(centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a)) for a in angles]
    return [Curve(tuple(points), False, layer, "ARC", arcs=((0, 12),), **fields)]


def swing(hinge, radius, shut, opened, layer="0", **fields):
    turn = math.radians(opened)
    tip = hinge[0] + radius * math.cos(turn), hinge[1] + radius * math.sin(turn)
    return arc(hinge, radius, shut, opened, layer, **fields) + line(
        hinge, tip, layer=layer, **fields
    )


def hall(gap=(4, 5), layer="0"):
    """With an outer door in the west, and the partition open between these values of y."""
    solid = (box(-0.3, -0.3, 20.3, 10.3) - box(0, 0, 20, 10)) | box(11.9, 0, 12.1, 10)
    solid -= box(-1, 2, 0.5, 4)
    return lines(solid - box(11, gap[0], 13, gap[1]) if gap else solid, layer)


def drawn(curves, labels=(), units="m", **fields):
    texts = tuple(Label(text, position, 0.3) for text, position in labels)
    return Drawing(curves=tuple(curves), labels=texts, units=units, **fields)


def surveyed(curves, labels=(), **options):
    return survey(drawn(curves, labels), Settings(**options))


def is_free(floor, point):
    return floor.free.contains(Point(point))


def joined(floor, one=WEST, other=EAST, width=0.6):
    """Whether a vehicle of this width can drive from one point to the other."""
    regions = shapely.get_parts(floor.free.buffer(-width / 2))
    return any(region.contains(shapely.MultiPoint([one, other])) for region in regions)


def codes(floor):
    return [finding.code for finding in floor.findings]

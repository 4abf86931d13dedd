"""Cutting off what the boundary of a clipped block (XCLIP) hides."""

from __future__ import annotations

import dataclasses
import math
from itertools import groupby, pairwise
from typing import NamedTuple

import shapely
from ezdxf.math import Matrix44
from shapely.geometry.base import BaseGeometry

from spdp_cad.dxf import limits
from spdp_cad.dxf.shapes import Clip
from spdp_cad.model import Curve, Point

_ON_THE_BOUNDARY = 1e-7
"""A line within this share of a boundary's length lies on it, and shows."""


class Region(NamedTuple):
    """What shows, and the same with a hair's breadth around it."""

    exact: BaseGeometry
    generous: BaseGeometry
    hair: float


def narrowed(outer: Region | None, clip: Clip, matrix: Matrix44) -> Region:
    """What shows of a block that is placed by `matrix`, within the clipped blocks around it."""
    corners = [(at.x, at.y) for at in matrix.transform_vertices(clip.boundary)]
    area = shapely.make_valid(shapely.Polygon(corners), method="structure", keep_collapsed=False)
    hair = _ON_THE_BOUNDARY * area.length
    generous: BaseGeometry = area.buffer(-hair if clip.inverted else hair, join_style="mitre")
    if clip.inverted:
        far = limits.MAGNITUDE
        everything = shapely.box(-far, -far, far, far)
        area, generous = everything - area, everything - generous
    if outer is not None:
        area, generous = area & outer.exact, generous & outer.generous
    shapely.prepare(generous)
    return Region(area, generous, hair)


def shows(region: Region, point: Point) -> bool:
    return bool(shapely.intersects_xy(region.generous, *point))


def clipped(curve: Curve, region: Region) -> list[Curve]:
    if len(set(curve.points)) < 2:
        return [curve] * shows(region, curve.points[0])
    line = shapely.LineString(curve.points + curve.points[: curve.closed])
    if region.generous.covers(line):
        return [curve]
    parts: list[BaseGeometry]
    if (curve.filled or curve.group is not None) and len(curve.points) > 2:
        inside = shapely.make_valid(shapely.Polygon(curve.points)) & region.exact
        parts = list(shapely.get_rings(shapely.get_parts(inside)))
    else:
        pieces = shapely.get_parts(line & region.generous)
        lines = shapely.MultiLineString([each for each in pieces if each.length])
        parts = list(shapely.get_parts(shapely.line_merge(lines, directed=True)))
    # What only touches the boundary from outside leaves stubs of a hair's length.
    return [_part(curve, part, region.hair) for part in parts if part.length > 4 * region.hair]


def _part(curve: Curve, line: BaseGeometry, hair: float) -> Curve:
    points = [(x, y) for x, y in shapely.get_coordinates(line).tolist()]
    closed, own = points[0] == points[-1], set(curve.points)
    for end, inner in () if closed else ((0, 1), (-1, -2)):
        if (
            points[end] not in own
            and points[2:]
            and math.dist(points[end], points[inner]) < 2 * hair
        ):
            del points[end]
    ring = curve.points + curve.points[:1]
    chords = {chord for first, last in curve.arcs for chord in pairwise(ring[first : last + 1])}
    arcs, index = [], 0
    for curved, run in groupby(pairwise(points), chords.__contains__):
        first, index = index, index + len(list(run))
        arcs += [(first, index)] * curved
    kept = tuple(points[: len(points) - closed])
    return dataclasses.replace(curve, points=kept, closed=closed, arcs=tuple(arcs))

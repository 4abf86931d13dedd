"""The symbols on a layer: a point, a circle, a cross, a block, or several on top of each other."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import networkx as nx
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.model import Curve, Point

_LARGEST_METRES = 6.0
"""A shape with a longer diagonal marks an area, not a place."""
_TOUCHING_METRES = 0.001


@dataclass(frozen=True)
class Symbol:
    position: Point
    radius: float
    blocks: frozenset[str]
    """The handles of the block references that it is drawn by."""


def find_symbols(curves: Sequence[Curve], metre: float) -> tuple[list[Symbol], list[Curve]]:
    """The symbols, and the curves that are part of none."""
    largest = _LARGEST_METRES * metre
    by_insert = defaultdict(list)
    for curve in curves:
        by_insert[curve.insert].append(curve)
    parts: list[list[Curve]] = []
    others: list[Curve] = []
    for insert, group in by_insert.items():
        # A large block, such as an external reference, holds many symbols.
        whole = insert is not None and _diagonal(group) <= largest
        for part in [group] if whole else [[curve] for curve in group]:
            if _diagonal(part) <= largest or part[0].entity == "CIRCLE":
                parts.append(part)
            else:
                others += part
    symbols = []
    for stack in _stacks(parts, _TOUCHING_METRES * metre):
        if len(stack) == 1 and stack[0].insert is None and _is_line(stack[0]):
            others += stack
        else:
            blocks = frozenset(each.handle for each in stack if each.block and each.handle)
            symbols.append(Symbol(_middle(stack), _diagonal(stack) / 2, blocks))
    return symbols, others


def _stacks(parts: list[list[Curve]], tolerance: float) -> list[list[Curve]]:
    """Parts are one symbol where the middle of one lies within the other."""
    if not parts:
        return []
    hulls = [_hull(part) for part in parts]
    within = shapely.STRtree(hulls).query(shapely.centroid(hulls), "dwithin", tolerance)
    together: nx.Graph[int] = nx.Graph(within.T.tolist())
    groups = sorted(map(sorted, nx.connected_components(together)))
    return [[curve for index in group for curve in parts[index]] for group in groups]


def _middle(curves: Sequence[Curve]) -> Point:
    """Of its point, or of its largest outline, so that an arrow beside that does not move it."""
    points = [curve for curve in curves if len(curve.points) == 1]
    outlines = [curve for curve in curves if not _is_line(curve)]
    body = points or sorted(outlines, key=lambda each: _hull([each]).area)[-1:] or curves
    middle = _hull(body).centroid
    # The centre of a flattened circle carries rounding noise.
    return round(middle.x, 9), round(middle.y, 9)


def _is_line(curve: Curve) -> bool:
    return not curve.closed and curve.points[0] != curve.points[-1]


def _hull(curves: Sequence[Curve]) -> BaseGeometry:
    return shapely.MultiPoint([point for curve in curves for point in curve.points]).convex_hull


def _diagonal(curves: Sequence[Curve]) -> float:
    bounds = _hull(curves).bounds
    return math.dist(bounds[:2], bounds[2:])

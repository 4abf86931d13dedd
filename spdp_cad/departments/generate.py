"""Seeded block layouts of any size, for trials and benchmarks.

Each tiles a rectangle without gaps, on integer coordinates that may be read as metres.
"""

from __future__ import annotations

import itertools
import math
import numbers
import random
from collections.abc import Callable
from typing import Literal

import shapely
from shapely import Polygon

from spdp_cad.errors import InputError

Family = Literal["slicing", "merged", "bays"]
Rectangle = tuple[int, int, int, int]

_MOST_DEPARTMENTS = 1_000_000
_FLOOR_PER_DEPARTMENT = (25, 16)
_CUT_RANGE = 0.2
_CUT_JITTER = 0.23
_PIECES_PER_MERGED_DEPARTMENT = 1.5
_MOST_PIECES = 3
_COLUMN_SPACING = 9
_BAY_DEPTHS = (12, 27)


class _Dice(random.Random):
    """Draws on `random()` alone, the one method whose sequence Python promises to keep."""

    def between(self, least: int, most: int) -> int:
        return least + int(self.random() * (most - least + 1))

    def near(self, middle: float, reach: float) -> float:
        return middle + reach * (2 * self.random() - 1)

    def order(self, count: int) -> list[int]:
        return sorted(range(count), key=lambda _: self.random())


def generate_layout(family: Family, departments: int, seed: int) -> dict[str, Polygon]:
    """Exactly that many departments, named D1, D2 and so on.

    `slicing` is rectangles from recursive cuts, `merged` joins some of those into non-convex
    shapes, and `bays` is rows of rectangles on a grid of columns.
    """
    if family not in _FAMILIES:
        raise InputError(
            "bad-option", f"There is no family '{family}'. Choose one of {', '.join(_FAMILIES)}."
        )
    for name, value, least, most in (
        ("departments", departments, 1, _MOST_DEPARTMENTS),
        ("seed", seed, 0, math.inf),
    ):
        if not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
            span = f"of {least} or more" if math.isinf(most) else f"from {least} to {most:,}"
            raise InputError(
                "bad-option", f"--{name} cannot be '{value}': give a whole number {span}."
            )
    polygons = _FAMILIES[family](int(departments), _Dice(int(seed)))
    return {f"D{number}": polygon for number, polygon in enumerate(polygons, start=1)}


def _slicing(count: int, dice: _Dice) -> list[Polygon]:
    width, height = (int(side * math.sqrt(count)) for side in _FLOOR_PER_DEPARTMENT)
    return [shapely.box(*piece) for piece in _slice((0, 0, width, height), count, dice)]


def _slice(rectangle: Rectangle, count: int, dice: _Dice) -> list[Rectangle]:
    """Cut across the longer side, roughly in proportion to the departments on each side."""
    if count == 1:
        return [rectangle]
    left, bottom, right, top = rectangle
    span = max(right - left, top - bottom)
    first = round(count * dice.near(0.5, _CUT_RANGE))
    # A big hall's cut errs by less, or the errors would compound into slivers.
    share = first / count + dice.near(0, _CUT_JITTER / math.sqrt(math.sqrt(count)))
    share = min(max(share, 0.5 - _CUT_RANGE), 0.5 + _CUT_RANGE)
    cut = round(span * share)
    if span == right - left:
        near, far = (left, bottom, left + cut, top), (left + cut, bottom, right, top)
    else:
        near, far = (left, bottom, right, bottom + cut), (left, bottom + cut, right, top)
    return _slice(near, first, dice) + _slice(far, count - first, dice)


def _merged(count: int, dice: _Dice) -> list[Polygon]:
    pieces = _slicing(int(count * _PIECES_PER_MERGED_DEPARTMENT), dice)
    touching = shapely.STRtree(pieces).query(pieces, predicate="intersects")
    pairs = sorted((first, second) for first, second in touching.T.tolist() if first < second)
    shuffled = [pairs[index] for index in dice.order(len(pairs))]
    cells = dict(enumerate(pieces))
    members = {piece: [piece] for piece in cells}
    for most_pieces, (first, second) in itertools.product((_MOST_PIECES, len(pieces)), shuffled):
        if len(cells) == count:
            break
        group = members[first] + members[second]
        kept, absorbed = members[first][0], members[second][0]
        if kept == absorbed or len(group) > most_pieces:
            continue
        union = cells[kept].union(cells[absorbed])
        # Pieces that touch at a corner alone, or that would ring another, stay apart.
        if isinstance(union, Polygon) and not union.interiors:
            cells[kept] = union
            del cells[absorbed]
            members.update(dict.fromkeys(group, group))
    return [_corners_only(cell) for cell in cells.values()]


def _corners_only(cell: Polygon) -> Polygon:
    """The same ring, whichever vertex and direction the union happened to give it."""
    ring = shapely.get_coordinates(cell.normalize()).tolist()[:0:-1]
    neighbours = zip(ring[-1:] + ring[:-1], ring, ring[1:] + ring[:1], strict=True)
    return Polygon([point for (x0, y0), point, (x1, y1) in neighbours if x0 != x1 and y0 != y1])


def _bays(count: int, dice: _Dice) -> list[Polygon]:
    bays = round(0.85 * math.sqrt(count))
    columns = 2 * math.ceil(count / bays) + 1
    polygons: list[Polygon] = []
    bottom = 0
    for bay in range(bays):
        in_bay = count // bays + (bay < count % bays)
        top = bottom + dice.between(*_BAY_DEPTHS)
        walls = sorted(column + 1 for column in dice.order(columns - 1)[: in_bay - 1])
        polygons += [
            shapely.box(left * _COLUMN_SPACING, bottom, right * _COLUMN_SPACING, top)
            for left, right in itertools.pairwise([0, *walls, columns])
        ]
        bottom = top
    return polygons


_FAMILIES: dict[str, Callable[[int, _Dice], list[Polygon]]] = {
    "slicing": _slicing,
    "merged": _merged,
    "bays": _bays,
}

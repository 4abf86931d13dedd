"""Moving a text to the point that its leader indicates."""

from __future__ import annotations

import dataclasses
import math
from collections import Counter
from collections.abc import Sequence

import shapely

from spdp_cad.dxf.formatting import text_width
from spdp_cad.model import Curve, Label, Point

_REACH = 1.5
"""How many letter heights a leader's tail may end from its text."""
_MOST_POINTS = 3


def follow_leaders(
    labels: list[Label], curves: list[Curve], leaders: Sequence[tuple[Point, Point, str | None]]
) -> tuple[list[Label], list[Curve]]:
    """The labels, and the curves without those that turned out to be leaders.

    Some programs export a leader as plain lines. They are known by their layer, on which every
    line leads away from a text.
    """
    layers = _layers_of_texts_and_strokes(labels, curves)
    if not labels or not (leaders or layers):
        return labels, curves
    tree = shapely.STRtree([_surroundings(label) for label in labels])

    def texts_at(point: Point) -> list[int]:
        near = tree.query(shapely.Point(point), predicate="intersects").tolist()
        return sorted(near, key=lambda index: math.dist(labels[index].position, point))

    by_handle = {label.handle: index for index, label in enumerate(labels) if label.handle}
    pointed = [
        (tip, [by_handle[handle]] if handle in by_handle else texts_at(tail))
        for tip, tail, handle in leaders
    ]
    strokes: dict[str, list[tuple[Point, list[int]]]] = {layer: [] for layer in layers}
    for curve in (each for each in curves if each.layer in layers):
        ends = curve.points[0], curve.points[-1]
        first, last = ([i for i in texts_at(end) if labels[i].layer == curve.layer] for end in ends)
        if bool(first) == bool(last):
            layers.remove(curve.layer)
        strokes[curve.layer].append((ends[bool(first)], first or last))
    pointed += [each for layer in sorted(layers) for each in strokes[layer]]
    moved = list(labels)
    for tip, indices in reversed(pointed):
        for index in indices:
            # The lines of one tag move together, and keep their order.
            label, nearest = labels[index], labels[indices[0]]
            if label.layer == nearest.layer:
                x, y = (tip[i] + label.position[i] - nearest.position[i] for i in (0, 1))
                moved[index] = dataclasses.replace(label, position=(x, y), anchor=tip)
    return moved, [curve for curve in curves if curve.layer not in layers]


def _layers_of_texts_and_strokes(labels: Sequence[Label], curves: Sequence[Curve]) -> set[str]:
    spare = Counter(label.layer for label in labels)
    layers = set()
    for curve in curves:
        if spare[curve.layer] >= 0:
            is_stroke = not curve.closed and 1 < len(curve.points) <= _MOST_POINTS
            spare[curve.layer] = spare[curve.layer] - 1 if is_stroke else -1
            layers.add(curve.layer)
    # Layer 0 holds anything.
    return {layer for layer in layers if spare[layer] >= 0} - {"0"}


def _surroundings(label: Label) -> shapely.Polygon:
    lines, (x, y), turn = label.text.split("\n"), label.position, math.radians(label.rotation)
    wide = (max(map(text_width, lines)) / 2 + _REACH) * label.height
    tall = (0.8 * len(lines) - 0.3 + _REACH) * label.height
    cos, sin = math.cos(turn), math.sin(turn)
    corners = (-wide, -tall), (wide, -tall), (wide, tall), (-wide, tall)
    return shapely.Polygon([(x + a * cos - b * sin, y + a * sin + b * cos) for a, b in corners])

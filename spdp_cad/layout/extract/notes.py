"""Texts that are no names: notes on machines and walls."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np
import shapely
from shapely import Point, Polygon

from spdp_cad.layout.extract.labels import Font, Labels, boxes_in, font, hugs
from spdp_cad.layout.extract.rings import is_outline
from spdp_cad.layout.extract.shapes import spots
from spdp_cad.layout.extract.sheet import Sheet
from spdp_cad.layout.extract.vocabulary import Wording, layer_role
from spdp_cad.model import Label

MOST_EQUALS = 3
_MACHINE = 0.2
"""An outline under this share of its department may be a machine."""
# In heights of the text:
_BESIDE = 2.0
_AT_A_WALL = 2.5


def machine_notes(
    sheet: Sheet, polygons: Sequence[Polygon], own: Sequence[Sequence[Label]]
) -> tuple[set[Label], set[Label]]:
    """The labels in a small outline of any layer, other than their box; and those in or by one."""
    labels = [label for inside in own for label in inside]
    floor = np.repeat(shapely.area(polygons), [len(inside) for inside in own])
    curves = sheet.on(sheet.layers)
    curves = curves[is_outline(sheet, curves) & (sheet.area[curves] < _MACHINE * floor.max())]
    outlines = sheet.polygons(curves)
    marks = spots(np.array([label.position for label in labels]))
    heights = np.array([label.height for label in labels])
    label, outline = shapely.STRtree(outlines).query(marks, "dwithin", _BESIDE * heights)
    small = sheet.area[curves[outline]] < _MACHINE * floor[label]
    label, outline = label[small], outline[small]
    within = shapely.contains(outlines[outline], marks[label])
    held: dict[int, list[Label]] = {}
    for index, member in zip(outline[within].tolist(), label[within].tolist(), strict=True):
        held.setdefault(index, []).append(labels[member])
    outstanding = {label for inside in own for label in _outstanding(inside)}
    on = {
        note
        for index, inside in held.items()
        if not hugs(outlines[index], inside)
        for note in inside
        if not (note in outstanding and boxes_in(outlines[index], note))
    }
    roomy = ~within & (sheet.area[curves[outline]] > (2 * heights[label]) ** 2)
    return on, on | {labels[member] for member in label[roomy].tolist()}


def _outstanding(inside: Sequence[Label]) -> list[Label]:
    """The one that is clearly taller than the rest, if any is."""
    tallest = heapq.nlargest(2, inside, key=lambda label: label.height)
    return tallest[:1] if len(tallest) > 1 and tallest[0].height > 1.3 * tallest[1].height else []


def without_notes(
    labels: Labels,
    polygons: Sequence[Polygon],
    own: Sequence[Sequence[Label]],
    titles: Sequence[list[Label]],
    by_machines: Collection[Label],
) -> list[list[Label]]:
    """The titles, but none where they are notes. How a lettering is used elsewhere tells which."""
    notes = _note_fonts(own, titles)
    tags = _wall_tag_fonts(labels, polygons, own)

    def are_notes(equals: list[Label], inside: Sequence[Label]) -> bool:
        if len(inside) < 2 or any(says_room(labels, label) for label in equals):
            return False
        first, wording = equals[0], labels.wording(equals[0])
        if len({label.text for label in equals}) > MOST_EQUALS:
            return True
        if wording == Wording.CODE and font(first) in tags:
            return True
        if len({label.position for label in equals}) > 1:
            return all(x in by_machines for x in equals) or font(first) in notes
        rivals = sum(labels.wording(x) == wording and x.height > 0.7 * first.height for x in inside)
        return font(first) in notes and rivals > MOST_EQUALS + 1

    return [
        [] if are_notes(equals, inside) else equals
        for equals, inside in zip(titles, own, strict=True)
    ]


def says_room(labels: Labels, label: Label) -> bool:
    return labels.wording(label) == Wording.WORDS and layer_role(label.text) == "room"


def _note_fonts(own: Sequence[Sequence[Label]], titles: Sequence[Sequence[Label]]) -> set[Font]:
    """Those that more often lose, or come in crowds, than they give a department its one name."""
    balance: Counter[Font] = Counter()
    for inside, equals in zip(own, titles, strict=True):
        for each in set(map(font, inside)):
            if each != font(equals[0]) or len(equals) > MOST_EQUALS:
                balance[each] -= 1
            elif len(equals) == 1:
                balance[each] += 1
    return {each for each, count in balance.items() if count < 0}


def _wall_tag_fonts(
    labels: Labels, polygons: Sequence[Polygon], own: Sequence[Sequence[Label]]
) -> set[Font]:
    """Those of codes that stand along the walls, and are more than one to a room."""
    rooms: Counter[Font] = Counter()
    at_wall: dict[Font, list[bool]] = {}
    for polygon, inside in zip(polygons, own, strict=True):
        codes = [label for label in inside if labels.wording(label) == Wording.CODE]
        rooms.update(set(map(font, codes)))
        for code in codes:
            near = polygon.exterior.dwithin(Point(code.position), _AT_A_WALL * code.height)
            at_wall.setdefault(font(code), []).append(near)
    return {
        each
        for each, near in at_wall.items()
        if len(near) > max(1.3 * rooms[each], MOST_EQUALS) and sum(near) > 0.7 * len(near)
    }

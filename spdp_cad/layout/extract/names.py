"""A name for each department: from its labels, else from its layer."""

from __future__ import annotations

import cmath
import dataclasses
import itertools
import math
import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from spdp_cad.layout.extract.labels import Labels, font
from spdp_cad.layout.extract.notes import MOST_EQUALS, machine_notes, says_room, without_notes
from spdp_cad.layout.extract.shapes import Shape, polygons_of
from spdp_cad.layout.extract.sheet import Sheet
from spdp_cad.layout.extract.vocabulary import Wording, layer_role, name_in
from spdp_cad.model import Label

_NAME_TAG = re.compile(r"name|nom|bezeichn|label|dept|title|имя|наимен|名", re.I)


def department_names(shapes: Sequence[Shape], titles: Sequence[Sequence[Label]]) -> list[str]:
    """Empty where a number must do."""
    # A layer that all departments share says nothing of any one.
    telling = len({shape.layer for shape in shapes}) > 1 or len(shapes) == 1
    names = []
    for shape, labels in zip(shapes, titles, strict=True):
        if labels:
            names.append(name_in(labels[0].text))
        else:
            drawn = telling and shape.handle is not None and shape.layer != "0"
            names.append(shape.layer or "" if drawn else "")
    return names


def titles_in(sheet: Sheet, shapes: Sequence[Shape]) -> list[list[Label]]:
    """For each department, the labels with an equal claim to name it, the likeliest first."""
    labels, polygons = sheet.labels, polygons_of(shapes)
    own = labels.within(polygons)
    _return_to_hosts(polygons, own)
    if all(len(inside) < 2 for inside in own):
        return own
    on_machines, by_machines = machine_notes(sheet, polygons, own)
    fit = _layer_fit(own, on_machines, labels)
    several_layers = len({shape.layer for shape in shapes}) > 1
    # Where most departments go by a code, the words in a few are notes, unless they are as tall.
    apart = ([x for x in inside if x not in by_machines] or inside for inside in own if inside)
    best = [max(map(labels.wording, inside)) for inside in apart]
    coded = best.count(Wording.CODE) >= len(best) / 2

    def claim(label: Label, shape: Shape) -> tuple[float, ...]:
        return (
            labels.wording(label) > Wording.FIGURE,
            label.layer == shape.layer and several_layers and label not in on_machines,
            fit[label.layer],
            label.tag is not None and bool(_NAME_TAG.search(label.tag)),
            font(label)[0] * coded,
            labels.wording(label) - (label in on_machines),
            label not in on_machines,
            font(label)[0],
        )

    def titles(shape: Shape, inside: list[Label]) -> list[Label]:
        if len(inside) < 2:
            return inside
        free = [x for x in inside if x not in on_machines and labels.wording(x) > Wording.FIGURE]
        tallest = max((label.height for label in free), default=0.0)
        inside = [x for x in inside if x not in on_machines or x.height >= tallest]
        claims = [claim(label, shape) for label in inside]
        strongest = max(claims)
        equals = [label for label, found in zip(inside, claims, strict=True) if found == strongest]
        if labels.wording(equals[0]) == Wording.WORDS:
            equals = _joined(equals)
        rooms = [label for label in equals if says_room(labels, label)]
        middle = shape.polygon.centroid.coords[0]
        return sorted(equals, key=lambda x: (x not in rooms, math.dist(x.position, middle), x.text))

    found = [titles(shape, inside) for shape, inside in zip(shapes, own, strict=True)]
    return without_notes(labels, polygons, own, found, by_machines)


def _joined(labels: list[Label]) -> list[Label]:
    """Without doubles, and as one label if they are the lines of a name, a TEXT for each."""
    labels = list({(label.text, label.position): label for label in labels}.values())
    distinct = len({label.text for label in labels})
    if not 1 < distinct == len(labels) <= MOST_EQUALS or any(label.tag for label in labels):
        return labels
    turn = cmath.rect(1, -math.radians(labels[0].rotation))
    lines = sorted(labels, key=lambda label: -(complex(*label.position) * turn).imag)
    for upper, lower in itertools.pairwise(lines):
        step = (complex(*upper.position) - complex(*lower.position)) * turn
        width = upper.height * max(len(upper.text), len(lower.text))
        if not (0.9 * upper.height < step.imag < 2 * upper.height and abs(step.real) < width / 2):
            return labels
    return [dataclasses.replace(lines[0], text="\n".join(line.text for line in lines))]


def _layer_fit(
    own: Sequence[Sequence[Label]], on_machines: set[Label], labels: Labels
) -> dict[str, float]:
    """1 for the layers that hold the names, and less for the others."""
    fit = labels.fit(own)
    heights: dict[str, list[float]] = {}
    tags = Counter(label.layer for label in on_machines)
    for label in (label for inside in own for label in inside):
        heights.setdefault(label.layer, []).append(label.height)
    tallest = max((np.median(found) for found in heights.values()), default=0) or 1
    for layer in fit:
        fit[layer] *= 0.6 + 0.4 * float(np.median(heights[layer]) / tallest)
        fit[layer] *= 0.4 if tags[layer] > 0.8 * len(heights[layer]) else 1.0
        fit[layer] *= 1.1 if layer_role(layer) == "room" else 1.0
    best = max(fit.values(), default=1.0)
    return {layer: 1.0 if value > 0.7 * best else value / best for layer, value in fit.items()}


def _return_to_hosts(polygons: Sequence[Polygon], own: list[list[Label]]) -> None:
    """A host's label, put at its middle, may have landed in the department inside it."""
    crowded = [index for index, inside in enumerate(own) if len(inside) > 1]
    nameless = [index for index, inside in enumerate(own) if not inside]
    if not crowded or not nameless:
        return
    tree = shapely.STRtree([polygons[index] for index in nameless])
    for tenant, host in tree.query([polygons[index] for index in crowded], "within").T:
        inside, middle = own[crowded[tenant]], polygons[crowded[tenant]].centroid
        if len(inside) > 1 and not own[nameless[host]]:
            spare = max(
                inside, key=lambda x: (x.height, middle.distance(shapely.Point(x.position)))
            )
            inside.remove(spare)
            own[nameless[host]].append(spare)

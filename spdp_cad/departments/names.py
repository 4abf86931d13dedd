"""A name for each department: from its labels, else from its layer."""

from __future__ import annotations

import cmath
import dataclasses
import itertools
import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from spdp_cad.departments import tuning
from spdp_cad.departments.labels import Font, Owned, font, foremost, rank
from spdp_cad.departments.layers import names_departments
from spdp_cad.departments.notes import follow_leaders, names_a_machine, on_machines, wall_tags
from spdp_cad.departments.shapes import FoundShape, polygons_of
from spdp_cad.departments.sheet import Sheet
from spdp_cad.departments.texts import Wording, name_in
from spdp_cad.departments.uses import is_open_plan
from spdp_cad.geometry.polygons import Geometries
from spdp_cad.model import Label

_NAME_TAG = re.compile(r"name|nom|bezeichn|label|dept|title|имя|наимен|名", re.I)


def department_names(shapes: Sequence[FoundShape], titles: Owned) -> list[str]:
    """Empty where a number must do."""
    # A layer that all departments share says nothing of any one.
    telling = len({shape.layer for shape in shapes if shape.drawn}) > 1 or len(shapes) == 1
    layers = [x.layer if telling and x.drawn and x.layer != "0" else None for x in shapes]
    return [name_in(x[0].text) if x else y or "" for x, y in zip(titles, layers, strict=True)]


def titles_in(sheet: Sheet, shapes: Sequence[FoundShape]) -> Owned:
    """For each department, the labels with an equal claim to name it, the likeliest first."""
    polygons = polygons_of(shapes)
    own = sheet.labels.within(polygons)
    follow_leaders(sheet, polygons, own)
    _return_to_hosts(polygons, own)
    areas = shapely.area(polygons)
    for hall in np.flatnonzero(areas > areas.sum() / 2).tolist():
        shape, labels = shapes[hall], own[hall]
        labels[:] = [x for x in labels if _says_room(x) or not names_a_machine(sheet, shape, x)]
    if all(len(labels) < 2 for labels in own):
        return own
    tags = wall_tags(sheet, polygons, own)
    own = [[label for label in labels if label not in tags] for labels in own]
    if not any(own):
        return own
    notes = on_machines(sheet, polygons, own)
    fit = _layer_fit(sheet, own, notes)
    several_layers = len({shape.layer for shape in shapes}) > 1
    # Where most departments go by a code, the words in a few are notes, unless they are as tall.
    best = [max(map(rank, set(labels) - notes or labels)) for labels in own if labels]
    coded = best.count(Wording.CODE) >= len(best) / 2

    def claim(label: Label, shape: FoundShape) -> tuple[float, ...]:
        return (
            rank(label) > Wording.FIGURE,
            label not in notes,
            label.layer == shape.layer and several_layers,
            fit[label.layer],
            bool(_NAME_TAG.search(label.tag or "")),
            font(label)[0] * coded,
            rank(label),
            font(label)[0],
        )

    titles = []
    for shape, labels in zip(shapes, own, strict=True):
        claims = [claim(label, shape) for label in labels]
        strongest = max(claims, default=None)
        equals = _joined([x for x, y in zip(labels, claims, strict=True) if y == strongest])
        equals = [x for x in equals if not is_open_plan(x.text)] or equals
        middle = shape.polygon.centroid.coords[0]
        equals.sort(key=lambda x: (not _says_room(x), math.dist(x.position, middle), x.text))
        titles.append(equals)
    losing = _losing_fonts(own, titles)

    def are_notes(equals: list[Label], labels: list[Label]) -> bool:
        if len(labels) < 2 or any(map(_says_room, equals)):
            return False
        first = equals[0]
        if fit[first.layer] < 1 / 4:
            return True
        rivals = {x.text for x in labels if rank(x) == rank(first) and x is not first}
        crowded = len({label.position for label in equals}) > 1 or len(rivals) > tuning.FEW
        return crowded and (first in notes or font(first) in losing)

    return [[] if are_notes(x, labels) else x for x, labels in zip(titles, own, strict=True)]


def _says_room(label: Label) -> bool:
    """As 'Machine shop' and 'Salle de réunion' do, and 'Storage tank' does not."""
    words = re.findall(r"[^\W\d]{2,}", name_in(label.text))
    heads = any(map(names_departments, words[:1] + words[-1:]))
    return rank(label) == Wording.WORDS and heads and names_departments(label.text)


def _joined(labels: list[Label]) -> list[Label]:
    """Without doubles, and as one label if they are the lines of a name, a TEXT for each."""
    labels = list({(label.text, label.position): label for label in labels}.values())
    words = {label.text for label in labels if rank(label) == Wording.WORDS and not label.tag}
    if not 1 < len(words) == len(labels) <= tuning.FEW:
        return labels
    turn = cmath.rect(1, -math.radians(labels[0].rotation))
    lines = sorted(labels, key=lambda label: -(complex(*label.position) * turn).imag)
    for upper, lower in itertools.pairwise(lines):
        step = (complex(*upper.position) - complex(*lower.position)) * turn / (upper.height or 1)
        under = abs(step.real) < max(len(upper.text), len(lower.text)) / 2
        if not (under and tuning.AS_TALL < step.imag < tuning.LINE_SPACING):
            return labels
    return [dataclasses.replace(lines[0], text="\n".join(line.text for line in lines))]


def _layer_fit(sheet: Sheet, own: Owned, notes: set[Label]) -> dict[str, float]:
    """1 for the layers that hold the names, and less for the others."""
    fit = sheet.labels.fit([[x for x in labels if x not in notes] or labels for labels in own])
    heights = defaultdict(list)
    for label in itertools.chain(*own):
        heights[label.layer].append(label.height)
    tallest = max(map(np.median, heights.values())) or 1
    for layer in fit:
        fit[layer] *= (1 + np.median(heights[layer]) / tallest) / 2
        fit[layer] *= tuning.FITTING_LAYER if names_departments(layer) else 1
    best = max(fit.values())
    shares = {layer: fit.get(layer, 0) / best for layer in heights}
    return {layer: 1.0 if share > tuning.MOST else share for layer, share in shares.items()}


def _losing_fonts(own: Owned, titles: Owned) -> set[Font]:
    """Those that more often lose, or come in crowds, than they give a department its one name."""
    balance: Counter[Font] = Counter()
    for labels, equals in zip(own, titles, strict=True):
        for each in set(map(font, labels)):
            if each != font(equals[0]) or len(equals) > tuning.FEW:
                balance[each] -= 1
            elif len(equals) == 1:
                balance[each] += 1
    return {each for each, count in balance.items() if count < 0}


def _return_to_hosts(polygons: Geometries, own: Owned) -> None:
    """A host's label, put at its middle, may have landed in the department inside it."""
    crowded = np.flatnonzero([len(labels) > 1 for labels in own])
    nameless = np.flatnonzero([not labels for labels in own])
    inner, outer = shapely.STRtree(polygons[nameless]).query(polygons[crowded], "within")
    for tenant, host in zip(crowded[inner], nameless[outer], strict=True):
        names = [
            label for label in own[tenant] if rank(label) == rank(foremost(own[tenant]) or label)
        ]
        if len(names) > 1 and not own[host]:
            middle = polygons[tenant].centroid.coords[0]
            spare = max(names, key=lambda x: (x.height, math.dist(x.position, middle)))
            own[tenant].remove(spare)
            own[host].append(spare)

"""How well a reading explains a drawing: by geometry and labels first, by layer names second."""

from __future__ import annotations

import math
import operator
from collections.abc import Collection
from dataclasses import dataclass

import shapely

from spdp_cad.layout.extract.candidate import Candidate
from spdp_cad.layout.extract.shapes import FROM_LINES, Way, as_array, hull, polygons_of, widths
from spdp_cad.layout.extract.sheet import Floats, Sheet
from spdp_cad.layout.extract.vocabulary import Role, is_title_text, layer_role

WAYS: dict[Way, str] = {
    "outlines": "closed outlines",
    "hatches": "hatches",
    "mixed": "outlines, hatches and loose lines",
    "faces": "areas that single lines enclose",
    "walls": "rooms between double-line walls",
}
# A shape that somebody drew on purpose is better evidence than one that is inferred.
_TRUST: dict[Way, float] = {
    "outlines": 1.0,
    "mixed": 0.995,
    "hatches": 0.98,
    "faces": 0.75,
    "walls": 0.65,
}
_SHAPE_HINTS: dict[Role, float] = {
    "room": 1.2,
    "wall": 0.8,
    "opening": 0.6,
    "passage": 0.7,
    "clutter": 0.65,
}
_LINE_HINTS: dict[Role, float] = {
    "room": 1.2,
    "wall": 1.2,
    "opening": 0.95,
    "passage": 0.8,
    "pattern": 0.6,
    "clutter": 0.7,
}
_HINT_WORDS: dict[Role, str] = {
    "room": "rooms",
    "wall": "walls",
    "opening": "doors or windows",
    "passage": "aisles or stairs",
    "clutter": "equipment or annotation",
}
_FULL = 0.6
"""Departments with aisles between them still cover this share of their floor."""


@dataclass(frozen=True)
class Rated:
    candidate: Candidate
    score: float
    """In drawing units: it compares readings of one drawing only."""
    reasons: tuple[str, ...]
    cover: float
    """The share of their floor that the departments cover."""


def rate(sheet: Sheet, candidate: Candidate) -> Rated:
    polygons = as_array(polygons_of(candidate.shapes))
    areas = shapely.area(polygons)
    floor = hull(polygons).area
    area = min(areas.sum(), floor)
    own = sheet.labels.within(list(polygons))
    lettering = max(sheet.labels.fit(own).values(), default=0.0)
    labelled = sum(map(bool, own))
    if len(candidate.layers) > 1:
        # Each department's layer may hold its own label.
        homely = sum(
            any(label.layer == shape.layer for label in labels)
            for shape, labels in zip(candidate.shapes, own, strict=True)
        )
        lettering = max(lettering, homely / len(own))
    strips = areas[areas > 60 * widths(polygons) ** 2].sum() / areas.sum()
    grid = candidate.found.grid
    titled = sum(any(is_title_text(x.text) for x in labels) for labels in own) > max(
        1, len(own) / 5
    )
    score = (
        math.sqrt(area)
        * _TRUST[candidate.way]
        * hint(sheet, candidate.way, candidate.layers)
        * plurality(areas)
        * (0.55 + 0.45 * lettering)
        * math.sqrt(min(1.0, area / floor / _FULL))
        * (1 - 0.5 * candidate.overlapping)
        * (1 - 0.5 * strips)
        * (0.35 + 0.6 * lettering**3 if grid else 1.0)
        * (0.3 if titled else 1.0)
        * _suits(candidate)
    )
    reasons = [
        f"{WAYS[candidate.way]} cover {area / floor:.0%} of their floor",
        f"{labelled} of {len(own)} hold a label",
    ]
    if candidate.overlapping >= 0.01:
        reasons.append(f"{candidate.overlapping:.0%} overlap another")
    if strips > 0.3:
        reasons.append("they are long and thin")
    if grid:
        reasons.append("the lines cross like a column grid")
    if titled:
        reasons.append("their texts are those of a title block")
    roles = {layer_role(name) for name in candidate.layers}
    if suggested := [words for role, words in _HINT_WORDS.items() if role in roles]:
        reasons.append(f"layer names suggest {', '.join(suggested)}")
    return Rated(candidate, float(score), tuple(reasons), float(area / floor))


def _suits(candidate: Candidate) -> float:
    """Whether the lines are single or double, as the way of reading them supposes."""
    doubled = candidate.found.doubled
    if candidate.way == "walls":
        return min(1.0, 0.5 + doubled)
    return 0.75 if doubled > 0.5 else 1.0


def ceiling(sheet: Sheet, way: Way, layers: Collection[str], area: float) -> float:
    """No reading of these layers scores more, if its departments cover at most `area`."""
    lettering = 1.0 if sheet.labels.all else 0.55
    return math.sqrt(area) * _TRUST[way] * hint(sheet, way, layers) * lettering


def plurality(areas: Floats) -> float:
    """Near 1 for many shapes of like size; near 0 for one, with or without crumbs around it."""
    weights = areas**0.7
    effective = weights.sum() ** 2 / (weights**2).sum()
    return float((effective - 0.95) / (effective + 0.55))


def hint(sheet: Sheet, way: Way, layers: Collection[str]) -> float:
    from_lines = way in FROM_LINES
    if sheet.given_layers:
        return 1.0
    if from_lines and sheet.given_walls:
        return _LINE_HINTS["wall"]
    hints = _LINE_HINTS if from_lines else _SHAPE_HINTS
    # A layer counts by how much it draws, or a telling name would lift any company.
    weights = [sheet.ink.get(name, 0.0) + 1e-300 for name in layers]
    values = [hints.get(layer_role(name), 1.0) for name in layers]
    return sum(map(operator.mul, values, weights)) / sum(weights)

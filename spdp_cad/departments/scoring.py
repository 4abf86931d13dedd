"""How well a reading explains a drawing: its size, times a few factors that `inspect` shows."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from spdp_cad.departments import tuning
from spdp_cad.departments.layers import (
    names_departments,
    names_machines,
    names_other_things,
    names_walls,
)
from spdp_cad.departments.shapes import WAYS, Candidate, matched
from spdp_cad.departments.sheet import Sheet
from spdp_cad.departments.texts import is_title_text
from spdp_cad.geometry.polygons import Geometries, hull, overlaps

Factor = tuple[float, str]
"""What the score is multiplied by, and why; no reason is given where there is nothing to say."""


@dataclass(frozen=True)
class Scored:
    candidate: Candidate
    factors: tuple[Factor, ...]

    @property
    def score(self) -> float:
        """In drawing units: it compares the readings of one drawing only."""
        return math.prod(factor for factor, _ in self.factors)

    @property
    def reasons(self) -> tuple[str, ...]:
        return tuple(reason for _, reason in self.factors if reason)


def scored(sheet: Sheet, candidate: Candidate) -> Scored:
    return Scored(candidate, tuple(_factors(sheet, candidate)))


def ranked(sheet: Sheet, readings: Sequence[Scored]) -> list[Scored]:
    """Best first, once each has been held against the others."""
    judged = [
        Scored(each.candidate, (*each.factors, *_outdone(sheet, each.candidate, readings)))
        for each in readings
    ]
    return sorted(judged, key=lambda each: -each.score)


def layer_weight(name: str) -> float:
    if names_departments(name):
        return tuning.FITTING_LAYER
    if names_machines(name) or names_walls(name):
        return tuning.SOLID_LAYER
    return tuning.UNFITTING_LAYER if names_other_things(name) else 1.0


def _factors(sheet: Sheet, candidate: Candidate) -> Iterator[Factor]:
    polygons, count = candidate.polygons, len(candidate.shapes)
    areas, floor = shapely.area(polygons), hull(polygons).area
    _, small, share = overlaps(polygons)
    outer = np.delete(areas, small[share >= tuning.INSIDE])
    own = sheet.labels.within(polygons)
    cover = min(1.0, outer.sum() / floor)
    ways = " and ".join(WAYS[way] for way in candidate.ways)
    yield math.sqrt(cover * floor) * tuning.TRUST[candidate.ways[0]], ""
    machines = all(map(names_machines, candidate.layers)) and all(own)
    sparse = 1.0 if machines else math.sqrt(min(1.0, cover / tuning.COVERED))
    yield sparse, f"{ways} cover {cover:.0%} of their floor"

    # Near 1 for many shapes of like size; near 0 for one, with or without crumbs around it.
    entered = sum(shape.entered for shape in candidate.shapes)
    effective = max(np.sqrt(outer).sum() ** 2 / outer.sum(), entered)
    many = 1 - (1 - tuning.LONE) / (1 + (effective - 1) / tuning.HALFWAY)
    yield many, "one shape has it all" * bool(effective < 2)

    fit = max(sheet.labels.fit(own).values(), default=0.0)
    if len(candidate.layers) > 1:
        pairs = zip(candidate.shapes, own, strict=True)
        fit = max(fit, sum(any(x.layer == s.layer for x in y) for s, y in pairs) / count)
    labelled = f"{sum(map(bool, own))} of {count} hold a label"
    yield tuning.NAMELESS + (1 - tuning.NAMELESS) * fit, labelled

    if not candidate.drawn and not entered and _is_grid(polygons):
        yield max(tuning.REDRAWN, fit**2), "they are the bays of a grid"
    if sum(any(is_title_text(x.text) for x in labels) for labels in own) > max(1, count / 5):
        yield tuning.REDRAWN, "their texts are those of a title block"
    if not sheet.given_layers:
        yield _layer_names(sheet, candidate)


def _is_grid(polygons: Geometries) -> bool:
    """Whether most are alike, and meet in fours."""
    areas = shapely.area(polygons)
    alike = np.isclose(areas, np.median(areas), rtol=tuning.SLIP).mean() > tuning.MOST
    neighbours = shapely.STRtree(polygons).query(polygons, "intersects")[0]
    return bool(alike and np.bincount(neighbours).max() > 8)


def _layer_names(sheet: Sheet, candidate: Candidate) -> Factor:
    if candidate.drawn:
        weight = statistics.fmean(layer_weight(shape.layer or "") for shape in candidate.shapes)
    elif sheet.given_walls or any(map(names_walls, candidate.layers)):
        weight = tuning.FITTING_LAYER
    else:
        weight = max(tuning.SOLID_LAYER, min(map(layer_weight, candidate.layers)))
    suggestion = "departments or walls" if weight > 1 else "other things"
    return weight, f"layer names suggest {suggestion}" * (weight != 1)


def _outdone(sheet: Sheet, candidate: Candidate, readings: Sequence[Scored]) -> Iterator[Factor]:
    """Rooms that somebody has also drawn as shapes are meant as drawn, though some be left out."""
    drawn = [each.candidate for each in readings if each.candidate.drawn]
    if not candidate.drawn and any(_redraws(sheet, each, candidate) for each in drawn):
        yield tuning.REDRAWN, "they are drawn as shapes too"
    elif not candidate.drawn and any(_adds_to(each.candidate, candidate) for each in readings):
        yield tuning.REDRAWN, "they are among the rooms of more layers"


def _adds_to(whole: Candidate, part: Candidate) -> bool:
    """Whether it has those rooms and more, from further layers that say they hold departments."""
    more = part.layers < whole.layers and all(map(names_departments, whole.layers))
    return bool(more and matched(part.polygons, whole.polygons).mean() > tuning.INSIDE)


def _redraws(sheet: Sheet, shapes: Candidate, rooms: Candidate) -> bool:
    same = matched(rooms.polygons, shapes.polygons)
    if len(shapes.shapes) < 2 or any(map(names_other_things, shapes.layers)):
        return False
    named = np.array(list(map(bool, sheet.labels.within(rooms.polygons))))
    if shapes.layers & rooms.layers:
        # The shapes' own sides were taken for walls.
        count = len(shapes.shapes)
        cover = shapely.area(shapes.polygons).sum() / shapely.area(rooms.polygons).sum()
        as_named = sum(map(bool, sheet.labels.within(shapes.polygons))) >= named.sum()
        whole = len(sheet.loose(shapes.layers)) <= count / 2 or (count > tuning.FEW and as_named)
        covers = rooms.ways == ["faces"] and cover > tuning.COVERED
        return bool(same.mean() > tuning.INSIDE or (whole and covers))
    agree = same.sum() >= max(2, len(shapes.shapes) * (1 - tuning.MOST), len(same) * tuning.CLASH)
    return bool(agree and same[named].sum() >= named.sum() / 2)

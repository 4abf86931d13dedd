"""Checking a reading against the drawing's names: each should lie in a department of its own."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from spdp_cad.errors import Finding
from spdp_cad.layout.extract.candidate import Candidate
from spdp_cad.layout.extract.labels import Font, Labels, font
from spdp_cad.layout.extract.shapes import (
    FROM_LINES,
    Geometries,
    Shape,
    as_array,
    hull,
    polygons_of,
    room_side,
)
from spdp_cad.layout.extract.vocabulary import is_corridor, name_in
from spdp_cad.model import Label
from spdp_cad.text import listing, place

_MOSTLY = 0.7


def roll_call(
    labels: Labels, candidate: Candidate, shapes: Sequence[Shape], titles: Sequence[Sequence[Label]]
) -> Iterator[Finding]:
    """Only where most departments have one name each, all lettered alike."""
    nameless = [index for index, names in enumerate(titles) if not names]
    titles = [names for names in titles if names]
    single = [names[0] for names in titles if len(names) == 1]
    if len(single) < max(2, _MOSTLY * len(titles)):
        return
    fonts = Counter(map(font, single))
    polygons = as_array(polygons_of(shapes))
    wording = Counter(map(labels.wording, single)).most_common(1)[0][0]
    usual = {each for each, count in fonts.items() if count >= 0.25 * len(shapes)}
    names = [x for x in labels.all if _is_like(x, usual) and labels.wording(x) == wording]
    names = [x for x in names if not is_corridor(x.text)]
    if candidate.way in FROM_LINES:
        # A room that has swallowed many others holds too many names to go by any.
        own, known = labels.within(list(polygons)), set(names)
        crowds = [[x for x in own[index] if x in known] for index in nameless]
        crowds = crowds if len(nameless) <= (1 - _MOSTLY) * len(shapes) else []
        yield from _merged([x for x in (*titles, *crowds) if x and font(x[0]) in fonts], polygons)
    # Lettering that is mostly used for other things says nothing of departments.
    if names and len(names) <= 2 * sum(map(len, candidate.plans)):
        yield from _homeless(labels, names, polygons)


def _is_like(label: Label, fonts: set[Font]) -> bool:
    """A long name is often lettered a little smaller, to fit its room."""
    return any(label.layer == y and 0.8 * x <= font(label)[0] <= x for x, y in fonts)


def _merged(titles: Sequence[Sequence[Label]], polygons: Geometries) -> Iterator[Finding]:
    """A room with two names has probably lost a wall."""
    apart = 0.3 * room_side(polygons)
    merged = [x for x in titles if math.dist(x[0].position, x[-1].position) > apart]
    # Bare figures are as often coordinates or marks as they are names.
    merged = [x for x in merged if any(map(str.isalpha, x[0].text + x[-1].text))]
    if merged:
        first, *_, last = merged[0]
        others = listing((name_in(names[0].text) for names in merged[1:]), 5)
        message = (
            f"The names '{name_in(first.text)}' at {place(first.position)} and "
            f"'{name_in(last.text)}' at {place(last.position)} lie in one department. "
            + f"Others with two names: {others}. " * bool(others)
            + "If these are separate rooms, close the wall between them or raise --door-width."
        )
        yield Finding("rooms-merged", message, "warning", first.position)


def _homeless(labels: Labels, names: Sequence[Label], polygons: Geometries) -> Iterator[Finding]:
    """A name on the plan's floor, but in no department, probably stands in one that was missed."""
    housed = {label for own in labels.within(list(polygons)) for label in own}
    spots = np.asarray(shapely.points([label.position for label in names]))
    on_floor = shapely.contains(hull(polygons).minimum_rotated_rectangle, spots)
    lost = [x for x, inside in zip(names, on_floor, strict=True) if inside and x not in housed]
    if lost:
        message = (
            f"Some names lie in no department: {listing((name_in(x.text) for x in lost), 5)}, the "
            f"first at {place(lost[0].position)}. If departments are missing there, close their "
            "outlines, or name all their layers with --layer."
        )
        yield Finding("names-unplaced", message, "warning", lost[0].position, lost[0].layer)

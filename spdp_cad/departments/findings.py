"""The findings that say how a drawing was read."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import shapely

from spdp_cad.departments import tuning
from spdp_cad.departments.layers import names_departments
from spdp_cad.departments.scoring import Scored
from spdp_cad.departments.shapes import WAYS, Candidate, FoundShape, matched, polygons_of
from spdp_cad.departments.sheet import Sheet
from spdp_cad.errors import Finding
from spdp_cad.text import listing, number, place, places

_MOST_PLANS = 8


def assumptions(
    sheet: Sheet, ranking: Sequence[Scored], shapes: Sequence[FoundShape]
) -> Iterator[Finding]:
    candidate = ranking[0].candidate
    if not (sheet.given_layers or (sheet.given_walls and not candidate.drawn)):
        message = (
            f"The departments were taken to be {_described(candidate, len(shapes))}. "
            "If that is wrong, name their layers with --layer or --wall-layer."
        )
        yield Finding("layers-chosen", message, "info")
    yield from _rival(ranking)
    if not sheet.given_layers:
        yield from _outliers([shape for shape in candidate.outliers if shape in shapes])
    if len(candidate.plans) > 1:
        chosen = sheet.settings.plan
        message = (
            f"The drawing holds {len(candidate.plans)} plans side by side, and plan {chosen or 1} "
            f"was read. {plan_list(candidate)} Choose with --plan N, or read several as one with "
            "--window."
        )
        yield Finding("several-plans", message, "info" if chosen else "warning")
    yield from _dropped(sheet, candidate)
    yield from _doors(sheet, candidate)
    yield from _repairs(shapes)
    if len(shapes) == 1:
        message = (
            "Only one department was found. If there are more, name their layers with --layer or "
            "--wall-layer, or close wider gates with --door-width."
        )
        yield Finding("single-department", message)


def plan_list(candidate: Candidate) -> str:
    sentences = []
    for count, plan in enumerate(candidate.plans[:_MOST_PLANS], 1):
        left, bottom, right, top = shapely.total_bounds(polygons_of(plan))
        corners = f"{place((left, bottom))} to {place((right, top))}"
        sentences.append(f"Plan {count} has {len(plan)} departments, from {corners}.")
    return " ".join(sentences)


def _described(candidate: Candidate, count: int) -> str:
    ways = " and ".join(WAYS[way] for way in candidate.ways)
    layers = "layers" if len(candidate.layers) > 1 else "layer"
    return f"the {ways} ({count}) on the {layers} {listing(sorted(candidate.layers), 5)}"


def _rival(ranking: Sequence[Scored]) -> Iterator[Finding]:
    best = ranking[0].candidate
    for reading in ranking[1:]:
        other = reading.candidate
        # Aisles lower a score, so a variant of the plan on other room layers may lag further.
        variant = best.layers.isdisjoint(other.layers) and all(map(names_departments, other.layers))
        if reading.score < (tuning.MOST if variant else tuning.RIVAL) * ranking[0].score:
            continue
        # Fewer layers, or the same outlines read again as lines, are no other opinion.
        part = other.layers <= best.layers or (best.drawn and best.layers <= other.layers)
        same = matched(best.polygons, other.polygons).sum()
        if not part and same < tuning.FILLED * max(len(best.shapes), len(other.shapes)):
            message = (
                f"Another reading is about as good: {_described(other, len(other.shapes))}. "
                "Check the picture, and choose with --layer and --extractor."
            )
            yield Finding("reading-ambiguous", message)
            return


def _outliers(shapes: Sequence[FoundShape]) -> Iterator[Finding]:
    if shapes:
        middles = [(at.x, at.y) for at in shapely.point_on_surface(polygons_of(shapes))]
        message = (
            f"Shapes that stand apart from the plan were taken as departments, at {places(middles)}"
            ". If they are a legend or another plan, leave them out with --window."
        )
        first = shapes[0]
        yield Finding(
            "reading-ambiguous", message, "warning", middles[0], first.layer, first.handle
        )


def _dropped(sheet: Sheet, candidate: Candidate) -> Iterator[Finding]:
    reasons = Counter(candidate.dropped.values())
    reasons["a revision cloud or an arrow"] = sum(sheet.markup[x] for x in candidate.layers)
    if not candidate.drawn:
        roles = Counter(map(sheet.role, sheet.on(candidate.layers)))
        reasons["a grid axis, a dimension or other annotation"] = roles["annotation"]
    if counted := "; ".join(f"{reason} ({count})" for reason, count in (+reasons).most_common()):
        message = f"Some shapes are no departments: {counted}. `inspect --export` pictures them."
        yield Finding("shapes-dropped", message, "info")


def _doors(sheet: Sheet, candidate: Candidate) -> Iterator[Finding]:
    if candidate.floor and (doors := candidate.floor.doors):
        widest = max((door.jambs for door in doors), key=lambda x: math.dist(*x))
        middle = shapely.LineString(widest).centroid
        # The header's unit is stated only where the sizes of things bear it out.
        units = sheet.settings.units or sheet.drawing.units
        units = units if units and units == sheet.floor.units else "drawing units"
        message = (
            f"Doors and gates were closed to tell the rooms apart: {len(doors)}. The "
            f"widest is {number(math.dist(*widest))} {units} at {place((middle.x, middle.y))}. If "
            "rooms are merged or split wrongly, set the widest to close with --door-width."
        )
        code = "doors-closed" if candidate.ways == ["walls"] else "line-gaps-closed"
        yield Finding(code, message, "info", (middle.x, middle.y))


def _repairs(shapes: Sequence[FoundShape]) -> Iterator[Finding]:
    if closed := {shape.closed_at: shape for shape in shapes if shape.closed_at}:
        location, shape = next(iter(closed.items()))
        message = f"Outlines whose ends all but meet were closed at {places(closed)}."
        yield Finding("outline-closed", message, "info", location, shape.layer, shape.handle)
    if crossed := {shape.crossed_at: shape for shape in shapes if shape.crossed_at}:
        location, shape = next(iter(crossed.items()))
        message = (
            f"Outlines cross themselves at {places(crossed)}. Each large loop was taken as a "
            "department. Redraw them if that is wrong."
        )
        yield Finding("outline-crossed", message, "warning", location, shape.layer, shape.handle)

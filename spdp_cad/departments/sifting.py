"""Telling departments from the other shapes on their layers."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import shapely

from spdp_cad.departments import tuning
from spdp_cad.departments.labels import Owned, font, foremost, is_text_box
from spdp_cad.departments.nesting import FRAME, Nesting
from spdp_cad.departments.plans import split_plans
from spdp_cad.departments.shapes import (
    Candidate,
    Drops,
    FoundShape,
    matched,
    polygons_of,
    room_side,
)
from spdp_cad.departments.sheet import Sheet
from spdp_cad.departments.texts import has_area, is_heading, is_title_text
from spdp_cad.departments.uses import is_aisle
from spdp_cad.floor.plane import near
from spdp_cad.geometry.polygons import (
    Geometries,
    Indices,
    as_array,
    clusters,
    hull,
    lines_along,
    overlaps,
    widths,
)
from spdp_cad.model import Floor

AISLE = "an aisle"
OUTSIDE_WINDOW = "outside the window"
MARGIN = "part of a title block, legend or table"
Verdicts = Iterator[tuple[Indices, str]]


def sift(
    sheet: Sheet, shapes: Sequence[FoundShape], layers: Iterable[str], floor: Floor | None = None
) -> Candidate | None:
    """The departments among these shapes. A cell that shares its sides with others always stays."""
    dropped = _outside_window(sheet, shapes) | _annotation(sheet, shapes)
    dropped |= _round_buildings(sheet, shapes)
    shapes = [shape for shape in shapes if shape not in dropped]
    if not shapes:
        return None
    dropped |= Nesting(shapes, sheet.labels).drops()
    frames = polygons_of(shape for shape in dropped if dropped[shape] == FRAME)
    for judge in (_margin, _fittings, _aisles):
        shapes = [shape for shape in shapes if shape not in dropped]
        polygons = polygons_of(shapes)
        verdicts = judge(polygons, sheet.labels.within(polygons), frames) if shapes[1:] else ()
        drops = {shapes[index]: reason for indices, reason in verdicts for index in indices}
        dropped |= drops if len(drops) < len(shapes) else {}
    dropped |= _swatches(sheet, [shape for shape in shapes if shape not in dropped])
    shapes = [shape for shape in shapes if shape not in dropped]
    if not sheet.given_layers and _are_specks(sheet, polygons_of(shapes)):
        return None
    plans, strays, outliers = split_plans(sheet, shapes)
    dropped |= dict.fromkeys(strays, "a stray shape away from the plan")
    return Candidate(frozenset(layers), plans, dropped, outliers, floor)


def _are_specks(sheet: Sheet, polygons: Geometries) -> bool:
    """Whether all are nameless and next to nothing on their floor, as columns are."""
    cover = shapely.area(polygons).sum() / hull(polygons).area
    return bool(cover < tuning.SPECKS and not any(sheet.labels.within(polygons)))


def _outside_window(sheet: Sheet, shapes: Sequence[FoundShape]) -> Drops:
    if not sheet.settings.window:
        return {}
    window = shapely.box(*sheet.settings.window)
    outside = (x for x in shapes if (x.polygon & window).area < x.polygon.area / 2)
    return dict.fromkeys(outside, OUTSIDE_WINDOW)


def _annotation(sheet: Sheet, shapes: Sequence[FoundShape]) -> Drops:
    """Beside a building with doors, the floor's word holds. A block layout may mislead it."""
    if sheet.given_layers or not near(sheet.built, sheet.doors).any():
        return {}
    drawn = [shape for shape in shapes if shape.drawn]
    marks = itertools.compress(drawn, matched(polygons_of(drawn), sheet.annotation))
    return dict.fromkeys(marks, "the frame of a view, or the bubble of a grid axis")


def _round_buildings(sheet: Sheet, shapes: Sequence[FoundShape]) -> Drops:
    """The frames of a sheet's views, be there nothing else on their layer."""
    drawn = [shape for shape in shapes if shape.drawn and not sheet.given_layers]
    outlines = polygons_of(drawn)
    building, frame = shapely.STRtree(outlines).query(sheet.built, "within")
    roomy = shapely.area(sheet.built[building]) < tuning.COVERED * shapely.area(outlines[frame])
    roomy &= near(sheet.built[building], sheet.doors)
    return {drawn[index]: FRAME for index in frame[roomy]}


def _swatches(sheet: Sheet, shapes: Sequence[FoundShape]) -> Drops:
    """The samples of a legend: a few of one size, each with its text beside it and not in it."""
    polygons = polygons_of(shapes)
    own = sheet.labels.within(polygons)
    housed = set(itertools.chain(*own))
    keys = as_array(shapely.Point(x.position) for x in sheet.labels.all if x not in housed)
    sides = np.sqrt(shapely.area(polygons))
    suspects = np.flatnonzero([not labels for labels in own] & (sides < room_side(polygons)))
    suspects = suspects[
        np.unique(
            shapely.STRtree(keys).query(polygons[suspects], "dwithin", 2 * sides[suspects])[0]
        )
    ]
    alike = np.isclose(sides[suspects], sides[suspects, None], rtol=tuning.SLIP).sum(axis=1)
    suspects = suspects[(alike > tuning.FEW) & (alike < len(shapes) / 2)]
    others = np.delete(polygons, suspects)
    apart = ~near(polygons[suspects], others, tuning.AISLE * room_side(polygons))
    return {shapes[index]: MARGIN for index in suspects[apart]}


def _margin(polygons: Geometries, own: Owned, frames: Geometries) -> Verdicts:
    """Blocks that stand beside the plan and are there for their text, or hang on the frame."""
    areas, side = shapely.area(polygons), room_side(polygons)
    titled = np.array([any(is_title_text(x.text) for x in labels) for labels in own])
    boxed = np.array(list(map(is_text_box, polygons, own)))
    boxed &= [not any(has_area(x.text) for x in labels) for labels in own]
    framed = shapely.dwithin(polygons, shapely.boundary(frames)[:, None], tuning.SLIP * side)
    blocks = clusters(polygons, tuning.SLIP * side)
    plan = np.ones(len(polygons), dtype=bool)
    for block in blocks:
        headed = any(is_heading(x.text) for x in own[block[0]]) and len(block) == 1
        if len(blocks) > 1 and (headed or titled[block].sum() >= max(2, len(block) / 2)):
            plan[block] = False
    roomy = plan & ~boxed
    fonts = {font(title) for i in np.flatnonzero(roomy) if (title := foremost(own[i]))}
    large = areas > (tuning.FITTING * side) ** 2
    for block in blocks:
        lettering = {font(title) for index in block if (title := foremost(own[index]))}
        lines = sum(len(x.text.splitlines()) for index in block for x in own[index])
        panel = boxed[block].mean() >= 1 / 2 and lines >= tuning.FEW and not lettering & fonts
        hung = framed[:, block].any(axis=1)
        outline = hull(polygons[block])
        small = outline.area < (tuning.APART * side) ** 2 and (not lines or boxed[block].all())
        symbol = small and outline.area < tuning.INSIDE * outline.minimum_rotated_rectangle.area
        if not (panel or symbol or hung.any() or titled[block].any()):
            continue
        rest = roomy & large & ~titled
        rest[block] = False
        floor = hull(polygons[rest])
        # The outline of a building touches the plan as well, where a sheet's frame keeps clear.
        hung &= shapely.distance(floor, shapely.boundary(frames)) > tuning.SLIP * side
        aside = not floor.dwithin(outline, (tuning.THIN if symbol else tuning.AISLE) * side)
        minor = areas[block].sum() < tuning.SAME * areas[rest].sum()
        if aside and minor and (panel or symbol or hung.any() or titled[block].any()):
            plan[block] = False
    yield np.flatnonzero(~plan), MARGIN


def _fittings(polygons: Geometries, own: Owned, _: Geometries) -> Verdicts:
    """Columns, pieces of wall and the like: small or thin, nameless, and no cell of a tiling."""
    areas, width, side = shapely.area(polygons), widths(polygons), room_side(polygons)
    nameless = np.array([not labels for labels in own])
    thin = nameless & (width < tuning.THIN * side) & (areas > tuning.CORRIDOR * width**2)
    suspect = thin | nameless & (areas < (tuning.FITTING * side) ** 2)
    if suspect.all() or not suspect.any():
        return
    named_plan = nameless[~suspect].mean() < 1 - tuning.MOST
    large, small, share = overlaps(polygons)
    astride = np.isin(np.arange(len(areas)), small[(share > tuning.CLASH) & ~suspect[large]])
    reach = min(tuning.SLIP * side / 10, width[suspect].min() / 2)
    loose = suspect.copy()
    sides = lines_along(polygons[suspect], shapely.boundary(polygons), reach)
    loose[suspect] = (sides > 1).mean(axis=1) < 1 / 5
    tiny = named_plan | (areas < (tuning.FITTING * side / 2) ** 2)
    yield np.flatnonzero(suspect & (astride | loose & tiny)), "a column or a fitting"
    # Walls are many and of few thicknesses, which the thin cells of a layout are not.
    usual = np.median(width[thin]) if thin.any() else 0.0
    alike = np.count_nonzero(thin & np.isclose(width, usual, rtol=tuning.CLASH))
    walls = alike > max(tuning.FEW, np.count_nonzero(~suspect) / 3)
    walls &= named_plan or usual < tuning.THIN * side / 2
    yield np.flatnonzero(thin & (walls | loose & named_plan)), "a piece of wall"


def _aisles(polygons: Geometries, own: Owned, _: Geometries) -> Verdicts:
    """Strips that are labelled as aisles: the lanes are to run in them, not along them."""
    marked = np.array([bool(labels) and all(is_aisle(x.text) for x in labels) for labels in own])
    strips = marked & (shapely.area(polygons) > tuning.NAMED_CORRIDOR * widths(polygons) ** 2)
    if strips.mean() < 1 / 2:  # The aisles of a store may be what is to be served.
        yield np.flatnonzero(strips), AISLE

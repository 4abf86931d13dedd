"""Grid axes, exploded dimensions, clouds and arrows, where no name gives them away."""

from __future__ import annotations

import re

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.kinds import Kind
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Indices, Mask
from spdp_cad.geometry.markup import is_markup

_MEASURE = re.compile(r"(\d+(?:[.,]\d+)?) ?[cm]?m?")
_LONGEST_MARK = 3


def mark_annotation(work: Linework, guessed: Mask) -> None:
    doubtful = guessed & work.of(Kind.UNKNOWN, Kind.WALL, Kind.MARKING, Kind.OVERHEAD) & ~work.hatch
    lines = (doubtful | work.of(Kind.ANNOTATION)) & work.straight
    for found in (
        _axes_with_bubbles(work, doubtful, lines),
        _dimensions(work, doubtful & work.straight),
        _markup(work, doubtful & work.closed),
    ):
        work.kind[found] = Kind.ANNOTATION
    work.kind[_bare_axes(work, work.of(Kind.UNKNOWN))] = Kind.ANNOTATION


def _axes_with_bubbles(work: Linework, doubtful: Mask, lines: Mask) -> Indices:
    """Circles round a short text, and the long lines that point at them."""
    marks = work.texts[[len(label.text.strip()) <= _LONGEST_MARK for label in work.labels]]
    circles = np.flatnonzero(doubtful & work.closed & (work.count > 7))
    if len(marks) < 2 or len(circles) < 2:
        return circles[:0]
    rings = work.shapes(work.mask(circles))
    centre, radius = plane.points_of(shapely.centroid(rings)), work.length[circles] / (2 * np.pi)
    marked = plane.near(plane.spots(centre), plane.spots(marks), 0.6 * radius)
    marked &= shapely.area(work.areas(work.mask(circles))) > 0.9 * np.pi * radius**2
    circles, centre, radius = circles[marked], centre[marked], radius[marked]
    segments, owner = work.segments(
        lines & (work.length > tuning.BUBBLE_AXIS * radius.min(initial=np.inf))
    )
    tips = shapely.STRtree(plane.spots(segments.ravel()))
    bubble, tip = tips.query(plane.spots(centre), "dwithin", tuning.BUBBLE_GAP * radius)
    line = segments[tip // 2]
    aside = np.abs(((centre[bubble] - line[:, 0]) / plane.headings(line)).imag)
    aimed = (aside < 0.1 * radius[bubble]) & (
        plane.lengths(line) > tuning.BUBBLE_AXIS * radius[bubble]
    )
    if len(np.unique(bubble[aimed])) < 2:
        return circles[:0]
    return np.append(circles[bubble[aimed]], owner[tip[aimed] // 2])


def _bare_axes(work: Linework, unknown: Mask) -> Indices:
    """Long lines that cross others and stick out of the plan at both ends."""
    long = unknown & work.straight & (work.length > tuning.SHORTEST_AXIS)
    if long.sum() < 3:
        return np.flatnonzero(long)[:0]
    segments, owner = work.segments(long)
    others = work.of(Kind.UNKNOWN, Kind.WALL, Kind.WINDOW, Kind.MARKING)
    every, source = work.segments(others & (work.length > tuning.SHORTEST_WALL))
    targets = plane.Targets(every)
    heading, length = plane.headings(segments), plane.lengths(segments)
    clear = np.ones(len(owner), dtype=bool)
    for end, outward in ((segments[:, 0], -heading), (segments[:, 1], heading)):
        tip, line = targets.tree.query(plane.spots(end), "dwithin", tuning.THICKEST_WALL)
        clear[tip[source[line] != owner[tip]]] = False
        # A single-line wall that ends at a door has something ahead of it.
        ahead = np.column_stack([end + 0.1 * outward, end + tuning.WIDEST_DOOR * outward])
        clear[clear] = ~plane.near(plane.lines(ahead[clear]), targets.tree, 0.05)
    ray, _, _ = targets.hits(segments[clear, 0], heading[clear], length[clear])
    axes = owner[clear][np.bincount(ray, minlength=clear.sum()) > 2]
    return axes if len(axes) > 2 else axes[:0]


def _dimensions(work: Linework, lines: Mask) -> Indices:
    """A line beside a figure, with an extension line that just crosses it at each end.

    Walls with their lengths written beside them do not overshoot, or not by one amount.
    """
    matches = [_MEASURE.fullmatch(label.text.strip()) for label in work.labels]
    value = np.array([float(match[1].replace(",", ".")) if match else 0 for match in matches])
    figure = np.flatnonzero((value > 0) & np.isfinite(value) & (work.heights > 0))
    segments, owner = work.segments(lines if len(figure) else lines & False)
    targets = plane.Targets(segments)
    text, line = targets.tree.query(
        plane.spots(work.texts[figure]), "dwithin", 2 * work.heights[figure]
    )
    text = figure[text]
    height, heading = work.heights[text], targets.headings[line]
    foot = segments[line, 0] + ((work.texts[text] - segments[line, 0]) / heading).real * heading
    sides = []
    for way, end in ((-heading, segments[line, 0]), (heading, segments[line, 1])):
        ray, hit, far = targets.hits(foot, way, ((end - foot) / way).real.clip(0) + 0.01 * height)
        ends = (segments[hit] - foot[ray, None]) / heading[ray, None]
        over = np.abs(ends.imag).min(axis=1) / height[ray]
        fit = np.abs(np.diff(ends.real)[:, 0]) < tuning.PARALLEL * height[ray]
        fit &= (over > tuning.OVERSHOOT[0]) & (over < tuning.OVERSHOOT[1])
        fit &= np.abs(ends.imag).max(axis=1) > 2 * over * height[ray]
        first = np.flatnonzero(fit)[plane.least(ray[fit], far[fit])]
        side = np.full((3, len(line)), np.nan)
        side[:, ray[first]] = hit[first], far[first], over[first]
        sides.append(side)
    (left, before, over), (right, after, other) = sides
    power = np.log10(value[text] * work.metres / np.maximum(before + after, 1e-9))
    found = (np.abs(power - power.round()) < 0.004) & (np.abs(over - other) < 0.01 * over)
    return owner[np.concatenate([line[found], left[found], right[found]]).astype(np.intp)]


def _markup(work: Linework, closed: Mask) -> Indices:
    """Revision clouds and outlined arrows."""
    curves = np.flatnonzero(closed & (work.count > 6))
    return curves[[is_markup(work.curves[index]) for index in curves.tolist()]]

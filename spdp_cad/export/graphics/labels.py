"""Fitting a name into a room: on one line or several, level or along the room."""

from __future__ import annotations

import itertools
import math
import unicodedata
from collections.abc import Iterator

import numpy as np
import numpy.typing as npt
import shapely
from shapely.geometry.base import BaseGeometry

from spdp_cad.export.graphics.lettering import text_width
from spdp_cad.export.graphics.marks import LINE_HEIGHT, TextMark
from spdp_cad.model import Point
from spdp_cad.text import printable

Array = npt.NDArray[np.float64]
Fit = tuple[float, Point]
"""A font size, and where the middle of the text then is."""

_LONGEST_NAME = 80
_MOST_LINES = 3
_MARGIN = 0.5
"""Free space on each side, in font sizes, for the lane and its stations."""
# A name is turned, or broken once more, only if it gets that much larger by it.
_TURNED, _BROKEN = 0.65, 0.88
_UNSPACED = 1.4
"""A break at a space is better than one within a word, unless it is that much wider."""
_GRID = np.array(list(itertools.product(np.linspace(0.1, 0.9, 7), repeat=2)))


def fitted_label(name: str, room: BaseGeometry, largest: float, color: str) -> TextMark | None:
    """The name as large as it fits in `room`, up to the font size `largest`."""
    arrangements = _arrangements(name)
    if not arrangements or room.area <= 0:
        return None
    candidates = []
    for angle, fits in _fits(room, [_box(lines) for lines in arrangements]):
        for lines, (fitting, (x, y)) in zip(arrangements, fits, strict=True):
            size = min(fitting, largest)
            merit = size * (_TURNED if angle else 1.0) * _BROKEN ** (len(lines) - 1)
            candidates.append((merit, TextMark(lines, (x, y), size, color, "middle", angle=angle)))
        if max(merit for merit, _ in candidates) >= largest * _TURNED:
            break
    return max(candidates, key=lambda candidate: candidate[0])[1]


def _fits(room: BaseGeometry, boxes: list[Point]) -> Iterator[tuple[float, list[Fit]]]:
    """Level, and then along the room: the angle, and the best fit of each box."""
    left, top, right, bottom = room.bounds
    width, height = right - left, bottom - top
    # Most rooms are rectangles square to the page, and need no search.
    if room.area > width * height * (1 - 1e-6):
        middle = (left + width / 2, top + height / 2)
        for angle, along, across in ((0.0, width, height), (-90.0, height, width)):
            yield angle, [(min(along / wide, across / high), middle) for wide, high in boxes]
        return
    centres, sides = _centres(room), _sides(room)
    for angle in (0.0, _long_axis(room)):
        sizes = _fitting_sizes(centres, sides, np.array(boxes), angle)
        best = zip(sizes.max(1).tolist(), centres[sizes.argmax(1)].tolist(), strict=True)
        yield angle, list(best)


def _arrangements(name: str) -> list[tuple[str, ...]]:
    """The narrowest way to set the name on one line, on two and on three."""
    name = " ".join(printable(name).split())
    if len(name) > _LONGEST_NAME:
        name = name[: _LONGEST_NAME - 1] + "…"
    breaks = [at for at in range(1, len(name)) if _may_break(name[at - 1], name[at])]
    reach = [0.0, *itertools.accumulate(map(text_width, name))]

    def widest(cuts: tuple[int, ...]) -> float:
        width = max(reach[end] - reach[start] for start, end in itertools.pairwise(cuts))
        return width * _UNSPACED ** sum(name[cut - 1] != " " for cut in cuts[1:-1])

    arrangements = []
    for count in range(min(_MOST_LINES, len(breaks) + 1) if name else 0):
        options = ((0, *inner, len(name)) for inner in itertools.combinations(breaks, count))
        spans = itertools.pairwise(min(options, key=widest))
        arrangements.append(tuple(name[start:end].strip() for start, end in spans))
    return arrangements


def _may_break(before: str, after: str) -> bool:
    if before == " ":
        return True
    unspaced_script = all(unicodedata.east_asian_width(c) == "W" for c in (before, after))
    return after.isalpha() and (before in "-/_" or unspaced_script)


def _box(lines: tuple[str, ...]) -> tuple[float, float]:
    return max(map(text_width, lines)) + 2 * _MARGIN, LINE_HEIGHT * len(lines) + _MARGIN


def _centres(room: BaseGeometry) -> Array:
    """Places to try, the most central first."""
    left, top, right, bottom = room.bounds
    middle = shapely.get_coordinates([room.centroid, room.point_on_surface()])
    grid = _GRID * (right - left, bottom - top) + (left, top)
    grid = grid[np.argsort(np.hypot(*(grid - middle[0]).T), kind="stable")]
    centres: Array = np.concatenate([middle, grid])
    inside = shapely.intersects_xy(room, centres)
    inside[1] = True
    return centres[inside]


def _sides(room: BaseGeometry) -> Array:
    """The outline as pairs of points, without the bends that are too slight to matter."""
    outline = room.boundary.simplify(room.area / room.length / 50)
    points, rings = shapely.get_coordinates(shapely.get_parts(outline), return_index=True)
    sides: Array = np.stack([points[:-1], points[1:]], axis=1)[np.diff(rings) == 0]
    return sides


def _fitting_sizes(centres: Array, sides: Array, boxes: Array, angle: float) -> Array:
    """For each box and centre, how far the box can be enlarged before it meets a side."""
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    offsets = (sides - centres[:, None, None]) @ np.array([[cos, -sin], [sin, cos]])
    # Measured in boxes, the box is a square. It meets a side at an end, or with a corner.
    x, y = np.moveaxis(offsets / boxes[:, None, None, None], -1, 0)
    reach = np.maximum(abs(x), abs(y)).min(axis=-1)
    for off_diagonal in (x - y, x + y):
        first, last = off_diagonal[..., 0], off_diagonal[..., 1]
        crosses = first * last < 0
        share = first / np.where(crosses, first - last, 1.0)
        corner = abs(x[..., 0] + share * (x[..., 1] - x[..., 0]))
        reach = np.where(crosses, np.minimum(reach, corner), reach)
    # A hair's preference for the first centres settles ties in favour of the middle.
    sizes: Array = 2 * reach.min(axis=-1) * (1 - 1e-3 * np.arange(len(centres)))
    return sizes


def _long_axis(room: BaseGeometry) -> float:
    """In degrees from -90 to 90, such that a text along it is not upside down."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(room))
    dx, dy = max(np.diff(corners[:3], axis=0).tolist(), key=lambda side: math.hypot(*side))
    return (round(math.degrees(math.atan2(dy, dx)), 1) + 91) % 180 - 91

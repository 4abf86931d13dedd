"""Joining texts that an import has cut into words or letters. Lengths are in letter heights."""

from __future__ import annotations

import dataclasses
import functools
import math
import statistics
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

import shapely

from spdp_cad.model import Curve, Label

_OFF_THE_LINE = 0.05
_WIDEST_PITCH = 1.15
"""Of the letters of a typewriter font. In a long word, an ordinary font is assumed."""
_ORDINARY_PITCH, _WIDEST_SPACE = 0.95, 2.5
_NARROWEST_SHARE = 0.6
"""Of a piece's usual width. A text that starts sooner is written over it."""
_LEAST_SPACE = 0.25
_WIDTHS = dict.fromkeys("ijlI.,:;'!|", 0.33) | dict.fromkeys("ftr-()/ ", 0.42)
_WIDTHS |= dict.fromkeys("mwMW", 1.15)


def joined(
    labels: Sequence[Label], pieces: Mapping[int, float], curves: Sequence[Curve]
) -> list[Label]:
    """Pieces follow each other both in the file and on one line, with no wall between words.

    `pieces` has the width factor of each label that may be one, by its index.
    """

    @functools.cache
    def lines() -> shapely.STRtree:
        drawn = (curve.points + curve.points[: curve.closed] for curve in curves)
        return shapely.STRtree([shapely.LineString(points) for points in drawn if points[1:]])

    def parted(one: Label, other: Label) -> bool:
        between = shapely.LineString([one.position, other.anchor or other.position])
        return len(lines().query(between, predicate="intersects")) > 0

    result: list[Label] = []
    run: list[Label] = []
    advances: list[float] = []
    for index, label in enumerate(labels):
        both = index in pieces and index - 1 in pieces
        if both and (advance := _advance(run[-1], label, pieces[index - 1])):
            advances.append(advance)
        else:
            result += _texts(run, advances, parted)
            run, advances = [], []
        run.append(label)
    return result + _texts(run, advances, parted)


def _advance(one: Label, other: Label, stretch: float) -> float | None:
    """How far `other` starts after `one`, if it can be its next piece."""
    if (one.layer, one.rotation) != (other.layer, other.rotation) or not (
        one.anchor and other.anchor
    ):
        return None
    cos, sin = math.cos(math.radians(one.rotation)), math.sin(math.radians(one.rotation))
    x, y = ((other.anchor[axis] - one.anchor[axis]) / one.height for axis in (0, 1))
    if max(abs(y * cos - x * sin), abs(other.height / one.height - 1)) > _OFF_THE_LINE:
        return None
    advance = (x * cos + y * sin) / (stretch or 1.0)
    count = len(one.text) + sum(map(_is_wide, one.text)) / 2
    widest = min(_WIDEST_PITCH * (count + 1), _ORDINARY_PITCH * count + _WIDEST_SPACE)
    return advance if _NARROWEST_SHARE * _width(one.text) <= advance <= widest else None


def _texts(
    run: list[Label], advances: list[float], parted: Callable[[Label, Label], bool]
) -> list[Label]:
    if len(run) < 2:
        return run
    texts = run[:1]
    for (before, piece), space in zip(pairwise(run), _spaces(run, advances), strict=True):
        # A row of numbers, or of equal words, labels a row of things.
        words = before.text, piece.text
        alike = all(map(_has_digit, words)) or (words[0] == words[1] and len(words[0]) > 1)
        if space and (alike or parted(before, piece)):
            texts.append(piece)
            continue
        whole = texts[-1]
        start = whole.anchor or whole.position
        own = piece.anchor or piece.position
        # The middle of a piece lies half its width after its start, and half a height above.
        x, y = ((start[axis] - own[axis]) / 2 + piece.position[axis] for axis in (0, 1))
        text = whole.text + " " * space + piece.text
        texts[-1] = dataclasses.replace(whole, text=text, position=(x, y))
    return texts


def _spaces(run: list[Label], advances: list[float]) -> list[bool]:
    """Whether a space follows each piece but the last."""
    words = [label.text for label in run[:-1]]
    if any(len(label.text) > 1 for label in run) or len(run) == 2:
        return [
            (len(one.text) > 1 and len(other.text) > 1 and not _is_wide(other.text[0]))
            or advance > _width(one.text) + _LEAST_SPACE
            for (one, other), advance in zip(pairwise(run), advances, strict=True)
        ]
    # Single letters show their font: take the kind and the scale that explain them best.
    fits = []
    for widths in ([1.0] * len(words), list(map(_width, words))):
        pairs = list(zip(advances, widths, strict=True))
        scale = min(statistics.median_low(step / width for step, width in pairs), _WIDEST_PITCH)
        fits.append([step - scale * width for step, width in pairs])
    best = min(fits, key=lambda gaps: sum(min(abs(gap), _LEAST_SPACE) for gap in gaps))
    return [gap > _LEAST_SPACE for gap in best]


def _width(text: str) -> float:
    """In an ordinary proportional font."""
    return sum(
        _WIDTHS.get(letter, 1.4 if _is_wide(letter) else 0.95 if letter.isupper() else 0.76)
        for letter in text
    )


def _is_wide(letter: str) -> bool:
    return unicodedata.east_asian_width(letter) in "WF"


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))

"""The original drawing's texts in grey: gates, machines and grid lines, to find one's way by."""

from __future__ import annotations

import dataclasses
import re

import shapely

from spdp_cad.export import palette
from spdp_cad.export.graphics import TextMark
from spdp_cad.export.graphics.lettering import outline
from spdp_cad.export.scene.backdrop import ORIGINAL, Detail
from spdp_cad.export.scene.frame import PageFrame
from spdp_cad.export.scene.overlay import Overlay
from spdp_cad.model import Label, Plan
from spdp_cad.text import printable

LEGIBLE = 6.0
"""The smallest font size that can be read, in pixels."""
_CAPITAL = 0.72
"""The height of a capital, which is what CAD gives, in font sizes."""
_READING_SIZE = 14.0
"""Pixels. A text is never louder than a department's name."""
_LONGEST_LINE = 60
"""A longer one is a paragraph, and where CAD breaks it is not known."""
_MOST_TEXTS = 2000


def notes(plan: Plan, frame: PageFrame, detail: Detail, *names: Overlay) -> Overlay:
    """The largest texts, without those that repeat a department's name or lie under one."""
    page = shapely.box(*detail.extent(frame))
    named = [mark for layer in names for mark in layer.marks if isinstance(mark, TextMark)]
    taken = shapely.STRtree([outline(name) for name in named])
    cells = shapely.STRtree([department.polygon for department in plan.departments])

    def repeats_a_name(label: Label) -> bool:
        around = cells.query(shapely.Point(label.position), "intersects")
        return any(_repeats(label.text, plan.departments[index].name) for index in around)

    def under_a_name(text: TextMark) -> bool:
        # A small text is read zoomed in, where names have stopped growing and cover less floor.
        largest = _READING_SIZE * min(1.0, text.size / LEGIBLE)
        own = outline(text)
        near = (_shrunk(named[index], largest) for index in taken.query(own))
        return any(own.intersects(outline(name)) for name in near)

    layer = Overlay(ORIGINAL)
    labels = plan.drawing.labels if plan.drawing else ()
    lowest = _CAPITAL * detail.smallest_text / frame.scale
    for label in sorted(
        (one for one in labels if one.height >= lowest), key=lambda label: -label.height
    ):
        text = _text(label, frame)
        if not text.lines or max(map(len, text.lines)) > _LONGEST_LINE:
            continue
        if page.contains(outline(text)) and not (repeats_a_name(label) or under_a_name(text)):
            layer.marks.append(text)
        if len(layer.marks) == _MOST_TEXTS:
            break
    return layer


def _repeats(text: str, name: str) -> bool:
    """Whether the text holds the name, but for the number that tells twins apart, or part of it."""
    words, name_words = set(text.split()), set(re.sub(r" \(\d+\)$", "", name).split())
    return words <= name_words or name_words <= words


def _text(label: Label, frame: PageFrame) -> TextMark:
    lines = tuple(printable(line) for line in label.text.strip().splitlines())
    position, size = frame.point(label.position), label.height * frame.scale / _CAPITAL
    text = TextMark(lines, position, size, palette.DRAWING_TEXT, "middle", angle=-label.rotation)
    return _shrunk(text, _READING_SIZE)


def _shrunk(text: TextMark, largest: float) -> TextMark:
    return dataclasses.replace(text, size=min(text.size, largest))

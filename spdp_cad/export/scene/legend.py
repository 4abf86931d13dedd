"""What stands around a plan on its page: a heading, a legend and a scale bar."""

from __future__ import annotations

import math
from collections.abc import Iterable

from spdp_cad.export import palette
from spdp_cad.export.graphics import LineMark, Mark, Style, TextMark
from spdp_cad.export.graphics.lettering import text_width, wrapped
from spdp_cad.export.graphics.marks import LINE_HEIGHT
from spdp_cad.export.scene.frame import PageFrame
from spdp_cad.export.scene.overlay import SWATCH_HEIGHT, SWATCH_WIDTH, Key
from spdp_cad.export.wording import figure, spoken_unit
from spdp_cad.text import printable

_SMALL = 12.0
_ROW = 24.0
_LONGEST_BAR = 170.0
_BAR_ROOM = 250.0


class Column:
    """Marks stacked from the top down."""

    def __init__(self, width: float) -> None:
        self.width = width
        self.height = 0.0
        self.marks: list[Mark] = []

    def add(self, marks: Iterable[Mark], height: float, left: float = 0.0) -> None:
        self.marks += [mark.moved(left, self.height) for mark in marks]
        self.height += height

    def skip(self, height: float) -> None:
        self.height += height

    def heading(self, text: str, size: float = 22.0) -> None:
        self._write(wrapped(printable(text), self.width / size, 2, bold=True), size, bold=True)

    def paragraph(self, text: str, most_lines: int = 4) -> None:
        self._write(wrapped(printable(text), self.width / 13, most_lines), 13, bold=False)

    def legend(self, keys: Iterable[Key], frame: PageFrame, units: str | None) -> None:
        """The keys in rows, and the scale bar to their right."""
        self.add([LineMark([[(0, 0), (self.width, 0)]], Style(palette.RULE))], 12)
        self.add(_scale_bar(frame, units, self.width), 0)
        left = 0.0
        for key in dict.fromkeys(keys):
            width = SWATCH_WIDTH + 6 + _SMALL * text_width(key.caption)
            if left and left + width > self.width - _BAR_ROOM:
                left = 0.0
                self.skip(_ROW)
            position = (SWATCH_WIDTH + 6, SWATCH_HEIGHT / 2)
            self.add(
                [*key.swatch(), TextMark((key.caption,), position, _SMALL, palette.INK)], 0, left
            )
            left += width + 18
        self.skip(SWATCH_HEIGHT)

    def _write(self, lines: tuple[str, ...], size: float, *, bold: bool) -> None:
        color = palette.INK if bold else palette.MUTED
        for line in lines:
            text = TextMark((line,), (0, size * LINE_HEIGHT / 2), size, color, bold=bold)
            self.add([text], size * 1.4)


def round_number(at_most: float) -> float:
    """The largest of 1, 2, 5, 10, 20 and so on, and of their tenths, that is within the limit."""
    power = 10.0 ** math.floor(math.log10(at_most))
    return max((step * power for step in (2, 5) if step * power <= at_most), default=power)


def _scale_bar(frame: PageFrame, units: str | None, right: float) -> list[Mark]:
    unit, factor = spoken_unit(units)
    length = round_number(_LONGEST_BAR / frame.scale * factor)
    left, middle = right - length / factor * frame.scale, SWATCH_HEIGHT / 2
    top, bottom, half = middle - 3, middle + 3, (left + right) / 2

    def bar(end: float, style: Style) -> LineMark:
        return LineMark(
            [[(left, top), (end, top), (end, bottom), (left, bottom)]], style, closed=True
        )

    return [
        bar(half, Style(fill=palette.INK)),
        bar(right, Style(palette.INK)),
        TextMark((f"{figure(length)} {unit}",), (left - 8, middle), _SMALL, palette.INK, "end"),
    ]

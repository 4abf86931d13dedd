"""What a page is made of. Coordinates are CSS pixels from its top left corner."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from spdp_cad.model import Point

LINE_HEIGHT = 1.15
_BASELINE = 0.35
_SPECK = 0.01


@dataclass(frozen=True)
class Style:
    stroke: str | None = None
    width: float = 1.0
    fill: str | None = None
    fill_opacity: float = 1.0
    dashes: tuple[float, ...] = ()
    cap: Literal["round", "square", "butt"] = "round"


@dataclass(frozen=True)
class LineMark:
    """Lines, or rings that are filled by the non-zero rule: holes run the other way round."""

    lines: Sequence[Sequence[Point]]
    style: Style
    closed: bool = False

    def moved(self, right: float, down: float) -> LineMark:
        lines = [[(x + right, y + down) for x, y in line] for line in self.lines]
        return dataclasses.replace(self, lines=lines)


@dataclass(frozen=True)
class TextMark:
    """Printable lines of text. `position` is halfway down them."""

    lines: tuple[str, ...]
    position: Point
    size: float
    color: str
    anchor: Literal["start", "middle", "end"] = "start"
    bold: bool = False
    angle: float = 0.0
    """Degrees clockwise."""

    def baselines(self) -> list[float]:
        """How far below `position` each line stands, in font sizes."""
        first = _BASELINE - LINE_HEIGHT * (len(self.lines) - 1) / 2
        return [first + LINE_HEIGHT * row for row in range(len(self.lines))]

    def moved(self, right: float, down: float) -> TextMark:
        x, y = self.position
        return dataclasses.replace(self, position=(x + right, y + down))


Mark = LineMark | TextMark


@dataclass(frozen=True)
class Page:
    width: float
    height: float
    marks: Sequence[Mark]
    title: str


def dots(points: Iterable[Point], style: Style, *, diamond: bool = False) -> LineMark:
    """Markers made of line caps alone, so that they keep their size when the report zooms."""
    drop = _SPECK if diamond else 0.0
    return LineMark([((x, y), (x + _SPECK, y + drop)) for x, y in points], style)

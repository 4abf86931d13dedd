"""One kind of thing on the plan, with its entries in the legend."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from spdp_cad.export.graphics import LineMark, Mark, Style, dots
from spdp_cad.model import Point

Symbol = Literal["area", "line", "dot", "diamond"]

SWATCH_WIDTH, SWATCH_HEIGHT = 26.0, 18.0


@dataclass(frozen=True)
class Key:
    """How something is drawn, in one style over another, and what the legend calls it."""

    caption: str
    symbol: Symbol
    styles: tuple[Style, ...]

    def shapes(self, lines: Sequence[Sequence[Point]]) -> list[LineMark]:
        """Rings for an area, polylines for a line, and lists of positions for a marker."""
        if self.symbol in ("area", "line"):
            return [LineMark(lines, style, closed=self.symbol == "area") for style in self.styles]
        points = [point for line in lines for point in line]
        return [dots(points, style, diamond=self.symbol == "diamond") for style in self.styles]

    def swatch(self) -> list[LineMark]:
        """A sample that fills a box of SWATCH_WIDTH by SWATCH_HEIGHT."""
        left, right, middle = 2.0, SWATCH_WIDTH - 2, SWATCH_HEIGHT / 2
        if self.symbol == "area":
            top, bottom = middle - 6, middle + 6
            return self.shapes([[(left, top), (right, top), (right, bottom), (left, bottom)]])
        if self.symbol == "line":
            flat = (s if s.dashes else dataclasses.replace(s, cap="butt") for s in self.styles)
            return [LineMark([[(left, middle), (right, middle)]], style) for style in flat]
        return self.shapes([[(SWATCH_WIDTH / 2, middle)]])


@dataclass
class Overlay:
    """`name` is what the report's switch is called. Layers of one name switch together."""

    name: str
    marks: list[Mark] = field(default_factory=list)
    keys: list[Key] = field(default_factory=list)

    def draw(self, key: Key, lines: Sequence[Sequence[Point]]) -> None:
        """Add something to the plan, and to the legend unless it has no caption."""
        if any(lines):
            self.marks += key.shapes(lines)
            self.keys += [key] if key.caption else []

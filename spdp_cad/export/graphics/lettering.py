"""How wide a text is, without its font: an SVG's fonts are those of whoever opens it."""

from __future__ import annotations

import functools
import textwrap
import unicodedata

import shapely
from shapely import affinity

from spdp_cad.export.graphics.marks import LINE_HEIGHT, TextMark

FONTS = ("Arial", "Helvetica", "Liberation Sans")
"""These share their widths, and nearly every computer has one."""

_BOLD = 1.1
# In font sizes, rounded up from those fonts.
_WIDTHS = {
    character: width
    for width, characters in (
        (0.24, "ijl'"),
        (0.29, " !,./:;I[\\]ft|"),
        (0.36, '"()-`r{}'),
        (0.51, "*^Jcksvxyz"),
        (0.57, "#$0123456789?L_abdeghnopqu"),
        (0.62, "+<=>FTZ~ß"),
        (0.68, "&ABEKPSVXY"),
        (0.73, "CDHNRUw"),
        (0.79, "GOQ"),
        (0.9, "%Mmжмфшщыю"),
        (1.03, "@WЖШЩЫЮÆŒæœ…—\ufffd"),
    )
    for character in characters
}


def text_width(text: str, *, bold: bool = False) -> float:
    """In font sizes."""
    return sum(map(_character_width, text)) * (_BOLD if bold else 1.0)


@functools.lru_cache(maxsize=4096)
def _character_width(character: str) -> float:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0.0
    if unicodedata.east_asian_width(character) in "WF":
        return 1.3 if unicodedata.category(character) == "So" else 1.03
    base = unicodedata.normalize("NFD", character)[0]
    return _WIDTHS.get(base, 0.63 if base.islower() else 0.8)


def wrapped(text: str, width: float, most: int, *, bold: bool = False) -> tuple[str, ...]:
    """`text` in at most that many lines of `width` font sizes, cut short if need be."""
    columns = max(2, int(len(text) * width / max(text_width(text, bold=bold), 1.0)) + 1)
    while True:
        lines = textwrap.wrap(text, columns, max_lines=most, placeholder="…")
        if columns == 2 or all(text_width(line, bold=bold) <= width for line in lines):
            return tuple(lines)
        columns = max(2, int(columns * 0.97))


def outline(text: TextMark) -> shapely.Polygon:
    """Of a text that is anchored in its middle."""
    x, y = text.position
    across = text.size * max(map(text_width, text.lines)) / 2
    down = text.size * LINE_HEIGHT * len(text.lines) / 2
    box = shapely.box(x - across, y - down, x + across, y + down)
    return affinity.rotate(box, text.angle, (x, y)) if text.angle else box

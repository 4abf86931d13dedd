"""TEXT, attributes, MTEXT and multileaders. No font is at hand, so widths are estimates."""

from __future__ import annotations

import math
import unicodedata

from spdp_cad.dxf import numbers
from spdp_cad.dxf.encoding import Encoding
from spdp_cad.dxf.formatting import plain_mtext, plain_text
from spdp_cad.dxf.numbers import Fields, real, vector
from spdp_cad.dxf.shapes import Text
from spdp_cad.dxf.tags import Record, whole
from spdp_cad.dxf.transform import Transform, Vector, cross, heading, unit

_LETTER_WIDTH = 0.75
_LINE_PITCH = 5 / 3
_EMBEDDED_MTEXT = 101
_ALIGNED, _MIDDLE, _FITTED = 3, 4, 5
_BACKWARDS, _UPSIDE_DOWN = 2, 4


def single_line(record: Record, fields: Fields, encoding: Encoding) -> Text:
    """A TEXT, ATTRIB or ATTDEF."""
    attribute = record.kind != "TEXT"
    if attribute and _EMBEDDED_MTEXT in fields:
        embedded = Record.of("MTEXT", record.tags()[record.codes.index(_EMBEDDED_MTEXT) :])
        text = multi_line(embedded, embedded.fields(), encoding)
    else:
        words = plain_text(encoding.characters(fields.get(1, b"").rstrip(b"\r")))
        text = _placed_line(words, fields, whole(fields.get(74 if attribute else 73, 0)))
    if attribute:
        text.tag = encoding.decode(record.word(2))
        text.invisible = bool(whole(fields.get(70, 0)) & 1)
    return text


def _placed_line(words: str, fields: Fields, vertical: int) -> Text:
    height, horizontal = abs(real(fields.get(40, 0.0))), whole(fields.get(72, 0))
    anchor, second = vector(fields, 10), vector(fields, 11, 0.0)
    across, down = {1: 0.0, 2: -0.5}.get(horizontal, 0.5), {2: 0.0, 3: -0.5}.get(vertical, 0.5)
    if 11 in fields and horizontal in (_ALIGNED, _FITTED):
        anchor, across = ((anchor[0] + second[0]) / 2, (anchor[1] + second[1]) / 2, anchor[2]), 0.0
    elif 11 in fields and (horizontal or vertical):
        anchor = second
    if horizontal == _MIDDLE:
        across = down = 0.0
    mirrored = whole(fields.get(71, 0))
    width = text_width(words) * height * real(fields.get(41, 1.0))
    right = across * (-width if mirrored & _BACKWARDS else width)
    up = down * (-height if mirrored & _UPSIDE_DOWN else height)
    cos, sin = heading(real(fields.get(50, 0.0)))
    own = Transform((cos, sin, 0.0), (-sin, cos, 0.0), origin=anchor)
    return _text(words, numbers.frame(fields).after(own), right, up, height)


def multi_line(record: Record, fields: Fields, encoding: Encoding) -> Text:
    chunks = [*record.every(3), fields.get(1, b"")]
    words = plain_mtext(encoding.characters(b"".join(chunk.rstrip(b"\r") for chunk in chunks)))
    along = vector(fields, 11, 0.0)
    if not any(along):
        along = numbers.frame(fields).direction((*heading(real(fields.get(50, 0.0))), 0.0))
    axes = _axes(vector(fields, 10), along, numbers.extrusion(fields))
    row, column = divmod(min(max(whole(fields.get(71, 1)), 1), 9) - 1, 3)
    height, box = abs(real(fields.get(40, 0.0))), float(fields.get(41, 0.0))
    return _paragraph(words, axes, height, box, column, row)


def leader_text(record: Record, fields: Fields, encoding: Encoding) -> Text | None:
    """A multileader's text, anchored where its arrow points."""
    words = [value.strip() for value in record.every(304)]
    if not words or words[0] == b"LEADER_LINE{" or 12 not in fields:
        return None
    along = vector(fields, 13, 0.0)
    axes = _axes(vector(fields, 12), along if any(along) else (1.0, 0.0, 0.0), (0.0, 0.0, 1.0))
    height = abs(real(fields.get(41, 0.0)))
    text = _paragraph(plain_mtext(encoding.characters(words[0])), axes, height, 0.0, 0, 0)
    if b"LEADER_LINE{" in words:
        line = record.codes.index(304, record.codes.index(304) + 1)
        arrow = Record.of("LINE", record.tags()[line : line + 4]).fields()
        text.anchor = vector(arrow, 10) if 10 in arrow else text.anchor
    return text


def _axes(origin: Vector, along: Vector, normal: Vector) -> Transform:
    return Transform(unit(along), cross(unit(normal), unit(along)), origin=origin)


def _paragraph(
    words: str, axes: Transform, height: float, box: float, column: int, row: int
) -> Text:
    widths = [text_width(line) * height for line in words.split("\n")]
    width, lines = max(widths), len(widths)
    if 4 * height < box < width and " " in words:
        width, lines = box, sum(math.ceil(each / box) for each in widths)
    tall = height * (1 + (lines - 1) * _LINE_PITCH)
    return _text(words, axes, (1 - column) * width / 2, (row - 1) * tall / 2, height)


def _text(words: str, axes: Transform, right: float, up: float, height: float) -> Text:
    middle = axes.position((right, up, 0.0))
    return Text(words, middle, axes.origin, axes.x, axes.direction((0.0, height, 0.0)))


def text_width(line: str) -> float:
    """In letter heights."""
    wide = 0 if line.isascii() else sum(unicodedata.east_asian_width(c) in "WF" for c in line)
    return _LETTER_WIDTH * (len(line) + 0.6 * wide)

"""What a text says: a name, a code, a figure, or a field of a title block."""

from __future__ import annotations

import functools
import re
from enum import IntEnum


class Wording(IntEnum):
    """How much a text is like a name."""

    FIGURE = 0
    """An area, a level, a dimension, coordinates, or the way that a stair goes."""
    CODE = 1
    """A room number, or a machine's tag."""
    WORDS = 2


_NUMBER = r"[-+±]?\d+(?:[.,' ]\d+)*"
_AREA_UNIT = (
    r"(?:[cm]?[mм]\s?(?:²|\^?2)|㎡|qm|sqm|sq\.?\s?(?:m|ft)\.?|sf|ft(?:²|\^?2)"
    r"|кв\.?\s?м\.?|平方?米)"
)
_AREA = re.compile(
    rf"[(\[]?(?:\b\w+\s*[:=]\s*)?(?<![\w.,])\d+(?:[.,']\d+| \d{{3}})*\s*{_AREA_UNIT}(?!\w)[)\]]?",
    re.I,
)
_FIGURE = re.compile(
    rf"(?:\w{{1,8}}\s*[:=]\s*)?(?:[-+±]\s?\d+|{_NUMBER}[.,]\d+"
    rf"|{_NUMBER}\s*(?:[cm]?m|ft|k?w|kg|t|v|['\"°%]))\s*[cm]?m?"
    rf"|{_NUMBER}\s*[cm]?m?\s*[x×]\s*{_NUMBER}\s*[cm]?m?|\d+'[-\s]*[\d/ ]+\""
    rf"|(?:area|fläche|surface)\W*{_NUMBER}|(?:ffl|ssl|okff|okf|okrf|el|lvl|niv)\W*{_NUMBER}\s*m?|up|dn|down|上|下",
    re.I,
)
_TAG = re.compile(r"[A-Z]{1,5}[-_ ./#]?\d[\w./-]*|[A-Z]{1,5}-[A-Z]{1,5}-?\d+|\W*\d[\w./-]{0,5}\W*")
_HEADING = re.compile(
    r"\W*(?:l[eé]gend[ae]?|leyenda|zeichenerklärung|(?:general )?not[ae]s|hinweise|anmerkungen"
    r"|примечания|图例|凡例|说明)\W*",
    re.I,
)
_TITLE = re.compile(
    r"\b(?:scale|ma(?:ß|ss)stab|[ée]chelle|escala|scala|масштаб)\b\W*(?:\d|$)|\b1\s?:\s?\d+0\b"
    r"|^\W*(?:drawn|checked|approved|date|datum|gezeichnet|geprüft|dessiné|rev|revision|sheet|"
    r"project|projekt|title|dwg|drawing|legend)"
    r"(?:\s+(?:by|no|number|block))?\s*(?:[:.\d]|[A-Z]?$)|^drawn by|比例|图号|縮尺",
    re.I | re.M,
)


@functools.lru_cache(maxsize=8192)
def wording(text: str) -> Wording:
    """Of its most name-like line."""
    return max(map(_line_wording, text.splitlines()), default=Wording.FIGURE)


def _line_wording(line: str) -> Wording:
    line = _AREA.sub("", line).strip()
    if not any(map(str.isalnum, line)) or _FIGURE.fullmatch(line):
        return Wording.FIGURE
    letters = sum(1 if c.isascii() else 2 for c in line if c.isalpha())
    return Wording.CODE if letters < 2 or _TAG.fullmatch(line) else Wording.WORDS


def name_in(text: str) -> str:
    """The text on one line, without the figures that accompany the name."""
    lines = [line for line in text.splitlines() if _line_wording(line) > Wording.FIGURE]
    kept = [_AREA.sub("", line).rstrip(" ,;:–-") if _AREA.search(line) else line for line in lines]
    return " ".join(" ".join(kept or [text]).split())


@functools.lru_cache(maxsize=8192)
def is_title_text(text: str) -> bool:
    """Whether it reads like a field of a title block, or the heading of a legend."""
    return _TITLE.search(text) is not None or is_heading(text)


def is_heading(text: str) -> bool:
    """Whether it heads a legend or a box of notes."""
    return _HEADING.fullmatch(text.partition("\n")[0]) is not None


def has_area(text: str) -> bool:
    return _AREA.search(text) is not None

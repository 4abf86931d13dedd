"""Wording shared by messages."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable

_BIDI_OVERRIDES = frozenset("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufffe\uffff")


def printable(text: str) -> str:
    """`text` on one line, without what could steer a terminal or break an XML file."""
    return text if text.isprintable() else "".join(map(_harmless, text))


def _harmless(character: str) -> str:
    if character in "\t\n\r\u2028\u2029":
        return " "
    if character in _BIDI_OVERRIDES or unicodedata.category(character) in ("Cc", "Cs"):
        return "\ufffd"
    return character


def places(points: Iterable[tuple[float, float]], most: int = 5) -> str:
    distinct = list(dict.fromkeys(points))
    more = len(distinct) - most
    return ", ".join(map(place, distinct[:most])) + f" and {more} more" * (more > 0)


def listing(names: Iterable[str], most: int = 8) -> str:
    """Quoted names for a message: 'a', 'b' and 3 more."""
    quoted = [f"'{name}'" for name in names]
    if len(quoted) > most:
        return f"{', '.join(quoted[:most])} and {len(quoted) - most} more"
    return ", ".join(quoted)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence, with a leading space, that offers the known names nearest to `name`."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    folded = name.casefold()
    near = difflib.get_close_matches(folded, by_folded, n=3, cutoff=0.6)
    near = near or [candidate for candidate in by_folded if _is_part(folded, candidate)][:3]
    if not near:
        return ""
    return " Did you mean " + " or ".join(f"'{by_folded[match]}'" for match in near) + "?"


def _is_part(part: str, name: str) -> bool:
    """A letter or two from within a word are there by chance, unless each is a word, as in CJK."""
    if len(part) > 2 or not (part.isascii() and part.isalpha()):
        return bool(part) and part in name
    return re.search(rf"(?<![a-z]){part}", name) is not None


def number(value: float) -> str:
    """A length or coordinate for people: no exponent, no trailing zeros."""
    decimals = 3 if abs(value) >= 1 else 6
    text = f"{value:.{decimals}f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def place(point: tuple[float, float]) -> str:
    """Coordinates as they are typed into CAD. The larger tells how many decimals matter."""
    size = max(map(abs, point))
    decimals = 3 if size >= 1 else 4 if size >= 0.01 else 6
    x, y = (number(round(each, decimals)) for each in point[:2])
    return f"({x}, {y})"

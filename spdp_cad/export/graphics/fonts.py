"""Finding the installed fonts that a text needs, whatever its script."""

from __future__ import annotations

import contextlib
import functools
import re
import unicodedata

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from spdp_cad.export.graphics.lettering import FONTS

_BUNDLED = "DejaVu Sans"


def families_for(text: str) -> list[str]:
    """Font families that between them have the text's characters, as far as any does."""
    # The leading letter puts the Latin font first, whatever the text begins with.
    return list(dict.fromkeys(filter(None, map(_family_with, "a" + text))))


def without_font(text: str) -> str:
    """The characters that would be drawn as boxes, each once."""
    inked = (each for each in dict.fromkeys(text) if unicodedata.category(each)[0] in "LNPS")
    return "".join(each for each in inked if _family_with(each) is None)


def font_advice(characters: str) -> str:
    names = " ".join(unicodedata.name(each, "") for each in characters)
    if re.search("CJK|HANGUL|HIRAGANA|KATAKANA|BOPOMOFO|FULLWIDTH|IDEOGRAPHIC", names):
        return "Noto Sans CJK (on Debian and Ubuntu, the package fonts-noto-cjk)"
    return "the Noto font for that script (on Debian and Ubuntu, the package fonts-noto-core)"


@functools.cache
def _family_with(character: str) -> str | None:
    for search in (_families, _families_installed_since):
        for family, file in search():
            if ord(character) in _characters(file):
                return family
    return None


@functools.cache
def _families() -> list[tuple[str, str]]:
    return _best_first(font_manager.fontManager.ttflist)


@functools.cache
def _families_installed_since() -> list[tuple[str, str]]:
    """matplotlib lists the fonts once and for all, so it misses one installed for this drawing."""
    manager = font_manager.fontManager
    known = {font.fname for font in manager.ttflist}
    count = len(manager.ttflist)
    for file in sorted(set(font_manager.findSystemFonts()) - known):
        with contextlib.suppress(OSError, RuntimeError, ValueError, NotImplementedError):
            manager.addfont(file)
    return _best_first(manager.ttflist[count:])


def _best_first(fonts: list[font_manager.FontEntry]) -> list[tuple[str, str]]:
    """Each family's name and its regular file: ours, then those without serifs, then the rest."""
    ours = (*FONTS, _BUNDLED)

    def rank(font: font_manager.FontEntry) -> tuple[object, ...]:
        preference = ours.index(font.name) if font.name in ours else len(ours)
        weight = font_manager.weight_dict.get(str(font.weight)) or int(font.weight)
        irregular = (font.stretch != "normal", abs(weight - 400))
        return preference, "Sans" not in font.name, font.name, irregular, font.fname

    files: dict[str, str] = {}
    for font in sorted(fonts, key=rank):
        # Last Resort claims every character, and draws a box for each.
        if font.style == "normal" and "LastResort" not in font.name.replace(" ", ""):
            files.setdefault(font.name, font.fname)
    return list(files.items())


@functools.cache
def _characters(file: str) -> frozenset[int]:
    try:
        font = FT2Font(file)
    except (OSError, RuntimeError):
        return frozenset()
    return frozenset(font.get_charmap() if font.scalable else ())

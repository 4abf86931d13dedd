"""The formatting codes of TEXT and MTEXT."""

from __future__ import annotations

import re
import unicodedata

from spdp_cad.dxf.encoding import unescape
from spdp_cad.text import printable

_SYMBOLS = {"c": "Ø", "d": "°", "p": "±", "%": "%"}
_PERCENT_CODE = re.compile(r"%%([cdpuok%]|\d{3})", re.IGNORECASE)
_CARET_CODE = re.compile(r"\^([ IJM])")
_CARETS = {" ": "^", "I": " ", "J": "\n", "M": ""}
_LETTER_WIDTH = 0.75


def plain_text(text: str) -> str:
    """What CAD shows of a TEXT or an attribute."""
    return _tidy(unescape(_symbols(text)))


def plain_mtext(text: str) -> str:
    """What CAD shows of an MTEXT, its lines parted by newlines."""
    from ezdxf.tools.text import MTextParser, TokenType

    if not any(sign in text for sign in "\\{}^%"):
        return _tidy(text)
    # An escaped character is never a formatting code, so it is unescaped last.
    shown = ""
    for token in MTextParser(_symbols(text).replace("^", "^ ").replace("\n", "\\P")):
        if token.type == TokenType.WORD:
            shown += token.data
        elif token.type == TokenType.STACK:
            parts = [part.strip() for part in token.data[:2] if part.strip()]
            shown += " " * (len(parts) == 2 and shown[-1:].isdigit()) + "/".join(parts)
        else:
            shown += "\n" if token.type in (TokenType.NEW_PARAGRAPH, TokenType.NEW_COLUMN) else " "
    return _tidy(unescape(shown))


def literal_text(text: str) -> str:
    """The TEXT value that shows `text` as it is."""
    text = printable(text).replace("^", "^ ")
    text = re.sub(r"%{2,}", lambda run: "%%%" * len(run[0]), text)
    return re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text)


def text_width(line: str) -> float:
    """An estimate, in letter heights."""
    wide = 0 if line.isascii() else sum(unicodedata.east_asian_width(c) in "WF" for c in line)
    return _LETTER_WIDTH * (len(line) + 0.6 * wide)


def _symbols(text: str) -> str:
    if "^" in text:
        text = _CARET_CODE.sub(lambda match: _CARETS[match[1]], text)
    return _PERCENT_CODE.sub(_symbol, text) if "%%" in text else text


def _symbol(match: re.Match[str]) -> str:
    return chr(int(match[1])) if match[1].isdigit() else _SYMBOLS.get(match[1].lower(), "")


def _tidy(text: str) -> str:
    if text.isprintable():
        return text.strip()
    text = text.replace("\x00", "")
    return "\n".join(filter(None, (printable(line.strip()) for line in text.split("\n"))))

"""The formatting codes of TEXT and MTEXT."""

from __future__ import annotations

import re

from spdp_cad.dxf.encoding import unescape
from spdp_cad.text import printable

_SYMBOLS = {"c": "Ø", "d": "°", "p": "±", "%": "%"}
_PERCENT_CODE = re.compile(r"%%([cdpuok%]|\d{3})", re.IGNORECASE)
_CARET_CODE = re.compile(r"\^([ IJM])")
_CARETS = {" ": "^", "I": " ", "J": "\n", "M": ""}
_MTEXT_CODE = re.compile(
    r"""(?P<escapes>(?:\\U\+[0-9A-Fa-f]{4}|\\M\+[1-5][0-9A-Fa-f]{4})+)
    | \\(?P<literal>[\\{}])
    | \\S(?P<stacked>(?:\\.|[^;\\])*);
    | \\(?P<blank>[PNX~])
    | \\[ACcHQTW][-+.\d]*(?:[eE][-+]?\d+)?[xX]?;? | \\[fFp][^;]*; | \\[LlOoKk] | [{}]""",
    re.VERBOSE,
)


def plain_text(text: str) -> str:
    """What CAD shows of a TEXT or an attribute."""
    return _tidy(unescape(_symbols(text)))


def plain_mtext(text: str) -> str:
    """What CAD shows of an MTEXT, its lines parted by newlines."""
    return _tidy(_MTEXT_CODE.sub(_shown, _symbols(text)))


def literal_text(text: str) -> str:
    """The TEXT value that shows `text` as it is."""
    text = printable(text).replace("^", "^ ")
    text = re.sub(r"%{2,}", lambda run: "%%%" * len(run[0]), text)
    return re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text)


def _symbols(text: str) -> str:
    if "^" in text:
        text = _CARET_CODE.sub(lambda match: _CARETS[match[1]], text)
    return _PERCENT_CODE.sub(_symbol, text) if "%%" in text else text


def _symbol(match: re.Match[str]) -> str:
    return chr(int(match[1])) if match[1].isdigit() else _SYMBOLS.get(match[1].lower(), "")


def _shown(match: re.Match[str]) -> str:
    if match["escapes"]:
        return unescape(match["escapes"])
    if match["stacked"]:
        return "/".join(filter(None, re.split(r"[/#^]", unescape(match["stacked"]), maxsplit=1)))
    if match["blank"]:
        return " " if match["blank"] == "~" else "\n"
    return match["literal"] or ""


def _tidy(text: str) -> str:
    if text.isprintable():
        return text.strip()
    return "\n".join(filter(None, (printable(line.strip()) for line in text.split("\n"))))

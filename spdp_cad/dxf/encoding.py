"""A file's code page, and the escapes for characters outside it."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass

_UNICODE_SINCE = "AC1021"
_ESCAPE = re.compile(r"\\U\+([0-9A-Fa-f]{4})|\\M\+([1-5])([0-9A-Fa-f]{4})")
_ESCAPE_CODE_PAGES = {"1": "cp932", "2": "cp950", "3": "cp949", "4": "johab", "5": "gbk"}
_NAMED_CODE_PAGES = {
    "BIG5": "cp950",
    "GB2312": "gbk",
    "JOHAB": "johab",
    "KSC5601": "cp949",
    "MAC-ROMAN": "mac-roman",
    "MACINTOSH": "mac-roman",
    "UTF-8": "utf-8",
    "UTF8": "utf-8",
}
_DOUBLE_BYTE = frozenset(_ESCAPE_CODE_PAGES.values())
_CHUNK_BYTES = 1 << 20


@dataclass(frozen=True)
class Encoding:
    reading: tuple[str, ...] = ("utf-8", "cp1252")
    """The codecs to try, in order."""
    writing: str = "utf-8"

    @classmethod
    def detect(cls, content: bytes, version: str, code_page: str) -> Encoding:
        declared = _codec(code_page)
        if version >= _UNICODE_SINCE:
            return cls(("utf-8", declared or "cp1252"), "utf-8")
        if _holds_utf8(content, declared):
            # Programs disagree on such a file, and escapes are right for all of them.
            return cls(("utf-8",), "ascii")
        return cls((declared or "cp1252",), declared or "ascii")

    def characters(self, value: bytes) -> str:
        """The text with its escapes still in it."""
        for codec in self.reading[:-1]:
            try:
                return value.decode(codec)
            except UnicodeDecodeError:
                continue
        return value.decode(self.reading[-1], "replace")

    def decode(self, value: bytes) -> str:
        return unescape(self.characters(value))

    def encode(self, text: str) -> bytes:
        return b"".join(map(self._encode_character, text))

    def _encode_character(self, character: str) -> bytes:
        encoded = character.encode(self.writing, "ignore")
        # Some code pages substitute a look-alike, such as a backslash for the yen sign.
        if encoded.decode(self.writing, "ignore") == character:
            return encoded
        units = character.encode("utf-16-be", "replace").hex(" ", 2).upper().split()
        return "".join(f"\\U+{unit}" for unit in units).encode()


def unescape(text: str) -> str:
    if "\\" not in text:
        return text
    # A character beyond U+FFFF is escaped as a surrogate pair, which this round trip joins.
    halves = _ESCAPE.sub(_escaped_character, text)
    return halves.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def _escaped_character(match: re.Match[str]) -> str:
    if match[1]:
        return chr(int(match[1], 16))
    return bytes.fromhex(match[3]).lstrip(b"\x00").decode(_ESCAPE_CODE_PAGES[match[2]], "replace")


def _codec(code_page: str) -> str | None:
    name = code_page.upper()
    if match := re.fullmatch(r"(?:ANSI|DOS|CP)_?(\d{3,4})", name):
        name = f"cp{match[1]}"
    elif name in _NAMED_CODE_PAGES:
        name = _NAMED_CODE_PAGES[name]
    elif not re.fullmatch(r"ISO8859[-_]\d+", name):
        return None
    try:
        codec = codecs.lookup(name).name
    except LookupError:
        return None
    return codec if "Az09".encode(codec) == b"Az09" else None


def _holds_utf8(content: bytes, declared: str | None) -> bool:
    if content.isascii():
        return False
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), _CHUNK_BYTES):
            decoder.decode(content[start : start + _CHUNK_BYTES])
    except UnicodeDecodeError:
        return False
    # A few Asian characters can pass as two-byte UTF-8; in UTF-8 they have three bytes.
    return declared not in _DOUBLE_BYTE or re.search(rb"[\xe0-\xf4]", content) is not None

"""A file's code page, and the escapes for characters outside it."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from spdp_cad.text import printable

_UNICODE_SINCE = "AC1021"
_ESCAPE = re.compile(r"\\U\+([0-9A-Fa-f]{4})|\\M\+([1-5])([0-9A-Fa-f]{4})")
_ESCAPE_CODE_PAGES = {"1": "cp932", "2": "cp950", "3": "cp949", "4": "johab", "5": "gbk"}
# What Windows means by a name, which holds more characters than Python's codec of that name.
_NAMED_CODE_PAGES = {
    "BIG5": "cp950",
    "GB2312": "gbk",
    "KCS5601": "cp949",
    "KSC5601": "cp949",
    "SHIFTJIS": "cp932",
    "SJIS": "cp932",
}
_PLAIN_CODECS = ("cp", "euc", "gb", "iso8859", "johab", "koi8", "mac-", "tis", "utf-8")
_LIKELY = (*(f"cp{page}" for page in (*range(1250, 1258), 850, 866, 874, 932, 949, 950)), "gb18030")
_WESTERN = "cp1252"
_LEAST_CONFIDENCE = 0.01
_SAMPLE = 2000
# No Western word has so many accented letters in a row.
_FOREIGN_WORD = re.compile(rb"[\xa1-\xff]{5}")
# Nor has it a byte that the code page lacks, or a sign such as ³ or ¿ amid its letters.
_ODD_LETTER = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\xa3\xb3\xb9\xbe\xbf](?<=[A-Za-z].)[a-z]{2}")
_ODD_SHARE = 1 / 3
"""Of the texts that are not ASCII. Fewer may be slips in a Western drawing."""
_DOUBLE_BYTE = frozenset(_ESCAPE_CODE_PAGES.values())
_CHUNK_BYTES = 1 << 20


@dataclass(frozen=True)
class Encoding:
    reading: tuple[str, ...] = ("utf-8", "cp1252")
    """The codecs to try, in order."""
    writing: str = "utf-8"
    guessed: bool = False

    @classmethod
    def detect(
        cls, content: bytes, version: str, code_page: str, texts: Iterable[bytes]
    ) -> Encoding:
        declared = _codec(code_page)
        if version >= _UNICODE_SINCE:
            return cls(("utf-8", declared or "cp1252"), "utf-8")
        if _holds_utf8(content, declared):
            # Programs disagree on such a file, and escapes are right for all of them.
            return cls(("utf-8",), "ascii")
        # Many programs declare the Western code page whatever they write.
        doubtful = declared is None or (
            declared == _WESTERN and (_FOREIGN_WORD.search(content) or _ODD_LETTER.search(content))
        )
        if doubtful and not content.isascii():
            sample = list(islice((text for text in texts if not text.isascii()), _SAMPLE))
            if sample and (declared is None or _foreign(sample)):
                guess = _guess(sample)
                if guess != declared:
                    return cls((guess,), "ascii", guessed=True)
        return cls((declared or _WESTERN,), declared or "ascii")

    def characters(self, value: bytes) -> str:
        """The text with its escapes still in it."""
        for codec in self.reading[:-1]:
            try:
                return value.decode(codec)
            except UnicodeDecodeError:
                continue
        return value.decode(self.reading[-1], "replace")

    def name(self, value: bytes) -> str:
        return clean_name(self.characters(value))

    def encode(self, text: str) -> bytes:
        return b"".join(map(self._encode_character, text))

    def _encode_character(self, character: str) -> bytes:
        encoded = character.encode(self.writing, "ignore")
        # Some code pages substitute a look-alike, such as a backslash for the yen sign.
        if encoded.decode(self.writing, "ignore") == character:
            return encoded
        units = character.encode("utf-16-be", "replace").hex(" ", 2).upper().split()
        return "".join(f"\\U+{unit}" for unit in units).encode()


def clean_name(text: str) -> str:
    """The name of a layer or block as CAD shows it."""
    return printable(unescape(text.replace("\x00", "").strip(" \t\r\n")))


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
    name = re.sub(r"[-_ ]", "", code_page.upper())
    if match := re.fullmatch(r"(?:ANSI|DOS|CP|WINDOWS|WIN|MS|OEM)?(\d{3,5})", name):
        code_page = f"cp{match[1]}"
    try:
        codec = codecs.lookup(_NAMED_CODE_PAGES.get(name, code_page)).name
    except (LookupError, ValueError):
        return None
    return codec if codec.startswith(_PLAIN_CODECS) and "Az09".encode(codec) == b"Az09" else None


def _foreign(texts: list[bytes]) -> bool:
    odd = sum(_ODD_LETTER.search(text) is not None for text in texts)
    return any(map(_FOREIGN_WORD.search, texts)) or (odd > 1 and odd >= _ODD_SHARE * len(texts))


def _guess(texts: list[bytes]) -> str:
    import chardet

    guess = chardet.detect(b"\n".join(dict.fromkeys(texts)), include_encodings=_LIKELY)
    sure = guess["confidence"] >= _LEAST_CONFIDENCE
    return (sure and _codec(guess["encoding"] or "")) or _WESTERN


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

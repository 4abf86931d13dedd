"""The names of a zip file's members, which older programs store in an unstated code page."""

from __future__ import annotations

import re
import struct
import zipfile
import zlib
from collections.abc import Sequence

_UTF8_FLAG = 0x800
_UNICODE_PATH_FIELD = 0x7075
_KANA, _HAN, _LATIN = "\u3041-\u30ff", "\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e", "À-ÖØ-öø-ÿ"

# In the order tried: a code page, and what all the names together look like if it is right.
_CODE_PAGES = (
    ("utf-8", r".*"),
    ("cp932", rf"(?=.*[{_KANA}]{{2}})[\0-\x7f{_KANA}{_HAN}]*"),
    ("cp850", rf"(?!.*[{_LATIN}]{{3}})[\0-\x7f{_LATIN}°§²]*"),
    ("gb2312", rf"[\0-\x7f{_HAN}]*"),
    ("cp866", r"(?!.*[А-я][A-Za-z])[\0-\x7fА-яЁёЄєЇї№]*"),
    ("cp932", rf"[\0-\x7f{_KANA}{_HAN}]*"),
    ("gbk", rf"[\0-\x7f{_HAN}]*"),
)


def member_names(members: Sequence[zipfile.ZipInfo]) -> tuple[list[str], str | None]:
    """Each member's name, and the code page if one had to be guessed."""
    stated = [_stated_name(member) for member in members]
    unstated = [_raw(member) for member, name in zip(members, stated, strict=True) if not name]
    code_page = _code_page(b"/".join(unstated))
    names = [
        name or _raw(member).decode(code_page) for member, name in zip(members, stated, strict=True)
    ]
    return names, None if code_page == "utf-8" else code_page


def _raw(member: zipfile.ZipInfo) -> bytes:
    return member.orig_filename.encode("cp437")


def _stated_name(member: zipfile.ZipInfo) -> str | None:
    if member.flag_bits & _UTF8_FLAG:
        return member.orig_filename
    start = 0
    while start + 4 <= len(member.extra):
        kind, size = struct.unpack_from("<HH", member.extra, start)
        field = member.extra[start + 4 : start + 4 + size]
        # Info-ZIP's field: a version, the checksum of the name that it stands for, then UTF-8.
        if kind == _UNICODE_PATH_FIELD and field[:5] == struct.pack(
            "<BL", 1, zlib.crc32(_raw(member))
        ):
            return field[5:].decode(errors="replace")
        start += 4 + size
    return None


def _code_page(names: bytes) -> str:
    for code_page, look in _CODE_PAGES:
        try:
            if re.fullmatch(look, names.decode(code_page), re.DOTALL):
                return code_page
        except UnicodeDecodeError:
            continue
    return "cp437"

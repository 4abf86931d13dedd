"""Walking and writing the group code and value pairs of ASCII and binary DXF."""

from __future__ import annotations

import contextlib
import re
import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, chain
from typing import Any

Tag = tuple[int, Any]
"""A group code, and its value: a number, or bytes that may spell one."""

_BINARY_SENTINEL = b"AutoCAD Binary DXF\r\n\x1a\x00"
_ASCII_START = re.compile(rb"(?:\xef\xbb\xbf)?(?:[ \t]*[\r\n])*( *)(?:0+|999)[ \t]*(\r*\n|\r)")
_CHUNK_BYTES = 1 << 18
_BINARY_CHUNK_CODES = frozenset((*range(310, 320), 1004))
_NUMBER_FORMATS = {
    code: struct.Struct(layout)
    for layout, spans in {
        "<d": ((10, 60), (110, 150), (210, 240), (460, 470), (1010, 1060)),
        "<h": ((60, 80), (170, 180), (270, 290), (370, 390), (400, 410), (1060, 1071)),
        "<i": ((90, 100), (420, 430), (440, 460), (1071, 1072)),
        "<q": ((160, 170),),
        "<B": ((290, 300),),
    }.items()
    for span in spans
    for code in range(*span)
}


class DamagedError(Exception):
    """The pairs cannot be followed further. The message says where."""


class TruncatedError(Exception):
    """The file ends before its EOF record."""


@dataclass(slots=True)
class TagRecord:
    """The tags from one group 0 up to the next, and the bytes of the file that they fill."""

    kind: str
    codes: list[int]
    values: list[Any]
    start: int = 0
    end: int = 0

    @classmethod
    def of(cls, kind: str, tags: Iterable[Tag]) -> TagRecord:
        pairs = [(0, kind.encode()), *tags]
        return cls(kind, [code for code, _ in pairs], [value for _, value in pairs])

    def fields(self) -> dict[int, Any]:
        """The first value of each group code."""
        return dict(zip(self.codes[::-1], self.values[::-1], strict=True))

    def tags(self) -> list[Tag]:
        return list(zip(self.codes, self.values, strict=True))

    def every(self, code: int) -> list[Any]:
        return [value for own, value in zip(self.codes, self.values, strict=True) if own == code]

    def word(self, code: int) -> bytes:
        """The first value of a text group, without blanks around it. Empty if there is none."""
        return bytes(self.values[self.codes.index(code)].strip()) if code in self.codes else b""

    def integer(self, code: int) -> int:
        """A flag or count; 0 where it is missing or garbled."""
        with contextlib.suppress(ValueError, OverflowError):
            return whole(self.values[self.codes.index(code)])
        return 0


def whole(value: Any) -> int:
    """An integer group's value, which some programs write as 1.0."""
    return int(float(value))


@dataclass(frozen=True)
class AsciiFile:
    content: bytes
    start: int
    newline: bytes
    code_width: int

    def records(self) -> Iterator[TagRecord]:
        """Every record up to and including EOF. What follows that is not looked at."""
        position, size = self.start, _CHUNK_BYTES
        while True:
            last = position + size >= len(self.content)
            lines = self.content[position : position + size].split(self._separator)
            if not last:
                lines.pop()
            codes, damaged = _group_codes(lines[0 : len(lines) // 2 * 2 : 2])
            values, lengths = lines[1::2], [position, *map(len, lines)]
            offsets = list(accumulate(lengths))
            first = 0
            for following in [index for index, code in enumerate(codes) if not code]:
                if following and not codes[first]:
                    yield TagRecord(
                        _kind(values[first]),
                        codes[first:following],
                        values[first:following],
                        offsets[2 * first] + 2 * first,
                        offsets[2 * following] + 2 * following,
                    )
                first = following
                if values[first].strip(b" \t\r\x1a\x00") == b"EOF":
                    start = offsets[2 * first] + 2 * first
                    yield TagRecord("EOF", [0], [b"EOF"], start, len(self.content))
                    return
            if damaged and b"".join(lines[2 * len(codes) :]).strip(b" \t\r\x00"):
                before = self.content.count(self._separator, 0, position)
                raise DamagedError(f"line {before + 2 * len(codes) + 1} is no group code")
            if last or damaged:
                raise TruncatedError
            # The unfinished record opens the next chunk, which grows until one fits.
            position = offsets[2 * first] + 2 * first
            size = _CHUNK_BYTES if first else 2 * size

    def tag_offsets(self, record: TagRecord) -> list[int]:
        """Where each tag of a record starts, and where the last one ends."""
        lines = self.content[record.start : record.end].split(self._separator)
        return list(accumulate((len(line) + 1 for line in lines), initial=record.start))[:-1:2]

    def encode(self, tags: Iterable[Tag]) -> bytes:
        lines = chain.from_iterable(
            (b"%*d" % (self.code_width, code), _spelled(value)) for code, value in tags
        )
        return b"".join(line + self.newline for line in lines)

    @property
    def _separator(self) -> bytes:
        return self.newline[-1:]


@dataclass(frozen=True)
class BinaryFile:
    content: bytes
    wide_codes: bool
    """Group codes have two bytes, as they do after R12."""

    def records(self) -> Iterator[TagRecord]:
        """Every record up to and including EOF. What follows that is not looked at."""
        record = None
        for offset, code, value in self._tags(len(_BINARY_SENTINEL)):
            if code == 0:
                if record is not None:
                    record.end = offset
                    yield record
                record = TagRecord(_kind(value), [0], [value], offset, len(self.content))
                if record.kind == "EOF":
                    yield record
                    return
            elif record is not None:
                record.codes.append(code)
                record.values.append(value)

    def tag_offsets(self, record: TagRecord) -> list[int]:
        """Where each tag of a record starts, and where the last one ends."""
        tags = self._tags(record.start)
        return [next(tags)[0] for _ in record.codes] + [record.end]

    def encode(self, tags: Iterable[Tag]) -> bytes:
        parts = []
        for code, value in tags:
            if self.wide_codes or code >= 255:
                parts.append((b"" if self.wide_codes else b"\xff") + code.to_bytes(2, "little"))
            else:
                parts.append(bytes([code]))
            layout = _NUMBER_FORMATS.get(code)
            parts.append(layout.pack(value) if layout else value + b"\x00")
        return b"".join(parts)

    def _tags(self, position: int) -> Iterator[tuple[int, int, Any]]:
        content, wide_codes = self.content, self.wide_codes
        try:
            while True:
                offset, code = position, content[position]
                position += 1
                if wide_codes:
                    code |= content[position] << 8
                    position += 1
                elif code == 255:
                    code = content[position] | content[position + 1] << 8
                    position += 2
                if layout := _NUMBER_FORMATS.get(code):
                    (value,) = layout.unpack_from(content, position)
                    position += layout.size
                elif code in _BINARY_CHUNK_CODES:
                    value = content[position + 1 : position + 1 + content[position]]
                    position += 1 + content[position]
                elif code <= 1071:
                    end = content.index(b"\x00", position)
                    value, position = content[position:end], end + 1
                else:
                    raise DamagedError(f"byte {offset} starts no group code")
                yield offset, code, value
        except (IndexError, ValueError, struct.error) as error:
            raise TruncatedError from error


TagFile = AsciiFile | BinaryFile


def open_tags(content: bytes) -> TagFile | None:
    """None if the content does not start as DXF does."""
    if content.startswith(_BINARY_SENTINEL):
        return BinaryFile(content, content.startswith(b"\x00\x00", len(_BINARY_SENTINEL)))
    match = _ASCII_START.match(content[:4096])
    if match is None:
        return None
    padded = bool(match[1]) or b"\n  0" in content[:4096]
    return AsciiFile(content, match.start(1), match[2], 3 if padded else 1)


def _group_codes(lines: list[bytes]) -> tuple[list[int], bool]:
    """The codes up to the first line that is none, and whether there was such a line."""
    try:
        # A file spells few different codes, and looking one up is quicker than parsing it.
        known = {line: int(line) for line in set(lines)}
        return list(map(known.__getitem__, lines)), False
    except ValueError:
        codes: list[int] = []
        for line in lines:
            try:
                codes.append(int(line))
            except ValueError:
                break
        return codes, True


def _kind(value: bytes) -> str:
    return value.strip().upper().decode("ascii", "replace")


def _spelled(value: Any) -> bytes:
    if isinstance(value, bytes):
        return value
    return repr(float(value) + 0.0).encode() if isinstance(value, float) else b"%d" % value

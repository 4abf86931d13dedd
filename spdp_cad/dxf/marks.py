"""The XDATA by which spdp-cad knows what it drew. docs/files.md describes the format."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

from spdp_cad.dxf import limits
from spdp_cad.dxf.tags import Tag, TagRecord, whole

APPLICATION = b"SPDP_CAD"
FORMAT_VERSION = 1
STATION_LAYER = "AGV-STATIONS"
AISLE_LAYER = "AGV-AISLE"
SWEPT_LAYER = "AGV-SWEPT"
ARROW_LAYER = "AGV-ARROWS"
OTHER_LAYERS = (STATION_LAYER, AISLE_LAYER, SWEPT_LAYER, ARROW_LAYER)

_STRING_BYTES = 250
# CAD allows an entity 16 KB of XDATA in all, and holds a character in two bytes.
_DATA_BYTES = 7500
# CAD would trim a blank at the end of a string, and take these for escapes.
_FRAGILE = re.compile(r"[ ^]|(?<=[UM])\+")


@dataclass(frozen=True)
class Mark:
    """`role` is path, station, aisle, arrow or layer."""

    role: str
    data: Mapping[str, Any] = field(default_factory=dict)
    version: int = FORMAT_VERSION
    damaged: bool = False

    @property
    def fits(self) -> bool:
        return len(self._json()) <= _DATA_BYTES

    def tags(self) -> list[Tag]:
        text = self._json() if self.data else b""
        starts = range(0, len(text), _STRING_BYTES)
        strings = [(1000, text[start : start + _STRING_BYTES]) for start in starts]
        return [(1001, APPLICATION), (1070, self.version), (1000, self.role.encode()), *strings]

    def _json(self) -> bytes:
        text = json.dumps(self.data, separators=(",", ":"), sort_keys=True, default=str)
        return _FRAGILE.sub(lambda match: f"\\u{ord(match[0]):04x}", text).encode()


def mark_of(xdata: Mapping[str, Iterable[Any]]) -> Mark | None:
    """From the XDATA of an ezdxf entity."""
    for application, tags in xdata.items():
        if application.strip().upper() == APPLICATION.decode():
            spelled = [(code, str(value).encode(errors="replace")) for code, value in tags]
            return read_mark(TagRecord.of("XDATA", spelled))
    return None


def stored_point(value: Any) -> tuple[float, float]:
    """A point from a mark's data, which anyone may have edited."""
    x, y = value
    if not abs(x) + abs(y) < limits.MAGNITUDE:
        raise ValueError("no point")
    return float(x), float(y)


def read_mark(record: TagRecord) -> Mark | None:
    if 1001 not in record.codes:
        return None
    tags = record.tags()
    starts = [
        index + 1
        for index, (code, value) in enumerate(tags)
        if code == 1001 and value.strip().upper() == APPLICATION
    ]
    if not starts:
        return None
    ours = TagRecord.of("XDATA", takewhile(lambda tag: tag[0] != 1001, tags[starts[0] :]))
    role, text = ours.word(1000).decode("ascii", "replace"), ours.every(1000)[1:]
    try:
        version = whole(ours.fields()[1070])
    except (KeyError, ValueError, OverflowError):
        return Mark(role, damaged=True)
    try:
        data = json.loads(b"".join(string.strip() for string in text) or b"{}")
    except (ValueError, RecursionError):
        data = None
    return Mark(role, data, version) if isinstance(data, dict) else Mark(role, {}, version, True)


def still_ours(mark: Mark | None, layer: str, made_layers: set[str]) -> bool:
    """A copy that the user moved to a layer of their own keeps its mark, yet is theirs."""
    if mark is None:
        return False
    drawn_on = str(mark.data.get("layer", layer))
    return layer.casefold() == drawn_on.casefold() or layer.casefold() in made_layers

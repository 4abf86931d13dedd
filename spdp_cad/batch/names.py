"""File names that every system accepts, and that no system confuses."""

from __future__ import annotations

import functools
import itertools
import posixpath
import re
import sys
import unicodedata
from collections.abc import Iterator
from pathlib import PurePosixPath

from spdp_cad.text import printable

SUMMARY_CSV = "summary.csv"
SUMMARY_JSONL = "summary.jsonl"
INDEX = "index.html"
RECORDS = ".spdp-batch.sqlite"
FOLDER_OPTIONS = "spdp-cad.toml"

# Most systems allow 255, and a count and an ending may still be added.
_MOST_BYTES = 200
_MARK = ".path."
_ILLEGAL = re.compile(r'[<>:"/\\|?*\ufffd]|[. ]$')
_DEVICE = re.compile(r"(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]) *(\.|$)", re.IGNORECASE)


def portable(name: str) -> str:
    """One part of a path, changed only where Windows, macOS or Linux would refuse it."""
    encoding = sys.getfilesystemencoding()
    name = printable(name).encode(encoding, "replace").decode(encoding)
    if len(name.encode()) > _MOST_BYTES:
        ending = PurePosixPath(name).suffix[:8]
        name = name.encode()[: _MOST_BYTES - len(ending.encode())].decode(errors="ignore") + ending
    name = _ILLEGAL.sub("_", name)
    return f"_{name}" if not name or _DEVICE.match(name) else name


def folded(name: str) -> str:
    """Equal for two names that some disk takes for the same."""
    return unicodedata.normalize("NFC", name).upper().casefold()


def stems(place: str) -> Iterator[str]:
    """What the outputs of a drawing at this place in the tree may be called, best first."""
    *above, name = place.split("/")
    file = "/".join([*map(_output_folder, above), portable(name)])
    stem, _ = posixpath.splitext(file)
    yield stem
    yield file
    for count in itertools.count(2):
        yield f"{stem}~{count}"


def output_name(stem: str, ending: str) -> str:
    """The mark keeps a drawing called 'index' or 'summary' off the batch's own files."""
    return f"{stem}{_MARK}{ending}"


@functools.lru_cache
def _output_folder(name: str) -> str:
    name = portable(name)
    own = folded(name) in (SUMMARY_CSV, SUMMARY_JSONL, INDEX) or folded(name).startswith(RECORDS)
    return f"{name}_" if own or _MARK in folded(name) else name

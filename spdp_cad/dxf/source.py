"""Opening a file as DXF, and saying plainly when it is none."""

from __future__ import annotations

import contextlib
import gc
import stat
from collections.abc import Iterator
from pathlib import Path

from spdp_cad.dxf import limits
from spdp_cad.dxf.encoding import Encoding
from spdp_cad.dxf.tags import DamagedError, TagFile, TagRecord, TruncatedError, open_tags
from spdp_cad.errors import InputError

UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6, "km": 7, "yd": 10, "dm": 14, "us-ft": 21}
MODEL_SPACE = ("*model_space", "$model_space")
PAPER_SPACE = ("*paper_space", "$paper_space")
"""The block of the layout that was last open. Those of the others have a number appended."""

_MEMBERS = {"POLYLINE": "VERTEX", "INSERT": "ATTRIB"}
_SAVE_AS_DXF = "Open it in CAD and save it as DXF."
_OTHER_FORMATS = {
    (b"AC10", b"AC2.", b"AC1."): "It is a DWG file: give it the ending .dwg, or save it as DXF.",
    (b"PK\x03\x04",): "It is a ZIP archive: unpack it, or give it to spdp-cad batch.",
    (b"\x1f\x8b",): "It is compressed with gzip: unpack it.",
    (b"%PDF",): "It is a PDF: export the plan from CAD as DXF.",
    (b"\xff\xfe", b"\xfe\xff"): "It is UTF-16 text, which CAD does not write: save it as UTF-8.",
    (b"version https://git-lfs",): "It is a Git LFS pointer: fetch it with git lfs pull.",
}


def check_source(source: Path) -> None:
    """Refuse a drawing that is missing, empty or too large, without reading it."""
    try:
        status = source.stat()
    except (OSError, ValueError) as error:
        raise _unreadable(source, error) from error
    if not stat.S_ISREG(status.st_mode):
        what = "a folder" if stat.S_ISDIR(status.st_mode) else "not a regular file"
        raise InputError("unreadable-file", f"'{source}' is {what}. Name one drawing.")
    if status.st_size == 0:
        raise InputError("empty-file", f"'{source}' is empty. Save or copy the drawing again.")
    if status.st_size > limits.FILE_BYTES:
        raise InputError(
            "drawing-too-large",
            f"'{source}' is larger than the limit of {limits.FILE_BYTES // 10**6:,} MB. "
            "Export the floor plan alone, with WBLOCK.",
        )


def read_source(source: Path) -> bytes:
    check_source(source)
    try:
        return source.read_bytes()
    except OSError as error:
        raise _unreadable(source, error) from error


def _unreadable(source: Path, error: Exception) -> InputError:
    if isinstance(error, FileNotFoundError):
        message = f"The drawing '{source}' does not exist. Check its name and folder."
        return InputError("missing-file", message)
    cause = getattr(error, "strerror", None) or error
    message = f"Cannot read '{source}': {cause}. Check its name and permissions."
    return InputError("unreadable-file", message)


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """A large file makes millions of objects; looking for cycles among them adds half the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class DxfFile:
    """A DXF file's records, each with the section that it stands in."""

    def __init__(self, content: bytes, name: str) -> None:
        self.name = name
        tags = open_tags(content)
        if tags is None:
            hints = (hint for starts, hint in _OTHER_FORMATS.items() if content.startswith(starts))
            raise self._not_dxf(next(hints, _SAVE_AS_DXF))
        self.tags: TagFile = tags
        _, first, _ = next(self.walk())
        self.header_record = first if first.word(2).upper() == b"HEADER" else None
        self.header = _variables(self.header_record) if self.header_record else {}
        self.version = self._word("$ACADVER", 1).upper()
        self.code_page = self._word("$DWGCODEPAGE", 3)
        self.encoding = Encoding.detect(content, self.version, self.code_page, self._texts())

    def walk(self) -> Iterator[tuple[bytes, TagRecord, list[TagRecord]]]:
        """Each record with its section's name, and its vertices or attributes and their SEQEND."""
        section, started = b"", False
        owner: TagRecord | None = None
        members: list[TagRecord] = []
        try:
            for record in self.tags.records():
                kind = record.kind
                if owner is not None:
                    ended = bool(members) and members[-1].kind == "SEQEND"
                    if not ended and kind in ("SEQEND", _MEMBERS[owner.kind]):
                        members.append(record)
                        continue
                    yield section, owner, members
                    owner, members = None, []
                if kind == "SECTION":
                    section, started = record.word(2).upper(), True
                elif not started:
                    raise self._not_dxf(_SAVE_AS_DXF)
                elif kind in _MEMBERS:
                    owner = record
                    continue
                elif kind == "EOF" and section in (b"TABLES", b"BLOCKS"):
                    raise TruncatedError
                yield section, record, members
                if kind == "ENDSEC":
                    section = b""
        except DamagedError as error:
            raise InputError(
                "damaged-file",
                f"'{self.name}' is not valid DXF: {error}. Repair it in CAD with RECOVER, and "
                "save it again.",
            ) from error
        except TruncatedError as error:
            raise InputError(
                "truncated-file",
                f"'{self.name}' is truncated: it ends before the DXF end-of-file mark. "
                "Save or copy the drawing again.",
            ) from error

    def _texts(self) -> Iterator[bytes]:
        """The names and texts, as far as the file can be followed."""
        with contextlib.suppress(DamagedError, TruncatedError):
            for record in self.tags.records():
                yield from (value for code, value in record.tags() if code in (1, 2, 3, 8, 304))

    def _word(self, variable: str, code: int) -> str:
        record = self.header.get(variable)
        return record.word(code).decode("ascii", "replace") if record else ""

    def _not_dxf(self, hint: str) -> InputError:
        return InputError("not-dxf", f"'{self.name}' is not a DXF file. {hint}")


def _variables(header: TagRecord) -> dict[str, TagRecord]:
    variables: dict[str, TagRecord] = {}
    current = TagRecord("", [], [])
    for code, value in header.tags():
        if code == 9:
            current = TagRecord(value.strip().upper().decode("ascii", "replace"), [], [])
            variables.setdefault(current.kind, current)
        else:
            current.codes.append(code)
            current.values.append(value)
    return variables

"""CSV and XLSX files as sheets. A file's content, not its ending, says which it is."""

from __future__ import annotations

import codecs
import contextlib
import csv
import io
import re
import warnings
import zipfile
from pathlib import Path

from spdp_cad.errors import InputError
from spdp_cad.flow.table.names import Names
from spdp_cad.flow.table.sheet import Cell, CellGrid, trimmed
from spdp_cad.flow.table.workbook import as_sheet

DELIMITERS = ",;\t|"
_MOST_BYTES = 100 * 10**6
_MOST_CELLS = 30 * 10**6
# Enough to tell the encoding and the delimiter by.
_SAMPLE = 200_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    *(f"cp{page}" for page in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 936, 949, 950)),
    *("cp850", "cp852", "cp866", "mac_roman", "latin_1"),
)
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_SAVE_AGAIN = "Save it as CSV or XLSX."


def read_sheets(path: Path, names: Names) -> list[CellGrid]:
    """The visible sheets. Where the file does not say how it is written, `names` decide."""
    try:
        with path.open("rb") as stream:
            content = stream.read(_MOST_BYTES + 1)
    except OSError as error:
        raise _unreadable(path, f"{error.strerror}. Check the name given to --flows.") from error
    if len(content) > _MOST_BYTES:
        raise _too_large(path)
    if content.startswith(_OLD_EXCEL):
        raise _unreadable(path, f"it is an old .xls workbook, or has a password. {_SAVE_AGAIN}")
    if content.startswith(b"PK\x03\x04"):
        return _workbook(path, content)
    text = _decode(content, names).replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise _unreadable(path, f"it is neither text nor a workbook. {_SAVE_AGAIN}")
    return [_delimited(path, text, names)]


def _decode(content: bytes, names: Names) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    even, odd = content[0::2].count(0), content[1::2].count(0)
    if abs(even - odd) > len(content) / 20:
        return content.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    with contextlib.suppress(UnicodeDecodeError):
        return content.decode("utf-8")
    # A code page leaves no mark, but only the right one spells the departments' names.
    encoding = max(
        _CODE_PAGES, key=lambda page: names.count_in(content[:_SAMPLE].decode(page, "replace"))
    )
    return content.decode(encoding, errors="replace")


def _delimited(path: Path, text: str, names: Names) -> CellGrid:
    delimiters = f"{DELIMITERS} "
    if hint := re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        delimiters, text = hint[1], text[hint.end() :]

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [row for row in _rows(text[:_SAMPLE], delimiter) if len(row) >= 3]
        if delimiter == " " and any(each in text for each in DELIMITERS.replace(",", "")):
            return 0, 0
        # Half a number can pass for a numbered department, so a row must begin with its names.
        return sum(any(map(names.knows, [c for c in row if c][:2])) for row in rows), len(rows)

    try:
        delimiter = max(delimiters, key=merit)
        return CellGrid(f"'{path}'", _rows(text, delimiter), delimiter)
    except csv.Error as error:
        raise _unreadable(path, f"{error}. Look for a quote that is never closed.") from error


def _rows(text: str, delimiter: str) -> list[list[Cell]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    return [[trimmed(cell) for cell in row] for row in reader]


def _workbook(path: Path, content: bytes) -> list[CellGrid]:
    import openpyxl

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).filelist) > (
            5 * _MOST_BYTES
        ):
            raise _too_large(path)
        with warnings.catch_warnings(action="ignore"):
            values = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(content))
    except InputError:
        raise
    except Exception as error:  # A damaged workbook fails in any of openpyxl's many parsers.
        raise _unreadable(path, f"it is damaged, or no XLSX workbook. {_SAVE_AGAIN}") from error
    shown = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
    if any(sheet.max_row * sheet.max_column > _MOST_CELLS for sheet in shown):
        raise _too_large(path)
    return [
        as_sheet(f"sheet '{sheet.title}' in '{path}'", sheet, formulas[sheet.title])
        for sheet in shown
    ]


def _too_large(path: Path) -> InputError:
    return _unreadable(path, "it is far too large for one. Copy the trips alone to a new file.")


def _unreadable(path: Path, cause: str) -> InputError:
    return InputError("flows-unreadable", f"Cannot read the flow table '{path}': {cause}")

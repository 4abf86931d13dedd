"""--stops: a table of name, x, y and perhaps heading, as CSV or XLSX."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence
from pathlib import Path

from spdp_cad.errors import Finding, InputError
from spdp_cad.flow.stops.columns import Columns, find_columns, heading_words, is_heading
from spdp_cad.flow.stops.extent import Extent
from spdp_cad.flow.table.formats import read_sheets
from spdp_cad.flow.table.names import Names
from spdp_cad.flow.table.numbers import is_blank, is_number, values_by_mark
from spdp_cad.flow.table.sheet import Address, Cell, CellGrid
from spdp_cad.model import Stop
from spdp_cad.stages import Context
from spdp_cad.text import listing, number, place, printable
from spdp_cad.units import Length, parse_unit


class _Cues(Names):
    """The right delimiter gives rows that begin with a heading, a department or a number."""

    def knows(self, cell: Cell) -> bool:
        one_word = len(heading_words(cell)) == 1
        return is_number(cell) or (one_word and is_heading(cell)) or super().knows(cell)


def listed_stops(path: Path, departments: Names, extent: Extent, context: Context) -> list[Stop]:
    sheet, columns = _chosen(path, _sheets(path, departments), context)
    rows = [
        row for row in _rows(sheet, columns) if not departments.is_total(sheet[row, columns.name])
    ]
    if not rows:
        message = f"There are no stops in {sheet.title}. Add a row for each, and save the file."
        raise InputError("stops-empty", message)
    mark = _decimal_mark(sheet, columns, rows, extent)
    headings = _headings(sheet, columns, rows, context)
    scales = {column: _scale(sheet, columns, column, extent) for column in (columns.x, columns.y)}
    stops = []
    for row, heading in zip(rows, headings, strict=True):
        name = " ".join(printable(sheet.text((row, columns.name))).split())
        if not name:
            trouble = "but each stop needs a name. Fill it in."
            raise sheet.fault("stops-bad-table", (row, columns.name), trouble)
        x, y = (_number(sheet, (row, column), mark) * scale for column, scale in scales.items())
        if not extent.is_near((x, y)):
            raise InputError(
                "stops-wrong-units",
                f"The stop '{name}' in row {row + 1} of {sheet.title} lies at {place((x, y))}, "
                f"far outside {extent}. Give it in the drawing's coordinates and units, or state "
                "the table's units in its headings, such as x (mm).",
                location=(x, y),
            )
        stops.append(Stop(name, (x, y), heading))
    if hidden := [row for row in rows if (row, columns.x) in sheet.hidden]:
        message = (
            f"Row {hidden[0] + 1} of {sheet.title} is hidden or struck through, and its stop "
            "counts all the same. Delete such rows to leave them out."
        )
        context.report(Finding("stops-assumed", message))
    return stops


def _sheets(path: Path, departments: Names) -> list[CellGrid]:
    try:
        return read_sheets(path, _Cues(departments.departments))
    except InputError as error:
        message = str(error).replace("flow table", "table of stops", 1)
        message = message.replace("--flows", "--stops").replace("the trips", "the stops")
        raise InputError("stops-unreadable", message) from error


def _chosen(path: Path, sheets: list[CellGrid], context: Context) -> tuple[CellGrid, Columns]:
    tables = [(sheet, columns) for sheet in sheets if (columns := find_columns(sheet))]
    if not tables:
        filled = any(cell != "" for sheet in sheets for row in sheet.rows for cell in row)
        raise InputError(
            "stops-bad-table" if filled else "stops-empty",
            f"'{path}' holds no table of stops. Head its columns name, x, y and perhaps heading, "
            "and give each stop a row.",
        )
    if others := [sheet.name for sheet, columns in tables[1:] if columns.header is not None]:
        message = (
            f"The stops were read from {tables[0][0].title}, and not from {listing(others)}. To "
            "use another sheet, move it to the front and hide the rest."
        )
        context.report(Finding("stops-assumed", message))
    return tables[0]


def _rows(sheet: CellGrid, columns: Columns) -> list[int]:
    """Those that hold a stop: no empty row, comment or repeated header, nor a note set apart."""
    header = columns.header
    width = sheet.width if header is None else sheet.filled(header)[-1] + 1
    rows = []
    for row in range(0 if header is None else header + 1, len(sheet.rows)):
        filled = sheet.filled(row)
        if not filled or (header is not None and sheet.texts(row) == sheet.texts(header)):
            continue
        if not any(is_number(sheet[row, column]) for column in (columns.x, columns.y)):
            set_apart = len(filled) == 1 and not sheet.filled(row - 1)
            if set_apart or sheet.text((row, filled[0])).startswith("#"):
                continue
        last = columns.y + 2 if header is None else width
        if sheet.delimiter == "," and filled[-1] >= last and is_number(sheet[row, filled[-1]]):
            trouble = "beyond the table's columns. Write decimals with a point, not a comma."
            raise sheet.fault("stops-bad-table", (row, filled[-1]), trouble)
        rows.append(row)
    return rows


def _decimal_mark(
    sheet: CellGrid, columns: Columns, rows: Sequence[int], extent: Extent
) -> str | None:
    """What tells 12.500 from 12,500: the other cells, the delimiter, or else the drawing."""
    pairs = [
        (values_by_mark(sheet[row, columns.x]), values_by_mark(sheet[row, columns.y]))
        for row in rows
    ]
    marks = {mark for pair in pairs for each in pair if len(each) == 1 for mark in each}
    if not marks and sheet.delimiter == ",":
        marks = (
            {"."}
            if any("." in sheet.text((r, c)) for r in rows for c in (columns.x, columns.y))
            else set()
        )
    if not marks:
        across, up = (_scale(sheet, columns, column, extent) for column in (columns.x, columns.y))
        marks = {
            mark
            for mark in ".,"
            if all(extent.is_near((x[mark] * across, y[mark] * up)) for x, y in pairs if x and y)
        }
    return marks.pop() if len(marks) == 1 else None


def _number(sheet: CellGrid, address: Address, mark: str | None, suffix: str = "") -> float:
    cell = sheet[address]
    by_mark = values_by_mark(cell.removesuffix(suffix).strip() if isinstance(cell, str) else cell)
    values = sorted({by_mark[mark]} if mark in by_mark else set(by_mark.values()))
    if len(values) == 1 and math.isfinite(values[0]):
        return values[0]
    trouble = "but a plain number belongs there. Correct it, or delete the row."
    if len(values) > 1:
        trouble = (
            f"which is ambiguous: {number(values[0])} or {number(values[1])}. Write it with no "
            "thousands separator, or with more or fewer than three decimals."
        )
    raise sheet.fault("stops-bad-number", address, trouble)


def _scale(sheet: CellGrid, columns: Columns, column: int, extent: Extent) -> float:
    """Drawing units for each of the column's, which a heading such as 'x (mm)' may state."""
    if columns.header is not None:
        words = heading_words(sheet[columns.header, column])
        # In 'x in drawing units', 'in' is no inch.
        with contextlib.suppress(ValueError):
            return Length(1.0, parse_unit(words[-1])).in_units(extent.units)
    return 1.0


def _headings(
    sheet: CellGrid, columns: Columns, rows: Sequence[int], context: Context
) -> list[float | None]:
    """In degrees, from 0 to 360."""
    if (column := columns.heading) is None:
        return [None] * len(rows)
    # No angle is large enough for a thousands separator.
    angles = [
        None
        if is_blank(sheet[row, column])
        else _number(sheet, (row, column), "," if "," in sheet.text((row, column)) else ".", "°")
        for row in rows
    ]
    said = [] if columns.header is None else heading_words(sheet[columns.header, column])
    in_radians = any(word.startswith("rad") for word in said)
    given = [angle for angle in angles if angle is not None]
    small = all(abs(angle) < 7 for angle in given) and any(angle % 1 for angle in given)
    if small and not in_radians and not any(word.startswith(("deg", "grad")) for word in said):
        message = (
            f"The headings in {sheet.title} were read as degrees, but look like radians. Head "
            "their column 'heading (rad)' or 'heading (deg)'."
        )
        context.report(Finding("stops-assumed", message))
    degrees = math.degrees(1) if in_radians else 1.0
    return [None if angle is None else angle * degrees % 360 for angle in angles]

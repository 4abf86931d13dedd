"""Finding the table on a sheet, among titles, notes and totals."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from spdp_cad.flow.table import listed, matrix
from spdp_cad.flow.table.formats import DELIMITERS
from spdp_cad.flow.table.names import Names
from spdp_cad.flow.table.numbers import is_number
from spdp_cad.flow.table.sheet import CellGrid, Table, cell_text

# No title block is this long, and a list of a million rows need not be searched for a header.
_HEADER_ROWS = 100


def find_table(sheet: CellGrid, names: Names) -> Callable[[], Table] | None:
    """What reads the sheet's matrix or list, or None if it has neither."""
    rows = [row for row in range(len(sheet.rows)) if sheet.filled(row)]
    for row in rows:
        _refuse_other_delimiter(sheet, row, names)
    _refuse_bare_matrix(sheet, rows, names)
    start = 0
    for rank, row in enumerate(rows[:_HEADER_ROWS]):
        below = rows[rank + 1 :]
        if (side := matrix.origin_column(sheet, row, below, names)) is not None:
            return partial(matrix.read, sheet, row, side, below, names)
        if (ends := listed.headed_ends(sheet, row, below, names)) is not None:
            return partial(listed.read, sheet, row, ends, below, names)
        ends = listed.bare_ends(sheet, rows[rank:], names)
        if ends is None:
            start = rank + 1
        # A row that names nobody is a title if a header follows, and otherwise a misspelt entry.
        elif any(names.knows(sheet[row, column]) for column in ends):
            headers = [
                each
                for each in rows[:start]
                if len(sheet.filled(each)) >= 3 or set(ends) <= set(sheet.filled(each))
            ]
            header = max(headers, default=None)
            return partial(listed.read, sheet, header, ends, rows[start:], names)
    return None


def _refuse_bare_matrix(sheet: CellGrid, rows: list[int], names: Names) -> None:
    """Where departments are numbered, its first row and column could pass for their names."""
    size = len(names.departments)
    if len(rows) == size == sheet.width and all(
        cell_text(sheet[row, rank]) == "0" and all(map(is_number, sheet.rows[row]))
        for rank, row in enumerate(rows)
    ):
        trouble = "and starts a matrix with no names. Put them above it and down its left side."
        raise sheet.fault("flows-bad-table", (rows[0], 0), trouble)


def _refuse_other_delimiter(sheet: CellGrid, row: int, names: Names) -> None:
    """A row that was typed with another delimiter must not pass for a note."""
    column, *rest = sheet.filled(row)
    cell = sheet[row, column]
    if len(rest) < 2 and not names.knows(cell):
        parts = re.split(f"[{DELIMITERS}]", cell_text(cell))
        if len(parts) >= 3 and names.knows(parts[0].strip()):
            trouble = "which is a whole row in one cell. Part the cells of all rows alike."
            raise sheet.fault("flows-bad-table", (row, column), trouble)

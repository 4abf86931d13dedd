"""The visible sheets of an XLSX workbook, as their reader sees them."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from spdp_cad.flow.table.sheet import Address, Cell, CellGrid, cell_text, trimmed

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

# What a number format prints as it stands.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')


def as_sheet(title: str, values: Worksheet, formulas: Worksheet) -> CellGrid:
    """From the same sheet loaded twice: with the formulas' stored results, and with their text."""
    hidden_rows = {row - 1 for row, each in values.row_dimensions.items() if each.hidden}
    hidden_columns = {
        column
        for each in values.column_dimensions.values()
        if each.hidden and each.min and each.max
        for column in range(each.min - 1, min(each.max, values.max_column))
    }
    rows: list[list[Cell]] = []
    units: dict[Address, str] = {}
    hidden: set[Address] = set()
    for row, pair in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True)):
        rows.append([_cell(cell, source) for cell, source in zip(*pair, strict=True)])
        for column, cell in enumerate(pair[0]):
            if cell.value is None:
                continue
            if row in hidden_rows or column in hidden_columns or cell.font.strike:
                hidden.add((row, column))
            if literals := _LITERAL.findall(cell.number_format.partition(";")[0]):
                units[row, column] = "".join(map("".join, literals)).strip()
    for merged in values.merged_cells.ranges:
        left, top, _, bottom = merged.bounds
        name = rows[top - 1][left - 1]
        if isinstance(name, str):
            for cells in rows[top:bottom]:
                cells[left - 1] = name
    return CellGrid(title, rows, name=values.title, units=units, hidden=frozenset(hidden))


def _cell(computed: Any, typed: Any) -> Cell:
    # A formula that was never calculated must not pass for an empty cell.
    unsaved = computed.value is None and computed.data_type == "n"
    value = typed.value if unsaved else computed.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        # 30% is stored as 0.3, and is no more a number of trips than it is in a CSV file.
        if "%" in _LITERAL.sub("", computed.number_format):
            return f"{cell_text(round(100.0 * value, 9))}%"
        return float(value)
    return "" if value is None else trimmed(str(getattr(value, "text", value)))

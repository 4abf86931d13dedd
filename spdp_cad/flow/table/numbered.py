"""The from-to chart whose columns are headed by the numbers, or letters, of its rows."""

from __future__ import annotations

import dataclasses

from spdp_cad.flow.table.names import Names
from spdp_cad.flow.table.numbers import is_number
from spdp_cad.flow.table.sheet import CellGrid, mostly

_HEADER_ROWS = 20
_LEADING_COLUMNS = 4


def with_names_on_top(sheet: CellGrid, names: Names) -> CellGrid:
    """Such a chart as a plain matrix. Any other sheet as it is."""
    rows = [row for row in range(len(sheet.rows)) if sheet.filled(row)]
    for rank, header in enumerate(rows[:_HEADER_ROWS]):
        for left in range(_LEADING_COLUMNS):
            for key, side in ((left, left + 1), (left + 1, left)):
                if plain := _renamed(sheet, header, rows[rank + 1 :], key, side, names):
                    return plain
    return sheet


def _renamed(
    sheet: CellGrid, header: int, below: list[int], key: int, side: int, names: Names
) -> CellGrid | None:
    across = [c for c in sheet.filled(header) if c > max(key, side)]
    heads = {sheet.text((header, c)): c for c in across if not names.is_total(sheet[header, c])}
    # Numbers that are the departments' own names need no key.
    if len(heads) < 2 or all(map(names.knows, heads)):
        return None
    keyed = [row for row in below[: 2 * len(heads)] if sheet.text((row, key)) in heads]
    named = {sheet.text((row, key)): sheet[row, side] for row in keyed}
    spelled = mostly(lambda cell: names.knows(cell) and not is_number(cell), list(named.values()))
    if not spelled or not len(keyed) == len(named) == len(heads):
        return None
    cells = [list(row) for row in sheet.rows]
    for column in across:
        cells[header][column] = named.get(sheet.text((header, column)), sheet[header, column])
    for row in keyed:
        cells[row][key] = ""
    return dataclasses.replace(sheet, rows=cells)

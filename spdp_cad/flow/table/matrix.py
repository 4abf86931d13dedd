"""A from-to matrix: origins down one column, destinations along one row."""

from __future__ import annotations

from collections.abc import Sequence

from spdp_cad.flow.table import stacks
from spdp_cad.flow.table import vocabulary as v
from spdp_cad.flow.table.direction import names_both_ends, origins_on_top
from spdp_cad.flow.table.names import Names
from spdp_cad.flow.table.numbers import is_blank, is_number, is_sum
from spdp_cad.flow.table.sheet import Address, Cell, CellGrid, Entry, Table, cell_text, mostly
from spdp_cad.text import suggestion


def origin_column(sheet: CellGrid, header: int, below: list[int], names: Names) -> int | None:
    """The column of the origins, if this row holds a matrix's destinations."""
    filled = sheet.filled(header)
    named = [column for column in filled if names.knows(sheet[header, column])]
    if not named or not all(_holds_trips(sheet.column(below, column)) for column in named):
        return None
    # Numbered departments make a list's first row look like a header, but it has no corner.
    headed = [column for column in filled if not is_number(sheet[header, column])]
    for side in (*reversed(range(named[0])), *(c for c in headed if c not in named)):
        across = [column for column in filled if column > side]
        enough = len(named) >= 2 or across == named
        if enough and mostly(names.knows, sheet.column(below, side)):
            return side
    # So many names in a row leave no doubt, and the origins' cells get errors of their own.
    return named[0] - 1 if named[0] and len(set(named) & set(headed)) >= 3 else None


def read(sheet: CellGrid, header: int, side: int, rows: list[int], names: Names) -> Table:
    def is_header(row: int) -> bool:
        cells = [sheet[row, column] for column in sheet.filled(row) if column != side]
        spelled = [cell for cell in cells if names.knows(cell) and not is_number(cell)]
        if not names.knows(sheet[row, side]) and names_both_ends(sheet.rows[row]):
            return True
        return len(spelled) >= 2 and not any(map(is_number, cells))

    rows = [row for row in rows if sheet.texts(row) != sheet.texts(header)]
    named = [row for row in rows if names.knows(sheet[row, side]) and not is_header(row)]
    stacks.refuse_second_table(sheet, header, named, is_header)
    rows = [row for row in rows if not names.is_total(sheet[row, side])]
    first = min(side, *(c for c in sheet.filled(header) if names.knows(sheet[header, c])))
    columns = [
        column
        for column in range(first, sheet.width)
        if column != side and not names.is_total(sheet[header, column])
    ]
    body = [[sheet[row, column] for column in columns] for row in rows]
    origins = _headings(sheet, [(row, side) for row in rows], body, names)
    across = [[cells[rank] for cells in body] for rank in range(len(columns))]
    destinations = _headings(sheet, [(header, column) for column in columns], across, names)
    turned, findings = origins_on_top(sheet, header, side, rows, names)
    entries = []
    for origin, (row, _) in origins.items():
        for destination, (_, column) in destinations.items():
            cell = sheet[row, column]
            # The diagonal is often crossed out.
            if is_number(cell) if origin == destination else not is_blank(cell):
                ends = (destination, origin) if turned else (origin, destination)
                entries.append(Entry(*ends, (row, column)))
    inside = {side, *(column for _, column in destinations.values())}
    taken = {row for row, _ in origins.values()}
    notes = [
        (row, column)
        for row in range(len(sheet.rows))
        for column in sheet.filled(row)
        if (row == header or column not in inside or row not in taken)
        and not (is_number(sheet[row, column]) or names.knows(sheet[row, column]))
    ]
    return Table(entries, notes, findings)


def _holds_trips(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    return len(filled) < 4 or any(map(is_number, filled))


def _headings(
    sheet: CellGrid, headings: Sequence[Address], lines: Sequence[Sequence[Cell]], names: Names
) -> dict[str, Address]:
    """The department of each row, or of each column, but for notes and sums."""
    departments: dict[str, Address] = {}
    named = [line for at, line in zip(headings, lines, strict=True) if names.knows(sheet[at])]
    for address, cells in zip(headings, lines, strict=True):
        heading = sheet[address]
        if not names.knows(heading):
            numbers = [at for at, cell in enumerate(cells) if is_number(cell)]
            if not numbers and not suggestion(cell_text(heading), names.departments):
                continue
            sums = (is_sum(cells[at], [line[at] for line in named]) for at in numbers)
            # Whatever its heading, a line that adds up the others is their total. But one that
            # only repeats a single line, under a name, may be a misspelt department.
            added = sum(any(map(is_number, line)) for line in named) > 1
            plain = heading == "" or not v.DIRECTION.isdisjoint(v.words(heading))
            if (plain or (added and len(numbers) > 2)) and all(sums):
                continue
        name = names.department(sheet, address)
        if departments.setdefault(name, address) != address:
            raise sheet.fault("flows-bad-table", address, "for the second time. Keep one of them.")
    return departments

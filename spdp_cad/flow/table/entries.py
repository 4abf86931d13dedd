"""Finding the table on a sheet, among titles, notes and totals."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from spdp_cad.errors import InputError
from spdp_cad.flow.table.formats import DELIMITERS
from spdp_cad.flow.table.names import AMOUNT, FROM, TO, TRIPS, Names, words
from spdp_cad.flow.table.numbers import is_blank, is_number
from spdp_cad.flow.table.sheet import Address, Cell, Sheet, cell_text
from spdp_cad.text import suggestion

# No title block is this long, and a list of a million rows need not be searched for a header.
_HEADER_ROWS = 100


@dataclass(frozen=True)
class Entry:
    origin: str
    destination: str
    trips: Address


def find_entries(sheet: Sheet, names: Names) -> Iterator[Entry] | None:
    """The entries of the sheet's matrix or list, or None if it has neither."""
    rows = [row for row in range(len(sheet.rows)) if _has_content(sheet, row, names)]
    for rank, row in enumerate(rows[:_HEADER_ROWS]):
        below = rows[rank + 1 :]
        if (side := _matrix_side(sheet, row, below, names)) is not None:
            return _matrix(sheet, row, side, below, names)
        if (ends := _headed_ends(sheet, row, below, names)) is not None:
            return _list(sheet, row, ends, below, names)
        if (ends := _bare_ends(sheet, rows[rank:], names)) is not None:
            above = [each for each in rows[:rank] if len(sheet.filled(each)) >= 3]
            return _list(sheet, above[-1] if above else None, ends, rows[rank:], names)
    return None


def _has_content(sheet: Sheet, row: int, names: Names) -> bool:
    first = next((cell for cell in sheet.rows[row] if cell != ""), None)
    if first is None or names.knows(first):
        return first is not None
    is_comment = cell_text(first).startswith("#") and not FROM.intersection(words(first))
    is_rule = all(re.fullmatch(r"[-=:+_ ]*", cell_text(cell)) for cell in sheet.rows[row])
    return not is_rule and not (is_comment and len(words(first)) > 0)


def _matrix_side(sheet: Sheet, header: int, below: list[int], names: Names) -> int | None:
    """The column of the origins, if this row holds a matrix's destinations."""
    filled = sheet.filled(header)
    first = next((column for column in filled if names.knows(sheet[header, column])), 0)
    across = [sheet[header, column] for column in filled if column >= first]
    if sum(map(names.knows, across)) < min(2, len(across)):
        return None
    for side in range(first):
        down = _column(sheet, below, side)
        body = [cell for row in below for cell in sheet.rows[row][first:] if not is_blank(cell)]
        # In a list whose first row lacks its origin, the next column holds names too.
        if _mostly(names.knows, down) and (not body or _mostly(is_number, body, share=0.3)):
            return side
    return None


def _matrix(sheet: Sheet, header: int, side: int, rows: list[int], names: Names) -> Iterator[Entry]:
    rows = [row for row in rows if not names.is_total(sheet[row, side])]
    destinations = {}
    for column in range(side + 1, sheet.width):
        heading, cells = sheet[header, column], _column(sheet, rows, column)
        if not names.is_total(heading) and not _is_remark(heading, cells, names):
            destinations[column] = names.department(sheet, (header, column))
    origins = {}
    for row in rows:
        _refuse_other_delimiter(sheet, row, names)
        if not _is_remark(sheet[row, side], sheet.rows[row][side + 1 :], names):
            origins[row] = names.department(sheet, (row, side))
    _refuse_twins(sheet, {(header, column): name for column, name in destinations.items()})
    _refuse_twins(sheet, {(row, side): name for row, name in origins.items()})
    for row, origin in origins.items():
        for column, destination in destinations.items():
            cell = sheet[row, column]
            # The diagonal is often crossed out.
            if is_number(cell) if origin == destination else not is_blank(cell):
                yield Entry(origin, destination, (row, column))


def _is_remark(heading: Cell, cells: Iterable[Cell], names: Names) -> bool:
    """A row or column of a matrix that has no numbers, and no name, not even a misspelt one."""
    if names.knows(heading) or any(map(is_number, cells)):
        return False
    return not suggestion(cell_text(heading), names.departments)


def _refuse_twins(sheet: Sheet, headings: dict[Address, str]) -> None:
    seen = set()
    for address, name in headings.items():
        if name in seen:
            raise sheet.fault("flows-bad-table", address, "for the second time. Keep one of them.")
        seen.add(name)


def _headed_ends(sheet: Sheet, row: int, below: list[int], names: Names) -> tuple[int, int] | None:
    """The columns headed From and To."""
    said = {c: set(words(sheet[row, c])) for c in sheet.filled(row)}
    origins = [c for c in said if said[c] & FROM and not said[c] & (TO | TRIPS)]
    destinations = [c for c in said if said[c] & TO and not said[c] & (FROM | TRIPS)]
    if len(said) < 3 or not origins or not destinations or any(map(names.knows, sheet.rows[row])):
        return None

    def named(column: int) -> int:
        return sum(map(names.knows, _column(sheet, below, column)))

    return max(origins, key=named), max(destinations, key=named)


def _bare_ends(sheet: Sheet, rows: list[int], names: Names) -> tuple[int, int] | None:
    """The two columns of names, if the first of these rows starts a list."""
    filled = sheet.filled(rows[0])
    cells = [sheet[rows[0], column] for column in filled]
    if len(cells) < 3 or (not any(map(is_number, cells)) and sum(map(names.knows, cells)) < 2):
        return None
    known = [c for c in filled if _mostly(names.knows, _column(sheet, rows, c))]
    if len(filled) == 3 and (any(map(names.knows, cells[:2])) or (is_number(cells[2]) and known)):
        return (
            (filled[0], filled[1])
            if filled[2] not in known or is_number(cells[2])
            else (
                filled[1],
                filled[2],
            )
        )
    if len(known) > 2:
        raise _unclear(sheet, "which two columns hold the departments")
    return (known[0], known[1]) if len(known) == 2 else None


def _list(
    sheet: Sheet, header: int | None, ends: tuple[int, int], rows: list[int], names: Names
) -> Iterator[Entry]:
    headings = sheet.rows[header] if header is not None else None
    rows = [
        row for row in rows if sheet.rows[row] != headings and _is_entry(sheet, row, ends, names)
    ]
    if not rows:
        return
    trips = _trips_column(sheet, header, ends, rows)
    for row in rows:
        origin, destination = (names.department(sheet, (row, column)) for column in ends)
        headed = header is not None and sheet[header, trips + 1] != ""
        if not headed and trips + 1 not in ends and is_number(sheet[row, trips + 1]):
            trouble = (
                "under no heading. If it is the rest of a number with a comma, put that number "
                "in quotes; otherwise head the columns From, To and Trips."
            )
            raise sheet.fault("flows-bad-number", (row, trips + 1), trouble)
        yield Entry(origin, destination, (row, trips))


def _is_entry(sheet: Sheet, row: int, ends: tuple[int, int], names: Names) -> bool:
    _refuse_other_delimiter(sheet, row, names)
    cells = [sheet[row, column] for column in sheet.filled(row)]
    if all(names.knows(sheet[row, column]) for column in ends):
        return True
    if any(map(names.is_total, cells)):
        return False
    return any(map(is_number, cells)) or (sum(map(names.knows, cells)) > 0 and len(cells) > 1)


def _trips_column(sheet: Sheet, header: int | None, ends: tuple[int, int], rows: list[int]) -> int:
    others = [column for column in range(sheet.width) if column not in ends]
    if header is not None:
        others = [column for column in others if sheet[header, column] != ""]
        for telling in ({"hour", "hourly", "h", "hr"}, TRIPS, AMOUNT):
            others = [c for c in others if telling & set(words(sheet[header, c]))] or others
    for test in (bool, lambda cells: any(map(is_number, cells))):
        others = [c for c in others if test(_column(sheet, rows, c))] or others
    if header is None:
        # A second number right after the first is caught, with its cell, as half a number.
        others = [column for column in others if column - 1 not in others]
    if len(others) != 1:
        raise _unclear(sheet, "which column holds the trips an hour")
    return others[0]


def _refuse_other_delimiter(sheet: Sheet, row: int, names: Names) -> None:
    """A row that was typed with another delimiter must not pass for a note."""
    column, *rest = sheet.filled(row)
    cell = sheet[row, column]
    if not rest and not names.knows(cell):
        parts = re.split(f"[{DELIMITERS}]", cell_text(cell))
        if len(parts) >= 3 and names.knows(parts[0].strip()):
            trouble = "which is a whole row in one cell. Part its cells as in the other rows."
            raise sheet.fault("flows-bad-table", (row, column), trouble)


def _column(sheet: Sheet, rows: Iterable[int], column: int) -> list[Cell]:
    return [sheet[row, column] for row in rows if sheet[row, column] != ""]


def _mostly(test: Callable[[Cell], bool], cells: list[Cell], share: float = 0.5) -> bool:
    passed = sum(count for cell, count in Counter(cells).items() if test(cell))
    return passed > 0 and passed >= share * len(cells)


def _unclear(sheet: Sheet, what: str) -> InputError:
    return InputError(
        "flows-bad-table",
        f"It is not clear {what} in {sheet.title}. Head the columns From, To and Trips.",
    )

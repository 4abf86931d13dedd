"""A from-to list: an origin, a destination and the trips in each row."""

from __future__ import annotations

from collections.abc import Iterator

from spdp_cad.errors import InputError
from spdp_cad.flow.table.names import AMOUNT, FROM, HOUR, TO, TRIPS, Names, words
from spdp_cad.flow.table.numbers import is_number, is_sum
from spdp_cad.flow.table.sheet import Entry, Sheet, mostly

Ends = tuple[int, int]
"""The columns of the origins and of the destinations."""


def headed_ends(sheet: Sheet, row: int, below: list[int], names: Names) -> Ends | None:
    """The columns headed From and To, if this row is such a header."""
    said = {column: set(words(sheet[row, column])) for column in sheet.filled(row)}
    origins = [c for c in said if said[c] & FROM and not said[c] & (TO | TRIPS)]
    destinations = [c for c in said if said[c] & TO and not said[c] & (FROM | TRIPS)]
    if len(said) < 3 or not origins or not destinations or any(map(is_number, sheet.rows[row])):
        return None

    def named(column: int) -> int:
        cells = sheet.column(below, column)
        # Beside a column of names, one of numbers is some other code for the departments.
        return sum(2 - is_number(cell) for cell in cells if names.knows(cell))

    return max(origins, key=named), max(destinations, key=named)


def bare_ends(sheet: Sheet, rows: list[int], names: Names) -> Ends | None:
    """The two columns of names, if the first of these rows starts a list."""
    filled = sheet.filled(rows[0])
    cells = [sheet[rows[0], column] for column in filled]
    spelled = [cell for cell in cells if names.knows(cell) and not is_number(cell)]
    if len(spelled) < 2 and (len(cells) < 3 or not any(map(is_number, cells))):
        return None
    known = [c for c in filled if mostly(names.knows, sheet.column(rows, c))]
    if len(cells) == 3 and is_number(cells[2]) and known and known[0] != filled[2]:
        return filled[0], filled[1]
    if len(known) > 2:
        raise _unclear(sheet, "which two columns hold the departments")
    return (known[0], known[1]) if len(known) == 2 else None


def entries(
    sheet: Sheet, header: int | None, ends: Ends, rows: list[int], names: Names
) -> Iterator[Entry]:
    if header is not None:
        rows = [row for row in rows if sheet.rows[row] != sheet.rows[header]]
    rows = [row for row in rows if _is_entry(sheet, row, ends, names)]
    if not rows:
        return
    trips = _trips_column(sheet, header, ends, rows)
    unnamed = all(sheet[rows[-1], column] == "" for column in ends)
    if unnamed and is_sum(sheet[rows[-1], trips], sheet.column(rows[:-1], trips)):
        rows.pop()
    width = len(sheet.rows[header]) if header is not None else 0
    for row in rows:
        origin, destination = (names.department(sheet, (row, column)) for column in ends)
        headed = header is not None and sheet[header, trips + 1] != ""
        spills = not headed or (sheet.delimiter == "," and any(sheet.rows[row][width:]))
        if spills and trips + 1 not in ends and is_number(sheet[row, trips + 1]):
            trouble = (
                "which has no heading of its own. If it is the rest of a number with a comma, put "
                "that number in quotes; otherwise head the columns From, To and Trips."
            )
            raise sheet.fault("flows-bad-number", (row, trips + 1), trouble)
        yield Entry(origin, destination, (row, trips))


def _is_entry(sheet: Sheet, row: int, ends: Ends, names: Names) -> bool:
    """Not a total, nor a note. A row in doubt is an entry, and so gets an error."""
    known = [names.knows(sheet[row, column]) for column in ends]
    if all(known):
        return True
    cells = [sheet[row, column] for column in sheet.filled(row)]
    if any(map(names.is_total, sheet.rows[row][: max(ends) + 1])):
        return False
    return any(known) or any(map(is_number, cells))


def _trips_column(sheet: Sheet, header: int | None, ends: Ends, rows: list[int]) -> int:
    others = [column for column in range(sheet.width) if column not in ends]
    if header is not None:
        others = [column for column in others if sheet[header, column] != ""] or others
        for telling in (TRIPS, TRIPS | AMOUNT | HOUR, HOUR):
            others = [c for c in others if telling & set(words(sheet[header, c]))] or others
    others = [c for c in others if sheet.column(rows, c)] or others
    others = [c for c in others if any(map(is_number, sheet.column(rows, c)))] or others
    if header is None:
        # A second number right after the first is caught later, with its cell.
        others = [column for column in others if column - 1 not in others]
    if len(others) != 1:
        raise _unclear(sheet, "which column holds the trips an hour")
    return others[0]


def _unclear(sheet: Sheet, what: str) -> InputError:
    return InputError(
        "flows-bad-table",
        f"It is not clear {what} in {sheet.title}. Head the columns From, To and Trips, or give "
        "a matrix with the origins in its first column.",
    )

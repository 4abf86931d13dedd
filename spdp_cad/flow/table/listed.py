"""A from-to list: an origin, a destination and the trips in each row."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping

from spdp_cad.errors import Finding, InputError
from spdp_cad.flow.table import stacks
from spdp_cad.flow.table import vocabulary as v
from spdp_cad.flow.table.columns import headings, trips_column
from spdp_cad.flow.table.direction import doubt_routes, is_origin, names_both_ends, oriented
from spdp_cad.flow.table.names import Names
from spdp_cad.flow.table.numbers import is_number, is_sum
from spdp_cad.flow.table.qualifiers import doubt_switches
from spdp_cad.flow.table.sheet import (
    Cell,
    CellGrid,
    Ends,
    Entry,
    Heading,
    Table,
    letters,
    mostly,
    quoted,
)

_AS_ABOVE = ("", '"', "〃", "ditto", "dito")


def headed_ends(sheet: CellGrid, row: int, below: list[int], names: Names) -> Ends | None:
    """The columns headed From and To, or the like, if this row is such a header."""
    filled = sheet.filled(row)
    numbers = [cell for cell in sheet.rows[row] if is_number(cell)]
    # Years or shifts may head columns, but any other lone number is an entry's trips.
    if len(filled) < 3 or (len(numbers) == 1 and not v.is_year(numbers[0])):
        return None

    def named(column: int) -> int:
        cells = sheet.column(below, column)
        # Beside a column of names, one of numbers is some other code for the departments.
        return sum(2 - is_number(cell) for cell in cells if names.knows(cell))

    def headed(origin: bool) -> list[int]:
        cells = {c: sheet[row, c] for c in filled if v.TRIPS.isdisjoint(v.words(sheet[row, c]))}
        plain = [c for c in cells if is_origin(cells[c]) is origin]
        loose = [c for c in cells if is_origin(cells[c], loosely=True) is origin and named(c)]
        if numbers:
            return [c for c in plain or loose if named(c) and not names.knows(cells[c])]
        return plain or [c for c in loose if not names.knows(cells[c])]

    origins, destinations = headed(origin=True), headed(origin=False)
    if not origins or not destinations:
        return None
    ends = max(origins, key=named), max(destinations, key=named)
    twins = [
        [c for c in rivals if c != end and _names_others(sheet, below, c, end, names)]
        for rivals, end in zip((origins, destinations), ends, strict=True)
    ]
    if all(twins):
        raise stacks.second_table(sheet, (row, max(ends[0], *twins[0])))
    # 'Valid from ... to ...' may stand above the real header.
    for lower in itertools.takewhile(lambda r: not any(map(names.knows, sheet.rows[r])), below):
        if names_both_ends(sheet.rows[lower]) and any(
            sheet[lower, c] != sheet[row, c] for c in ends
        ):
            return None
    # From may span a column of codes and one of names.
    origin, destination = (
        c + 1 if sheet[row, c + 1] == "" and not named(c) and named(c + 1) else c for c in ends
    )
    return origin, destination


def _names_others(sheet: CellGrid, rows: list[int], column: int, end: int, names: Names) -> bool:
    """Whether a column is headed as the column `end` is, or spells names, yet differs from it."""
    cells = sheet.column(rows, column)
    coded = all(map(is_number, cells)) != all(map(is_number, sheet.column(rows, end)))
    return not coded and mostly(names.knows, cells) and cells != sheet.column(rows, end)


def bare_ends(sheet: CellGrid, rows: list[int], names: Names) -> Ends | None:
    """The two columns of names, if the first of these rows starts a list."""
    filled = sheet.filled(rows[0])
    cells = [sheet[rows[0], column] for column in filled]
    spelled = [cell for cell in cells if names.knows(cell) and not is_number(cell)]
    if len(spelled) < 2 and (len(cells) < 3 or not any(map(is_number, cells))):
        return None
    if not any(map(names.knows, cells)) and sum(map(v.is_year, cells)) > 1:
        return None
    known = [c for c in filled if mostly(names.knows, sheet.column(rows, c))]
    if len(cells) == 3 and is_number(cells[2]) and known and known[0] != filled[2]:
        # Departments with their areas and heights are no list of trips.
        second = sheet.column(rows, filled[1])
        measured = all(is_number(cell) and not names.knows(cell) for cell in second)
        return None if measured and spelled else (filled[0], filled[1])
    if len(known) > 2:
        raise InputError(
            "flows-bad-table",
            f"It is not clear which two columns hold the departments in {sheet.title}: "
            f"{', '.join(map(letters, known[:8]))}. Head the columns From, To and Trips, or give "
            "a matrix with the origins in its first column.",
        )
    return (known[0], known[1]) if len(known) == 2 else None


def read(sheet: CellGrid, header: int | None, ends: Ends, rows: list[int], names: Names) -> Table:
    def is_header(row: int) -> bool:
        return _is_header(sheet, row, ends, names)

    repeated = sheet.texts(header) if header is not None else None
    body = [row for row in rows if _is_entry(sheet, row, ends, names)]
    body = [row for row in body if sheet.texts(row) != repeated and not is_header(row)]
    if not body:
        return Table([])
    stacks.refuse_second_table(sheet, header, body, is_header)
    top = []
    if header is not None:
        # Units or subheadings may follow the header, but a lone text under From is a title.
        more = [row for row in rows if row < body[0] and sheet.filled(row)[-1] > min(ends)]
        top = [header, *(row for row in more if not any(map(names.is_total, sheet.rows[row])))]
    heads = headings(sheet, top)
    ends, findings = oriented(sheet, heads, ends)
    trips, choice = trips_column(sheet, heads, ends, body)
    unnamed = all(sheet[body[-1], column] == "" for column in ends)
    if unnamed and is_sum(sheet[body[-1], trips], sheet.column(body[:-1], trips)):
        body.pop()
    if not body:
        return Table([])
    entries, repeats = _entries(sheet, body, ends, trips, names)
    findings += repeats
    if trips + 1 not in ends:
        _refuse_split_number(sheet, heads, trips, body)
    taken = {*top, *body}
    notes = sheet.notes(
        row for row in range(len(sheet.rows)) if row not in taken and sheet.texts(row) != repeated
    )
    beside = {
        column: column not in heads or v.UNIT.issuperset(v.words(heads[column].text))
        for column in range(sheet.width)
        if column not in (*ends, trips)
    }
    # A title beside the list stands in a column of its own.
    notes += [
        head.address
        for column, head in heads.items()
        if column in beside and not sheet.column(body, column) and column - 1 not in heads
    ]
    findings += [*choice, *doubt_routes(sheet, heads, ends, body, names)]
    findings += stacks.doubt_sections(sheet, body, notes) + stacks.doubt_cases(sheet, body, heads)
    findings += doubt_switches(sheet, body, {c: heads[c] for c in heads if c in beside})
    return Table(entries, notes, findings, heads.get(trips), beside)


def _entries(
    sheet: CellGrid, body: list[int], ends: Ends, trips: int, names: Names
) -> tuple[list[Entry], list[Finding]]:
    """The first column of names may give each once for its group, as a pivot table does."""
    grouped, other = sorted(ends)
    entries, repeats, head = [], [], body[0]
    for before, row in zip([None, *body], body, strict=False):
        if before == row - 1 and sheet[row, grouped] in _AS_ABOVE and sheet[row, other] != "":
            repeats.append((row, head))
        else:
            head = row
        cells = ((head if column == grouped else row, column) for column in ends)
        origin, destination = (names.department(sheet, address) for address in cells)
        entries.append(Entry(origin, destination, (row, trips)))
    if not repeats:
        return entries, []
    row, head = repeats[0]
    message = (
        f"Cell {sheet.where((row, grouped))} names no department, and was read as "
        f"{quoted(sheet[head, grouped])} from above"
        f"{f', and {len(repeats) - 1} more likewise' if repeats[1:] else ''}."
    )
    return entries, [Finding("flows-grouped", message, "info")]


def _refuse_split_number(
    sheet: CellGrid, heads: Mapping[int, Heading], trips: int, rows: list[int]
) -> None:
    """2,5 without quotes is two cells, which makes its row longer than the others."""
    width = max(heads, default=0) + 1
    usual = max(
        [min(len(sheet.rows[row]) for row in rows)]
        + [len(sheet.rows[head.address[0]]) for head in heads.values()]
    )
    for row in rows:
        longer = any(sheet.rows[row][width:]) or len(sheet.rows[row]) > usual
        spills = trips + 1 not in heads or (sheet.delimiter == "," and longer)
        if spills and is_number(sheet[row, trips + 1]):
            trouble = (
                "which has no heading of its own. If it is the rest of a number with a comma, put "
                "that number in quotes; otherwise head the columns From, To and Trips."
            )
            raise sheet.fault("flows-bad-number", (row, trips + 1), trouble)


def _is_header(sheet: CellGrid, row: int, ends: Ends, names: Names) -> bool:
    """Whether a row among the entries heads another list, or a matrix."""
    if all(names.knows(sheet[row, column]) for column in ends):
        return False
    cells = [sheet[row, column] for column in sheet.filled(row)]
    if any(is_number(cell) and not v.is_year(cell) for cell in cells):
        return False
    if known := sum(map(names.knows, cells)):
        return known >= 2 and names.knows(sheet[row, max(ends) + 1])
    headed = all(sheet[row, column] != "" for column in ends) and len(cells) >= 3
    short = all(len(v.words(cell)) <= 4 for cell in cells) and not str(cells[0]).startswith("#")
    return names_both_ends(cells) or (headed and short and not _is_garbled(cells))


def _is_garbled(cells: list[Cell]) -> bool:
    """Whether a row's last cell was meant for a number, as '3-4' or a formula is."""
    return re.match(r"=|\d+\W?\d*\w?$", str(cells[-1])) is not None and not v.is_year(cells[-1])


def _is_entry(sheet: CellGrid, row: int, ends: Ends, names: Names) -> bool:
    """Not a total, nor a note. A row in doubt is an entry, and so gets an error."""
    known = [names.knows(sheet[row, column]) for column in ends]
    if all(known):
        return True
    cells = [sheet[row, column] for column in sheet.filled(row)]
    if any(map(names.is_total, sheet.rows[row][: max(ends) + 1])):
        return False
    if len(cells) == 1 and v.is_year(cells[0]) and sheet.filled(row)[0] <= min(ends):
        return any(known)
    return any(known) or any(map(is_number, cells)) or (len(cells) == 3 and _is_garbled(cells))
